"""K of a patched crack by the two-stage methods of Duong and Wang (2007), whose equation numbers these are."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import interpolate, special

from . import ellipses, plies, polygons
from .inputs import ROOT_MM, Table, Values, crack_sizes, skin_share

_ORDERS = np.arange(1, 128, 2)


def _decay_rate(case: Table) -> float:
    """β of 2.6, in 1/mm."""
    skin = plies.strip_stiffness(case["skin"]) / case["patch"]["sides"]
    bond = case["adhesive"]["material"]["G"] / case["adhesive"]["thickness"]
    return (bond * (1 / skin + 1 / plies.strip_stiffness(case["patch"]))) ** 0.5


def rose(case: Table) -> Values:
    """The curve fit 3.37 with ħ = 0.3 and the Λ of 3.27, under an ellipse."""
    a, bond = crack_sizes(case), case["adhesive"]["material"]["G"] / case["adhesive"]["thickness"]
    x = np.pi * a * bond / (_decay_rate(case) * skin_share(case) * case["skin"]["material"]["E"])
    stress = ellipses.flat(case)["skin_stress_under_patch"]
    return {"K": stress * np.sqrt(np.pi * a * np.tanh(x / (1 + 0.3 * x)) / x) * ROOT_MM}


@cache
def _bessel_table() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Points and weights for an integral from 0 to 2000, and (−1)^((n − 1)/2) n J_n there for each odd order."""
    edges, (points, weights) = np.r_[0, np.geomspace(1e-3, 1, 9), 2:2001:2], np.polynomial.legendre.leggauss(6)
    t = (edges[:-1, None] + np.diff(edges)[:, None] * (1 + points) / 2).ravel()
    table = ((-1) ** (_ORDERS // 2) * _ORDERS)[:, None] * special.jv(_ORDERS[:, None], t)
    return t, np.outer(np.diff(edges) / 2, weights).ravel(), table


def _restraint(case: Table) -> Callable[[np.ndarray], np.ndarray]:
    """The patch's restraint Λ(ξ) of an opening that is a wave along the crack, by Fourier's transform."""
    skin = plies.plane_stiffness(case["skin"]["material"]) * skin_share(case)
    log_xi, log_eta = np.linspace(-14, 8, 89), np.arange(-26, 18, 0.2)
    xi, eta = np.meshgrid(np.exp(log_xi), np.exp(log_eta), indexing="ij")
    wave = np.moveaxis(np.array([[xi, 0 * xi], [0 * xi, eta], [eta, xi]]), (0, 1), (2, 3))
    across = wave.swapaxes(2, 3)
    of_skin, of_patch = (np.linalg.inv(across @ each @ wave) for each in (skin, plies.patch_section(case)[0][:3, :3]))
    slip = of_skin @ across @ skin[:, 1:2]
    bond = np.eye(2) * case["adhesive"]["thickness"] / case["adhesive"]["material"]["G"]
    work = (slip * np.linalg.solve(of_skin + of_patch + bond, slip)).sum(axis=(2, 3))
    found = 2 * 0.2 * (work * eta).sum(axis=1) / (np.pi * case["skin"]["material"]["E"] * skin_share(case))
    spline = interpolate.CubicSpline(log_xi, found)
    return lambda wavenumber: spline(np.clip(np.log(wavenumber), -14, 8))


def two_sheet_intensity(case: Table, pressure: Callable[[float], float]) -> Callable[[float], float]:
    """K by half length, for infinite sheets joined by shear springs, by Galerkin's method on the opening's sines."""
    (t, weights, table), restraint = _bessel_table(), _restraint(case)
    orders, table, turns = _ORDERS[:24], table[:24], (np.arange(24) + 0.5) * np.pi / 48

    def intensity(a: float) -> float:
        matrix = np.diag(orders) + 4 * a * (table * weights * restraint(t / a) / t**2) @ table.T
        load = np.sin(np.outer(orders, turns)) @ [pressure(a * np.cos(each)) * np.sin(each) for each in turns] / 12
        return np.sqrt(np.pi * a) * orders @ np.linalg.solve(matrix, load) * ROOT_MM

    return intensity


def two_sheets(case: Table) -> Values:
    """The crack between infinite sheets, opened by the stress under an ellipse or by a polygon's quadratic series."""
    if case["patch"]["shape"] == "ellipse":
        stress = ellipses.flat(case)["skin_stress_under_patch"]
        intensity = two_sheet_intensity(case, lambda x: stress)
    else:
        field = polygons.skin_stress(case)
        intensity = two_sheet_intensity(case, lambda x: field(x, 0)[1])
    return {"K": [intensity(a) for a in crack_sizes(case)]}


def _springs(case: Table) -> np.ndarray:
    """The 2×2 matrix k of 5.109, from 5.98 to 5.103 without the spurious t_s of 5.101."""
    (ts, tp, ta), adhesive = (case[key]["thickness"] for key in ("skin", "patch", "adhesive")), case["adhesive"]
    skin, patch, shear = *map(plies.strip_stiffness, (case["skin"], case["patch"])), adhesive["material"]["G"]
    ds, dp = skin * ts**2 / 12, patch * tp**2 / 12
    peel = (shear / (1 - adhesive["material"]["nu"]) / (2 * ta) * (1 / ds + 1 / dp)) ** 0.25
    # Each array holds what a unit force, and then a unit moment, on the crack's face gives.
    force, moment = np.eye(2)
    in_patch = moment + force * (ts + tp) / 2
    slip = (force / skin + force / patch + in_patch * tp / (2 * dp) - moment * ts / (2 * ds)) / (2 * _decay_rate(case))
    rotation = (in_patch / dp + moment / ds) / peel - shear * slip / ta * (tp / dp - ts / ds) / (4 * peel**2)
    scale = np.diag([1, 6 / ts])
    return scale @ np.linalg.inv([slip + rotation * ts / 2, rotation]) @ scale / (case["skin"]["material"]["E"] * ts)


def _strip_stresses(case: Table, stress: float) -> np.ndarray:
    """The skin's mean and bending stress at the centre of a full-width patch, from 5.62 to 5.80."""
    ts, tp = case["skin"]["thickness"], case["patch"]["thickness"]
    skin, patch, load = plies.strip_stiffness(case["skin"]), plies.strip_stiffness(case["patch"]), stress * ts
    offset, alone = (ts + tp) / 2 * patch / (skin + patch), skin * ts**2 / 12
    together = alone + patch * tp**2 / 12 + skin * offset * (ts + tp) / 2
    x = (load / together) ** 0.5 * case["patch"]["length"] / 2 if case["bending"] == "large-deflection" else 0.0
    curvature = load * offset / together / (np.cosh(x) + (alone / together) ** 0.5 * np.sinh(x))
    return skin / ts * np.array([load / (skin + patch) + curvature * offset, curvature * ts / 2])


def bending_parts(case: Table, a: float, stress: float) -> np.ndarray:
    """The membrane and the bending K of 5.138, with Reissner's kernel as its Fourier transform."""
    (t, weights, table), skin = _bessel_table(), case["skin"]
    p, turns = t * skin["thickness"] / (10**0.5 * a), (np.arange(400) + 0.5) * np.pi / 400
    kernel = 3 * np.pi / (1 + skin["material"]["nu"]) * (table * weights / (t * (np.hypot(1, p) + p) ** 2)) @ table.T
    sines = np.sin(np.outer(_ORDERS, turns))
    overlap = (sines * np.sin(turns)) @ sines.T * np.pi / 400

    def with_terms(count: int) -> np.ndarray:
        matrix = np.kron(np.diag([1, 3]), np.diag(_ORDERS[:count]) * np.pi / 4)
        matrix += np.kron(_springs(case) * a, overlap[:count, :count])
        matrix[count:, count:] += kernel[:count, :count]
        amounts = np.linalg.solve(matrix, np.kron(_strip_stresses(case, stress), np.eye(count)[0]) * np.pi / 2)
        return amounts.reshape(2, count) @ _ORDERS[:count] * [1, 3] * np.sqrt(np.pi * a) / 2 * ROOT_MM

    # The error falls as the square of the number of terms.
    return (4 * with_terms(64) - with_terms(32)) / 3


def combined(membrane: np.ndarray, bending: np.ndarray) -> Values:
    """The forms of K of 5.177 and 5.178, where both parts are positive."""
    greatest, rms = membrane + bending, np.hypot(membrane, bending / 3**0.5)
    equivalent = greatest + (1 - 3**0.5) * bending / greatest * rms
    return {"K_membrane": membrane, "K_bending": bending, "K_rms": rms, "K_max": greatest, "K_equivalent": equivalent}


def wang_rose(case: Table) -> Values:
    """A crack in Reissner's plate that is bridged by the book's springs, under a full-width patch."""
    return combined(*np.transpose([bending_parts(case, a, case["load"]["sigma_y"]) for a in crack_sizes(case)]))
