"""The twin `fe-rigid-bond`: one membrane, whose stiffness under the patch is that of skin and patch together."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCavity, features
from ....cases.kinds.cavity import AT_THE_CAVITY
from ....cases.kinds.plates import PlateCase
from ....cases.results import laminate, proximity
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity, dataset
from ...catalogue import TWINS
from ...mesh import Plan, window_within, with_maps
from .. import damage
from . import cavity, geometry
from .repair import Repair
from .sheets import SKIN, picture, sheets

_UNDAMAGED = (*q.UNDAMAGED, *proximity.DETAILS, *proximity.INTERACTION)


def _unsupported_reason(case: PlateCase) -> str | None:
    if case.hole and case.kind != "patched-plate":
        return "hole: with a crack there are no results of the undamaged skin to give. Use fe-two-sheet."
    if case.hole and case.cure:
        return "cure: this twin would cure a skin that has no hole yet. Use fe-two-sheet."
    takes_any_skin = case.kind == "patched-plate" and not (case.bends or case.cure)
    return None if takes_any_skin else case.obstacle()


@TWINS.register(
    "fe-rigid-bond",
    summary="One plane-stress membrane with the summed stiffness of skin and patch",
    gives={
        "patched-plate": (*_UNDAMAGED, q.PEAK_SHEAR_ANYWHERE, q.HOLE_STRESS, *laminate.AT_A_HOLE),
        "patched-crack": _UNDAMAGED,
        "patched-cavity": (*_UNDAMAGED, *AT_THE_CAVITY),
    },
    assumptions=(
        "A rigid bond and no bending. The skin has the case's size and any cavity, but no crack. The shear at the edge "
        "is that of sections across it, which release the rigid bond's forces. Curves by spacing have an infinite skin. "
        "A hole is a second stage: the strain at the patch's centre, on a patched skin of infinite size."
    ),
    unsupported_reason=_unsupported_reason,
    supports=features.FLAT_PLATE | {features.DISBOND, features.HOLE, features.POINT_STRESS},
)
def rigid_bond(case: PlateCase, coarseness: float) -> xr.Dataset:
    if case.hole:
        return _with_a_hole(case, coarseness)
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


def _with_a_hole(case: PlateCase, coarseness: float) -> xr.Dataset:
    assert case.hole is not None
    repair = Repair(case, coarseness)
    skin, patch, layout, holes = repair.skin, repair.patch, repair.layout, repair.layout.holes()
    skin_stress, patch_stress = repair.stresses_at_centre(repair.rigidly_bonded())

    ahead = laminate.points_ahead(case)
    far = geometry.far_edge(max(case.hole.diameter, ahead.max(initial=0.0)), coarseness)
    plan = Plan("patched", holes, (far, far))
    mesh = plan.mesh(list(damage.refinements(layout, plan, holes, 0.0, coarseness, far)), 0.5 * coarseness)
    structure = sheets(mesh, is_sheared=case.has_shear)
    skin.add_to(structure, SKIN, ["patched"])
    patch.add_to(structure, SKIN, mesh.regions)
    structure.pull(skin.thickness * skin_stress + patch.thickness * patch_stress, structure.space.fields)
    solution = structure.solve()

    values: dict[Quantity, ArrayLike] = {
        q.HOLE_STRESS: damage.hoop_stress(layout, solution, lambda at, _: skin.stress(solution, SKIN, at)),
        **laminate.round_the_rim(case, repair.skin_stress(solution, *laminate.rim_points(case), "patched")),
    }
    if ahead.size:
        values |= laminate.ahead_of_the_notch(case, repair.skin_stress(solution, ahead, 0.0)[:, 1])
    window, patches = window_within(mesh, 1.5 * case.hole.diameter), dict.fromkeys(mesh.regions, patch)
    maps = picture(solution, skin, "the second stage alone", window, patches)
    return with_maps(dataset(case, values), maps, unknowns=solution.size)


def _interaction(repair: Repair) -> dict[Quantity, ArrayLike]:
    case, stresses = repair.case, []
    for distance in np.asarray(proximity.SPACING.stations(case)):
        solution = repair.rigidly_bonded(proximity.spaced(case, distance))
        places = (0, 0, "patched"), (*proximity.facing_point(case), "bare")
        stresses.append([repair.skin_stress(solution, *place)[0, 1] for place in places])
    return dict(zip(proximity.INTERACTION, np.transpose(stresses), strict=True))
