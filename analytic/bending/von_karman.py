"""What the squares of their slopes add to the strains of plates, under large deflection."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats


class Stretching(NamedTuple):
    """A gradient holds so many `fields`, and then their derivatives along x and along y.

    Each of the `plates` is given by the number of its deflection among the fields, and by the place among the `strains`
    at which its membrane strains (xx, yy, xy) start. Its membrane forces have the same place among the resultants.
    """

    fields: int
    strains: int
    plates: tuple[tuple[int, int], ...]

    def between(self, first: Floats, second: Floats) -> Floats:
        """`rates(first)` times `second`, without forming that matrix. The strains are half of this for one gradient."""
        strains = np.zeros((*first.shape[:-1], self.strains))
        for x, y, start in self._places():
            strains[..., start] = first[..., x] * second[..., x]
            strains[..., start + 1] = first[..., y] * second[..., y]
            strains[..., start + 2] = first[..., x] * second[..., y] + first[..., y] * second[..., x]
        return strains

    def rates(self, gradient: Floats) -> Floats:
        """The derivative (..., strains, 3 × fields) of von Kármán's strains at a gradient."""
        matrix = np.zeros((*gradient.shape[:-1], self.strains, 3 * self.fields))
        for x, y, start in self._places():
            matrix[..., start, x] = matrix[..., start + 2, y] = gradient[..., x]
            matrix[..., start + 1, y] = matrix[..., start + 2, x] = gradient[..., y]
        return matrix

    def stiffness(self, resultants: Floats) -> Floats:
        """The square matrix on a gradient with which the membrane forces among the resultants resist a slope."""
        matrix = np.zeros((*resultants.shape[:-1], 3 * self.fields, 3 * self.fields))
        for x, y, start in self._places():
            matrix[..., x, x], matrix[..., y, y] = resultants[..., start], resultants[..., start + 1]
            matrix[..., x, y] = matrix[..., y, x] = resultants[..., start + 2]
        return matrix

    def forces(self, gradients: Floats, resultants: Floats) -> Floats:
        """`stiffness(resultants)` times the gradients, without forming that matrix."""
        forces = np.zeros_like(gradients)
        for x, y, start in self._places():
            xx, yy, xy = np.moveaxis(resultants[..., start : start + 3], -1, 0)
            forces[..., x] = xx * gradients[..., x] + xy * gradients[..., y]
            forces[..., y] = xy * gradients[..., x] + yy * gradients[..., y]
        return forces

    def _places(self) -> Iterator[tuple[int, int, int]]:
        """For each plate, the places of ∂w/∂x and ∂w/∂y in a gradient, and that of its first strain."""
        return ((self.fields + field, 2 * self.fields + field, start) for field, start in self.plates)
