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
from scipy.linalg import null_space
from scipy.special import sici

from ...cases.arrays import Floats, Integers
from ...cases.quadrature import gauss_rule
from ...cases.results import closure
from ..bending.blocks import DEGREE, NODES, POINTS, WEIGHTS, Blocks, lagrange
from ..bending.contact import contact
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
_RULE = gauss_rule(8)


class Crack(NamedTuple):
    """One crack's response to the loads on the panel's prescribed terms, as matrices that multiply those loads."""

    opening: Floats
    """The matrix for the values of those terms."""
    intensities: Floats
    """The matrix for the intensities at the tip: of the skin's force in N/√mm, and of any moment in N√mm."""
    series: Floats
    """The matrix for the coefficients of the sines, shaped (terms, fields, loads)."""
    ahead: Floats
    """The row for the skin's force in N/mm at the distance `Damage.ahead` from the tip. It is zero if there is none."""
    touches: bool


class Line:
    """The part of y = 0 on which the panel's cracks open. Distances along it are measured from their root."""

    def __init__(self, panel: Panel) -> None:
        self.panel, self._damage, self._fields = panel, panel.damage, len(panel.jumping)
        self._ends = np.append(0.0, panel.line_ends[1:] - self._damage.root)
        self._longest = float(self._damage.tips.max() - self._damage.root)
        self._modulus = crack_modulus(panel.layers.skin(np.zeros(()))[:3, :3], is_sliding=panel.is_sheared)
        self._added = panel.state.tangent.stiffness - self._of_the_bare_skin()

    @cached_property
    def _fit(self) -> Floats:
        """The matrix from a function's integrals against the line's terms to its best fit by them.

        The two series err differently in their polynomials of the highest degree, so the fit does without those.
        """
        widths = np.diff(self._ends)
        terms = self._terms((self._ends[:-1, None] + widths[:, None] * POINTS).ravel())
        highest = WEIGHTS * legendre.Legendre.basis(DEGREE, (0, 1))(POINTS)
        lower = null_space(np.kron(np.eye(len(widths)), highest) @ terms)
        mass = terms.T * np.outer(widths, WEIGHTS).ravel() @ terms
        return np.asarray(lower @ np.linalg.solve(lower.T @ mass @ lower, lower.T))

    @cached_property
    def _orders(self) -> Integers:
        """The orders of the sines. The longest crack sets them for all, so that they share their tables."""
        case, layers = self.panel.case, self._longest / self.panel.layers.transfer_length
        needed = [9.0, layers, self._in_reissners_layers(self._longest) if case.bends else 0.0]
        if self._damage.starts_at_a_rim:
            # The opening then starts with a slope, which the series of a centre crack follows only slowly. That matters
            # to the bond's shear there, and to K where little more than a narrow ligament resists the opening.
            depth = self._longest / (case.half_size[0] - self._damage.tips.max())
            needed += [float(np.clip(each, 36, _MOST_LAYERS)) for each in (9 * depth**2, 12 * layers)]
        if gap := self._damage.nearest_stiffener:  # A stiffener bends the opening over its distance from the tip.
            needed.append(min(6 * self._longest / gap, _MOST_LAYERS))
        return sine_series.odd_orders(max(needed))

    def crack(self, tip: float, loads: Floats | None = None) -> Crack:
        """The crack that ends at this x. Its faces make contact where the `loads`, if given, would press them together.

        One that is shut at its tip gets a negative K, which shows it.
        """
        length, orders, distance = tip - self._damage.root, self._orders, self._damage.ahead
        sines, weight = self._fitted(length)
        bare, held = self._exactly(length)
        matrix, held, touching = bare + sines.T @ self._added @ sines, weight @ self._added @ sines + held, None
        series = np.linalg.solve(matrix, sines.T)
        intensities = math.sqrt(np.pi * length) * (weight - held @ series)
        if loads is not None:
            # The unknowns here run over the sines and then over the fields, and those of `contact` the other way.
            by_field, thickness = (
                np.arange(len(matrix)).reshape(-1, self._fields).T.ravel(),
                self.panel.layers.thickness,
            )
            touching = contact(matrix[np.ix_(by_field, by_field)], (loads @ sines)[by_field], orders, length, thickness)
        if touching and loads is not None:
            matrix[np.ix_(by_field, by_field)] += touching.stiffness
            held[:, by_field] -= touching.traction
            series, on_a_face = np.linalg.solve(matrix, sines.T), np.array([1, 6 / thickness])[: self._fields]
            overlapping, intensities = intensities, math.sqrt(np.pi * length) * (weight - held @ series)
            if closure.is_left_shut(on_a_face * (overlapping @ loads), on_a_face * (intensities @ loads)):
                intensities = -np.sign(overlapping[0] @ loads) * overlapping * np.eye(self._fields, 1)
        ahead = np.zeros(len(sines))
        if distance:
            # Beyond the tip, the bare crack's own stress is added to the smooth traction.
            z, at = 1 + distance / length, self._terms(np.array([length + distance]))[0] @ self._fit
            own = self._modulus / (2 * length) * orders * (z - math.sqrt(z * z - 1)) ** orders / math.sqrt(z * z - 1)
            ahead = at + (own - at @ self._added @ sines) @ series
        return Crack(
            sines @ series, intensities, series.reshape(len(orders), self._fields, -1), ahead, touching is not None
        )

    def _fitted(self, length: float) -> tuple[Floats, Floats]:
        """The fits by the line's terms to each sine, as columns, and to the weight function of each field, as rows."""
        evenly = np.linspace(0, np.pi / 2, len(self._orders) // 2 + 1)
        cuts = np.union1d(np.arccos(self._ends[self._ends < length] / length), evenly)
        theta = (cuts[:-1, None] + np.diff(cuts)[:, None] * (1 + _RULE[0]) / 2).ravel()
        fitted = self._fit @ self._terms(length * np.cos(theta)).T * np.outer(np.diff(cuts), _RULE[1] / 2).ravel()
        sines = fitted @ (length * np.sin(theta)[:, None] * np.sin(np.outer(theta, self._orders)))
        return np.kron(sines, np.eye(self._fields)), np.kron(2 / np.pi * fitted.sum(axis=1), np.eye(self._fields))

    def _exactly(self, length: float) -> tuple[Floats, Floats]:
        """H, and for each field the mean traction of each sine beyond that in a membrane.

        Only a plate's rotation has any, from Reissner's kernel, which is that of `tension_and_bending.bridged_plate`.
        """
        case, count = self.panel.case, len(self._orders)
        membrane = np.diag(np.pi / 8 * self._modulus * self._orders)
        if not case.bends:
            return membrane, np.zeros((1, count))
        reach = 4 * count + 10 * self._in_reissners_layers(self._longest) + 100
        xi, weights, spectra = sine_spectra(count, 2 ** math.ceil(math.log2(reach)))
        ratio, inertia = xi / self._in_reissners_layers(length), case.skin.full_thickness**2 / 12
        symbol = self._modulus * weights / ((1 + case.skin.laminate.poisson_ratio) * (np.hypot(1, ratio) + ratio) ** 2)
        turning = inertia * (membrane + np.pi / 2 * (spectra[1:] * symbol / xi) @ spectra[1:].T)
        traction = inertia * spectra[1:] @ (symbol * spectra[0]) / length
        of_the_face, of_its_rotation = np.diag([1, 0]), np.diag([0, 1])
        return np.kron(membrane, of_the_face) + np.kron(turning, of_its_rotation), np.kron(traction, of_its_rotation)

    def _in_reissners_layers(self, length: float) -> float:
        """A length over the width of the boundary layer in a plate that shears."""
        return math.sqrt(10) * length / self.panel.layers.thickness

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
        heights = np.where(radii <= self._ends[-1], self._damage.row_heights(self._damage.root + radii), np.inf)
        blocks = Blocks(grid.with_rows(np.multiply.outer(radii, grid.SQUARE), heights))
        held, (x, y) = np.zeros((len(blocks.nodes), layers.skin_fields), bool), blocks.nodes.T
        for axis, on_the_mirror in enumerate((x <= 1e-12 * y, y <= 1e-12 * x)):
            odd = [each for each in layers.along[axis ^ panel.is_sheared] if each < layers.skin_fields]
            held[np.ix_(on_the_mirror, odd)] = True
        opening = np.zeros_like(held)
        opening[np.ix_((y <= 1e-12 * x) & (x < (1 - 1e-9) * self._ends[-1]), panel.jumping)] = True
        if panel.case.bends:
            held[-blocks.curves.shape[1] :, W] = True
        if panel.is_sheared:
            held[-blocks.curves.shape[1], 1] = True
        strains = own_strains(layers.flat_strains, layers.skin_fields)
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
