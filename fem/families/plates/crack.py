"""What the twins read from a cracked skin."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.arrays import Floats
from ....cases.files.units import ROOT_MM_IN_ROOT_M
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity
from ...fracture import CrackTip, Mode, stress_intensities
from ...parts import Elastic, Force, ShearLaw
from ...structure import State, Structure
from .sheets import Layer, bond_shear

# The skin's field that jumps across the crack in each mode.
_JUMPING = [1, 0]


def load_faces(structure: Structure, force: Callable[[Floats], Floats], springs: Floats | None = None) -> None:
    """Drives the faces apart and past each other, by a `force` per length (modes, points) that is a function of x.

    For each mode, `springs` has the force per length that resists a unit displacement of one face.
    """
    face, mesh = structure.space.crack_face(structure.space.fields[_JUMPING]), structure.mesh
    structure.parts.append(Force(face, force(mesh.edge_quadrature("crack").interpolation @ mesh.points[0])))
    if springs is not None:
        structure.parts.append(Elastic(face, np.diag(springs)))


def face(solution: State, x: Floats) -> Floats:
    """How far the crack's upper face moves in each mode, shaped (modes, points)."""
    return solution.face(solution.space.fields[_JUMPING], x)


def intensity_factors(
    solution: State, skin: Layer, tip: CrackTip, face_stress: Callable[[Floats], Floats] | None = None
) -> Floats:
    """K and K_II in MPa√m, each at its worse tip. `face_stress` gives the net stress (modes, points) on the faces."""
    return np.array([q.worst(each) for each in at_both_tips(solution, skin, tip, face_stress)])


def at_both_tips(
    solution: State, skin: Layer, tip: CrackTip, face_stress: Callable[[Floats], Floats] | None = None
) -> Floats:
    """K and K_II in MPa√m, as (modes, 2): at the tip at positive x, and then at the other, if there is another."""

    def in_mode(mode: Mode) -> Floats:
        load = None if face_stress is None else lambda x: skin.thickness * face_stress(x)[mode]
        found = stress_intensities(solution, mode, tip, skin.rigidity, free_strain=skin.free_strain[:2], face_load=load)
        return found[[0, -1]]

    return np.array([in_mode(mode) for mode in Mode]) * ROOT_MM_IN_ROOT_M / skin.thickness


def faces(case: PatchedCrack, solution: State, tip: CrackTip, factors: Floats) -> dict[Quantity, ArrayLike]:
    """The quantities of `CRACK_FACES`, for one crack."""
    opening, sliding = 2 * face(solution, tip.x * np.asarray(q.ALONG_CRACK.stations(case)))
    return {q.K: factors[0], q.K_II: factors[1], q.OPENING: opening, q.SLIDING: sliding}


def bond_beside_crack(case: PatchedCrack, solution: State, springs: ShearLaw) -> dict[Quantity, ArrayLike]:
    """The bond's shear τ_yz in MPa along x = 0, above one crack."""
    at = solution.space.locate(0, q.FROM_CRACK.stations(case), side=1)
    return {q.ADHESIVE_SHEAR: bond_shear(solution, springs, at)[1]}


def each_crack(
    case: PatchedCrack,
    solve: Callable[[float], tuple[State, dict[Quantity, ArrayLike]]],
    known: Mapping[float, tuple[int, dict[Quantity, ArrayLike]]] | None = None,
) -> tuple[dict[Quantity, ArrayLike], State, int]:
    """Solve every size of the crack: the stacked values, the longest crack's solution, and the most unknowns.

    `known` has the unknowns and the values of any shorter cracks that are solved already.
    """
    found = dict(known or {})
    for half_length in sorted(set(case.crack.sizes) - set(found)):
        solution = None  # The last crack's matrices are freed before the next one's are built.
        solution, values = solve(half_length)
        found[half_length] = solution.size, values
    unknowns, rows = zip(*(found[each] for each in case.crack.sizes), strict=True)
    assert solution
    return {each: np.array([row[each] for row in rows]) for each in rows[0]}, solution, max(unknowns)


def crack_window(case: PatchedCrack) -> tuple[float, float]:
    return (2 * max(case.crack.sizes),) * 2
