"""The series for a crack's opening: δ = (4a/E) Σ c_n sin nθ over odd n, where x = a cos θ."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...cases import SolveError
from ...cases.arrays import Floats, Integers

_MOST_TERMS = 640


def odd_orders(relative_length: float) -> Integers:
    """Enough orders for K to 1e-4, for a half length that spans `relative_length` layers like that at its tip.

    In θ the layer's width falls as the square root of that ratio; the linear term covers K being a small
    difference for very long cracks. Counts are multiples of 8, so that one crack's tables serve its neighbours.
    """
    terms = 8 * math.ceil((8 + 4 * math.sqrt(relative_length) + relative_length / 8) / 8)
    if terms > _MOST_TERMS:
        raise SolveError(
            "a crack spans thousands of load-transfer lengths, too many for the series. "
            "K is then at its long-crack limit, which the model `rose` gives as K_limit."
        )
    return np.arange(1, 2 * terms, 2)


def evaluate(coefficients: Floats, x_over_a: ArrayLike) -> Floats:
    """Σ c_n sin nθ, for coefficients (..., terms) and points (points,)."""
    orders = np.arange(1, 2 * coefficients.shape[-1], 2)
    return coefficients @ np.sin(np.multiply.outer(orders, np.arccos(x_over_a)))
