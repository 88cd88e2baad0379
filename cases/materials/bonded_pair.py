"""A skin and a patch that are held flat, each smeared into one uniform layer by laminate theory."""

from typing import Literal, NamedTuple

from .layers import Adhesive, Stack
from .section import Plane, Plies, Solid

AdherendShear = Literal["linear", "variational"]


class UniformLayer(NamedTuple):
    """An adherend as one material, with its thickness in mm."""

    solid: Solid
    thickness: float


class BondedPair(NamedTuple):
    """The layers of a joint, as the theories of adherend shear take them."""

    skin: UniformLayer
    """The share of the skin that one patch is bonded to: half of it if there is a patch on each face."""
    patch: UniformLayer
    adhesive: Adhesive
    plane: Plane

    @classmethod
    def of(cls, skin: Stack, patch: Stack, adhesive: Adhesive, sides: int, plane: Plane = "strain") -> "BondedPair":
        def smeared(stack: Stack, share: float) -> UniformLayer:
            thickness = stack.full_thickness
            return UniformLayer(Plies(stack, plane, 0.0).smeared(0.0, thickness), share * thickness)

        return cls(smeared(skin, 1 / sides), smeared(patch, 1), adhesive, plane)
