"""The twins `fe-two-stage` and `fe-disbond`: Rose's two stages, each by finite elements."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCrack, features
from ....cases.kinds.plates import PlateCase
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity, dataset
from ...catalogue import TWINS
from ...parts.bond import ShearSprings
from . import crack, geometry
from .quarter import Layer, Quarter, Solution
from .repair import Repair, picture

_GIVES = (*q.CRACK_FACES, *q.OVER_THE_CRACK, q.ADHESIVE_SHEAR)


@TWINS.register(
    "fe-two-stage",
    summary="A rigid bond for the stress on the crack's line, then that stress on a crack in two infinite sheets",
    gives={"patched-crack": _GIVES},
    assumptions=(
        "Those of rose-exact, polygon-inclusion and multi-inclusion: an infinite skin and second-stage patch, only the "
        "even part of the stress on the crack's line, and no yield."
    ),
    obstacle=PlateCase.obstacle_to_disbond,
    supports=features.FLAT_PLATE - {features.FINITE_SKIN},
)
def two_stage(case: PatchedCrack, coarseness: float) -> xr.Dataset:
    repair = Repair(case, coarseness)
    return _SecondStage(repair, case, repair.elastic_springs).results()


@TWINS.register(
    "fe-disbond",
    summary="The same two stages, with a disbond and a bond that may yield in the second",
    gives={"patched-crack": (*_GIVES, q.K_BY_DISBOND)},
    assumptions="Those of disbond-crack.",
    obstacle=PatchedCrack.obstacle_to_damaged_bond,
    supports=(features.FLAT_PLATE - {features.FINITE_SKIN}) | {features.DISBOND},
)
def disbond(case: PatchedCrack, coarseness: float) -> xr.Dataset:
    repair = Repair(case, coarseness)
    return _SecondStage(repair, case, repair.springs).results()


class _SecondStage:
    def __init__(self, repair: Repair, case: PatchedCrack, springs: ShearSprings) -> None:
        self.repair, self.case, self.springs = repair, case, springs
        self.skin, self.patch = _unheated(repair.skin), _unheated(repair.patch)

    def results(self) -> xr.Dataset:
        case, prior = self.case, self.repair.first_stage()[1][1]
        values, longest, unknowns = crack.each_crack(case, self._cracked)
        values |= crack.over_the_crack(case, longest, self.patch, self.springs, prior_stress=prior)
        if case.disbond:
            a = max(case.crack.half_length)
            own = np.asarray(values[q.K])[case.crack.half_length.index(a)]
            lengths = np.asarray(q.DISBOND_LENGTH.stations(case))
            curve = [own if each == case.disbond.length else self._cracked(a, each)[1][q.K] for each in lengths]
            values[q.K_BY_DISBOND] = np.array(curve)
        patches, caption = dict.fromkeys(longest.mesh.regions, self.patch), "the second stage alone, longest crack"
        maps = picture(longest, self.skin, patches, self.springs, caption, crack.crack_window(case))
        return dataset(case, values).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)

    def _cracked(self, half_length: float, length: float | None = None) -> tuple[Solution, dict[Quantity, ArrayLike]]:
        repair, case, skin = self.repair, self.case, self.skin
        tip, loose = geometry.crack_tip(half_length, repair.layer_width), crack.disbond(case, half_length, length)
        feature = max(half_length, repair.layer_width, *(each.half_extent.max() for each in loose.values()))
        far = geometry.far_edge(feature, repair.coarseness)
        mesh = geometry.cracked_sheet("patched", (far, far), repair.coarseness, repair.layer_width, tip, **loose)
        quarter = Quarter(mesh, sheets=2, with_shear=case.has_shear)
        quarter.add_layer(skin, 0, list(mesh.regions))
        quarter.add_layer(self.patch, 1, list(mesh.regions))
        quarter.add_bond(self.springs, "patched")
        quarter.add_face_load(lambda x: skin.thickness * repair.crack_line_stress(x))
        solved = quarter.solve()
        factors = crack.intensity_factors(solved, skin, tip, repair.crack_line_stress)
        return solved, crack.faces(case, solved, tip, factors) | crack.bond_beside_crack(case, solved, self.springs)


def _unheated(layer: Layer) -> Layer:
    """The first stage has dealt with temperature."""
    return replace(layer, free_strain=np.zeros(3))
