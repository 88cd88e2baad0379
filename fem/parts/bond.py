"""An adhesive as a bed of shear springs, and the equilibrium of whatever it joins."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # It loads a subpackage only when that is first used.
from scipy import sparse

from ...cases import SolveError
from ...cases.arrays import Floats, Mask
from ...cases.materials.layers import Adhesive
from ..solvers import linear

_MOST_ITERATIONS = 60
# Of the tractions' size. K needs far less, but a baseline is compared near round-off.
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class ShearSprings:
    """Elastic-perfectly-plastic under a rising load: the traction follows the slip, capped at `strength`.

    Slips and tractions have their components on the first axis.
    """

    stiffness: Any
    """One value, or one for each point."""
    strength: Any = math.inf
    """Likewise."""
    give: float = 0.0
    """The part of the springs' compliance that is the adherends' own."""

    @classmethod
    def of(cls, adhesive: Adhesive, *, may_yield: bool, give: float = 0.0) -> "ShearSprings":
        strength = adhesive.material.yield_shear if may_yield else None
        return cls(1 / (adhesive.thickness / adhesive.material.shear_modulus + give), strength or math.inf, give)

    def adhesive_slip(self, slip: Floats) -> Floats:
        return slip - self.give * self.traction(slip)

    def traction(self, slip: Floats) -> Floats:
        return self.stiffness * slip / self._overshoot(slip)

    def tangent(self, slip: Floats) -> Floats:
        """∂traction/∂slip. A yielded spring resists only a change in its direction."""
        overshoot = self._overshoot(slip)
        direction = np.where(overshoot > 1, self.traction(slip) / self.strength, 0)
        # The trace of stiffness left along the slip keeps a wholly yielded bond solvable. It leaves the residual alone.
        across = np.eye(len(slip))[..., None] - (1 - 1e-8) * direction[:, None] * direction
        return self.stiffness / overshoot * across

    def energy(self, slip: Floats) -> Floats:
        """The work done on the springs, per unit area."""
        overshoot = self._overshoot(slip)
        return self.stiffness * (slip**2).sum(axis=0) * (2 * overshoot - 1) / (2 * overshoot**2)

    def _overshoot(self, slip: Floats) -> Floats:
        return np.maximum(self.stiffness * np.linalg.norm(slip, axis=0) / self.strength, 1)


@dataclass(frozen=True)
class Bond:
    """Springs at integration points. `slip_matrix` gives, from the unknowns, each component at every point in turn."""

    springs: ShearSprings
    slip_matrix: Any
    weights: Floats

    def slip(self, unknowns: Floats) -> Floats:
        return np.asarray(self.slip_matrix @ unknowns).reshape(-1, len(self.weights))

    def is_elastic_at(self, unknowns: Floats) -> bool:
        stiffness, strength = self.springs.stiffness, self.springs.strength
        return bool(np.isinf(strength).all()) or bool((stiffness * np.hypot(*self.slip(unknowns)) <= strength).all())

    def force(self, traction: Floats) -> Floats:
        return np.asarray((traction * self.weights).ravel() @ self.slip_matrix)

    def stiffness(self, tangent: Floats) -> Any:
        blocks = sparse.block_array([[sparse.diags_array(entry * self.weights) for entry in row] for row in tangent])
        return self.slip_matrix.T.tocsr() @ (blocks.tocsr() @ self.slip_matrix)


def equilibrium(stiffness: Any, load: Floats, free: Mask, bond: Bond, start: Floats | None = None) -> Floats:
    """Solve K u + the bond's force = load, by Newton's method. A bond that stays elastic takes one step.

    `start` is a first guess, such as the solution for a nearby load.
    """
    springs, unknowns = bond.springs, np.zeros_like(load) if start is None else start

    def residual(at: Floats) -> Floats:
        return np.asarray(load - stiffness @ at - bond.force(springs.traction(bond.slip(at))))

    def downhill(length: float) -> float:
        return float(step @ residual(unknowns + length * step))

    for _ in range(_MOST_ITERATIONS):
        slip = bond.slip(unknowns)
        tangent = springs.tangent(slip)
        step = linear.solve(stiffness + bond.stiffness(tangent), residual(unknowns), free)

        # Only the springs are nonlinear, so a full step is in equilibrium if they did what the tangent foretold.
        foretold = springs.traction(slip) + np.einsum("ijp,jp->ip", tangent, bond.slip(step))
        actual = springs.traction(bond.slip(unknowns + step))
        if np.abs(actual - foretold).max() <= _TOLERANCE * np.abs(actual).max():
            return unknowns + step

        # The energy is convex, so stopping at its least value along the step cannot fail to make progress.
        overshoots = downhill(1) < 0 < downhill(0)
        unknowns = unknowns + step * (scipy.optimize.brentq(downhill, 0, 1, xtol=1e-4) if overshoots else 1)
    raise SolveError(
        f"the yielding bond did not converge in {_MOST_ITERATIONS} Newton steps. The load may be above its capacity."
    )
