"""A mesh of curved six-node triangles, with named regions and edges, and its scalar basis."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np
from scipy import sparse
from skfem import Basis, ElementTriP2, MeshTri2
from skfem.quadrature import get_quadrature_tri

from ...cases import SolveError
from ...cases.arrays import Floats, Integers, Mask
from ...cases.quadrature import gauss_rule

Kept = TypeVar("Kept")


def shape_functions(local: Floats) -> tuple[Floats, Floats]:
    """The six shape functions (6, n) and their slopes (6, 2, n), at points (2, n) in a cell's own coordinates."""
    shapes, slopes = zip(*(ElementTriP2().lbasis(local, node) for node in range(6)), strict=True)
    return np.array(shapes), np.array(slopes)


integration_rule = cache(get_quadrature_tri)
# A cell begins to fold on its boundary, which no integration point reaches.
_LATTICE = np.array([(i, j) for i in range(5) for j in range(5 - i)]).T / 4
_SLOPES_ALL_OVER = shape_functions(np.hstack([_LATTICE, integration_rule(4)[0]]))[1]


@dataclass(frozen=True)
class Quadrature:
    """Integration points: ∫ f = `weights` · f, where f = `interpolation` @ its nodal values."""

    interpolation: Any
    weights: Floats


@dataclass(frozen=True, eq=False)
class CellPoints:
    """The integration points of some cells. Fields have their nodes on the last axis."""

    nodes: Integers
    """The nodes of each cell, shaped (cells, 6)."""
    gradients: Floats
    """The slopes of the shape functions along x and y, in 1/mm, shaped (2, cells, 6, points)."""
    dx: Floats
    """The area that each point stands for, shaped (cells, points)."""
    shapes: Floats
    """The shape functions, shaped (6, points)."""

    def value(self, field: Floats) -> Floats:
        """A field's values at the points, shaped (..., cells, points)."""
        return field[..., self.nodes] @ self.shapes

    def gradient(self, field: Floats) -> Floats:
        """A field's slopes along x and y at the points, shaped (..., 2, cells, points)."""
        return (field[..., None, self.nodes[:, None]] @ self.gradients)[..., 0, :]

    def only(self, cells: Mask) -> "CellPoints":
        return CellPoints(self.nodes[cells], self.gradients[:, cells], self.dx[cells], self.shapes)


