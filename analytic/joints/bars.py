"""Shear lag between two uniform bars, with an elastic or elastic-perfectly-plastic bond."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...cases.arrays import Floats, Numbers
from .hyperbolic import sinh_ratio


class ShearLag(NamedTuple):
    """A doubler is held as a joint of twice its overlap, whose second half undoes the first."""

    rate: Floats
    """β (2.6)."""
    length: Floats
    tip_force: Floats
    """What the patch takes up from the tip of a long overlap."""
    far_force: Floats
    tip_zone: Floats
    """The length that has yielded."""
    far_zone: Floats
    yield_shear: Floats

    def _core(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The elastic length, the forces that are left to it at each end, and the yield stress or zero."""
        strength = np.where(np.isfinite(self.yield_shear), self.yield_shear, 0)
        tip = self.tip_force - np.sign(self.tip_force) * strength * self.tip_zone
        far = self.far_force - np.sign(self.far_force) * strength * self.far_zone
        return np.maximum(self.length - self.tip_zone - self.far_zone, 1e-12 * self.length), tip, far, strength

    def profile(self, from_tip: Numbers) -> tuple[Floats, Floats, Floats]:
        """The shear stress; G times the shear strain; and the patch's force."""
        core, tip, far, strength = self._core()
        rate, s = self.rate, np.asarray(from_tip, float)
        x = np.clip(s - self.tip_zone, 0, core)
        near, away = np.exp(-rate * x), np.exp(-rate * (core - x))
        across = near * away
        stress = rate * (tip * (near + away * across) + far * (away + near * across)) / -np.expm1(-2 * rate * core)
        force = self.tip_force - tip * sinh_ratio(rate, core - x, core) + far * sinh_ratio(rate, x, core)

        before, after = np.maximum(self.tip_zone - s, 0), np.maximum(s - self.tip_zone - core, 0)
        tip_stress, far_stress = np.sign(self.tip_force) * strength, np.sign(self.far_force) * strength
        excess = before * (tip + tip_stress * before / 2) + after * (far + far_stress * after / 2)
        return stress, stress + rate**2 * excess, force - tip_stress * before + far_stress * after


def shear_lag(
    *,
    load: Numbers,
    overlap: Numbers,
    skin_stiffness: Numbers,
    patch_stiffness: Numbers,
    bond_stiffness: Numbers,
    misfit: Numbers = 0.0,
    yield_shear: Numbers = np.inf,
    is_joint: bool,
) -> ShearLag:
    """A doubler, or a joint in which the skin ends, under a rising load. It broadcasts.

    Duong and Wang (2007), 2.1-2.62, which on a lap is Volkersen's solution. For a patch on each face, pass half of the
    load and half of the skin's stiffness E't. `bond_stiffness` is G/t, and `misfit` the skin's free strain less the
    patch's. The book has two plastic zones of one sign; one zone, and two of opposite signs, are added here. Raises
    `ValueError` if a joint's whole bond would yield.
    """
    compliance = np.divide(1, skin_stiffness) + np.divide(1, patch_stiffness)
    rate, strength = np.sqrt(bond_stiffness * compliance), np.asarray(yield_shear, float)
    tip = (np.divide(load, skin_stiffness) + misfit) / compliance
    far, length = (load - tip, np.asarray(overlap, float)) if is_joint else (-tip, 2 * np.asarray(overlap, float))
    if (np.abs(tip + far) >= strength * length).any():
        raise ValueError("the load is above the joint's capacity: the whole bond yields")
    zones = np.zeros(2)
    if np.isfinite(strength).any():
        zones = np.vectorize(_plastic_zones, otypes=[float, float])(
            rate * tip / strength, rate * far / strength, rate * length
        )
    return ShearLag(rate, length, tip, far, zones[0] / rate, zones[1] / rate, strength)


def _plastic_zones(tip: float, far: float, length: float) -> tuple[float, float]:
    """Lengths are in units of 1/β, and each end's force in units of τ_Y/β."""
    if abs(far) > abs(tip):
        return _plastic_zones(far, tip, length)[::-1]
    high, low = abs(tip), far * math.copysign(1, tip)

    def left_over(z: float) -> float:
        """The force that an elastic length z can take at its yielding end, while the other end stays elastic."""
        return math.tanh(z) - 2 * low * math.exp(-z) / (1 + math.exp(-2 * z))

    if high <= left_over(length):
        return 0.0, 0.0

    # Both ends yield (2.39, 2.59-2.60), if that leaves a zone at the less loaded one.
    def shared(d: float) -> float:
        return math.tanh(d / 2) ** (1 if low >= 0 else -1)

    def excess(d: float) -> float:
        return high + abs(low) - (length - d) - 2 * shared(d)

    if excess(length) > 0:
        taken = shared(brentq(excess, 1e-300, length, xtol=1e-300, rtol=1e-14, maxiter=2000))
        if abs(low) >= taken:
            return high - taken, abs(low) - taken
    elastic = brentq(lambda z: length - z + left_over(z) - high, 0, length, xtol=1e-14)
    return length - elastic, 0.0


def two_sided_peel(
    *, tip_shear: Numbers, peel_stiffness: Numbers, patch_thickness: Numbers, patch_bending: Numbers
) -> Floats:
    """The peel stress at the tip of a patch on a flat skin, as if the shear there were uniform.

    Duong and Wang (2007), 2.77-2.78. It is exact for a long plastic zone, and a heuristic for an elastic bond.
    `peel_stiffness` is E/t of the adhesive.
    """
    rate = (np.divide(peel_stiffness, patch_bending) / 4) ** 0.25
    return np.asarray(rate * np.multiply(tip_shear, patch_thickness))
