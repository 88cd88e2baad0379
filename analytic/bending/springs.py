"""The springs that a patch on one side puts across a crack: those of a long single-strap joint in plane strain.

With N the patch's force, and M the skin's moment about the bond, the slip s and the separation d of the beams obey

    s' = −αN + δM,    d'' = −δN + ρM,    N' = −k_s s,    M'' = −k_p d.

Duong and Wang (2007), 5.86-5.105, keep δ at the crack but drop it along the bond, so their matrix is not symmetric.
"""

from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats
from ...cases.materials.laminate import Laminate
from ...cases.materials.layers import Adhesive


def bond_stiffness(adhesive: Adhesive) -> tuple[float, float]:
    """The bond's springs in MPa/mm: k_s = G/t in shear, and k_p = E/((1 − ν²) t) in peel, which is plane strain."""
    material, thickness = adhesive.material, adhesive.thickness
    assert material.youngs_modulus is not None and material.poisson_ratio is not None
    return material.shear_modulus / thickness, material.youngs_modulus / (1 - material.poisson_ratio**2) / thickness


class Beam(NamedTuple):
    """Per unit width. `arm` runs from the neutral plane to the bond, and `bending` is about that plane."""

    axial: float
    bending: float
    arm: float

    @classmethod
    def of(cls, laminate: Laminate) -> "Beam":
        """Along y, with the first ply on the bond."""
        axial, coupling, bending = (float(each[1, 1]) for each in (laminate.A, laminate.B, laminate.D))
        return cls(axial, bending - coupling**2 / axial, laminate.thickness / 2 + coupling / axial)


class Springs(NamedTuple):
    """Each has a column for a unit force n, and one for a unit moment m, on one of the crack's faces."""

    compliance: Floats
    """2×2: that face's displacement at the skin's mid-plane, and its rotation (5.104)."""
    shear: Floats
    """The adhesive's, at the crack."""
    peel: Floats
    peel_rate: float
    """κ (5.89)."""
    inside: Floats
    """2×2: the adhesive's shear and its peel, a little way from the crack."""

    def on_the_skin(self, modulus: float, thickness: float) -> Floats:
        """k of 5.109: their stiffness in terms of the skin's membrane and bending stress."""
        section = np.array([thickness, thickness**2 / 6])
        return np.linalg.inv(modulus / thickness * self.compliance * np.outer(section, section))


def strap_springs(
    skin: Beam, patch: Beam, *, shear: float, peel: float, coupled: bool = False, inset: float = 0.0
) -> Springs:
    """`shear` and `peel` are the bond's stiffnesses G/t and E'/t. `coupled` keeps the terms that the book drops.

    `inset` is the distance from the crack, in mm, at which the bond's stresses are also wanted.
    """
    alpha = sum(1 / each.axial + each.arm**2 / each.bending for each in (skin, patch))
    delta, rho = skin.arm / skin.bending - patch.arm / patch.bending, 1 / skin.bending + 1 / patch.bending
    force, moment = np.array([[1.0, 0.0], [skin.arm, 1.0]])
    kappa = (peel * rho / 4) ** 0.25
    if coupled:
        # Three decaying waves in (N, M). The roots are of a cubic in their rate squared.
        cubic = [1, -shear * alpha, peel * rho, shear * peel * (delta**2 - alpha * rho)]
        rates = np.sqrt(np.roots(cubic).astype(complex))
        waves = np.array([np.linalg.svd(_balance(r, alpha, delta, rho, shear, peel))[2][-1].conj() for r in rates]).T
        sizes = np.linalg.solve(np.vstack([waves, rates * waves[1]]), np.array([force, moment, 0 * force]))
        slip = (rates * waves[0] @ sizes).real / shear
        separation, rotation = (-(rates**power * waves[1] @ sizes).real / peel for power in (2, 3))
        inside = (np.array([rates * waves[0], -(rates**2) * waves[1]]) * np.exp(-rates * inset) @ sizes).real
    else:
        slip = (alpha * force - delta * moment) / np.sqrt(shear * alpha)
        curvature, its_slope = rho * moment - delta * force, delta * shear * slip
        separation = (curvature + its_slope / kappa) / (2 * kappa**2)
        rotation = (curvature + its_slope / (2 * kappa)) / kappa
        turn = kappa * inset
        wave = np.exp(-turn) * (separation * np.cos(turn) - curvature / (2 * kappa**2) * np.sin(turn))
        inside = np.array([shear * slip * np.exp(-np.sqrt(shear * alpha) * inset), peel * wave])
    return Springs(np.array([slip + skin.arm * rotation, rotation]), shear * slip, peel * separation, kappa, inside)


def _balance(rate: complex, alpha: float, delta: float, rho: float, shear: float, peel: float) -> np.ndarray:
    return np.array([[rate**2 / shear - alpha, delta], [-delta, rate**4 / peel + rho]])
