"""Weak forms of a sheet in plane stress.

Matrices and vectors run over all u_x and then all u_y, which is a displacement (2, nodes) flattened.
Strains and forces are ordered (xx, yy, xy), with engineering shear strain.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from ..cases.arrays import Floats, Integers, Numbers
from .mesh.triangles import Mesh

# The strain entry that ∂u_i/∂x_j contributes to.
_VOIGT = np.array([[0, 2], [2, 1]])


def strain(gradient: Floats) -> Floats:
    """From ∂u_i/∂x_j, shaped (2, 2, ...), to (3, ...)."""
    return np.array([gradient[0, 0], gradient[1, 1], gradient[0, 1] + gradient[1, 0]])


def tensor(stress: Floats) -> Floats:
    """From (3, ...) to σ_ij, shaped (2, 2, ...)."""
    return stress[_VOIGT]


def stiffness(mesh: Mesh, region: str, rigidity: Floats, share: Floats | None = None) -> Any:
    """∫ ε(v) · A ε(u) over a region, for a 3×3 membrane stiffness A, times any `share` at each integration point."""
    return sparse.block_array(stiffness_blocks(mesh, region, rigidity, share), format="csr")


def stiffness_blocks(mesh: Mesh, region: str, rigidity: Floats, share: Floats | None = None) -> list[list[Any]]:
    """The same, as a matrix for each component of v and of u."""
    build = partial(_gradient_products, mesh, region, 1.0 if share is None else share)
    products, *pattern = mesh.kept(("products", region), build) if share is None else build()
    # ε(v) · A ε(u) = Σ ∂v_i/∂x_j A_ijkl ∂u_k/∂x_l
    values = np.tensordot(rigidity[_VOIGT[..., None, None], _VOIGT], products, ((1, 3), (0, 1)))
    return [[sparse.csr_array((each, *pattern), (mesh.size,) * 2) for each in row] for row in values]


def expansion_load(mesh: Mesh, region: str, force: Floats, share: Floats | None = None) -> Floats:
    """∫ ε(v) · N over a region, where N is the force per width with which the sheet would expand."""
    at = mesh.cell_points(region)
    by_cell = np.einsum("dcnq,cq->dcn", at.gradients, at.dx * (1.0 if share is None else share))
    slopes = [np.bincount(at.nodes.ravel(), each.ravel(), mesh.size) for each in by_cell]
    return (tensor(force) @ np.array(slopes)).ravel()


def edge_load(mesh: Mesh, edge: str, force: Floats | Callable[[Floats], Floats]) -> Floats:
    """∫ v · f along an edge, for a force per length that is uniform (2,), or a function of points (2, n)."""
    rule = mesh.edge_quadrature(edge)
    values = force(mesh.points @ rule.interpolation.T) if callable(force) else force[:, None]
    return np.asarray((values * rule.weights) @ rule.interpolation).ravel()


def _gradient_products(mesh: Mesh, region: str, share: Numbers) -> tuple[Floats, Integers, Integers]:
    """∫ ∂v/∂x_j ∂u/∂x_l for scalar u and v: the entries (2, 2, n) of sparse matrices, their columns and their rows'
    starts. They build any sheet's stiffness, far faster than a vector form."""
    at = mesh.cell_points(region)
    nodes = at.nodes.astype(np.int32)
    pairs = nodes.repeat(6), np.tile(nodes, 6).ravel()
    pattern = sparse.csr_array((np.ones(len(pairs[0]), np.int32), pairs), (mesh.size,) * 2)
    pattern.data[:] = np.arange(pattern.nnz)
    entry, products = pattern[pairs].astype(np.intp), np.empty((2, 2, pattern.nnz))
    for row, gradient in zip(products, at.gradients, strict=True):
        weighted = gradient * (at.dx * share)[:, None]
        for column, other in enumerate(at.gradients):
            row[column] = np.bincount(entry, (weighted @ other.swapaxes(1, 2)).ravel())
    return products, pattern.indices, pattern.indptr
