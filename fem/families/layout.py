"""What lies where in a patched plate. The flat twins, those that bend and the exported decks all start from it."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ...cases import PatchedCavity, PatchedCrack
from ...cases.arrays import Floats, Integers
from ...cases.geometry.outline import Outline, Point
from ...cases.kinds.plates import PlateCase
from ..mesh import Mesh
from ..mesh.plan import Plan, is_mirrored

Grip = Literal["free", "pinned", "clamped", "mirror"]


class Layout:
    """A case's regions, which are "bare", one for each step of each patch, and any "cavity" or "disbond"."""

    def __init__(self, case: PlateCase) -> None:
        self.case, self.cavity = case, case.cavity if isinstance(case, PatchedCavity) else None
        self.rings = [
            dict(zip((*(f"{prefix}step-{n}" for n in range(1, len(rings))), core), rings, strict=True))
            for rings, (prefix, core) in zip(case.layout, (("", "patched"), ("neighbour-", "neighbour")), strict=False)
        ]
        """For the patch and then any neighbour, each ring under its region's name, from the outermost inwards."""
        self.plies = {name: ring.laminate for rings in self.rings for name, ring in rings.items()}
        self.bonded = list(self.plies)
        """The regions in which a patch is bonded to the skin."""
        self.plies |= dict.fromkeys(("cavity", "disbond"), self.plies["patched"])
        """The laminate that covers each region."""
        if isinstance(case, PatchedCavity) and case.cavity.filled and not case.is_through:
            self.bonded.append("cavity")
        beside = (case.neighbour and case.neighbour.patch) or case.patch
        self.stacks = {name: beside if name.startswith("neighbour") else case.patch for name in self.plies}
        """The whole patch of which each region has some plies."""
        self.is_sheared = bool(case.load.tau_xy) or not all(each.is_balanced for each in self.plies.values())

    def has_skin(self, region: str) -> bool:
        return not (region == "cavity" and isinstance(self.case, PatchedCavity) and self.case.is_through)

    def depth(self, points: Floats) -> Floats:
        """How much of the skin is ground out at points (2, n) of the cavity, in mm."""
        assert self.cavity
        return self.cavity.depth_at(np.hypot(2 * points[0] / self.cavity.width, 2 * points[1] / self.cavity.length))

    def damage(self, half_length: float = 0.0) -> dict[str, Outline]:
        """The outline of any cavity, or of any disbond round a crack of this half length, under its region's name."""
        if isinstance(self.case, PatchedCrack) and self.case.disbond:
            return {"disbond": self.case.disbond.outline(half_length)}
        return {"cavity": self.cavity.outline} if self.cavity else {}

    def plan(self, extent: Point, half_length: float = 0.0, stops: Sequence[float] = (), **damage: Outline) -> Plan:
        """The least part of the plate that its symmetry allows, out to `extent`."""
        zones = {name: ring.outline for rings in self.rings for name, ring in rings.items()}
        if self.case.patch.is_full_width:
            corner = extent[0], self.case.patch.span[1] / 2
            zones["patched"] = Outline(corners=np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * corner)
        return Plan("bare", zones | damage, extent, half_length, self.is_mirrored, stops)

    @property
    def is_mirrored(self) -> tuple[bool, bool]:
        """Whether the plan is symmetric about x = 0, and about y = 0."""
        about_x, about_y = (all(is_mirrored(rim, axis) for rim in self.case.rims) for axis in (0, 1))
        return about_x, about_y

    def bonded_along_crack(self, mesh: Mesh) -> Integers:
        """The nodes of the crack's faces that lie in a bonded region."""
        on_faces = np.concatenate([mesh.edge_nodes(name) for name in mesh.edges if name.startswith("crack")])
        in_bond = np.concatenate([mesh.region_nodes(each) for each in self.bonded if each in mesh.regions])
        return np.intersect1d(on_faces, in_bond)

    def round_the_cavity(self) -> dict[str, Floats]:
        """The points (2, n) at which the bond is read: on the cavity's rim, and in any filler. They go by region."""
        rim = self.damage()["cavity"].samples
        inside = np.multiply.outer(rim[:, ::10], np.linspace(0.05, 1, 20)).reshape(2, -1)
        return {"patched": rim, "cavity": inside} if "cavity" in self.bonded else {"patched": rim}

    @property
    def half_size(self) -> Point:
        """Half of the skin's width and length, which are infinite if the case gives none."""
        return (self.case.skin.width or math.inf) / 2, (self.case.skin.length or math.inf) / 2

    @property
    def patched_reach(self) -> float:
        """The greatest x or y that any patch reaches."""
        edges = (rings[0].outline for rings in self.case.layout)
        return max(float((each.half_extent + np.abs(each.centre)).max()) for each in edges)

    @property
    def grips(self) -> tuple[Grip, Grip]:
        """How a skin that bends is held at its sides and at its ends.

        An infinite skin is pinned where it is cut off, except that the sides of a full-width patch are mirrors.
        """
        skin = self.case.skin
        endless: Grip = "mirror" if self.case.patch.is_full_width else "pinned"
        sides: Grip = (skin.side_edges or "free") if skin.width else endless
        return sides, "clamped" if skin.length and skin.ends == "clamped" else "pinned"
