"""A drawing of each kind of case."""

from functools import singledispatch

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Polygon, Rectangle

from ...cases import Case, PatchedCavity, PatchedCrack, units
from ...cases.plates import PlateCase
from .canvas import Picture, as_vector, panels

SKIN, PATCH, BOND, _CRACK = "#e4e7ea", "#a9cfe8", "#E69F00", "#b00020"


@singledispatch
def sketch(case: Case) -> Picture | None:
    return None


@sketch.register
def _plate(case: PlateCase) -> Picture:
    figure, (plan, section) = panels(2, columns=2, size=(3.6, 3.4))
    _plan(plan, case)
    _section(section, case)
    gauges = " The short black bars are gauges." if case.gauge else ""
    return as_vector(figure, f"The repair. The skin goes on beyond any dashed edge.{gauges}")


def _plan(axes: Axes, case: PlateCase) -> None:
    def show(value: float, dimension: units.Dimension = units.LENGTH) -> str:
        return units.show(value, dimension, case.system, digits=4)

    (a, b), load, polygon = (size / 2 for size in case.patch.extent), case.load, case.patch.polygon
    crack = max(case.crack.half_length) if isinstance(case, PatchedCrack) else 0.0
    reach = 1.55 * max(a, b, crack)
    w, h = (min(size / 2, reach) if size else reach for size in (case.skin.width, case.skin.length))
    axes.add_patch(Rectangle((-w, -h), 2 * w, 2 * h, facecolor=SKIN))
    for sign in (-1, 1):
        axes.plot([sign * w] * 2, [-h, h], "k-" if w < reach else "k--", linewidth=0.7)
        axes.plot([-w, w], [sign * h] * 2, "k-" if h < reach else "k--", linewidth=0.7)
    shape = Ellipse((0, 0), 2 * a, 2 * b) if polygon is None else Polygon(polygon)
    axes.add_patch(shape).set(facecolor=PATCH, edgecolor="k", linewidth=0.8)
    if isinstance(case, PatchedCavity):
        hollow = case.cavity
        axes.add_patch(
            Ellipse((0, 0), hollow.width, hollow.length, facecolor="white", edgecolor=_CRACK, linestyle="--")
        )
        axes.text(
            0,
            0.6 * hollow.length,
            f"{show(hollow.width)} ×\n{show(hollow.length)}",
            ha="center",
            va="bottom",
            color=_CRACK,
        )

    gap = 0.12 * reach
    # On a narrow skin a dimension lies across the skin's edge, so it gets a backing.
    backed = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    arrow(axes, (-a, -b - gap), (a, -b - gap), "<->")
    axes.text(0, -b - 1.4 * gap, show(2 * a), ha="center", va="top", bbox=backed)
    arrow(axes, (-a - gap, -b), (-a - gap, b), "<->")
    axes.text(-a - 1.4 * gap, 0, show(2 * b), ha="right", va="center", rotation=90, bbox=backed)
    if crack:
        axes.plot([-crack, crack], [0, 0], color=_CRACK, linewidth=2, solid_capstyle="butt")
        axes.text(0, 0.3 * gap, f"a ≤ {show(crack)}", ha="center", va="bottom", color=_CRACK)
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
    """Thicknesses are in proportion to each other, down to what can still be seen."""
    sizes = case.skin.laminate.thickness, case.adhesive.thickness, case.patch.laminate.thickness
    skin, bond, patch = (max(size / sum(sizes), 0.06) for size in sizes)
    axes.add_patch(Rectangle((-1, -skin / 2), 2, skin, facecolor=SKIN, edgecolor="k", linewidth=0.7))
    for sign in (1, -1)[: case.patch.sides]:
        for start, height, colour in ((skin / 2, bond, BOND), (skin / 2 + bond, patch, PATCH)):
            axes.add_patch(
                Rectangle((-0.65, sign * start), 1.3, sign * height, facecolor=colour, edgecolor="k", linewidth=0.7)
            )
    if isinstance(case, PatchedCrack):
        axes.plot([0, 0], [-skin / 2, skin / 2], color=_CRACK, linewidth=2, solid_capstyle="butt")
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
            color=_CRACK,
        )

    top = skin / 2 + bond + patch
    points = (0.85, 0.0), (0.65, skin / 2 + bond / 2), (0.65, top - patch / 2)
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
