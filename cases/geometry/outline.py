"""Shapes in plan, in mm. A polygon is an array (vertices, 2) of x and y that runs anticlockwise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..arrays import Floats, Integers

Point = tuple[float, float]

MOST_VERTICES = 200
_CLOSE = 1e-9
# A side no longer than this share of the outline's lesser extent comes from rounding, and its two ends are one corner.
_SLIVER = 5e-4
_NO_AREA = "the outline has no area. Give at least three corners that are not in line."
_CROSSES_ITSELF = "the outline crosses itself. List its corners in order, once around."


@dataclass(frozen=True, eq=False)
class Outline:
    """The plan shape of a patch, a hole or a zone: an ellipse or a polygon about `centre`. Lengths are in mm.

    Give `semi_axes` for an ellipse. For a polygon, give `corners`, shaped (n, 2) and measured from the centre. A
    polygon that `inset` returns can repeat a corner.
    """

    semi_axes: Point | None = None
    corners: Floats | None = None
    centre: Point = (0.0, 0.0)

    @cached_property
    def polygon(self) -> Floats | None:
        """The corners at which the outline changes direction, measured from its centre. It is None for an ellipse."""
        return None if self.corners is None else _true_corners(self.corners)

    @property
    def half_extent(self) -> Floats:
        """The half width and the half length of the smallest rectangle about the centre that contains the outline."""
        return np.array(self.semi_axes) if self.polygon is None else np.abs(self.polygon).max(axis=0)

    @property
    def is_symmetric(self) -> bool:
        """Whether the outline is symmetric about both of its own axes."""
        return self.polygon is None or is_doubly_symmetric(self.polygon)

    def moved(self, centre: Point) -> "Outline":
        """Return the same outline with its centre at the point `centre`."""
        return replace(self, centre=centre)

    @property
    def area(self) -> float:
        """The enclosed area in mm²."""
        if self.polygon is None:
            return float(np.pi * self.half_extent.prod())
        x, y = self.polygon.T
        return float(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2)

    def inset(self, distance: float) -> "Outline":
        """Return the outline with each side, or each end of an ellipse's axes, moved inwards by `distance`.

        The sides of a concave polygon can pass through each other. This method does not check for that.

        :raises ValueError: If the outline would reach or pass its centre.
        """
        if self.polygon is not None:
            inner = replace(self, corners=_inset_corners(self.polygon, distance))
        else:
            a, b = self.half_extent - distance
            inner = replace(self, semi_axes=(float(a), float(b)))
        if min(inner.half_extent) <= 1e-3 * distance or inner.depth(*self.centre) <= 1e-3 * distance:
            raise ValueError("nothing is left at the centre")
        return inner

    def reach(self, direction: Point) -> float:
        """Return the distance from the centre to where a ray along the unit `direction` first crosses the outline."""
        if self.polygon is None:
            return float(1 / np.hypot(*(direction / self.half_extent)))
        following, ray = np.roll(self.polygon, -1, axis=0), np.array(direction)
        area = cross(self.polygon, following)
        hit = (cross(self.polygon, ray) >= 0) & (cross(ray, following) >= 0) & (area > 0)
        return float((area[hit] / cross(ray, (following - self.polygon)[hit])).min())

    def depth(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return how far inside the outline each point (x, y) lies. The distance is negative outside.

        For an ellipse it is exact only near the edge.
        """
        points = np.stack(np.broadcast_arrays(x, y), axis=-1) - self.centre
        if self.polygon is None:
            scaled = points / self.half_extent + 1e-30
            radius = np.linalg.norm(scaled, axis=-1)
            return np.asarray((1 - radius) * radius / np.linalg.norm(scaled / self.half_extent, axis=-1))
        start = self.polygon - points[..., None, :]
        sides = np.roll(self.polygon, -1, axis=0) - self.polygon
        along = np.clip(-(start * sides).sum(axis=-1) / (sides**2).sum(axis=-1), 0, 1)
        turn = np.arctan2(cross(start, sides), (start * (start + sides)).sum(axis=-1)).sum(axis=-1)
        return np.where(turn > np.pi, 1, -1) * np.linalg.norm(start + along[..., None] * sides, axis=-1).min(axis=-1)

    def corner_distance(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return the distance from each point (x, y) to the nearest corner. It is infinite for an ellipse."""
        points = np.stack(np.broadcast_arrays(x, y), axis=-1) - self.centre
        corners = np.full((1, 2), np.inf) if self.polygon is None else self.polygon
        return np.asarray(np.linalg.norm(points[..., None, :] - corners, axis=-1).min(axis=-1))

    @cached_property
    def samples(self) -> Floats:
        """Closely spaced points all round the outline, including every corner, shaped (2, points)."""
        if self.polygon is None:
            angle = np.arange(720) * np.pi / 360
            points = self.half_extent * np.column_stack([np.cos(angle), np.sin(angle)])
        else:
            following, count = np.roll(self.polygon, -1, axis=0), 720 // len(self.polygon)
            points = np.linspace(self.polygon, following, count, endpoint=False).reshape(-1, 2)
        return np.asarray((points + self.centre).T)

    def stations(self) -> tuple[Floats, Floats]:
        """Points round an ellipse, or at the middle of each side, and their outward unit normals. Both are (n, 2)."""
        if self.corners is None:
            angle = np.arange(48) * np.pi / 24
            circle = np.column_stack([np.cos(angle), np.sin(angle)])
            points, normals = circle * self.half_extent, circle / self.half_extent
        else:
            following = np.roll(self.corners, -1, axis=0)
            points, normals = (self.corners + following) / 2, (following - self.corners)[:, ::-1] * (1, -1)
        return points + self.centre, normals / np.maximum(np.hypot(*normals.T), 1e-300)[:, None]

    def gap(self, other: "Outline") -> float:
        """Return the least distance to the `other` outline. It is zero or negative if the two overlap."""
        return -float(max(self.depth(*other.samples).max(), other.depth(*self.samples).max()))

    def holds(self, other: "Outline") -> bool:
        """Return whether the `other` outline lies wholly inside this one."""
        return bool(self.depth(*other.samples).min() > 0 > other.depth(*self.samples).max())


def cross(first: Floats, second: Floats) -> Floats:
    """The z component of the cross product of vectors (..., 2)."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def octagon(width: float, length: float, corner_cut: float) -> Floats:
    """The corners of a centred rectangle that is cut at 45°, `corner_cut` along each side from each corner.

    A side that would be only a sliver is left out, and the width and the length are kept.
    """
    a, b, sliver = width / 2, length / 2, _SLIVER * min(width, length)
    cut = corner_cut if np.sqrt(2) * corner_cut > sliver else 0.0
    x, y = (half - cut if 2 * (half - cut) > sliver else 0.0 for half in (a, b))
    quadrant = np.array([[a, y], [x, b]])
    half = np.vstack([quadrant, quadrant[::-1] * (-1, 1)])
    return _true_corners(np.vstack([half, -half]))


def tidy(points: Floats) -> Floats:
    """The `merged_corners` of a closed chain. Raises `ValueError` if it crosses itself or has no area."""
    corners = merged_corners(points)
    require_simple(corners)
    return corners


def require_simple(polygon: Floats) -> None:
    """Raises `ValueError` if two sides cross or touch."""
    if not shapely.LinearRing(polygon).is_simple:
        raise ValueError(_CROSSES_ITSELF)


def merged_corners(points: Floats) -> Floats:
    """The corners of a closed chain, anticlockwise, with each run of nearly coincident vertices merged into one.

    A run is replaced by the vertex of it that was listed first, by the one listed last, or by their mean. The first
    of these three rules that gives a symmetric outline with the fewest corners is used, since a stray vertex must not
    make a patch lopsided. Raises `ValueError` if the chain has no area or doubles back on itself.
    """
    points = _without_repeats(points)
    if len(points) < 3:
        raise ValueError(_NO_AREA)
    # The walk starts after the longest side, so that a run can span the last vertex and the first.
    start = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1).argmax()
    walk = np.roll(np.arange(len(points)), -start)
    runs = sorted(_runs(points, walk, _SLIVER * np.ptp(points, axis=0).min()), key=min)
    if len(runs) == len(points):
        return _true_corners(points)
    firsts, lasts = (points[[pick(run) for run in runs]] for pick in (min, max))
    means = np.array([points[run].mean(axis=0) for run in runs])
    choices = [_true_corners(each) for each in (firsts, lasts, means)]
    return min(choices, key=lambda corners: (not is_doubly_symmetric(corners), len(corners)))


