"""The seven-node triangle MITC7 (Bathe, Brezzi and Cho, 1989), for any stack of plates or of solid layers.

A structure's unknowns are scalar fields over one plane mesh. Each has a value at every node, and then the height of a
cubic bubble in every cell. A strain is an array (operators, fields) of the weights of those fields' values, slopes and
tied values. Tying projects an in-plane vector onto the space that holds a deflection's slope. Their sum, the transverse
shear strain, can then vanish in a thin plate, which therefore does not lock.
"""

from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from skfem import ElementTriP2
from skfem.quadrature import get_quadrature
from skfem.refdom import RefTri

from ...cases.arrays import Floats
from ..mesh.sampling import Probe
from ..mesh.triangles import Mesh

_OPERATORS = 7
# The rule of `Mesh.basis`, so that forces at these points can enter a domain integral.
_POINTS, _WEIGHTS = get_quadrature(RefTri, 4)


def values(*displacements: Floats) -> Floats:
    """As strains, displacements themselves. Each is given by its weights on the fields, here and below."""
    strains = np.zeros((len(displacements), _OPERATORS, len(displacements[0])))
    strains[:, 0] = displacements
    return strains


def slopes(displacement: Floats) -> Floats:
    strains = np.zeros((2, _OPERATORS, len(displacement)))
    strains[0, 1] = strains[1, 2] = displacement
    return strains


def in_plane(x: Floats, y: Floats) -> Floats:
    """The strains (xx, yy, xy) of a vector."""
    (xx, xy), (yx, yy) = slopes(x), slopes(y)
    return np.array([xx, yy, xy + yx])


def transverse(deflection: Floats, x: Floats, y: Floats) -> Floats:
    """The shear strains (xz, yz), where x and y are the in-plane displacement's rates along z."""
    strains = slopes(deflection)
    strains[0, 3:5] = strains[1, 5:7] = x, y
    return strains


def read(strains: Floats, at: Probe, nodal: Floats) -> Floats:
    """(strains, points), from fields (fields, nodes). Leaving the bubbles out keeps the order; ties cannot be read."""
    operated = np.concatenate([at.value(nodal)[:, None], at.gradient(nodal)], axis=1)
    return np.asarray(np.einsum("kaf,fap->kp", strains[:, :3], operated))


