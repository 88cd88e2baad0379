"""Skin and patch as beams on springs, by virtual work.

Each has a quadratic axial displacement u, on the plane z = 0, and a cubic deflection w. A fibre at the height z moves
by u − z w'.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import sparse

from ....cases import SolveError
from ....cases.arrays import Floats, Mask
from ....cases.geometry.grading import graded
from ....cases.geometry.strip import Strip
from ....cases.materials.section import Rigidity
from ...elements.line import Line, Points
from ...solvers import linear
from .readings import Curve

SKIN, PATCH = 0, 1
_MOST_ITERATIONS = 300
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Theory:
    """How a twin departs from two free beams that span from pin to pin."""

    deflections: Literal["own", "shared", "none"] = "own"
    may_yield: bool = True
    slip_between_faces: bool = False
    """The springs feel the slip between the adherends' faces, though they act on the bond's mid-plane."""
    given_slope: Curve | None = None
    """With it, only the overlap is solved, under `tip_moment`, and this slope stands in the terms N w'."""
    tip_moment: float = 0.0


def beam_line(strip: Strip, coarseness: float, *, with_spans: bool = True) -> Line:
    widths = np.minimum(strip.layer_widths, strip.overlap / 4)
    nodes = graded(strip.edges, 0.4 * coarseness * widths, 0.3 * coarseness)
    nodes = strip.closer_where_yielding(nodes, coarseness)

    def span(length: float) -> Floats:
        first = min(length / 2, 2 * coarseness * strip.skin.full_thickness)
        return graded([0, length], first, 0.5 * coarseness)[1:] if with_spans and length else np.zeros(0)

    return Line(np.concatenate([-span(strip.skin.span)[::-1], nodes, strip.overlap + span(strip.patch.span)]))


