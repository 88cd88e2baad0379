"""The twin `fe-two-sheet`: the whole repair in one step, with no two-stage assumption."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ...cases import PatchedCavity, PatchedCrack
from ...cases import plate_quantities as q
from ...cases.plates import PlateCase
from ...cases.quantities import Quantity
from ..catalogue import TWINS
from ..sampling import probe
from . import cavity, crack, geometry
from .quarter import Quarter, Solution
from .repair import Repair, picture

_UNDAMAGED = (*q.UNDAMAGED, q.TIP_BOND_SHEAR)


@TWINS.register(
    "fe-two-sheet",
    summary="Skin and patch as two sheets joined by adhesive springs, with the crack or the cavity in the skin",
    gives={
        "patched-plate": _UNDAMAGED,
        "patched-crack": (*_UNDAMAGED, *q.CRACK_FACES, *q.OVER_THE_CRACK, q.ADHESIVE_SHEAR),
        "patched-cavity": cavity.GIVES,
    },
    assumptions=(
        "Two plane-stress sheets of their real sizes, with no bending, taper, disbond or crack-face contact. "
        "The bond is a layer of shear springs, which yield at yield_shear if the case gives one. A cavity's "
        "filler is more adhesive, which carries no load in its plane."
    ),
    obstacle=PlateCase.obstacle,
)
def two_sheet(case: PlateCase, coarseness: float) -> xr.Dataset:
    repair = Repair(case, coarseness)
    solution = undamaged = _solve(repair, None)
    if isinstance(case, PatchedCavity):
        return cavity.results(repair, case, solution, cavity.on_springs(repair, case))
    slip_at_tip = solution.slip(probe(solution.mesh, 0, case.patch.span[1] / 2, "patched")).sum(axis=0)
    values = repair.undamaged(solution) | {q.TIP_BOND_SHEAR: np.hypot(*repair.springs.traction(slip_at_tip))[0]}
    unknowns, caption, warnings = solution.unknowns, "the undamaged skin", []

    if isinstance(case, PatchedCrack):

        def cracked(half_length: float) -> tuple[Solution, dict[Quantity, ArrayLike]]:
            tip = geometry.crack_tip(
                half_length, repair.layer_width, geometry.skin_extent(case, coarseness, half_length)
            )
            solved = _solve(repair, tip)
            factors = crack.intensity_factors(solved, repair.skin, tip)
            return solved, crack.faces(case, solved, tip, factors) | crack.bond_beside_crack(
                case, solved, repair.springs
            )

        by_crack, solution, unknowns = crack.each_crack(case, cracked)
        values |= by_crack | crack.over_the_crack(case, solution, repair.patch, repair.springs)
        caption = "the repair with its longest crack"
        intensities = np.array([by_crack[q.K], by_crack[q.K_II]])
        if intensities[0].min() < -1e-6 * np.abs(intensities).max():
            warnings.append("a crack is pressed shut, and contact is not modelled. Its faces overlap.")

    maps = picture(solution, repair.skin, repair.patch, repair.springs, caption, repair.patch_window)
    return repair.result(undamaged, values, warnings).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)


def _solve(repair: Repair, tip: geometry.CrackTip | None) -> Solution:
    mesh = geometry.patched_skin(repair.case, repair.coarseness, repair.layer_width, tip)
    quarter = Quarter(mesh, sheets=2, with_shear=repair.case.has_shear)
    quarter.add_layer(repair.skin, 0, ["patched", "bare"])
    quarter.add_layer(repair.patch, 1, ["patched"])
    quarter.add_bond(repair.springs, "patched")
    quarter.add_remote_load(repair.remote_force)
    return quarter.solve()
