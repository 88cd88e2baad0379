"""Finite elements along a line: quadratic ones for stretching, and Hermite's cubics for bending.

Both are sparse operators from the unknowns to values at points. scikit-fem's own Hermite element is built from
monomials in the global coordinate, which lose every digit on a small element far from the origin.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike
from scipy import sparse

from ...cases.arrays import Floats, Integers, Numbers
from ...cases.quadrature import gauss_rule
from .assembly import Term, assemble
from .strain import Strain

# Coefficients of 1, t, t², … (rows) in each shape function (columns), on an element from t = 0 to 1.
_QUADRATIC = np.array([[1.0, 0, 0], [-3, 4, -1], [2, -4, 2]])
_HERMITE = np.array([[1.0, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])


class Points(NamedTuple):
    """Points on a line, each in one element. Integration points have weights."""

    line: "Line"
    x: Floats
    element: Integers
    weights: Floats

    def quadratic(self, derivative: int = 0) -> Any:
        """The matrix that gives a quadratic field here, from its values at the nodes and the middles, in order."""
        return self._operator(_QUADRATIC, derivative, np.zeros(3), self.line.quadratic_size)

    def cubic(self, derivative: int = 0) -> Any:
        """The matrix that gives a cubic field here, from its value and its slope at each node in turn."""
        return self._operator(_HERMITE, derivative, np.array([0, 1, 0, 1]), self.line.cubic_size)

    def strain(self, operator: Any) -> Strain:
        return Strain(operator, self.weights)

    def of_bars(self, weights: Any, derivative: int = 0) -> Strain:
        """Sums of several quadratic fields whose unknowns follow in turn. `weights` is shaped (components, fields)."""
        return self.strain(sparse.kron(weights, self.quadratic(derivative), "csr"))

    def form(self, test: Any, coefficient: Numbers, trial: Any) -> Any:
        """The sparse matrix of ∫ test · coefficient · trial, over these points."""
        return assemble([Term(self.strain(test), coefficient, self.strain(trial))])

    def load(self, test: Any, density: Numbers) -> Floats:
        """The force on each unknown, ∫ test · density, over these points."""
        return np.asarray(test.T @ (self.weights * density))

    def _operator(self, shapes: Floats, derivative: int, powers: Floats, size: int) -> Any:
        sizes, slopes = np.diff(self.line.nodes), polynomial.polyder(shapes, derivative)
        t = (self.x - self.line.nodes[self.element]) / sizes[self.element]
        scales = sizes[:, None] ** (powers - derivative)
        values = np.vander(t, len(slopes), increasing=True) @ slopes * scales[self.element]
        columns = (2 * self.element[:, None] + np.arange(len(powers))).astype(np.int32)
        starts = np.arange(0, values.size + 1, len(powers), dtype=np.int32)
        return sparse.csr_array((values.ravel(), columns.ravel(), starts), (len(self.x), size))


class Line:
    """A one-dimensional mesh, with one element between each pair of neighbouring nodes.

    It carries quadratic fields, which have `quadratic_size` unknowns, and cubic Hermite fields, which have `cubic_size`
    unknowns. `at` and `gauss` return points on the line. Their methods `quadratic(derivative)` and `cubic(derivative)`
    return the matrix that evaluates such a field, or a derivative of it, at those points.

    :param nodes: The coordinates of the nodes in mm, in increasing order.
    """

    def __init__(self, nodes: Floats) -> None:
        self.nodes = nodes
        self.quadratic_size, self.cubic_size = 2 * len(nodes) - 1, 2 * len(nodes)

    def at(self, x: ArrayLike) -> Points:
        """Return the points of the line at the coordinates `x` in mm, each with a weight of 1."""
        points = np.atleast_1d(np.asarray(x, float))
        return Points(self, points, np.searchsorted(self.nodes[1:-1], points, side="right"), np.ones(len(points)))

    def gauss(self, start: float = -np.inf, end: float = np.inf, order: int = 7) -> Points:
        """Return Gauss points and weights for the elements between the nodes at the coordinates `start` and `end`.

        The rule is exact for polynomials up to the given `order`. By default it covers the whole line.
        """
        return self.gauss_between(self.nodes[(self.nodes >= start) & (self.nodes <= end)], order)

    def gauss_between(self, edges: Floats, order: int = 7) -> Points:
        """Return Gauss points and weights of the given `order` for each interval between the coordinates `edges`.

        No interval may have a node inside it.
        """
        points, weights = gauss_rule(max(order, 2) // 2 + 1)
        half = np.diff(edges)[:, None] / 2
        return self.at((edges[:-1, None] + half * (1 + points)).ravel())._replace(weights=(half * weights).ravel())

    def node(self, x: float) -> int:
        """Return the index of the node that is nearest to the coordinate `x`."""
        return int(np.abs(self.nodes - x).argmin())
