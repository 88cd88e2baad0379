"""Where the damage of a panel lies, and how narrow the blocks must be there.

Each width is a share of the least length over which the field varies. The shares were found by refining the series
until its results settled to a few tenths of a per cent.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...cases import PatchedCavity, PatchedCrack
from ...cases.arrays import Floats
from ...cases.geometry.outline import Outline
from ...cases.kinds.plates import PlateCase
from ...cases.results import laminate
from . import grid
from .grid import Focus

# The width in mm of the bands where a crack runs into a bonded stiffener.
_AT_A_CROSSING = 0.7


def bulges(case: PatchedCrack, size: float) -> bool:
    """Whether a sharp crack of this size bulges so far that its own opening changes the panel's stiffness."""
    return case.bending == "large-deflection" and case.bulges(size) and not case.crack.is_blunt


def bonded_across(case: PlateCase) -> list[float]:
    """The distances in mm from x = 0 of the bonded stiffeners that cross the crack's line, in rising order."""
    return sorted({abs(each.position) for each in case.stiffeners if each.along == "y" and not each.pitch})


class Damage:
    """The damage at x ≥ 0, for cracks of these `sizes`. `layer` is the bond's load-transfer length. All are in mm."""

    def __init__(self, case: PlateCase, sizes: tuple[float, ...], layer: float) -> None:
        self.case, self._layer = case, layer
        self.cavity = case.cavity if isinstance(case, PatchedCavity) else None
        self.hollow = self.cavity.outline if self.cavity else case.hole.outline if case.hole else None
        """The outline of any cavity, hole or disbond."""
        self.tips: Floats = np.zeros(0)
        """The x of the tip of each sharp crack."""
        self.root = 0.0
        """The x up to which the skin is slit. A sharp crack starts there."""
        self.drill_x = self.drill_radius = 0.0
        self.ahead = (case.skin.characteristic_distance or 0.0) if laminate.has_point_stress(case) else 0.0
        """The distance ahead of a hole or a tip at which a laminated skin's stress is read, if it is."""
        self.is_half = isinstance(case, PatchedCrack) and case.crack.count == 1
        """Whether there is one crack at a hole, so that the panel is not symmetric about x = 0."""
        if isinstance(case, PatchedCrack):
            self.hollow = case.disbond.outline(max(sizes)) if case.disbond else self.hollow
            for each in case.stop_drills(max(sizes))[:1]:
                self.drill_x, self.drill_radius = each.centre[0], float(each.half_extent[0])
            self.root = self.drill_x if case.crack.is_blunt else case.root
            self.tips = case.mouth + np.array(() if case.crack.is_blunt else sizes)
        self.bulges = isinstance(case, PatchedCrack) and bulges(case, max(sizes))
        """Whether the one crack is solved open under large deflection, and not as a small change to the shut one."""
        self._across = {abs(each.position): each for each in case.stiffeners if each.along == "y"}
        self._reach = max(self.root, *self.tips, 0.0)
        self._edge = case.patch.outline.reach((1, 0)) if case.is_patched else 0.0
        # A plate's twisting moment changes over its thickness, beside a free edge or a step.
        self._twist = case.skin.full_thickness if case.bends else math.inf

    @property
    def starts_at_a_rim(self) -> bool:
        """Whether the sharp crack starts at the skin's edge, a hole or a stop-drill."""
        return bool(self.root) or self.case.is_at_an_edge

    @property
    def nearest_stiffener(self) -> float:
        """The least length in mm over which a stiffener along y disturbs the opening of a crack, or else zero."""
        return min((each.width for each in self._at_the_stiffeners()), default=0.0)

    def curves(self) -> Floats:
        """The curves of the panel's blocks."""
        stops = [self.drill_x + side * self.drill_radius for side in (-1, 0, 1)] if self.drill_radius else []
        stops += [*self._across, *(self.tips if self.bulges else ())]
        curves = grid.quadrant(self.case, self.hollow, self._foci, stops, self._layer)
        if self.case.bends and (self.case.may_buckle or (self.case.load.pressure and not self.case.skin.radius)):
            wave = min(self.case.narrowest_bay, 3 * grid.shell_length(self.case))
            is_clamped = "clamped" in (self.case.skin.ends, self.case.skin.side_edges)
            curves = grid.for_waves(curves, wave * (0.6 if self.case.load.tau_xy else 0.8 if is_clamped else 1.0))
        if not isinstance(self.case, PatchedCrack):
            # Round a hole, a laminate's stress changes far faster than a metal's.
            return grid.halved(curves if self.case.skin.laminate.is_isotropic else grid.halved(curves))
        x = curves[:, 0, 0]
        heights = np.where(
            x <= max(1.5 * self._reach, *(1.1 * each.x for each in self._at_the_stiffeners()), 0),
            self.row_heights(x),
            np.inf,
        )
        # The stress on a stop-drill's rim needs rows that follow the whole hole, and not only the line.
        rows = grid.with_rows(curves, heights, 2.3 if self.case.crack.is_blunt else 3.0)
        return grid.with_the_other_quadrant(rows, curves) if self.is_half else rows

    def row_heights(self, x: Floats) -> Floats:
        """The height of the lowest row of blocks, at these places along a crack."""
        beyond_the_bond = np.maximum(x - min(self._reach, self._edge), 0)
        in_the_bond = (0.5 if self.case.bends else 1.0) * self._layer + beyond_the_bond
        return np.minimum(0.3 * grid.width_at(self._foci, x), in_the_bond)

    @cached_property
    def _foci(self) -> list[Focus]:
        at_the_hollow = self._round_the_hollow(self.hollow) if self.hollow else ()
        foci = [*at_the_hollow, *self._round_the_drill(), *self._at_the_tips(), *self._under_the_patch()]
        foci += self._at_the_stiffeners()
        if self.case.bends and self.case.skin.radius:
            foci.append(Focus(0.0, grid.shell_length(self.case)))
        return foci or [Focus(0.0, 0.25 * min(self.case.patch.span if self.case.is_patched else self.case.half_size))]

    def _at_the_stiffeners(self) -> Iterator[Focus]:
        size = max(self.case.repair_extent)
        for x, each in self._across.items():
            if x < 2 * size:
                distance = float(np.abs(self.tips - x).min()) if self.tips.size else max(x, size / 2)
                is_crossed = x < self._reach
                yield Focus(x, min(each.gap, size) if each.pitch else _AT_A_CROSSING if is_crossed else 0.7 * distance)

    def _round_the_hollow(self, hollow: Outline) -> Iterator[Focus]:
        case, (a, b) = self.case, hollow.half_extent
        if getattr(case, "disbond", None):  # No stress peaks at its ends, so they need not be followed as closely.
            curved, twist = np.clip(0.3 * b * b / a, 0.02 * a, 0.3 * a), self._twist / 3
        else:
            ligament = a * (np.divide(case.half_size, (a, b)) - 1).min()
            curved, twist = min(0.22 * min(a, b) ** 2 / max(a, b), 0.6 * ligament), self._twist
            curved *= 1 if case.skin.laminate.is_isotropic else 0.17
        # The bands between this rim and the core's are widest where the two lie furthest apart.
        gaps = case.patch.core.half_extent - (a, b) if case.is_patched else np.ones(2)
        # A cavity's floor is thinner than the skin, so it bends over shorter lengths.
        finer = 0.5 if self.cavity and case.bends else 1.0
        yield Focus(a, finer * min(curved, min(self._layer, twist) * gaps[0] / gaps.max()))
        # The stress in a spherical cavity peaks at its centre.
        yield Focus(0.0, a * (0.15 if self.cavity and self.cavity.profile == "spherical" else 0.6 * finer))

    def _round_the_drill(self) -> Iterator[Focus]:
        if radius := self.drill_radius:
            ligament = self.case.half_size[0] - self.drill_x - radius
            yield Focus(self.drill_x + radius, min(0.18 * radius, self._layer, self._twist, 0.6 * ligament))
            yield from (Focus(self.drill_x - each, 0.6 * radius) for each in (0, radius))

    def _at_the_tips(self) -> Iterator[Focus]:
        case, layer, side = self.case, self._layer, self.case.half_size[0]
        for tip in self.tips:
            gap = min((abs(x - tip) for x in bonded_across(case)), default=math.inf)
            near_the_bond = (1.5 if case.bends else 0.8) * layer + 0.1 * max(tip - self._edge, 0)
            yield Focus(tip, min(0.35 * (tip - self.root), near_the_bond, 0.35 * (side - tip), 0.35 * gap))
            if isinstance(case, PatchedCrack) and case.bulges(tip - case.mouth):
                yield Focus(tip, 0.7 * self._twist)  # A bulge shears the skin there, which changes K_bending.
            if self.ahead:
                yield Focus(tip + self.ahead, 0.5 * self.ahead)
        if self.tips.size:
            share = 0.15 if self.starts_at_a_rim else 0.5
            ligament = side - self._reach if case.is_at_an_edge else math.inf
            yield Focus(self.root, min(share * (self.tips.min() - self.root), 0.1 * ligament, layer))
        elif case.is_at_an_edge:
            yield Focus(0.0, min(0.3 * self.root, 2 * layer))

    def _under_the_patch(self) -> Iterator[Focus]:
        case, layer = self.case, self._layer
        if case.is_patched and isinstance(case, PatchedCrack) and case.crack.is_central and not case.disbond:
            # The patch is read at the centre, where the bands must follow the bond's layer along y too.
            width, length = case.patch.core.half_extent
            yield Focus(0.0, (0.4 if case.bends else 0.6) * layer * min(width / length, 1))
        if case.is_patched and self._reach > self._edge - 2 * layer:
            yield Focus(self._edge, 0.5 * layer)
