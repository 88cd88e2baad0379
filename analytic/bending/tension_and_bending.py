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
from scipy.special import j0, j1, jv

from ...cases.arrays import Floats
from ..plates import sine_series


class BridgedPlate(NamedTuple):
    """The last axis of each is the load: a unit membrane stress, then a unit bending stress."""

    factors: Floats
    """(2, 2): K_membrane and K_bending, over √(πa)."""
    series: Floats
    """(2, terms, 2): of E v/a, and of E θt/6a."""

    def face(self, x_over_a: ArrayLike) -> Floats:
        """(2, points, 2): E v/a and E θt/6a."""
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
    """`springs` is the 2×2 matrix k of 5.109 times the half length a, and `slenderness` is a over the thickness.

    K comes from the bare crack's weight function, which converges as the fourth power of the number of terms. With
    `terms`, the series is cut there and K is the book's limit 5.143-5.144, which converges as the square.
    `load` makes the two stresses (2, points) an even function of x/a (12.45); they are 1 by default.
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
    """Points ξ and their weights; and there J_0, followed by the transform ±n J_n of each odd order."""
    edges = np.concatenate([[0], np.geomspace(1e-3, 1, 7), np.arange(2, reach + 1, 2)])
    points, weights = np.polynomial.legendre.leggauss(6)
    half = np.diff(edges)[:, None] / 2
    xi, orders = (edges[:-1, None] + half * (1 + points)).ravel(), np.arange(1, 2 * terms, 2)
    bessel, near = np.empty((terms, len(xi))), xi < orders[-1]
    bessel[:, near] = jv(orders[:, None], xi[near])
    # The recurrence is stable where ξ exceeds the order, and far quicker.
    far = xi[~near]
    even, odd = j0(far), j1(far)
    for row, order in enumerate(orders):
        bessel[row, ~near] = odd
        even = 2 * order / far * odd - even
        odd = 2 * (order + 1) / far * even - odd
    return xi, (half * weights).ravel(), np.vstack([j0(xi), (orders * (-1) ** (orders // 2))[:, None] * bessel])
