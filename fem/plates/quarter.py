"""Stacked sheets, solved on one quadrant.

Any load on a doubly symmetric plate gives a displacement that is the sum of two parts: one symmetric about
both axes (mode I, from σ_x, σ_y and temperature), and one antisymmetric about both (mode II, from τ_xy).
Each lives on the quadrant with its own supports. An unbalanced lay-up or a yielding bond couples the two;
solving them together is then exactly the whole plate's problem.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ...cases.arrays import Floats, Integers
from ...cases.laminate import Laminate
from .. import linear, membrane
from ..bond import Bond, ShearSprings, equilibrium
from ..crack_tip import Mode
from ..mesh import Mesh, Quadrature
from ..sampling import Probe, probe

# For each mode, which of (xx, yy, xy) are even in both x and y. The rest are odd in both, and zero on the axes.
_EVEN = np.array([[1.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
_LIKE = _EVEN.T @ _EVEN
_TIE = 1e4


@dataclass(frozen=True, eq=False)
class Layer:
    """A skin or a patch, with its force per width N = rigidity (ε − free_strain)."""

    rigidity: Floats
    thickness: float
    free_strain: Floats

    @classmethod
    def of(cls, laminate: Laminate, temperature_change: float, share: float = 1.0) -> "Layer":
        return cls(share * laminate.A, share * laminate.thickness, laminate.free_strain(temperature_change))

    @property
    def elasticity(self) -> Floats:
        return self.rigidity / self.thickness

    def stress(self, strain: Floats) -> Floats:
        return self.elasticity @ (strain - self.free_strain[:, None])


class Quarter:
    """Assembles and solves. Sheet 0 is the skin: it alone is cut by the crack and loaded at the edges."""

    def __init__(self, mesh: Mesh, *, sheets: int, with_shear: bool) -> None:
        self.mesh, self.modes = mesh, list(Mode)[: 1 + with_shear]
        self._shape = (len(self.modes), sheets, 2, mesh.size)
        self._load = np.zeros(self._shape)
        self._has_material = np.zeros(self._shape, bool)
        self._stiffness = sparse.csr_array((self._load.size,) * 2)
        self._bond: Bond | None = None

    def add_layer(self, layer: Layer, sheet: int, regions: Sequence[str], share: Floats | None = None) -> None:
        """Layers on one sheet strain together, as if rigidly bonded. `share` thins one at each integration point."""
        count, own = len(self.modes), np.diag(np.arange(self._shape[1]) == sheet)
        for region in regions:
            for modes, terms in ((np.eye(count), _LIKE), (1 - np.eye(count), 1 - _LIKE)):
                if modes.any() and (terms * layer.rigidity).any():
                    matrix = membrane.stiffness(self.mesh, region, terms * layer.rigidity, share)
                    self._stiffness += sparse.kron(np.kron(modes, own), matrix, format="csr")
            for mode in self.modes:
                force = _EVEN[mode] * (layer.rigidity @ layer.free_strain)
                self._load[mode, sheet] += membrane.expansion_load(self.mesh, region, force, share).reshape(2, -1)
            self._has_material[:, sheet, :, self.mesh.region_nodes(region)] = True

    def add_bond(self, springs: ShearSprings, *regions: str) -> None:
        """Join sheet 0 to sheet 1."""
        rules, count = [self.mesh.area_quadrature(region) for region in regions], len(self.modes)
        rule = Quadrature(
            sparse.vstack([each.interpolation for each in rules]), np.hstack([each.weights for each in rules])
        )
        # The slip is the modes' sum in this quadrant, and mirrors their difference in the next.
        quadrants = np.array([[1, 1], [1, -1]])[:count, :count]
        selection = np.einsum("qm,s,cd->cqmsd", quadrants, [1, -1], np.eye(2)).reshape(2 * count, -1)
        slip_matrix = sparse.kron(selection, rule.interpolation, format="csr")
        self._bond = Bond(springs, slip_matrix, np.tile(rule.weights, count) / count)

    def tie(self, nodes: Integers) -> None:
        """Make the two sheets move together at these nodes, by springs far stiffer than any element."""
        springs = _TIE * abs(self._stiffness).max() * np.isin(np.arange(self.mesh.size), nodes)
        pairs = np.kron(np.kron(np.eye(len(self.modes)), [[1, -1], [-1, 1]]), np.eye(2))
        self._stiffness += sparse.kron(pairs, sparse.diags_array(springs), format="csr")

    def add_remote_load(self, force: Floats) -> None:
        """A force per width (xx, yy, xy) on the skin's outer edges."""
        for mode in self.modes:
            for edge, traction in zip(("side", "end"), membrane.tensor(_EVEN[mode] * force), strict=True):
                self._load[mode, 0] += membrane.edge_load(self.mesh, edge, traction).reshape(2, -1)

    def add_face_load(self, force: Callable[[Floats], Floats]) -> None:
        """As a function of x, the force per length (modes, points) that drives the faces apart or past each other."""
        for mode in self.modes:

            def traction(points: Floats, mode: Mode = mode) -> Floats:
                return np.outer(np.eye(2)[mode.component], force(points[0])[mode])

            self._load[mode, 0] += membrane.edge_load(self.mesh, "crack", traction).reshape(2, -1)

    def add_face_springs(self, stiffness: Floats) -> None:
        """For each mode, the force per length with which springs resist a unit displacement of one face."""
        rule = self.mesh.edge_quadrature("crack")
        mass = rule.interpolation.T @ sparse.diags_array(rule.weights) @ rule.interpolation
        weights = np.zeros(self._shape[:3])
        for mode in self.modes:
            weights[mode, 0, mode.component] = stiffness[mode]
        self._stiffness += sparse.kron(np.diag(weights.ravel()), mass, format="csr")

    def solve(self) -> "Solution":
        free, mesh = self._has_material.copy(), self.mesh
        for mode in self.modes:
            free[mode, :, 1 - mode.component, mesh.edge_nodes("x=0")] = False
            free[mode, :, mode.component, mesh.edge_nodes("ligament")] = False
            if "crack" in mesh.edges:
                free[mode, 1:, mode.component, mesh.edge_nodes("crack")] = False
        if Mode.SLIDING in self.modes:
            # Those supports leave the antisymmetric part free to spin. The load has no moment, so one pin serves.
            ligament = mesh.edge_nodes("ligament")
            free[Mode.SLIDING, 0, 1, ligament[mesh.points[0, ligament].argmax()]] = False

        problem: tuple[Any, Floats, Any] = self._stiffness, self._load.ravel(), free.ravel()
        unknowns = equilibrium(*problem, self._bond) if self._bond else linear.solve(*problem)
        displacement = np.zeros((2, *self._shape[1:]))
        displacement[: len(self.modes)] = unknowns.reshape(self._shape)
        bond_traction = np.zeros((2, 2, 0))
        if self._bond:
            by_quadrant = self._bond.springs.traction(self._bond.slip(unknowns)).reshape(2, len(self.modes), -1)
            this, mirrored = by_quadrant[:, 0], by_quadrant[:, -1]
            bond_traction = np.array([this + mirrored, this - mirrored]) / 2
        return Solution(mesh, displacement, bond_traction, int(free.sum()))


