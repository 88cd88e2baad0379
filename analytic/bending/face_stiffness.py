"""The second stage of `bonded-plates`: a crack in the skin of an endless repair, by a Fourier transform along it.

If the skin's face on y = 0 moves as cos ξx, the ten fields of `section` are a sum of ten waves that decay along y. They
give the force and the moment on that face exactly, as a 2×2 stiffness S(ξ). At ξ = 0 it is the springs of a strap
joint, and as ξ grows it tends to the stiffness of the bare skin. Wang and Rose add those two limits together.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import expm, matrix_balance, schur

from ...cases import SolveError
from ...cases.arrays import Floats
from ..plates import sine_series
from .panel import Panel
from .section import FIELDS, OPENING, PATCH, SLIP_Y, TURN_X, TURN_Y, U, V
from .tension_and_bending import sine_spectra

_FACE, _PATCH_FACE = [V, TURN_Y], [PATCH + V, PATCH + TURN_Y]
_UNLOADED = [each for each in range(FIELDS) if each not in _FACE + _PATCH_FACE]
# ξ times the thickness of the repair. Longer waves than these cannot be told from rigid motions in floating point.
_WAVE_NUMBERS = np.geomspace(4e-3, 400, 46)


class Crack(NamedTuple):
    """One crack. Pairs are a force and a moment in the signs of `section`, or the motions on which they work."""

    intensities: Floats
    """(2,): the intensities of the skin's N_yy and M_yy at the tip, in N/√mm and N√mm."""
    series: Floats
    """(2, terms): the face's v in mm and its β_y, as series of sin nθ with x = a cos θ."""
    patch_forces: Floats
    """(2,): the patch's N_yy and M_yy about its underside, over the crack's middle."""
    slip: Floats
    opening: Floats
    """The bond's slip along y and its opening on x = 0, in mm: at the crack, and one bond thickness from it."""


def face_response(stiffness: Floats, wave_number: float, inset: float = 0.0) -> tuple[Floats, Floats, Floats]:
    """The forces (10, 2) and the fields (10, 2) on y = 0, when the skin's v or β_y there is cos ξx.

    `stiffness` (30, 30) is that of the energy density in the gradient, and ξ is in 1/mm. The patch is whole, so its v
    and β_y are zero. The fields u and β_x go as sin ξx. The forces act on the half y > 0. The third result is
    the fields at y = `inset`.
    """
    is_odd = np.isin(np.arange(FIELDS) % PATCH, (U, TURN_X))
    phases = np.diag(np.where(is_odd, -1j, 1))
    zero = np.zeros_like(phases)
    to_gradient = np.block([[phases, zero], [1j * wave_number * phases, zero], [zero, phases]])
    energy = (to_gradient.conj().T @ stiffness @ to_gradient).real
    values, mixed, rates = energy[:FIELDS, :FIELDS], energy[FIELDS:, :FIELDS], energy[FIELDS:, FIELDS:]
    # Euler's equations, for the fields q and the forces p = rates q' + mixed q on a cut along x.
    inverse = np.linalg.inv(rates)
    system = np.block([[-inverse @ mixed, inverse], [values - mixed.T @ inverse @ mixed, mixed.T @ inverse]])
    # The roots are repeated in an isotropic plate, so the decaying waves are found as a subspace.
    balanced, scales = matrix_balance(system, permute=False)
    decay, vectors, decaying = schur(balanced, sort="lhp")
    if decaying != FIELDS:
        raise SolveError("the skin or the patch wrinkles under its compression. Use fe-two-plate.")
    waves = scales @ vectors[:, :FIELDS]
    impedance = -np.linalg.solve(waves[:FIELDS].T, waves[FIELDS:].T).T
    fields = np.eye(FIELDS)[:, _FACE]
    fields[_UNLOADED] = -np.linalg.solve(impedance[np.ix_(_UNLOADED, _UNLOADED)], impedance[np.ix_(_UNLOADED, _FACE)])
    inside = waves[:FIELDS] @ expm(inset * decay[:FIELDS, :FIELDS]) @ np.linalg.solve(waves[:FIELDS], fields)
    return impedance @ fields, fields, inside