@dataclass(frozen=True, eq=False)
class Mesh:
    """A plane mesh of six-node triangles, with named regions and edges.

    A scalar field on the mesh has one value for each node, and a vector field is shaped (2, nodes).
    """

    points: Floats
    """The nodes' x and y in mm, shaped (2, nodes). The cells' corners come first."""
    cells: Integers
    """Each cell's three corners and then its midside nodes, as VTK orders them, shaped (cells, 6)."""
    regions: Mapping[str, Integers]
    """The indices of the cells in each named region. No two regions overlap."""
    edges: Mapping[str, Integers]
    """The segments of each named edge, shaped (segments, 3). Each lists its two end nodes and then its middle node."""
    _kept: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def from_cells(cls, points: Floats, regions: Mapping[str, Integers], edges: Mapping[str, Integers]) -> "Mesh":
        """Build a mesh from arrays. The nodes are renumbered, and points that no cell uses are dropped.

        :param points: The coordinates in mm, shaped (n, 2).
        :param regions: For each region's name, its cells as indices into `points`, shaped (cells, 6).
        :param edges: For each edge's name, its segments as indices into `points`, shaped (segments, 3).
        """
        given = np.vstack(list(regions.values()))
        # Numbered as scikit-fem numbers its degrees of freedom: the corners, then the sides in order of their ends.
        corners, ends = np.unique(given[:, :3], return_inverse=True)
        start, end = ends.reshape(-1, 3), np.roll(ends.reshape(-1, 3), -1, axis=1)
        sides = np.unique(np.minimum(start, end) * len(corners) + np.maximum(start, end), return_inverse=True)[1]
        cells = np.hstack([start, len(corners) + sides.reshape(-1, 3)])
        renumber, placed = np.zeros(len(points), int), np.empty((2, cells.max() + 1))
        renumber[given], placed[:, cells] = cells, points.T[:, given]
        counts = np.cumsum([len(each) for each in regions.values()])
        numbers = dict(zip(regions, np.split(np.arange(len(cells)), counts[:-1]), strict=True))
        return cls(placed, cells, numbers, {name: renumber[lines] for name, lines in edges.items()})

    @cached_property
    def skfem(self) -> Any:
        """The same mesh as a scikit-fem `MeshTri2`."""
        return MeshTri2(self.points, np.ascontiguousarray(self.cells[:, :3].T))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return self.points.shape[1]

    @cached_property
    def scaled_jacobians(self) -> Floats:
        """Return each cell's least Jacobian determinant, divided by that of the straight triangle with its corners.

        The ratio is 1 for a cell with straight sides, and zero or less for a cell that is folded or inverted.
        """
        x, y = self.points[:, self.cells] - self.points[:, self.cells[:, :1]]
        along, across = _SLOPES_ALL_OVER.swapaxes(0, 1)
        curved = (x @ along) * (y @ across) - (x @ across) * (y @ along)
        straight = x[:, 1] * y[:, 2] - x[:, 2] * y[:, 1]
        scaled = np.divide(curved.T, straight, out=np.zeros(curved.T.shape), where=straight != 0)
        return np.asarray(scaled.min(axis=0))

    def edge_nodes(self, name: str) -> Integers:
        """Return the indices of the nodes on the named edge, in increasing order."""
        return np.unique(self.edges[name])

    def sides(self, region: str) -> Integers:
        """Return the three sides of each cell of a region, shaped (cells, 3, 3), as two end nodes and a middle node."""
        return self.cells[self.regions[region]][:, [[0, 1, 3], [1, 2, 4], [2, 0, 5]]]

    def region_nodes(self, name: str) -> Integers:
        """Return the indices of the nodes in the named region, in increasing order."""
        return self.kept(("nodes", name), lambda: np.flatnonzero(np.bincount(self.cells[self.regions[name]].ravel())))

    def basis(self, region: str) -> Any:
        """Return scikit-fem's quadratic scalar basis on one region, with which any weak form can be assembled.

        :raises SolveError: If the region has a folded cell.
        """
        self.cell_points(region)  # scikit-fem integrates with |det J|, which would hide a folded cell.
        return self.kept(
            ("basis", region),
            lambda: Basis(self.skfem, ElementTriP2(), elements=self.regions[region], intorder=4, disable_doflocs=True),
        )

    def cell_points(self, region: str, order: int = 4) -> CellPoints:
        """Return the same basis as `basis` does, but as plain arrays, which are several times faster to build and use.

        :param region: The name of the region.
        :param order: The order of the integration rule.
        :raises SolveError: If the region has a folded cell.
        """

        def build() -> CellPoints:
            nodes, (local, weights) = self.cells[self.regions[region]], integration_rule(order)
            corners, (shapes, slopes) = self.points[:, nodes], shape_functions(local)
            (a, b), (c, d) = np.einsum("dcn,neq->decq", corners - corners[..., :1], slopes, optimize=True)
            determinant = a * d - b * c
            if (np.sign(determinant) != np.sign(determinant[:, :1])).any():
                raise SolveError(f"the mesh of {region!r} has a folded cell. Is the outline extremely slender?")
            inverse = np.array([[d, -c], [-b, a]]) / determinant
            gradients = inverse[:, 0, :, None] * slopes[:, 0] + inverse[:, 1, :, None] * slopes[:, 1]
            return CellPoints(nodes, gradients, np.abs(determinant) * weights, shapes)

        return self.kept(("points", region, order), build)

    def kept(self, key: Hashable, build: Callable[[], Kept]) -> Kept:
        """Return the result of `build()`, cached on this mesh under `key`. It must depend on the mesh alone."""
        if key not in self._kept:
            self._kept[key] = build()
        return self._kept[key]

    def with_quarter_points(self, tips: Integers) -> "Mesh":
        """Return a copy of the mesh with quarter-point elements at the crack tips (Barsoum 1976).

        On each side that meets a tip, the midside node moves halfway towards the tip, so that the strain can vary as
        1/√r.

        :param tips: The indices of the nodes at the tips. No side of a cell may join two of them.
        """
        points = self.points.copy()
        for near, far, middle in ((0, 1, 3), (1, 0, 3), (1, 2, 4), (2, 1, 4), (2, 0, 5), (0, 2, 5)):
            cells = self.cells[np.isin(self.cells[:, near], tips)]
            points[:, cells[:, middle]] = self.points[:, cells[:, [near, far, middle]]] @ [0.375, -0.125, 0.75]
        return Mesh(points, self.cells, self.regions, self.edges)

    def area_quadrature(self, region: str) -> Quadrature:
        """Return an integration rule over a region: the matrix from nodal values to its points, and their weights."""
        at = self.cell_points(region)
        return Quadrature(_interpolation(at.nodes, at.shapes, self.size), at.dx.ravel())

    def edge_quadrature(self, edge: str) -> Quadrature:
        """Return an integration rule along an edge: the matrix from nodal values to its points, and their weights.

        Use it instead of scikit-fem's `FacetBasis`, which fails on the tiny cells at a crack tip.
        """
        s, weights = gauss_rule(3)
        shapes = np.array([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s**2])
        tangent = self.points[:, self.edges[edge]] @ np.array([s - 0.5, s + 0.5, -2 * s])
        return Quadrature(_interpolation(self.edges[edge], shapes, self.size), (np.hypot(*tangent) * weights).ravel())

    def line_quadrature(self, edge: str, axis: int) -> tuple[Any, Any, Floats]:
        """Return an integration rule for a beam on an `edge` that runs along x (`axis` 0) or y (`axis` 1).

        Each segment has two integration points, because a slender beam would lock with three.

        :returns: The matrix from nodal values to values at the points, the matrix to slopes there, and the weights.
        """
        s, lines = np.array([-1, 1]) / np.sqrt(3), self.edges[edge]
        values = _interpolation(lines, np.array([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s**2]), self.size)
        rates = _interpolation(lines, np.array([s - 0.5, s + 0.5, -2 * s]), self.size)
        lengths = rates @ self.points[axis]
        return values, sparse.diags_array(1 / lengths) @ rates, np.abs(lengths)


def _interpolation(cells: Integers, shapes: Floats, size: int) -> Any:
    """The sparse matrix from nodal values to every cell's points, given shape functions (cell's nodes, points)."""
    count, points = len(cells), shapes.shape[1]
    columns = np.repeat(cells, points, axis=0)
    starts = np.arange(0, columns.size + 1, cells.shape[1])
    return sparse.csr_array((np.tile(shapes.T, (count, 1)).ravel(), columns.ravel(), starts), (count * points, size))
