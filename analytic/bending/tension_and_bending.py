"""A crack in a plate whose faces are tied by springs in tension and in bending: Duong and Wang (2007), 5.113-5.144.

The face's displacement v/a and its rotation θt/6a are sine series, as in `sine_series`. Reissner's plate enters through
the Fourier transform of the kernel 5.126, which has neither its cancellation nor its logarithm.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from ...cases.arrays import Floats
from ...cases.quadrature import gauss_rule
from .. import bessel
from ..plates import sine_series


class BridgedPlate(NamedTuple):
    """The solution of a crack that is bridged in tension and in bending.

    The last axis of each array is the load: a unit membrane stress, and then a unit bending stress.
    """

    factors: Floats
    """K_membrane and K_bending divided by √(πa), shaped (2, 2)."""
    series: Floats
    """The sine coefficients of the displacement E v/a and of the rotation E θt/6a, shaped (2, terms, 2)."""

    def face(self, x_over_a: ArrayLike) -> Floats:
        """The face's displacement E v/a and its rotation E θt/6a at these points, shaped (2, points, 2)."""
        return sine_series.evaluate(self.series.swapaxes(1, 2), x_over_a).swapaxes(1, 2)


def bridged_plate(
    springs: ArrayLike,
    *,
    poisson: float,
    slenderness: float,
    theory: Literal["reissner", "kirchhoff"] = "reissner",
    terms: int | None = None,
    load: Callable[[Floats], Floats] | None = None,
) -> BridgedPlate:
    """Solve a crack in an infinite plate whose faces are tied by springs in tension and in bending.

    The equations are those of Duong and Wang (2007), 5.113-5.144. The result holds the membrane and bending K over
    √(πa), and the motion of the face, for a unit membrane stress and a unit bending stress. No argument has a unit.
    `springs` is the 2×2 matrix k of 5.109 times the crack's half length a, and `slenderness` is a over the plate's
    thickness. `theory` chooses a plate with transverse shear (Reissner's) or without it (Kirchhoff's).

    By default K comes from the bare crack's weight function, whose error falls as the fourth power of the number of
    terms. If `terms` is given, the series is cut there and K is read at the tip by 5.143 and 5.144, whose error falls
    as the square. `load` is a function from x/a to the two stresses, shaped (2, points), and must be even (12.45).
    Without it both stresses are 1.
    """
    k, layers = np.asarray(springs, float), math.sqrt(10) * slenderness
    stiffest = np.abs(np.linalg.eigvals(k / [[1], [3]])).max()
    n = np.arange(1, 2 * terms, 2) if terms else sine_series.odd_orders(2 * stiffest + layers * (theory == "reissner"))
    m = n[:, None]
    overlap = 1 / (1 - (m - n) ** 2) - 1 / (1 - (m + n) ** 2)  # 5.135
    rigidity = 3 * (3 + poisson) / (1 + poisson) if theory == "kirchhoff" else 3
    matrix = np.kron(k, overlap) + np.pi / 4 * np.diag(np.concatenate([n, rigidity * n]))
    mean_kernel = np.zeros(len(n))
    if theory == "reissner":
        xi, weights, spectra = sine_spectra(len(n), 2 ** math.ceil(math.log2(4 * n[-1] + 10 * layers + 100)))
        symbol = 3 / (1 + poisson) * weights / (np.hypot(1, xi / layers) + xi / layers) ** 2
        matrix[len(n) :, len(n) :] += np.pi * (spectra[1:] * symbol / xi) @ spectra[1:].T
        mean_kernel = spectra[1:] @ (symbol * spectra[0])

    theta = np.pi / 2 * (np.arange(4 * len(n)) + 0.5) / (4 * len(n))
    stresses = load(np.cos(theta)) if load else np.ones((2, len(theta)))
    work = np.pi * stresses @ (np.sin(theta) * np.sin(m * theta)).T / len(theta)
    series = np.linalg.solve(matrix, block_diag(*work[:, :, None])).reshape(2, len(n), 2)
    if terms:
        return BridgedPlate(np.array([[1], [rigidity]]) / 2 * (n @ series), series)
    held = 2 / np.pi * k @ (1 / n @ series) + np.outer((0, 1), mean_kernel @ series[1])
    return BridgedPlate(np.diag(stresses.mean(axis=1)) - held, series)


@lru_cache(maxsize=16)
def sine_spectra(terms: int, reach: int) -> tuple[Floats, Floats, Floats]:
    """A quadrature in ξ up to `reach`: its points, its weights, and rows of J_0 and of ±n J_n for each odd order n."""
    edges = np.concatenate([[0], np.geomspace(1e-3, 1, 7), np.arange(2, reach + 1, 2)])
    points, weights = gauss_rule(6)
    half = np.diff(edges)[:, None] / 2
    xi, orders = (edges[:-1, None] + half * (1 + points)).ravel(), np.arange(1, 2 * terms, 2)
    table = bessel.first_kind(2 * terms - 1, xi)
    return xi, (half * weights).ravel(), np.vstack([table[0], (orders * (-1) ** (orders // 2))[:, None] * table[1::2]])
