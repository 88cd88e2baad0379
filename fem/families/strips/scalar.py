"""The problems in one field into which the staged theories split a joint. All are per unit width, in mm-MPa."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ....cases.arrays import Floats
from ....cases.geometry.grading import graded
from ....cases.materials.section import Rigidity
from ...elements import Line
from ...solvers import linear
from .readings import Curve

Pair = Sequence[float] | Floats
# A domain of this many decay lengths stands for an endless one.
ENDLESS = 25


@dataclass(frozen=True)
class Field:
    """A solved field of Hermite cubics. Call it with points, and with the order of a derivative if one is wanted."""

    line: Line
    unknowns: Floats

    def __call__(self, x: ArrayLike, derivative: int = 0) -> Floats:
        return np.asarray(self.line.at(x).cubic(derivative) @ self.unknowns)

    def integral(self) -> float:
        at = self.line.gauss()
        return float(at.weights @ self(at.x))


def layer_line(edges: Sequence[float] | Floats, width: float, coarseness: float) -> Line:
    """A mesh that is graded for a field which changes over the distance `width` next to each edge."""
    return Line(graded(edges, 0.4 * coarseness * min(width, np.diff(edges).max()), 0.4 * coarseness))


def stacked(layers: Sequence[Rigidity], load: float, load_level: ArrayLike) -> tuple[Floats, Floats]:
    """The bending stiffness of joined layers, and the couple from their free strains and a load at `load_level`."""
    fields = (np.array(np.broadcast_arrays(*each)) for each in zip(*layers, strict=True))
    axial, level, bending, strain, curvature = fields
    height = level - (axial * level).sum(axis=0) / axial.sum(axis=0)
    thermal = (axial * strain * height + bending * curvature).sum(axis=0)
    return (bending + axial * height**2).sum(axis=0), load * (level[0] - height[0] - load_level) - thermal


def rigid_bond(
    line: Line, section: Callable[[Floats], tuple[Floats, Floats]], tension: float, *, far_pin: bool
) -> Field:
    """The deflection of one beam from a pin to a plane of symmetry or a far pin. `section` is `stacked` at points."""
    at = line.gauss()
    bending, couple = section(at.x)
    if far_pin:  # The pins' reactions balance the couple between the two ends.
        couple = couple - couple[-1] * (at.x - line.nodes[0]) / np.ptp(line.nodes)
    matrix = at.form(at.cubic(2), bending, at.cubic(2)) + at.form(at.cubic(1), tension, at.cubic(1))
    free = np.ones(line.cubic_size, bool)
    free[[0, -2 if far_pin else -1]] = False
    return Field(line, linear.solve_unsymmetric(matrix, at.load(at.cubic(2), couple), free))


def on_foundation(
    line: Line,
    stiffness: float,
    second: Pair,
    third: Pair,
    load: Curve = np.zeros_like,
    *,
    couple: Curve = np.zeros_like,
    symmetric_end: bool = False,
) -> Field:
    """Solves y⁗ + stiffness y = load + couple′, given y″ and y‴ − couple at the ends. A symmetric end has y′ = 0."""
    at, ends, outward = line.gauss(), line.at(line.nodes[[0, -1]]), np.array([-1, 1])
    matrix = at.form(at.cubic(2), 1, at.cubic(2)) + at.form(at.cubic(), stiffness, at.cubic())
    right = ends.load(ends.cubic(1), outward * second) - ends.load(ends.cubic(), outward * third)
    right += at.load(at.cubic(), load(at.x)) - at.load(at.cubic(1), couple(at.x))
    free = np.append(np.ones(len(right) - 1, bool), not symmetric_end)
    return Field(line, linear.solve_unsymmetric(matrix, right, free))


def decaying(line: Line, stiffness: float, slopes: Pair) -> Field:
    """Solves y″ = stiffness y, given the slope y′ at both ends."""
    at, ends = line.gauss(), line.at(line.nodes[[0, -1]])
    matrix = at.form(at.cubic(1), 1, at.cubic(1)) + at.form(at.cubic(), stiffness, at.cubic())
    right = ends.load(ends.cubic(), np.array([-1, 1]) * slopes)
    return Field(line, linear.solve_unsymmetric(matrix, right, np.ones(line.cubic_size, bool)))
