"""A sharp crack in a `Panel`, as a sine series that is bridged by the rest of the structure.

With s measured from the crack's root and l its length, the face moves by Σ c_n sin nθ over odd n, where s = l cos θ.
That is one half of a centre crack, for which a bare infinite skin has an exact stiffness H and an exact weight
function. The panel's Ritz series gives the real stiffness S against a motion of the face, but cannot follow the tip.
It makes the same error there for the bare infinite skin, on bands of the same widths, where it gives S0. So

    stiffness = H + (S − S0),

and S − S0 holds all that the patch, a hole and the skin's edges add. It is smooth at the tip. K is the bare crack's
weight function, applied to the traction that is left on the face.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import block_diag, null_space
from scipy.special import sici

from ...cases.arrays import Floats, Integers
from ..bending.blocks import DEGREE, NODES, POINTS, WEIGHTS, Blocks, lagrange
from ..bending.ritz import Series
from ..bending.section import W
from ..bending.tension_and_bending import sine_spectra
from ..plates import sine_series
from . import grid
from .layers import own_strains
from .panel import Panel

# The infinite skin is drawn out to these multiples of the line on which the cracks open.
_ENDLESS = (1.5, 3.0, 8.0, 30.0, 150.0, 1000.0)
_MOST_LAYERS = 500.0
_RULE = legendre.leggauss(8)


class Crack(NamedTuple):
    """How one crack answers the loads on the panel's prescribed terms. Each is a matrix that multiplies those loads."""

    opening: Floats
    """It gives the values of those terms."""
    intensities: Floats
    """It gives the intensity at the tip of the skin's force, in N/√mm, and of any moment, in N√mm."""
    series: Floats
    """It gives the coefficients of the sines, shaped (terms, fields, loads)."""
    ahead: Floats
    """It gives the skin's force in N/mm at the panel's distance `ahead` of the tip, or zero if it has none."""


