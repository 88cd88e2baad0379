"""The twin `fe-two-plate`: the whole one-sided repair in one step."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCrack, features
from ....cases.arrays import Floats
from ....cases.files.units import ROOT_MM_IN_ROOT_M
from ....cases.kinds.plates import PlateCase
from ....cases.results import bending
from ....cases.results import plate_quantities as q
from ....cases.results.notices import Notice
from ....cases.results.quantities import Quantity, dataset
from ...catalogue import TWINS
from ...elements import triangle
from ...fracture.interaction import CrackTip
from ...mesh.sampling import Probe
from ...mesh.snapshot import Map, snapshot
from ...parts.bond import ShearLaw, shear_bond
from ...parts.part import Elastic
from ...structure import State, Structure
from . import crack, geometry
from .repair import ROUGH, Repair, bond_stiffness

_UNDAMAGED = (*bending.AT_THE_CENTRE, bending.DEFLECTION, bending.MAX_DEFLECTION)
_SKIN, _PATCH = np.eye(10).reshape(2, 5, 10)


@TWINS.register(
    "fe-two-plate",
    summary="Skin and patch as two plates joined by shear and peel springs, with the crack in the skin",
    gives={
        "patched-plate": _UNDAMAGED,
        "patched-crack": (*_UNDAMAGED, *bending.INTENSITIES, *bending.CRACK_FACES, *bending.OVER_THE_CRACK),
    },
    assumptions=(
        "Mindlin's plates of their real sizes, a glue line apart, with any steps and disbond, and von Kármán's strains "
        "for large deflection. The skin is cooled and then loaded. The bond is elastic, and nothing makes contact."
    ),
    obstacle=lambda case: bending.obstacle_to_twin(case) or bending.obstacle_to_bond(case),
    supports=features.BENDING_PLATE | features.GRIPS | {features.TAPER, features.DISBOND},
)
def two_plate(case: PlateCase, coarseness: float) -> xr.Dataset:
    plates = TwoPlates(case, coarseness)
    state = plates.solved()
    values, warnings = plates.undamaged(state), list(plates.warnings(state))
    unknowns, caption = state.size, "the undamaged skin"
    if isinstance(case, PatchedCrack):
        factors, motion, caption = [], [], "the repair with its longest crack"
        for half_length in case.crack.half_length:
            tip = geometry.crack_tip(case, half_length)
            cracked = plates.solved(tip)
            factors.append(crack.intensity_factors(cracked, plates.skin, tip))
            motion.append(cracked.face(crack.opening(cracked.space), crack.stations(case, tip)))
            unknowns = max(unknowns, cracked.size)
            if half_length == max(case.crack.half_length):
                state = cracked
        values |= bending.intensities(*ROOT_MM_IN_ROOT_M * np.transpose(factors)) | crack.faces(np.array(motion))
        values |= plates.over_the_crack(state)
        warnings += [*bending.contact_warnings(values, plates.skin.thickness), *plates.overlap_warnings(state)]
        warnings += bending.yield_warnings(case, values[q.PEAK_SHEAR_STRESS])
    maps = snapshot(state.mesh, plates.maps(state), caption, plates.window(state.mesh))
    return dataset(case, values, warnings).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)


class TwoPlates(Repair):
    def __init__(self, case: PlateCase, coarseness: float) -> None:
        super().__init__(case, coarseness)
        glue, (shear, self.peel) = case.adhesive.thickness, bond_stiffness(case.adhesive)
        self.law = ShearLaw(shear)
        # Each plate's normal is carried on to the middle of the glue line.
        slip = _PATCH[:2] - glue / 2 * _PATCH[3:] - _SKIN[:2] - (self.skin.thickness + glue) / 2 * _SKIN[3:]
        self.gaps = np.array([*slip, _PATCH[2] - _SKIN[2]])
        """The bond's slips along x and y, and its opening."""

    def solved(self, tip: CrackTip | None = None) -> State:
        return self.assembled(tip).solve(_rough(self.case) if self.is_large else None)

    def assembled(self, tip: CrackTip | None = None) -> Structure:
        (rim, beside), damage = self.bond_layers, self.layout.damage(tip.x) if tip else {}
        mesh = geometry.patched_skin(self.case, 1.2 * self.coarseness, rim, (tip, beside) if tip else None, **damage)
        structure = self.plates(mesh, 2)
        for region in self.layout.bonded:
            slip, opening = (
                structure.space.strain(region, triangle.values(*each)) for each in (self.gaps[:2], self.gaps[2:])
            )
            structure.parts += [shear_bond(slip, self.law), Elastic(opening, self.peel * np.eye(1))]
        return self.load_and_hold(structure, _SKIN[:2], deflection=2, turning=(3, 4))

    def over_the_crack(self, state: State) -> dict[Quantity, ArrayLike]:
        """The bond is read along the crack and round any disbond. Its peel is read where the bond starts on x = 0."""
        mesh, nodes, region = state.mesh, self.layout.bonded_along_crack(state.mesh), "patched"
        if "disbond" in mesh.regions:
            rim = np.intersect1d(mesh.region_nodes("disbond"), mesh.region_nodes("patched"))
            nodes, region = np.union1d(nodes, rim), "disbond"
        gaps, x = state.at_nodes(self.gaps)[..., nodes], np.abs(mesh.points[0, nodes])
        slip, patch = np.hypot(*gaps[:2]).max(), self.stresses(state, state.space.locate(0, 0, region), region)[2:, 0]
        return {
            q.PEAK_SHEAR_STRESS: self.law.traction(np.array([slip])).item(),
            q.PEAK_SHEAR_STRAIN: slip / self.case.adhesive.thickness,
            bending.PEAK_PEEL: self.peel * gaps[2][:, x == x.min()].max(),
            q.PATCH_STRESS_OVER_CRACK: patch[0],
            bending.PATCH_BENDING_OVER_CRACK: patch[1],
        }

    def overlap_warnings(self, state: State) -> Iterator[Notice]:
        if "disbond" not in state.mesh.regions:
            return
        gap = state.at_nodes(self.gaps[2:])[..., state.mesh.region_nodes("disbond")]
        if gap.min() < -0.1 * np.abs(gap).max():
            yield Notice(
                "disbond-faces-touch", "the patch would press on the skin in the disbond, and contact is not modelled."
            )

    def bond_stresses(self, state: State, at: Probe, region: str) -> Floats:
        """The bond's (τ_xz, τ_yz, σ_zz), shaped (3, points). They are NaN where there is no patch."""
        gaps = state.moved(self.gaps, at)
        if region not in self.layout.bonded:
            return np.full_like(gaps, 0 if region in self.layout.plies else np.nan)
        return np.vstack([self.law.traction(gaps[:2]), self.peel * gaps[2]])

    def maps(self, state: State) -> dict[str, Map]:
        def bond(row: int, meaning: str) -> Map:
            return Map("MPa", meaning, lambda at, region: self.bond_stresses(state, at, region)[row])

        names = {"bond_shear_x": "adhesive τ_xz", "bond_shear_y": "adhesive τ_yz", "bond_peel": "adhesive σ_zz"}
        return super().maps(state) | {name: bond(row, meaning) for row, (name, meaning) in enumerate(names.items())}


@lru_cache(maxsize=2)
def _rough(case: PlateCase) -> State:
    return TwoPlates(case, ROUGH).assembled().solve()
