"""`fe-solid` for a pull-off test: the two stubs and the bond as a rod in three dimensions.

z is the rod's axis, and the bond's mid-plane is z = x tan θ. In the sheared coordinate ζ = z − x tan θ the rod is a
prism, so its 18-node elements are products of a triangle of the cross-section and a line along ζ. Mirror symmetry in y,
and a half turn about the y axis, leave a quarter to solve.
"""

import math
from typing import Any

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.spatial import KDTree
from skfem import BilinearForm, LinearForm

from ....cases import PullOff
from ....cases.arrays import Floats
from ....cases.kinds import pull_off as q
from ....cases.results.quantities import dataset
from ...elements.line import Line
from ...mesh import blocks
from ...mesh.sampling import Probe
from ...mesh.snapshot import Map, snapshot
from ...mesh.triangles import Mesh
from ...parts import elasticity
from ...solvers import linear

MOST_ANGLES = 20
# A mean converges fast, and unknowns in three dimensions are dear.
_COARSER = 1.5
GIVES = (q.VON_MISES, q.HYDROSTATIC, q.NORMAL)
ASSUMPTIONS = (
    "long isotropic stubs under uniform tension, and a bond that is flush with their sides. The invariants are "
    "averaged by area over the bond's mid-plane, because the rim is singular."
)


def obstacle(case: PullOff) -> str | None:
    if len(case.joint.angle) > MOST_ANGLES:
        return f"joint.angle: fe-solid takes seconds for each, and at most {MOST_ANGLES}. Split them between cases."
    return case.obstacle()


def solve(case: PullOff, coarseness: float) -> xr.Dataset:
    coarseness *= _COARSER
    section = _cross_section(case, coarseness)
    basis, means = section.basis("bond"), []
    for angle in case.joint.angle:
        rod = _Rod(case, section, math.radians(angle), coarseness)
        fields = [basis.interpolate(each) for each in rod.on_mid_plane.reshape(6, -1)]
        stress = rod.stress(
            np.array([each.grad for each in fields[:3]]), np.array([np.asarray(each) for each in fields[3:]])
        )
        normal = np.einsum("i,ij...,j->...", rod.normal, stress, rod.normal)
        found = elasticity.von_mises(stress), elasticity.hydrostatic(stress), normal
        means.append([np.average(each, weights=basis.dx) for each in found])

    def stress_at(at: Probe) -> Floats:
        return rod.stress(at.gradient(rod.on_mid_plane[0]), at.value(rod.on_mid_plane[1]))

    maps = {
        "bond_von_mises": Map("MPa", "von Mises stress", lambda at, _: elasticity.von_mises(stress_at(at))),
        "bond_hydrostatic": Map("MPa", "hydrostatic stress", lambda at, _: elasticity.hydrostatic(stress_at(at))),
    }
    radius = case.stub.diameter / 2
    caption = f"half of the bond's mid-plane at {case.joint.angle[-1]:g}°, seen along the rod"
    picture = snapshot(section, maps, caption, (radius, radius))
    solution = dataset(case, dict(zip(GIVES, np.transpose(means), strict=True))).assign(picture)
    return solution.assign_attrs(picture.attrs, unknowns=rod.unknowns, refinement=blocks.cuts(coarseness))


def _cross_section(case: PullOff, coarseness: float) -> Mesh:
    """The half y ≥ 0, as two sectors that mirror each other."""
    radius = case.stub.diameter / 2
    (rings,) = blocks.spacings(np.array([0, radius]), np.array([radius]), case.adhesive.thickness, 2.7, coarseness)
    (around,) = blocks.spacings(np.array([0, 1]), np.zeros(1), 1.0, 0.0, coarseness)
    centre, top = blocks.Corner("centre", 0, 0), blocks.Corner("top", 0, radius)
    sectors = [
        blocks.Block("bond", [centre, top, blocks.Corner(side, side * radius, 0)], rings, around) for side in (-1, 1)
    ]
    return blocks.generate(sectors)[0]


