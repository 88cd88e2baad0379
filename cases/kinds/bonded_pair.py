"""A skin and a patch that are held flat, each as one uniform solid: what the adherend-shear springs are built from."""

from typing import Literal, NamedTuple

from ..materials.layers import Adhesive, Stack
from ..materials.section import Plane, Plies, Solid, isotropic_solid

AdherendShear = Literal["linear", "variational"]


class Ply(NamedTuple):
    solid: Solid
    thickness: float


class BondedPair(NamedTuple):
    skin: Ply
    """Its share for one patch."""
    patch: Ply
    adhesive: Adhesive
    plane: Plane

    @classmethod
    def of(cls, skin: Stack, patch: Stack, adhesive: Adhesive, sides: int, plane: Plane = "strain") -> "BondedPair":
        def smeared(stack: Stack, share: float) -> Ply:
            return Ply(Plies(stack, plane, 0.0).smeared(0.0, stack.full_thickness), share * stack.full_thickness)

        return cls(smeared(skin, 1 / sides), smeared(patch, 1), adhesive, plane)

    @property
    def bond(self) -> Ply:
        """It needs more of the adhesive than its shear modulus."""
        return Ply(isotropic_solid(self.adhesive.material, self.plane), self.adhesive.thickness)
