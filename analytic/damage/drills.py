"""A stop-drill, which the blocks do not follow. The skin is left out of it by integrating only over what remains.

This is the finite cell method of Parvizian, Düster and Rank (2007). The polynomials run on smoothly into the hole,
where they carry next to no stiffness.
"""

from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats, Integers
from ..bending.blocks import DEGREE, NODES, POINTS, WEIGHTS, Blocks, lagrange
from ..bending.ritz import Cells

_SAMPLES = np.linspace(0, 1, 257)
_ALONG = lagrange(NODES, _SAMPLES)
# The rim's stress is not read in a block of which a smaller share than this is skin, since little there holds it.
_LEAST_SHARE = 0.3


class Drilled(NamedTuple):
    cut: Integers
    """The blocks that lie partly or wholly in the hole."""
    remains: Cells
    """The parts of them that lie outside it."""
    rim: tuple[Integers, Floats, Floats]
    """Points on the rim, by their blocks and their two coordinates there."""


def drilled(blocks: Blocks, x: float, radius: float) -> Drilled:
    """The hole about (x, 0). Its two ends on y = 0 must lie on curves of the blocks."""
    nodes = (blocks.nodes[blocks.terms] @ (1, 1j) - x).reshape(-1, DEGREE + 1, DEGREE + 1) / radius
    nearest = [np.clip(0, each.min(axis=(1, 2)), each.max(axis=(1, 2))) for each in (nodes.real, nodes.imag)]
    on_the_line = np.flatnonzero(blocks.sector == 0)
    ahead = on_the_line[np.abs(nodes[on_the_line, 0, 0] - 1).argmin()]
    cut, cells, rim = [], [], [(ahead, 0.0, 0.0)]
    for block in np.flatnonzero(np.hypot(*nearest) < 1 - 1e-6):
        # The block is sliced wherever the rim crosses one of its two sides, so that each slice has smooth limits.
        crossings = _inside(np.abs(nodes[block, :, [0, -1]] @ _ALONG.T) - 1)
        edges = np.unique(np.round(np.append(crossings, (0, 1)), 6))
        outwards = edges[:-1, None] + np.diff(edges)[:, None] * POINTS
        enters, leaves = _inside(np.abs(lagrange(NODES, outwards.ravel()) @ nodes[block] @ _ALONG.T) - 1)
        if not leaves.any():
            continue
        cut.append(block)
        widths = np.outer(np.diff(edges), WEIGHTS).ravel()
        for start, end in ((0 * enters, enters), (leaves, 0 * leaves + 1)):
            around = start[:, None] + np.outer(end - start, POINTS)
            points = outwards.repeat(len(POINTS)), around, np.outer(widths * (end - start), WEIGHTS)
            slices = zip(*(each.reshape(len(outwards), -1) for each in points), strict=True)
            cells += [(block, *each) for each in slices if each[2].sum() > 1e-12]
        if 1 - widths @ (leaves - enters) > _LEAST_SHARE:
            rim += [(block, *each) for each in zip(outwards.ravel(), leaves, strict=True) if 0 < each[1] < 1]
    owners, across, around = map(np.array, zip(*rim, strict=True))
    return Drilled(np.array(cut), Cells(*map(np.array, zip(*cells, strict=True))), (owners, across, around))


def _inside(values: Floats) -> Floats:
    """The start and the end, from 0 to 1, of the interval on which values (lines, samples) are negative.

    Both are zero on a line that has none.
    """
    found = []
    for each in (values, values[:, ::-1]):
        first, lines = (each < 0).argmax(axis=1), np.arange(len(each))
        before, after = each[lines, first - 1], each[lines, first]
        found.append(_SAMPLES[1] * (first - np.divide(after, after - before, out=0 * after, where=first > 0)))
    return np.asarray(np.array([found[0], 1 - found[1]]) * (values < 0).any(axis=1))
