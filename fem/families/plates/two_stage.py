"""The twins `fe-two-stage` and `fe-disbond`: Rose's two stages, each by finite elements."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCrack, features
from ....cases.kinds.plates import PlateCase
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity, dataset
from ...catalogue import TWINS
from ...mesh import with_maps
from ...parts import ShearLaw
from ...structure import State
from . import crack, geometry
from .repair import Repair
from .sheets import PATCH, SKIN, add_bond, picture, sheets

_GIVES = (*q.CRACK_FACES, *q.OVER_THE_CRACK, q.ADHESIVE_SHEAR)


@TWINS.register(
    "fe-two-stage",
    summary="A rigid bond for the stress on the crack's line, then that stress on a crack in two infinite sheets",
    gives={"patched-crack": _GIVES},
    assumptions=(
        "Those of rose-exact, polygon-inclusion and multi-inclusion: an infinite skin and second-stage patch, only the "
        "even part of the stress on the crack's line, and no yield."
    ),
    unsupported_reason=PlateCase.obstacle_to_disbond,
    supports=features.FLAT_PLATE - {features.FINITE_SKIN},
)
def two_stage(case: PatchedCrack, coarseness: float) -> xr.Dataset:
    repair = Repair(case, coarseness)
    return SecondStage(repair, case, repair.elastic_springs).results()


@TWINS.register(
    "fe-disbond",
    summary="The same two stages, with a disbond and a bond that may yield in the second",
    gives={"patched-crack": (*_GIVES, q.K_BY_DISBOND)},
    assumptions="Those of disbond-crack.",
    unsupported_reason=PatchedCrack.obstacle_to_damaged_bond,
    supports=(features.FLAT_PLATE - {features.FINITE_SKIN}) | {features.DISBOND},
)
def disbond(case: PatchedCrack, coarseness: float) -> xr.Dataset:
    repair = Repair(case, coarseness)
    return SecondStage(repair, case, repair.springs).results()


class SecondStage:
    def __init__(self, repair: Repair, case: PatchedCrack, springs: ShearLaw) -> None:
        self.repair, self.case, self.springs = repair, case, springs
        self.skin, self.patch = repair.skin.unheated(), repair.patch.unheated()

    def results(self) -> xr.Dataset:
        case, prior = self.case, self.repair.first_stage()[1][1]
        values, longest, unknowns = crack.each_crack(case, self._cracked)
        values |= self.repair.over_the_crack(longest, self.patch, self.springs, prior_stress=prior)
        if case.disbond:
            a = max(case.crack.sizes)
            own = np.asarray(values[q.K])[case.crack.sizes.index(a)]
            lengths = np.asarray(q.DISBOND_LENGTH.stations(case))
            curve = [own if each == case.disbond.length else self._cracked(a, each)[1][q.K] for each in lengths]
            values[q.K_BY_DISBOND] = np.array(curve)
        patches, caption = dict.fromkeys(longest.mesh.regions, self.patch), "the second stage alone, longest crack"
        maps = picture(longest, self.skin, caption, crack.crack_window(case), patches, (self.springs, ["patched"]))
        return with_maps(dataset(case, values), maps, unknowns=unknowns)

    def _cracked(self, half_length: float, length: float | None = None) -> tuple[State, dict[Quantity, ArrayLike]]:
        repair, case, skin = self.repair, self.case, self.skin
        tip, loose = geometry.crack_tip(half_length, repair.layer_width), {}
        if case.disbond and length != 0:
            resized = case.disbond.model_copy(update={"length": length or case.disbond.length})
            loose["disbond"] = resized.outline(half_length)
        feature = max(half_length, repair.layer_width, *(each.half_extent.max() for each in loose.values()))
        far = geometry.far_edge(feature, repair.coarseness)
        mesh = geometry.cracked_sheet("patched", (far, far), repair.coarseness, repair.layer_width, tip, **loose)
        structure = sheets(mesh, 2, is_sheared=case.has_shear)
        skin.add_to(structure, SKIN, mesh.regions)
        self.patch.add_to(structure, PATCH, mesh.regions)
        add_bond(structure, self.springs, ["patched"])
        crack.load_faces(structure, lambda x: skin.thickness * repair.crack_line_stress(x))
        solved = structure.solve()
        factors = crack.intensity_factors(solved, skin, tip, repair.crack_line_stress)
        return solved, crack.faces(case, solved, tip, factors) | crack.bond_beside_crack(case, solved, self.springs)
