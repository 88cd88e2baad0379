"""Solid layers as prisms: the plates' triangles in plan, and polynomials through the thickness.

Each polynomial has a plane of three fields, along x, y and z. Strains are ordered (xx, yy, xy, zz, xz, yz).
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Polynomial, legendre
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from ...cases.arrays import Floats
from ...cases.materials.laminate import ply_stiffness, strain_rotation
from ...cases.materials.properties import AdhesiveMaterial, Isotropic, Orthotropic
from ...cases.materials.section import through_thickness
from ..elements import Space, triangle
from .large_deflection import LargeDeflection
from .part import Elastic

# The symmetric mode alone couples only strains of one kind.
_KINDS = np.array([0, 0, 1, 0, 2, 3])


class Layer:
    """A layer whose displacement is a sum of `shapes`, which are polynomials in the height over the thickness.

    `planes` has the weights (shapes, planes) of the planes of fields that each shape takes.
    """

    def __init__(self, thickness: float, shapes: Sequence[Polynomial], planes: Floats) -> None:
        self.thickness, self._shapes, self._planes = thickness, shapes, planes

    def motion(self, z: ArrayLike, derivative: int = 0) -> Floats:
        """The displacement at some heights, or its rate along z, as weights (heights, 3, fields)."""
        found = np.transpose([shape.deriv(derivative)(np.atleast_1d(z) / self.thickness) for shape in self._shapes])
        return np.kron((found @ self._planes)[:, None] / self.thickness**derivative, np.eye(3))

    def strains(self, z: ArrayLike) -> Floats:
        """The coefficients of the six strains, at each height in turn."""
        return np.concatenate([
            [*triangle.in_plane(u, v), *triangle.values(dw), *triangle.transverse(w, du, dv)]
            for (u, v, w), (du, dv, dw) in zip(self.motion(z), self.motion(z, 1), strict=True)
        ])  # fmt: skip

    def mean(self, derivative: int = 0) -> Floats:
        """The displacement, or its rate along z, as a mean through the thickness. It is shaped (3, fields)."""
        points, weights = legendre.leggauss(len(self._shapes))
        return np.tensordot(weights / 2, self.motion(self.thickness * (1 + points) / 2, derivative), 1)

    def part(
        self,
        space: Space,
        region: str,
        edges: ArrayLike,
        stiffness: Floats,
        free_strain: ArrayLike = 0,
        *,
        is_large: bool = False,
    ) -> Elastic:
        """The part for plies between `edges`, each with its stiffness and its free strain in the case's axes.

        If its deflection `is_large`, the slope of its underside stretches all of it, as in von Kármán's plate.
        """
        (points, weights), half = legendre.leggauss(len(self._shapes)), np.diff(edges)[:, None] / 2
        kinds = 0 * _KINDS if space.can_shear else _KINDS
        shares = (half * weights)[..., None, None] * stiffness[:, None] * (kinds[:, None] == kinds)
        expansion = np.einsum("pqij,pj->pqi", shares, np.broadcast_to(free_strain, (len(half), 6)) * (kinds == 0))
        strains = self.strains((np.asarray(edges)[:-1, None] + half * (1 + points)).ravel())
        whole, expansion = block_diag(*shares.reshape(-1, 6, 6)), expansion.reshape(-1, 1)
        if not is_large:
            return Elastic(space.strain(region, strains), whole, expansion)
        # Three more strains come first. They hold only the stretch, and add it at every height.
        spread = np.hstack([np.tile(np.eye(6, 3), (len(strains) // 6, 1)), np.eye(len(strains))])
        return LargeDeflection(
            space.strain(region, np.concatenate([0 * strains[:3], strains])),
            spread.T @ whole @ spread,
            spread.T @ expansion,
            slopes=space.strain(region, triangle.slopes(self.motion(0)[0, 2])),
            tension=np.zeros((3, 1)),
        )


def stacked(thicknesses: tuple[float, float, float], degree: int) -> tuple[Layer, Layer, Layer]:
    """Skin, adhesive and patch, with the skin's degree one higher. The last `degree` + 1 planes are the patch's.

    The first plane of the skin and of the patch is the motion of its underside, and the others are relative to that,
    which keeps round-off out of a thin plate's bending. The adhesive lies between the two.
    """
    s, planes = Polynomial([0, 1]), np.eye(3 * degree + 2)
    inner = [s * (1 - s) * (2 * s - 1) ** power for power in range(degree)]
    skin, glue, patch = np.split(planes, [degree + 2, 2 * degree + 1])
    return (
        Layer(thicknesses[0], [s**0, s, *inner], skin),
        Layer(thicknesses[1], [1 - s, *inner[:-1], s], np.array([skin[0] + skin[1], *glue, patch[0]])),
        # Powers stay independent over the thinnest step of a taper.
        Layer(thicknesses[2], [s**power for power in range(degree + 1)], patch),
    )


def ply_solid(material: Isotropic | Orthotropic | AdhesiveMaterial) -> Floats:
    """The 6×6 stiffness in a material's own axes. An adhesive's shear modulus is used as it is given."""
    if isinstance(material, AdhesiveMaterial):
        stiffness = ply_solid(Isotropic.model_construct(E=material.youngs_modulus, nu=material.poisson_ratio))
        stiffness[[2, 4, 5], [2, 4, 5]] = material.shear_modulus
        return stiffness
    contraction, through, *shears = through_thickness(material)
    compliance = np.block([[np.linalg.inv(ply_stiffness(material)), contraction[:, None]], [contraction, through]])
    return np.asarray(block_diag(np.linalg.inv(compliance), *shears))


def ply_expansion(material: Isotropic | Orthotropic) -> Floats:
    """The free strain per degree in a material's own axes."""
    along, across = (material.alpha,) * 2 if isinstance(material, Isotropic) else (material.alpha1, material.alpha2)
    return np.array([along or 0.0, across or 0.0, 0.0, across or 0.0, 0.0, 0.0])


def to_plies(angles: Sequence[float]) -> Floats:
    """For each ply, the 6×6 matrix that turns strain in the case's axes into strain in its own."""
    sine, cosine = np.sin(np.radians(angles)), np.cos(np.radians(angles))
    turns = np.moveaxis(np.array([[-sine, cosine], [-cosine, -sine]]), -1, 0)
    return np.array([block_diag(each, 1, turn) for each, turn in zip(strain_rotation(angles), turns, strict=True)])
