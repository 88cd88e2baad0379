"""Bessel functions of all whole orders at once, by their recurrence (Abramowitz and Stegun, 1964, 9.1.27 and 9.1.73).

A crack's series needs hundreds of orders at thousands of points, and SciPy works out each value by itself.
"""

import numpy as np
from scipy.special import jv, yv

from ..cases.arrays import Floats


def first_kind(highest: int, x: Floats) -> Floats:
    """J_n at points x > 0, for each order n from 0 to `highest`, shaped (orders, points)."""
    found = np.empty((highest + 2, len(x)))
    found[0], found[1] = jv(0, x), jv(1, x)
    # Going upwards is stable only while the order is below x. Beyond that, the ratios J_n / J_n−1 come from above.
    near = np.flatnonzero(x < highest)
    ratios, x_near = np.zeros((highest + 20 + int(10 * highest ** (1 / 3)), len(near))), x[near]
    for order in range(len(ratios) - 2, 1, -1):
        capped = np.minimum(x_near, order)
        ratios[order] = capped / (2 * order - capped * ratios[order + 1])
    for order in range(1, highest):
        found[order + 1] = 2 * order / x * found[order] - found[order - 1]
        is_beyond = x_near <= order
        found[order + 1, near[is_beyond]] = found[order, near[is_beyond]] * ratios[order + 1, is_beyond]
    return found[:-1]


def second_kind(highest: int, x: Floats) -> Floats:
    """Y_n in the same shape. It overflows where the order is far above x."""
    found = np.empty((highest + 2, len(x)))
    found[0], found[1] = yv(0, x), yv(1, x)
    for order in range(1, highest):
        found[order + 1] = 2 * order / x * found[order] - found[order - 1]
    return found[:-1]
