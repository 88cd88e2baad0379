"""The one-field problems into which the staged theories split a joint."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ....cases.arrays import Floats
from ....cases.geometry.grading import graded
from ...elements.line import Line
from ...solvers import linear
from .readings import Curve

Pair = Sequence[float] | Floats
# In decay lengths: a domain this long stands for an endless one.
ENDLESS = 25


@dataclass(frozen=True)
class Field:
    """A cubic field, which is called with points and the order of a derivative."""

    line: Line
    unknowns: Floats

    def __call__(self, x: ArrayLike, derivative: int = 0) -> Floats:
        return np.asarray(self.line.at(x).cubic(derivative) @ self.unknowns)

    def integral(self) -> float:
        at = self.line.gauss()
        return float(at.weights @ self(at.x))


def layer_line(edges: Sequence[float] | Floats, width: float, coarseness: float) -> Line:
    """For a field that changes over `width` next to each edge."""
    return Line(graded(edges, 0.4 * coarseness * min(width, np.diff(edges).max()), 0.4 * coarseness))


def stacked(layers: Sequence[Sequence[ArrayLike]], load: float, load_level: ArrayLike) -> tuple[Floats, Floats]:
    """The bending stiffness of rigidly joined layers, each a `Rigidity`; and the couple that bends them before they
    deflect, from a load at `load_level` and from their free strains."""
    axial, level, bending, strain, curvature = (
        np.array(np.broadcast_arrays(*each)) for each in zip(*layers, strict=True)
    )
    height = level - (axial * level).sum(axis=0) / axial.sum(axis=0)
    thermal = (axial * strain * height + bending * curvature).sum(axis=0)
    return (bending + axial * height**2).sum(axis=0), load * (level[0] - height[0] - load_level) - thermal


def rigid_bond(
    line: Line, section: Callable[[Floats], tuple[Floats, Floats]], tension: float, *, far_pin: bool
) -> Field:
    """One beam from a pin to a plane of symmetry or a second pin. `section` gives its `stacked` values at points."""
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
    load: Curve | None = None,
    *,
    couple: Curve | None = None,
    symmetric_end: bool = False,
) -> Field:
    """y'''' + stiffness y = load + couple', given y'' and y''' − couple at each end; y' = 0 at a symmetric end."""
    at, ends, outward = line.gauss(), line.at(line.nodes[[0, -1]]), np.array([-1, 1])
    matrix = at.form(at.cubic(2), 1, at.cubic(2)) + at.form(at.cubic(), stiffness, at.cubic())
    right = ends.load(ends.cubic(1), outward * second) - ends.load(ends.cubic(), outward * third)
    right += at.load(at.cubic(), load(at.x)) if load else 0
    right -= at.load(at.cubic(1), couple(at.x)) if couple else 0
    return Field(line, linear.solve_unsymmetric(matrix, right, np.arange(len(right)) < len(right) - symmetric_end))


def decaying(line: Line, stiffness: float, slopes: Pair) -> Field:
    """y'' = stiffness y, with the slope given at both ends."""
    at, ends = line.gauss(), line.at(line.nodes[[0, -1]])
    matrix = at.form(at.cubic(1), 1, at.cubic(1)) + at.form(at.cubic(), stiffness, at.cubic())
    right = ends.load(ends.cubic(), np.array([-1, 1]) * slopes)
    return Field(line, linear.solve_unsymmetric(matrix, right, np.ones(line.cubic_size, bool)))
