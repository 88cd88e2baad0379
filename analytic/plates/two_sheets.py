"""The exact solution for a crack in one of two infinite sheets joined by shear springs.

This is the problem of Duong and Wang (2007), sections 3.3.4 and 4.3, solved by Fourier transform instead of cells.
At wavenumbers (ξ, η), let L_s and L_p be the sheets' Navier matrices, U the bare skin's displacement for a
unit opening or sliding, and k = G_A/t_A. The bond then carries H U, with H = (L_s⁻¹ + L_p⁻¹ + I/k)⁻¹, and
the patch acts on the crack's faces as springs whose constant depends on ξ:

    Λ(ξ) = 1/(π E_s t_s) ∫ Uᵀ H U dη

Λ is a 2×2 matrix over the two modes. Its diagonal at ξ = 0 is 3.27 and 3.45; an unbalanced patch fills the rest.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import erfc

from ...cases.arrays import Floats, Integers
from ...cases.quadrature import gauss_rule
from .. import bessel
from . import sine_series
from .inclusion import isotropic_stiffness

# Natural logarithms of wavenumbers over the shear-lag rate. The integrands are analytic in ln η, so the
# trapezoid rule converges geometrically.
_LOG_XI = np.arange(-11.0, 11.0, 0.2)
_ETA_STEP = 0.15
_LOG_ETA = np.arange(-18.0, 22.0, _ETA_STEP)

Traction = float | Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Sheets:
    """An isotropic skin and a patch of this 3×3 rigidity in N/mm, on a bond of stiffness G_A/t_A in MPa/mm.

    `distances` are those from the crack, in mm, at which the bond's shear is wanted.
    """

    modulus: float
    poisson: float
    thickness: float
    patch: Floats
    bond: float
    distances: ArrayLike = (0.0,)

    @cached_property
    def skin(self) -> Floats:
        return self.thickness * isotropic_stiffness(self.modulus, self.poisson)

    @cached_property
    def rates(self) -> Floats:
        """The shear-lag rates β of modes I and II beside a long crack, in 1/mm."""
        return np.asarray(np.sqrt(self.bond * (1 / np.diag(self.skin) + 1 / np.diag(self.patch)))[1:])

    @cached_property
    def kernels(self) -> tuple[Callable[[Floats], Floats], ...]:
        """Three functions of ξ: E_s t_s Λ, the patch's force for a unit jump, and the bond's shear for a unit jump."""
        return _kernels(self)


class Responses(NamedTuple):
    """The sheets' responses to a wave. The wavenumbers run along the trailing axes."""

    flexibility: Floats
    """L_s⁻¹ + L_p⁻¹."""
    bare: Floats
    """U, with a column for each mode."""
    patch_force: Floats
    """The force (3, 2) in the patch for a unit traction on it."""


class CrackEquations(NamedTuple):
    """Galerkin's equations for the sine series of the crack's opening and sliding."""

    half_length: float
    orders: Integers
    matrix: Floats
    driving: Floats
    """The right side of the equations, with the shape (2, terms)."""
    mean_stress: Floats
    held: Floats
    patch_force: Floats
    """(2, terms): what each term adds to the patch's N_yy over the crack's middle, beyond endless sheets."""

    def net_stress(self, series: Floats) -> Floats:
        """K/√(πa), from the bare crack's weight function on the net traction. Σ n c_n needs far more terms."""
        return np.asarray(self.mean_stress - np.einsum("ijn,jn->i", self.held, series))


class TwoSheetCrack(NamedTuple):
    """What the crack adds to the undamaged repair, with the half lengths along the first axis."""

    stress_intensity: Floats
    """(cracks, 2): modes I and II."""
    displacement_jump: Floats
    """(cracks, 2, points): the full opening, and the sliding."""
    adhesive_shear: Floats
    """(cracks, distances): τ_yz on x = 0."""
    peak_shear_stress: Floats
    """The largest magnitude of the adhesive's shear along the crack."""
    patch_force: Floats
    """N_yy in the patch over the middle of the crack."""


def two_sheet_crack(
    half_lengths: ArrayLike,
    *,
    normal_stress: Traction,
    shear_stress: Traction = 0.0,
    skin_modulus: float,
    skin_poisson: float,
    skin_thickness: float,
    patch_stiffness: ArrayLike,
    patch_thickness: float,
    adhesive_modulus: float,
    adhesive_thickness: float,
    x_over_a: ArrayLike = (0.0,),
    distances: ArrayLike = (0.0,),
) -> TwoSheetCrack:
    """Solve a crack in an infinite skin under an infinite patch, on an elastic bond, for several half lengths.

    This is the problem of Duong and Wang (2007), sections 3.3.4 and 4.3, solved by Fourier transform. Lengths are in
    mm, and stresses and moduli in MPa.

    `normal_stress` and `shear_stress` are the undamaged skin's stresses along the crack. Each is a number, or an even
    function of x. `patch_stiffness` is the patch's 3×3 stiffness matrix in the x, y axes, and `adhesive_modulus` is the
    adhesive's shear modulus. The opening is sampled at `x_over_a`, and the adhesive's shear at `distances` from the
    crack.

    For each half length, the result holds K of both modes in MPa√mm, the opening and the sliding, the adhesive's shear
    and its peak, and the force in N/mm that the crack adds to the patch.
    """
    bond, distances = adhesive_modulus / adhesive_thickness, np.atleast_1d(np.asarray(distances, float))
    patch = patch_thickness * np.asarray(patch_stiffness, float)
    sheets = Sheets(skin_modulus, skin_poisson, skin_thickness, patch, bond, distances)

    def stress(x: Floats) -> Floats:
        return np.array(
            [each(x) if callable(each) else np.full_like(x, each) for each in (normal_stress, shear_stress)]
        )

    cracks = [crack_equations(sheets, a, stress) for a in np.atleast_1d(np.asarray(half_lengths, float))]
    return intact_cracks(sheets, cracks, x_over_a)[0]


