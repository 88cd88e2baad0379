"""The ten waves that decay away from y = 0 in two bonded plates, when that line moves as cos ξx."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import expm, matrix_balance, schur

from ...cases import SolveError
from ...cases.arrays import Floats
from .section import FIELDS, PATCH, TURN_X, TURN_Y, U, V

FACE, PATCH_FACE = [V, TURN_Y], [PATCH + V, PATCH + TURN_Y]
"""The fields on which each plate's N_yy and M_yy work. Symmetry holds them at zero wherever that plate is whole."""
UNLOADED = [each for each in range(FIELDS) if each not in FACE + PATCH_FACE]


class Waves(NamedTuple):
    """The fields of `section` are `shapes` exp(`decay` y) times ten sizes. The fields u and β_x go as sin ξx."""

    shapes: Floats
    decay: Floats
    impedance: Floats
    """The matrix from the fields on y = 0 to the forces that act there on the half y > 0."""

    def moved(self, which: list[int]) -> Floats:
        """The fields (10, len(which)) on y = 0 when one of these is 1, and the faces are otherwise held."""
        fields, stiffness = np.eye(FIELDS)[:, which], self.impedance[UNLOADED]
        fields[UNLOADED] = -np.linalg.solve(stiffness[:, UNLOADED], stiffness[:, which])
        return fields

    def at(self, y: float, fields: Floats) -> Floats:
        """What these fields on y = 0 have become at a distance in mm."""
        return np.asarray(self.shapes @ expm(y * self.decay) @ np.linalg.solve(self.shapes, fields))


def decaying_waves(stiffness: Floats, wave_number: float) -> Waves:
    """`stiffness` (30, 30) is that of the energy density in the gradient, and ξ is in 1/mm."""
    is_odd = np.isin(np.arange(FIELDS) % PATCH, (U, TURN_X))
    phases = np.diag(np.where(is_odd, -1j, 1))
    zero = np.zeros_like(phases)
    to_gradient = np.block([[phases, zero], [1j * wave_number * phases, zero], [zero, phases]])
    energy = (to_gradient.conj().T @ stiffness @ to_gradient).real
    values, mixed, rates = energy[:FIELDS, :FIELDS], energy[FIELDS:, :FIELDS], energy[FIELDS:, FIELDS:]
    # Euler's equations, for the fields q and the forces p = rates q' + mixed q on a cut along x.
    inverse = np.linalg.inv(rates)
    system = np.block([[-inverse @ mixed, inverse], [values - mixed.T @ inverse @ mixed, mixed.T @ inverse]])
    # The roots are repeated in an isotropic plate, so the decaying waves are found as a subspace.
    balanced, scales = matrix_balance(system, permute=False)
    decay, vectors, decaying = schur(balanced, sort="lhp")
    if decaying != FIELDS:
        raise SolveError("the skin or the patch wrinkles under its compression. Use fe-two-plate.")
    waves = scales @ vectors[:, :FIELDS]
    return Waves(waves[:FIELDS], decay[:FIELDS, :FIELDS], -np.linalg.solve(waves[:FIELDS].T, waves[FIELDS:].T).T)
