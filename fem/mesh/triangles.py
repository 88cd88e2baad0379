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
    """Six-node triangles. A scalar field has one value for each node, and a vector field is shaped (2, nodes)."""

    points: Floats
    """The nodes' x and y in mm, shaped (2, nodes). The cells' corners come first."""
    cells: Integers
    """Each cell's three corners and then its midside nodes, as VTK orders them, shaped (cells, 6)."""
    regions: Mapping[str, Integers]
    """The numbers of the cells in each region. No two regions overlap."""
    edges: Mapping[str, Integers]
    """The lines of each edge, shaped (lines, 3). Each line has both ends and then its middle."""
    _kept: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def from_cells(cls, points: Floats, regions: Mapping[str, Integers], edges: Mapping[str, Integers]) -> "Mesh":
        """The mesh of some points (n, 2), and of cells and lines that number them. Unused points are dropped."""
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
        return MeshTri2(self.points, np.ascontiguousarray(self.cells[:, :3].T))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return self.points.shape[1]

    @cached_property
    def scaled_jacobians(self) -> Floats:
        """For each cell, the least determinant of its Jacobian over that of the straight triangle with its corners.

        It is 1 for a cell with straight sides, and zero or less for one that is folded or turned over.
        """
        x, y = self.points[:, self.cells] - self.points[:, self.cells[:, :1]]
        along, across = _SLOPES_ALL_OVER.swapaxes(0, 1)
        curved = (x @ along) * (y @ across) - (x @ across) * (y @ along)
        straight = x[:, 1] * y[:, 2] - x[:, 2] * y[:, 1]
        scaled = np.divide(curved.T, straight, out=np.zeros(curved.T.shape), where=straight != 0)
        return np.asarray(scaled.min(axis=0))

    def edge_nodes(self, name: str) -> Integers:
        return np.unique(self.edges[name])

    def sides(self, region: str) -> Integers:
        """The three sides of each of a region's cells, shaped (cells, 3, 3). Each has both ends and then its middle."""
        return self.cells[self.regions[region]][:, [[0, 1, 3], [1, 2, 4], [2, 0, 5]]]

    def region_nodes(self, name: str) -> Integers:
        return self.kept(("nodes", name), lambda: np.flatnonzero(np.bincount(self.cells[self.regions[name]].ravel())))

    def basis(self, region: str) -> Any:
        """scikit-fem's quadratic scalar basis on one region, for weak forms of any kind."""
        self.cell_points(region)  # scikit-fem integrates with |det J|, which would hide a folded cell.
        return self.kept(
            ("basis", region),
            lambda: Basis(self.skfem, ElementTriP2(), elements=self.regions[region], intorder=4, disable_doflocs=True),
        )

    def cell_points(self, region: str, order: int = 4) -> CellPoints:
        """The same basis as plain arrays, which are several times quicker to build and to use."""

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
        """Something that follows from the mesh alone, built once."""
        if key not in self._kept:
            self._kept[key] = build()
        return self._kept[key]

    def with_quarter_points(self, tips: Integers) -> "Mesh":
        """The mesh with the middles of the sides at these nodes moved halfway to them, which lets the strain go as
        1/√r there (Barsoum 1976). No side may join two of them."""
        points = self.points.copy()
        for near, far, middle in ((0, 1, 3), (1, 0, 3), (1, 2, 4), (2, 1, 4), (2, 0, 5), (0, 2, 5)):
            cells = self.cells[np.isin(self.cells[:, near], tips)]
            points[:, cells[:, middle]] = self.points[:, cells[:, [near, far, middle]]] @ [0.375, -0.125, 0.75]
        return Mesh(points, self.cells, self.regions, self.edges)

    def area_quadrature(self, region: str) -> Quadrature:
        at = self.cell_points(region)
        return Quadrature(_interpolation(at.nodes, at.shapes, self.size), at.dx.ravel())

    def edge_quadrature(self, edge: str) -> Quadrature:
        """Integration points along an edge. scikit-fem's `FacetBasis` fails on the tiny cells at a crack's tip."""
        s, weights = np.polynomial.legendre.leggauss(3)
        shapes = np.array([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s**2])
        tangent = self.points[:, self.edges[edge]] @ np.array([s - 0.5, s + 0.5, -2 * s])
        return Quadrature(_interpolation(self.edges[edge], shapes, self.size), (np.hypot(*tangent) * weights).ravel())

    def line_quadrature(self, edge: str, axis: int) -> tuple[Any, Any, Floats]:
        """The matrices from nodal values to values and to slopes, and the weights, on an edge that runs along an axis.

        Each of its lines has two points, since with three a slender beam would lock.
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
