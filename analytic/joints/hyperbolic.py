"""Ratios of hyperbolic functions that neither overflow for a long joint nor become 0/0 for a vanishing rate."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from ...cases.arrays import Floats


def decayed(rate: ArrayLike, length: ArrayLike) -> Floats:
    """(1 − e^(−rate length)) / rate."""
    return np.asarray(length * exprel(-np.multiply(rate, length)))


def sech(z: ArrayLike) -> Floats:
    small = np.exp(-np.asarray(z))
    return np.asarray(2 * small / (1 + small * small))


def tanh_over(rate: ArrayLike, length: ArrayLike) -> Floats:
    """tanh(rate length) / rate."""
    return np.asarray(2 * decayed(2 * np.asarray(rate), length) / (1 + np.exp(-2 * np.multiply(rate, length))))


def sinh_ratio(rate: ArrayLike, x: ArrayLike, length: ArrayLike) -> Floats:
    """sinh(rate x) / sinh(rate length), for x from 0 to the length."""
    twice = 2 * np.asarray(rate)
    return np.asarray(np.exp(rate * np.subtract(x, length)) * decayed(twice, x) / decayed(twice, length))


def over_cosh(rate: ArrayLike, x: ArrayLike, length: ArrayLike) -> tuple[Any, Any]:
    """cosh(rate x) and sinh(rate x), each over cosh(rate length), for |x| up to the length. The rate may be complex."""
    rising, falling = np.exp(rate * np.subtract(x, length)), np.exp(-np.multiply(rate, np.add(x, length)))
    scale = 1 + np.exp(-2 * np.multiply(rate, length))
    return (rising + falling) / scale, (rising - falling) / scale


def sag(rate: ArrayLike, x: ArrayLike, length: ArrayLike) -> Floats:
    """The solution of y'' = rate² y + 1 that is zero at x = 0 and at the length."""
    return -decayed(rate, x) * decayed(rate, np.subtract(length, x)) / (1 + np.exp(-np.multiply(rate, length)))


def coth_excess(z: float) -> float:
    """(z coth z − 1) / z²."""
    return 1 / 3 - z * z / 45 if z < 1e-2 else float((z / np.tanh(z) - 1) / z**2)
