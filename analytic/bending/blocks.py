"""A quarter of a patched panel, cut into a few curved blocks on which a Ritz series is a polynomial.

The blocks lie in bands round the centre, which follow the patch's outline and its taper, and in sectors, which end at
its corners. The series can therefore have the kinks that the true solution has where the thickness changes.
"""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...cases.arrays import Floats, Integers
from ...cases.geometry.outline import Outline
from ...cases.quadrature import gauss_rule

DEGREE = 4
POINTS, WEIGHTS = (gauss_rule(DEGREE + 1)[0] + 1) / 2, gauss_rule(DEGREE + 1)[1] / 2
"""Gauss's rule from 0 to 1."""
NODES = np.array([0, *(np.asarray(legendre.Legendre.basis(DEGREE).deriv().roots(), float) + 1) / 2, 1])
"""Where a block's terms are 1, along each of its own two coordinates."""
IS_INNER = np.pad(np.ones((DEGREE - 1,) * 2, bool), 1).ravel()
"""Which of a block's terms vanish all round its sides."""
MOST_CORNERS = 4
"""The most corners in a quadrant that the sectors follow."""
# A sector spans at most this angle, once the outline is scaled to a unit width and length.
_WIDEST_SECTOR = math.radians(31)
# Each band outside the patch ends at most this many times as far from it as the last.
_GROWTH = 4.0
_NEWTON_STEPS = 8


def lagrange(nodes: Floats, at: Floats, derivative: int = 0) -> Floats:
    """The values (points, nodes) of the polynomials that are 1 at one node each, or of their derivatives."""
    return np.asarray(legendre.legval(2 * at - 1, _in_legendre_terms(tuple(nodes.tolist()), derivative)).T)


@cache
def _in_legendre_terms(nodes: tuple[float, ...], derivative: int) -> Floats:
    """The coefficients (Legendre polynomials, nodes) of the polynomials of `lagrange`."""
    values = legendre.legvander(2 * np.array(nodes) - 1, DEGREE)
    return np.asarray(legendre.legder(np.linalg.inv(values), derivative, scl=2))


def along_bands(ends: Floats, x: Floats) -> Floats:
    """The matrix (x, points) that interpolates from Gauss's points of the bands between these `ends`."""
    band = np.searchsorted(ends[1:-1], x)
    matrix = np.zeros((len(x), len(ends) - 1, len(POINTS)))
    matrix[np.arange(len(x)), band] = lagrange(POINTS, (x - ends[band]) / np.diff(ends)[band])
    return matrix.reshape(len(x), -1)


class Shapes(NamedTuple):
    """The series' terms at some points of each block."""

    gradients: Floats
    """(blocks, points, 3, terms): each term's value, and its derivatives along x and y."""
    jacobian: Floats
    """(blocks, points), in mm²."""