def _runs(points: Floats, walk: Integers, tolerance: float) -> Iterator[Integers]:
    """Splits a walk along the vertices at each side that is longer than the tolerance."""
    lengths = np.linalg.norm(np.diff(points[walk], axis=0), axis=1)
    for run in np.split(walk, np.flatnonzero(lengths > tolerance) + 1):
        if np.ptp(points[run], axis=0).max() <= 2 * tolerance:
            yield run
        else:
            # Many short sides in a row are a finely drawn curve, which must not shrink to a point.
            yield from _runs(points, run, tolerance / 2)


def _without_repeats(points: Floats) -> Floats:
    """The points of a closed chain, without any that coincides with the one before it."""
    size = np.ptp(points, axis=0).max()
    return np.asarray(points[np.abs(points - np.roll(points, 1, axis=0)).max(axis=1) > _CLOSE * size])


def _true_corners(points: Floats) -> Floats:
    """The points at which a closed chain turns, anticlockwise."""
    size = np.ptp(points, axis=0).max()
    points = _without_repeats(points)
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    is_straight = np.abs(cross(before, after)) <= _CLOSE * size**2
    points = points[~is_straight]
    if len(points) < 3:
        raise ValueError(_NO_AREA)
    if (is_straight & ((before * after).sum(axis=1) < 0)).any():
        raise ValueError(_CROSSES_ITSELF)
    return points if cross(points, np.roll(points, -1, axis=0)).sum() > 0 else points[::-1]


