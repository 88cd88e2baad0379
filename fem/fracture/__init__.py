"""Stress intensity factors from a solved model."""

from .energy import released_energy
from .interaction import CrackTip, Mode, stress_intensities
