"""A drawing of each kind of case."""

from functools import singledispatch

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Patch, Polygon, Rectangle

from ...cases import Case, CrackGrowth, PatchedCavity, PatchedCrack
from ...cases.files import units
from ...cases.geometry.outline import Outline
from ...cases.kinds.plates import PlateCase
from .canvas import Picture, as_vector, panels

SKIN, PATCH, BOND, CRACK = "#e4e7ea", "#a9cfe8", "#E69F00", "#b00020"


@singledispatch
def sketch(case: Case) -> Picture | None:
    """A drawing of the case. Each kind registers its own, and one that has not gives None."""
    return None


@sketch.register
def _plate(case: PlateCase) -> Picture:
    figure, (plan, section) = panels(2, columns=2, size=(3.6, 3.4))
    _plan(plan, case)
    _section(section, case)
    gauges = " The short black bars are gauges." if case.gauge else ""
    steps = " Thin lines are the taper's steps." if case.patch.taper else ""
    disbond = " The white ellipse is the disbond." if getattr(case, "disbond", None) else ""
    return as_vector(figure, f"The repair. The skin goes on beyond any dashed edge.{gauges}{steps}{disbond}")


@sketch.register
def _growth(case: CrackGrowth) -> Picture:
    if case.patch:
        return _plate(case.repair(1.0, case.end))
    figure, (axes,) = panels(1, columns=1, size=(3.6, 3.4))
    w, h = (min((size or np.inf) / 2, 4 * case.end) for size in (case.skin.width, case.skin.length))
    axes.add_patch(Rectangle((-w, -h), 2 * w, 2 * h, facecolor=SKIN))
    axes.plot([-case.end, case.end], [0, 0], color=CRACK, linewidth=2, solid_capstyle="butt")
    axes.text(0, 0.1 * h, f"a ≤ {units.show(case.end, units.LENGTH, case.system, 4)}", ha="center", color=CRACK)
    for x in (-0.5 * w, 0, 0.5 * w):
        for sign in (-1, 1):
            arrow(axes, (x, sign * h), (x, 1.25 * sign * h), "->")
    title = f"Plan: σ_y = {units.show(case.load.sigma_y, units.STRESS, case.system, 4)}"
    axes.set(title=title, xlim=(-1.1 * w, 1.1 * w), ylim=(-1.3 * h, 1.3 * h), aspect="equal")
    axes.set_axis_off()
    return as_vector(figure, "The bare skin around the crack.")


def _shape(outline: Outline) -> Patch:
    if outline.polygon is None:
        return Ellipse(outline.centre, *2 * outline.half_extent)
    return Polygon(outline.polygon + outline.centre)


def _plan(axes: Axes, case: PlateCase) -> None:
    def show(value: float, dimension: units.Dimension = units.LENGTH) -> str:
        return units.show(value, dimension, case.system, digits=4)

    (left, bottom), (right, top) = (end(case.patch.outline.samples, axis=1) for end in (np.min, np.max))
    load, patched = case.load, max(np.abs(rim.samples).max() for rim in case.rims)
    crack = max(case.crack.sizes) if isinstance(case, PatchedCrack) else 0.0
    reach = max(1.55 * max(*case.patch.outline.half_extent, crack), 1.15 * patched)
    if case.patch.is_full_width:
        reach = 1.55 * max(top, crack)
    w, h = (min(size / 2, reach) if size else reach for size in (case.skin.width, case.skin.length))
    axes.add_patch(Rectangle((-w, -h), 2 * w, 2 * h, facecolor=SKIN))
    for sign in (-1, 1):
        axes.plot([sign * w] * 2, [-h, h], "k-" if w < reach else "k--", linewidth=0.7)
        axes.plot([-w, w], [sign * h] * 2, "k-" if h < reach else "k--", linewidth=0.7)
    if case.patch.is_full_width:
        axes.add_patch(Rectangle((-w, bottom), 2 * w, 2 * top, facecolor=PATCH))
        axes.hlines([bottom, top], -w, w, "k", linewidth=0.8)
    else:
        for rings in case.layout:
            for number, ring in enumerate(rings):
                width = 0.3 if number else 0.8
                axes.add_patch(_shape(ring.outline)).set(facecolor=PATCH, edgecolor="k", linewidth=width)
    disbond = case.disbond.outline(crack) if isinstance(case, PatchedCrack) and case.disbond else None
    if disbond:
        axes.add_patch(_shape(disbond)).set(facecolor="white", edgecolor=CRACK, linestyle="--")
    if isinstance(case, PatchedCavity):
        cavity = case.cavity
        axes.add_patch(Ellipse((0, 0), cavity.width, cavity.length, facecolor="white", edgecolor=CRACK, linestyle="--"))
        axes.text(
            0,
            0.6 * cavity.length,
            f"{show(cavity.width)} ×\n{show(cavity.length)}",
            ha="center",
            va="bottom",
            color=CRACK,
        )

    gap = 0.12 * reach
    # On a narrow skin a dimension lies across the skin's edge, so it gets a backing.
    backed = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    if case.patch.is_full_width:
        left = -0.5 * w
    else:
        arrow(axes, (left, bottom - gap), (right, bottom - gap), "<->")
        axes.text(0, bottom - 1.4 * gap, show(right - left), ha="center", va="top", bbox=backed)
    arrow(axes, (left - gap, bottom), (left - gap, top), "<->")
    axes.text(left - 1.4 * gap, 0, show(top - bottom), ha="right", va="center", rotation=90, bbox=backed)
    if crack:
        axes.plot([-crack, crack], [0, 0], color=CRACK, linewidth=2, solid_capstyle="butt")
        above = 0.3 * gap + (disbond.half_extent[1] if disbond else 0)
        axes.text(0, above, f"a ≤ {show(crack)}", ha="center", va="bottom", color=CRACK, fontsize=8)
    for gauge in case.gauge:
        axes.plot(gauge.x, gauge.y, "k", marker=(2, 0, gauge.angle), markersize=7, markeredgewidth=2)

    for sign in (-1, 1):
        for offset in (-0.5, 0, 0.5):
            if load.sigma_y:
                arrow(
                    axes,
                    (offset * w, sign * h),
                    (offset * w, sign * (h + 1.6 * gap)),
                    "->" if load.sigma_y > 0 else "<-",
                )
            if load.sigma_x:
                arrow(
                    axes,
                    (sign * w, offset * h),
                    (sign * (w + 1.6 * gap), offset * h),
                    "->" if load.sigma_x > 0 else "<-",
                )
        if load.tau_xy:
            style = "->" if load.tau_xy > 0 else "<-"
            arrow(axes, (sign * 0.6 * w, sign * (h + gap / 2)), (sign * 0.95 * w, sign * (h + gap / 2)), style)
            arrow(axes, (sign * (w + gap / 2), sign * 0.6 * h), (sign * (w + gap / 2), sign * 0.95 * h), style)
    loads = [
        f"{symbol} = {show(value, dimension)}"
        for symbol, value, dimension in (
            ("σ_y", load.sigma_y, units.STRESS),
            ("σ_x", load.sigma_x, units.STRESS),
            ("τ_xy", load.tau_xy, units.STRESS),
            ("ΔT", load.temperature_change, units.TEMPERATURE_CHANGE),
        )
        if value
    ]
    axes.set_title("\n".join(["Plan: x across, y up", ", ".join(loads[:2]), ", ".join(loads[2:])]).strip())
    axes.set(xlim=(-1.22 * reach, 1.22 * reach), ylim=(-1.22 * reach, 1.22 * reach), aspect="equal")
    axes.set_axis_off()


