"""What every model gives for a crack with no patch."""

import math

import numpy as np
import xarray as xr

from ...cases.arrays import Floats
from ...cases.files.units import ROOT_MM_IN_ROOT_M
from ...cases.kinds.plate_tables import Skin
from ...cases.results.notices import Notice

SMALLEST_SKIN = 5.0
"""As a multiple of the crack's whole length."""


def bare_crack(skin: Skin, half_lengths: Floats) -> xr.Dataset:
    """K for a unit stress, in an infinite skin."""
    share = 2 * half_lengths.max() / min(skin.width or math.inf, skin.length or math.inf)
    warnings = []
    if share > 0.1:
        warnings.append(
            Notice(
                "infinite-bare-skin",
                f"an infinite skin is assumed, but the crack grows to {share:.0%} of its size. K reads at least "
                f"{1 - math.sqrt(math.cos(min(share, 1) * math.pi / 2)):.1%} low there, and the life long, which is "
                "unsafe. Any twin uses skin.width and skin.length.",
            )
        )
    intensity = np.sqrt(np.pi * half_lengths) * ROOT_MM_IN_ROOT_M
    return xr.Dataset({"K": ("half_length", intensity)}, attrs={"warnings": warnings})
