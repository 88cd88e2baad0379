"""A plate in plan, to scale: the whole repair with its loads, and a close-up of a crack with its holes."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Patch, Polygon, Rectangle

from ...cases import PatchedCavity, PatchedCrack
from ...cases.files import units
from ...cases.geometry.outline import Outline
from ...cases.kinds.plates import PlateCase
from .sketches import CRACK, PATCH, SKIN, arrow

# On a narrow skin a dimension lies across the skin's edge, so it gets a backing.
_BACKED: dict[str, Any] = {"facecolor": "white", "edgecolor": "none", "pad": 1}
_STIFFENER: dict[str, Any] = {"color": "0.35", "linewidth": 3, "alpha": 0.55, "solid_capstyle": "butt"}
_RIVETS: dict[str, Any] = {"color": "k", "linestyle": "", "marker": ".", "markersize": 2}


class View(NamedTuple):
    """The part of the skin that is drawn, in mm. It lies within `reach` of the middle of the picture."""

    left: float
    right: float
    top: float
    reach: float

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


def length_text(case: PlateCase, length: float) -> str:
    return units.show(length, units.LENGTH, case.system, digits=4)


def cuts(case: PlateCase) -> list[tuple[float, float]]:
    """The x at the mouth and at the tip of each of the longest cracks. A centre crack is two, from the origin."""
    if not isinstance(case, PatchedCrack):
        return []
    return [(sign * case.mouth, sign * (case.mouth + max(case.crack.sizes))) for sign in case.crack.signs]


def holes(case: PlateCase) -> list[Outline]:
    """The rims of any hole, and of the stop-drills of the longest crack."""
    drills = case.stop_drills(max(case.crack.sizes)) if isinstance(case, PatchedCrack) else []
    return [case.hole.outline, *drills] if case.hole else drills


def _damaged_span(case: PlateCase) -> tuple[float, float]:
    """The least and the greatest x that any crack or hole reaches."""
    ends = [each.centre[0] + sign * each.half_extent[0] for each in holes(case) for sign in (-1, 1)]
    ends += [0.0, *(tip for _, tip in cuts(case))]
    return float(min(ends)), float(max(ends))


def view_of(case: PlateCase) -> View:
    damaged, (width, length) = max(map(abs, _damaged_span(case))), case.half_size
    if isinstance(case, PatchedCavity):
        damaged = float(case.cavity.outline.half_extent.max())
    # Beside an edge, all that there is to draw lies on one side of the origin.
    share = 0.5 if case.is_at_an_edge else 1.0
    if case.is_a_bare_bay:
        reach = 1.1 * max(width, length)
    elif not case.is_patched:
        reach = share * (1.1 * width if width < 10 * damaged else 4 * damaged)
    elif case.patch.is_full_width:
        reach = 1.55 * max(case.patch.span[1] / 2, damaged)
    else:
        across, along = case.patch.outline.half_extent
        patched = max(np.abs(rim.samples).max() for rim in case.rims)
        reach = max(1.55 * max(share * across, along, share * damaged), 1.15 * share * patched)
    # The nearest stiffeners on each axis are brought into view, unless that would shrink the repair fourfold.
    for along in "xy":
        nearest = min({abs(each.position) for each in case.stiffeners if each.along == along} - {0.0}, default=0.0)
        reach = max(reach, 1.2 * share * nearest) if share * nearest < 4 * reach else reach
    right = min(width, reach / share)
    return View(0.0 if case.is_at_an_edge else -right, right, min(length, reach), reach)


def plan(axes: Axes, case: PlateCase) -> None:
    view = view_of(case)
    left, right, top, reach = view
    skin = axes.add_patch(Rectangle((left, -top), right - left, 2 * top, facecolor=SKIN))
    side, end = ("k-" if drawn == real else "k--" for drawn, real in zip((right, top), case.half_size, strict=True))
    axes.plot([left] * 2, [-top, top], "k-" if case.is_at_an_edge else side, linewidth=0.7)
    axes.plot([right] * 2, [-top, top], side, linewidth=0.7)
    for y in (-top, top):
        axes.plot([left, right], [y, y], end, linewidth=0.7)
    _stiffeners(axes, case, view)
    if case.is_patched:
        _patches(axes, case, view, skin)
        _patch_sizes(axes, case, view)
    _damage(axes, case)
    _damage_sizes(axes, case, view)
    for gauge in case.gauge:
        axes.plot(gauge.x, gauge.y, "k", marker=(2, 0, gauge.angle), markersize=7, markeredgewidth=2)
    _loads(axes, case, view)
    room = 1.22 * reach
    axes.set(xlim=(view.middle - room, view.middle + room), ylim=(-room, room), aspect="equal")


def close_up(axes: Axes, case: PlateCase) -> None:
    """Draw the crack and its holes, with the points from which and to which its size is measured."""
    assert isinstance(case, PatchedCrack)
    (least, greatest), crack, rims = _damaged_span(case), case.crack, holes(case)
    span, radius = greatest - least, max(float(each.half_extent[1]) for each in rims)
    gap, left = 0.08 * span, 0.0 if case.is_at_an_edge else least - 0.15 * span
    right, top = min(greatest + 0.15 * span, case.half_size[0]), max(0.5 * span, radius + 4.5 * gap)
    axes.add_patch(Rectangle((left, -top), right - left, 2 * top, facecolor=SKIN))
    if case.is_at_an_edge:
        axes.plot([0, 0], [-top, top], "k-", linewidth=0.7)
    _damage(axes, case)

    sizes = {"drilled at": crack.drilled_at, _symbol(case): max(crack.sizes)}
    for row, (name, size) in enumerate(((name, size) for name, size in sizes.items() if size), start=1):
        y, ends = -radius - (1.7 * row - 0.9) * gap, (case.mouth, case.mouth + size)
        axes.vlines(ends, y - 0.2 * gap, 0, "k", linewidth=0.3, zorder=1.5)
        arrow(axes, (ends[0], y), (ends[1], y), "<->")
        style = {"ha": "center", "va": "top", "fontsize": 8, "bbox": _BACKED | {"facecolor": SKIN}}
        axes.text(sum(ends) / 2, y - 0.3 * gap, f"{name} {length_text(case, size)}", style)
    named = [("hole", case.hole.outline, 2.8)] if case.hole else []
    named += [("stop-drill", each, 1.2) for each in case.stop_drills(max(crack.sizes))[:1]]
    for name, rim, height in named:
        x, half = rim.centre[0], float(rim.half_extent[1])
        axes.annotate(
            f"{name} Ø {length_text(case, 2 * half)}",
            (x, half),
            (float(np.clip(x, left + 0.35 * span, right - 0.35 * span)), radius + height * gap),
            ha="center",
            fontsize=8,
            arrowprops={"arrowstyle": "-", "linewidth": 0.5, "shrinkB": 0},
        )
    axes.set(title="The damage in the skin, enlarged", aspect="equal")
    axes.set(xlim=(left - gap, right + gap), ylim=(-top - gap, top + gap))


def _shape(outline: Outline) -> Patch:
    if outline.polygon is None:
        return Ellipse(outline.centre, *2 * outline.half_extent)
    return Polygon(outline.polygon + outline.centre)


def _patches(axes: Axes, case: PlateCase, view: View, skin: Patch) -> None:
    if case.patch.is_full_width:
        end = case.patch.span[1] / 2
        axes.add_patch(Rectangle((view.left, -end), view.right - view.left, 2 * end, facecolor=PATCH))
        axes.hlines([-end, end], view.left, view.right, "k", linewidth=0.8)
        return
    for rings in case.layout:
        for number, ring in enumerate(rings):
            shape = axes.add_patch(_shape(ring.outline))
            shape.set(facecolor=PATCH, edgecolor="k", linewidth=0.3 if number else 0.8)
            if case.is_at_an_edge:  # Its outlines are those of a whole patch, of which only this half exists.
                shape.set_clip_path(skin)


def _stiffeners(axes: Axes, case: PlateCase, view: View) -> None:
    """They lie beneath the skin, and are drawn over everything but the crack."""
    spans = (view.left, view.right), (-view.top, view.top)
    for each in case.stiffeners:
        (first, last), (least, most) = spans[each.axis], spans[1 - each.axis]
        if not least <= each.position <= most:
            continue
        gap, pitch, rivets = 0.04 * view.reach * each.broken, each.pitch, np.zeros(0)
        if pitch and last - first < 80 * pitch:
            rivets = pitch * np.arange(np.ceil(first / pitch), last / pitch)
        for along, style in (([first, -gap, np.nan, gap, last], _STIFFENER), (rivets, _RIVETS)):
            pair = along, np.full(len(along), each.position)
            axes.plot(*(pair[::-1] if each.axis else pair), **style, zorder=1.8)


def _patch_sizes(axes: Axes, case: PlateCase, view: View) -> None:
    (left, bottom), (right, top) = (end(case.patch.outline.samples, axis=1) for end in (np.min, np.max))
    gap = 0.12 * view.reach
    if case.patch.is_full_width:
        left = 0.5 * view.left
    else:
        left = max(left, view.left)
        arrow(axes, (left, bottom - gap), (right, bottom - gap), "<->")
        axes.text(
            (left + right) / 2, bottom - 1.4 * gap, length_text(case, right - left), ha="center", va="top", bbox=_BACKED
        )
    # The length stands clear of a crack that has outgrown the patch, and on the skin's side of a free edge.
    least, greatest = _damaged_span(case)
    x, side = (max(right, greatest) + gap, 1) if case.is_at_an_edge else (min(left, least) - gap, -1)
    arrow(axes, (x, bottom), (x, top), "<->")
    style = {"ha": "left" if side > 0 else "right", "va": "center", "rotation": 90, "bbox": _BACKED}
    axes.text(x + 0.4 * side * gap, 0, length_text(case, top - bottom), style)


def _damage(axes: Axes, case: PlateCase) -> None:
    loose = {"facecolor": "white", "edgecolor": CRACK, "linestyle": "--"}
    if isinstance(case, PatchedCrack) and case.disbond:
        axes.add_patch(_shape(case.disbond.outline(max(case.crack.sizes)))).set(**loose)
    if isinstance(case, PatchedCavity):
        axes.add_patch(_shape(case.cavity.outline)).set(**loose)
    for cut in cuts(case):
        axes.plot(cut, [0, 0], color=CRACK, linewidth=2, solid_capstyle="butt")
    for rim in holes(case):
        axes.add_patch(_shape(rim)).set(facecolor="white", edgecolor="k", linewidth=0.7, zorder=2.5)


def _symbol(case: PatchedCrack) -> str:
    return "a ≤" if case.crack.is_central else "length ≤"


def _damage_sizes(axes: Axes, case: PlateCase, view: View) -> None:
    style: dict[str, Any] = {"ha": "center", "va": "bottom", "color": CRACK}
    above = 0.036 * view.reach + max((float(each.half_extent[1]) for each in holes(case)), default=0.0)
    if isinstance(case, PatchedCavity):
        width, length = (length_text(case, each) for each in (case.cavity.width, case.cavity.length))
        axes.text(0, 0.6 * case.cavity.length, f"{width} ×\n{length}", style)
    elif isinstance(case, PatchedCrack):
        size, x = max(case.crack.sizes), 0.0
        above += case.disbond.length / 2 if case.disbond else 0
        if case.is_at_an_edge:
            x, style = 0.03 * view.reach, style | {"ha": "left"}
        if case.stiffeners and not case.is_patched:
            style |= {"bbox": _BACKED | {"facecolor": SKIN}}
        separator = " " if case.crack.is_central else "\n"
        axes.text(x, above, f"{_symbol(case)}{separator}{length_text(case, size)}", style, fontsize=8)
    elif case.hole:
        axes.text(0, above, f"Ø {length_text(case, case.hole.diameter)}", style, fontsize=8)


def _loads(axes: Axes, case: PlateCase, view: View) -> None:
    load, gap, w, h = case.load, 0.12 * view.reach, (view.right - view.left) / 2, view.top

    def traction(stress: float, start: tuple[float, float], end: tuple[float, float]) -> None:
        for sign in (-1, 1) if stress else ():
            first, last = ((view.middle + sign * x, sign * y) for x, y in (start, end))
            arrow(axes, first, last, "->" if stress > 0 else "<-")

    xx, yy, _ = load.stresses(case.skin)
    for offset in (-0.5, 0, 0.5):
        traction(yy, (offset * w, h), (offset * w, h + 1.6 * gap))
        traction(xx, (w, offset * h), (w + 1.6 * gap, offset * h))
    traction(load.tau_xy, (0.6 * w, h + gap / 2), (0.95 * w, h + gap / 2))
    traction(load.tau_xy, (w + gap / 2, 0.6 * h), (w + gap / 2, 0.95 * h))
    loads = [
        f"{symbol} = {units.show(value, dimension, case.system, digits=4)}"
        for symbol, value, dimension in (
            ("σ_y", yy, units.STRESS),
            ("σ_x", xx, units.STRESS),
            ("τ_xy", load.tau_xy, units.STRESS),
            ("ΔT", load.temperature_change, units.TEMPERATURE_CHANGE),
            ("p", load.pressure, units.STRESS),
            (f"R about {case.skin.axis or 'x'}", case.skin.radius, units.LENGTH),
        )
        if value
    ]
    axes.set_title("\n".join(["Plan: x across, y up", *(", ".join(loads[n : n + 2]) for n in range(0, len(loads), 2))]))
