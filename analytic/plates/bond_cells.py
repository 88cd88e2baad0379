"""A crack under a bond that has come loose or yields, by cells (Duong and Wang 2007, section 4.3).

The book puts cells over the whole bond. Here the whole, elastic bond is solved exactly, as in `two_sheets`, and cells
carry only the traction f = kδ − τ that the real bond lacks. With U the bare skin's displacement, the slip is

    δ = U + G (f − kU),    G = [(L_s⁻¹ + L_p⁻¹)⁻¹ + k]⁻¹,

where U is in closed form and G is applied by Fourier integrals. Every displacement is odd about the origin, so the
cells cover y > 0 only, and S(ξ, η) = ∫ u sin(ξx + ηy) dA stands for the transform. The results of two grids are
extrapolated.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import fft
from scipy.linalg import lu_factor, lu_solve
from scipy.optimize import brentq
from scipy.sparse.linalg import LinearOperator, cg

from ...cases import SolveError
from ...cases.arrays import Floats
from ...cases.geometry.outline import Point
from ...cases.quadrature import gauss_rule
from .. import bessel
from .two_sheets import CrackEquations, Sheets, inverse, jump_spectrum, product, responses

# On the coarser of two grids: a cell's size along x and y, in load-transfer lengths, and the most cells in each
# direction of a quadrant.
_CELL, _MOST_CELLS = np.array([0.4, 0.2]), np.array([150, 120])
_MOST_STEPS = 60


class DamagedBond(NamedTuple):
    """What the crack adds to the undamaged repair."""

    stress_intensity: Floats
    """K of modes I and II, in MPa√mm."""
    jump_series: Floats
    """The sine coefficients (2, terms) of the opening and the sliding, in mm."""
    slip: Callable[[Floats, Floats], Floats]
    """The slip of the skin over the patch in mm, as (2, points) at points with y ≥ 0."""
    patch_force: float
    """N_yy over the middle of the crack."""

    def extrapolated(self, coarser: "DamagedBond") -> "DamagedBond":
        """Extrapolate to cells of no size, given the result of cells twice as large. The error goes as size squared."""
        return DamagedBond(
            (4 * self.stress_intensity - coarser.stress_intensity) / 3,
            (4 * self.jump_series - coarser.jump_series) / 3,
            lambda x, y: (4 * self.slip(x, y) - coarser.slip(x, y)) / 3,
            (4 * self.patch_force - coarser.patch_force) / 3,
        )


def damaged_bond(
    sheets: Sheets, crack: CrackEquations, disbond: Point | None, strength: float, yielded_length: float
) -> DamagedBond:
    """Solve a crack under a bond that yields at `strength`, in MPa, and may have a disbond.

    `disbond` gives an ellipse's semi-axes in mm. The cells first reach `yielded_length` beyond it, and then further if
    the yielded zone needs them.
    """
    a, loose = crack.half_length, np.array(disbond or (0.0, 0.0))
    rates = sheets.rates if crack.driving[1].any() else sheets.rates[:1]
    cell = np.minimum(_CELL / np.sqrt(rates[0] * rates[-1]), a / 8)
    cell = np.minimum(cell, loose / (16, 10)) if disbond else cell
    if yielded_length:  # A shallow plastic zone needs thinner cells, for the patch's stress over the crack.
        cell[1] = min(cell[1], max(yielded_length / 11, _CELL[1] / 2 / rates[0]))
    margin = min(yielded_length, a) + 2 * cell.max() if yielded_length or not disbond else 0.0
    end = min(a, loose[0]) if disbond else a  # The traction changes fastest there, so a cell's side lies on it.
    for _ in range(8):
        reach = np.array([(max(a, loose[0]) if margin else loose[0]) + margin / 3, loose[1] + margin])
        size = np.maximum(cell, reach / _MOST_CELLS)
        size[0] = end / max(round(end / size[0]), 1)
        counts = np.ceil(reach / size - 1e-9).astype(int)
        cells = _Cells(sheets, crack, size, counts)
        lacking, slip = _equilibrium(cells, cells.bonded_share(disbond), strength, np.zeros(cells.shape))
        yields = sheets.bond * np.hypot(*slip) > strength
        if not (yields[[0, -1]].any() or yields[:, -1].any()):
            finer, start = _Cells(sheets, crack, size / 2, 2 * counts), lacking.repeat(2, axis=1).repeat(2, axis=2)
            solved = finer.solution(_equilibrium(finer, finer.bonded_share(disbond), strength, start)[0])
            return solved.extrapolated(cells.solution(lacking))
        margin = max(1.6 * margin, 1 / rates.min())
    raise SolveError("the bond yields far beyond the crack. The load may be above its capacity.")


class _Cells:
    """A grid of cells. Its fields are (2, cells along x, cells along y), and a traction is uniform in y in a cell."""

    def __init__(self, sheets: Sheets, crack: CrackEquations, size: Floats, counts: Any) -> None:
        self.sheets, self.crack, self.size = sheets, crack, size
        self.x, self.y = (np.arange(-counts[0], counts[0]) + 0.5) * size[0], (np.arange(counts[1]) + 0.5) * size[1]
        self.shape, reach = (2, len(self.x), len(self.y)), size * counts
        # Slips are also wanted a few transfer lengths beyond the cells.
        spans = reach[0], max(reach[1], min(3 / sheets.rates[0], 20 * reach[1]))
        largest = max(*reach, 1 / sheets.rates.min())
        (self.xi, xi_weights), (self.eta, eta_weights) = (
            _wavenumbers(span, largest, 0.8 * np.pi / step) for span, step in zip(spans, size, strict=True)
        )
        self._weights, self._highest = np.outer(xi_weights, eta_weights) / (2 * np.pi**2), eta_weights.sum()
        self._along_x = _waves(self.xi, self.x)
        self._along_y = _waves(self.eta, self.y) * np.sinc(self.eta * size[1] / (2 * np.pi))[:, None]

        # Spectra are (..., ±ξ, ξ, η).
        found = responses(sheets, np.multiply.outer([1, -1], self.xi)[..., None], self.eta)
        unit = np.eye(2)[..., None, None, None]
        self._green = inverse(inverse(found.flexibility) + sheets.bond * unit)
        self._held = -sheets.bond * product(self._green, found.bare)
        self._patch_force = product(found.patch_force[1:2], sheets.bond * self._green - unit)[0]
        self._periods = fft.next_fast_len(2 * len(self.x), True), fft.next_fast_len(3 * len(self.y), True)
        self._influence = self._influence_spectrum()

        a, orders = crack.half_length, np.append(0, crack.orders)[:, None]
        t = a * self.xi
        self._jumps = 4 * np.pi * a**2 / sheets.modulus * bessel.first_kind(orders.max(), t)[orders[:, 0]]
        self._jumps *= np.where(orders == 0, 1, orders * (-1.0) ** (orders // 2) / t)
        # (modes, terms, 2, x, y): the slip of each term of the series, after that of the weight function.
        slips = self._bare(self.x[:, None], self.y)
        for mode in range(2):
            odd, even = self._over_eta(self._held[:, mode], self._along_y)
            for slip, jump in zip(slips[mode], self._jumps, strict=True):
                slip += (self._along_x[0].T * jump) @ odd + (self._along_x[1].T * jump) @ even
        self._weight_slips, self._slips = slips[:, 0].reshape(2, -1), slips[:, 1:].reshape(2 * len(crack.orders), -1)
        self._work = size.prod() * sheets.modulus / (np.pi * a**2 * sheets.thickness)
        self._factors = lu_factor(crack.matrix)
        self.intact_slip = (lu_solve(self._factors, crack.driving.ravel()) @ self._slips).reshape(self.shape)

    def bonded_share(self, semi_axes: Point | None) -> Floats:
        """The share of each cell that lies outside the disbond, if there is one."""
        if semi_axes is None:
            return np.ones(self.shape[1:])
        x = self.x[:, None, None] + self.size[0] * (np.arange(8) - 3.5) / 8
        height = semi_axes[1] * np.sqrt(np.maximum(1 - (x / semi_axes[0]) ** 2, 0))
        return np.asarray(1 - np.clip((height - self.y[:, None]) / self.size[1] + 0.5, 0, 1).mean(axis=-1))

    def slip(self, lacking: Floats) -> Floats:
        """What a lack of traction adds to `intact_slip`, with the crack free to open further."""
        _, columns, rows = self.shape
        whole = fft.rfft2(np.concatenate([-lacking[:, ::-1, ::-1], lacking], axis=2), self._periods)
        spread = fft.irfft2(self._influence[:, 0] * whole[0] + self._influence[:, 1] * whole[1], self._periods)[
            :, :columns, rows : 2 * rows
        ]
        opened = lu_solve(self._factors, self._work * (self._slips @ lacking.ravel())) @ self._slips
        return np.asarray(spread + opened.reshape(self.shape))

    def solution(self, lacking: Floats) -> DamagedBond:
        crack, a = self.crack, self.crack.half_length
        driving = crack.driving.ravel() + self._work * (self._slips @ lacking.ravel())
        series = lu_solve(self._factors, driving).reshape(2, -1)
        released = self._work / 2 * (self._weight_slips @ lacking.ravel())
        spectrum = self._response(lacking) + np.einsum("imsxy,mx->isxy", self._held, series @ self._jumps[1:])

        def slip(x: Floats, y: Floats) -> Floats:
            (odd, even), waves = self._over_eta(spectrum, _waves(self.eta, y)), _waves(self.xi, x)
            bare = np.einsum("mn,mnip->ip", series, self._bare(x, y + 1e-12 * a)[:, 1:])
            return np.asarray(bare + (waves[0] * odd + waves[1] * even).sum(axis=1))

        jump_series = 4 * a / self.sheets.modulus * series
        xi, transform = jump_spectrum(a, jump_series)
        force = (self.sheets.kernels[1](xi) * transform).sum() + np.vdot(crack.patch_force, series)
        # The traction is smooth in x about the middle, so fading its spectrum out only stops the ringing there.
        fade = np.exp(-12 * (self.xi[:, None] / self.xi[-1]) ** 6)
        force += (self._patch_force * self._transform(lacking) * self._weights * fade).sum()
        # The traction reverses across the crack, so its spectrum has a long tail.
        beside = lacking[1, len(self.x) // 2 - 1 : len(self.x) // 2 + 1, :2].mean(axis=0) @ (1.5, -0.5)
        force -= 2 / np.pi * beside / self._highest
        return DamagedBond(math.sqrt(np.pi * a) * (crack.net_stress(series) + released), jump_series, slip, force)

    def _influence_spectrum(self) -> Floats:
        """One cell's effect on another depends only on their offset, so G is a convolution. This is its discrete
        transform, over periods long enough that no offset wraps round."""
        (_, columns, rows), (width, height) = self.shape, self.size
        across, up = np.arange(1 - columns, columns), np.arange(1 - rows, 2 * rows)
        along_x = _waves(self.xi, width * across)
        along_y = _waves(self.eta, height * up) * np.sinc(self.eta * height / (2 * np.pi))[:, None] ** 2
        plus, minus = np.moveaxis(self._green * self._weights, 2, 0)
        by_offset = along_x[1].T @ (plus + minus) @ along_y[1] - along_x[0].T @ (plus - minus) @ along_y[0]
        wrapped = np.zeros((2, 2, *self._periods))
        wrapped[..., across[:, None], up] = width * height * by_offset
        return np.asarray(fft.rfft2(wrapped))

    def _transform(self, field: Floats) -> Floats:
        odd, even = (self._along_x[part] @ field @ self._along_y[1 - part].T for part in range(2))
        return 2 * self.size.prod() * np.stack([even + odd, even - odd], axis=1)

    def _response(self, lacking: Floats) -> Floats:
        return np.asarray(np.einsum("ij...,j...->i...", self._green, self._transform(lacking)))

    def _over_eta(self, spectrum: Floats, waves: Floats) -> tuple[Floats, Floats]:
        """The parts of a field that go with sin ξx and cos ξx, as (2, ξ, y)."""
        plus, minus = (spectrum * self._weights).swapaxes(0, 1)
        return (plus - minus) @ waves[1], (plus + minus) @ waves[0]

    def _bare(self, x: Floats, y: Floats) -> Floats:
        """U (modes, terms, 2, ...) from Westergaard's function Z, whose integral is −a ζⁿ with z = a (ζ + 1/ζ)/2."""
        a, nu, z = self.crack.half_length, self.sheets.poisson, x + 1j * y
        root, n = np.sqrt(z - a) * np.sqrt(z + a), self.crack.orders.reshape(-1, *[1] * z.ndim)
        power = a * (a / (z + root)) ** n
        integral = -np.concatenate([[a**2 / root], power])
        sloped = (1 + nu) * y * np.concatenate([[a**2 * z / root**3], n * power / root])
        across, along = 2 * integral.imag, (1 - nu) * integral.real
        by_mode = [[along - sloped.imag, across - sloped.real], [across + sloped.real, -along - sloped.imag]]
        return np.ascontiguousarray(np.swapaxes(by_mode, 1, 2)) / self.sheets.modulus


