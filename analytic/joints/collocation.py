"""A linear two-point boundary-value problem, by Hermite-Simpson collocation.

The bond's modes grow too fast for shooting, and scipy's `solve_bvp` cannot let the coefficients jump at a step. This
method is of fourth order, stays stable on elements thousands of decay lengths long, and gives a banded system.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError, solve_banded

from ...cases import SolveError
from ...cases.arrays import Floats


class Conditions(NamedTuple):
    """matrix y = values, at one end."""

    matrix: Floats
    values: Floats


class Trajectory(NamedTuple):
    nodes: Floats
    states: Floats
    """(3, elements, states): at each element's start, middle and end."""
    rates: Floats
    """(2, elements, states): the derivative at its start and end."""

    def at(self, x: ArrayLike) -> Floats:
        """(points, states)."""
        element = np.searchsorted(self.nodes[1:-1], x, side="right")
        h = np.diff(self.nodes)[element, None]
        t = (np.asarray(x) - self.nodes[element])[:, None] / h
        start, end = self.states[0, element], self.states[2, element]
        bulge = (1 - t) * (h * self.rates[0, element] - end + start) - t * (h * self.rates[1, element] - end + start)
        return np.asarray(start + t * (end - start) + t * (1 - t) * bulge)


def collocation_points(nodes: Floats) -> Floats:
    """(3, elements)."""
    return np.array([nodes[:-1], (nodes[:-1] + nodes[1:]) / 2, nodes[1:]])


def solve_linear(
    nodes: Floats, matrix: Floats, forcing: Floats, start: Conditions, end: Conditions, scales: Floats
) -> Trajectory:
    """y' = matrix y + forcing, both given at the `collocation_points`. `scales` are the states' typical sizes."""
    count, size, first = len(nodes) - 1, matrix.shape[-1], len(start.values)
    h, identity = np.diff(nodes)[:, None, None], np.eye(size)
    (a0, am, a1), (b0, bm, b1) = matrix, forcing[..., None]
    # y1 − y0 = h (f0 + 4 fm + f1)/6, with ym = (y0 + y1)/2 + h (f0 − f1)/8.
    before = -identity - h / 6 * (a0 + 2 * am + h / 2 * am @ a0)
    after = identity - h / 6 * (a1 + 2 * am - h / 2 * am @ a1)
    pushed = h / 6 * (b0 + 4 * bm + b1 + h / 2 * am @ (b0 - b1))

    lower, upper = first + size - 1, 2 * size - 1 - first
    bands, right = np.zeros((lower + upper + 1, size * (count + 1))), np.zeros(size * (count + 1))
    offsets = size * np.arange(count)[:, None, None]
    for block, values, row, column in (
        (start.matrix * scales, start.values, 0, 0),
        (np.concatenate([before * scales, after * scales], axis=-1), pushed[..., 0], first + offsets, offsets),
        (end.matrix * scales, end.values, first + size * count, size * count),
    ):
        rows, columns = row + np.arange(block.shape[-2])[:, None], column + np.arange(block.shape[-1])
        largest = np.abs(block).max(axis=-1)
        bands[upper + rows - columns, columns + 0 * rows] = block / largest[..., None]
        right[rows[..., 0]] = values / largest
    try:
        y = solve_banded((lower, upper), bands, right, overwrite_ab=True).reshape(-1, size) * scales
    except (LinAlgError, ValueError) as error:
        raise SolveError("the beams' equations are singular. Check the case for values of an absurd size.") from error

    rates = np.array([a0 @ y[:-1, :, None] + b0, a1 @ y[1:, :, None] + b1])[..., 0]
    middle = (y[:-1] + y[1:]) / 2 + h[..., 0] / 8 * (rates[0] - rates[1])
    return Trajectory(nodes, np.array([y[:-1], middle, y[1:]]), rates)
