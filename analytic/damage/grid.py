"""The blocks of a damaged panel. They crowd towards the damage, and towards the line y = 0 where a crack runs on it."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats
from ...cases.geometry.outline import Outline, octagon
from ...cases.kinds.plates import PlateCase
from ..bending.blocks import DEGREE, NODES, lagrange, out_to_the_edges, traced

# An infinite skin ends at this many sizes of the repair. A dome's far field fades too slowly for any distance to be
# infinite, so large deflection takes the one that the documentation states.
_FAR, _FAR_IF_LARGE = 50.0, 25.0
# Along a flat strip, a disturbance has died out within this many of its half widths.
_SAINT_VENANT = 6.0
# A band may be wider than the finest one near it by this share of its distance from that one.
_WIDENING = 0.8
_MOST_TAPER_BANDS, _MOST_CRACKED_TAPER_BANDS, _MOST_BAYS = 3, 8, 3
SQUARE = traced([Outline(corners=octagon(2.0, 2.0, 0.0))])[0]
"""The nodes along a quadrant of the square that reaches 1 from its centre."""


class Focus(NamedTuple):
    """A place on the x axis, and the width that the bands should have there, both in mm."""

    x: float
    width: float


def width_at(foci: Sequence[Focus], x: Floats) -> Floats:
    places, widths = np.transpose(foci)
    return np.asarray((widths + _WIDENING * np.abs(np.subtract.outer(x, places))).min(axis=-1))


def quadrant(
    case: PlateCase, hollow: Outline | None, foci: Sequence[Focus], stops: Sequence[float], layer: float
) -> Floats:
    """The curves (bands + 1, nodes, 2) from the centre to the skin's edges, in the quadrant of positive x and y.

    There is one on the rim of any `hollow`, which is a hole or a cavity, and one through each of the `stops` on the x
    axis. `layer` is the distance in mm over which the bond takes up a load.
    """
    reach = max(each.x for each in foci)
    extent = case.patch.outline.half_extent if case.is_patched else np.zeros(2)
    size = max(reach, *extent, *(hollow.half_extent if hollow else ()))
    furthest = np.array(
        [max((abs(each.position) for each in case.stiffeners if each.axis != n), default=0) for n in (0, 1)]
    )
    size = max(size, furthest.max() / 4, shell_length(case) if case.bends and case.skin.radius else 0.0)
    far = size * (_FAR_IF_LARGE if case.bends and case.bending == "large-deflection" else _FAR)
    half_size = np.where(np.isinf(case.half_size), far, case.half_size)
    if not case.bends:
        half_size = np.minimum(half_size, np.minimum(far, size + furthest + _SAINT_VENANT * half_size[::-1]))
    # The curves grow evenly until they meet the nearer edges, and then go on along the strip that is left.
    inner = np.maximum(extent, hollow.half_extent if hollow else 0)
    box = np.minimum(half_size, inner + max((half_size - inner).min(), half_size.min()))
    box = np.minimum(half_size, np.maximum(box, 1.5 * furthest + 3 * furthest[::-1]))
    box = np.where(half_size < 1.3 * box, half_size, box)
    first, *others = *_bays(case, inner, box), box
    if case.is_patched:
        rims = _rims(case, is_cracked=reach > case.patch.core.reach((1, 0)))
        bent = 2 * math.sqrt(case.skin.laminate.D[1, 1] / _tension(case)) if _tension(case) else math.inf
        curves = [*rims, *out_to_the_edges(rims[-1], first, min(3 * layer, bent, 0.3 * extent.min()))]
        # The bond's layer inside the core's rim is widest, in these curves, along the core's longer axis.
        core = rims[0][[0, -1], [0, 1]] - (hollow.half_extent if hollow else 0)
        foci = [*foci, Focus(rims[0][0, 0], (1.5 if len(rims) > 1 else 0.8) * layer * core[0] / core.max())]
    else:
        curves = [SQUARE * first]
    for each in others:
        curves += list(out_to_the_edges(curves[-1], each, 0.4 * curves[-1].max(axis=0).min()))
    if hollow:
        directions = curves[0] / curves[0].max(axis=0)
        curves.insert(0, directions / np.hypot(*directions.T)[:, None] * hollow.half_extent)
    curves = [0 * curves[0], *curves, *_along_the_strip(curves[-1], half_size)]
    for x in stops:
        curves = _with_one_through(curves, x)
    is_local = case.is_patched and not (case.bends and case.skin.radius)
    return _subdivided(curves, foci, max(2 * reach, extent[0]) if is_local else math.inf)


def shell_length(case: PlateCase) -> float:
    """√(R t) in mm, over which a cylinder's bending dies out. It is infinite for a flat skin."""
    return math.sqrt((case.skin.radius or math.inf) * case.skin.full_thickness)


def _bays(case: PlateCase, inner: Floats, outer: Floats) -> Iterator[Floats]:
    """The half sizes of rectangles between these two, whose sides run along the nearest stiffeners."""
    lines = [
        sorted(
            {
                x
                for each in case.stiffeners
                if each.axis != n and 1.1 * inner[n] < (x := abs(each.position)) < 0.95 * outer[n]
            }
        )
        for n in (0, 1)
    ]
    for pair in islice(zip_longest(*lines, fillvalue=np.nan), _MOST_BAYS):
        # A side with no stiffener lies further out, so that the other follows its own for longer.
        free = np.minimum(inner + 3 * np.nanmax(pair - inner), (inner + 2 * outer) / 3)
        inner = np.where(np.isnan(pair), free, pair)
        yield inner