def _equilibrium(cells: _Cells, bonded: Floats, strength: float, lacking: Floats) -> tuple[Floats, Floats]:
    """The traction that the bond lacks, and its slip, by Newton's method from a guess. The energy is convex."""
    k, slip = cells.sheets.bond, cells.intact_slip + cells.slip(lacking)

    def share(at: Floats) -> Floats:
        """The share of an elastic bond's traction that the real bond carries."""
        return np.asarray(bonded / np.maximum(k * np.hypot(*at) / strength, 1))

    def residual(length: float) -> Floats:
        at = slip + length * moved
        return np.asarray(k * at * (1 - share(at)) - lacking - length * step)

    def rooted(field: Floats) -> Floats:
        """The field times the square root of ∂f/∂δ. A yielded spring resists only a change in its direction."""
        return np.asarray(across * field + (math.sqrt(k) - across) * direction * (direction * field).sum(axis=0))

    def system(flat: Floats) -> Floats:
        return flat - rooted(cells.slip(rooted(flat.reshape(cells.shape)))).ravel()

    step: Floats = np.zeros(cells.shape)
    moved = step
    for _ in range(_MOST_STEPS):
        unbalanced, size = residual(0), np.hypot(*slip)
        if np.abs(unbalanced).max() <= 1e-7 * k * size.max():
            return lacking, slip
        across, direction = (
            np.sqrt(k * (1 - share(slip))),
            slip / np.maximum(size, strength / k) * (k * size > strength),
        )
        operator = LinearOperator((lacking.size,) * 2, system, dtype=float)
        solved = cg(operator, rooted(cells.slip(unbalanced)).ravel(), rtol=1e-4, maxiter=1000)[0]
        step = unbalanced + rooted(solved.reshape(cells.shape))
        moved = cells.slip(step)
        slopes = [np.vdot(residual(length), moved) for length in (0, 1)]
        length = brentq(lambda at: np.vdot(residual(at), moved), 0, 1, xtol=1e-6) if slopes[1] < 0 < slopes[0] else 1  # noqa: B023
        lacking, slip = lacking + length * step, slip + length * moved
    raise SolveError(f"the yielding bond did not converge in {_MOST_STEPS} steps. The load may be above its capacity.")


def _wavenumbers(span: float, largest: float, highest: float) -> tuple[Floats, Floats]:
    """Gauss's rule up to `highest`, for waves over twice the `span`. It is graded for the `largest` feature."""
    width = min(5 / span, highest / 2)
    graded = np.geomspace(0.05 / largest, width, 2 + math.ceil(math.log(20 * largest * width, 5)))
    edges = np.concatenate([[0], graded, np.linspace(width, highest, 1 + math.ceil(highest / width - 1))[1:]])
    t, weights = gauss_rule(8)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + t)).ravel(), (half * weights).ravel()


def _waves(wavenumbers: Floats, at: Floats) -> Floats:
    phase = np.outer(wavenumbers, at)
    return np.array([np.sin(phase), np.cos(phase)])
