"""Panels in a random sound field, as functions of numbers, in any consistent units."""

from ...cases.kinds.sonic import nacelle_spectrum
from .closed_form import clamped_rectangle, optimum_shear, stiffening
from .random_load import miles_factor, rayleigh_rate

__all__ = ["clamped_rectangle", "miles_factor", "nacelle_spectrum", "optimum_shear", "rayleigh_rate", "stiffening"]