class Elements:
    """One region's cells at their integration points. `points` puts the mesh's nodes in other places."""

    def __init__(self, mesh: Mesh, region: str, points: Floats | None = None) -> None:
        mesh.cell_points(region)  # It rejects a folded cell.
        cells = mesh.regions[region]
        self.size = mesh.size + len(mesh.cells)
        self._numbers = np.column_stack([mesh.cells[cells], mesh.size + cells])
        corners = (mesh.points if points is None else points)[:, mesh.cells[cells]]
        corners = corners - corners[..., :1]
        (samples, tying), (shapes, gradients) = _tying(), _shapes(_POINTS)
        sampled, sampled_gradients = _shapes(samples)
        jacobian, at_samples = (
            np.einsum("dcn,nip->cpdi", corners, each[:6]) for each in (gradients, sampled_gradients)
        )
        inverse = np.linalg.inv(jacobian)
        tied = np.einsum("cqid,qipj,cpej,np->cqden", inverse, tying, at_samples, sampled, optimize=True)
        self.weights = np.abs(np.linalg.det(jacobian)) * _WEIGHTS
        """(cells, points)."""
        self.points = np.einsum("dcn,nq->dcq", mesh.points[:, mesh.cells[cells]], shapes[:6]).reshape(2, -1)
        self._operators = np.concatenate(
            [
                np.broadcast_to(shapes.T[:, None], (*self.weights.shape, 1, 7)),
                np.einsum("cqid,niq->cqdn", inverse, gradients),
                tied.reshape(*self.weights.shape, 4, 7),
            ],
            axis=2,
        )

    def stiffness(self, form: Floats, *, over_area: bool = False) -> Any:
        """Of an energy density ½ g · form g, where g is (operators, fields); or of that over each cell's area."""
        flat = self._operators.reshape(*self.weights.shape, -1)
        weights = self.weights / self.weights.sum(axis=1, keepdims=True) if over_area else self.weights
        products = (flat * weights[..., None]).swapaxes(1, 2) @ flat
        products = (
            products.reshape(-1, _OPERATORS, 7, _OPERATORS, 7).transpose(0, 2, 4, 1, 3).reshape(-1, _OPERATORS**2)
        )
        pairs, place = np.unique(self._numbers[:, :, None] * self.size + self._numbers[:, None], return_inverse=True)
        summed = sparse.csr_array((np.ones(place.size), (place.ravel(), np.arange(place.size)))) @ products
        rows, columns = (each.astype(np.int32) for each in np.divmod(pairs, self.size))
        starts, count = np.searchsorted(rows, np.arange(self.size + 1)), form.shape[1]

        def block(weights: Floats) -> Any:
            shape = self.size, self.size
            return sparse.csr_array((summed @ weights.ravel(), columns, starts) if weights.any() else shape, shape)

        return sparse.block_array([[block(form[:, f, :, g]) for g in range(count)] for f in range(count)], format="csr")

    def load(self, work: Floats) -> Floats:
        """(fields, size), of a uniform density of work · g."""
        integrals = np.einsum("cq,cqan,af->fcn", self.weights, self._operators, work, optimize=True)
        return np.array([np.bincount(self._numbers.ravel(), each.ravel(), self.size) for each in integrals])

    def evaluate(self, strains: Floats, fields: Floats) -> Floats:
        """(strains, points), from the unknowns (fields, size)."""
        operated = np.einsum("cqan,fcn->afcq", self._operators, fields[:, self._numbers], optimize=True)
        return np.tensordot(strains, operated, 2).reshape(len(strains), -1)

    def matrix(self, strain: Floats) -> Any:
        """From the flattened unknowns to one strain at every point."""
        used = np.flatnonzero(strain.any(axis=0))
        entries = np.einsum("cqan,af->cqfn", self._operators, strain[:, used])
        columns = np.broadcast_to(self.size * used[:, None] + self._numbers[:, None, None], entries.shape)
        starts, shape = (
            7 * len(used) * np.arange(self.weights.size + 1),
            (self.weights.size, strain.shape[1] * self.size),
        )
        return sparse.csr_array((entries.ravel(), columns.ravel(), starts), shape)


def _shapes(local: Floats) -> tuple[Floats, Floats]:
    """(7, points), and their gradients (7, 2, points)."""
    x, y = local
    bubble = 27 * x * y * (1 - x - y), 27 * np.array([y * (1 - 2 * x - y), x * (1 - x - 2 * y)])
    shapes, gradients = zip(*(ElementTriP2().lbasis(local, node) for node in range(6)), bubble, strict=True)
    return np.array(shapes), np.array(gradients)


@cache
def _tying() -> tuple[Floats, Floats]:
    """Sample points; and the map (points, 2, samples, 2) from a covariant vector there to its projection.

    The projection keeps the tangential part at two Gauss points of each side, and the mean over the cell.
    """
    along = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
    samples = np.hstack([[along, 0 * along], [0 * along, along], [1 - along, along], _POINTS])
    kept = np.zeros((8, samples.shape[1], 2))
    kept[range(6), range(6)] = np.repeat([[1, 0], [0, 1], [-1, 1]], 2, axis=0)
    kept[6, 6:, 0] = kept[7, 6:, 1] = _WEIGHTS

    def space(points: Floats) -> Floats:
        (x, y), zero, one = points, 0 * points[0], 1 + 0 * points[0]
        return np.array([[one, x, y, zero, zero, zero, x * y, y * y], [zero, zero, zero, one, x, y, -x * x, -x * y]])

    inverse = np.linalg.inv(np.einsum("kpj,jbp->kb", kept, space(samples)))
    return samples, np.einsum("ibq,bk,kpj->qipj", space(_POINTS), inverse, kept)
