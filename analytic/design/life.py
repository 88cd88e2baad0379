"""How far a crack grows in a given life, for the many patches of a search at once.

This is only for the closed form. The refined model and the twin grow the crack as the kind `crack-growth` does.
"""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ...cases import PatchDesign
from ...cases.arrays import Floats

_GROWTH = np.append(1, 1 + np.geomspace(1e-2, 1e3, 96))


def crack_sizes(design: PatchDesign) -> Floats:
    """The sizes at which `final_size` wants K, measured as the crack is."""
    return np.asarray(design.start * _GROWTH)


def final_size(design: PatchDesign, peak: Floats, valley: Floats) -> Floats:
    """The half length after the required life, from K at each of `crack_sizes` along the last axis.

    It is infinite if the crack outgrows them all.
    """
    assert design.life is not None
    sizes = crack_sizes(design)
    # A temperature that cycles can put the greatest K at the valley.
    rate = design.life.law.rate(np.maximum(peak, valley), np.minimum(peak, valley))
    cycles = cumulative_trapezoid(1 / np.clip(rate, 1e-100, 1e100), sizes, initial=0)
    reached = (cycles < design.life.cycles).sum(axis=-1)
    after = np.minimum(reached, len(sizes) - 1)
    start, end = (np.take_along_axis(cycles, each[..., None], -1)[..., 0] for each in (after - 1, after))
    share = (design.life.cycles - start) / np.maximum(end - start, 1e-100)
    return np.where(reached < len(sizes), sizes[after - 1] + share * (sizes[after] - sizes[after - 1]), np.inf)
