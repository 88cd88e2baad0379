"""Crack bridging: one sheet whose crack faces are tied together by line springs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...cases.arrays import Floats
from . import sine_series


class BridgedCrack(NamedTuple):
    factor: Floats
    """F in K = F σ0 √(πa)."""
    coefficients: Floats

    def opening(self, x_over_a: ArrayLike) -> Floats:
        """The full opening, in units of 4 σ0 a / E: shape (..., points)."""
        return sine_series.evaluate(self.coefficients, x_over_a)


def bridged_crack(relative_length: ArrayLike) -> BridgedCrack:
    """Solve Duong and Wang (2007), 3.40, for a uniform pressure and each Λa, by Galerkin's method.

    With the sine series the equation reads Σ c_n sin nθ (n / sin θ + 2Λa) = 1. The factor comes from the bare
    crack's weight function acting on the net face traction. That converges as the fourth power of the
    number of terms, where the limit 3.41 converges as the square.
    """
    length = np.asarray(relative_length, float)
    n = sine_series.odd_orders(2 * float(length.max()))
    m = n[:, None]
    springs = (4 / np.pi) * (1 / (1 - (m - n) ** 2) - 1 / (1 - (m + n) ** 2))
    # One eigen-decomposition serves every Λa: (diag n + Λa springs) c = e_1.
    rates, shapes = np.linalg.eigh(springs / np.sqrt(m * n))
    coefficients = (shapes[0] / (1 + length[..., None] * rates)) @ shapes.T / np.sqrt(n)
    return BridgedCrack(1 - (4 / np.pi) * length * (coefficients @ (1 / n)), coefficients)


def bridging_fit(relative_length: ArrayLike) -> Floats:
    """Rose's fit to `bridged_crack(...).factor`: Duong and Wang (2007), 3.42."""
    z = np.asarray(relative_length, float)
    return np.sqrt((1 + 2.23 * z) / (1 + 4.776 * z + 7 * z**2))
