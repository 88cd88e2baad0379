"""A section across a very long crack: the skin and the patch as two bars, joined by the bond's springs."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from skfem import Basis, ElementLineP2, MeshLine
from skfem.models.poisson import laplace

from ....cases import SolveError
from ....cases.arrays import Floats
from ...fracture.interaction import Mode
from ...parts.bond import Bond, ShearSprings, equilibrium
from .repair import Repair

_MOST_ELEMENTS = 200_000


@dataclass(frozen=True)
class Strap:
    face_displacement: float
    energy_release_rate: float
    patch_force: float
    """Per width, where the patch crosses the crack."""
    slip: Floats
    """At the distances asked for."""
    unknowns: int


def solve_strap(repair: Repair, mode: Mode, springs: ShearSprings, face_stress: float, distances: Floats) -> Strap:
    """Pull the cut skin by `face_stress`. The patch is whole, so by symmetry it does not move at the crack."""
    rigidities = [layer.rigidity[1 + mode, 1 + mode] for layer in (repair.skin, repair.patch)]
    force = face_stress * repair.skin.thickness
    layer = math.sqrt(min(rigidities) / springs.stiffness)
    length = max(abs(force) / springs.strength + 16 * layer, distances.max(initial=0))
    elements = math.ceil(length / (0.15 * repair.coarseness * layer))
    if elements > _MOST_ELEMENTS:
        raise SolveError("the bond yields over thousands of load-transfer lengths. Check yield_shear and the load.")
    basis = Basis(MeshLine(np.linspace(0, length, elements + 1)), ElementLineP2())

    bar = laplace.assemble(basis)
    stiffness = sparse.kron(np.diag(rigidities), bar, format="csr")
    at_points = basis.probes(np.asarray(basis.global_coordinates()).reshape(1, -1))
    bond = Bond(springs, sparse.hstack([at_points, -at_points], format="csr"), basis.dx.ravel())
    skin_face, patch_face = 0, basis.N
    load, free = np.zeros(2 * basis.N), np.ones(2 * basis.N, bool)
    load[skin_face], free[patch_face] = force, False
    u = equilibrium(stiffness, load, free, bond)

    # As the crack advances, this section's potential energy is released on each side of it.
    potential = u @ (stiffness @ u) / 2 + bond.weights @ springs.energy(bond.slip(u)) - load @ u
    reaction = (stiffness @ u + bond.force(springs.traction(bond.slip(u))))[patch_face]
    slip = basis.probes(distances[None]) @ (u[: basis.N] - u[basis.N :]) if len(distances) else distances
    return Strap(u[skin_face], -2 * potential / repair.skin.thickness, -reaction, slip, int(free.sum()))


def face_compliance(repair: Repair) -> Floats:
    """For each mode, how far a face moves under unit stress while the bond is elastic."""
    return np.array(
        [solve_strap(repair, mode, repair.elastic_springs, 1, np.zeros(0)).face_displacement for mode in Mode]
    )
