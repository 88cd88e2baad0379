"""Stacked sheets on a mesh of the whole plate, for a plan with no symmetry."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ....cases.arrays import Floats, Mask
from ...fracture.interaction import Mode
from ...mesh.sampling import Probe, probe
from ...mesh.triangles import Mesh
from .quarter import RIM_SLIVER, Quarter, Solution


def assembly(mesh: Mesh, *, sheets: int, with_shear: bool) -> Quarter:
    """The one that suits the mesh."""
    if "x=0" in mesh.edges:
        return Quarter(mesh, sheets=sheets, with_shear=with_shear)
    return WholePlate(mesh, sheets=sheets, with_shear=False)


@dataclass(frozen=True, eq=False)
class WholeSolution(Solution):
    """The first of its modes holds everything, and the second is zero."""

    is_whole = True

    def locate(self, x: ArrayLike, y: ArrayLike, region: str | None = None) -> tuple[Probe, Floats]:
        at = probe(self.mesh, x, y, region, RIM_SLIVER)
        return at, np.ones(at.nodes.shape[1])

    def above(self, x: ArrayLike, y: ArrayLike) -> Probe:
        return self._beside(x, y, 1)

    def face(self, mode: Mode, x: Floats) -> Floats:
        """Half of the jump across the crack, averaged over its two halves."""
        moved = self.displacement[0, 0, mode.component]
        upper, lower = (self._beside(np.append(x, -x), 0, side).value(moved) for side in (1, -1))
        return np.asarray((upper - lower).reshape(2, -1).mean(axis=0) / 2)

    def _beside(self, x: ArrayLike, y: ArrayLike, side: int) -> Probe:
        heights = side * self.mesh.points[1, self.mesh.cells]
        return probe(self.mesh, x, y, np.flatnonzero(heights.max(axis=1) > 0))


class WholePlate(Quarter):
    _parts = np.ones((1, 3))
    _solution = WholeSolution

    def solve(self) -> Solution:
        if "crack" in self.mesh.edges and self._shape[1] > 1:
            faces = np.array([self.mesh.edges[face].ravel() for face in ("crack", "crack-below")])
            covered = faces[:, self._has_material[0, 1, 0][faces].all(axis=0)]
            upper, lower = np.unique(covered, axis=1)
            self.tie(upper, lower, sheets=(1, 1))
        return super().solve()

    def _support(self, free: Mask) -> None:
        """The loads balance, so the pins carry nothing."""
        ends = self.mesh.edge_nodes("far-end")
        left, right = ends[self.mesh.points[0, ends].argsort()[[0, -1]]]
        free[0, 0, :, left] = free[0, 0, 1, right] = False
