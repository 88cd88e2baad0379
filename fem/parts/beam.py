"""A straight beam along a line of a plate, whose strains are its extension, its slope, its curvature and its shear."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...cases.arrays import Floats
from ..elements import Strain, Term
from .part import Elastic, Iterate, Nonlinear


def beam(strain: Strain, stiffnesses: tuple[float, float, float], expansion: float, *, is_large: bool) -> Elastic:
    """Timoshenko's beam, with its stiffnesses in tension, bending and shear, and the force with which it would grow.

    If the deflection `is_large`, half the square of its slope adds to its extension.
    """
    tension, bending, shear = stiffnesses
    part = _StretchedBeam if is_large else Elastic
    return part(strain, np.diag([tension, 0, bending, shear]), expansion * np.eye(4, 1))


@dataclass(frozen=True, eq=False)
class _StretchedBeam(Nonlinear):
    def extra_force(self, now: Iterate, base: Iterate, heat: float) -> Floats:
        (extension, slope, *_), stiffness = now.of(self.strain), self.stiffness[0, 0]
        stretching = stiffness * slope**2 / 2
        force = stiffness * extension + stretching - heat * self.expansion[0]
        return self.strain.work(np.array([stretching, force * slope, 0 * slope, 0 * slope]))

    def extra_tangent(self, base: Iterate) -> Term:
        (extension, slope, *_), stiffness = base.of(self.strain), self.stiffness[0, 0]
        term = self._against_a_slope(stiffness * (extension + 1.5 * slope**2) - self.expansion[0])
        term.coefficient[0, 1] = term.coefficient[1, 0] = stiffness * slope
        return term

    def stress_stiffness(self, unknowns: Floats, heat: float) -> Term:
        return self._against_a_slope(self.linear_stress(unknowns, heat)[0])

    def watched(self, iterate: Iterate) -> dict[str, Floats]:
        return {}  # It moves with the skin, which is watched.

    def _against_a_slope(self, force: Floats) -> Term:
        coefficient: Any = np.zeros((4, 4, len(force)))
        coefficient[1, 1] = force
        return self.term._replace(coefficient=coefficient)
