"""The strain energy of a skin and a patch that are two Mindlin plates, a glue line apart.

There are ten fields: (u, v, w, β_x, β_y) of the skin's mid-plane, and the same five of the patch's underside, which is
level across a taper. A point at a height z above either plane moves by (u + zβ_x, v + zβ_y, w). A *gradient* is the
thirty numbers that are the ten fields, their derivatives along x, and their derivatives along y.

There are nineteen strains: (ε, κ) of the skin, (ε, κ) of the patch's underside, the two transverse shears of each
plate, the bond's two slips, and its opening. Units are mm and MPa.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ...cases.arrays import Floats
from ...cases.kinds.plates import PlateCase
from ...cases.materials.laminate import Laminate
from ...cases.materials.layers import Stack
from ...cases.materials.section import through_thickness
from ..plates.repair import Repair
from .first_stage import raised
from .springs import bond_stiffness
from .von_karman import Stretching

FIELDS, STRAINS = 10, 19
U, V, W, TURN_X, TURN_Y = range(5)
PATCH = 5
"""Added to the number of one of the skin's fields, it gives the patch's."""
SKIN_YY, PATCH_YY = [1, 4], [7, 10]
"""The strains (ε_yy, κ_yy) of each plate, which are also the places of its force and its moment."""
SLIP_Y, OPENING = 17, 18
STRETCHING = Stretching(FIELDS, STRAINS, ((W, 0), (PATCH + W, 6)))

_SHEAR_FACTOR = 5 / 6
_IS_DIRECT = np.tile([True, True, False], 2)


class Section(NamedTuple):
    """The resultants are `stiffness` (..., 19, 19) times the strains, less `expansion` (..., 19)."""

    stiffness: Floats
    expansion: Floats


def strain_matrix(case: PlateCase) -> Floats:
    """The matrix (19, 30) from a gradient to the strains, under small deflections."""
    value, along_x, along_y = np.eye(3 * FIELDS).reshape(3, FIELDS, -1)
    rows = []
    for x, y in ((U, V), (TURN_X, TURN_Y), (PATCH + U, PATCH + V), (PATCH + TURN_X, PATCH + TURN_Y)):
        rows += [along_x[x], along_y[y], along_y[x] + along_x[y]]
    for plate in (0, PATCH):
        rows += [along_x[plate + W] + value[plate + TURN_X], along_y[plate + W] + value[plate + TURN_Y]]
    # The slip is measured at the middle of the glue line, so that a rigid rotation of the whole repair causes none.
    # This is what puts the glue line into the patch's lever arm.
    above = case.adhesive.thickness / 2 if case.is_patched else 0.0
    below = case.skin.full_thickness / 2 + above
    for move, turn in ((U, TURN_X), (V, TURN_Y)):
        rows.append(value[PATCH + move] - above * value[PATCH + turn] - value[move] - below * value[turn])
    return np.array([*rows, value[PATCH + W] - value[W]])


def section(case: PlateCase, plies: Laminate | None) -> Section:
    """The section under these plies of the patch, or of the bare skin. Strains count from the skin's free expansion.

    The coupling of stretching and bending with twist, which ±45° plies add, is left out.
    """
    skin, expansion = case.skin.laminate, np.zeros(STRAINS)
    skin_shear = _transverse_shear(case.skin, skin.thickness)
    if plies is None:
        return Section(block_diag(skin.stiffness, np.zeros((6, 6)), skin_shear, np.zeros((5, 5))), expansion)
    to_middle, change = raised(plies.thickness / 2), case.patch_temperature_change
    stiffness = plies.stiffness * np.equal.outer(_IS_DIRECT, _IS_DIRECT)
    bonded_to = case.patch.laminate.free_strain(change) - Repair(case).misfit
    expansion[6:12] = to_middle.T @ (_IS_DIRECT * (plies.expansion_forces(change) - stiffness[:, :3] @ bonded_to))
    shear, peel = bond_stiffness(case.adhesive)
    patch, patch_shear = to_middle.T @ stiffness @ to_middle, _transverse_shear(case.patch, plies.thickness)
    return Section(block_diag(skin.stiffness, patch, skin_shear, patch_shear, shear, shear, peel), expansion)


def _transverse_shear(stack: Stack, thickness: float) -> Floats:
    """The shear stiffness (2, 2), xz and yz in N/mm, of the plies within `thickness` of the bond."""
    angles = np.radians(stack.layup or (0.0,))
    plies = np.diff(np.minimum(np.linspace(0, stack.full_thickness, len(angles) + 1), thickness))
    along_fibres, across_fibres = through_thickness(stack.material)[2:]
    along_y = plies @ (along_fibres * np.cos(angles) ** 2 + across_fibres * np.sin(angles) ** 2)
    return _SHEAR_FACTOR * np.diag([thickness * (along_fibres + across_fibres) - along_y, along_y])
