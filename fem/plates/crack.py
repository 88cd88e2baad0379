"""What the twins read from a cracked skin."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...cases import PatchedCrack
from ...cases import plate_quantities as q
from ...cases.arrays import Floats
from ...cases.quantities import Quantity
from ...cases.units import ROOT_MM_IN_ROOT_M
from ..bond import ShearSprings
from ..crack_tip import Mode, stress_intensity
from ..sampling import probe
from .geometry import CrackTip
from .quarter import Layer, Solution


def intensity_factors(
    solution: Solution,
    skin: Layer,
    tip: CrackTip,
    face_stress: Callable[[Floats], Floats] | None = None,
    face_springs: Floats | None = None,
) -> Floats:
    """K and K_II in MPa√m. In each mode a face carries `face_stress` less `face_springs` times its displacement."""
    factors, mesh = np.zeros(2), solution.mesh
    for mode in Mode:
        displacement = solution.displacement[mode, 0]
        if mode is Mode.OPENING:
            displacement = displacement - skin.free_strain[:2, None] * mesh.points
        if not displacement.any():
            continue

        def net_traction(x: Floats, mode: Mode = mode) -> Floats:
            assert face_stress is not None
            held = 0.0 if face_springs is None else face_springs[mode] * _face(solution, mode, x)
            return face_stress(x)[mode] - held

        factors[mode] = stress_intensity(
            mesh,
            displacement,
            mode,
            tip=tip.x,
            radius=tip.radius,
            elasticity=skin.elasticity,
            body_force={"patched": -solution.bond_traction[mode] / skin.thickness}
            if solution.bond_traction.size
            else None,
            face_traction=None if face_stress is None else net_traction,
        )
    return factors * ROOT_MM_IN_ROOT_M


def faces(case: PatchedCrack, solution: Solution, tip: CrackTip, factors: Floats) -> dict[Quantity, ArrayLike]:
    """The quantities of `CRACK_FACES`, for one crack."""
    x = tip.x * np.asarray(q.ALONG_CRACK.stations(case))
    opening, sliding = (2 * _face(solution, mode, x) for mode in Mode)
    return {q.K: factors[0], q.K_II: factors[1], q.OPENING: opening, q.SLIDING: sliding}


def bond_beside_crack(case: PatchedCrack, solution: Solution, springs: ShearSprings) -> dict[Quantity, ArrayLike]:
    """`ADHESIVE_SHEAR`, for one crack."""
    slip = solution.slip(probe(solution.mesh, 0, q.FROM_CRACK.stations(case))).sum(axis=0)
    return {q.ADHESIVE_SHEAR: springs.traction(slip)[1]}


def over_the_crack(
    case: PatchedCrack, solution: Solution, patch: Layer, springs: ShearSprings, prior_stress: float = 0.0
) -> dict[Quantity, ArrayLike]:
    """The quantities of `OVER_THE_CRACK`. `prior_stress` is the patch's from an earlier stage."""
    mesh = solution.mesh
    covered = np.intersect1d(mesh.edge_nodes("crack"), mesh.region_nodes("patched"))
    opening, sliding = (solution.displacement[:, 0] - solution.displacement[:, 1])[..., covered]
    slip = np.hstack([opening + sliding, opening - sliding])  # Both halves of the crack.
    return {
        q.PEAK_SHEAR_STRESS: np.hypot(*springs.traction(slip)).max(),
        q.PEAK_SHEAR_STRAIN: np.hypot(*springs.adhesive_slip(slip)).max() / case.adhesive.thickness,
        q.PATCH_STRESS_OVER_CRACK: prior_stress + patch.stress(solution.strain_on_axis(probe(mesh, 0, 0), 1))[1, 0],
    }


def each_crack(
    case: PatchedCrack, solve: Callable[[float], tuple[Solution, dict[Quantity, ArrayLike]]]
) -> tuple[dict[Quantity, ArrayLike], Solution, int]:
    """Solve every half length: the stacked values, the longest crack's solution, and the most unknowns."""
    rows: list[dict[Quantity, ArrayLike]] = []
    unknowns, lengths = 0, case.crack.half_length
    for half_length in lengths:
        solution, values = solve(half_length)
        rows.append(values)
        unknowns = max(unknowns, solution.unknowns)
        if half_length == max(lengths):
            longest = solution
    return _stack(rows), longest, unknowns


def crack_window(case: PatchedCrack) -> tuple[float, float]:
    return (2 * max(case.crack.half_length),) * 2


def _stack(rows: Sequence[dict[Quantity, ArrayLike]]) -> dict[Quantity, ArrayLike]:
    return {quantity: np.array([row[quantity] for row in rows]) for quantity in rows[0]}


def _face(solution: Solution, mode: Mode, x: Floats) -> Floats:
    return probe(solution.mesh, x, 0).value(solution.displacement[mode, 0, mode.component])
