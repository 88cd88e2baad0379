"""Points along a line that crowd towards given edges, and the peak of a curve that is known at such points."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats


def graded(edges: ArrayLike, first: ArrayLike, growth: float) -> Floats:
    """Rising points that include every edge and the middle of each interval between two edges.

    The spacing is about `first` plus `growth` times the distance to the nearest edge. `first` is one size, or one size
    for each edge.
    """
    at = np.asarray(edges, float)
    halves = (at[1:] - at[:-1]).repeat(2) / 2
    origins = at.repeat(2)[1:-1]
    reach = np.full(at.shape, first, float).repeat(2)[1:-1] / growth
    spans = np.log1p(halves / reach)
    # The small offset keeps the count the same in either unit system.
    counts = np.maximum(np.ceil(spans / growth - 1e-6), 1).astype(int)
    half = np.arange(len(halves)).repeat(counts)
    fraction = (np.arange(len(half)) - (counts.cumsum() - counts)[half]) / counts[half]
    is_closing = half % 2
    distance = reach[half] * np.expm1(spans[half] * np.where(is_closing, 1 - fraction, fraction))
    return np.append(origins[half] + np.where(is_closing, -distance, distance), at[-1])


def greatest_value(curve: Callable[[Floats], Floats], points: Floats, values: Floats) -> float:
    """A curve's greatest value, which may lie between the points at which its `values` are known."""
    top = int(values.argmax())
    if not 0 < top < len(values) - 1:
        return float(values[top])
    return float(max(values[top], curve(np.linspace(points[top - 1], points[top + 1], 81)).max()))
