"""A stop-drill, which the blocks do not follow. The skin is left out of it by integrating only over what remains.

This is the finite cell method of Parvizian, Düster and Rank (2007). The polynomials run on smoothly into the hole,
where they carry next to no stiffness.
"""

from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats, Integers
from ..bending.blocks import DEGREE, NODES, POINTS, WEIGHTS, Blocks, lagrange
from ..bending.ritz import Cells

_SLICES, _SAMPLES = 3, np.linspace(0, 1, 65)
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
    corners = blocks.nodes[blocks.terms] - (x, 0)
    nearest = np.clip(0, corners.min(axis=1), corners.max(axis=1))
    near = np.flatnonzero(np.hypot(*nearest.T) < radius * (1 - 1e-6))
    outwards = ((np.arange(_SLICES)[:, None] + POINTS) / _SLICES).ravel()
    shapes = lagrange(NODES, outwards), lagrange(NODES, _SAMPLES)
    places = np.einsum("oi,aj,bijk->boak", *shapes, corners[near].reshape(-1, DEGREE + 1, DEGREE + 1, 2), optimize=True)
    beyond = np.hypot(*np.moveaxis(places, -1, 0)) - radius
    is_cut = (beyond < 0).any(axis=(1, 2))
    cut, beyond = near[is_cut], beyond[is_cut]
    # Each line across a block is in the hole over one interval, which may be empty.
    is_met = (beyond < 0).any(axis=2)
    enters, leaves = _first_crossing(beyond) * is_met, (1 - _first_crossing(beyond[..., ::-1])) * is_met

    starts, ends = (
        np.stack(each, axis=1).reshape(len(cut), 2, _SLICES, -1, 1)
        for each in ((0 * enters, leaves), (enters, 0 * leaves + 1))
    )
    around = starts + (ends - starts) * POINTS
    weights = (ends - starts) * np.outer(WEIGHTS, WEIGHTS) / _SLICES
    across = np.broadcast_to(outwards.reshape(_SLICES, -1, 1), around.shape)
    has_area = weights.sum(axis=(3, 4)) > 1e-12
    owners = np.broadcast_to(cut[:, None, None], has_area.shape)[has_area]
    remains = Cells(owners, *(each[has_area].reshape(len(owners), -1) for each in (across, around, weights)))

    is_read = is_met & (leaves < 1) & (weights.sum(axis=(1, 2, 3, 4)) > _LEAST_SHARE)[:, None]
    block, line = np.nonzero(is_read)
    on_the_line = np.flatnonzero(blocks.sector == 0)
    ahead = on_the_line[np.abs(corners[on_the_line, 0, 0] - radius).argmin()]
    return Drilled(
        cut, remains, (np.append(cut[block], ahead), np.append(outwards[line], 0), np.append(leaves[is_read], 0))
    )


def _first_crossing(values: Floats) -> Floats:
    """The place from 0 to 1 at which values (..., samples) first fall below zero."""
    first = (values < 0).argmax(axis=-1)[..., None]
    before, after = (np.take_along_axis(values, each, -1)[..., 0] for each in (np.maximum(first - 1, 0), first))
    return np.asarray(
        _SAMPLES[first[..., 0]] - _SAMPLES[1] * np.divide(after, after - before, out=0 * after, where=first[..., 0] > 0)
    )
