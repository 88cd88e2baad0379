"""The deflection of a rigidly bonded strip under tension: the first stage of every one-sided model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats, Numbers
from .hyperbolic import sag, sech, sinh_ratio, tanh_over


class Zone(NamedTuple):
    """A length of uniform beam, in which `bending` w'' = P w + `couple`."""

    length: Numbers
    bending: Numbers
    couple: Numbers = 0.0
    """P times the height of its neutral plane above the load line, less its thermal moment."""


class BeamColumn(NamedTuple):
    zones: Sequence[Zone]
    rates: Sequence[Floats]
    """√(P/D) in each zone."""
    deflections: Sequence[Floats]
    """At the pin, at each junction and at the far end."""
    slopes: Sequence[Floats]

    def deflection(self, from_pin: Numbers) -> Floats:
        left, total = np.asarray(from_pin, float), np.zeros(())
        for zone, rate, start, end in zip(self.zones, self.rates, self.deflections, self.deflections[1:], strict=False):
            length = np.maximum(zone.length, 1e-300)
            x = np.clip(left, 0, length)
            ends = start * sinh_ratio(rate, length - x, length) + end * sinh_ratio(rate, x, length)
            total = np.where(left >= 0, ends + np.divide(zone.couple, zone.bending) * sag(rate, x, length), total)
            left = left - zone.length
        return total


def beam_column(tension: Numbers, zones: Sequence[Zone]) -> BeamColumn:
    """Zones in a row from a pin to a plane of symmetry. The deflection is positive towards the patch.

    Duong and Wang (2007), 2.86-2.108 and 7.4-7.9, with the rates ξ for the lengths in 7.9; Sandu et al. (2010), 4-13.
    The printed constants overflow or cancel for a long zone. Here the condition at the far end is carried back as
    w' + a w + b = 0, which holds for any length and down to zero load. It broadcasts.
    """
    rates = [np.sqrt(np.divide(tension, zone.bending)) for zone in zones]
    a, b, steps = np.zeros(()), np.zeros(()), []
    for zone, rate in zip(reversed(zones), reversed(rates), strict=True):
        tanh, fall = tanh_over(rate, zone.length), sech(np.multiply(rate, zone.length))
        curvature = np.divide(zone.couple, zone.bending)
        drop = -sag(rate, zone.length, np.multiply(2, zone.length))
        steps.append((a, b, fall, curvature * drop + b * tanh, 1 + a * tanh))
        a, b = (rate**2 * tanh + a) / (1 + a * tanh), (curvature * (tanh + a * drop) + b * fall) / (1 + a * tanh)
    deflections, slopes = [np.zeros_like(b)], [-b]
    for a, b, fall, pull, divisor in reversed(steps):
        deflections.append((deflections[-1] * fall - pull) / divisor)
        slopes.append(-(a * deflections[-1] + b))
    return BeamColumn(zones, rates, deflections, slopes)
