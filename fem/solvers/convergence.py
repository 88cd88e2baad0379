"""The uncertainty of a finite-element value, from the same value on three or more meshes.

The value is always that of the finest mesh. Nothing is extrapolated.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...cases.arrays import Floats

REFINEMENT_RATIO = math.sqrt(2)
"""The ratio of the element sizes of one mesh to those of the next."""
FEWEST_MESHES = 3

_SAFETY_FACTOR = 1.25
# Remeshing scatters a pointwise value by up to this fraction, in no order. A singular one grows by whole per cents.
_SCATTER = 2e-3
# Quadratic elements promise second order in stress. Steps that shrink faster are not trusted to go on so,
# and a last step smaller than fourth order would give is taken to be luck.
_BEST_CONTRACTION, _LUCKIEST_CONTRACTION = REFINEMENT_RATIO**-2, REFINEMENT_RATIO**-4


class Estimate(NamedTuple):
    uncertainty: float
    trend: str
    """One of "constant", "converging", "oscillating", "scattered", "diverging" and "invalid"."""


def estimate(
    series: ArrayLike, round_off: float = 0.0, refinement: ArrayLike | None = None, scale: float = 0.0
) -> Estimate:
    """Judge a series, coarsest mesh first. Curves (meshes, points) are measured by their largest magnitude.

    `round_off` is the absolute noise in a value that should be zero. `refinement` is each mesh's number of
    elements to a length, if that does not rise by the usual ratio; the steps are then scaled to that ratio.
    Remeshing scatters a value in proportion to its own size, or to `scale` if that is larger.
    """
    values = np.asarray(series, float)
    if len(values) < FEWEST_MESHES or not values.size or not np.isfinite(values).all():
        return Estimate(math.inf, "invalid")
    values = values.reshape(len(values), -1)
    steps = np.diff(values, axis=0)
    if refinement is not None:
        steps = steps * math.log(REFINEMENT_RATIO) / np.diff(np.log(refinement))[:, None]
    *earlier, before, last = np.abs(steps).max(axis=1).tolist()
    onward = (steps[1:] * steps[:-1]).sum(axis=1) >= 0

    def spread(meshes: int) -> float:
        return float(np.ptp(values[-meshes:], axis=0).max())

    size = np.abs(values[-1]).max()
    if spread(3) <= 1e-12 * size + round_off:
        return Estimate(spread(3), "constant")
    if not onward[-1]:
        return Estimate(spread(3), "oscillating")

    bounds = [Estimate(math.inf, "diverging")]
    if last < before:
        contraction = max(last / before, _BEST_CONTRACTION)
        remainder = max(last, _LUCKIEST_CONTRACTION * before) * contraction / (1 - contraction)
        bounds.append(Estimate(_SAFETY_FACTOR * remainder, "converging"))
    if spread(3) <= _SCATTER * max(size, scale):
        bounds.append(Estimate(2 * spread(3), "scattered"))
    if earlier and last < earlier[-1] / 2:
        # One step was small by chance, and the series as a whole is still closing in.
        bounds.append(Estimate(2 * spread(4), "scattered"))
    return min(bounds)


def pointwise(series: ArrayLike) -> Floats:
    """A field's uncertainty at each point. At second order what remains equals the last step."""
    before, finest = np.asarray(series, float)[-2:]
    return np.asarray(_SAFETY_FACTOR * np.abs(finest - before))
