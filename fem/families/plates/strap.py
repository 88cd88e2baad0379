"""A section across a very long crack: the skin and the patch as two bars, joined by the bond's springs."""

import math
from dataclasses import dataclass

import numpy as np

from ....cases import SolveError
from ....cases.arrays import Floats
from ...elements import Line
from ...fracture import Mode
from ...model import Model
from ...parts import Elastic, Force, ShearLaw, shear_bond
from ...solvers import newton
from .repair import Repair

_MOST_ELEMENTS = 200_000


@dataclass(frozen=True)
class Strap:
    face_displacement: float
    energy_release_rate: float
    patch_force: float
    """The force in N/mm that the patch gains where it crosses the crack."""
    slip: Floats
    """The skin's displacement less the patch's, in mm, at the distances that were asked for."""
    unknowns: int


def solve_strap(repair: Repair, mode: Mode, springs: ShearLaw, face_stress: float, distances: Floats) -> Strap:
    """Pull the cut skin by `face_stress`. The patch is whole, so by symmetry it does not move at the crack."""
    rigidities = [layer.rigidity[1 + mode, 1 + mode] for layer in (repair.skin, repair.patch)]
    force = face_stress * repair.skin.thickness
    layer = math.sqrt(min(rigidities) / springs.stiffness)
    length = max(abs(force) / springs.strength + 16 * layer, distances.max(initial=0))
    elements = math.ceil(length / (0.15 * repair.coarseness * layer))
    if elements > _MOST_ELEMENTS:
        raise SolveError("the bond yields over thousands of load-transfer lengths. Check yield_shear and the load.")
    line = Line(np.linspace(0, length, elements + 1))
    at, size, slip = line.gauss(order=4), line.quadratic_size, [[1, -1]]
    bars = Elastic(at.of_bars(np.eye(2), 1), np.diag(rigidities))
    bond, pulled = shear_bond(at.of_bars(slip), springs, 1), line.at(0).of_bars([[1, 0]])
    model = Model([bars, bond, Force(pulled, np.array([[force]]))], np.arange(2 * size) != size)
    u = newton.solve(model)

    # As the crack advances, this section's potential energy is released on each side of it.
    stored = (bars.stress(u) * bars.strain.of(u)).sum(axis=0) / 2 + springs.energy(bond.strain.of(u))
    release = -2 * (at.weights @ stored - force * u[0]) / repair.skin.thickness
    passed = float(at.weights @ bond.stress(u)[0])
    return Strap(u[0], release, passed, line.at(distances).of_bars(slip).matrix @ u, int(model.free.sum()))


def face_compliance(repair: Repair) -> Floats:
    """For each mode, how far a face moves under unit stress while the bond is elastic."""
    straps = (solve_strap(repair, mode, repair.elastic_springs, 1, np.zeros(0)) for mode in Mode)
    return np.array([each.face_displacement for each in straps])
