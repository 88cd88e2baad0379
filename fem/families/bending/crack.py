"""What the twins read from a cracked skin that is a Mindlin plate."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.arrays import Floats
from ....cases.materials.laminate import Laminate
from ....cases.results import bending
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity
from ...elements import Space
from ...fracture import CrackTip, Mode, stress_intensities
from ...structure import State


def intensity_factors(
    state: State, skin: Laminate, tip: CrackTip, face_loads: Callable[[Floats], Floats] | None = None
) -> Floats:
    """K_membrane and K_bending in MPa√mm, at the tip with the greater K on a face."""
    return at_the_worse_tip(at_each_tip(state, skin, tip, face_loads))


def at_the_worse_tip(factors: Floats) -> Floats:
    """The column of `at_each_tip` that has the greatest K on a face."""
    return np.asarray(factors[:, (factors[0] + np.abs(factors[1])).argmax()])


def at_each_tip(
    state: State,
    skin: Laminate,
    tip: CrackTip,
    face_loads: Callable[[Floats], Floats] | None = None,
    added_strain: ArrayLike = (0.0, 0.0),
) -> Floats:
    """K_membrane and K_bending in MPa√mm, as (2, tips), at each tip that differs. That at positive x comes first.

    The rotations obey a membrane's equations, with the transverse shear as a body force. `face_loads` gives the force
    and the moment per length that open the crack, at values of x. `added_strain` is what the deflection adds to the
    mid-plane's strains along x and y at the tip.
    """
    force, moment = (lambda x: face_loads(x)[0], lambda x: -face_loads(x)[1]) if face_loads else (None, None)
    free = -np.asarray(added_strain)
    membrane = stress_intensities(state, Mode.OPENING, tip, skin.A, free_strain=free, face_load=force) / skin.thickness
    bent = -6 * stress_intensities(state, Mode.OPENING, tip, skin.D, (3, 4), face_load=moment) / skin.thickness**2
    return np.array([membrane, bent])


def opening(space: Space) -> Floats:
    """The displacement that opens the crack, and the rotation that opens it on the unpatched side."""
    return np.array([space.fields[1], -space.fields[4]])


def faces(motion: Floats) -> dict[Quantity, ArrayLike]:
    """The quantities of `CRACK_FACES`, from one face's `opening` at its stations, shaped (..., 2, points)."""
    return {q.OPENING: 2 * motion[..., 0, :], bending.ROTATION: np.degrees(2 * motion[..., 1, :])}


def stations(case: PatchedCrack, tip: CrackTip) -> Floats:
    return tip.x * np.asarray(q.ALONG_CRACK.stations(case))
