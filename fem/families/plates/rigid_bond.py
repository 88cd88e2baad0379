"""The twin `fe-rigid-bond`: one membrane, whose stiffness under the patch is that of skin and patch together."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCavity, features
from ....cases.kinds.cavity import AT_THE_CAVITY
from ....cases.kinds.plates import PlateCase
from ....cases.results import plate_quantities as q
from ....cases.results import proximity
from ....cases.results.quantities import Quantity
from ...catalogue import TWINS
from ...mesh import with_maps
from . import cavity
from .repair import Repair
from .sheets import picture

_UNDAMAGED = (*q.UNDAMAGED, *proximity.DETAILS, *proximity.INTERACTION)


@TWINS.register(
    "fe-rigid-bond",
    summary="One plane-stress membrane with the summed stiffness of skin and patch",
    gives=q.by_kind(_UNDAMAGED) | {"patched-cavity": (*_UNDAMAGED, *AT_THE_CAVITY)},
    assumptions=(
        "A rigid bond and no bending. The skin has the case's size and any cavity, but no crack. The shear at the edge "
        "is that of sections across it, which release the rigid bond's forces. Curves by spacing have an infinite skin."
    ),
    unsupported_reason=PlateCase.obstacle,
    supports=features.FLAT_PLATE | {features.DISBOND},
)
def rigid_bond(case: PlateCase, coarseness: float) -> xr.Dataset:
    # This twin's stresses are compared point by point to 0.5 %, and with no crack it can afford the cells.
    repair = Repair(case, 0.55 * coarseness)
    solution = repair.rigidly_bonded()
    values = repair.undamaged(solution) | (_interaction(Repair(case, coarseness)) if case.neighbour else {})
    if isinstance(case, PatchedCavity):
        hollowed = cavity.rigidly_bonded(repair, case)
        values |= cavity.stresses(case, hollowed, repair.skin, repair.patch)
        return cavity.described(repair.result(values), case, hollowed, repair.skin, "the repair")
    maps = picture(solution, repair.skin, "the undamaged skin", repair.window(solution), repair.patches)
    return with_maps(repair.result(values), maps, unknowns=solution.size)


def _interaction(repair: Repair) -> dict[Quantity, ArrayLike]:
    case, stresses = repair.case, []
    for distance in np.asarray(proximity.SPACING.stations(case)):
        solution = repair.rigidly_bonded(proximity.spaced(case, distance))
        places = (0, 0, "patched"), (*proximity.facing_point(case), "bare")
        stresses.append([repair.skin_stress(solution, *place)[0, 1] for place in places])
    return dict(zip(proximity.INTERACTION, np.transpose(stresses), strict=True))
