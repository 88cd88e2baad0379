"""An elliptical hole or inclusion in an infinite sheet of any anisotropy, in plane stress.

This is the solution of Lekhnitskii (1968), Anisotropic Plates, derived afresh and not copied from that book. With
z_k = x + μ_k y, two potentials Φ_k(z_k) give

    (N_xx, N_yy, N_xy) = 2 Re Σ (μ_k², 1, −μ_k) Φ_k′,    (u, v) = 2 Re Σ (p_k, q_k) Φ_k.

Vectors are (xx, yy, xy), with engineering shear strain. A rigidity in N/mm goes with forces in N/mm, and a stiffness
in MPa with stresses in MPa.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...cases.arrays import Floats

Complexes = NDArray[np.complex128]

# An isotropic sheet has a double root, for which the two potentials are not independent. Making its shear compliance
# larger by this share parts the roots, and changes a result by about as much.
_DOUBLE_ROOT, _PARTING = 1e-4, 1e-7


@dataclass(frozen=True, eq=False)
class Ellipse:
    """An ellipse about the origin, in a sheet of this 3×3 rigidity. With no semi-axis along y it is a crack."""

    rigidity: Floats
    semi_width: float
    semi_length: float

    @cached_property
    def _sheet(self) -> tuple[Floats, Complexes]:
        """The compliance, and the two roots μ_k of its characteristic equation that lie above the real axis."""
        compliance = np.linalg.inv(self.rigidity)
        roots = _roots(compliance)
        if abs(roots[0] - roots[1]) < _DOUBLE_ROOT * abs(roots[0]):
            compliance[2, 2] *= 1 + _PARTING
            roots = _roots(compliance)
        return compliance, roots

    def _amplitudes(self, force: Floats) -> Complexes:
        """A_k in Φ_k = A_k/ζ_k, which frees the rim of a uniform force (3, ...). On the rim each ζ_k is exp(iθ)."""
        (xx, yy, xy), a, b, (first, second) = force, self.semi_width, self.semi_length, self._sheet[1]
        total, weighted = -(yy * a - 1j * xy * b) / 2, (xy * a - 1j * xx * b) / 2
        return np.array([weighted - second * total, first * total - weighted]) / (first - second)

    def disturbance(self, force: ArrayLike, x: ArrayLike, y: ArrayLike) -> Floats:
        """What a free hole adds to a uniform remote force, as (points, 3), at points on or outside its rim."""
        mu, a, b = self._sheet[1][:, None], self.semi_width, self.semi_length
        z = np.atleast_1d(x) + mu * np.atleast_1d(y)
        root = np.sqrt(z**2 - a**2 - (mu * b) ** 2)
        # The two branches give values of ζ whose product is less than 1 in size, so the larger is outside the hole.
        root = np.where(abs(z + root) >= abs(z - root), root, -root)
        slopes = -self._amplitudes(np.asarray(force, float))[:, None] * (a - 1j * mu * b) / ((z + root) * root)
        return np.asarray(2 * (np.array([mu**2, mu**0, -mu]) * slopes).sum(axis=1).real.T)

    @cached_property
    def rim_compliance(self) -> Floats:
        """The 3×3 matrix from a remote force to the strain of a free rim, beyond that of the sheet with no hole."""
        (compliance, mu), a, b = self._sheet, self.semi_width, self.semi_length
        strains = compliance @ np.array([mu**2, mu**0, -mu])
        u, v = 2 * np.array([strains[0], strains[1] / mu]) @ self._amplitudes(np.eye(3))
        return np.array([u.real / a, v.imag / b, u.imag / b + v.real / a])

    def filled(self, rigidity: Floats, expansion: Floats, remote: Floats) -> "Inclusion":
        """Fills the hole with a sheet that is joined to the rim, and whose force is `rigidity` ε − `expansion`.

        The inclusion's force N is uniform. The sheet round it carries N, plus the field of a free hole under the rest
        of the `remote` force. Its rim must then strain as the inclusion does.
        """
        rim = self.rim_compliance
        driving = np.linalg.solve(self.rigidity, remote) + rim @ (remote + expansion)
        strain = np.linalg.solve(np.eye(3) + rim @ rigidity, driving)
        return Inclusion(self, remote, strain, rigidity @ strain - expansion)


class Inclusion(NamedTuple):
    """A filled ellipse under a remote force, with the uniform strain and force inside it."""

    ellipse: Ellipse
    remote: Floats
    strain: Floats
    force: Floats

    def strain_outside(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The sheet's strain (points, 3) at points on or outside the rim."""
        force = self.remote + self.ellipse.disturbance(self.remote - self.force, x, y)
        return np.asarray(np.linalg.solve(self.ellipse.rigidity, force.T).T)


def _roots(compliance: Floats) -> Complexes:
    (xx, xy, xs), (_, yy, ys), (_, _, shear) = compliance
    roots = np.roots([xx, -2 * xs, 2 * xy + shear, -2 * ys, yy]).astype(complex)
    return roots[roots.imag > 0]