@dataclass(frozen=True, eq=False)
class Solution:
    mesh: Mesh
    displacement: Floats
    """(modes, sheets, 2, nodes)."""
    bond_traction: Floats
    """(modes, 2, integration points), on sheet 1. Sheet 0 takes the opposite."""
    unknowns: int

    def strain(self, at: Probe, sheet: int) -> Floats:
        """(3, points), in the quadrant."""
        return membrane.strain(at.gradient(self.displacement[:, sheet].sum(axis=0)))

    def strain_anywhere(self, x: Floats, y: Floats, sheet: int) -> Floats:
        """(3, points), in any quadrant. Each mode's odd parts change sign across each axis."""
        at = probe(self.mesh, np.abs(x), np.abs(y))
        by_mode = [membrane.strain(at.gradient(self.displacement[mode, sheet])) for mode in Mode]
        return np.asarray((np.where(_EVEN[..., None], 1, np.sign(x * y)) * by_mode).sum(axis=0))

    def strain_on_axis(self, at: Probe, sheet: int) -> Floats:
        """The mean of the two sides of an axis. That cancels the odd parts, which are only the mesh's error there."""
        by_mode = [membrane.strain(at.gradient(self.displacement[mode, sheet])) for mode in Mode]
        return np.asarray((_EVEN[..., None] * by_mode).sum(axis=0))

    def slip(self, at: Probe) -> Floats:
        """Of sheet 0 over sheet 1: (modes, 2, points)."""
        return at.value(self.displacement[:, 0] - self.displacement[:, 1])
