"""Stacked sheets, solved on one quadrant.

Any load on a doubly symmetric plate gives a displacement that is the sum of two parts: one symmetric about
both axes (mode I, from σ_x, σ_y and temperature), and one antisymmetric about both (mode II, from τ_xy).
Each lives on the quadrant with its own supports. An unbalanced lay-up or a yielding bond couples the two;
solving them together is then exactly the whole plate's problem.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ....cases.arrays import Floats, Integers, Mask
from ....cases.materials.laminate import Laminate
from ... import membrane
from ...fracture.interaction import Mode
from ...mesh.plan import LOADED_EDGES
from ...mesh.sampling import Probe, probe
from ...mesh.triangles import Mesh, Quadrature
from ...parts.bond import Bond, ShearSprings, equilibrium
from ...solvers import linear

# For each mode, which of (xx, yy, xy) are even in both x and y. The rest are odd in both, and zero on the axes.
_EVEN = np.array([[1.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
# A long, thin cell on a curved rim can miss a point of the true ellipse by this much of its own thickness.
RIM_SLIVER = 0.05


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


@dataclass(frozen=True, eq=False)
class Solution:
    mesh: Mesh
    displacement: Floats
    """(modes, sheets, 2, nodes)."""
    bond_traction: dict[str, Floats]
    """In each bonded region, (modes, 2, integration points) on sheet 1. Sheet 0 takes the opposite."""
    unknowns: int
    is_whole: ClassVar[bool] = False

    def locate(self, x: ArrayLike, y: ArrayLike, region: str | None = None) -> tuple[Probe, Floats]:
        """Points of the whole plate, and the sign of the odd parts there.

        On an axis that sign is zero, which cancels what is only the mesh's error.
        """
        return probe(self.mesh, np.abs(x), np.abs(y), region, RIM_SLIVER), np.atleast_1d(np.sign(np.multiply(x, y)))

    def above(self, x: ArrayLike, y: ArrayLike) -> Probe:
        """Points in the first quadrant. One on the crack is on its upper face."""
        return probe(self.mesh, x, y)

    def strain(self, at: Probe, sheet: int) -> Floats:
        """(3, points), on the mesh."""
        return membrane.strain(at.gradient(self.displacement[:, sheet].sum(axis=0)))

    def strain_at(self, x: ArrayLike, y: ArrayLike, sheet: int, region: str | None = None) -> Floats:
        """(3, points), anywhere on the plate."""
        at, sign = self.locate(x, y, region)
        by_mode = [membrane.strain(at.gradient(self.displacement[mode, sheet])) for mode in Mode]
        return np.asarray((np.where(_EVEN[..., None], 1, sign) * by_mode).sum(axis=0))

    def slip(self, at: Probe) -> Floats:
        """Of sheet 0 over sheet 1: (modes, 2, points)."""
        return at.value(self.displacement[:, 0] - self.displacement[:, 1])

    def slip_at(self, points: Floats, region: str) -> Floats:
        """At points (2, n) anywhere on the plate, as mirrored into the mesh."""
        at, sign = self.locate(points[0], points[1], region)
        opening, sliding = self.slip(at)
        return np.asarray(opening + np.where(sign < 0, -1, 1) * sliding)

    def face(self, mode: Mode, x: Floats) -> Floats:
        """How far the crack's upper face moves in one mode."""
        return self.above(x, 0).value(self.displacement[mode, 0, mode.component])


