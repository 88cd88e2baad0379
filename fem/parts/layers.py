"""Solid layers as prisms: the plates' triangles in plan, and polynomials through the thickness.

Each polynomial has a plane of three fields, along x, y and z. Strains are ordered (xx, yy, xy, zz, xz, yz).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np
from numpy.polynomial import Polynomial, legendre
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from ...cases.arrays import Floats
from ...cases.materials.laminate import ply_stiffness, strain_rotation
from ...cases.materials.properties import AdhesiveMaterial, Isotropic, Orthotropic
from ...cases.materials.section import through_thickness
from ...cases.quadrature import gauss_rule
from ..elements import Space, triangle
from .large_deflection import LargeDeflection, stretch
from .part import Elastic

# The symmetric mode alone couples only strains of one kind.
_KINDS = np.array([0, 0, 1, 0, 2, 3])


class Layer:
    """A layer whose displacement is a sum of `shapes`, which are polynomials in the height over the thickness.

    `planes` has the weights (shapes, planes) of the planes of fields that each shape takes. With `curvatures` along x
    and y it is part of a shallow shell that is convex towards +z. If its `face` is −1, its own z points the other way.
    """

    def __init__(
        self, thickness: float, shapes: Sequence[Polynomial], planes: Floats, curvatures: ArrayLike, face: int = 1
    ) -> None:
        self.thickness, self.order, self._shapes, self._planes = thickness, len(shapes), shapes, planes
        self._curvatures, self._axes = face * np.asarray(curvatures), np.diag([1, 1, face])
        self.heights = thickness * (1 + gauss_rule(self.order)[0]) / 2
        """Gauss's points through the thickness, in mm from the underside."""

    def interpolation(self, z: Floats) -> Floats:
        """The weights (z, `heights`) that carry a polynomial of the layer's degree from its `heights` to others."""
        known, wanted = (
            legendre.legvander(2 * each / self.thickness - 1, self.order - 1) for each in (self.heights, z)
        )
        return np.asarray(wanted @ np.linalg.inv(known))

    def motion(self, z: ArrayLike, derivative: int = 0) -> Floats:
        """The displacement at some heights, or its rate along z, as weights (heights, 3, fields)."""
        found = np.transpose([shape.deriv(derivative)(np.atleast_1d(z) / self.thickness) for shape in self._shapes])
        return np.kron((found @ self._planes)[:, None] / self.thickness**derivative, self._axes)

    def gradients(self, z: ArrayLike) -> Floats:
        """At each height in turn, the coefficients of the six slopes in plan, the three rates along z, and two tied."""
        found = []
        for moved, rates in zip(self.motion(z), self.motion(z, 1), strict=True):
            slopes = triangle.slopes(*moved)
            slopes[[0, 3]] += triangle.values(*np.outer(self._curvatures, moved[2]))
            found += [*slopes, *triangle.values(*rates), *triangle.transverse(0 * rates[2], *rates[:2])]
        return np.array(found)

    def mean(self, derivative: int = 0) -> Floats:
        """The displacement, or its rate along z, as a mean through the thickness. It is shaped (3, fields)."""
        return np.tensordot(gauss_rule(self.order)[1] / 2, self.motion(self.heights, derivative), 1)


