"""What lies where in a plate. The flat twins, those that bend and the exported decks all start from it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import numpy as np

from ...cases import PatchedCavity, PatchedCrack
from ...cases.arrays import Floats, Integers
from ...cases.geometry.outline import Outline, Point
from ...cases.kinds.plates import PlateCase
from ...cases.kinds.structure import are_mirrored
from ...cases.results import plate_quantities as q
from ..fracture import CrackTip
from ..mesh import Mesh
from ..mesh.plan import Plan, is_mirrored
from . import stiffeners

Grip = Literal["free", "pinned", "clamped", "mirror"]


def is_hole(region: str) -> bool:
    """Whether a region or a zone is a hole or a stop-drill. It has no skin and no bond, and any patch spans it."""
    return region.startswith("hole-in-")


def surrounding(hole: str) -> str:
    """The region in which a hole lies, from the name of that hole's region or zone."""
    return hole.removeprefix("hole-in-").split("#")[0]


class Layout:
    """A case's regions: "bare", one for each step of each patch, any "cavity" or "disbond", and any holes.

    A hole or a stop-drill is named for the region round it, as in "hole-in-patched" and "hole-in-bare". A crack's
    `size` is its half length or its length in mm, as the case measures it.
    """

    def __init__(self, case: PlateCase) -> None:
        self.case, self.cavity = case, case.cavity if isinstance(case, PatchedCavity) else None
        self.crack = case.crack if isinstance(case, PatchedCrack) else None
        self.is_blunt = bool(self.crack and self.crack.is_blunt)
        self.rings = [
            dict(zip((*(f"{prefix}step-{n}" for n in range(1, len(rings))), core), rings, strict=True))
            for rings, (prefix, core) in zip(case.layout, (("", "patched"), ("neighbour-", "neighbour")), strict=False)
        ]
        """For the patch and then any neighbour, each ring under its region's name, from the outermost inwards."""
        self.plies = {name: ring.laminate for rings in self.rings for name, ring in rings.items()}
        """The laminate that covers each region."""
        self.bonded = list(self.plies)
        """The regions in which a patch is bonded to the skin."""
        self.centre = "patched" if case.is_patched else "bare"
        """The region round the origin, and so round any cavity."""
        if case.is_patched:
            self.plies |= dict.fromkeys(("cavity", "disbond"), self.plies["patched"])
            if case.hole or (self.crack and self.crack.stop_drill):
                self.plies |= {f"hole-in-{name}": ring.laminate for name, ring in self.rings[0].items()}
            if isinstance(case, PatchedCavity) and case.cavity.filled and not case.is_through:
                self.bonded.append("cavity")
        beside = (case.neighbour and case.neighbour.patch) or case.patch
        self.stacks = {name: beside if name.startswith("neighbour") else case.patch for name in self.plies}
        """The whole patch of which each region has some plies."""
        layers = case.skin.laminate, *self.plies.values()
        self.is_sheared = bool(case.load.tau_xy) or not all(each.is_balanced for each in layers)

    def has_skin(self, region: str) -> bool:
        is_through = region == "cavity" and isinstance(self.case, PatchedCavity) and self.case.is_through
        return not (is_through or is_hole(region))

    def depth(self, points: Floats) -> Floats:
        """How much of the skin is ground out at points (2, n) of the cavity, in mm."""
        assert self.cavity
        return self.cavity.depth_at(np.hypot(2 * points[0] / self.cavity.width, 2 * points[1] / self.cavity.length))

    def region_at(self, x: float) -> str:
        """The region of the undamaged plate at this x on y = 0. A point on a rim counts as inside it."""
        rings = self.rings[0].items() if self.rings else ()
        return ["bare", *(name for name, ring in rings if ring.outline.depth(x, 0) >= 0)][-1]

    def damage(self, size: float = 0.0) -> dict[str, Outline]:
        """The outline of any cavity, or else any disbond or `holes` of a crack of this size, under its zone's name."""
        if isinstance(self.case, PatchedCrack) and self.case.disbond:
            return {"disbond": self.case.disbond.outline(size)}
        return {"cavity": self.cavity.outline} if self.cavity else self.holes(size)

    def holes(self, size: float = 0.0) -> dict[str, Outline]:
        """The rim of any hole, and those of the stop-drills of a crack of this size, under their zones' names."""
        rims = [self.case.hole.outline] if self.case.hole else []
        rims += self.case.stop_drills(size) if isinstance(self.case, PatchedCrack) and size else []
        return {f"hole-in-{self.region_at(rim.centre[0])}#{number}": rim for number, rim in enumerate(rims)}

    def crack_end(self, size: float) -> float:
        """The x in mm at which a crack of this size ends: its tip, or the far side of its stop-drill."""
        assert isinstance(self.case, PatchedCrack)
        if not self.is_blunt:
            return self.case.mouth + size
        drill = self.case.stop_drills(size)[0]
        return drill.centre[0] + float(drill.half_extent[0])

    def size_of(self, tip: CrackTip) -> float:
        """The size of the case's crack that ends at this tip."""
        assert self.crack
        return min(self.crack.sizes, key=lambda size: abs(self.crack_end(size) - tip.x))

    def tip(self, size: float, radius: float, extent: Point) -> CrackTip:
        """The end of a crack, with a domain of at most this radius that is clear of any hole and of the `extent`."""
        assert isinstance(self.case, PatchedCrack)
        x = self.crack_end(size)
        room = min(x - self.case.root, extent[0] - x, extent[1], stiffeners.clearance(self.case, x))
        return CrackTip(x, min(radius, 0.8 * room), self.case.crack.signs)

    def faces(self, size: float) -> list[tuple[float, float]]:
        """The least and the greatest x in mm of each stretch of a crack's faces at x ≥ 0. Any stop-drill parts them."""
        assert isinstance(self.case, PatchedCrack)
        ends = [self.case.mouth]
        for drill in self.case.stop_drills(size)[:1]:
            ends += (drill.centre[0] + np.array([-1, 1]) * drill.half_extent[0]).tolist()
        return list(zip(ends[::2], [*ends[1::2], self.crack_end(size)][: 1 if self.is_blunt else 2], strict=False))

    def stations(self, size: float) -> Floats:
        """The x in mm at which the faces of a crack of this size are read, from its mouth to any first stop-drill."""
        start, end = self.faces(size)[0]
        return start + (end - start) * np.asarray(q.ALONG_CRACK.stations(self.case))

    def over_the_crack(self) -> tuple[float, str]:
        """The x in mm at which the patch is read over the longest crack, and the region there."""
        case = self.case
        assert isinstance(case, PatchedCrack)
        zones = self.damage(max(case.crack.sizes)).items()
        return case.middle, next(
            (name.split("#")[0] for name, rim in zones if rim.depth(case.middle, 0) > 0), "patched"
        )

    def plan(self, extent: Point, crack_end: float = 0.0, stops: Sequence[float] = (), **damage: Outline) -> Plan:
        """The least part of the plate that its symmetry allows, out to `extent`.

        The edge "crack" runs on through any hole and stop-drill, where there is no skin for it to cut.
        """
        case, zones = self.case, {name: ring.outline for rings in self.rings for name, ring in rings.items()}
        if self.is_full_width:
            corner = extent[0], case.patch.span[1] / 2
            zones["patched"] = Outline(corners=np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * corner)
        start = (-case.hole.radius if case.hole else 0.0) if self.has_one_tip else None
        zones |= damage
        return Plan(
            "bare", zones, extent, crack_end, self.is_mirrored, stops,
            start=start, is_at_an_edge=case.is_at_an_edge, lines=stiffeners.lines(case),
        )  # fmt: skip

    @property
    def has_one_tip(self) -> bool:
        return self.crack is not None and len(self.crack.signs) == 1

    @cached_property
    def distortion(self) -> float:
        """How many times further a disturbance spreads one way than another in the skin. It is 1 if that is isotropic.

        It is the most that either of Lekhnitskii's maps, from (x, y) to x + μy, stretches a circle.
        """
        skin = self.case.skin.laminate
        if skin.is_isotropic:
            return 1.0
        (xx, xy, _), (_, yy, _), (_, _, shear) = np.linalg.inv(skin.A)
        roots = np.roots([xx, 0, 2 * xy + shear, 0, yy])
        skew = np.abs((roots - 1j) / (roots + 1j))[roots.imag > 0].max()
        return round(float((1 + skew) / (1 - skew)), 2)

    @property
    def finer(self) -> float:
        """The factor on a mesh's coarseness for an orthotropic skin, which sees even a regular mesh as distorted."""
        return float(self.distortion**-0.3)

    @property
    def is_full_width(self) -> bool:
        return self.case.is_patched and self.case.patch.is_full_width

    @property
    def is_mirrored(self) -> tuple[bool, bool]:
        """Whether the plan is symmetric about x = 0, and about y = 0."""
        about_x, about_y = (
            all(is_mirrored(rim, axis) for rim in self.case.rims) and are_mirrored(self.case.stiffeners, axis)
            for axis in (0, 1)
        )
        return about_x and not self.has_one_tip, about_y

    def bonded_along_crack(self, mesh: Mesh) -> Integers:
        """The nodes of the crack's faces that lie in a bonded region."""
        on_faces = np.concatenate([mesh.edge_nodes(name) for name in mesh.edges if name.startswith("crack")])
        x = mesh.points[0, on_faces]
        # The edge "crack" ends on the far side of a hole or a stop-drill, which is no part of a face.
        is_far = (self.is_blunt & (np.abs(x) == x.max())) | (self.has_one_tip & (x < 0))
        in_bond = np.concatenate([mesh.region_nodes(each) for each in self.bonded if each in mesh.regions])
        return np.intersect1d(on_faces[~is_far], in_bond)

    def round_the_cavity(self) -> dict[str, Floats]:
        """The points (2, n) at which the bond is read: on the cavity's rim, and in any filler. They go by region."""
        rim = self.damage()["cavity"].samples
        inside = np.multiply.outer(rim[:, ::10], np.linspace(0.05, 1, 20)).reshape(2, -1)
        return {"patched": rim, "cavity": inside} if "cavity" in self.bonded else {"patched": rim}

    @property
    def half_size(self) -> Point:
        """How far the skin reaches from the origin along x and y. It is infinite where the case gives no size."""
        return self.case.half_size

    @property
    def patched_reach(self) -> float:
        """The greatest x or y that any patch reaches, or with no patch, any hole or cavity."""
        edges = [rings[0].outline for rings in self.case.layout] or self.damage().values()
        return max((float((each.half_extent + np.abs(each.centre)).max()) for each in edges), default=0.0)

    @property
    def grips(self) -> tuple[Grip, Grip]:
        """How a skin that bends is held at its sides and at its ends. The edge that a crack starts from is free.

        An infinite skin is pinned where it is cut off, except that the sides of a full-width patch are mirrors.
        """
        skin = self.case.skin
        endless: Grip = "mirror" if self.is_full_width else "pinned"
        sides: Grip = (skin.side_edges or "free") if skin.width else endless
        return sides, "clamped" if skin.length and skin.ends == "clamped" else "pinned"
