"""Reading a field, or its gradient, at any point of a mesh."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from skfem import ElementTriP2

from ...cases import SolveError
from ...cases.arrays import Floats, Integers
from .triangles import Mesh, shape_functions

# A point on a true ellipse may miss the cell's parabolic side by this much, in the cell's own coordinates.
_SLIVER = 1e-3
RIM_SLIVER = 0.05
"""A long, thin cell on a curved rim can miss a point of the true ellipse by this much of its own thickness."""
# At the tip of a quarter-point cell, each of Newton's steps only halves the error.
_MOST_ITERATIONS = 16
# The matrix from a cell's six nodal values to the coefficients of 1, r, s, r², rs and s² in its own coordinates.
_TO_POWERS = np.linalg.inv([[1, r, s, r * r, r * s, s * s] for r, s in ElementTriP2.doflocs]).round()


@dataclass(frozen=True, eq=False)
class Probe:
    """Points, each in one cell of a mesh. Fields have their nodes on the last axis."""

    nodes: Integers
    shapes: Floats
    shape_gradients: Floats
    sides: Any = (1.0, 1.0)
    """On a mirrored mesh, the signs of x and y at the points of the plate that these stand for."""

    def mirrored_in_y(self) -> "Probe":
        return replace(self, sides=(self.sides[0], -self.sides[1]))

    def value(self, field: Floats) -> Floats:
        """A field's values at the points, shaped (..., points)."""
        return np.asarray(np.einsum("...np,np->...p", np.take(field, self.nodes, axis=-1), self.shapes))

    def gradient(self, field: Floats) -> Floats:
        """A field's slopes along x and y at the points, shaped (..., 2, points)."""
        return np.asarray(np.einsum("...np,nap->...ap", np.take(field, self.nodes, axis=-1), self.shape_gradients))


def probe(
    mesh: Mesh, x: ArrayLike, y: ArrayLike, region: str | Integers | None = None, sliver: float = _SLIVER
) -> Probe:
    """Locate points in a mesh, so that nodal fields can be evaluated at them.

    :param mesh: The mesh.
    :param x: The x coordinates of the points in mm.
    :param y: Their y coordinates in mm.
    :param region: The name of a region, or the indices of some cells, in which to look. Give it for points on an
        interface, because stresses jump there.
    :param sliver: How far outside a cell a point may lie, in the cell's local coordinates.
    :returns: An object whose methods `value(field)` and `gradient(field)` evaluate a nodal field at the points.
    :raises SolveError: If a point lies outside the mesh or the region.
    """
    points = np.array(np.broadcast_arrays(np.atleast_1d(x), y), dtype=float)
    name = region if isinstance(region, str) else "the mesh"
    given = mesh.regions[region] if isinstance(region, str) else region
    candidates = np.arange(len(mesh.cells)) if given is None else given
    count, build = points.shape[1], partial(_search_aids, mesh, candidates)
    tree, middle, half = build() if isinstance(region, np.ndarray) else mesh.kept(("search", region), build)
    cells, local, miss = np.zeros(count, int), np.zeros_like(points), np.full(count, np.inf)

    def attempt(which: Integers, near: Integers) -> None:
        """Tries pairs of a point and a candidate, and keeps each point's best."""
        guess, outside = _invert(mesh, candidates[near], points[:, which])
        order = np.lexsort((near, outside, which))
        best = order[np.unique(which[order], return_index=True)[1]]
        found = which[best]
        cells[found], local[:, found], miss[found] = candidates[near[best]], guess[:, best], outside[best]

    neighbours = min(4, len(candidates))
    nearest = tree.query(points.T, neighbours)[1]
    attempt(np.arange(count).repeat(neighbours), nearest.ravel())
    # A slender cell's centre can be far from a point that it holds, so the rest are sought by bounding boxes.
    lost = np.flatnonzero(miss > _SLIVER)
    for pending in (lost[start : start + 200] for start in range(0, len(lost), 200)):
        which, near = (np.abs(points[:, pending, None] - middle[:, None]) <= half[:, None]).all(axis=0).nonzero()
        attempt(pending[which], near)
    if not miss.max() <= sliver:
        raise SolveError(f"the point {points[:, miss.argmax()].tolist()} lies outside {name}.")
    return probe_cells(mesh, cells, local)


def probe_cells(mesh: Mesh, cells: Integers, local: Floats) -> Probe:
    """A probe from each point's cell, and its coordinates (2, points) in that cell."""
    nodes = mesh.cells[cells].T
    shapes, slopes = shape_functions(local)
    (a, b), (c, d) = ((each[:, None] * slopes).sum(axis=0) for each in mesh.points[:, nodes])
    first, second = slopes.swapaxes(0, 1) / (a * d - b * c)
    return Probe(nodes, shapes, np.stack([first * d - second * c, second * a - first * b], axis=1))


def at_nodes(mesh: Mesh, cells: Integers) -> Probe:
    """A probe at the six nodes of each of these cells in turn."""
    return probe_cells(mesh, np.repeat(cells, 6), np.tile(ElementTriP2.doflocs.T, len(cells)))


def _search_aids(mesh: Mesh, cells: Integers) -> tuple[Any, Floats, Floats]:
    """A tree of the cells' centres, and the middle and the half size of a box round each."""
    outlines = mesh.points[:, mesh.cells[cells].T]
    low, high = outlines.min(axis=1), outlines.max(axis=1)
    return KDTree(outlines[:, :3].mean(axis=1).T), (low + high) / 2, 0.6 * (high - low)


def _invert(mesh: Mesh, cells: Integers, points: Floats) -> tuple[Floats, Floats]:
    """Each point's coordinates in its cell, by Newton's method, and how far outside the cell it lies."""
    terms = np.tensordot(_TO_POWERS, mesh.points[:, mesh.cells[cells].T] - points[:, None], (1, 1))
    local, active = np.full_like(points, 1 / 3), np.arange(points.shape[1])
    outside, moved = np.zeros((2, points.shape[1]))
    for iteration in range(_MOST_ITERATIONS):
        (one, by_r, by_s, rr, rs, ss), (r, s) = terms, (before := local[:, active])
        (a, c), (b, d) = along_r, along_s = by_r + 2 * rr * r + rs * s, by_s + 2 * ss * s + rs * r
        miss_x, miss_y = one + ((by_r + along_r) * r + (by_s + along_s) * s) / 2
        with np.errstate(all="ignore"):
            step = np.array([d * miss_x - b * miss_y, a * miss_y - c * miss_x]) / (a * d - b * c)
        step[np.isnan(step)] = 1
        local[:, active] = after = np.clip(before - step, -0.5, 1.5)  # Far from a curved cell its map folds over.
        outside[active], moved[active] = -np.minimum(after.min(axis=0), 1 - after.sum(axis=0)), np.abs(step).max(axis=0)
        goes_on = np.abs(after - before).max(axis=0) > 1e-7
        if iteration >= 5:
            goes_on &= outside[active] < _SLIVER
        active, terms = active[goes_on], terms[..., goes_on]
        if not active.size:
            break
    # On a side or a node several cells hold a point, and round-off must not choose among them.
    return local, np.maximum(np.where(outside <= 1e-9, 0, outside), np.where(moved <= 1e-7, 0, moved))
