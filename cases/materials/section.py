"""Laminate theory for a strip: the stiffness of any run of plies, along the load.

z runs through the thickness from the underside of the first ply. The strip's strain is ε + κ (z − neutral).
"""

import copy
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Integers
from .laminate import ply_stiffness, strain_rotation
from .layers import Stack
from .properties import ASSUMED_NU23, Isotropic, Orthotropic

Plane = Literal["strain", "stress"]

# A height is raised to each of these once, and not again for every integral.
_POWERS = np.arange(4.0)


class Rigidity(NamedTuple):
    """A section as a beam of unit width, with `axial` in N/mm, `bending` in N·mm, and the height `neutral` in mm.

    The force is N = axial (ε − free_strain), and the moment about the neutral plane is M = bending (κ −
    free_curvature).
    """

    axial: Floats
    neutral: Floats
    bending: Floats
    free_strain: Floats
    free_curvature: Floats


class Solid(NamedTuple):
    """A material in the strip's section, with y along the strip. Moduli are in MPa, and `compliance` in 1/MPa.

    Apart from the free strains, σ_y = modulus ε_y + coupling σ_z, and ε_z = compliance σ_z − coupling ε_y.
    """

    modulus: Floats
    coupling: Floats
    compliance: Floats
    shear_modulus: Floats
    free_strain: Floats
    free_swelling: Floats
    """The free strain through the thickness."""


