"""The two plates of `section` with no crack, by the method of Rayleigh and Ritz on the blocks of a quarter panel."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.polynomial import Polynomial
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded

from ...cases import SolveError
from ...cases.arrays import Floats, Mask
from .blocks import POINTS, WEIGHTS, Blocks
from .section import PATCH, STRAINS, Section, slopes, stretching, tension_matrix

Solver = Callable[[Floats], Floats]

_MOST_RESTARTS, _STEPS_IN_A_RESTART = 30, 20
# The descent ends once the energy that is left to gain is this share of the work of the loads.
_CONVERGED = 1e-12


class Series:
    """`held` (nodes, fields) marks the coefficients that are zero, and `strains` takes a gradient to the strains.

    The shapes below are those for the ten fields of two plates, but any number of fields will do.
    """

    def __init__(self, blocks: Blocks, held: Mask, strains: Floats) -> None:
        self.blocks, self.strains, self.size = blocks, strains, int((~held).sum())
        # Every coefficient that is held has the one number after the last, where sums are thrown away.
        numbers = np.where(held, self.size, np.cumsum(~held).reshape(held.shape) - 1)
        self.numbers = numbers[blocks.terms]
        self.shapes, jacobian = blocks.shapes(POINTS, POINTS)
        self.areas = jacobian * np.kron(WEIGHTS, WEIGHTS)
        if self.areas.min() <= 0:
            raise SolveError("this outline is too irregular for the series. Use fe-two-plate.")
        self._stacked = self.shapes.reshape(len(self.shapes), -1, self.shapes.shape[-1])

    def gradients(self, coefficients: Floats) -> Floats:
        """The gradients (blocks, points, 30) at the points of integration."""
        return (self._stacked @ np.append(coefficients, 0)[self.numbers]).reshape(*self.areas.shape, -1)

    def work(self, forces: Floats) -> Floats:
        """The work on each coefficient of forces (blocks, points, 30) that act on the gradients."""
        weighted = (forces * self.areas[..., None]).reshape(len(self.areas), -1, self.numbers.shape[-1])
        by_block = self._stacked.swapaxes(1, 2) @ weighted
        return np.asarray(np.bincount(self.numbers.ravel(), by_block.ravel(), self.size + 1)[:-1], float)

    def solver(self, stiffness: Floats) -> Solver:
        """Factorises the energy of a stiffness (blocks, points, 30, 30). Raises `LinAlgError` if it is unstable."""
        (count, points, _, terms), fields = self.shapes.shape, self.numbers.shape[-1]
        weighted = (stiffness * self.areas[..., None, None]).reshape(count, points, 3, -1)
        numbers = self.numbers.reshape(count, -1)
        width = max(np.ptp(each[each < self.size]) for each in numbers) + 1
        bands = np.zeros((self.size, width))
        for shapes, at_points, own in zip(self.shapes, weighted, numbers, strict=True):
            # The axes are (point, derivative, row's term, row's field, column's field).
            half = (
                (shapes.swapaxes(1, 2) @ at_points).reshape(points, terms, fields, 3, fields).transpose(0, 3, 1, 2, 4)
            )
            matrix = shapes.reshape(-1, terms).T @ half.reshape(3 * points, -1)
            matrix = matrix.reshape(terms, -1, fields).swapaxes(0, 1).reshape(len(own), len(own))
            column, row = np.nonzero((own >= own[:, None]) & (own < self.size))
            np.add.at(bands.ravel(), own[column] * (width - 1) + own[row], matrix[column, row])
        factor = cholesky_banded(bands.T, lower=True, overwrite_ab=True, check_finite=False)
        return partial(cho_solve_banded, (factor, True), check_finite=False)


class Equilibrium:
    """The least potential energy of a section (blocks, points, ...) under a remote force (N_x, N_y) in N/mm.

    `coefficients` is the solution, and `tangent` solves for a small change of it under added loads.
    """

    def __init__(self, series: Series, section: Section, remote: Floats, *, is_large: bool) -> None:
        self.series, self.section = series, section
        far = np.zeros(STRAINS)
        far[:2] = remote
        # By the divergence theorem, the tractions on the edges do the work of this uniform force on the linear strains.
        self._pull = far @ series.strains
        loads = series.work(self._pull + section.expansion @ series.strains)
        linear = series.strains.T @ section.stiffness @ series.strains
        if is_large and loads.any():
            self.coefficients, self.tangent = self._descend(series.solver(linear + tension_matrix(far.clip(0))), loads)
        else:
            self.tangent = series.solver(linear)
            self.coefficients = self.tangent(loads)

    def _descend(self, solve: Solver, loads: Floats) -> tuple[Floats, Solver]:
        """Conjugate gradients, preconditioned by the last tangent that was stable."""
        series, coefficients = self.series, np.zeros(self.series.size)
        enough = _CONVERGED * (loads @ solve(loads))
        for _ in range(_MOST_RESTARTS):
            direction: Floats = np.zeros(series.size)
            last_step, last_gain = direction, np.inf
            for _ in range(_STEPS_IN_A_RESTART):
                gradients = series.gradients(coefficients)
                resultants = self._resultants(gradients)
                residual = series.work(self._pull - _internal_forces(series.strains, gradients, resultants))
                step = solve(residual)
                if (gain := float(residual @ step)) <= enough:
                    break
                direction = step + max(float(residual @ (step - last_step)) / last_gain, 0) * direction
                last_step, last_gain = step, gain
                descent = float(residual @ direction)
                distance = self._least_along(gradients, resultants, series.gradients(direction), descent)
                coefficients = coefficients + distance * direction
            try:
                solve = series.solver(self._tangent_stiffness(series.gradients(coefficients)))
            except LinAlgError:
                if gain <= enough:
                    break
            else:
                if gain <= enough:
                    return coefficients, solve
        raise SolveError("the skin buckles, or its large deflection does not converge. Use fe-two-plate.")

    def _resultants(self, gradients: Floats) -> Floats:
        strains = gradients @ self.series.strains.T + _stretch(gradients, gradients) / 2
        return np.asarray(self._times_stiffness(strains) - self.section.expansion)

    def _times_stiffness(self, strains: Floats) -> Floats:
        return (self.section.stiffness @ strains[..., None])[..., 0]

    def _tangent_stiffness(self, gradients: Floats) -> Floats:
        strains = self.series.strains + stretching(gradients)
        elastic = strains.swapaxes(-1, -2) @ self.section.stiffness @ strains
        return np.asarray(elastic + tension_matrix(self._resultants(gradients)))

    def _least_along(self, gradients: Floats, resultants: Floats, change: Floats, descent: float) -> float:
        """The distance to the first minimum along a change of the gradients, on which the energy is a quartic."""
        first = change @ self.series.strains.T + _stretch(gradients, change)
        second = _stretch(change, change) / 2
        by_first, by_second = self._times_stiffness(first), self._times_stiffness(second)
        densities = resultants * second + first * by_first / 2, first * by_second, second * by_second / 2
        energy = Polynomial([0, -descent, *(np.vdot(each.sum(axis=-1), self.series.areas) for each in densities)])
        # The reciprocals are found, since the nearest root is then the largest and keeps its precision.
        inverse = np.roots(energy.deriv().coef)
        return float(1 / max(inverse[inverse.imag == 0].real, key=lambda root: root * descent))


def _stretch(first: Floats, second: Floats) -> Floats:
    """`stretching(first)` times `second`, without forming that matrix."""
    strains = np.zeros((*first.shape[:-1], STRAINS))
    for plate, start in ((0, 0), (PATCH, 6)):
        x, y = slopes(plate)
        strains[..., start], strains[..., start + 1] = first[..., x] * second[..., x], first[..., y] * second[..., y]
        strains[..., start + 2] = first[..., x] * second[..., y] + first[..., y] * second[..., x]
    return strains


def _internal_forces(strains: Floats, gradients: Floats, resultants: Floats) -> Floats:
    """The derivative (..., 30) of the strain energy density by the gradients."""
    forces = resultants @ strains
    for plate, start in ((0, 0), (PATCH, 6)):
        (x, y), (xx, yy, xy) = slopes(plate), np.moveaxis(resultants[..., start : start + 3], -1, 0)
        forces[..., x] += xx * gradients[..., x] + xy * gradients[..., y]
        forces[..., y] += xy * gradients[..., x] + yy * gradients[..., y]
    return forces