class Blocks:
    """`curves` (bands + 1, nodes, 2) run from the x axis to the y axis. The first is the centre itself."""

    def __init__(self, curves: Floats) -> None:
        between = curves[:-1, None] + NODES[1:, None, None] * np.diff(curves, axis=0)[:, None]
        self.curves, self.nodes = curves, np.vstack([np.zeros((1, 2)), between.reshape(-1, 2)])
        across = curves.shape[1]
        numbers = np.vstack([np.zeros(across, int), np.arange(1, len(self.nodes)).reshape(-1, across)])
        windows = np.lib.stride_tricks.sliding_window_view(numbers, (DEGREE + 1, DEGREE + 1))[::DEGREE, ::DEGREE]
        terms = windows.reshape(-1, (DEGREE + 1) ** 2)
        band, sector = np.indices(windows.shape[:2]).reshape(2, -1)
        # Where two curves run together along an edge of the skin, the blocks between them have no area.
        corners = self.nodes[terms]
        has_area = (np.ptp(corners, axis=1) > 1e-9 * np.abs(corners).max(axis=1)).all(axis=1)
        self.terms: Integers = terms[has_area]
        """(blocks, terms): the node at which each of a block's terms is 1."""
        self.band, self.sector = band[has_area], sector[has_area]

    def shapes(self, outwards: Floats, around: Floats, blocks: Integers | slice = slice(None)) -> Shapes:
        """The terms at each pair of a block's own two coordinates, which run from 0 to 1."""
        value, d_out, d_around = (
            np.kron(lagrange(NODES, outwards, first), lagrange(NODES, around, second))
            for first, second in ((0, 0), (1, 0), (0, 1))
        )
        return self._mapped(np.stack([value, d_out, d_around], axis=1)[None], blocks)

    def shapes_at(self, blocks: Integers, outwards: Floats, around: Floats) -> Shapes:
        """The terms at points whose coordinates (blocks, points) differ from block to block."""
        along, across = ([lagrange(NODES, at.ravel(), order) for order in (0, 1)] for at in (outwards, around))
        local = [along[first][:, :, None] * across[second][:, None] for first, second in ((0, 0), (1, 0), (0, 1))]
        return self._mapped(np.stack(local, axis=1).reshape(*outwards.shape, 3, -1), blocks)

    def locate(self, points: Floats) -> tuple[Integers, Floats, Floats]:
        """The block that holds each of some points (n, 2), and their two coordinates there."""
        nodes = self.nodes[self.terms]
        low, high = nodes.min(axis=1), nodes.max(axis=1)
        is_near = (np.abs(points[:, None] - (low + high) / 2) <= 0.55 * (high - low)).all(axis=2)
        which, blocks = is_near.nonzero()
        local, misses = self.inverted(blocks, points[which], beyond=0.0)
        order = np.lexsort((misses.round(7), which))
        best = order[np.unique(which[order], return_index=True)[1]]
        return blocks[best], local[best, 0], local[best, 1]

    def inverted(self, blocks: Integers, points: Floats, beyond: float = 0.05) -> tuple[Floats, Floats]:
        """The coordinates (n, 2) of points in these blocks, by Newton's method, and how far in mm they miss.

        They reach no further than `beyond` outside a block.
        """
        nodes, local = self.nodes[self.terms[blocks]].reshape(-1, DEGREE + 1, DEGREE + 1, 2), np.full(points.shape, 0.5)
        # The innermost blocks meet in a point, at which their coordinates are singular.
        least = np.column_stack([np.where(self.band[blocks] == 0, 1e-9, -beyond), np.full(len(blocks), -beyond)])
        for _ in range(_NEWTON_STEPS):
            out, round_ = (np.array([lagrange(NODES, each, order) for order in (0, 1)]) for each in local.T)
            (at, by_around), (by_outwards, _) = np.einsum("api,bpj,pijk->abpk", out, round_, nodes, optimize=True)
            step = np.linalg.solve(np.stack([by_outwards, by_around], axis=-1), (points - at)[..., None])[..., 0]
            local = np.clip(local + step, least, 1 + beyond)
        return local, np.hypot(*(points - at).T)

    def crossings(self, axis: int, position: float) -> Floats:
        """Where a straight line along x (axis 0) or y (axis 1) passes from block to block, in rising order."""
        nodes = self.nodes[self.terms].reshape(-1, DEGREE + 1, DEGREE + 1, 2)
        sides = np.concatenate([nodes[:, 0], nodes[:, -1], nodes[:, :, 0], nodes[:, :, -1]])
        along, across = np.moveaxis(lagrange(NODES, np.linspace(0, 1, 65)) @ sides, -1, 0)[[axis, 1 - axis]]
        gaps = np.where(
            np.abs(across - position) <= 1e-9 * np.abs(sides).max(axis=(1, 2))[:, None], 0, across - position
        )
        (first, second), (start, end) = ((each[:, :-1], each[:, 1:]) for each in (gaps, along))
        cuts = (first * second <= 0) & (first != second)
        between = start[cuts] + (end - start)[cuts] * first[cuts] / (first - second)[cuts]
        return np.union1d(between, along[:, [0, -1]][gaps[:, [0, -1]] == 0])

    def _mapped(self, local: Floats, blocks: Integers | slice) -> Shapes:
        """The terms, from their values and their derivatives in the blocks' own coordinates (…, points, 3, terms)."""
        mapping = local[:, :, 1:] @ self.nodes[self.terms[blocks]][:, None]
        derivatives = np.linalg.inv(mapping) @ local[:, :, 1:]
        values = np.broadcast_to(local[:, :, :1], derivatives[:, :, :1].shape)
        return Shapes(np.concatenate([values, derivatives], axis=2), np.linalg.det(mapping))