def intact_cracks(
    sheets: Sheets, cracks: Iterable[CrackEquations], x_over_a: ArrayLike
) -> tuple[TwoSheetCrack, Floats]:
    """Solve cracks under a whole, elastic bond.

    The first result is that of `two_sheet_crack`. The second is the largest shear along each crack, at the last of the
    sheets' distances from it.
    """
    (_, force, shear), bond, distances = sheets.kernels, sheets.bond, np.asarray(sheets.distances)
    rows, beside = [], []
    for crack in cracks:
        a = crack.half_length
        series = np.linalg.solve(crack.matrix, crack.driving.ravel()).reshape(2, -1)
        jump_series = 4 * a / sheets.modulus * series
        xi, spectrum = jump_spectrum(a, jump_series)
        # Where the stress rises towards the tips, the crack opens most away from its middle.
        face_shear = bond / 2 * sine_series.evaluate(jump_series, np.sin(np.linspace(0, np.pi / 2, 200)))
        felt = np.abs(spectrum).max(axis=0) > 0
        waves = np.einsum("yimt,mt->yit", shear(xi[felt]), spectrum[:, felt])
        # A sine transform cannot give its own limit at zero.
        profile = np.where(distances == 0, face_shear[0, 0], waves[:, 1].sum(axis=-1))
        beside.append(np.hypot(*waves[-1] @ np.cos(np.outer(xi[felt], a * np.linspace(0, 0.95, 20)))).max())
        rows.append(
            (
                np.sqrt(np.pi * a) * crack.net_stress(series),
                sine_series.evaluate(jump_series, np.atleast_1d(x_over_a)),
                profile,
                np.hypot(*face_shear).max(),
                np.sum(force(xi) * spectrum) + np.vdot(crack.patch_force, series),
            )
        )
    return TwoSheetCrack(*(np.array(column) for column in zip(*rows, strict=True))), np.array(beside)


def crack_equations(
    sheets: Sheets, a: float, stress_at: Callable[[Floats], Floats], fineness: int = 1, *, is_odd: bool = False
) -> CrackEquations:
    """Galerkin's equations for a crack of half length `a`. `fineness` multiplies their terms.

    `stress_at` gives the stresses (2, points) that drive the two modes, at x > 0. A stress that is even in x opens the
    crack by the odd orders of the series. One that `is_odd` opens it by the even orders, and `net_stress` is then that
    of the tip at positive x.
    """
    orders = np.arange(1, 2 * fineness * len(sine_series.odd_orders(sheets.rates[0] * a)), 2) + is_odd
    t, weights, _, envelopes, _ = _bessel_table(len(orders), is_odd)
    angles = (np.arange(4 * len(orders)) + 0.5) * np.pi / (8 * len(orders))
    stress = stress_at(a * np.cos(angles))
    driving = 2 * (stress * np.sin(angles)) @ np.sin(np.outer(angles, orders)) / len(angles)
    spring = 4 * a * sheets.kernels[0](t / a) * weights / (sheets.modulus * sheets.thickness)
    blocks = np.sum([(table * spring[..., None, :]) @ table[1:].T for table in envelopes], axis=0)
    # The bare sheet gives the diagonal.
    matrix = np.diag(np.tile(orders, 2)) + np.swapaxes(blocks[:, :, 1:], 1, 2).reshape(2 * len(orders), -1)
    mean = (stress * np.cos(angles) if is_odd else stress).mean(axis=1)
    return CrackEquations(a, orders, matrix, driving, mean, blocks[:, :, 0] / 2, np.zeros_like(driving))


def jump_spectrum(a: float, jump_series: Floats) -> tuple[Floats, Floats]:
    """Wavenumbers ξ, and the jump's transform there times dξ."""
    t, weights, transforms, _, window = _bessel_table(jump_series.shape[1], False)
    return t / a, np.pi * (jump_series @ transforms[1:]) * window * weights