class Beams:
    """Solves on being built."""

    def __init__(self, strip: Strip, coarseness: float, theory: Theory) -> None:
        self.strip, self.theory = strip, theory
        self.line = beam_line(strip, coarseness, with_spans=theory.given_slope is None)
        self.size = 2 * (self.line.quadratic_size + self.line.cubic_size)
        self.free = self._free()
        self.unknowns = self._solve()

    def u(self, part: int, at: Points, derivative: int = 0) -> Any:
        return self._placed(at.quadratic(derivative), self._u_start(part))

    def w(self, part: int, at: Points, derivative: int = 0) -> Any:
        return self._placed(at.cubic(derivative), self._w_start(part))

    def shear_strain(self, s: Floats) -> Floats:
        return np.asarray(self._bond(self.line.at(s), self.theory.slip_between_faces)[0] @ self.unknowns)

    def shear(self, s: Floats) -> Floats:
        return self._shear_law(self.shear_strain(s))[0]

    def peel(self, s: Floats) -> Floats:
        return np.asarray(self.strip.adhesive.youngs_modulus * (self._bond(self.line.at(s), False)[1] @ self.unknowns))

    def deflection(self, s: Floats, derivative: int = 0) -> Floats:
        skin, patch = (self.w(part, self.line.at(s), derivative) @ self.unknowns for part in (SKIN, PATCH))
        return np.where(s > self.strip.overlap, patch, skin)

    def patch_load(self, s: Floats) -> Floats:
        """What the bond has passed to the patch, which converges faster than the patch's strain."""
        nodes = self.line.nodes
        edges = np.union1d(s, nodes[(nodes >= 0) & (nodes <= self.strip.overlap)])
        at = self.line.gauss_between(edges)
        passed = (at.weights * self._traction(at.x)).reshape(len(edges) - 1, -1).sum(axis=1)
        return np.interp(s, edges, np.append(0, passed.cumsum()))

    def stretched_couple(self) -> float:
        """The bond's force along the strip, times its stretch. Each beam's tension acts on its own deflection, but
        the springs' lever arm stays as it was, so the theory is out of balance by this much."""
        at = self.line.gauss(0, self.strip.overlap)
        stretch = (self.w(PATCH, at) - self.w(SKIN, at)) @ self.unknowns
        return float(at.weights @ (self._traction(at.x) * stretch)) if self.strip.tension else 0.0

    def _traction(self, s: Floats) -> Floats:
        tilted = self.strip.cut(s).bond_slope * self.peel(s) if self.theory.deflections == "own" else 0
        return self.shear(s) - tilted

    def _solve(self) -> Floats:
        """Newton's method on the springs. The axial forces that stiffen the beams lag one step behind."""
        strip, theory = self.strip, self.theory
        members = [self._member(part) for part in (SKIN, PATCH)]
        bond = self.line.gauss(0, strip.overlap)
        (virtual, stretch), felt = self._bond(bond, False), self._bond(bond, theory.slip_between_faces)[0]
        # Each term is (points, virtual strain, stiffness, strain, free strain).
        terms = [term for member in members for term in member]
        if theory.deflections == "own":
            terms.append((bond, stretch, strip.peel_stiffness * strip.bond_thickness**2, stretch, 0.0))
        turns = [self.w(part, member[0][0], 1) for part, member in enumerate(members)]
        if theory.given_slope and strip.tension:
            for turn, ((at, _, axial, strain, free), _) in zip(turns, members, strict=True):
                terms.append((at, turn, axial * theory.given_slope(at.x), strain, free))
        is_stiffened = bool(strip.tension) and not theory.given_slope and theory.deflections != "none"
        forces = [np.full(len(member[0][0].x), strip.tension / 2) for member in members]

        load, unknowns = self._end_loads(), np.zeros(self.size)
        elastic = sum(at.form(test, stiffness, trial) for at, test, stiffness, trial, _ in terms)
        last = np.inf
        for _ in range(_MOST_ITERATIONS):
            stress, slope = self._shear_law(felt @ unknowns)
            tangent = elastic + bond.form(virtual, strip.bond_thickness * slope, felt)
            # Forming the residual from strains, not from the matrix, lets each step mend the last one's round-off.
            residual = load - bond.load(virtual, strip.bond_thickness * stress)
            for at, test, stiffness, trial, free in terms:
                residual -= at.load(test, stiffness * (trial @ unknowns - free))
            for turn, force, member in zip(turns, forces, members, strict=True) if is_stiffened else ():
                tangent += member[0][0].form(turn, force, turn)
                residual -= member[0][0].load(turn, force * (turn @ unknowns))
            step = linear.solve_unsymmetric(tangent, residual, self.free)
            unknowns = unknowns + step
            forces = [axial * (strain @ unknowns - free) for (_, _, axial, strain, free), _ in members]
            watched = (felt, turns[SKIN]) if is_stiffened else (felt,)
            change = max(np.abs(each @ step).max() / (np.abs(each @ unknowns).max() or 1) for each in watched)
            if change <= _TOLERANCE or last <= change <= 1e3 * _TOLERANCE:
                return unknowns
            last = change
        raise SolveError(
            f"the beams did not converge in {_MOST_ITERATIONS} Newton steps. "
            "Is the load near capacity, or the strip extremely slender?"
        )

    def _member(self, part: int) -> list[tuple[Any, ...]]:
        """Its terms for stretching and for bending."""
        strip = self.strip
        at = self.line.gauss(end=strip.overlap) if part == SKIN else self.line.gauss(start=0)
        alone = (strip.skin.alone, strip.patch.alone)[part]
        alone = alone._replace(neutral=alone.neutral + part * strip.patch_level)
        cut, is_bonded = strip.cut(np.clip(at.x, 0, strip.overlap)), (at.x > 0) & (at.x < strip.overlap)
        section = Rigidity(
            *(np.where(is_bonded, *pair) for pair in zip((cut.skin, cut.patch)[part], alone, strict=True))
        )
        curvature = -self.w(part, at, 2)
        strain = self.u(part, at, 1) + sparse.diags_array(section.neutral) @ curvature
        return [
            (at, strain, section.axial, strain, section.free_strain),
            (at, curvature, section.bending, curvature, section.free_curvature),
        ]

    def _bond(self, at: Points, between_faces: bool) -> tuple[Any, Any]:
        """The bond's shear strain and its strain across, in its own axes."""
        cut, half = self.strip.cut(at.x), between_faces * self.strip.bond_thickness / 2
        skin, patch = (
            self.u(part, at) - sparse.diags_array(cut.bond_level + offset) @ self.w(part, at, 1)
            for part, offset in ((SKIN, -half), (PATCH, half))
        )
        slip, gap, slope = patch - skin, self.w(PATCH, at) - self.w(SKIN, at), sparse.diags_array(cut.bond_slope)
        return (slip + slope @ gap) / self.strip.bond_thickness, (gap - slope @ slip) / self.strip.bond_thickness

    def _shear_law(self, strain: Floats) -> tuple[Floats, Floats]:
        """The stress and its slope: the elastic line, less a line from each point at which the curve softens."""
        modulus, curve = self.strip.adhesive.shear_modulus, self.strip.shear_curve
        if curve is None or not self.theory.may_yield:
            return modulus * strain, np.full_like(strain, modulus)
        softening = -np.diff(np.append(np.diff(curve[1]) / np.diff(curve[0]), 0))
        beyond = np.maximum(np.abs(strain)[:, None] - curve[0][1:], 0)
        slope = np.maximum(modulus - (beyond > 0) @ softening, 1e-9 * modulus)
        return modulus * strain - np.sign(strain) * (beyond @ softening), slope

    def _end_loads(self) -> Floats:
        strip, nodes = self.strip, self.line.nodes

        def pull(part: int, x: float, height: Floats) -> Floats:
            at = self.line.at(x)
            return at.load(self.u(part, at) - float(height) * self.w(part, at, 1), strip.load)

        first = self.line.at(nodes[0])
        load = first.load(self.w(SKIN, first, 1), self.theory.tip_moment) - pull(
            SKIN, nodes[0], strip.skin.alone.neutral
        )
        if strip.far_end == "pin":
            load += pull(PATCH, nodes[-1], strip.patch_level + strip.patch.alone.neutral)
        return load

    def _free(self) -> Mask:
        strip, line, free = self.strip, self.line, np.zeros(self.size, bool)
        tip, end, last = (2 * line.node(x) for x in (0, strip.overlap, line.nodes[-1]))
        u, w = [self._u_start(part) for part in (SKIN, PATCH)], [self._w_start(part) for part in (SKIN, PATCH)]
        free[u[SKIN] : u[SKIN] + end + 1] = free[u[PATCH] + tip : u[PATCH] + last + 1] = True
        if self.theory.deflections != "none":
            free[w[SKIN] + 1 : w[SKIN] + end + 2] = strip.bending != "restrained"
            free[w[PATCH] + tip : w[PATCH] + last + 2] = True
        free[[u[PATCH] + last, w[PATCH] + last + (strip.far_end != "pin")]] = False
        if strip.far_end == "centre":
            free[[u[SKIN] + last, w[SKIN] + last + 1]] = False
        return free

    def _u_start(self, part: int) -> int:
        return part * self.line.quadratic_size

    def _w_start(self, part: int) -> int:
        return 2 * self.line.quadratic_size + part * (self.theory.deflections != "shared") * self.line.cubic_size

    def _placed(self, operator: Any, start: int) -> Any:
        return sparse.csr_array(
            (operator.data, operator.indices + start, operator.indptr), (operator.shape[0], self.size)
        )
