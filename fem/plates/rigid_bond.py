"""The twin `fe-rigid-bond`: one membrane, whose stiffness under the patch is that of skin and patch together."""

import xarray as xr

from ...cases import PatchedCavity
from ...cases import plate_quantities as q
from ...cases.plates import PlateCase
from ..catalogue import TWINS
from . import cavity
from .repair import Repair, picture


@TWINS.register(
    "fe-rigid-bond",
    summary="One plane-stress membrane with the summed stiffness of skin and patch",
    gives={"patched-plate": q.UNDAMAGED, "patched-crack": q.UNDAMAGED, "patched-cavity": cavity.GIVES},
    assumptions="A rigid bond and no bending. The skin has the case's size and any cavity, but no crack.",
    obstacle=PlateCase.obstacle,
)
def rigid_bond(case: PlateCase, coarseness: float) -> xr.Dataset:
    # This twin's stresses are compared point by point to 0.5 %, and with no crack it can afford the cells.
    repair = Repair(case, 0.55 * coarseness)
    solution = repair.rigidly_bonded()
    if isinstance(case, PatchedCavity):
        return cavity.results(repair, case, solution, cavity.rigidly_bonded(repair, case))
    values = repair.result(solution, repair.undamaged(solution))
    maps = picture(solution, repair.skin, repair.patch, None, "the undamaged skin", repair.patch_window)
    return values.assign(maps).assign_attrs(maps.attrs, unknowns=solution.unknowns)