def for_waves(curves: Floats, length: float) -> Floats:
    """Splits the bands, and if need be the sectors, until they can follow a buckle of about this half wavelength."""
    found = [curves[0]]
    for inner, outer in pairwise(curves):
        found += list(np.linspace(inner, outer, 1 + math.ceil(np.hypot(*(outer - inner).T).max() / (0.5 * length)))[1:])
    widest = np.hypot(*np.diff(curves[-1, ::DEGREE], axis=0).T).max()
    return halved(np.array(found)) if widest > 1.2 * length else np.array(found)


def _tension(case: PlateCase) -> float:
    """The greatest remote force in N/mm, if it stiffens the skin against bending, and otherwise zero."""
    is_large = case.bends and case.bending == "large-deflection"
    return float(np.abs(case.remote_stress[:2]).max()) * case.skin.full_thickness if is_large else 0.0


def _rims(case: PlateCase, *, is_cracked: bool) -> Floats:
    """The curves of the core's rim, of some steps of the taper, and of the patch's edge."""
    rings, most = case.patch.rings, _MOST_CRACKED_TAPER_BANDS if is_cracked else _MOST_TAPER_BANDS
    chosen = np.unique(np.linspace(0, len(rings) - 1, most + 1).round().astype(int))
    return traced([rings[each].outline for each in chosen])[::-1]


def _along_the_strip(box: Floats, half_size: Floats) -> list[Floats]:
    """Curves that move one side of a rectangle on to the skin's edge. Its other side stays where it is."""
    corner = box.max(axis=0)
    axis = int((half_size / corner).argmax())
    if (gap := half_size[axis] - corner[axis]) <= 1e-9 * corner[axis]:
        return []
    is_moved = np.outer(box[:, axis] >= (1 - 1e-9) * corner[axis], np.arange(2) == axis)
    first = min(gap, 1.5 * corner[1 - axis])
    return [box + each * is_moved for each in np.geomspace(first, gap, 1 + math.ceil(math.log(gap / first, 4)))]


def _with_one_through(curves: list[Floats], x: float) -> list[Floats]:
    ends = np.array([each[0, 0] for each in curves])
    if np.isclose(ends, x, rtol=1e-9).any():
        return curves
    after = int(np.searchsorted(ends, x))
    share = (x - ends[after - 1]) / (ends[after] - ends[after - 1])
    return [*curves[:after], (1 - share) * curves[after - 1] + share * curves[after], *curves[after:]]


def _subdivided(curves: list[Floats], foci: Sequence[Focus], until: float) -> Floats:
    """Splits each band that starts before `until` into as many as the widths of the foci ask for."""
    found, shares = [curves[0]], (1 - np.cos(np.pi * (1 - np.cos(np.linspace(0, np.pi, 201))) / 2)) / 2
    for inner, outer in pairwise(curves):
        start, end = inner[0, 0], outer[0, 0]
        if start < until and end > start * (1 + 1e-9):
            x = start + (end - start) * shares
            bands = np.append(0, np.cumsum(np.diff(x) / width_at(foci, (x[1:] + x[:-1]) / 2)))
            count = max(1, math.ceil(bands[-1] - 0.25))
            found += [
                inner + each * (outer - inner)
                for each in np.interp(np.arange(1, count) / count, bands / bands[-1], shares)
            ]
        found.append(outer)
    return np.array(found)


def with_rows(curves: Floats, heights: Floats, ratio: float = 3.0) -> Floats:
    """Splits the first sector into rows along y = 0, of which the lowest has about these heights on each curve.

    Each row ends at most `ratio` times as far from the line as the last.
    """
    lengths = np.hypot(*(curves[:, DEGREE] - curves[:, 0]).T)
    shares = np.divide(heights, lengths, out=np.ones_like(heights), where=lengths > 0)
    count = math.ceil(-math.log(min(shares.min(), 1), ratio) - 0.15)
    if count < 1:
        return curves
    cuts = np.minimum(shares, 0.5**count)[:, None] ** np.linspace(1, 0, count + 1)
    starts = np.hstack([np.zeros((len(curves), 1)), cuts[:, :-1]])
    at = (starts[..., None] + (cuts - starts)[..., None] * NODES[:-1]).reshape(len(curves), -1)
    rows = lagrange(NODES, at.ravel()).reshape(*at.shape, -1) @ curves[:, : DEGREE + 1]
    rows[:, 0] = curves[:, 0]
    return np.concatenate([rows, curves[:, DEGREE:]], axis=1)


def halved(curves: Floats) -> Floats:
    """Splits every sector in two."""
    split = lagrange(NODES, np.concatenate([NODES[:-1], 1 + NODES[:-1]]) / 2)
    sectors = [split @ curves[:, first : first + DEGREE + 1] for first in range(0, curves.shape[1] - 1, DEGREE)]
    sectors[0][:, 0] = curves[:, 0]
    return np.concatenate([*sectors, curves[:, -1:]], axis=1)


def with_the_other_quadrant(right: Floats, left: Floats) -> Floats:
    """The curves of the half y ≥ 0, from two quadrants of which the second is to be mirrored."""
    return np.concatenate([right, left[:, -2::-1] * (-1, 1)], axis=1)
