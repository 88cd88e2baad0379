"""The classical single lap, and the model `goland-reissner`."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ...cases import Lap
from ...cases import strip_quantities as q
from ...cases.arrays import Floats
from ...cases.strip_obstacles import first_of, needs_balance, needs_bending, needs_peel
from ..catalogue import MODELS
from . import validity
from .balanced import BalancedJoint
from .hyperbolic import sinh_ratio, tanh_over
from .results import deflection_values, peel_values, shear_values


class SingleLap(NamedTuple):
    moment_factor: Floats
    """k: the moment at each end of the overlap is k P t/2."""
    joint: BalancedJoint
    free_length: ArrayLike
    rate: Floats
    """√(P/D) of one adherend."""

    def deflection(self, from_tip: ArrayLike) -> Floats:
        """It is antisymmetric about the middle of the overlap."""
        c, half = np.divide(self.joint.overlap, 2), np.divide(self.joint.thickness, 2)
        x = from_tip - c
        from_pin, inside = np.maximum(self.free_length + c - np.abs(x), 0), np.minimum(np.abs(x), c)
        free = sinh_ratio(self.rate, np.minimum(from_pin, self.free_length), self.free_length) * self.moment_factor
        bonded = 1 - sinh_ratio(self.rate / np.sqrt(8), inside, c) * (1 - self.moment_factor)
        # The skin's height above the load line, less the height that it had before it deflected.
        return np.asarray(
            np.sign(x) * half * (np.where(np.abs(x) > c, free, bonded) - from_pin / (self.free_length + c))
        )


def single_lap(
    *,
    load: ArrayLike,
    overlap: ArrayLike,
    free_length: ArrayLike,
    modulus: ArrayLike,
    thickness: ArrayLike,
    shear_stiffness: ArrayLike,
    peel_stiffness: ArrayLike,
    large_deflection: bool = True,
) -> SingleLap:
    """Two like adherends on pins, with the overlap as one beam of twice the thickness. It broadcasts.

    Goland and Reissner (1944): k = 1/(1 + 2√2 tanh(ξc/2√2) coth(ξL)), where ξ² = P/D, c is half of the overlap and L
    the free length. The usual form has coth(ξL) = 1. `modulus` is E', and the bond's stiffnesses are G/t and E/t.
    """
    t = np.asarray(thickness, float)
    axial, bending = modulus * t, modulus * t**3 / 12
    rate = np.sqrt(np.multiply(load, large_deflection) / bending)
    reach = tanh_over(rate, free_length)
    factor = 1 / (1 + tanh_over(rate / np.sqrt(8), np.divide(overlap, 2)) / reach)
    moment = factor * load * t / 2
    ends = (moment, moment), (moment / reach, moment / reach)
    joint = BalancedJoint(load, overlap, t, axial, bending, t, shear_stiffness, peel_stiffness, *ends)
    return SingleLap(factor, joint, free_length, rate)


@MODELS.register(
    "goland-reissner",
    summary="The classical single lap of like adherends, with the moment factor k",
    source="Goland and Reissner (1944), derived from the assumptions that Duong and Wang (2007) give in 2.3 and 7.2",
    gives={
        "lap": (
            *(q.PEAK_SHEAR, q.PEAK_STRAIN, q.TIP_SHEAR, q.SHEAR, q.PEAK_PEEL, q.TIP_PEEL, q.PEEL),
            *(q.MAX_DEFLECTION, q.TIP_MOMENT, q.DEFLECTION, q.MOMENT_FACTOR),
        )
    },
    assumptions=(
        "Like, homogeneous adherends on pins, and an elastic bond of no thickness. The end moments are those of a "
        "rigid bond. Inside the overlap, bending is linear."
    ),
    validity=f"{validity.RANGE} Large deflection under tension.",
    obstacle=first_of(needs_bending, needs_balance, needs_peel),
)
def goland_reissner(case: Lap) -> xr.Dataset:
    strip = case.strip()
    lap = single_lap(
        load=strip.load,
        overlap=strip.overlap,
        free_length=strip.skin.span,
        modulus=strip.skin.alone.axial / strip.skin.full_thickness,
        thickness=strip.skin.full_thickness,
        shear_stiffness=strip.shear_stiffness,
        peel_stiffness=strip.peel_stiffness,
        large_deflection=strip.bending == "large-deflection",
    )
    shear = lap.joint.shear(strip.stations)
    values = shear_values(strip, shear) | peel_values(strip, lap.joint.peel)
    values |= deflection_values(strip, lap.deflection)
    values |= {q.TIP_MOMENT: lap.joint.moments[0], q.MOMENT_FACTOR: lap.moment_factor}
    warnings = [*validity.common(case, strip), *validity.homogeneous(strip), *validity.elastic(case, abs(shear[0]))]
    return q.strip_dataset(case, strip, values, warnings)
