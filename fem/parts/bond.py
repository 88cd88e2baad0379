"""An adhesive as a bed of shear springs that may yield. Plates and strips all use this one law."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...cases.arrays import Floats
from ..elements import Strain, Term
from .part import Elastic, Iterate, Nonlinear

# A yielded spring keeps this share of its stiffness in the tangent, so that a wholly yielded bond stays solvable.
_TRACE = 1e-8


@dataclass(frozen=True)
class ShearLaw:
    """A bond's traction in MPa, which follows the slip's direction and rises with its size along straight lines.

    The load is taken to rise steadily, so nothing unloads. Slips have their components on the first axis.
    """

    stiffness: Any
    """The elastic traction per unit of slip, as one value or one for each point."""
    knees: tuple[tuple[float, float], ...] = ()
    """For each knee, the traction that an elastic bond would have there, and the share of stiffness that is lost."""

    @classmethod
    def perfectly_plastic(cls, stiffness: Any, strength: float | None) -> "ShearLaw":
        return cls(stiffness, ((strength, 1.0),) if strength else ())

    @classmethod
    def from_curve(cls, modulus: float, thickness: float, curve: tuple[Floats, Floats] | None) -> "ShearLaw":
        """The law for a curve of shear strains and stresses, which starts at the origin and is level past its end."""
        if curve is None:
            return cls(modulus / thickness)
        losses = -np.diff(np.append(np.diff(curve[1]) / np.diff(curve[0]), 0)) / modulus
        return cls(modulus / thickness, tuple(zip(modulus * curve[0][1:], losses, strict=True)))

    @property
    def strength(self) -> float:
        """The traction in MPa at first yield. It is infinite for an elastic bond."""
        return self.knees[0][0] if self.knees else math.inf

    def traction(self, slip: Floats) -> Floats:
        return self.stiffness * slip * (1 - sum(lost * share for lost, share in self._beyond_knees(slip)))

    def softening(self, slip: Floats) -> Floats:
        """What yield adds to ∂traction/∂slip, shaped (components, components, points)."""
        direction = slip / np.maximum(np.linalg.norm(slip, axis=0), np.finfo(float).tiny)
        along, identity = direction[:, None] * direction, np.eye(len(slip))[..., None]
        lost = sum(
            lost * np.where(share > 0, share * identity + (1 - share) * along, 0)
            for lost, share in self._beyond_knees(slip)
        )
        return np.asarray(-(1 - _TRACE) * self.stiffness * lost)

    def energy(self, slip: Floats) -> Floats:
        """The work done on the springs, per unit area."""
        kept = 1 - sum(lost * share**2 for lost, share in self._beyond_knees(slip))
        return np.asarray(self.stiffness * (slip**2).sum(axis=0) * kept / 2)

    def _beyond_knees(self, slip: Floats) -> list[tuple[float, Floats]]:
        """For each knee, the share of stiffness that is lost, and the share of the slip that lies beyond it."""
        elastic = self.stiffness * np.linalg.norm(slip, axis=0)
        return [(lost, 1 - knee / np.maximum(elastic, knee)) for knee, lost in self.knees]


def shear_bond(slip: Strain, law: ShearLaw, components: int = 2, virtual: Strain | None = None) -> Elastic:
    """The part for a bond's springs, on a slip that has so many components."""
    stiffness = law.stiffness if np.ndim(law.stiffness) else law.stiffness * np.eye(components)
    if law.knees:
        return _YieldingBond(slip, stiffness, virtual=virtual, law=law)
    return Elastic(slip, stiffness, virtual=virtual)


@dataclass(frozen=True, eq=False)
class _YieldingBond(Nonlinear):
    law: ShearLaw = field(kw_only=True)

    def stress(self, unknowns: Floats) -> Floats:
        return self.law.traction(self.strain.of(unknowns))

    def energy(self, of: Callable[[Any], Floats]) -> Floats:
        return self.law.energy(of(self.strain))

    def yields(self, unknowns: Floats) -> bool:
        return bool(np.linalg.norm(self.linear_stress(unknowns), axis=0).max() > self.law.strength)

    def extra_tangent(self, base: Iterate) -> Term:
        return self.term._replace(coefficient=self.law.softening(base.of(self.strain)))

    def extra_force(self, now: Iterate, base: Iterate, heat: float) -> Floats:
        slip = now.of(self.strain)
        lost = self.law.traction(slip) - self.law.stiffness * slip
        return self.term.test.work(lost) if lost.any() else np.zeros_like(now.unknowns)

    def watched(self, iterate: Iterate) -> dict[str, Floats]:
        return {"slip": iterate.of(self.strain)}
