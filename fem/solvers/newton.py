"""Large deflection of a structure's plates: Newton's method, with a line search and load steps.

The membrane forces at the integration points are unknowns of their own (Magisano, Leonetti and Garcea, 2017). A slope
that overshoots then leaves no false tension in the next tangent, and the steps can be long.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...cases import SolveError
from ...cases.arrays import Floats
from .. import membrane
from ..elements import triangle as element
from ..families.bending.structure import State, Structure, stretch
from ..mesh.sampling import probe
from . import linear

_MOST_TANGENTS, _MOST_ITERATIONS, _MOST_LOAD_STEPS = 12, 40, 60
_TOLERANCE = 1e-6
_SHORTEST_STEP, _SHORTEST_SEARCH = 3e-3, 0.1
# A patch bends its skin from the start, so a buckle can show as a slope that runs away.
_STEEPEST = 0.2
# A tangent is kept for as long as it shrinks each correction to this share of the last.
_GOOD_CONTRACTION = 0.25


class _Iterate(NamedTuple):
    unknowns: Floats
    forces: Floats
    """(3, points)."""

    def moved(self, step: "_Iterate", length: float = 1.0) -> "_Iterate":
        return _Iterate(self.unknowns + length * step.unknowns, self.forces + length * step.forces)


class _Stuck(Exception):
    """One load step failed. Its text says how."""


def follow_the_load(structure: Structure) -> State:
    """Cool, then load, through stable states alone. Raises `SolveError` with the load reached, if that is not all."""
    plates = _Plates(structure)
    now = _Iterate(np.zeros(structure.thermal.size), np.zeros_like(plates.expansion))
    stages = ("temperature change and cure", structure.thermal), ("remote stress", structure.mechanical)
    for stage, (name, load) in enumerate(stages):
        reached, step, fault = 0.0, 1.0, "the solution does not converge"
        limit = max(_STEEPEST, plates.steepest(now)) if stage else np.inf
        for _ in range(_MOST_LOAD_STEPS):
            if reached == 1 or step < _SHORTEST_STEP * max(reached, _SHORTEST_STEP) or not load.any():
                break
            share = min(reached + step, 1.0)
            # A tension stiffens a thin plate many times over, so the first tangent must know of it.
            guess = now._replace(forces=now.forces + stage * (share - reached) * plates.tension)
            try:
                solved = plates.converge(guess, *((1.0, share) if stage else (share, 0.0)))
                plates.require_stable(solved, limit)
            except _Stuck as stuck:
                step, fault = (share - reached) / 4, str(stuck)
            else:
                now, reached, step = solved, share, 2 * step
        if reached < 1 and load.any():
            raise SolveError(
                f"{fault} beyond {100 * reached:.3g} % of the {name}, so there is no result. Check the skin's size and "
                "its ends, or lessen the load."
            )
    return State(structure, now.unknowns, is_large=True)


def refine(structure: Structure, rough: State) -> State:
    """Straight to the full load, from the same plates' state on another mesh; or failing that, by steps."""
    plates = _Plates(structure)
    try:
        return State(structure, plates.converge(plates.guess(rough), 1.0, 1.0).unknowns, is_large=True)
    except _Stuck:
        return follow_the_load(structure)


