"""The stresses of a solid, read so that they converge and mean what those of a sheet or a plate mean.

A raw peak is singular at every re-entrant corner. So a layer's force and moment are turned into a mean and a surface
stress, and a ply's stress is the mean through that ply.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ....cases import PatchedCavity
from ....cases.arrays import Floats
from ....cases.kinds import cavity
from ....cases.materials.laminate import strain_rotation
from ....cases.results import bending, proximity
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Axis, Need, Quantity
from ...elements import triangle
from ...mesh import Map, Probe
from ...parts.layers import Plies
from ...structure import State
from ..bending.two_plate import SKIN_SHEAR
from .repair import Solids

BENDS = Need("the skin bends", lambda case: case.bends)
IS_FLAT = Need("the skin is held flat", lambda case: not case.bends)
HAS_OUTLINE = Need("the patch is not full-width", lambda case: not case.patch.is_full_width)
_BENT = (bending.SKIN_BENDING, bending.PATCH_BENDING, bending.DEFLECTION, bending.MAX_DEFLECTION)
UNDAMAGED = (q.SKIN_STRESS, SKIN_SHEAR, q.PATCH_STRESS, *(each.only_if(BENDS) for each in _BENT), *q.PLY_STRESSES)
AT_THE_RIM = tuple(each.only_if(HAS_OUTLINE) for each in (q.TIP_STRESS, proximity.FACING_STRESS))
_CURVES = (q.SKIN_STRESS_ALONG_X, q.SKIN_STRESS_ALONG_Y)
IN_THE_SKIN = tuple(each.only_if(IS_FLAT) for each in (*_CURVES, q.MEAN_SKIN_STRESS, *q.GAUGES))
OVER_THE_CRACK = (q.PATCH_STRESS_OVER_CRACK, bending.PATCH_BENDING_OVER_CRACK.only_if(BENDS))
AT_THE_CAVITY = (
    *(cavity.BOTTOM_STRESS, cavity.BOTTOM_BENDING.only_if(BENDS)),
    *(cavity.SIDE_STRESS, cavity.END_STRESS, cavity.PATCH_STRESS, *cavity.PLY_STRESSES),
)


def undamaged(solids: Solids, state: State) -> dict[Quantity, ArrayLike]:
    at, deflection = state.space.locate(0, 0), solids.skin_mean[2:]
    skin, patch = (
        _mean_and_bending(state, each, at)[..., 0]
        for each in (solids.skin_plies("patched"), [solids.patch_plies("patched")])
    )
    (curve,) = state.moved(deflection, state.space.locate(0, bending.ON_THE_AXIS.stations(solids.case)))
    found = (
        skin[0, 1],
        skin[0, 2],
        patch[0, 1],
        skin[1, 1],
        patch[1, 1],
        curve - curve[0],
        np.abs(state.at_nodes(deflection)).max(),
    )
    return dict(zip(UNDAMAGED, (*found, *_in_the_plies(solids, state, "patched")), strict=True))


def at_the_rim(solids: Solids, state: State) -> dict[Quantity, ArrayLike]:
    """The skin's mean σ_yy just outside the patch: at the worse of its tips, and where it faces any neighbour."""
    case, (at_tips, facing) = solids.case, AT_THE_RIM
    found: dict[Quantity, ArrayLike] = {at_tips: q.worst(_in_the_skin(solids, state, *np.transpose(case.tips))[:, 1])}
    if case.neighbour:
        found[facing] = _in_the_skin(solids, state, *proximity.facing_point(case))[0, 1]
    return found


def bending_of_bare_skin(solids: Solids, state: State, x: float, y: float) -> float:
    """The bending part of σ_yy on the unpatched face, at a point outside the patch or on its edge."""
    return float(_mean_and_bending(state, solids.skin_plies("bare"), state.space.locate(x, y, "bare"))[1, 1, 0])


def stations(solids: Solids) -> dict[Axis, Floats]:
    """The usual stations along the axes, as far as the skin reaches on every mesh."""
    reaches = np.minimum(solids.layout.half_size, 15 * solids.layout.patched_reach)
    usual = {axis: np.asarray(axis.stations(solids.case)) for axis in (q.X, q.Y)}
    return {axis: at[at <= reach] for (axis, at), reach in zip(usual.items(), reaches, strict=True)}


def in_the_skin(solids: Solids, state: State) -> dict[Quantity, ArrayLike]:
    """The skin's mean stresses through its thickness: along the axes, at any gauges, and averaged under the patch."""
    along, stress = stations(solids), partial(_in_the_skin, solids, state)
    strains = [state.space.strain(each, triangle.in_plane(*solids.skin_mean[:2])) for each in solids.layout.rings[0]]
    mean_strain = sum(each.of(state.unknowns) @ each.weights for each in strains)
    mean = solids.skin.A[1] @ mean_strain / (solids.skin.thickness * sum(each.weights.sum() for each in strains))
    found = stress(along[q.X], 0)[:, 1], stress(0, along[q.Y])[:, 1], mean
    return dict(zip(IN_THE_SKIN, found, strict=False)) | q.at_the_gauges(solids.case, stress)


