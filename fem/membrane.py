"""Weak forms of a sheet in plane stress.

Matrices and vectors run over all u_x and then all u_y, which is a displacement (2, nodes) flattened.
Strains and forces are ordered (xx, yy, xy), with engineering shear strain.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from skfem import BilinearForm, LinearForm

from ..cases.arrays import Floats, Numbers
from .mesh import Mesh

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
    products = _uniform_products(mesh, region) if share is None else _gradient_products(mesh, region, share)
    # ε(v) · A ε(u) = Σ ∂v_i/∂x_j A_ijkl ∂u_k/∂x_l
    return sum(
        sparse.kron(rigidity[np.ix_(_VOIGT[:, j], _VOIGT[:, k])], products[j][k], format="csr")
        for j in range(2)
        for k in range(2)
    )


def expansion_load(mesh: Mesh, region: str, force: Floats, share: Floats | None = None) -> Floats:
    """∫ ε(v) · N over a region, where N is the force per width with which the sheet would expand."""
    weight = 1.0 if share is None else share
    slopes = [LinearForm(lambda v, _, j=j: weight * v.grad[j]).assemble(mesh.basis(region)) for j in range(2)]
    return (tensor(force) @ np.array(slopes)).ravel()


def edge_load(mesh: Mesh, edge: str, force: Floats | Callable[[Floats], Floats]) -> Floats:
    """∫ v · f along an edge, for a force per length that is uniform (2,), or a function of points (2, n)."""
    rule = mesh.edge_quadrature(edge)
    values = force(mesh.points @ rule.interpolation.T) if callable(force) else force[:, None]
    return np.asarray((values * rule.weights) @ rule.interpolation).ravel()


@lru_cache(maxsize=4)
def _uniform_products(mesh: Mesh, region: str) -> list[list[Any]]:
    return _gradient_products(mesh, region, 1.0)


def _gradient_products(mesh: Mesh, region: str, share: Numbers) -> list[list[Any]]:
    """∫ ∂v/∂x_j ∂u/∂x_k for scalar u and v. They build any sheet's stiffness, far faster than a vector form."""

    def product(j: int, k: int) -> Any:
        return BilinearForm(lambda u, v, _: share * v.grad[j] * u.grad[k]).assemble(mesh.basis(region))

    mixed = product(0, 1)
    return [[product(0, 0), mixed], [mixed.T, product(1, 1)]]
