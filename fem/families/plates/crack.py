"""What the twins read from a cracked skin."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.arrays import Floats
from ....cases.files.units import ROOT_MM_IN_ROOT_M
from ....cases.geometry.outline import Outline
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity
from ...fracture.interaction import Mode, stress_intensity
from ...parts.bond import ShearSprings
from .geometry import CrackTip
from .quarter import Layer, Solution


def intensity_factors(
    solution: Solution,
    skin: Layer,
    tip: CrackTip,
    face_stress: Callable[[Floats], Floats] | None = None,
    face_springs: Floats | None = None,
) -> Floats:
    """K and K_II in MPa√m, each at its worse tip.

    In each mode a face carries `face_stress` less `face_springs` times its displacement.
    """
    factors, mesh = np.zeros(2), solution.mesh
    for mode in Mode:
        part = 0 if solution.is_whole else mode
        displacement = solution.displacement[part, 0] - (part == 0) * skin.free_strain[:2, None] * mesh.points
        if not displacement.any():
            continue

        def net_traction(x: Floats, mode: Mode = mode) -> Floats:
            assert face_stress is not None
            held = 0.0 if face_springs is None else face_springs[mode] * solution.face(mode, x)
            return face_stress(x)[mode] - held

        at_a_tip = partial(
            stress_intensity,
            radius=tip.radius,
            elasticity=skin.elasticity,
            body_force={region: -each[part] / skin.thickness for region, each in solution.bond_traction.items()},
            face_traction=None if face_stress is None else net_traction,
            is_whole=solution.is_whole,
        )
        tips = (tip.x, -tip.x)[: 1 + solution.is_whole]
        factors[mode] = q.worst([at_a_tip(mesh, displacement, mode, tip=x) for x in tips])
    return factors * ROOT_MM_IN_ROOT_M


def faces(case: PatchedCrack, solution: Solution, tip: CrackTip, factors: Floats) -> dict[Quantity, ArrayLike]:
    """The quantities of `CRACK_FACES`, for one crack."""
    x = tip.x * np.asarray(q.ALONG_CRACK.stations(case))
    opening, sliding = (2 * solution.face(mode, x) for mode in Mode)
    return {q.K: factors[0], q.K_II: factors[1], q.OPENING: opening, q.SLIDING: sliding}


def bond_beside_crack(case: PatchedCrack, solution: Solution, springs: ShearSprings) -> dict[Quantity, ArrayLike]:
    """`ADHESIVE_SHEAR`, for one crack."""
    slip = solution.slip(solution.above(0, q.FROM_CRACK.stations(case))).sum(axis=0)
    return {q.ADHESIVE_SHEAR: springs.traction(slip)[1]}


def over_the_crack(
    case: PatchedCrack, solution: Solution, patch: Layer, springs: ShearSprings, prior_stress: float = 0.0
) -> dict[Quantity, ArrayLike]:
    """The quantities of `OVER_THE_CRACK`. `prior_stress` is the patch's from an earlier stage."""
    mesh = solution.mesh
    on_faces = np.concatenate([mesh.edge_nodes(name) for name in mesh.edges if name.startswith("crack")])
    covered = np.intersect1d(on_faces, np.concatenate([mesh.region_nodes(name) for name in solution.bond_traction]))
    opening, sliding = (solution.displacement[:, 0] - solution.displacement[:, 1])[..., covered]
    slip = np.hstack([opening + sliding, opening - sliding])  # Both halves of the crack.
    for rim in disbond(case, max(case.crack.half_length)).values():
        slip = np.hstack([slip, solution.slip_at(rim.samples, "patched")])
    return {
        q.PEAK_SHEAR_STRESS: np.hypot(*springs.traction(slip)).max(),
        q.PEAK_SHEAR_STRAIN: np.hypot(*springs.adhesive_slip(slip)).max() / case.adhesive.thickness,
        q.PATCH_STRESS_OVER_CRACK: prior_stress + patch.stress(solution.strain_at(0, 0, 1))[1, 0],
    }


def each_crack(
    case: PatchedCrack,
    solve: Callable[[float], tuple[Solution, dict[Quantity, ArrayLike]]],
    known: Mapping[float, tuple[int, dict[Quantity, ArrayLike]]] | None = None,
) -> tuple[dict[Quantity, ArrayLike], Solution, int]:
    """Solve every half length: the stacked values, the longest crack's solution, and the most unknowns.

    `known` has the unknowns and the values of any shorter cracks that are solved already.
    """
    found = dict(known or {})
    for half_length in sorted(set(case.crack.half_length) - set(found)):
        solution, values = solve(half_length)
        found[half_length] = solution.unknowns, values
    unknowns, rows = zip(*(found[each] for each in case.crack.half_length), strict=True)
    return _stack(rows), solution, max(unknowns)


def disbond(case: PatchedCrack, half_length: float, length: float | None = None) -> dict[str, Outline]:
    """The case's disbond as the meshes take it, or one of another length."""
    if case.disbond is None or length == 0:
        return {}
    return {"disbond": case.disbond.model_copy(update={"length": length or case.disbond.length}).outline(half_length)}


def crack_window(case: PatchedCrack) -> tuple[float, float]:
    return (2 * max(case.crack.half_length),) * 2


def _stack(rows: Sequence[dict[Quantity, ArrayLike]]) -> dict[Quantity, ArrayLike]:
    return {quantity: np.array([row[quantity] for row in rows]) for quantity in rows[0]}