class Quarter:
    """Assembles and solves. Sheet 0 is the skin: it alone is cut by the crack and loaded at the edges."""

    _parts: ClassVar[Floats] = _EVEN
    _solution: ClassVar[type[Solution]] = Solution

    def __init__(self, mesh: Mesh, *, sheets: int, with_shear: bool) -> None:
        self.mesh, self.modes = mesh, list(Mode)[: 1 + with_shear]
        self._shape = (len(self.modes), sheets, 2, mesh.size)
        self._load = np.zeros(self._shape)
        self._has_material = np.zeros(self._shape, bool)
        # A block for each pair of a mode, a sheet and a component.
        self._blocks = np.full((2 * len(self.modes) * sheets,) * 2, None)
        self._blocks.fill(sparse.csr_array((mesh.size,) * 2))
        self._others: list[Any] = []
        self._leaders = np.arange(np.prod(self._shape))
        self._bond: Bond | None = None
        self._bonded: dict[str, int] = {}

    def add_layer(self, layer: Layer, sheet: int, regions: Sequence[str], share: Floats | None = None) -> None:
        """Layers on one sheet strain together, as if rigidly bonded. `share` thins one at each integration point."""
        like, blocks = self._parts.T @ self._parts, self._blocks.reshape(self._shape[:3] * 2)
        for region in regions:
            for row, column in product(self.modes, repeat=2):
                if (rigidity := (like if row == column else 1 - like) * layer.rigidity).any():
                    added = membrane.stiffness_blocks(self.mesh, region, rigidity, share)
                    for i, j in np.ndindex(2, 2):
                        blocks[row, sheet, i, column, sheet, j] += added[i][j]
            for mode in self.modes if layer.free_strain.any() else ():
                force = self._parts[mode] * (layer.rigidity @ layer.free_strain)
                self._load[mode, sheet] += membrane.expansion_load(self.mesh, region, force, share).reshape(2, -1)
            self._has_material[:, sheet, :, self.mesh.region_nodes(region)] = True

    def add_bond(self, springs: ShearSprings, *regions: str) -> None:
        """Join sheet 0 to sheet 1."""
        rules, count = [self.mesh.area_quadrature(region) for region in regions], len(self.modes)
        self._bonded = {region: len(each.weights) for region, each in zip(regions, rules, strict=True)}
        rule = Quadrature(
            sparse.vstack([each.interpolation for each in rules]), np.hstack([each.weights for each in rules])
        )
        # The slip is the modes' sum in this quadrant, and mirrors their difference in the next.
        quadrants = np.array([[1, 1], [1, -1]])[:count, :count]
        selection = np.einsum("qm,s,cd->cqmsd", quadrants, [1, -1], np.eye(2)).reshape(2 * count, -1)
        slip_matrix = sparse.kron(selection, rule.interpolation, format="csr")
        self._bond = Bond(springs, slip_matrix, np.tile(rule.weights, count) / count)

    def tie(self, first: Integers, second: Integers, sheets: tuple[int, int]) -> None:
        """Make nodes of one sheet move with nodes of another, by sharing their unknowns."""
        leaders = self._leaders.reshape(self._shape)
        leaders[:, sheets[1]][..., second] = leaders[:, sheets[0]][..., first]

    def add_remote_load(self, force: Floats) -> None:
        """A force per width (xx, yy, xy) on the skin's outer edges."""
        for mode in self.modes:
            for edge in (edge for edge in LOADED_EDGES if edge in self.mesh.edges):
                traction = membrane.tensor(self._parts[mode] * force) @ LOADED_EDGES[edge]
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
        self._others.append(sparse.kron(np.diag(weights.ravel()), mass, format="csr"))

    def solve(self) -> Solution:
        stiffness, load, free, bond = self._stiffness(), self._load.ravel(), self._free(), self._bond
        if not (leads := self._leaders == np.arange(len(load))).all():
            follow = sparse.eye_array(len(load), format="csr")[self._leaders]
            stiffness, load, free = follow.T @ stiffness @ follow, load @ follow, free & leads
            bond = replace(bond, slip_matrix=bond.slip_matrix @ follow) if bond else None
        unknowns = equilibrium(stiffness, load, free, bond) if bond else linear.solve(stiffness, load, free)
        return self._solved(unknowns[self._leaders], free)

    def solve_shorter(self, tips: Sequence[float]) -> Iterator[Solution | None]:
        """With the crack cut back to each of these nodes' x, from one factorisation. None where the bond yields."""
        assert self._bond
        nodes, free, bond = self.mesh.edge_nodes("crack"), self._free(), self._bond
        nodes = nodes[self.mesh.points[0, nodes].argsort()]
        numbers = np.arange(self._load.size).reshape(self._shape)
        on_faces = np.transpose([numbers[mode, 0, mode.component, nodes] for mode in self.modes]).ravel()
        x, last = self.mesh.points[0, nodes].repeat(len(self.modes))[free[on_faces]], on_faces[free[on_faces]]
        springs = bond.stiffness(bond.springs.tangent(bond.slip(np.zeros(len(free)))))
        solve = linear.released_in_turn(self._stiffness() + springs, self._load.ravel(), free, last)
        for tip in tips:
            unknowns = solve(int(np.searchsorted(x, tip)))
            yield self._solved(unknowns, free) if bond.is_elastic_at(unknowns) else None

    def _stiffness(self) -> Any:
        return sum(self._others, sparse.block_array(self._blocks, format="csr"))

    def _free(self) -> Mask:
        free = self._has_material.copy()
        self._support(free)
        return free.ravel()

    def _solved(self, unknowns: Floats, free: Mask) -> Solution:
        displacement = np.zeros((2, *self._shape[1:]))
        displacement[: len(self.modes)] = unknowns.reshape(self._shape)
        tractions = {}
        if self._bond:
            by_quadrant = self._bond.springs.traction(self._bond.slip(unknowns)).reshape(2, len(self.modes), -1)
            this, mirrored = by_quadrant[:, 0], by_quadrant[:, -1]
            by_mode, ends = np.array([this + mirrored, this - mirrored]) / 2, np.cumsum([*self._bonded.values()])
            tractions = dict(zip(self._bonded, np.split(by_mode, ends[:-1], axis=-1), strict=True))
        return self._solution(self.mesh, displacement, tractions, int(free.sum()))

    def _support(self, free: Mask) -> None:
        mesh = self.mesh
        for mode in self.modes:
            free[mode, :, 1 - mode.component, mesh.edge_nodes("x=0")] = False
            free[mode, :, mode.component, mesh.edge_nodes("ligament")] = False
            if "crack" in mesh.edges:
                free[mode, 1:, mode.component, mesh.edge_nodes("crack")] = False
        if Mode.SLIDING in self.modes:
            # Those supports leave the antisymmetric part free to spin. The load has no moment, so one pin serves.
            ligament = mesh.edge_nodes("ligament")
            free[Mode.SLIDING, 0, 1, ligament[mesh.points[0, ligament].argmax()]] = False
