"""The twin `fe-two-plate`: the whole one-sided repair in one step."""

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCrack, features
from ....cases.arrays import Floats
from ....cases.files.units import ROOT_MM_IN_ROOT_M
from ....cases.geometry.outline import Outline
from ....cases.kinds.plates import PlateCase
from ....cases.results import bending
from ....cases.results import plate_quantities as q
from ....cases.results.notices import Notice
from ....cases.results.quantities import Quantity, dataset
from ...catalogue import TWINS
from ...elements import triangle as element
from ...mesh.sampling import Probe, probe
from ...mesh.snapshot import Map, snapshot
from ...solvers import newton
from ..plates.crack import disbond
from ..plates.geometry import CrackTip
from ..plates.quarter import RIM_SLIVER
from . import crack, geometry
from .repair import ROUGH, Repair, shear_stiffness
from .structure import Part, State, Structure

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
    unknowns, caption = state.unknowns, "the undamaged skin"
    if isinstance(case, PatchedCrack):
        factors, motion, caption = [], [], "the repair with its longest crack"
        for half_length in case.crack.half_length:
            tip = geometry.crack_tip(case, half_length)
            cracked = plates.solved(tip, **disbond(case, half_length))
            factors.append(plates.intensity_factors(cracked, tip))
            motion.append(crack.face(cracked, crack.stations(case, tip)))
            unknowns, state = (
                max(unknowns, cracked.unknowns),
                cracked if tip.x == max(case.crack.half_length) else state,
            )
        values |= bending.intensities(*ROOT_MM_IN_ROOT_M * np.transpose(factors)) | crack.faces(np.array(motion))
        values |= plates.over_the_crack(case, state)
        warnings += [*bending.contact_warnings(values, plates.skin.thickness), *plates.overlap_warnings(state)]
        warnings += bending.yield_warnings(case, values[q.PEAK_SHEAR_STRESS])
    maps = snapshot(state.mesh, plates.maps(state), caption, plates.window(state.mesh))
    return dataset(case, values, warnings).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)


class TwoPlates(Repair):
    """The second plate's fields are those of the patch's underside, which is level across any steps."""

    def __init__(self, case: PlateCase, coarseness: float) -> None:
        super().__init__(case, coarseness)
        glue, (shear, peel) = case.adhesive.thickness, bending.bond_stiffness(case.adhesive)
        # Each plate's normal is carried on to the middle of the glue line.
        self.arm = (self.skin.thickness + glue) / 2
        slip = _PATCH[:2] - glue / 2 * _PATCH[3:] - _SKIN[:2] - self.arm * _SKIN[3:]
        self.bond = Part(element.values(*slip, _PATCH[2] - _SKIN[2]), np.diag([shear, shear, peel]), np.zeros(3))

    def solved(self, tip: CrackTip | None = None, **damage: Outline) -> State:
        return self.solve(self.assembled(tip, **damage), partial(_rough, self.case))

    def assembled(self, tip: CrackTip | None = None, **damage: Outline) -> Structure:
        rim, beside = self.bond_layers
        mesh = geometry.patched_skin(self.case, 1.2 * self.coarseness, rim, (tip, beside) if tip else None, **damage)
        return self.held(mesh, self._parts, plates=2)

    def _parts(self, region: str) -> list[Part]:
        skin = self.skin_plate(_SKIN, shear_stiffness(self.case.skin, self.skin.thickness))
        if region == "bare":
            return [skin]
        shear = shear_stiffness(self.case.patch, self.patches.get(region, self.patch).thickness)
        return [skin, self.patch_plate(region, _PATCH, 0.0, shear), self.bond][: 2 + (region != "disbond")]

    def intensity_factors(self, state: State, tip: CrackTip) -> Floats:
        shears = {region: state.linear_forces(self.bond, region)[:2] for region in self.patches}
        bond = {region: np.vstack([shear, self.arm * shear]) for region, shear in shears.items()}
        return crack.intensity_factors(state, self.skin, tip, bond)

    def over_the_crack(self, case: PatchedCrack, state: State) -> dict[Quantity, ArrayLike]:
        """The bond is read along the crack and round any disbond; its peel, where it starts on x = 0."""
        mesh = state.mesh
        bonded = np.concatenate([mesh.region_nodes(region) for region in self.patches])
        nodes = np.intersect1d(mesh.edge_nodes("crack"), bonded)
        if case.disbond:
            nodes = np.union1d(nodes, np.intersect1d(mesh.region_nodes("disbond"), bonded))
        stresses = self.bond.stiffness @ self.bond.strains[:, 0] @ state.nodal[:, nodes]
        shear, region = np.hypot(*stresses[:2]).max(), "disbond" if case.disbond else "patched"
        patch = self.stresses(state, probe(mesh, 0, 0, region, RIM_SLIVER), region)[2:, 0]
        return {
            q.PEAK_SHEAR_STRESS: shear,
            q.PEAK_SHEAR_STRAIN: shear / case.adhesive.material.shear_modulus,
            bending.PEAK_PEEL: stresses[2, mesh.points[0, nodes].argmin()],
            q.PATCH_STRESS_OVER_CRACK: patch[0],
            bending.PATCH_BENDING_OVER_CRACK: patch[1],
        }

    def overlap_warnings(self, state: State) -> Iterator[Notice]:
        if "disbond" not in state.mesh.regions:
            return
        gap = (_PATCH[2] - _SKIN[2]) @ state.nodal[:, state.mesh.region_nodes("disbond")]
        if gap.min() < -0.1 * np.abs(gap).max():
            yield Notice(
                "disbond-faces-touch", "the patch would press on the skin in the disbond, and contact is not modelled."
            )

    def maps(self, state: State) -> dict[str, Map]:
        def bond(row: int, meaning: str) -> Map:
            def read(at: Probe, region: str) -> Floats:
                share = 1 if region in self.patches else 0 if region == "disbond" else np.nan
                return np.asarray(share * state.forces(self.bond, at)[row])

            return Map("MPa", meaning, read)

        names = {"bond_shear_x": "adhesive τ_xz", "bond_shear_y": "adhesive τ_yz", "bond_peel": "adhesive σ_zz"}
        return super().maps(state) | {name: bond(row, meaning) for row, (name, meaning) in enumerate(names.items())}


@lru_cache(maxsize=2)
def _rough(case: PlateCase) -> State:
    return newton.follow_the_load(TwoPlates(case, ROUGH).assembled())
