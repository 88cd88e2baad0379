"""A plate's two sections. Thicknesses are in proportion to each other, down to what can still be seen."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from ...cases import PatchedCavity, PatchedCrack
from ...cases.arrays import Floats
from ...cases.kinds.plates import PlateCase
from .plate_plans import cuts, holes, length_text, view_of
from .sketches import BOND, CRACK, PATCH, SKIN

_OUTLINED: dict[str, Any] = {"edgecolor": "k", "linewidth": 0.7}


class _Section:
    """The layers of a plate, drawn from −1 to 1. The skin's mid-plane is at a height of zero."""

    def __init__(self, axes: Axes, case: PlateCase) -> None:
        self._axes, self._case = axes, case
        self._sizes = {"skin": case.skin.laminate.thickness}
        self.skin, self.bond, self.patch = 0.6, 0.0, 0.0
        if case.is_patched:
            self._sizes |= {"adhesive": case.adhesive.thickness, "patch": case.patch.laminate.thickness}
            total = sum(self._sizes.values())
            self.skin, self.bond, self.patch = (max(size / total, 0.06) for size in self._sizes.values())
        self.faces = (1, -1) if case.sides == 2 else (1,)
        self._points, self._covered = [(0.85, 0.0)], (0.0, 0.0)
        axes.add_patch(Rectangle((-1, -self.skin / 2), 2, self.skin, facecolor=SKIN, **_OUTLINED))

    def cover(self, starts: Floats, ends: Floats) -> None:
        """Draw each patch and its bond. Each ring of the patch starts and ends at these places, from the outermost."""
        thicknesses = np.array([ring.laminate.thickness for ring in self._case.patch.rings])
        base = self.skin / 2 + self.bond
        heights = base + np.append(0, thicknesses.repeat(2)[:-1]) * self.patch / self._sizes["patch"]
        outline = np.column_stack(
            [np.append(ends.repeat(2), starts.repeat(2)[::-1]), np.append(heights, heights[::-1])]
        )
        self._covered = starts[0], ends[0]
        self.in_the_bond(*self._covered, BOND)
        for sign in self.faces:
            self._axes.add_patch(Polygon(outline * (1, sign), facecolor=PATCH, **_OUTLINED))
        self._points += [(ends[0], base - self.bond / 2), (ends[-1], base + self.patch * (1 - 0.5 / len(ends)))]

    def in_the_bond(self, start: float, end: float, colour: str) -> None:
        """Draw as much of this span as a patch covers."""
        start, end = max(start, self._covered[0]), min(end, self._covered[1])
        for sign in self.faces if start < end else ():
            corner = start, sign * self.skin / 2
            self._axes.add_patch(Rectangle(corner, end - start, sign * self.bond, facecolor=colour, **_OUTLINED))

    def in_the_skin(self, start: float, end: float, colour: str) -> None:
        self._axes.add_patch(Rectangle((start, -self.skin / 2), end - start, self.skin, facecolor=colour, **_OUTLINED))

    def beneath(self, place: float, text: str, colour: str = CRACK) -> None:
        height = -self.skin / 2 - 0.15 - (self.bond + self.patch) * (len(self.faces) - 1)
        self._axes.text(place, height, text, ha="center", va="top", color=colour)

    def finish(self, title: str) -> None:
        """Name each layer with its thickness."""
        top = self.skin / 2 + self.bond + self.patch
        for (name, size), point, height in zip(self._sizes.items(), self._points, (0.0, top, top + 0.45), strict=False):
            label, leader = f"{name} {length_text(self._case, size)}", {"arrowstyle": "-", "linewidth": 0.5}
            self._axes.annotate(label, point, (1.15, height), va="center", arrowprops=leader)
        self._axes.set(title=title, xlim=(-1.05, 2.6), ylim=(-2, 2))


def across(axes: Axes, case: PlateCase) -> None:
    """Draw the section on x = 0, which runs along the load."""
    section = _Section(axes, case)
    if case.is_patched:
        scale = 1.3 / case.patch.span[1]
        ends = 0.65 - scale * np.cumsum([0, *(ring.width for ring in case.patch.rings[:-1])])
        section.cover(-ends, ends)
        if isinstance(case, PatchedCrack) and case.disbond:
            section.in_the_bond(-scale * case.disbond.length / 2, scale * case.disbond.length / 2, "white")
        if case.hole:
            _through(section, [(-scale * case.hole.radius, scale * case.hole.radius)])
    if isinstance(case, PatchedCrack) and not case.hole:
        axes.plot([0, 0], [-section.skin / 2, section.skin / 2], color=CRACK, linewidth=2, solid_capstyle="butt")
    if isinstance(case, PatchedCavity):
        _cavity(axes, section, case)
    held = "a patch on each face" if case.sides == 2 else f"bending {case.bending}" if case.is_eccentric else ""
    section.finish(f"Section on x = 0, not to scale\n{held}".strip())


def along(axes: Axes, case: PlateCase) -> None:
    """Draw the section on y = 0, which is the crack's plane, over the width that the plan shows."""
    section, view = _Section(axes, case), view_of(case)

    def placed(x: Any) -> Floats:
        return np.interp(x, (view.left, view.right), (-1, 1))

    if case.is_patched:
        rims = [ring.outline for ring in case.patch.rings]
        section.cover(*(placed([sign * rim.reach((sign, 0)) for rim in rims]) for sign in (-1, 1)))
        if isinstance(case, PatchedCrack) and case.disbond:
            half = case.disbond.outline(max(case.crack.sizes)).half_extent[0]
            section.in_the_bond(float(placed(-half)), float(placed(half)), "white")
    if tips := [x for cut in cuts(case) for x in cut]:
        section.in_the_skin(float(placed(min(tips))), float(placed(max(tips))), CRACK)
    _through(section, [placed(rim.centre[0] + rim.half_extent[0] * np.array([-1, 1])) for rim in holes(case)])
    if case.is_at_an_edge:
        section.beneath(-0.65, "free edge", "k")
    section.finish("Section on y = 0\nwith its thicknesses enlarged")


def _through(section: _Section, spans: Sequence[Sequence[float] | Floats]) -> None:
    """Draw holes through the skin, over which the patch is not bonded."""
    for start, end in spans:
        section.in_the_skin(start, end, "white")
        section.in_the_bond(start, end, "white")


def _cavity(axes: Axes, section: _Section, case: PatchedCavity) -> None:
    places, face = np.linspace(-1, 1, 41), section.skin / 2
    filler = BOND if case.is_patched and case.cavity.filled and not case.is_through else "white"
    bottom = section.skin * (case.remaining(np.abs(places)) - 0.5)
    axes.fill_between(0.25 * places, bottom, face, facecolor=filler, **_OUTLINED)
    if filler == "white":
        section.in_the_bond(-0.25, 0.25, "white")
    section.beneath(0, f"{length_text(case, case.cavity.depth)} deep")
