"""A plane solid whose cells each have a material of their own, in linear or large deflection (total Lagrangian).

Strains and stresses are ordered (xx, yy, xy). With large deflection they are Green's and the second Piola-Kirchhoff,
so they turn with the material.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from skfem import Basis, ElementTriP2

from ..cases import SolveError
from ..cases.arrays import Floats, Mask
from .mesh.sampling import probe_cells
from .mesh.triangles import Mesh
from .solvers import linear

_MOST_ITERATIONS = 25
# Newton's error after a step is about the square of the step.
_LAST_STEP = 1e-6
_GREAT_GRADIENT = 0.3


@dataclass(frozen=True)
class PlaneSolid:
    mesh: Mesh
    stiffness: Floats
    """(cells, 3, 3)."""
    free_strain: Floats
    """(cells, 3)."""
    large_deflection: bool

    def solve(self, load: Floats, free: Mask, prestress: Floats) -> tuple[Floats, int]:
        """The displacement (2, nodes) under a dead load, and the number of Newton steps.

        `prestress` (cells, 3) is a guess that stiffens the first step. Each later step is stiffened by the stress that
        the one before foretold: the true stress of a slender body is far off until its rotations have settled. A linear
        problem takes further steps too, which mend the round-off that a slender mesh leaves in the first.
        """
        mesh, basis = self.mesh, Basis(self.mesh.skfem, ElementTriP2(), intorder=2, disable_doflocs=True)
        slopes = np.array([shape[0].grad for shape in basis.basis]).transpose(2, 3, 1, 0)  # (cells, points, 2, 6)
        weights, dofs = basis.dx[..., None, None], np.hstack([mesh.cells, mesh.cells + mesh.size], dtype=np.int32)
        rows, columns = np.repeat(dofs, 12, axis=1).ravel(), np.tile(dofs, 12).ravel()
        u, foretold, size = np.zeros(2 * mesh.size), prestress[:, None], 2 * mesh.size
        solve: linear.Substitution | None = None

        for iteration in range(1, _MOST_ITERATIONS + 1):
            nodal = u[dofs].reshape(-1, 1, 2, 6)
            gradient = (nodal - nodal[..., :1]) @ slopes.swapaxes(-1, -2)
            stress = self._stress(gradient, slice(None))
            along, across = np.moveaxis(np.eye(2) + self.large_deflection * gradient, -1, 0)[..., None]  # F_ix, F_iy
            by_x, by_y = np.moveaxis(slopes, 2, 0)[..., None, :]
            b = np.stack([along * by_x, across * by_y, along * by_y + across * by_x], 2)
            b = b.reshape(*b.shape[:3], 12)
            weighted = (weights * b).reshape(len(b), -1, 12).swapaxes(1, 2)
            internal = np.bincount(dofs.ravel(), (weighted @ stress.reshape(len(b), -1, 1)).ravel(), size)
            # The last step is tiny, so the factors of the one before serve for it.
            if solve and np.abs(step := solve(load.ravel() - internal)).max() <= _LAST_STEP * np.abs(u).max():
                return (u + step).reshape(2, -1), iteration
            stressed = self.stiffness[:, None] @ b
            local = weighted @ stressed.reshape(len(b), -1, 12)
            if self.large_deflection:
                geometric = ((weights * slopes).swapaxes(-1, -2) @ foretold[..., [[0, 2], [2, 1]]] @ slopes).sum(axis=1)
                local[:, :6, :6] += geometric
                local[:, 6:, 6:] += geometric
            try:
                solve = linear.solver(sparse.coo_array((local.ravel(), (rows, columns)), (size, size)), free.ravel())
            except SolveError as error:
                if not self.large_deflection or np.abs(gradient).max() < _GREAT_GRADIENT:
                    raise
                raise SolveError(
                    "the elastic solid turns unstable where a displacement gradient reaches "
                    f"{np.abs(gradient).max():.2f}, usually at a corner of the bond. The joint is overloaded: "
                    "lessen the load."
                ) from error
            step = solve(load.ravel() - internal)
            u += step
            if np.abs(step).max() <= _LAST_STEP * np.abs(u).max():
                return u.reshape(2, -1), iteration
            foretold = stress + (stressed @ step[dofs][:, None, :, None])[..., 0]
        raise SolveError(
            f"the solid did not converge in {_MOST_ITERATIONS} Newton steps. Is it extremely slender, or overloaded?"
        )

    def nodal_stress(self, displacement: Floats, region: str) -> Floats:
        """(3, nodes), averaged over the region's cells at each node; zero outside it."""
        mesh, members = self.mesh, self.mesh.regions[region]
        at = probe_cells(mesh, np.repeat(members, 6), np.tile(ElementTriP2.doflocs.T, len(members)))
        gradient = at.gradient(displacement).transpose(2, 0, 1).reshape(-1, 6, 2, 2)
        nodes, stress = mesh.cells[members].ravel(), self._stress(gradient, members).reshape(-1, 3)
        totals = np.array([np.bincount(nodes, entry, mesh.size) for entry in stress.T])
        return totals / np.maximum(np.bincount(nodes, minlength=mesh.size), 1)

    def _stress(self, gradient: Floats, cells: Any) -> Floats:
        """From ∂u_i/∂x_j, shaped (cells, points, 2, 2)."""
        twice = gradient + gradient.swapaxes(-1, -2) + self.large_deflection * (gradient.swapaxes(-1, -2) @ gradient)
        strain = np.stack([twice[..., 0, 0] / 2, twice[..., 1, 1] / 2, twice[..., 0, 1]], axis=-1)
        return np.asarray((strain - self.free_strain[cells, None]) @ self.stiffness[cells])
