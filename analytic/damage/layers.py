"""The strain energy of skin, bond and patch at any point of a damaged panel. Units are mm and MPa.

A flat panel has the four fields and eight strains of `plates.sheet_panel`, for one patch and its share of the skin. One
that bends has the ten fields and nineteen strains of `bending.section`, and two more strains for the angles between the
plates. A second patch adds five fields and thirteen strains to those. A flat skin with no patch has only its own
fields. Those of any stiffeners come last.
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
from ..bending.von_karman import Stretching
from ..plates.cut_section import cut_section
from ..plates.repair import Repair
from ..plates.sheet_panel import PATCH, SLIP, STRAINS
from .stiffeners import Bars

_OF_TWO_PLATES = 21
# The places of the strains of the patch and the bond, among those of two plates.
_OF_A_PATCH = [*range(6, 12), *range(14, _OF_TWO_PLATES)]


class Layers(ABC):
    strains: Floats
    """The matrix from a gradient, which is the fields and their derivatives along x and along y, to the strains."""
    along: tuple[list[int], list[int]]
    """The fields of skin and patch that move along x, and those that move along y."""
    stretching: Stretching
    faces = 1
    """The number of patches that have fields of their own."""
    skin_fields: int
    """The number of the skin's fields, which come first."""
    patch_forces: slice
    """The places of the patch's membrane forces among the resultants."""
    bond = 0.0
    """The bond's shear for a unit slip, in MPa/mm."""
    concentration = 1.0
    """The adhesive's shear beside a crack, over that of the springs which stand for it."""

    def __init__(self, case: PlateCase, thickness: float) -> None:
        self.case, self.thickness = case, thickness

    def _set_fields(self, strains: Floats, along_x: list[int], along_y: list[int]) -> None:
        self.own_fields, self.along = strains.shape[1] // 3, (along_x, along_y)
        self.bars = Bars(self.case, self.own_fields, len(strains))
        self.flat_strains = self.bars.added_to(strains)
        """The `strains`, but for what a cylinder's curvature adds to them."""
        self.strains = self.flat_strains.copy()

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
        """Each bond's two slips and any opening as rows (..., gaps, strains), and its stiffness (..., gaps) in each.

        A filler of these depths is more adhesive, which softens the bond and carries nothing in its plane.
        """

    @abstractmethod
    def skin_stresses(self, strains: Floats, depth: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """The skin's mean stresses (..., 3), and their bending parts on its unpatched face."""


class Sheets(Layers):
    """The springs at a crack or a hole are those of `cut_section`, which allow for the shear of skin and patch.

    Over sound skin, and over a cavity in a metal, they are the adhesive's own.
    """

    def __init__(self, case: PlateCase) -> None:
        super().__init__(case, case.skin.full_thickness / case.sides)
        self.skin_fields, self.patch_forces = 2, PATCH
        if not case.is_patched:
            self._set_fields(own_strains(STRAINS[:3], 2), [0], [1])
            return
        self._set_fields(STRAINS, [0, 2], [1, 3])
        if not (case.kind == "patched-crack" or case.hole or (case.hollows and not case.skin.laminate.is_isotropic)):
            self.bond = Repair(case).bond
            return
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
        stiffness, expansion = np.zeros((len(zones), count := len(self.strains), count)), np.zeros((len(zones), count))
        stiffness[:, PATCH, PATCH] = [each.thickness * each.stiffness for each in zones]
        expansion[:, PATCH] = [each.thickness * each.stiffness @ each.misfit for each in zones]
        return Section(stiffness, expansion)

    def gaps(self, depth: Floats) -> tuple[Floats, Floats]:
        filler = depth / (self.case.sides * self.case.adhesive.material.shear_modulus)
        rows = np.broadcast_to(np.eye(len(self.strains))[SLIP], (*depth.shape, 2, len(self.strains)))
        return rows, np.multiply.outer(self.bond / (1 + self.bond * filler), (1, 1))

    def skin_stresses(self, strains: Floats, depth: Floats | float = 0.0) -> tuple[Floats, Floats]:
        mean = strains[..., :3] @ self.case.skin.laminate.A / self.case.skin.full_thickness
        return mean, np.zeros_like(mean)


class Plates(Layers):
    def __init__(self, case: PlateCase) -> None:
        super().__init__(case, case.skin.full_thickness)
        self.skin_fields, self.patch_forces, self.faces = plates.PATCH, slice(6, 9), case.sides
        value = np.eye(plates.FIELDS, 3 * plates.FIELDS)
        turns = [value[plates.PATCH + each] - value[each] for each in (plates.TURN_X, plates.TURN_Y)]
        strains = np.vstack([plates.strain_matrix(case), turns])
        if self.faces == 2:
            strains = _with_its_image(strains)
        starts = plates.PATCH * np.arange(1 + self.faces)
        pairs = (plates.U, plates.TURN_X), (plates.V, plates.TURN_Y)
        self._set_fields(strains, *(np.add.outer(starts, each).ravel().tolist() for each in pairs))
        deflections = tuple(zip((starts + plates.W).tolist(), (0, 6, _OF_TWO_PLATES), strict=False))
        self.stretching = Stretching(self.fields, len(self.strains), deflections)
        for field, start in deflections:  # Donnell's shallow shell is stretched by its deflection.
            self.strains[start : start + 2, field] = case.skin.curvatures
        self._bare = np.pad(plates.section(case, None).stiffness, (0, len(self.strains) - plates.STRAINS))
        # For each face, the matrix that puts the strains of two plates in their places among all of the strains.
        unit = np.eye(len(self.strains))
        image = unit[:_OF_TWO_PLATES].copy()
        if self.faces == 2:
            image[_OF_A_PATCH] = unit[_OF_TWO_PLATES : _OF_TWO_PLATES + len(_OF_A_PATCH)]
        self._on_each_face = np.array([unit[:_OF_TWO_PLATES], image][: self.faces])
        if case.is_patched:
            self.bond, self._peel = bond_stiffness(case.adhesive)

    def skin(self, depth: Floats) -> Floats:
        left, middle = self.thickness - depth, self._lowering(depth)
        stiffness = np.multiply.outer(left / self.thickness, self._bare)
        membrane = stiffness[..., :3, :3]
        stiffness[..., :3, 3:6] = stiffness[..., 3:6, :3] = membrane * middle[..., None, None]
        stiffness[..., 3:6, 3:6] = membrane * (middle**2 + left**2 / 12)[..., None, None]
        return stiffness

    def patches(self) -> Section:
        whole = [plates.section(self.case, ring.laminate) for ring in self.case.patch.rings]
        stiffness = np.array([np.pad(each.stiffness[:16, :16] - self._bare[:16, :16], (0, 5)) for each in whole])
        expansion = np.array([np.pad(each.expansion, (0, 2)) for each in whole])
        placed = np.array([each.T @ stiffness @ each for each in self._on_each_face])
        return Section(placed.sum(axis=0), expansion @ self._on_each_face.sum(axis=0))

    def gaps(self, depth: Floats) -> tuple[Floats, Floats]:
        """A filler also moves the middle of the glue line down by half of its depth."""
        glue, filler = self.case.adhesive.thickness, depth / self.faces
        plain, turning = (np.concatenate(np.eye(3, _OF_TWO_PLATES, first) @ self._on_each_face) for first in (16, 19))
        springs = (self.bond, self.bond, self._peel) * self.faces
        return plain - np.multiply.outer(filler / 2, turning), np.multiply.outer(glue / (glue + filler), springs)

    def skin_stresses(self, strains: Floats, depth: Floats | float = 0.0) -> tuple[Floats, Floats]:
        moduli, curvatures = self._bare[:3, :3] / self.thickness, strains[..., 3:6]
        depth = np.asarray(depth)[..., None]
        mean = (strains[..., :3] + self._lowering(depth) * curvatures) @ moduli
        return mean, (depth - self.thickness) / 2 * curvatures @ moduli

    def _lowering(self, depth: Floats) -> Floats:
        """The z of the middle of what is left of the skin. Between two patches it is ground from both faces alike."""
        return -depth / 2 * (self.faces == 1)


def _with_its_image(strains: Floats) -> Floats:
    """The strains of two plates, and then those of a second patch that is the first one's image in the mid-plane."""
    own, five = strains.reshape(len(strains), 3, 2, plates.PATCH), np.zeros((len(strains), 3, 1, plates.PATCH))
    skin, patch = np.split(own[_OF_A_PATCH] * (1, 1, -1, -1, -1), 2, axis=2)
    image = np.concatenate([skin, five[_OF_A_PATCH], patch], axis=2)
    return np.concatenate([np.concatenate([own, five], axis=2), image]).reshape(-1, 9 * plates.PATCH)


def own_strains(strains: Floats, fields: int) -> Floats:
    """A matrix of strains, for a gradient of only the first few fields."""
    return strains.reshape(len(strains), 3, -1)[..., :fields].reshape(len(strains), -1)
