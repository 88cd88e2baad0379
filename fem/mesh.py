"""A mesh of curved six-node triangles, with named regions and edges, and its scalar basis."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse
from skfem import Basis, ElementTriP2, MeshTri2

from ..cases import SolveError
from ..cases.arrays import Floats, Integers


@dataclass(frozen=True)
class Quadrature:
    """Integration points: ∫ f = `weights` · f, where f = `interpolation` @ its nodal values."""

    interpolation: Any
    weights: Floats


@dataclass(frozen=True, eq=False)
class Mesh:
    """Node numbers are the degrees of freedom of a scalar field. A vector field is an array (2, nodes)."""

    skfem: Any
    cells: Integers
    """(cells, 6): the corners, then the midside nodes, as VTK orders them."""
    regions: Mapping[str, Integers]
    """Cell numbers. No two regions overlap."""
    edges: Mapping[str, Integers]
    """(lines, 3): both ends, then the middle."""
    _bases: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def from_cells(cls, points: Floats, regions: Mapping[str, Integers], edges: Mapping[str, Integers]) -> "Mesh":
        """From points (n, 2), and the cells and lines in terms of them. Unused points are dropped."""
        given = np.vstack(list(regions.values()))
        used, compact = np.unique(given, return_inverse=True)
        mesh = MeshTri2(np.ascontiguousarray(points[used].T), np.ascontiguousarray(compact.reshape(-1, 6).T))
        cells = mesh.dofs.element_dofs.T
        renumber = np.zeros(len(points), int)
        renumber[given] = cells
        ends = np.cumsum([len(each) for each in regions.values()])
        numbers = dict(zip(regions, np.split(np.arange(len(cells)), ends[:-1]), strict=True))
        return cls(mesh, cells, numbers, {name: renumber[lines] for name, lines in edges.items()})

    @property
    def points(self) -> Floats:
        """(2, nodes)."""
        return np.asarray(self.skfem.doflocs)

    @property
    def size(self) -> int:
        """The number of nodes."""
        return self.points.shape[1]

    def edge_nodes(self, name: str) -> Integers:
        return np.unique(self.edges[name])

    def region_nodes(self, name: str) -> Integers:
        return np.unique(self.cells[self.regions[name]])

    def basis(self, region: str) -> Any:
        """scikit-fem's quadratic scalar basis on one region."""
        if region not in self._bases:
            basis = Basis(self.skfem, ElementTriP2(), elements=self.regions[region], intorder=4, disable_doflocs=True)
            # scikit-fem integrates with |det J|, which would hide a cell that its curved side has folded over.
            signs = np.sign(basis.mapping.detDF(basis.X, tind=basis.tind))
            if (signs != signs[:, :1]).any():
                raise SolveError(f"the mesh of {region!r} has a folded cell. Is the outline extremely slender?")
            self._bases[region] = basis
        return self._bases[region]

    def area_quadrature(self, region: str) -> Quadrature:
        basis = self.basis(region)
        shapes = np.array([ElementTriP2().lbasis(basis.X, node)[0] for node in range(6)])
        return Quadrature(interpolation(self.cells[self.regions[region]], shapes, self.size), basis.dx.ravel())

    def edge_quadrature(self, edge: str) -> Quadrature:
        """scikit-fem's `FacetBasis` inverts each cell's map to a tolerance that tiny crack-tip cells cannot meet."""
        s, weights = np.polynomial.legendre.leggauss(3)
        shapes = np.array([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s**2])
        tangent = self.points[:, self.edges[edge]] @ np.array([s - 0.5, s + 0.5, -2 * s])
        return Quadrature(interpolation(self.edges[edge], shapes, self.size), (np.hypot(*tangent) * weights).ravel())


def interpolation(cells: Integers, shapes: Floats, size: int) -> Any:
    """The sparse matrix from nodal values to every cell's points, given shape functions (cell's nodes, points)."""
    count, points = len(cells), shapes.shape[1]
    columns = np.repeat(cells, points, axis=0)
    starts = np.arange(0, columns.size + 1, cells.shape[1])
    return sparse.csr_array((np.tile(shapes.T, (count, 1)).ravel(), columns.ravel(), starts), (count * points, size))
