"""A crack with yielded strips at its tips, bridged by springs from end to end: Duong and Wang (2007), 8.12 and 8.13.

With c = a + ω and x = c cos θ, the strips are θ < α. The bare crack's opening is in closed form, and a sine series
carries only what the springs change. So the jump in the load at the tip does not slow the series.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import xlogy

from ...cases.arrays import Floats
from ...cases.quadrature import gauss_rule
from ..plates import sine_series


class DugdaleCrack(NamedTuple):
    """A bridged crack with a yielded strip at each tip. All lengths are divided by the crack's half length a."""

    zone: float
    """The length ω of each yielded strip."""
    stress: float
    """The stress on the crack's line, over the strips' yield stress."""
    series: Floats
    """The sine coefficients of the change that the springs make to the opening."""

    def opening(self, from_tip: ArrayLike) -> Floats:
        """The full opening over a σ_Y/E, at distances ahead of the tip. The crack itself runs from −1 to 0."""
        ahead, c = np.asarray(from_tip, float), 1 + self.zone
        x, y, tip = 1 + ahead, np.sqrt((self.zone - ahead) * (c + 1 + ahead)), math.sqrt(self.zone * (c + 1))
        # The two logarithms of the bare crack, arranged so that their poles at the tip cancel exactly.
        strips = 2 * math.atan(tip) * y - 2 * np.log(tip + y) + 2 * x * np.log(tip * x + y)
        strips -= xlogy(ahead, np.abs(ahead) * (1 + x)) + 2 * x * math.log(c)
        return np.asarray(4 * (self.stress * y - strips / np.pi + c * sine_series.evaluate(self.series, x / c)))


def bridged_dugdale(relative_length: float, stress: float) -> DugdaleCrack:
    """The plastic zone and the opening of a crack that is bridged by springs, by Dugdale's strip-yield model.

    This solves 8.12 and 8.13 of Duong and Wang (2007), in place of their fit 8.14. Neither argument has a unit.
    `relative_length` is Λa, the patch's spring constant times the crack's half length, and is 0 with no patch. `stress`
    is the stress on the crack's line over the strips' yield stress, and must lie between 0 and 1.
    """
    if not 0 < stress < 1:
        raise ValueError("the stress on the crack's line must be a tension below the yield stress")

    def solve(zone: float, more: int = 1) -> tuple[float, Floats]:
        """K at the strips' ends over σ_Y √(πc), by the weight function; and the springs' series."""
        springs, alpha = relative_length * (1 + zone), math.atan(math.sqrt(zone * (2 + zone)))
        n = np.arange(1, min(more * sine_series.odd_orders(2 * springs + 4)[-1], 1600) + 1, 2)
        m, many = n[:, None], np.arange(1, 4 * n[-1], 2)
        overlap = 4 / np.pi * springs * (1 / (1 - (m - many) ** 2) - 1 / (1 - (m + many) ** 2))
        strips = 2 * alpha / np.pi * (np.sinc((many - 1) * alpha / np.pi) - np.sinc((many + 1) * alpha / np.pi))
        bare = (stress * (many == 1) - strips) / many
        series = np.linalg.solve(np.diag(n) + overlap[:, : len(n)], -overlap @ bare)
        held = _bare_mean(stress, alpha) + series @ (1 / n)
        return float(stress - 2 * alpha / np.pi - 4 / np.pi * springs * held), series

    unbridged = 1 / math.cos(np.pi * stress / 2) - 1 if stress > 1e-4 else (np.pi * stress) ** 2 / 8
    longest = min(unbridged, 10 * unbridged / relative_length) if relative_length else unbridged
    shortest = unbridged / (10 + 100 * relative_length) / (1 + unbridged)
    zone = math.exp(brentq(lambda each: solve(math.exp(each))[0], math.log(shortest), math.log(1.01 * longest)))
    # The opening near the strip's end converges far more slowly than K.
    return DugdaleCrack(zone, stress, solve(zone, more=12)[1])


def _bare_mean(stress: float, alpha: float) -> float:
    """Σ c_n / n of the bare crack. By reciprocity, the strips' part is their work on the opening under 1/sin θ."""
    points, weights = gauss_rule(40)
    theta = alpha * ((1 + points) / 2) ** 2
    # Σ sin nθ / n² over odd n is that opening: the integral of −½ ln tan(θ/2), which is taken by parts.
    work = -np.log(np.tan(theta / 2)) / 2 * (np.cos(theta) - math.cos(alpha))
    return float(stress - 4 / np.pi * work @ (weights * alpha * (1 + points) / 2))