def is_star_shaped(polygon: Floats) -> bool:
    """Whether the origin is inside the polygon, and the whole outline can be seen from it."""
    return bool((cross(polygon, np.roll(polygon, -1, axis=0)) > 0).all())


def is_doubly_symmetric(polygon: Floats) -> bool:
    """Whether the polygon is its own mirror image in both the x axis and the y axis."""
    sides, gap = polygon + np.roll(polygon, -1, axis=0), 1e-6 * np.abs(polygon).max()
    return all(
        ((np.abs(sign * x[:, None] - x) <= gap) & (np.abs(sign * y[:, None] + y) <= gap)).any(axis=1).all()
        for x, y in (polygon.T, sides.T)
        for sign in (-1, 1)
    )


def is_convex(polygon: Floats) -> bool:
    sides = np.roll(polygon, -1, axis=0) - polygon
    return bool((cross(sides, np.roll(sides, -1, axis=0)) > 0).all())


def _inset_corners(polygon: Floats, distance: float) -> Floats:
    """Where each corner lies once the sides have moved inwards. A side that shrinks away has both ends at one point."""
    sides = np.roll(polygon, -1, axis=0) - polygon
    along = sides / np.hypot(*sides.T)[:, None]
    offsets, kept = cross(along, polygon), np.arange(len(polygon))

    def corners(moved: float) -> Floats:
        before, own = np.roll(kept, 1), kept
        turn = cross(along[before], along[own])[:, None]
        if len(kept) < 3 or np.abs(turn).min() < _CLOSE:
            raise ValueError("opposite sides meet")
        first, second = ((offsets[each] + moved)[:, None] for each in (before, own))
        return np.asarray((first * along[own] - second * along[before]) / turn)

    while True:
        start, end = (((np.roll(at, -1, axis=0) - at) * along[kept]).sum(axis=1) for at in map(corners, (0, distance)))
        if end.min() > 1e-4 * distance:
            return corners(distance)[np.searchsorted(kept, np.arange(len(polygon))) % len(kept)]
        kept = np.delete(kept, np.where(end < start, start / np.maximum(start - end, 1e-300), np.inf).argmin())