def traced(outlines: list[Outline], fineness: int = 1, on_a_curve: int = 3) -> Floats:
    """The nodes (outlines, nodes, 2) along the first quadrant of a patch's outline, and of any insets of it.

    The sectors of a polygon are `fineness` times as narrow as usual. A curved outline has `on_a_curve` of them.
    """
    corners = _corner_angles(outlines[0])
    if len(corners) > MOST_CORNERS:  # So many corners draw a curve.
        corners = corners[:0]
    spans = np.diff([0, *corners, np.pi / 2])
    counts = np.ceil(fineness * spans / _WIDEST_SECTOR).astype(int) if len(corners) else [on_a_curve]
    curves = []
    for outline in outlines:
        # Where an inset has lost a side, its nodes stay on the rays of the last one.
        if len(own := _corner_angles(outline)) == len(corners):
            corners = own
        ends = [
            np.linspace(*pair, count, endpoint=False)
            for pair, count in zip(pairwise([0, *corners, np.pi / 2]), counts, strict=True)
        ]
        angles = np.append(np.concatenate(ends), np.pi / 2)
        if outline.polygon is None:
            curves.append(_on_rays(outline, _directions(_subdivided(angles))))
        else:
            chords = _subdivided(_on_rays(outline, _directions(angles)))
            curves.append(_on_rays(outline, chords / outline.half_extent))
    return np.array(curves)


def out_to_the_edges(rim: Floats, half_size: Floats, layer: float) -> Floats:
    """Curves (bands, nodes, 2) from the patch's `rim` to the skin's edges. The first lies about `layer` outside it."""
    extent = rim.max(axis=0)
    shape, gaps = rim / extent, np.maximum(half_size - extent, 0)
    # The end of a sector that lies nearest to the diagonal goes to the skin's corner.
    ends = np.arctan2(shape[::DEGREE, 1], shape[::DEGREE, 0])
    corner = ends[1 + np.abs(ends[1:-1] - np.pi / 4).argmin()]
    turned = _directions(np.interp(ends, [0, corner, np.pi / 2], [0, np.pi / 4, np.pi / 2]))
    square = _subdivided(turned / turned.max(axis=1, keepdims=True))
    count = max(2, 1 + math.ceil(math.log(gaps.max() / layer, _GROWTH)))
    first = np.minimum(layer / np.maximum(gaps, 1e-9 * layer), 1 / count)
    distances = gaps * np.geomspace(first, 1, count)
    # The curves keep the patch's shape while they are near it, and then turn into the skin's.
    squareness = (distances / (distances + extent)).max(axis=1)
    blend = (squareness / squareness[-1])[:, None, None] ** 2
    return np.asarray((extent + distances)[:, None] * ((1 - blend) * shape + blend * square))


def _corner_angles(outline: Outline) -> Floats:
    """The angles of the corners inside the first quadrant, once the outline is scaled to a unit width and length."""
    if outline.polygon is None:
        return np.zeros(0)
    scaled = outline.polygon / outline.half_extent
    x, y = scaled[(scaled > 1e-6).all(axis=1)].T
    return np.sort(np.arctan2(y, x))


def _directions(angles: Floats) -> Floats:
    return np.column_stack([np.sin(np.pi / 2 - angles), np.sin(angles)])


def _on_rays(outline: Outline, scaled_directions: Floats) -> Floats:
    rays = scaled_directions * outline.half_extent
    rays /= np.hypot(*rays.T)[:, None]
    return np.array([ray * outline.reach(tuple(ray)) for ray in rays])


def _subdivided(ends: Floats) -> Floats:
    """The ends of the sectors, with a block's nodes laid out linearly between each pair."""
    inside = [start + node * (end - start) for start, end in pairwise(ends) for node in NODES[:-1]]
    return np.array([*inside, ends[-1]])