class CrackedPanel:
    """Galerkin's method for the faces' motion, with the stiffness S(ξ) and the panel's `reflection`."""

    def __init__(self, panel: Panel) -> None:
        case, skin = panel.case, panel.case.skin.laminate
        self.panel, self._thickness = panel, skin.thickness
        self._bare = skin.modulus / 2 * np.array([skin.thickness, skin.thickness**3 / 12])
        """The diagonal that S(ξ)/ξ tends to."""
        self._wave_numbers = _WAVE_NUMBERS / (skin.thickness + case.adhesive.thickness + case.patch.full_thickness)
        table = []
        for xi in self._wave_numbers:
            forces, *fields = face_response(panel.endless_stiffness, xi, case.adhesive.thickness)
            gaps = np.concatenate(panel.strains[[SLIP_Y, OPENING], :FIELDS] @ fields)
            table.append(np.vstack([forces[_FACE] - xi * np.diag(self._bare), -forces[_PATCH_FACE], gaps]))
        self._spline = CubicSpline(np.log(self._wave_numbers), table)

    def _responses(self, wave_numbers: Floats) -> Floats:
        """(points, 8, 2): S(ξ) less its bare limit; the patch's force and moment; the bond's slip and opening twice."""
        lowest, highest = self._wave_numbers[[0, -1]]
        responses = self._spline(np.log(np.clip(wave_numbers, lowest, highest)))
        # Each is linear in ξ for the longest waves.
        shortfall = np.minimum(wave_numbers / lowest - 1, 0)
        return np.asarray(responses + np.multiply.outer(shortfall, self._spline(math.log(lowest), 1)))

    def crack(self, half_length: float) -> Crack:
        a, panel = half_length, self.panel
        layers = math.sqrt(10) * a / self._thickness  # The number of Reissner's boundary layers in a half length.
        orders = sine_series.odd_orders(layers)
        count = len(orders)
        xi, weights, spectra = sine_spectra(count, 2 ** math.ceil(math.log2(4 * orders[-1] + 10 * layers + 100)))
        # The transform of sin nθ is πa times its row of `transforms`, at ξa = `xi`.
        responses, transforms = self._responses(xi / a), spectra[1:] / xi
        matrix = np.block(
            [[np.pi * a * (transforms * weights * responses[:, i, j]) @ transforms.T for j in (0, 1)] for i in (0, 1)]
        )
        matrix += np.diag(np.pi / 2 * np.outer(self._bare, orders).ravel())

        theta = np.pi / 2 * (np.arange(8 * count) + 0.5) / (8 * count)
        along = panel.interpolation(a * np.cos(theta))
        # The integrals over x > 0 of each sine times each of the polynomials that describe the panel's forces.
        overlaps = np.pi / 2 * a * (np.sin(theta) * np.sin(np.outer(orders, theta))) @ along / len(theta)
        reflected = panel.reflection @ overlaps.T
        matrix -= 2 * np.einsum("mp,ipjn->imjn", overlaps, reflected[:2]).reshape(matrix.shape)
        series = np.linalg.solve(matrix, 2 * (panel.line_forces[:2] @ overlaps.T).ravel()).reshape(2, count)

        forces = panel.line_forces + np.tensordot(reflected, series, 2)
        transformed = series @ transforms * weights
        # The bare crack's weight function gives K from the forces that are left on the faces, as their mean over θ.
        held = np.einsum("pij,jp,p->i", responses[:, :2], transformed, spectra[0])
        intensities = math.sqrt(np.pi * a) * (forces[:2] @ along.mean(axis=0) - held)
        # The slip follows the face however short the wave is, so that limit is taken out of the integral.
        middle = responses[-1, 2:] @ sine_series.evaluate(series, [0.0])[:, 0]
        middle += np.einsum("pij,jp->i", responses[:, 2:] - responses[-1, 2:], transformed)
        patch_forces = middle[:2] + forces[2:] @ panel.interpolation(np.zeros(1))[0]
        return Crack(intensities, series, patch_forces, middle[2::2], middle[3::2])
