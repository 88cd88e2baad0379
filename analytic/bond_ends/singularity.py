"""Stress singularities where an adhesive meets a rigid adherend, in plane strain. Stresses go as K r^−λ."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...cases.arrays import Floats


def _root(function: Callable[[Any], Any], low: float, high: float) -> Floats:
    """Where a function that is negative at `low` turns positive; `high` if it never does."""
    below, step = np.asarray(low), high - low
    for _ in range(52):
        step /= 2
        below = np.where(function(below + step) < 0, below + step, below)
    return below + step


def wedge_order(poisson: ArrayLike, angle: ArrayLike = 90.0) -> Floats:
    """λ for a wedge of up to 90° that is held on one face and free on the other; 0 if it is regular. It broadcasts.

    It is 1 − p, where κ sin²(pθ) + p² sin²θ = (κ + 1)²/4 and κ = 3 − 4ν. This gives the curves of Duong and Wang
    (2007), Figures 2.13 and 2.16.
    """
    kolosov, theta = 3 - 4 * np.asarray(poisson, float), np.radians(angle)
    return 1 - _root(
        lambda p: kolosov * np.sin(p * theta) ** 2 + (p * np.sin(theta)) ** 2 - (kolosov + 1) ** 2 / 4, 0, 1
    )


def largest_regular_fillet(poisson: ArrayLike) -> Floats:
    """In degrees, from sin²θ = 1 − ν. It is never below 45°."""
    return np.degrees(np.arcsin(np.sqrt(np.subtract(1, poisson))))


def embedded_order(poisson: ArrayLike) -> Floats:
    """The stronger λ at a square rigid corner inside the adhesive: 1 − p, where κ sin(3πp/2) = p."""
    kolosov = 3 - 4 * np.asarray(poisson, float)
    return 1 - _root(lambda p: p - kolosov * np.sin(1.5 * np.pi * p), 1 / 3, 2 / 3)


def order_fit(poisson: ArrayLike) -> Floats:
    """Duong and Wang (2007), 2.181, for a square end."""
    return np.asarray(1.29 * np.multiply(poisson, 1 - np.multiply(0.768, poisson)))


def corner_intensities(
    *, peel_stress: ArrayLike, shear_stress: ArrayLike, thickness: ArrayLike, poisson: ArrayLike
) -> tuple[Floats, Floats]:
    """K at the skin's corner and at the patch's, for the peak stresses of a spring model. It broadcasts.

    Duong and Wang (2007), 2.182-2.186, with the exact λ, and with the peel term that 2.185 leaves out.
    """
    nu = np.asarray(poisson, float)
    opening = np.polyval([-9.64, 6.29, -2.23, 0.836], nu) * peel_stress
    sliding = np.polyval([-37.6, 40.1, -15.8, 3.12], nu) * shear_stress
    scale = np.power(thickness, wedge_order(nu))
    return (opening + sliding) * scale, (opening - sliding) * scale
