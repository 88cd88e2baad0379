"""Gauss's rules of integration, each of which is worked out only once."""

from functools import cache

import numpy as np

from .arrays import Floats


@cache
def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """The points and weights of the Gauss-Legendre rule on −1 to 1. Callers share them, so they are read-only."""
    points, weights = np.polynomial.legendre.leggauss(count)
    points.flags.writeable = weights.flags.writeable = False
    return points, weights
