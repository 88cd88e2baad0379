"""Isotropic elasticity in three dimensions. Tensors are shaped (3, 3, ...)."""

import numpy as np

from ...cases.arrays import Floats


def hydrostatic(stress: Floats) -> Floats:
    return np.asarray(np.trace(stress) / 3)


def von_mises(stress: Floats) -> Floats:
    deviator = stress - np.multiply.outer(np.eye(3), hydrostatic(stress))
    return np.asarray(np.sqrt(1.5 * (deviator**2).sum(axis=(0, 1))))


def lame(modulus: float, poisson: float) -> tuple[float, float]:
    """Lamé's constants λ and μ, in the units of Young's `modulus`."""
    return modulus * poisson / ((1 + poisson) * (1 - 2 * poisson)), modulus / (2 * (1 + poisson))


def hooke(gradient: Floats, constants: tuple[float, float]) -> Floats:
    """The stress of an isotropic solid with these `lame` constants, from ∂u_i/∂x_j."""
    first, shear = constants
    return first * np.multiply.outer(np.eye(3), np.trace(gradient)) + shear * (gradient + gradient.swapaxes(0, 1))
