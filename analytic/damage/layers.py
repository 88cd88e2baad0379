"""The strain energy of skin, bond and patch at any point of a damaged panel. Units are mm and MPa.

A flat panel has the four fields and eight strains of `plates.sheet_panel`, for one patch and its share of the skin. One
that bends has the ten fields and nineteen strains of `bending.section`, and two more strains for the angles between the
plates. A flat skin with no patch has only its own fields.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ...cases.arrays import Floats
from ...cases.kinds.plates import PlateCase
from ..bending import section as plates
from ..bending.section import Section
from ..bending.springs import bond_stiffness
from ..plates.cut_section import cut_section
from ..plates.repair import Repair
from ..plates.sheet_panel import PATCH, SLIP, STRAINS


class Layers(ABC):
    strains: Floats
    """The matrix from a gradient, which is the fields and their derivatives along x and along y, to the strains."""
    along: tuple[list[int], list[int]]
    """The fields that move along x, and those that move along y."""
    skin_fields: int
    """The number of the skin's fields, which come first."""
    patch_forces: slice
    """The places of the patch's membrane forces among the resultants."""
    bond = 0.0
    """The bond's shear for a unit slip, in MPa/mm."""
    concentration = 1.0
    """The adhesive's shear beside a crack, over that of the springs which stand for it."""

    def __init__(self, case: PlateCase) -> None:
        self.case, self.thickness = case, case.skin.full_thickness / case.sides

    @property
    def fields(self) -> int:
        return self.strains.shape[1] // 3

    @cached_property
    def transfer_length(self) -> float:
        """The distance in mm over which the bond takes up a load along y. It is infinite with no patch."""
        if not self.case.is_patched:
            return math.inf
        stretch = self.case.sides / self.case.skin.laminate.A[1, 1] + 1 / self.case.patch.laminate.A[1, 1]
        return 1 / math.sqrt(self.bond * stretch)

    @abstractmethod
    def skin(self, depth: Floats) -> Floats:
        """The stiffness (..., strains, strains) of the skin where it is ground out to these depths."""

    @abstractmethod
    def patches(self) -> Section:
        """The section of the patch alone, in each of its rings."""

    @abstractmethod
    def gaps(self, depth: Floats) -> tuple[Floats, Floats]:
        """The bond's two slips and any opening as rows (..., gaps, strains), and its stiffness (..., gaps) in each.

        A filler of these depths is more adhesive, which softens the bond and carries nothing in its plane.
        """

    @abstractmethod
    def skin_stresses(self, strains: Floats, depth: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """The skin's mean stresses (..., 3), and their bending parts on its unpatched face."""


class Sheets(Layers):
    """The springs at a crack or a hole are those of `cut_section`, which allow for the shear of skin and patch."""

    def __init__(self, case: PlateCase) -> None:
        super().__init__(case)
        self.skin_fields, self.patch_forces = 2, PATCH
        if not case.is_patched:
            self.strains, self.along = own_strains(STRAINS[:3], 2), ([0], [1])
            return
        self.strains, self.along = STRAINS, ([0, 2], [1, 3])
        section = cut_section(case.bonded_pair)
        self.bond = 1 / section.slip_compliance
        # A disbond takes the bond's end away from the cut, so its peak stays that of the springs.
        self.concentration = 1.0 if getattr(case, "disbond", None) else section.concentration

    def skin(self, depth: Floats) -> Floats:
        whole = np.zeros((len(self.strains),) * 2)
        whole[:3, :3] = self.case.skin.laminate.A / self.case.sides
        return np.multiply.outer(1 - depth / self.case.skin.full_thickness, whole)

    def patches(self) -> Section:
        zones = Repair(self.case).zones(self.case.patch.rings)
        stiffness, expansion = np.zeros((len(zones), 8, 8)), np.zeros((len(zones), 8))
        stiffness[:, PATCH, PATCH] = [each.thickness * each.stiffness for each in zones]
        expansion[:, PATCH] = [each.thickness * each.stiffness @ each.misfit for each in zones]
        return Section(stiffness, expansion)

    def gaps(self, depth: Floats) -> tuple[Floats, Floats]:
        """A flat repair has no cavity here but a hole, and so no filler."""
        return np.broadcast_to(np.eye(8)[SLIP], (*depth.shape, 2, 8)), np.full((*depth.shape, 2), self.bond)

    def skin_stresses(self, strains: Floats, depth: Floats | float = 0.0) -> tuple[Floats, Floats]:
        mean = strains[..., :3] @ self.case.skin.laminate.A / self.case.skin.full_thickness
        return mean, np.zeros_like(mean)


class Plates(Layers):
    def __init__(self, case: PlateCase) -> None:
        super().__init__(case)
        self.skin_fields, self.patch_forces = plates.PATCH, slice(6, 9)
        value = np.eye(plates.FIELDS, 3 * plates.FIELDS)
        turns = [value[plates.PATCH + each] - value[each] for each in (plates.TURN_X, plates.TURN_Y)]
        self.strains = np.vstack([plates.strain_matrix(case), turns])
        x, y = (
            [*pair, *(plates.PATCH + each for each in pair)]
            for pair in ((plates.U, plates.TURN_X), (plates.V, plates.TURN_Y))
        )
        self.along = x, y
        self._bare = np.pad(plates.section(case, None).stiffness, (0, 2))
        if case.is_patched:
            self.bond, self._peel = bond_stiffness(case.adhesive)

    def skin(self, depth: Floats) -> Floats:
        left, middle = self.thickness - depth, -depth / 2
        stiffness = np.multiply.outer(left / self.thickness, self._bare)
        membrane = stiffness[..., :3, :3]
        stiffness[..., :3, 3:6] = stiffness[..., 3:6, :3] = membrane * middle[..., None, None]
        stiffness[..., 3:6, 3:6] = membrane * (middle**2 + left**2 / 12)[..., None, None]
        return stiffness

    def patches(self) -> Section:
        whole = [plates.section(self.case, ring.laminate) for ring in self.case.patch.rings]
        stiffness = np.array([np.pad(each.stiffness[:16, :16], (0, 5)) - self._bare for each in whole])
        return Section(stiffness, np.array([np.pad(each.expansion, (0, 2)) for each in whole]))

    def gaps(self, depth: Floats) -> tuple[Floats, Floats]:
        """A filler also moves the middle of the glue line down by half of its depth."""
        glue = self.case.adhesive.thickness
        rows = np.eye(3, 21, 16) - np.multiply.outer(depth / 2, np.eye(3, 21, 19))
        return rows, np.multiply.outer(glue / (glue + depth), (self.bond, self.bond, self._peel))

    def skin_stresses(self, strains: Floats, depth: Floats | float = 0.0) -> tuple[Floats, Floats]:
        moduli, curvatures = self._bare[:3, :3] / self.thickness, strains[..., 3:6]
        depth = np.asarray(depth)[..., None]
        return (strains[..., :3] - depth / 2 * curvatures) @ moduli, (depth - self.thickness) / 2 * curvatures @ moduli


def own_strains(strains: Floats, fields: int) -> Floats:
    """A matrix of strains, for a gradient of only the first few fields."""
    return strains.reshape(len(strains), 3, -1)[..., :fields].reshape(len(strains), -1)
