"""The stress that a polynomial eigenstrain in a polygon or an ellipse causes in an infinite isotropic sheet.

This is the problem of Duong and Wang (2007), 4.14-4.30, in plane stress and for any degree. With z = x + iy,
e = ε*_xx + ε*_yy and g = ε*_xx − ε*_yy + iγ*_xy, which are zero outside the outline,

    σ_xx + σ_yy = −(E/2) [e − Re T1(g)],    σ_xx − σ_yy − 2iτ_xy = (E/2) [T1(e) − (conj(g) + T2(g))/2].

For f = w^m conj(w)^n, let P and Q be its first two antiderivatives in conj(w), and χ be 1 inside and 0 outside. Then

    T1(f) = χ ∂P/∂z − ∮ P/(w − z)² dw / 2πi,    T2(f) = χ ∂²Q/∂z² − ∮ [Q + conj(z − w) P]/(w − z)³ dw / πi.

"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from ...cases.arrays import Floats, Mask
from ...cases.geometry.outline import Outline
from ...cases.quadrature import gauss_rule

# In half lengths from an edge's middle. Beyond it the recurrence loses digits, and Gauss's rule has converged.
_NEAR = 2.0
_CHUNK = 4096


class Transforms(NamedTuple):
    """A function and its transforms T1 and T2, each with the shape (points, functions)."""

    value: Any
    """χ f."""
    first: Any
    second: Any
    inside: Mask


class Polynomials:
    """Real polynomials, as complex coefficients (monomials, functions) of the monomials z^m conj(z)^n."""

    def __init__(self, degree: int, is_even: bool) -> None:
        self.degree, totals = degree, range(0, degree + 1, 2 if is_even else 1)
        self.m, self.n = np.array([(m, total - m) for total in totals for m in range(total + 1)]).T

    def up_to(self, degree: int) -> Mask:
        return np.asarray(self.m + self.n <= degree)

    def real_basis(self) -> Any:
        """Coefficients of as many real polynomials as there are monomials, which span them all."""
        own, swapped = np.eye(len(self.m)), (self.m[:, None] == self.n) & (self.n[:, None] == self.m)
        return np.where(self.m >= self.n, own + swapped, 1j * (own - swapped))

    def monomials(self, z: Any, derivative: int = 0) -> Any:
        """The monomials at z, each differentiated in z and integrated in conj(z) as often as `derivative` says."""
        powers = np.vander(z, self.degree + 3, increasing=True)
        factor = np.prod([(self.m - k) / (self.n + 1 + k) for k in range(derivative)], axis=0)
        return powers[:, np.maximum(self.m - derivative, 0)] * powers.conj()[:, self.n + derivative] * factor


class Field(ABC):
    """The outline is w(t), with conj(w) `mirrored`, at the roots of unity t along their second last axis."""

    def __init__(self, terms: Polynomials, w: Any, mirrored: Any) -> None:
        self.terms, self.count = terms, w.shape[-2]
        once = w**terms.m * mirrored ** (terms.n + 1) / (terms.n + 1)
        # The coefficients in t of P, and of Q − conj(w) P.
        self._once, self._twice = (
            np.fft.fft(f, axis=-2) / self.count for f in (once, once * mirrored * (1 / (terms.n + 2) - 1))
        )

    @abstractmethod
    def _integrals(self, z: Any, once: Any, twice: Any) -> tuple[Any, Any, Mask]:
        """The terms of T1 and T2 that run round the outline, and χ."""

    def transforms(self, z: Any, functions: Any) -> Transforms:
        """The transforms at points that are not on the outline. Memory grows in proportion to their number."""
        once, twice, parts = self._once @ functions, self._twice @ functions, []
        for chunk in np.array_split(z, len(z) // _CHUNK + 1):
            first, second, inside = self._integrals(chunk, once, twice)
            value = np.zeros_like(first)
            for derivative, total in enumerate((value, first, second)):
                total[inside] += self.terms.monomials(chunk[inside], derivative) @ functions
            parts.append((value, first, second, inside))
        return Transforms(*(np.concatenate(each) for each in zip(*parts, strict=True)))


def field_of(outline: Outline, size: float, terms: Polynomials) -> Field:
    """The field of an outline about its own centre, with `size` as the unit of length."""
    if outline.polygon is None:
        return EllipseField(outline.half_extent / size, terms)
    return PolygonField(outline.polygon / size, terms)


class EllipseField(Field):
    """On w = R (t + m/t) each numerator is a Laurent polynomial in t.

    Cauchy's integral of t^k is Faber's polynomial t^k + (m/t)^k inside, and (m/t)^k outside. That of t^−k is zero
    inside, and −t^−k outside.
    """

    def __init__(self, semi_axes: Floats, terms: Polynomials) -> None:
        self.axes, self.radius, self.m = semi_axes, semi_axes.mean(), (semi_axes[0] - semi_axes[1]) / semi_axes.sum()
        t = _roots_of_unity(2 * terms.degree + 5)
        super().__init__(terms, self.radius * (t + self.m / t), self.radius * (1 / t + self.m * t))

    def _integrals(self, z: Any, once: Any, twice: Any) -> tuple[Any, Any, Mask]:
        inside, u, m = np.hypot(z.real / self.axes[0], z.imag / self.axes[1]) < 1, z / self.radius, self.m
        k = np.arange(1, self.count // 2 + 1)
        # The first two derivatives in u of the integral of each power of t.
        slopes = np.zeros((2, len(z), self.count), complex)
        before, faber = np.zeros((2, 3, inside.sum()), complex)
        before[0], faber[0], faber[1] = 2, u[inside], 1
        for order in k:
            slopes[:, inside, order] = faber[1:]
            before, faber = faber, u[inside] * faber - m * before + np.arange(3)[:, None] * np.roll(faber, 1, axis=0)

        far = u[~inside, None]
        root = np.sqrt(far**2 - 4 * m)
        root = np.where(abs(far + root) >= abs(far - root), root, -root)
        slope = -k * (2 / (far + root)) ** k / root
        outside = np.array([slope, -slope * (k / root + far / root**2)])
        slopes[:, ~inside, 1:] = np.concatenate([m**k * outside, -outside[..., ::-1]], axis=-1)
        second = slopes[1] @ twice + z.conj()[:, None] * (slopes[1] @ once)
        return -slopes[0] @ once / self.radius, -second / self.radius**2, inside


class PolygonField(Field):
    """On an edge every numerator is a polynomial in the distance along it, so all of them share that edge's moments."""

    def __init__(self, polygon: Floats, terms: Polynomials) -> None:
        corners, t = polygon @ np.array([1, 1j]), _roots_of_unity(terms.degree + 3)
        self.middles, self.halves = (np.roll(corners, -1) + corners) / 2, (np.roll(corners, -1) - corners) / 2
        middle, half = self.middles[:, None, None], self.halves[:, None, None]
        super().__init__(terms, middle + half * t, middle.conj() + half.conj() * t)

    def _integrals(self, z: Any, once: Any, twice: Any) -> tuple[Any, Any, Mask]:
        first, second, conjugated = (np.zeros((len(z), once.shape[-1]), complex) for _ in range(3))
        winding = np.zeros(len(z))
        for middle, half, p, q in zip(self.middles, self.halves, once, twice, strict=True):
            local = (z - middle) / half
            logarithm = np.log((1 - local) / (-1 - local))
            squared, cubed = self._moments(local, logarithm)
            winding += logarithm.imag
            first -= squared @ (p / (2j * np.pi * half))
            second -= cubed @ (q / (1j * np.pi * half**2))
            conjugated -= cubed @ (p / (1j * np.pi * half**2))
        return first, second + z.conj()[:, None] * conjugated, winding > np.pi

    def _moments(self, z: Any, logarithm: Any) -> tuple[Any, Any]:
        """∫ t^k/(t − z)^r dt from −1 to 1, for r = 2 and 3, as (points, k)."""
        squared, cubed = np.zeros((2, len(z), self.count), complex)
        is_near = np.abs(z) < _NEAR
        t, weights = gauss_rule(self.count // 2 + 9)
        inverse, powers = 1 / (t - z[~is_near, None]), weights[:, None] * np.vander(t, self.count, increasing=True)
        squared[~is_near], cubed[~is_near] = (inverse * inverse) @ powers, (inverse * inverse * inverse) @ powers

        near, single = z[is_near], logarithm[is_near]
        double, triple = 1 / (-1 - near) - 1 / (1 - near), (1 / (1 + near) ** 2 - 1 / (1 - near) ** 2) / 2
        for k in range(self.count):
            squared[is_near, k], cubed[is_near, k] = double, triple
            single, double, triple = (
                near * single + (1 + (-1) ** k) / (k + 1),
                near * double + single,
                near * triple + double,
            )
        return squared, cubed


def _roots_of_unity(count: int) -> Any:
    return np.exp(2j * np.pi * np.arange(count) / count)[:, None]


def eigenstrain_stress(fields: Transforms) -> Floats:
    """(points, 3, 3, functions): each stress (xx, yy, xy) over E, for each function as each part of the eigenstrain."""
    e, g = np.array([1, 1, 0])[:, None], np.array([1, -1, 1j])[:, None]
    value, first, second = (each[:, None] for each in fields[:3])
    total = -(e * value - g * first).real / 2
    deviator = (e * first - (g.conj() * value + g * second) / 2) / 2
    return np.stack([total + deviator.real, total - deviator.real, -deviator.imag], axis=1) / 2