class Plies:
    """A stack's plies in plane strain, or in plane stress with all of them contracting sideways together."""

    def __init__(self, stack: Stack, plane: Plane, temperature_change: float) -> None:
        self.material, self.plane, self.angles = stack.material, plane, stack.layup or (0.0,)
        self.edges = np.arange(len(self.angles) + 1) * (stack.full_thickness / len(self.angles))
        self.rotation = strain_rotation(self.angles)
        self.stiffness = self.rotation.transpose(0, 2, 1) @ ply_stiffness(self.material) @ self.rotation
        along, across = (
            (self.material.alpha,) * 2
            if isinstance(self.material, Isotropic)
            else (self.material.alpha1, self.material.alpha2)
        )
        self._growth, self._swelling = (along or 0.0) * temperature_change, (across or 0.0) * temperature_change
        self.free_strain = self.rotation[:, 0, 1] * (along or 0.0) * temperature_change
        self.free_strain += self.rotation[:, 1, 1] * self._swelling

    def rigidity(self, low: ArrayLike, high: ArrayLike) -> Rigidity:
        """The rigidity of the material between two heights in the stack. The heights broadcast."""
        moments = self._moments(high) - self._moments(low)
        weighted = moments[..., :15].reshape(*moments.shape[:-1], 5, 3) * self._strain_shape(moments)[..., None, :]
        sums = weighted.sum(axis=-1)
        a, b, d, force, moment = sums.transpose(-1, *range(sums.ndim - 1))
        neutral = b / a
        # The floor is for a sliver far from z = 0, where the difference is round-off.
        bending = np.maximum(d - b * neutral, 1e-14 * d)
        return Rigidity(a, neutral, bending, force / a, (moment - force * neutral) / bending)

    def strain_shape(self, low: ArrayLike, high: ArrayLike) -> Floats:
        """The strain (xx, yy, xy) of the material between two heights, for a unit strain along the strip."""
        return self._strain_shape(self._moments(high) - self._moments(low))

    def ply_strains(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The strains (11, 22, 12) that stress each ply of some sections, shaped (plies, sections, 3).

        The first is for a unit strain along the strip, and the second is what the temperature adds. Across the strip a
        section is free to expand as a whole, in plane strain too, and its plies then strain each other.
        """
        shape, own = self.strain_shape(low, high) + 0 * low[:, None], np.array([self._growth, self._swelling, 0.0])
        shares = np.diff(np.clip(self.edges, low[:, None], high[:, None]))
        pushed = self.rotation.transpose(0, 2, 1) @ ply_stiffness(self.material) @ own
        free = np.linalg.solve(np.tensordot(shares, self.stiffness, 1), (shares @ pushed)[..., None])[..., 0]
        along = self.rigidity(low, high).free_strain  # At this strain along the strip, a section carries no load.
        per_strain, across = (
            np.einsum("pij,sj->psi", self.rotation, each) for each in (shape, free - shape * along[:, None])
        )
        return per_strain, across - own

    def solid(self, ply: ArrayLike, low: ArrayLike, high: ArrayLike) -> Solid:
        """The plies with these indices as solids. In plane stress they contract with all between the two heights."""
        index = np.asarray(ply)
        in_ply_axes, through, shear13, shear23 = through_thickness(self.material)
        stiffness, rotation = self.stiffness[index], self.rotation[index]
        modulus = (stiffness[..., 1, :] * self.strain_shape(low, high)).sum(axis=-1)
        contraction = np.linalg.inv(rotation) @ in_ply_axes  # The in-plane strain under a unit σ_z.
        if self.plane == "strain":
            held = np.einsum("...ij,...j->...i", stiffness, contraction)
            coupling, compliance = -held[..., 1], through - (held * contraction).sum(axis=-1)
        else:
            coupling = -modulus * contraction[..., 1]
            compliance = through + coupling * contraction[..., 1]
        shear = 1 / (rotation[..., 0, 1] / shear13 + rotation[..., 1, 1] / shear23)
        return Solid(modulus, coupling, compliance, shear, self.free_strain[index], np.full_like(shear, self._swelling))

    def smeared(self, low: float, high: float) -> Solid:
        """One material in place of the plies between two heights: in parallel along the strip, in series through it."""
        shares = np.diff(np.clip(self.edges, low, high)) / (high - low)
        plies, whole = self.solid(np.arange(len(shares)), low, high), self.rigidity(low, high)
        mean = Solid(*(shares @ each for each in plies))
        return mean._replace(shear_modulus=1 / (shares @ (1 / plies.shear_modulus)), free_strain=whole.free_strain)

    def homogeneous(self) -> "Plies":
        """One layer with this stack's stiffness and free strain along the strip."""
        top = self.edges[-1]
        whole, single = self.rigidity(0, top), copy.copy(self)
        single.__dict__.pop("_integrands", None)
        single.edges, single.free_strain = np.array([0, top]), whole.free_strain[None]
        single.stiffness = np.eye(3)[None] * whole.axial / top
        return single

    def with_free_strain(self, strain: float) -> "Plies":
        """The same plies, with this one free strain along the strip in place of their thermal strains."""
        changed = copy.copy(self)
        changed.__dict__.pop("_integrands", None)
        changed.free_strain = np.full_like(self.free_strain, strain)
        return changed

    def _strain_shape(self, moments: Floats) -> Floats:
        if self.plane == "strain":
            return np.array([0.0, 1.0, 0.0])
        compliance = np.linalg.inv(moments[..., 15:].reshape(*moments.shape[:-1], 3, 3))[..., 1]
        return compliance / compliance[..., 1:2]

    @cached_property
    def _integrands(self) -> tuple[Floats, Integers, Floats]:
        """Each ply's antiderivatives in z, as factor × z^power + constant. It returns those three, in that order.

        The 24 entries are the row of the stiffness along the strip times 1, z and z²; the thermal stress times 1 and z;
        and the nine entries of the whole stiffness. The constants make each integral continuous from ply to ply.
        """
        row = self.stiffness[:, 1]
        hot = row * self.free_strain[:, None]
        powers = np.repeat([1, 2, 3, 1, 2, 1, 1, 1], 3)
        factors = np.concatenate([row, row, row, hot, hot, self.stiffness.reshape(-1, 9)], axis=1) / powers
        raised = self.edges[:, None] ** powers
        whole = factors * (raised[1:] - raised[:-1])
        return factors, powers, whole.cumsum(axis=0) - factors * raised[1:]

    def _moments(self, height: ArrayLike) -> Floats:
        """The integrals (..., 24) of `_integrands` from the underside of the stack up to these heights."""
        factors, powers, constants = self._integrands
        z = np.asarray(height, float)
        ply = np.searchsorted(self.edges[1:-1], z)
        return constants[ply] + factors[ply] * (z[..., None] ** _POWERS).take(powers, axis=-1)


def through_thickness(material: Isotropic | Orthotropic) -> tuple[Floats, float, float, float]:
    """A ply's response through its thickness, in its own axes.

    It returns the strains (11, 22, 12) and the strain 33 under σ_33 = 1 MPa, and then G13 and G23 in MPa. Constants
    that the material lacks are those of a transversely isotropic ply with ν23 = 0.4.
    """
    if isinstance(material, Isotropic):
        shear = material.E / (2 * (1 + material.nu))
        return -material.nu / material.E * np.array([1.0, 1.0, 0.0]), 1 / material.E, shear, shear
    through, nu23 = material.E3 or material.E2, ASSUMED_NU23 if material.nu23 is None else material.nu23
    # The assumed ratio goes with the stiffer direction, which keeps the stiffness positive definite.
    across = nu23 / (max(material.E2, through) if material.nu23 is None else material.E2)
    contraction = -np.array([material.nu12 / material.E1, across, 0.0])
    shear23 = material.G23 or min(material.G12, material.E2 / (2 * (1 + nu23)))
    return contraction, 1 / through, material.G13 or material.G12, shear23
