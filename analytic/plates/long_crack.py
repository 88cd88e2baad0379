"""Rose's closed forms for a patched crack: the long-crack limit, and the fit that joins it to short cracks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...cases.arrays import Floats


class LongCrack(NamedTuple):
    """One mode of a crack so long that each section across it is a double-strap joint."""

    shear_lag_rate: Floats
    """β (2.6, 3.46)."""
    spring_constant: Floats
    """Λ (3.27, 3.45): the faces carry Λ E_s times half of the opening."""
    yield_ratio: Floats
    """P = |σ0| / σ0Y (3.32). The bond yields above 1."""
    yield_factor: Floats
    """What yielding multiplies K by (3.35); 1 while the bond is elastic."""
    stress_intensity: Floats
    """K∞ (3.31, 3.44), with the yield factor."""
    peak_shear_stress: Floats
    peak_shear_strain: Floats

    def shear_stress(self, distance: ArrayLike) -> Floats:
        """The adhesive's shear at a distance from the crack: level where it has yielded, then as 3.23."""
        plastic_zone = np.maximum(self.yield_ratio - 1, 0)
        decay = np.exp(-np.maximum(self.shear_lag_rate * np.asarray(distance) - plastic_zone, 0))
        return np.sign(self.stress_intensity) * self.peak_shear_stress * decay


def long_crack(
    *,
    stress: ArrayLike,
    skin_modulus: ArrayLike,
    skin_thickness: ArrayLike,
    skin_stiffness: ArrayLike,
    patch_stiffness: ArrayLike,
    adhesive_modulus: ArrayLike,
    adhesive_thickness: ArrayLike,
    yield_shear: ArrayLike = np.inf,
) -> LongCrack:
    """The long-crack limit, with an elastic or elastic-perfectly-plastic bond under a rising load.

    Duong and Wang (2007), 3.23-3.35 and 3.44-3.46. `stress` is the undamaged skin's, on the crack's line,
    thermal part included. `adhesive_modulus` is the shear modulus. The two stiffnesses are forces per width
    and per strain: A_yy = E t/(1 − ν²) for mode I, and G t for mode II. Passing G t corrects 3.45, whose S
    must be the ratio of the shear stiffnesses.
    """
    stress, thickness = np.asarray(stress, float), np.asarray(skin_thickness, float)
    bond = np.divide(adhesive_modulus, adhesive_thickness)
    rate = np.sqrt(bond * (np.divide(1, skin_stiffness) + np.divide(1, patch_stiffness)))
    spring = bond / (rate * thickness * np.asarray(skin_modulus))

    elastic_shear = rate * thickness * np.abs(stress)
    ratio = elastic_shear / np.asarray(yield_shear)
    p = np.maximum(ratio, 1)  # 3.33 and 3.35 hold above first yield, and reduce to the elastic forms at it.
    factor = np.sqrt((p**3 + 3 * p - 1) / (3 * p**2))
    shear = elastic_shear / p
    strain = shear / np.asarray(adhesive_modulus) * (1 + p**2) / 2
    return LongCrack(rate, spring, ratio, factor, stress * factor / np.sqrt(spring), shear, strain)


def finite_crack_factor(relative_length: ArrayLike, hbar: ArrayLike = 0.3) -> Floats:
    """F in K = F σ0 √(πa), as a function of Λa: a fit to the two-sheet solution.

    Duong and Wang (2007), 3.37. The book gives ħ = 0.3 for a stiffness ratio of 1, and 0.1 for a rigid patch.
    """
    # The floor takes the 0/0 at a = 0 to its limit of 1.
    z = np.maximum(np.pi * np.asarray(relative_length, float), 1e-300)
    return np.sqrt(np.tanh(z / (1 + np.asarray(hbar) * z)) / z)
