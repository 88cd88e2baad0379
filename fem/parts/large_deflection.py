"""An elastic part whose strain in its plane includes the squares of its slopes.

With the slopes of a plate's deflection, that is von Kármán's strain. With those of both displacements of a plane solid
it is Green's, and the stress is the second Piola-Kirchhoff. The forces at the integration points are unknowns of their
own (Magisano, Leonetti and Garcea, 2017). A slope that overshoots then leaves no false tension in the next tangent, and
Newton's steps can be long.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...cases.arrays import Floats
from ..elements import CellStrain, Strain, Term, times
from .part import Iterate, Nonlinear


def stretch(slopes: Floats) -> Floats:
    """The strain (xx, yy, xy) that slopes add. They are shaped (2 n, points), along x and y in turn."""
    x, y = slopes[::2], slopes[1::2]
    return np.array([x * x / 2, y * y / 2, x * y]).sum(axis=1)


@dataclass(frozen=True, eq=False)
class LargeDeflection(Nonlinear):
    """A part whose first three strains lie in its plane. `tension` is the force expected there at the full load."""

    strain: CellStrain
    slopes: CellStrain = field(kw_only=True)
    tension: Floats = field(kw_only=True)

    def expected_forces(self) -> Floats:
        return np.broadcast_to(self.tension, (3, len(self.strain.weights)))

    def forces_of(self, strain: Floats, slopes: Floats) -> Floats:
        """The forces in the plane, from strains and slopes at the integration points."""
        return times(self.stiffness[:3], strain) + times(self.stiffness[:3, :3], stretch(slopes)) - self._expansion

    def energy(self, of: Callable[[Any], Floats]) -> Floats:
        strains = of(self.strain)
        strains[:3] += stretch(of(self.slopes))
        return super().energy(lambda _: strains)

    def extra_tangent(self, base: Iterate) -> Term:
        (_, to_forces, to_slopes), slopes = self._linear_maps, self._split(base)[1]
        rates, units = _stretch_rates(slopes).swapaxes(0, 1), np.eye(len(slopes))[..., None]
        # The symmetric tangent is formed as half of it plus its transpose, with a column for each slope.
        own = [
            _lift(slopes, times(self.stiffness[:3, :3], rate)) + _lift(unit, base.forces[self])
            for rate, unit in zip(rates, units, strict=True)
        ]
        columns = [
            times(to_forces.swapaxes(0, 1), rate) + to_slopes.T @ lift / 2
            for rate, lift in zip(rates, own, strict=True)
        ]
        half = np.tensordot(to_slopes, np.array(columns), (0, 0))
        return Term(self._gradients, half + half.swapaxes(0, 1), self._gradients)

    def extra_force(self, now: Iterate, base: Iterate, heat: float) -> Floats:
        (excess, slopes), (gradients, to_forces, to_slopes) = self._excess(now, heat), self._linear_maps
        lift = _lift(slopes, now.forces[self]) + _lift(self._split(base)[1], excess)
        return gradients.work(times(to_forces.swapaxes(0, 1), stretch(slopes)) + to_slopes.T @ lift)

    def stress_stiffness(self, unknowns: Floats, heat: float) -> Term:
        return Term(self.slopes, self.linear_stress(unknowns, heat)[[[0, 2], [2, 1]],], self.slopes)

    def force_step(self, now: Iterate, base: Iterate, step: Iterate, heat: float) -> Floats:
        forces, slopes = self._split(step)
        stretching = times(_stretch_rates(self._split(base)[1]), slopes)
        return self._excess(now, heat)[0] + forces + times(self.stiffness[:3, :3], stretching)

    def watched(self, iterate: Iterate) -> dict[str, Floats]:
        """The slopes and the mean strain. Both count, since a flat plate's first correction only stretches it."""
        strains, weights = iterate.forces[self] / self.stiffness[0, 0], self.strain.weights
        return {"slope": self._split(iterate)[1], "mean strain": np.sqrt((strains**2 @ weights).sum() / weights.sum())}

    @cached_property
    def _gradients(self) -> CellStrain:
        """Each of the fields' gradients that the forces in the plane or the slopes depend on."""
        strain, slopes = self.strain.coefficients, self.slopes.coefficients
        is_forced = np.abs(self.stiffness[:3]).reshape(3, len(strain), -1).any(axis=(0, 2))
        is_used = strain[is_forced].any(axis=0) | slopes.any(axis=0)
        each_alone = np.eye(is_used.size).reshape(*is_used.shape, *is_used.shape)[is_used]
        return self.strain.space.strain(self.strain.region, each_alone)

    @cached_property
    def _linear_maps(self) -> tuple[Strain, Floats, Floats]:
        """The `_gradients` as a sparse matrix, and the matrices from them to the linear forces and to the slopes."""
        is_used = self._gradients.coefficients.any(axis=0)
        to_forces = np.einsum("ik...,km->im...", self.stiffness[:3], self.strain.coefficients[:, is_used])
        return Strain(self._gradients.matrix, self.strain.weights), to_forces, self.slopes.coefficients[:, is_used]

    @property
    def _expansion(self) -> Floats:
        return np.asarray(self.expansion[:3] if np.ndim(self.expansion) else self.expansion)

    def _split(self, iterate: Iterate) -> tuple[Floats, Floats]:
        """The forces in the plane of the linear strains, and the slopes."""
        gradients, to_forces, to_slopes = self._linear_maps
        return times(to_forces, iterate.of(gradients)), to_slopes @ iterate.of(gradients)

    def _excess(self, now: Iterate, heat: float) -> tuple[Floats, Floats]:
        """The excess of the forces that the displacements give over the part's own forces, and then the slopes."""
        forces, slopes = self._split(now)
        stretching = times(self.stiffness[:3, :3], stretch(slopes))
        return forces + stretching - heat * self._expansion - now.forces[self], slopes


def _stretch_rates(slopes: Floats) -> Floats:
    """The derivative of `stretch` by each slope, shaped (3, 2 n, points)."""
    rates = np.zeros((3, *slopes.shape))
    rates[0, ::2] = rates[2, 1::2] = slopes[::2]
    rates[1, 1::2] = rates[2, ::2] = slopes[1::2]
    return rates


def _lift(slopes: Floats, forces: Floats) -> Floats:
    """The forces that work on the slopes, when forces (xx, yy, xy) act along a tilted surface."""
    (xx, yy, xy), x, y = forces, slopes[::2], slopes[1::2]
    return np.stack([xx * x + xy * y, xy * x + yy * y], axis=1).reshape(len(slopes), -1)