def _in_the_skin(solids: Solids, state: State, x: ArrayLike, y: ArrayLike) -> Floats:
    """The undamaged skin's mean stresses (xx, yy, xy), shaped (points, 3). They do not jump at the patch's edge."""
    return skin_stress(solids, state, state.space.locate(x, y)).T


def over_the_crack(solids: Solids, state: State) -> dict[Quantity, ArrayLike]:
    x, region = solids.layout.over_the_crack()
    patch = _mean_and_bending(state, [solids.patch_plies(region)], state.space.locate(x, 0, region if x else None))
    return dict(zip(OVER_THE_CRACK, patch[:, 1, 0], strict=True))


def skin_stress(solids: Solids, state: State, at: Probe) -> Floats:
    """The mean stresses (xx, yy, xy) in MPa through the skin where it has its full thickness, shaped (3, points)."""
    return np.asarray(_mean_and_bending(state, solids.skin_plies("bare"), at)[0])


def at_the_cavity(solids: Solids, case: PatchedCavity, state: State) -> dict[Quantity, ArrayLike]:
    """Each stress at the rim is the worse of two."""
    (a, b), centre = case.cavity.outline.half_extent, state.space.locate(0, 0, "cavity")
    rim = state.space.locate([a, -a, 0, 0], [0, 0, b, -b], solids.layout.centre)
    floor = _mean_and_bending(state, solids.skin_plies("cavity"), centre)[:, 1, 0]
    beside = skin_stress(solids, state, rim)[1]
    found = [*floor, q.worst(beside[:2]), q.worst(beside[2:])]
    if case.is_patched:
        patch = _mean_and_bending(state, [solids.patch_plies("cavity")], centre)[0, 1, 0]
        found += [patch, *_in_the_plies(solids, state, "cavity")]
    return dict(zip(AT_THE_CAVITY, found, strict=False))


def maps(solids: Solids, state: State) -> dict[str, Map]:
    """A face's stress is the mean with the bending part, since the stress on the face itself is singular in places."""
    deflection = solids.skin_mean[2:]
    middle = deflection if all(map(solids.layout.has_skin, state.mesh.regions)) else solids.in_patch.mean()[2:]
    centre = state.moved(middle, state.space.locate(0, 0, side=1)).item()

    def stress(sign: int, face: str) -> Map:
        def read(at: Probe, region: str) -> Floats:
            return np.asarray([1, sign] @ _mean_and_bending(state, solids.skin_plies(region), at)[:, 1])

        return Map("MPa", f"skin σ_yy on the {face} face", read)

    def deflected(at: Probe, region: str) -> Floats:
        return state.moved(deflection, at)[0] - (centre if solids.layout.has_skin(region) else np.nan)

    shape = {"skin_deflection": Map("mm", "skin deflection, less its centre's", deflected)}
    faces = {
        "skin_stress_yy_unpatched_face": stress(1, "unpatched"),
        "skin_stress_yy_patched_face": stress(-1, "patched"),
    }
    return shape | faces if solids.case.bends else faces | shape  # The report draws the first.


def _stresses(state: State, plies: Plies, at: Probe) -> Floats:
    return plies.stresses(partial(state.read, at=at), at.value(state.mesh.points) * np.reshape(at.sides, (2, -1)))


def ply_means(state: State, plies: Plies, at: Probe) -> Floats:
    """The mean stresses through each ply, in the case's axes, shaped (plies, 6, points)."""
    weights = plies.rule()[1]
    return np.asarray(
        np.einsum("lh,lhsp->lsp", weights / weights.sum(axis=1, keepdims=True), _stresses(state, plies, at))
    )


def _in_the_plies(solids: Solids, state: State, region: str) -> Floats:
    """Each ply's mean stresses (11, 22, 12) in its own axes, at the patch's centre. They are shaped (3, plies)."""
    means = ply_means(state, solids.patch_plies(region), state.space.locate(0, 0, region))[:, :3]
    return np.linalg.solve(strain_rotation(solids.case.patch.layup or (0.0,)).swapaxes(1, 2), means)[..., 0].T


def _mean_and_bending(state: State, stack: Sequence[Plies], at: Probe) -> Floats:
    """The mean stress (xx, yy, xy) of layers, and 6M/t² on their underside, shaped (2, 3, points). NaN if none."""
    if not stack:
        return np.full((2, 3, at.nodes.shape[1]), np.nan)
    (force, moment), total = np.zeros((2, 3, at.nodes.shape[1])), 0.0
    for plies in stack:
        (heights, weights), stresses = plies.rule(), _stresses(state, plies, at)
        force += np.tensordot(weights, stresses[:, :, :3], 2)
        moment += np.tensordot(weights * (total + heights), stresses[:, :, :3], 2)
        total += weights.sum()
    return np.array([force / total, -6 * (moment - force * total / 2) / total**2])
