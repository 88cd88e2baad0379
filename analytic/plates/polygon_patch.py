"""Load attraction: the stresses in and around a polygonal patch rigidly bonded to an infinite skin."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import orth

from ...cases import outline
from ...cases.arrays import Floats
from .inclusion import isotropic_stiffness
from .polygon_field import PolygonField, eigenstrain_stress

DEGREE = 14
# Matching over a disc this small, in patch sizes, is matching the Taylor terms at its centre.
_TAYLOR_RADIUS = 2e-3


@dataclass(frozen=True)
class PolygonalPatch:
    """The methods take points of any shape that are not on the outline, and return (..., 3)."""

    _field: PolygonField
    _size: float
    _eigenstrain: Any
    """The three components, as coefficients of the field's monomials."""
    _modulus: float
    _skin: Floats
    _patch: Floats
    _remote: Floats
    _misfit: Floats

    def stresses(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """The skin's; and the patch's mean, which is NaN outside it. At a corner both are singular."""
        z = np.add(x, np.multiply(1j, y)) / self._size
        fields = self._field.transforms(np.ravel(z), self._eigenstrain)
        caused = self._modulus * np.einsum("pijj->pi", eigenstrain_stress(fields))
        skin = self._remote + caused + fields.value.real @ self._skin
        patch = np.where(
            fields.inside[:, None], (skin @ np.linalg.inv(self._skin) - self._misfit) @ self._patch, np.nan
        )
        return skin.reshape(*np.shape(z), 3), patch.reshape(*np.shape(z), 3)


def polygonal_inclusion(
    vertices: ArrayLike,
    *,
    skin_modulus: float,
    skin_poisson: float,
    skin_thickness: float,
    patch_stiffness: ArrayLike,
    patch_thickness: float,
    remote_stress: ArrayLike,
    misfit_strain: ArrayLike = (0.0, 0.0, 0.0),
    series: Literal["constant", "quadratic"] | None = None,
) -> PolygonalPatch:
    """An isotropic skin and a patch of any anisotropy, whose whole outline can be seen from the origin.

    Duong and Wang (2007), 4.1-4.13 and 4.31-4.47. The patch is replaced by a polynomial eigenstrain ε*, such that
    C ε* + D (ε − misfit) = 0 under it, where D is its stiffness over the skin's thickness. By default that holds in
    Galerkin's sense, at a high degree. The book's `series` match a constant or a quadratic at the origin only.
    The other arguments are those of `elliptical_inclusion`.
    """
    polygon = outline.tidy(np.asarray(vertices, float))
    if not outline.is_star_shaped(polygon):
        raise ValueError("the origin must lie inside the outline, and see all of it")
    size, degree = float(np.hypot(*polygon.T).max()), {"constant": 0, "quadratic": 2, None: DEGREE}[series]
    field = PolygonField(polygon / size, degree)
    region = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]]) * _TAYLOR_RADIUS if series else polygon / size
    z, weights = _quadrature(region, degree + 2)

    # An orthonormal basis. Polynomials that a slender outline cannot tell apart are dropped.
    basis = field.real_basis()
    sampled = np.sqrt(weights)[:, None] * (field.monomials(z) @ basis).real
    norms = np.linalg.norm(sampled, axis=0)
    orthonormal, strengths, directions = np.linalg.svd(sampled / norms, full_matrices=False)
    kept = strengths > 1e-7 * strengths[0]
    basis = basis / norms @ (directions[kept].T / strengths[kept])

    fields = field.transforms(z, basis)
    tests, count = weights[:, None] * fields.value.real, basis.shape[1]
    skin, patch = isotropic_stiffness(skin_modulus, skin_poisson), np.asarray(patch_stiffness, float)
    added, compliance = patch * patch_thickness / skin_thickness, np.linalg.inv(skin)
    caused = skin_modulus * np.tensordot(tests, eigenstrain_stress(fields), (0, 0))
    matrix = np.einsum("il,aljb->iajb", added @ compliance, caused).reshape(3 * count, -1)
    remote, misfit = np.asarray(remote_stress, float), np.asarray(misfit_strain, float)
    driving = np.outer(added @ (misfit - compliance @ remote), tests.sum(axis=0))
    matrix += np.kron(skin + added, np.eye(count))
    solved = np.linalg.solve(matrix, driving.ravel())
    if series is None:
        # The corners make the centre's stress swing about its limit, from one even degree to the next: take the mean.
        lower = orthonormal[:, kept].T @ (sampled / norms)[:, field.m + field.n <= degree - 2]
        within = np.kron(np.eye(3), orth(lower, rcond=1e-7))
        solved = (solved + within @ np.linalg.solve(within.T @ matrix @ within, within.T @ driving.ravel())) / 2
    return PolygonalPatch(field, size, basis @ solved.reshape(3, -1).T, skin_modulus, skin, patch, remote, misfit)


def _quadrature(polygon: Floats, order: int) -> tuple[Any, Floats]:
    """Gauss's rule on the triangles between the origin and each side."""
    t, weights = np.polynomial.legendre.leggauss(order)
    t, following = (t + 1) / 2, np.roll(polygon, -1, axis=0)
    rim = (polygon[:, None] + t[:, None] * (following - polygon)[:, None]) @ np.array([1, 1j])
    areas = np.multiply.outer(np.outer(outline.cross(polygon, following), weights), weights * t)
    return np.multiply.outer(rim, t).ravel(), areas.ravel() / areas.sum()
