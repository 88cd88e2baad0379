"""The edges of a rectangular skin, as a correction to the stresses in an infinite one.

A patch in an infinite skin puts tractions on the lines where the real skin ends. They are cancelled, in the sense of
least squares, by a field that is regular inside the rectangle. That field comes from Kolosov and Muskhelishvili's
potentials, as polynomials Φ and Ψ in z = x + iy:

    σ_xx + σ_yy = 4 Re Φ,    σ_yy − σ_xx + 2i τ_xy = 2 (z̄ Φ′ + Ψ).
"""

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from ...cases.arrays import Floats, Mask
from ...cases.geometry.outline import Point
from ...cases.quadrature import gauss_rule

_DEGREE = 32
_POINTS_ON_A_SIDE = 64


class PanelEdges:
    """The edges of a skin that is centred on the origin, with `half_size` along x and y in mm."""

    def __init__(self, half_size: Point) -> None:
        (x, y), (t, weights) = half_size, gauss_rule(_POINTS_ON_A_SIDE)
        self.points = np.concatenate([x + 1j * y * t, -x + 1j * y * t, x * t + 1j * y, x * t - 1j * y])
        """Where the tractions are cancelled, as x + iy."""
        self._weights = np.sqrt(np.outer([y, y, x, x], weights)).reshape(-1, 1)
        self._half_size, self._radius = half_size, float(np.hypot(x, y))
        self._inverse = np.linalg.pinv(self._tractions(self._basis(self.points)), 1e-11)

    def cancelling(self, stress: Floats) -> Floats:
        """The coefficients of the field that frees the edges of a stress (points, 3), which must be in equilibrium."""
        return np.asarray(-self._inverse @ self._tractions(stress[..., None])[:, 0])

    def stress(self, z: Any, coefficients: Floats) -> Floats:
        """That field's (xx, yy, xy) in MPa, as (points, 3). Points beyond the edges are given the centre's."""
        phi, psi = (real + 1j * imaginary for real, imaginary in coefficients.reshape(2, 2, -1))
        at = np.where(self.contains(z), z, 0) / self._radius
        deviator = at.conj() * polyval(at, polyder(phi)) + polyval(at, psi)
        return _components(2 * polyval(at, phi).real, deviator)

    def contains(self, z: Any) -> Mask:
        x, y = np.multiply(self._half_size, 1 + 1e-9)
        return np.asarray((np.abs(z.real) <= x) & (np.abs(z.imag) <= y))

    def _tractions(self, stress: Floats) -> Floats:
        """The weighted normal and shear tractions at `points`, for stresses (points, 3, fields)."""
        sides, ends = np.split(stress, 2)
        normal = np.concatenate([sides[:, 0], ends[:, 1]])
        return np.concatenate([self._weights * normal, self._weights * stress[:, 2]])

    def _basis(self, z: Any) -> Floats:
        """The stresses (points, 3, fields) of each real and imaginary coefficient of Φ, and then of Ψ."""
        at, n = z[:, None] / self._radius, np.arange(_DEGREE + 1)
        powers = np.vander(at[:, 0], _DEGREE + 1, increasing=True)
        slopes = at.conj() * n * np.roll(powers, 1, axis=1)
        mean = 2 * np.hstack([powers, 1j * powers, 0 * powers, 0 * powers]).real
        return _components(mean, np.hstack([slopes, 1j * slopes, powers, 1j * powers]))


def _components(mean: Floats, deviator: Any) -> Floats:
    """(xx, yy, xy) along the second axis, from 2 Re Φ and z̄ Φ′ + Ψ."""
    return np.stack([mean - deviator.real, mean + deviator.real, deviator.imag], axis=1)
