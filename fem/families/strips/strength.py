"""The loads at which the twins of a strip fail."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....cases.arrays import Floats, Integers
from ....cases.geometry.strip import Strip
from ....cases.kinds.strips import StripCase
from ....cases.quadrature import gauss_rule
from ....cases.results import failure, strength
from ....cases.results.failure import Mode
from ....cases.results.strength import Stresses
from ...mesh import Mesh, probe
from ...parts import stretch
from .beams import PATCH, SKIN, Beams, Theory


def sections(strip: Strip, s: Floats, inset: float) -> tuple[Floats, Integers]:
    """Those of some distances that are `inset` mm from any step or end, the ends of that range, and their segments."""
    starts, ends = (
        edges + sign * np.minimum(inset, np.diff(strip.edges) / 3)
        for edges, sign in ((strip.edges[:-1], 1), (strip.edges[1:], -1))
    )
    segment, count = strip.segment(s), np.arange(len(starts))
    is_clear = (s > starts[segment]) & (s < ends[segment])
    return np.concatenate([s[is_clear], starts, ends]), np.concatenate([segment[is_clear], count, count])


def on_springs(case: StripCase, modes: Sequence[Mode], coarseness: float, theory: Theory) -> dict[Mode, float]:
    """The capacity in N/mm of each mode, for the whole joint, from bars or beams that are solved at each load."""
    strip, direction = case.strip(), -1 if case.load.line_load < 0 else 1

    def usage(load: float) -> Floats:
        beams = Beams(replace(strip, load=direction * load), coarseness, theory)
        nodes = beams.line.nodes[(beams.line.nodes >= 0) & (beams.line.nodes <= strip.overlap)]
        s, segment = sections(strip, np.union1d(nodes, (nodes[1:] + nodes[:-1]) / 2), 1e-9 * strip.overlap)
        cut = strip.cut(s, segment)
        strains = np.array(
            [beams.strains(part, s, own.neutral) for part, own in ((SKIN, cut.skin), (PATCH, cut.patch))]
        )
        return strength.usages(
            strip, modes, Stresses(s, segment, beams.shear_strain(s), beams.shear(s), beams.peel(s), strains)
        )

    if not modes:
        return {}
    collapse = np.inf if strip.far_end == "centre" else strip.fully_yielded_load
    first = 1e-3 * float(min(strip.skin.alone.axial, strip.patch.alone.axial))
    found = strength.capacities(usage, first, collapse, is_heated=bool(case.load.temperature_change), close=1e-6)
    return dict(zip(modes, (case.sides * found).tolist(), strict=True))


class InTheSolid:
    """Reads the usage of a plane solid's adherends, no nearer to a step or to an end than the bond's thickness."""

    def __init__(self, strip: Strip, mesh: Mesh, columns: Floats, *, is_large: bool) -> None:
        self._strip, self._is_large = strip, is_large
        s, segment = sections(strip, columns, inset := strip.bond_thickness)
        # Each adherend is also read just beyond the bond, where it carries the whole load.
        ends = [s.argmin(), s.argmax()] if not strip.is_flush else []
        self._s, self._segment = s, segment = np.append(s, s[ends]), np.append(segment, segment[ends])
        cut, thicknesses = strip.cut(s, segment), strip.thicknesses(s, segment)
        x, undersides = np.array([s, s]), np.array([0 * s, cut.bond_level + strip.bond_thickness / 2])
        neutrals = np.array([cut.skin.neutral, cut.patch.neutral]) - undersides
        if ends:
            x[0, -2] = -min(inset, strip.skin.span / 2)
        if ends and strip.patch.span:
            x[1, -1], undersides[1, -1] = strip.overlap + min(inset, strip.patch.span / 2), strip.patch_level
        self._points, self._weights = gauss_rule(6)
        self._through, self._between, self._above = [], [], []
        for index, (name, part) in enumerate((("skin", strip.skin), ("patch", strip.patch))):
            low, thickness = undersides[index], thicknesses[index]
            heights = low + thickness * (1 + self._points[:, None]) / 2
            self._through.append(probe(mesh, np.tile(x[index], len(heights)), heights.ravel(), name))
            self._above.append((neutrals[index] - thickness / 2, thickness))
            # The first plane between two plies lies one ply from the bond. It is read just short of that.
            depth = 0.999 * np.minimum(part.plies.edges[1], thickness)
            self._between.append(probe(mesh, x[index], low + (depth if index else thickness - depth), name))

    def usages(self, modes: Sequence[Mode], displacement: Floats, stress: dict[str, Floats]) -> dict[Mode, float]:
        """The usage of each of the adherends' modes among these. `stress` has each region's, at its nodes."""
        strip, strains, none = self._strip, [], np.zeros_like(self._s)
        for at, (neutral, thickness) in zip(self._through, self._above, strict=True):
            slopes = at.gradient(displacement).reshape(4, -1)
            along = (slopes[0] + self._is_large * stretch(slopes)[0]).reshape(len(self._points), -1)
            curvature = 3 * (self._weights * self._points) @ along / thickness
            strains.append([self._weights @ along / 2 + curvature * neutral, curvature])
        between = failure.OF_THE_SKIN[2], failure.OF_THE_PATCH[2]
        others = [each for each in modes if each.part != "bond" and each not in between]
        state = Stresses(self._s, self._segment, none, none, none, np.array(strains))
        found = dict(zip(others, strength.usages(strip, others, state).tolist(), strict=True))
        for mode, part, at in zip(between, (strip.skin, strip.patch), self._between, strict=True):
            if mode in modes:
                _, peel, shear = at.value(stress[mode.part])
                found[mode] = float(strength.interlaminar_usage(part, shear, peel).max())
        return found