def _section(axes: Axes, case: PlateCase) -> None:
    """Draw the section on x = 0. Thicknesses are in proportion to each other, down to what can still be seen."""
    sizes = case.skin.laminate.thickness, case.adhesive.thickness, case.patch.laminate.thickness
    skin, bond, patch = (max(size / sum(sizes), 0.06) for size in sizes)
    axes.add_patch(Rectangle((-1, -skin / 2), 2, skin, facecolor=SKIN, edgecolor="k", linewidth=0.7))
    rings, scale = case.patch.rings, 1.3 / case.patch.span[1]
    ends = 0.65 - scale * np.cumsum([0, *(ring.width for ring in rings[:-1])])
    heights = np.array([ring.laminate.thickness for ring in rings]) * patch / sizes[2]
    stairs = np.column_stack([ends.repeat(2), np.append(0, heights.repeat(2)[:-1]) + skin / 2 + bond])
    faces = (1, -1) if case.patch.sides == 2 else (1,)
    for sign in faces:
        outlined = {"edgecolor": "k", "linewidth": 0.7}
        axes.add_patch(Rectangle((-0.65, sign * skin / 2), 1.3, sign * bond)).set(facecolor=BOND, **outlined)
        axes.add_patch(Polygon(np.vstack([stairs, stairs[::-1] * (-1, 1)]) * (1, sign))).set(
            facecolor=PATCH, **outlined
        )
        if isinstance(case, PatchedCrack) and case.disbond:
            length = scale * case.disbond.length
            axes.add_patch(Rectangle((-length / 2, sign * skin / 2), length, sign * bond)).set(
                facecolor="w", **outlined
            )
    if isinstance(case, PatchedCrack):
        axes.plot([0, 0], [-skin / 2, skin / 2], color=CRACK, linewidth=2, solid_capstyle="butt")
    if isinstance(case, PatchedCavity):
        across = np.linspace(-1, 1, 41)
        bottom = skin * (case.remaining(np.abs(across)) - 0.5)
        filler = BOND if case.cavity.filled else "white"
        axes.fill_between(0.25 * across, bottom, skin / 2, facecolor=filler, edgecolor="k", linewidth=0.7)
        depth = units.show(case.cavity.depth, units.LENGTH, case.system, digits=4)
        axes.text(
            0,
            -skin / 2 - 0.15 - (bond + patch) * (case.patch.sides - 1),
            f"{depth} deep",
            ha="center",
            va="top",
            color=CRACK,
        )

    top = skin / 2 + bond + patch
    points = (0.85, 0.0), (0.65, skin / 2 + bond / 2), (ends[-1], top - patch / (2 * len(rings)))
    for name, size, point, height in zip(
        ("skin", "adhesive", "patch"), sizes, points, (0.0, top, top + 0.45), strict=True
    ):
        label = f"{name} {units.show(size, units.LENGTH, case.system, digits=4)}"
        axes.annotate(label, point, (1.15, height), va="center", arrowprops={"arrowstyle": "-", "linewidth": 0.5})
    held = "a patch on each face" if case.patch.sides == 2 else f"bending {case.bending}"
    axes.set(title=f"Section on x = 0, not to scale\n{held}", xlim=(-1.05, 2.6), ylim=(-2, 2))
    axes.set_axis_off()


def arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float], style: str) -> None:
    axes.annotate("", end, start, arrowprops={"arrowstyle": style, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0})