def responses(sheets: Sheets, xi: Floats, eta: Floats) -> Responses:
    xi, eta = np.broadcast_arrays(xi, eta)
    strain = np.array([[xi, 0 * xi], [0 * xi, eta], [eta, xi]])
    skin_force, patch_force = np.tensordot(sheets.skin, strain, 1), np.tensordot(sheets.patch, strain, 1)
    skin, patch = (inverse(product(strain.swapaxes(0, 1), force)) for force in (skin_force, patch_force))
    return Responses(skin + patch, product(skin, skin_force[1:].swapaxes(0, 1)), product(patch_force, patch))


def _kernels(sheets: Sheets) -> tuple[Callable[[Floats], Floats], ...]:
    # Integrating over η > 0 and averaging over ±ξ covers the plane, since every term has a parity.
    rate, distances = sheets.rates[0], np.asarray(sheets.distances)
    eta = rate * np.exp(_LOG_ETA)
    flexibility, bare, patch_force = responses(sheets, rate * np.outer([1, -1], np.exp(_LOG_XI))[..., None], eta)
    in_series = flexibility + np.eye(2)[..., None, None, None] / sheets.bond
    traction = product(inverse(in_series), bare)

    def over_eta(integrand: Floats) -> Floats:
        return _ETA_STEP * (integrand * eta).mean(axis=-3).sum(axis=-1)

    springs = 2 / np.pi * over_eta(product(bare.swapaxes(0, 1), traction))
    force = over_eta(product(patch_force, traction)[1]) / np.pi**2
    shear = _sine_transform(traction.mean(axis=-3), rate, distances) / np.pi**2

    def interpolated(table: Floats) -> Callable[[Floats], Floats]:
        # Scaled so as to be level at both ends of the table, where it is then held.
        spline = CubicSpline(_LOG_XI, table * (1 + np.exp(_LOG_XI)), axis=-1)
        return lambda at: spline(np.clip(np.log(at / rate), _LOG_XI[0], _LOG_XI[-1])) / (1 + at / rate)

    return interpolated(springs), interpolated(force), interpolated(shear)


def _sine_transform(table: Floats, rate: float, distances: Floats) -> Floats:
    """∫ f sin ηy dη for f (..., η), as (y, ...). Exact for f linear between closely spaced points."""
    fine, rises = _fine_rises()
    eta = np.append(0, rate * np.exp(fine))
    y = np.where(distances == 0, 1 / rate, distances)[:, None]
    weights = np.cos((eta[1:] + eta[:-1]) / 2 * y) * np.sinc(np.diff(eta) * y / (2 * np.pi)) / y
    return np.tensordot(weights @ rises, table, (1, -1))


@lru_cache(maxsize=1)
def _fine_rises() -> tuple[Floats, Floats]:
    """Closely spaced values of ln η, and the matrix from a table to its spline's rise from each of them to the next."""
    fine = np.arange(_LOG_ETA[0], _LOG_ETA[-1], 0.02)
    return fine, np.diff(CubicSpline(_LOG_ETA, np.eye(len(_LOG_ETA)))(fine), axis=0, prepend=0)


@lru_cache(maxsize=16)
def _bessel_table(terms: int, is_odd: bool) -> tuple[Floats, Floats, Floats, tuple[Floats, Floats], Floats]:
    """A quadrature in t = ξa, with transforms on it: J_0(t) for the weight function, then ±n J_n(t)/t for the series.

    For a stress that `is_odd`, every order is higher by one.

    Beyond the highest order, J_m J_n is a smooth part (J_m J_n + Y_m Y_n)/2 plus a pure oscillation. A smooth
    window fades the oscillation out, which leaves an error near e⁻¹⁶ and a tail that needs few points.
    """
    n = np.append(0, np.arange(1, 2 * terms, 2))[:, None] + is_odd
    fade_from = 2 * n.max() + 10
    edges = np.concatenate(
        [
            [0],
            np.geomspace(1e-7, 1, 24),
            np.arange(2, fade_from + 70, 2),
            np.geomspace(fade_from + 70, 1e8, 30),
        ]
    )
    points, unit_weights = gauss_rule(6)
    half_width = np.diff(edges)[:, None] / 2
    t = (edges[:-1, None] + half_width * (1 + points)).ravel()
    window = erfc((t - fade_from - 34) / 8) / 2

    scale = np.where(n == n[0], 1, n * (-1.0) ** ((n - 1) // 2) / t)
    first = scale * bessel.first_kind(n.max(), t)[n[:, 0]]
    second = np.where(t > fade_from, scale * bessel.second_kind(n.max(), np.maximum(t, fade_from))[n[:, 0]], 0)
    envelopes = first * np.sqrt((1 + window) / 2), second * np.sqrt((1 - window) / 2)
    return t, (half_width * unit_weights).ravel(), first, envelopes, window


def product(left: Floats, right: Floats) -> Floats:
    """The matrix product over the two leading axes. For tiny matrices this layout is ten times faster than `@`."""
    return np.einsum("ij...,jk...->ik...", left, right)


def inverse(matrix: Floats) -> Floats:
    (a, b), (c, d) = matrix
    return np.array([[d, -b], [-c, a]]) / (a * d - b * c)