@dataclass(frozen=True, eq=False)
class Plies:
    """The plies of a layer between `edges`, each with its 6×6 stiffness and its free strain in the case's axes.

    If the deflection `is_large`, the slope of the layer's underside stretches all of it, as in von Kármán's plate.
    `shape` bends the layer to fit a cavity. At points (2, n), it gives the heights of the underside and of the top.
    """

    layer: Layer
    edges: Floats
    stiffness: Floats
    free_strain: ArrayLike = 0.0
    is_large: bool = False
    shape: Callable[[Floats], Floats] | None = None

    def part(self, space: Space, region: str) -> Elastic:
        (heights, weights), (stiffness, free_strain) = self.rule(), self._material(space)
        to_strains, scale = self._to_strains(space.points(region))
        # The gradients at the layer's own few Gauss points give those at every height, however many plies it has.
        gradients, shares = self.layer.gradients(self.layer.heights), self.layer.interpolation(heights.ravel())
        blocks = np.einsum("hg,phij->phigj", shares, to_strains).reshape(*to_strains.shape[:3], -1)
        # The stretch comes first, as three more strains that act at every height.
        spread = np.concatenate([np.broadcast_to(np.eye(6, 3), (*blocks.shape[:3], 3)), blocks], axis=3)
        forces = (weights[..., None, None] * stiffness[:, None]).reshape(-1, 6, 6) @ spread * scale[:, None, None, None]
        spread, forces = (each.reshape(len(scale), 6 * heights.size, -1) for each in (spread, forces))
        whole = np.moveaxis(spread.swapaxes(1, 2) @ forces, 0, -1)
        expansion = (free_strain.repeat(heights.shape[1], axis=0).ravel() @ forces).T
        whole = whole if self.shape else whole[..., 0]
        if not self.is_large:
            return Elastic(space.strain(region, gradients), whole[3:, 3:], expansion[3:])
        strain, slopes = (
            space.strain(region, each) for each in (np.concatenate([0 * gradients[:3], gradients]), self._slopes)
        )
        return LargeDeflection(strain, whole, expansion, slopes=slopes, tension=np.zeros((3, 1)))

    def rule(self) -> tuple[Floats, Floats]:
        """Gauss's heights in each ply, and the thickness that each stands for, shaped (plies, heights)."""
        (points, weights), half = gauss_rule(self.layer.order), np.diff(self.edges)[:, None] / 2
        return self.edges[:-1, None] + half * (1 + points), half * weights

    def stresses(self, read: Callable[[Floats], Floats], points: Floats) -> Floats:
        """The stresses at `rule`, shaped (plies, heights, 6, points).

        `read` gives the values at the `points` of strains with some coefficients.
        """
        heights, free_strain = self.rule()[0], np.broadcast_to(self.free_strain, (len(self.stiffness), 6))
        gradients = read(self.layer.gradients(self.layer.heights)).reshape(self.layer.order, 11, -1)
        gradients = np.tensordot(self.layer.interpolation(heights.ravel()), gradients, 1)
        gradients[:, 9:] = gradients[:, 6:8]  # A tied value cannot be read, and the value itself stands for it.
        strains = (self._to_strains(points)[0] @ gradients.transpose(2, 0, 1)[..., None])[..., 0].transpose(1, 2, 0)
        if self.is_large:
            strains[:, :3] += stretch(read(self._slopes))
        return np.asarray(
            self.stiffness[:, None] @ (strains.reshape(*heights.shape, 6, -1) - free_strain[:, None, :, None])
        )

    @property
    def _slopes(self) -> Floats:
        return triangle.slopes(self.layer.motion(0)[0, 2])

    def _material(self, space: Space) -> tuple[Floats, Floats]:
        """Each ply's stiffness and free strain, without the terms of shear and twist if the space cannot hold them."""
        kinds = 0 * _KINDS if space.can_shear else _KINDS
        free_strain = np.broadcast_to(self.free_strain, (len(self.stiffness), 6))
        kept = self.stiffness * (kinds[:, None] == kinds)
        # A ply's shear strain in the plane adds to its direct stresses, which must be kept.
        stresses = (self.stiffness @ free_strain[..., None])[..., 0] * (kinds == 0)
        return kept, np.linalg.solve(kept, stresses[..., None])[..., 0]

    def _to_strains(self, points: Floats) -> tuple[Floats, Floats]:
        """The matrices (points, heights, 6, 11) from `gradients` to strains, and the layer's thickness over its own."""
        share, scale, tilt = self.rule()[0].ravel() / self.layer.thickness, np.ones(1), np.zeros((2, 2, 1))
        if self.shape:
            step = 1e-5 * np.abs(points).max(initial=1) * np.eye(2)[..., None]
            tilt = np.array(
                [(self.shape(points + each) - self.shape(points - each)) / (2 * step.max()) for each in step]
            )
            scale = np.diff(self.shape(points), axis=0)[0] / self.layer.thickness
        # The slopes of the surface that holds each height, and how much faster than in the unbent layer things vary.
        x, y = (tilt[:, 0, :, None] * (1 - share) + tilt[:, 1, :, None] * share) / scale[:, None]
        mix, rate = np.zeros((*x.shape, 6, 11)), 1 / scale[:, None]
        mix[..., [0, 1, 2, 2, 4, 5], [0, 3, 1, 2, 4, 5]] = 1
        mix[..., 0, 6] = mix[..., 2, 7] = mix[..., 4, 8] = -x
        mix[..., 1, 7] = mix[..., 2, 6] = mix[..., 5, 8] = -y
        mix[..., 3, 8] = mix[..., 4, 9] = mix[..., 5, 10] = rate
        return mix, scale


