"""A patch's shape in plan. Polygons are arrays (vertices, 2) that run anticlockwise."""

import numpy as np

from .arrays import Floats

MOST_VERTICES = 200
_CLOSE = 1e-9


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def octagon(width: float, length: float, corner_cut: float) -> Floats:
    """With no cut, a rectangle."""
    a, b = width / 2, length / 2
    quadrant = np.array([[a, b - corner_cut], [a - corner_cut, b]])
    half = np.vstack([quadrant, quadrant[::-1] * (-1, 1)])
    return tidy(np.vstack([half, -half]))


def tidy(points: Floats) -> Floats:
    """The true corners of a closed chain, anticlockwise. Raises `ValueError` if it crosses itself or has no area."""
    size = np.ptp(points, axis=0).max()
    points = points[np.abs(points - np.roll(points, 1, axis=0)).max(axis=1) > _CLOSE * size]
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    is_straight = np.abs(cross(before, after)) <= _CLOSE * size**2
    doubles_back = is_straight & ((before * after).sum(axis=1) < 0)
    points = points[~is_straight]
    if len(points) < 3:
        raise ValueError("the outline has no area. Give at least three corners that are not in line.")
    sides = np.roll(points, -1, axis=0) - points
    # Side i meets side j if each has the other's ends on opposite sides, or on it.
    start, end = (cross(sides[:, None], each[None] - points[:, None]) for each in (points, points + sides))
    straddles = (start * end <= 0) & ((start != 0) | (end != 0))
    apart = np.abs(np.arange(len(points))[:, None] - np.arange(len(points))) % (len(points) - 1) > 1
    if doubles_back.any() or (straddles & straddles.T & apart).any():
        raise ValueError("the outline crosses itself. List its corners in order, once around.")
    return points if cross(points, sides).sum() > 0 else points[::-1]


def is_star_shaped(polygon: Floats) -> bool:
    """Whether the origin is inside, and sees the whole outline."""
    return bool((cross(polygon, np.roll(polygon, -1, axis=0)) > 0).all())


def is_doubly_symmetric(polygon: Floats) -> bool:
    sides = polygon + np.roll(polygon, -1, axis=0)
    return all(
        np.abs(points[:, None] * mirror - points).max(axis=-1).min(axis=1).max() <= 1e-6 * np.abs(polygon).max()
        for points in (polygon, sides)
        for mirror in ((-1, 1), (1, -1))
    )


def reach(polygon: Floats, direction: tuple[float, float]) -> float:
    """How far a star-shaped outline lies from the origin, along a unit vector."""
    following, ray = np.roll(polygon, -1, axis=0), np.array(direction)
    hit = (cross(polygon, ray) >= 0) & (cross(ray, following) >= 0)
    return float((cross(polygon, following)[hit] / cross(ray, (following - polygon)[hit])).min())


def first_quadrant(polygon: Floats) -> Floats:
    """The corners of a star-shaped outline that lie strictly between the positive axes, from x to y."""
    inside = polygon[(polygon > 1e-6 * np.abs(polygon).max()).all(axis=1)]
    return inside[np.arctan2(inside[:, 1], inside[:, 0]).argsort()]