class _Rod:
    """Solves on being built. The unknowns run over the components, the levels along ζ and the section's nodes."""

    def __init__(self, case: PullOff, section: Mesh, angle: float, coarseness: float) -> None:
        adhesive, stub = case.adhesive.material, case.stub.material
        self.normal = np.array([-math.sin(angle), 0, math.cos(angle)])
        # ∂/∂(x, y, z) in terms of ∂/∂(x, y, ζ).
        self.chain = np.array([[1, 0, -math.tan(angle)], [0, 1, 0], [0, 0, 1]])
        self.constants = elasticity.lame(adhesive.youngs_modulus or 0.0, adhesive.poisson_ratio or 0.0)
        half, length = np.array([case.adhesive.thickness / 2, case.stub.diameter]) / math.cos(angle)
        (stub_cells,) = blocks.spacings(np.array([half, length]), np.array([half]), 10 * half, 5.0, coarseness)
        sizes = (stub_cells.ratio ** np.arange(stub_cells.elements)).cumsum()
        bond_nodes = np.linspace(0, half, blocks.cuts(coarseness))
        line = Line(np.append(bond_nodes, half + sizes / sizes[-1] * (length - half)))
        at = line.gauss()
        first, second = (
            np.where(at.x < half, *pair) for pair in zip(self.constants, elasticity.lame(stub.E, stub.nu), strict=True)
        )

        dilation, shear = (self._gradient_products(section, at, each) for each in (first, second))
        trace = shear[0][0] + shear[1][1] + shear[2][2]
        stiffness = sparse.block_array(
            [[dilation[i][j] + shear[j][i] + (i == j) * trace for j in range(3)] for i in range(3)]
        )
        load = np.zeros((3, line.quadratic_size, section.size))
        load[2, -1] = case.load.stress * LinearForm(lambda v, _: v).assemble(section.basis("bond"))
        tie, free = _symmetries(section, load.shape)
        u = (tie @ linear.solve(tie.T @ stiffness @ tie, tie.T @ load.ravel(), free)).reshape(load.shape)
        # The displacement and its rate along ζ.
        self.on_mid_plane = np.array([(line.at(0).quadratic(order).toarray() @ u)[:, 0] for order in (0, 1)])
        self.unknowns = int(free.sum())

    def stress(self, in_plane: Floats, along: Floats) -> Floats:
        """The adhesive's, from ∂u/∂(x, y) shaped (3, 2, ...) and ∂u/∂ζ shaped (3, ...)."""
        sheared = np.concatenate([in_plane, along[:, None]], axis=1)
        return elasticity.hooke(np.einsum("ja,ia...->ij...", self.chain, sheared), self.constants)

    def _gradient_products(self, section: Mesh, at: Any, modulus: Floats) -> list[list[Any]]:
        """∫ modulus ∂v/∂x_i ∂u/∂x_j over the rod, for scalar u and v."""

        def product(a: int, b: int) -> Any:
            form = BilinearForm(lambda u, v, _: (v.grad[a] if a < 2 else v) * (u.grad[b] if b < 2 else u))
            along = at.form(at.quadratic(int(a == 2)), modulus, at.quadratic(int(b == 2)))
            return sparse.kron(along, form.assemble(section.basis("bond")), format="csr")

        sheared = {(a, b): product(a, b) for a in range(3) for b in range(3)}
        return [
            [sum(i[a] * j[b] * each for (a, b), each in sheared.items() if i[a] * j[b]) for j in self.chain]
            for i in self.chain
        ]


def _symmetries(section: Mesh, shape: tuple[int, ...]) -> tuple[Any, Any]:
    """The matrix that turns the mid-plane's half x > 0 onto its other half; and the unknowns that are left."""
    (x, y), close = section.points, 1e-9 * section.points.max()
    source, sign, free = np.arange(math.prod(shape)).reshape(shape), np.ones(shape), np.ones(shape, bool)
    left = np.flatnonzero(x < -close)
    source[:, 0, left] = source[:, 0, KDTree(section.points.T).query(np.column_stack([-x, y])[left])[1]]
    sign[::2, 0, left] = -1
    free[:, 0, left] = free[1, :, y < close] = free[::2, 0, np.abs(x) < close] = False
    free[0, -1, np.hypot(x, y).argmin()] = False  # The rod may still turn about y.
    tie = sparse.csr_array((sign.ravel(), (np.arange(source.size), source.ravel())), (source.size,) * 2)
    return tie, free.ravel()
