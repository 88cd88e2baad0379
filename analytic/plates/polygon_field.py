"""The stress that a polynomial eigenstrain in a polygon causes in an infinite isotropic sheet, in plane stress.

This is the problem of Duong and Wang (2007), 4.14-4.30, for any degree. With z = x + iy, e = ε*_xx + ε*_yy and
g = ε*_xx − ε*_yy + iγ*_xy, which are zero outside the polygon,

    σ_xx + σ_yy = −(E/2) [e − Re T1(g)],    σ_xx − σ_yy − 2iτ_xy = (E/2) [T1(e) − (conj(g) + T2(g))/2].

For f = w^m conj(w)^n, let P and Q be its first two antiderivatives in conj(w), and χ be 1 inside and 0 outside. Then

    T1(f) = χ ∂P/∂z − ∮ P/(w − z)² dw / 2πi,    T2(f) = χ ∂²Q/∂z² − ∮ [Q + conj(z − w) P]/(w − z)³ dw / πi.

On an edge every numerator is a polynomial in the distance along it, so all of them share that edge's moments.
"""

from typing import Any, NamedTuple

import numpy as np

from ...cases.arrays import Floats, Mask

# In half lengths from an edge's middle. Beyond it the recurrence loses digits, and Gauss's rule has converged.
_NEAR = 2.0
_CHUNK = 4096


class Transforms(NamedTuple):
    """Each is (points, functions)."""

    value: Any
    """χ f."""
    first: Any
    second: Any
    inside: Mask


class PolygonField:
    """Real polynomials on a polygon, as complex coefficients (monomials, functions) of `powers`."""

    def __init__(self, polygon: Floats, degree: int) -> None:
        corners = polygon @ np.array([1, 1j])
        self.middles, self.halves = (np.roll(corners, -1) + corners) / 2, (np.roll(corners, -1) - corners) / 2
        self.m, self.n = m, n = np.array([(m, total - m) for total in range(degree + 1) for m in range(total + 1)]).T
        self.terms = degree + 3

        # The coefficients of each edge's w^m conj(w)^n in t, from its values at the roots of unity.
        t = np.exp(2j * np.pi * np.arange(self.terms) / self.terms)[:, None]
        middle, half = self.middles[:, None, None], self.halves[:, None, None]
        w, mirrored = middle + half * t, middle.conj() + half.conj() * t
        once = w**m * mirrored ** (n + 1) / (n + 1)
        self._once, self._twice = (
            np.fft.fft(f, axis=1) / self.terms for f in (once, once * mirrored * (1 / (n + 2) - 1))
        )

    def real_basis(self) -> Any:
        """Coefficients of as many real polynomials as there are monomials, which span them all."""
        own, swapped = np.eye(len(self.m)), (self.m[:, None] == self.n) & (self.n[:, None] == self.m)
        return np.where(self.m >= self.n, own + swapped, 1j * (own - swapped))

    def monomials(self, z: Any, derivative: int = 0) -> Any:
        """With a derivative, that many times differentiated in z and integrated in conj(z)."""
        powers = np.vander(z, self.terms, increasing=True)
        factor = np.prod([(self.m - k) / (self.n + 1 + k) for k in range(derivative)], axis=0)
        return powers[:, np.maximum(self.m - derivative, 0)] * powers.conj()[:, self.n + derivative] * factor

    def transforms(self, z: Any, functions: Any) -> Transforms:
        """At points that are not on the outline. Memory grows in proportion to their number."""
        once, twice = self._once @ functions, self._twice @ functions
        parts = [self._chunk(chunk, functions, once, twice) for chunk in np.array_split(z, len(z) // _CHUNK + 1)]
        return Transforms(*(np.concatenate(each) for each in zip(*parts, strict=True)))

    def _chunk(self, z: Any, functions: Any, once: Any, twice: Any) -> Transforms:
        first, second, conjugated = (np.zeros((len(z), functions.shape[1]), complex) for _ in range(3))
        winding = np.zeros(len(z))
        for middle, half, p, q in zip(self.middles, self.halves, once, twice, strict=True):
            local = (z - middle) / half
            logarithm = np.log((1 - local) / (-1 - local))
            squared, cubed = self._moments(local, logarithm)
            winding += logarithm.imag
            first -= squared @ p / (2j * np.pi * half)
            second -= cubed @ q / (1j * np.pi * half**2)
            conjugated -= cubed @ p / (1j * np.pi * half**2)
        second += z.conj()[:, None] * conjugated
        inside, value = winding > np.pi, np.zeros_like(first)
        for derivative, total in enumerate((value, first, second)):
            total[inside] += self.monomials(z[inside], derivative) @ functions
        return Transforms(value, first, second, inside)

    def _moments(self, z: Any, logarithm: Any) -> tuple[Any, Any]:
        """∫ t^k/(t − z)^r dt from −1 to 1, for r = 2 and 3, as (points, k)."""
        squared, cubed = np.zeros((2, len(z), self.terms), complex)
        is_near = np.abs(z) < _NEAR
        t, weights = np.polynomial.legendre.leggauss(self.terms // 2 + 9)
        inverse, powers = 1 / (t - z[~is_near, None]), weights[:, None] * np.vander(t, self.terms, increasing=True)
        squared[~is_near], cubed[~is_near] = (inverse * inverse) @ powers, (inverse * inverse * inverse) @ powers

        near, single = z[is_near], logarithm[is_near]
        double, triple = 1 / (-1 - near) - 1 / (1 - near), (1 / (1 + near) ** 2 - 1 / (1 - near) ** 2) / 2
        for k in range(self.terms):
            squared[is_near, k], cubed[is_near, k] = double, triple
            single, double, triple = (
                near * single + (1 + (-1) ** k) / (k + 1),
                near * double + single,
                near * triple + double,
            )
        return squared, cubed


def eigenstrain_stress(fields: Transforms) -> Floats:
    """(points, 3, 3, functions): each stress (xx, yy, xy) over E, for each function as each part of the eigenstrain."""
    e, g = np.array([1, 1, 0])[:, None], np.array([1, -1, 1j])[:, None]
    value, first, second = (each[:, None] for each in fields[:3])
    total = -(e * value - g * first).real / 2
    deviator = (e * first - (g.conj() * value + g * second) / 2) / 2
    return np.stack([total + deviator.real, total - deviator.real, -deviator.imag], axis=1) / 2
