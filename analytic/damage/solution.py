"""A damaged panel that has been solved, and what is read from it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...cases import PatchedCavity, PatchedCrack
from ...cases.arrays import Floats, Integers
from ...cases.files.units import ROOT_MM_IN_ROOT_M
from ...cases.kinds import cavity
from ...cases.results import plate_quantities as q
from ...cases.results.quantities import BondPeak, Quantity
from ..bending.blocks import DEGREE
from . import yielding
from .crack import Line
from .layers import Layers
from .panel import Panel

Points = tuple[Integers, Floats, Floats]
"""Points of a panel, each by its block and its two coordinates there."""

_ROUND = np.linspace(0, 1, 9)


class Part(NamedTuple):
    """The symmetric part of a solution, or the antisymmetric part that shear adds."""

    panel: Panel
    coefficients: Floats
    """(size, cracks), or one column if no crack is sharp."""
    intensities: Floats
    """(1 or 2, cracks): K in MPa√m as a mean through the skin, and any bending part on its unpatched face."""


def _part(layers: Layers, sizes: tuple[float, ...], *, is_sheared: bool) -> Part:
    case, panel = layers.case, Panel(layers, sizes, is_sheared=is_sheared)
    cracks = list(map(Line(panel).crack, panel.tips)) if panel.tips.size else []
    strength = case.adhesive.material.yield_shear if case.is_patched and not is_sheared else None
    coefficients, loads = yielding.equilibrium(panel, [each.opening for each in cracks] or [np.zeros((0, 0))], strength)
    forces = np.transpose([crack.intensities @ own for crack, own in zip(cracks, loads.T, strict=False)])
    scales = ROOT_MM_IN_ROOT_M * np.array([[1 / layers.thickness], [-6 / layers.thickness**2]])
    return Part(panel, coefficients, forces * scales[: len(forces)] if cracks else forces)


class Solution:
    """The stresses are read with the longest of the cracks, unless another is named by its `number`."""

    def __init__(self, layers: Layers, sizes: tuple[float, ...] = ()) -> None:
        self.layers, self.case, self.sizes = layers, layers.case, sizes
        self.parts = [
            _part(layers, sizes, is_sheared=each) for each in (False, True)[: 2 if self.case.load.tau_xy else 1]
        ]
        self.panel = self.parts[0].panel

    def strains(self, points: Points, number: int | None = None) -> Floats:
        """The strains (images, points, strains). Shear makes two images, of which the second is mirrored in y = 0."""
        column = int(np.argmax(self.sizes or [0])) if number is None else number
        symmetric, *sheared = (each.panel.strains(each.coefficients[:, column], *points) for each in self.parts)
        return np.array([symmetric + sign * each for each in sheared for sign in (1, -1)] or [symmetric])

    def round_the_hollow(self, band: int, outwards: float) -> Points:
        """Points all the way round one band, from the x axis on."""
        blocks = np.flatnonzero(self.panel.blocks.band == band).repeat(len(_ROUND))
        return blocks, np.full(len(blocks), outwards), np.resize(_ROUND, len(blocks))

    def rims(self) -> list[tuple[Points, Floats]]:
        """Points on the rim of any hole and any stop-drill, with the rim's unit tangent (points, 2) at each."""
        panel, found = self.panel, []
        if self.case.hole:
            found.append((self.round_the_hollow(panel.hollow_bands, 0.0), 0.0))
        if panel.drill:
            found.append((panel.drill.rim, panel.drill_x))
        radii = [panel.places(*points) - (x, 0) for points, x in found]
        return [
            (points, each[:, ::-1] * (-1, 1) / np.hypot(*each.T)[:, None])
            for (points, _), each in zip(found, radii, strict=True)
        ]

    def hoop_stresses(self) -> list[tuple[Floats, Floats]]:
        """For each of the `rims`, the hoop stress in MPa (images, points) and its direction (points, 2)."""
        found = []
        for points, tangents in self.rims():
            (x, y), stresses = tangents.T, self.layers.skin_stresses(self.strains(points))[0]
            found.append(((stresses * np.column_stack([x * x, y * y, 2 * x * y])).sum(axis=-1), tangents))
        return found

    def largest_hoop_stress(self) -> float:
        return q.largest_hoop_stress(np.concatenate([each.ravel() for each, _ in self.hoop_stresses()]))

    def patch_stress(self, x: float) -> float:
        """The patch's mean σ_yy in MPa at a point of its full thickness on y = 0."""
        points = self.round_the_hollow(0, 1e-6) if x == 0 else self.panel.on_the_line(np.array([x]))
        stiffness, expansion = (each[-1] for each in self.layers.patches())
        forces = (self.strains(points).mean(axis=(0, 1)) @ stiffness - expansion)[self.layers.patch_forces]
        return float(forces[1] / self.case.patch.full_thickness)

    def slip(self, points: Points, depth: Floats | None = None) -> Floats:
        """The size of the bond's slip in mm at some points, on the image where it is larger."""
        rows, _ = self.layers.gaps(np.zeros(len(points[0])) if depth is None else depth)
        return np.asarray(np.linalg.norm((rows[:, :2] @ self.strains(points)[..., None])[..., 0], axis=-1).max(axis=0))

    def over_the_crack(self, case: PatchedCrack) -> dict[Quantity, ArrayLike]:
        """The values of `OVER_THE_CRACK`. The elastic part of the bond's peak is raised by the layers' concentration."""
        panel, glue, bond = self.panel, case.adhesive, self.layers.bond
        ends = panel.ends[panel.hollow_bands : panel.patch_bands + 1]
        x = (ends[:-1, None] + np.diff(ends)[:, None] * _ROUND * (1 - 1e-9)).ravel()
        is_bonded = np.abs(x - panel.drill_x) >= panel.drill_radius * (1 - 1e-6)
        blocks, outwards, around = panel.on_the_line(x[is_bonded & (x <= case.mouth + max(self.sizes))])
        heights = panel.places(blocks, outwards, around + 1)[:, 1]
        # Close to the centre the lowest blocks are thinner than the bond, and cannot be read so far from the crack.
        away = heights > glue.thickness if (heights > glue.thickness).any() else heights > 0
        beside = blocks[away], outwards[away], np.minimum(glue.thickness / heights[away], 1)
        slip = np.array([self.slip((blocks, outwards, around)).max(), self.slip(beside).max()])
        strength, modulus = glue.material.yield_shear or np.inf, glue.material.shear_modulus
        elastic = np.minimum(bond * slip, strength)
        strain = self.layers.concentration * elastic / modulus + (slip - elastic / bond) / glue.thickness
        return {
            q.PEAK_SHEAR_STRESS: BondPeak(*np.minimum(modulus * strain, strength)),
            q.PEAK_SHEAR_STRAIN: BondPeak(*strain),
            q.PATCH_STRESS_OVER_CRACK: self.patch_stress(case.middle),
        }

    def at_the_cavity(self, case: PatchedCavity) -> dict[Quantity, ArrayLike]:
        panel, layers = self.panel, self.layers
        floor = layers.skin_stresses(self.strains(self.round_the_hollow(0, 1e-6)).mean(axis=(0, 1)), case.cavity.depth)
        side, end = layers.skin_stresses(self.strains(self.round_the_hollow(panel.hollow_bands, 0.0)))[0][0, [0, -1], 1]
        found: dict[Quantity, ArrayLike] = {
            cavity.BOTTOM_STRESS: floor[0][1],
            cavity.BOTTOM_BENDING: floor[1][1],
            cavity.SIDE_STRESS: side,
            cavity.END_STRESS: end,
        }
        if case.is_patched:
            found[cavity.PATCH_STRESS] = self.patch_stress(0.0)
            found[cavity.RIM_SHEAR] = BondPeak(
                *(self._shear_at_the_cavity(case, each) for each in (0.0, case.adhesive.thickness))
            )
        return found

    def _shear_at_the_cavity(self, case: PatchedCavity, inset: float) -> float:
        """The greatest shear in MPa at `inset` mm outside the cavity's rim, or in a filler at least that far inside."""
        panel, rim = self.panel, self.panel.hollow_bands
        # The peak is on the y axis or near it, so the distances are measured along that axis.
        ends = panel.blocks.curves[:, -1, 1]
        outside, inside = np.interp([ends[rim] + inset, ends[rim] - inset], ends, np.arange(len(ends)))
        shear = self.layers.bond * self.slip(self.round_the_hollow(int(outside), outside % 1)).max()
        if case.cavity.filled and not case.is_through:
            for place in np.linspace(0, inside * (1 - 1e-9), 2 * DEGREE * rim + 1)[1:]:
                points = self.round_the_hollow(int(place), place % 1)
                depth = panel.depth(panel.places(*points))
                shear = max(shear, (self.layers.gaps(depth)[1][:, 0] * self.slip(points, depth)).max())
        return float(min(shear, case.adhesive.material.yield_shear or np.inf))
