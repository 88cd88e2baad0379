"""What the twins read from a cracked skin that is a Mindlin plate."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.arrays import Floats
from ....cases.materials.laminate import Laminate
from ....cases.results import bending
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity
from ...fracture.interaction import Mode, stress_intensity
from ...mesh.sampling import probe
from ..plates.geometry import CrackTip
from .structure import State


def intensity_factors(
    state: State,
    skin: Laminate,
    tip: CrackTip,
    bond: Mapping[str, Floats] | None = None,
    face_stresses: Callable[[Floats], Floats] | None = None,
) -> Floats:
    """K_membrane and K_bending in MPa√mm. The bending stress obeys a membrane's equations, under a body force.

    `bond` has, at each bonded region's integration points, the force on the skin (x, y) and then its moment.
    `face_stresses` gives the membrane and the bending stress that open the crack, at values of x.
    """
    t, found = skin.thickness, []
    applied = {region: np.zeros((4, each.weights.size)) for region, each in state.structure.elements.items()}
    for region, forces in applied.items():
        forces += (bond or {}).get(region, 0)
        forces[2:] -= state.linear_forces(state.structure.parts[region][0], region)[6:]
    for part, (displacement, scale) in enumerate(((state.nodal[:2], 1 / t), (-t / 2 * state.nodal[3:5], -6 / t**2))):
        found.append(
            stress_intensity(
                state.mesh,
                displacement,
                Mode.OPENING,
                tip=tip.x,
                radius=tip.radius,
                elasticity=skin.A / t,
                body_force={region: scale * each[2 * part : 2 * part + 2] for region, each in applied.items()},
                face_traction=face_stresses and partial(_row, face_stresses, part),
            )
        )
    return np.array(found)


def face(state: State, x: ArrayLike) -> Floats:
    """(2, points): how far the upper face moves, and turns so as to open the unpatched side."""
    return probe(state.mesh, x, 0).value(state.nodal[[1, 4]]) * [[1], [-1]]


def faces(motion: Floats) -> dict[Quantity, ArrayLike]:
    """`CRACK_FACES`, from `face` at the stations of each crack: (cracks, 2, points)."""
    return {q.OPENING: 2 * motion[:, 0], bending.ROTATION: np.degrees(2 * motion[:, 1])}


def stations(case: PatchedCrack, tip: CrackTip) -> Floats:
    return tip.x * np.asarray(q.ALONG_CRACK.stations(case))


def _row(function: Callable[[Floats], Floats], row: int, x: Floats) -> Floats:
    return np.asarray(function(x)[row])