def stacked(
    skin: Sequence[float], glue: float, patch: float, degree: int, faces: Sequence[int], curvatures: ArrayLike
) -> tuple[list[Layer], dict[int, Layer], dict[int, Layer]]:
    """Layers of these thicknesses: the skin's, of one degree more, and the adhesive and the patch on its `faces`.

    The last planes are those of the patches, and the very last are those on the face towards +z.
    The first plane of the skin and of the patch is the motion of its underside, and the others are relative to that,
    which keeps round-off out of a thin plate's bending. The second tilts the whole skin. The adhesive lies between.
    """
    s, planes = Polynomial([0, 1]), np.eye(len(skin) * (degree + 1) + 2 * degree * len(faces) + 1)
    inner, unused = [s * (1 - s) * (2 * s - 1) ** power for power in range(degree)], iter(planes[2:])
    levels, layers = np.cumsum([0, *skin]) / sum(skin), []
    kinks = [0, 0, *islice(unused, len(skin) - 1)]
    surfaces = [planes[0] + level * planes[1] + kink for level, kink in zip(levels, kinks, strict=True)]
    for thickness, (low, high) in zip(skin, pairwise(surfaces), strict=True):
        own = np.array([low, high - low, *islice(unused, degree)])
        layers.append(Layer(thickness, [s**0, s, *inner], own, curvatures))
    # Powers stay independent over the thinnest step of a taper.
    powers, glues, patches = [s**power for power in range(degree + 1)], {}, {}
    for face, own in zip(faces, np.split(planes[-len(faces) * (degree + 1) :], len(faces))[::-1], strict=True):
        between = np.array([surfaces[-1 if face > 0 else 0], *islice(unused, degree - 1), own[0]])
        glues[face] = Layer(glue, [1 - s, *inner[:-1], s], between, curvatures, face)
        patches[face] = Layer(patch, powers, own, curvatures, face)
    return layers, glues, patches


def ply_solid(material: Isotropic | Orthotropic | AdhesiveMaterial) -> Floats:
    """The 6×6 stiffness in a material's own axes. An adhesive's shear modulus is used as it is given."""
    if isinstance(material, AdhesiveMaterial):
        stiffness = ply_solid(Isotropic.model_construct(E=material.youngs_modulus, nu=material.poisson_ratio))
        stiffness[[2, 4, 5], [2, 4, 5]] = material.shear_modulus
        return stiffness
    contraction, through, *shears = through_thickness(material)
    compliance = np.block([[np.linalg.inv(ply_stiffness(material)), contraction[:, None]], [contraction, through]])
    return np.asarray(block_diag(np.linalg.inv(compliance), *shears))


def smeared(material: Isotropic | Orthotropic, angles: Sequence[float]) -> Floats:
    """The 6×6 stiffness, in the case's axes, of one material that stands for equal plies at these angles.

    The plies share their strains in the plane and their stresses on it, as very many thin ones would.
    """
    if isinstance(material, Isotropic):
        return ply_solid(material)
    turns = to_plies(angles)
    plies = turns.swapaxes(1, 2) @ ply_solid(material) @ turns
    compliances = np.linalg.inv(plies[:, 3:, 3:])
    couplings = plies[:, :3, 3:] @ compliances
    in_plane = (plies[:, :3, :3] - couplings @ plies[:, 3:, :3]).mean(axis=0)
    through, coupling = np.linalg.inv(compliances.mean(axis=0)), couplings.mean(axis=0)
    return np.block([[in_plane + coupling @ through @ coupling.T, coupling @ through], [through @ coupling.T, through]])


def ply_expansion(material: Isotropic | Orthotropic) -> Floats:
    """The free strain per degree in a material's own axes."""
    along, across = (material.alpha,) * 2 if isinstance(material, Isotropic) else (material.alpha1, material.alpha2)
    return np.array([along or 0.0, across or 0.0, 0.0, across or 0.0, 0.0, 0.0])


def to_plies(angles: Sequence[float]) -> Floats:
    """For each ply, the 6×6 matrix that turns strain in the case's axes into strain in its own."""
    sine, cosine = np.sin(np.radians(angles)), np.cos(np.radians(angles))
    turns = np.moveaxis(np.array([[-sine, cosine], [-cosine, -sine]]), -1, 0)
    return np.array([block_diag(each, 1, turn) for each, turn in zip(strain_rotation(angles), turns, strict=True)])