class _Plates:
    """Every integration point of every plate, in one row."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.free = structure, structure.free()
        self.members = [
            (region, number, part, part.deflection)
            for region, parts in structure.parts.items()
            for number, part in enumerate(parts)
            if part.deflection is not None
        ]
        regions, numbers, parts, deflections = zip(*self.members, strict=True)
        elements = [structure.elements[region] for region in regions]

        def matrix(strains: list[Floats]) -> Any:
            rows = (
                each.matrix(own) for row in zip(*strains, strict=True) for each, own in zip(elements, row, strict=True)
            )
            return sparse.vstack(list(rows), format="csr")

        def at_points(values: list[Floats]) -> Floats:
            return np.repeat(np.stack(values, axis=-1), [each.weights.size for each in elements], axis=-1)

        self.weights = np.concatenate([each.weights.ravel() for each in elements])
        self.to_slope = matrix([element.slopes(each) for each in deflections])
        self.to_force = matrix([np.tensordot(part.stiffness[:3], part.strains, 1) for part in parts])
        self.rigidity = at_points([part.stiffness[:3, :3] for part in parts])
        self.expansion = at_points([part.expansion[:3] for part in parts])
        self.tension = at_points([structure.remote * (number == 0) for number in numbers])

    def guess(self, rough: State) -> _Iterate:
        """Only the deflections and the forces matter: the equations are linear in the rest."""
        structure, reach = self.structure, rough.mesh.points.max(axis=1, keepdims=True)
        fields, forces = np.zeros(structure.shape), []
        at = probe(rough.mesh, *np.clip(structure.mesh.points, 0, reach))
        fields[structure.directions == "z", : structure.mesh.size] = at.value(rough.nodal[2])
        for region, number, *_ in self.members:
            own = region if region in rough.mesh.regions else "patched"
            at = probe(rough.mesh, *np.clip(structure.elements[region].points, 0, reach))
            forces.append(rough.forces(rough.structure.parts[own][number], at)[:3])
        return _Iterate(fields.ravel() * self.free, np.hstack(forces))

    def converge(self, now: _Iterate, heat: float, pull: float) -> _Iterate:
        """A step is cut until the correction that would follow it is smaller, in the tangent's energy."""
        tangents, is_stale = 0, True
        for _ in range(_MOST_ITERATIONS):
            if is_stale:
                if (tangents := tangents + 1) > _MOST_TANGENTS:
                    break
                correct = self._corrector(now, heat, pull)
                step, size = correct(now)
            length = 1.0
            while True:
                trial = now.moved(step, length)
                following, next_size = correct(trial)
                if self._is_negligible(following, trial):
                    return trial.moved(following)
                if next_size <= (1 - length / 4) * size or length < _SHORTEST_SEARCH:
                    break
                length /= 2
            now, is_stale = trial, length < 1 or next_size > _GOOD_CONTRACTION * size
            step, size = following, next_size
        raise _Stuck("the solution does not converge")

    def require_stable(self, now: _Iterate, limit: float) -> None:
        """In each of the four kinds of symmetry that a buckle can have; and with no slope above a limit."""
        if self.steepest(now) > limit:
            raise _Stuck(f"the skin buckles, or turns by over {np.degrees(limit):.0f}°,")
        tangent = self._tangent(now)
        for odd in ("", "x", "y", "xy"):
            _factorised(tangent, self.structure.free(odd))

    def steepest(self, now: _Iterate) -> float:
        return float(np.abs(self._slope(now.unknowns)).max())

    def _is_negligible(self, correction: _Iterate, now: _Iterate) -> bool:
        """Both parts count: from a flat plate, the first correction only stretches it."""
        slope, steepest = map(self.steepest, (correction, now))
        force, largest = (np.sqrt((self.weights * each.forces**2).sum()) for each in (correction, now))
        return bool(slope <= _TOLERANCE * steepest + 1e-12 and force <= _TOLERANCE * largest)

    def _slope(self, unknowns: Floats) -> Floats:
        return np.asarray(self.to_slope @ unknowns).reshape(2, -1)

    def _tangent(self, now: _Iterate) -> Any:
        rates = _stretch_rates(self._slope(now.unknowns))
        across = np.einsum("kip,klp,ljp->ijp", rates, self.rigidity, rates) + membrane.tensor(now.forces)
        half = (
            self.to_force.T @ self._pointwise(rates) + self.to_slope.T @ self._pointwise(across / 2)
        ) @ self.to_slope
        return self.structure.stiffness + (half + half.T)

    def _pointwise(self, tensor: Floats) -> Any:
        return sparse.block_array([[sparse.diags_array(each * self.weights) for each in row] for row in tensor]).tocsc()

    def _corrector(self, base: _Iterate, heat: float, pull: float) -> Callable[[_Iterate], tuple[_Iterate, float]]:
        """By the tangent at `base`, the correction to any iterate, and its size."""
        structure, base_slope = self.structure, self._slope(base.unknowns)
        solve, rates = _factorised(self._tangent(base), self.free), _stretch_rates(base_slope)
        load = (heat * structure.thermal + pull * structure.mechanical).ravel()

        def force_of(unknowns: Floats, strain: Floats) -> Floats:
            return np.asarray((self.to_force @ unknowns).reshape(3, -1) + (self.rigidity * strain).sum(axis=1))

        def correct(now: _Iterate) -> tuple[_Iterate, float]:
            slope = self._slope(now.unknowns)
            excess = force_of(now.unknowns, stretch(slope)) - heat * self.expansion - now.forces
            lift = (membrane.tensor(now.forces) * slope + membrane.tensor(excess) * base_slope).sum(axis=1)
            residual = load - structure.stiffness @ now.unknowns - (self.weights * lift).ravel() @ self.to_slope
            residual -= (self.weights * stretch(slope)).ravel() @ self.to_force
            step = solve(residual)
            forces = excess + force_of(step, (rates * self._slope(step)).sum(axis=1))
            return _Iterate(step, forces), float(np.sqrt(abs(step @ residual)))

        return correct


def _stretch_rates(slope: Floats) -> Floats:
    """∂`stretch`/∂slope, as (3, 2, points)."""
    x, y = slope
    return np.array([[x, 0 * x], [0 * x, y], [y, x]])


def _factorised(tangent: Any, free: Any) -> Callable[[Floats], Floats]:
    solve = linear.factorised(tangent, free)
    if solve is None:
        raise _Stuck("the skin buckles")
    return solve
