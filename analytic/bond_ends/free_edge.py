"""The shear's fall to zero at a square end, and what that traction does to the adherend."""

import numpy as np
from numpy.typing import ArrayLike

from ...cases.arrays import Floats


def edge_root(poisson: ArrayLike) -> np.ndarray:
    """The first root of (3 − 4ν) sin 2z + 2z = 0, for a layer between rigid faces. It broadcasts.

    Duong and Wang (2007), Table 2.2, which does not print the equation. Its real part is ϖ.
    """
    kolosov = 3 - 4 * np.asarray(poisson, float)
    z = np.full(kolosov.shape, 2.16 + 0.8j)
    for _ in range(12):
        z = z - (kolosov * np.sin(2 * z) + 2 * z) / (2 * kolosov * np.cos(2 * z) + 2)
    return z


def edge_shear(from_edge: ArrayLike, *, thickness: ArrayLike, poisson: ArrayLike, transfer_length: ArrayLike) -> Floats:
    """The shear on the bond's mid-plane, over the peak that a spring model gives. It broadcasts.

    Duong and Wang (2007), 2.178: one term of the eigenfunction series.
    """
    phase = 2 * edge_root(poisson).real * np.divide(from_edge, thickness)
    return np.asarray(np.exp(-np.divide(from_edge, transfer_length)) - np.exp(-phase) * np.cos(phase))


def adherend_stress_rise(*, thickness: ArrayLike, poisson: ArrayLike, transfer_length: ArrayLike) -> Floats:
    """The stress along the surface of a half-plane at the start of that traction, over its peak. It broadcasts.

    Duong and Wang (2007), 2.187, with 2ϖ for its 2π, and integrated in closed form. The adherend's nominal stress is
    not included.
    """
    return 2 / np.pi * np.log(2 * np.sqrt(2) * edge_root(poisson).real * np.divide(transfer_length, thickness))
