"""Integration points, as x + iy from an outline's centre, and their areas."""

from typing import Any

import numpy as np

from ...cases.arrays import Floats
from ...cases.geometry.outline import Outline, cross, is_star_shaped
from ...cases.quadrature import gauss_rule


def between(outer: Outline, inner: Outline | None, order: int, across: int) -> tuple[Any, Floats]:
    """Points and areas that cover the region inside `outer` and outside any `inner` outline.

    There are `order` points along each side, and `across` points between the two outlines.
    """
    t, weights = _gauss(across)
    if outer.corners is None:
        axes = outer.half_extent
        rise = axes - (inner.half_extent if inner else 0)
        angle = (np.arange(4 * order)[:, None] + 0.5) * np.pi / (2 * order)
        a, b = axes[:, None] - np.outer(rise, t)
        areas = (rise[0] * b * np.cos(angle) ** 2 + rise[1] * a * np.sin(angle) ** 2) * weights * np.pi / (2 * order)
        return (a * np.cos(angle) + 1j * b * np.sin(angle)).ravel(), areas.ravel()

    if inner is None:
        assert outer.polygon is not None
        start, end, apex = _triangles(outer.polygon)
        sides = np.array([[start, end], [apex, apex]])
    else:
        sides = np.array([[each, np.roll(each, -1, axis=0)] for each in np.array([outer.corners, inner.corners])])
        sides = sides[:, :, (sides[0, 0] != sides[0, 1]).any(axis=1)]
    (s, side_weights), corners = _gauss(order), (sides @ np.array([1, 1j]))[..., None, None]
    rims = corners[:, 0] + s[:, None] * (corners[:, 1] - corners[:, 0])
    along = corners[:, 1] - corners[:, 0]
    areas = ((along[0] + t * (along[1] - along[0])).conj() * (rims[1] - rims[0])).imag * np.outer(side_weights, weights)
    return (rims[0] + t * (rims[1] - rims[0])).ravel(), np.abs(areas).ravel()


def _gauss(count: int) -> tuple[Floats, Floats]:
    t, weights = gauss_rule(count)
    return (t + 1) / 2, weights / 2


def _triangles(polygon: Floats) -> Floats:
    """(3, triangles, 2): a fan from the centre if that sees the whole outline, and otherwise by cutting off ears."""
    if is_star_shaped(polygon):
        return np.array([polygon, np.roll(polygon, -1, axis=0), 0 * polygon])
    ears = []
    while len(polygon) > 2:
        corners = np.array([np.roll(polygon, shift, axis=0) for shift in (1, 0, -1)])
        sides = np.roll(corners, -1, axis=0) - corners
        held = (cross(sides[:, :, None], polygon - corners[:, :, None]) >= 0).all(axis=0).sum(axis=1)
        # The fattest of the triangles that turn left, and hold no corners but their own.
        fatness = cross(sides[0], sides[1]) / (sides**2).sum(axis=(0, 2))
        best = np.where(held <= 3, fatness, -np.inf).argmax()
        ears.append(corners[:, best])
        polygon = np.delete(polygon, best, axis=0)
    return np.swapaxes(ears, 0, 1)