class Line:
    """The part of y = 0 on which the panel's cracks open."""

    def __init__(self, panel: Panel) -> None:
        self.panel, self._ends, self._fields = panel, panel.line_ends - panel.root, len(panel.jumping)
        self._ends[0] = 0.0
        self._added = panel.state.tangent.stiffness - self._of_the_bare_skin()
        places = (self._ends[:-1, None] + np.diff(self._ends)[:, None] * POINTS).ravel()
        terms = self._terms(places)
        # The two series err differently in their polynomials of the highest degree, so the fits do without those.
        highest = (
            np.kron(np.eye(len(self._ends) - 1), WEIGHTS * legendre.Legendre.basis(DEGREE, (0, 1))(POINTS)) @ terms
        )
        lower = null_space(highest)
        mass = terms.T * np.outer(np.diff(self._ends), WEIGHTS).ravel() @ terms
        self._fit = lower @ np.linalg.solve(lower.T @ mass @ lower, lower.T)
        """The matrix from a function's integrals against the line's terms to its best fit by them."""

    @cached_property
    def _orders(self) -> Integers:
        """The orders of the sines. The longest crack sets them for all, so that they share their tables."""
        panel, tip = self.panel, self.panel.tips.max()
        layers = (tip - panel.root) / panel.layers.transfer_length
        needed = [9.0, layers, math.sqrt(10) * (tip - panel.root) / panel.layers.thickness if panel.case.bends else 0.0]
        if panel.starts_at_a_rim:
            # The opening then starts with a slope, which the series of a centre crack follows only slowly. That matters
            # to the bond's shear there, and to K where little more than a narrow ligament resists the opening.
            depth = (tip - panel.root) / (panel.case.half_size[0] - tip)
            needed += [float(np.clip(each, 36, _MOST_LAYERS)) for each in (9 * depth**2, 12 * layers)]
        return sine_series.odd_orders(max(needed))

    def crack(self, tip: float) -> Crack:
        panel, length = self.panel, tip - self.panel.root
        orders = self._orders
        cuts = np.union1d(
            np.arccos(self._ends[self._ends < length] / length), np.linspace(0, np.pi / 2, len(orders) // 2 + 1)
        )
        theta = (cuts[:-1, None] + np.diff(cuts)[:, None] * (1 + _RULE[0]) / 2).ravel()
        # These are the terms' best fits to each sine, and to the weight function.
        fitted = self._fit @ self._terms(length * np.cos(theta)).T * np.outer(np.diff(cuts), _RULE[1] / 2).ravel()
        each_field = np.eye(self._fields)
        sines = np.kron(fitted @ (length * np.sin(theta)[:, None] * np.sin(np.outer(theta, orders))), each_field)
        weight = np.kron(2 / np.pi * fitted.sum(axis=1), each_field)

        modulus = crack_modulus(panel.case.skin.laminate.A / panel.case.sides, is_sliding=panel.is_sheared)
        bare, held = [np.diag(np.pi / 8 * modulus * orders)], np.zeros((self._fields, len(orders), self._fields))
        if panel.case.bends:
            turning = modulus * panel.layers.thickness**2 / 12
            stiffness, traction = _reissner(len(orders), length, panel)
            bare.append(turning * (np.diag(np.pi / 8 * orders) + stiffness))
            held[1, :, 1] = turning * traction / length
        by_order = np.arange(sines.shape[1]).reshape(self._fields, -1).T.ravel()
        matrix = block_diag(*bare)[np.ix_(by_order, by_order)] + sines.T @ self._added @ sines
        series = np.linalg.solve(matrix, sines.T)
        left = weight - (weight @ self._added @ sines + held.reshape(self._fields, -1)) @ series
        ahead = np.zeros(len(sines))
        if panel.ahead:
            # Beyond the tip, the bare crack's own stress is added to the smooth traction.
            z, at = 1 + panel.ahead / length, self._terms(np.array([length + panel.ahead]))[0] @ self._fit
            own = modulus / (2 * length) * orders * (z - math.sqrt(z * z - 1)) ** orders / math.sqrt(z * z - 1)
            ahead = at + (own - at @ self._added @ sines) @ series
        return Crack(
            sines @ series, math.sqrt(np.pi * length) * left, series.reshape(len(orders), self._fields, -1), ahead
        )

    def _terms(self, s: Floats) -> Floats:
        """The values (points, terms) of the line's polynomials, of which that at its far end is left out."""
        band = np.searchsorted(self._ends[1:-1], s)
        found = np.zeros((len(s), DEGREE * (len(self._ends) - 1) + 1))
        columns = DEGREE * band[:, None] + np.arange(DEGREE + 1)
        np.put_along_axis(found, columns, lagrange(NODES, (s - self._ends[band]) / np.diff(self._ends)[band]), axis=1)
        return found[:, :-1]

    def _of_the_bare_skin(self) -> Floats:
        """S0, from a quadrant of an infinite skin whose centre is the crack's root."""
        panel, layers = self.panel, self.panel.layers
        radii = np.append(self._ends, self._ends[-1] * np.array(_ENDLESS))
        heights = np.where(radii <= self._ends[-1], panel.row_heights(panel.root + radii), np.inf)
        blocks = Blocks(grid.with_rows(np.multiply.outer(radii, grid.SQUARE), heights))
        held, (x, y) = np.zeros((len(blocks.nodes), layers.skin_fields), bool), blocks.nodes.T
        for axis, on_the_mirror in enumerate((x <= 1e-12 * y, y <= 1e-12 * x)):
            held[
                np.ix_(on_the_mirror, [each for each in layers.along[axis ^ panel.is_sheared] if each < held.shape[1]])
            ] = True
        opening = np.zeros_like(held)
        opening[np.ix_((y <= 1e-12 * x) & (x < (1 - 1e-9) * self._ends[-1]), panel.jumping)] = True
        if panel.case.bends:
            held[-blocks.curves.shape[1] :, W] = True
        if panel.is_sheared:
            held[-blocks.curves.shape[1], 1] = True
        strains = own_strains(layers.strains, layers.skin_fields)
        series = Series(blocks, held & ~opening, strains, opening)
        return series.solver(strains.T @ layers.skin(np.zeros(())) @ strains).stiffness


def face_motion(series: Floats, shares: Floats, *, is_sloping: bool) -> Floats:
    """The motion (points, fields) at these shares of the crack's length, from the sines' coefficients (terms, fields).

    If the opening starts with a slope, its even extension has a corner at the root, which a series that is cut short
    rounds off. The slope is measured a little further on, and the terms that such a corner needs are added.
    """
    found = sine_series.evaluate(series.T, shares).T
    if not is_sloping:
        return found
    cut_off = 2 * len(series)
    near, far = sine_series.evaluate(series.T, np.pi / cut_off * np.array([1, 2])).T
    phase = cut_off * shares
    missing = 2 / (np.pi * cut_off) * (phase * (np.pi / 2 - sici(phase)[0]) - np.cos(phase))
    return np.asarray(found + np.outer(missing, (far - near) * cut_off / np.pi))


def crack_modulus(rigidity: Floats, *, is_sliding: bool) -> float:
    """E t of the isotropic sheet whose crack opens, or slides, as far as one in this orthotropic sheet does, in N/mm.

    It follows from the energy release rates of Sih, Paris and Irwin (1965).
    """
    (xx, xy, _), (_, yy, _), (*_, shear) = np.linalg.inv(rigidity)
    return 1 / math.sqrt((xx if is_sliding else yy) / 2 * (math.sqrt(xx * yy) + xy + shear / 2))


def _reissner(terms: int, length: float, panel: Panel) -> tuple[Floats, Floats]:
    """What a plate's transverse shear adds to a membrane's stiffness against each sine, and to its mean traction.

    The kernel is that of `tension_and_bending.bridged_plate`.
    """
    layers, most = math.sqrt(10) * np.array([length, panel.tips.max() - panel.root]) / panel.layers.thickness
    xi, weights, spectra = sine_spectra(terms, 2 ** math.ceil(math.log2(4 * terms + 10 * most + 100)))
    symbol = weights / ((1 + panel.case.skin.laminate.poisson_ratio) * (np.hypot(1, xi / layers) + xi / layers) ** 2)
    return np.pi / 2 * (spectra[1:] * symbol / xi) @ spectra[1:].T, spectra[1:] @ (symbol * spectra[0])
