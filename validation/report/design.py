"""The report of a patch design: a dimensioned drawing, the margins and the design chart."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse

from ...analytic.plates.inclusion import elliptical_inclusion, isotropic_stiffness
from ...cases import PatchDesign
from ...cases.files import units
from ..sizing import phrases
from ..sizing.case_files import case_files
from ..sizing.margins import Design, SizedPatch
from ..wording import values
from .canvas import COLOURS, Picture, as_vector, house_style, panels
from .pages import templates

_STIFFNESS_RATIOS, _ASPECT_RATIOS = (0.5, 1.0, 1.5, 2.0), (0.2, 0.5, 1.0, 2.0, 4.0, 7.0)


def design_report(outcome: Design) -> str:
    with house_style():
        drawing, chart = _drawing(outcome.patch, outcome.case), _chart(outcome)
    return (
        templates()
        .get_template("design.html")
        .render(
            outcome=outcome,
            case=outcome.case,
            say=phrases,
            drawing=drawing,
            chart=chart,
            case_files=case_files(outcome),
            inputs=list(values.inputs(outcome.case)),
        )
    )


def _drawing(patch: SizedPatch, case: PatchDesign) -> Picture:
    figure, (plan, section) = panels(2, columns=2, size=(5.4, 4.6))
    _plan(plan, patch, case)
    _section(section, patch, case)
    for axes in (plan, section):
        axes.set_axis_off()
    return as_vector(figure, "The patch in plan, to scale, and its section along the load, with thicknesses enlarged.")


def _plan(axes: Axes, patch: SizedPatch, case: PatchDesign) -> None:
    for _, rim in patch._layout.patch.ply_outlines:
        axes.fill(
            *(rim.samples if rim.polygon is None else rim.polygon.T),
            facecolor=(0, 0.45, 0.7, 0.08),
            edgecolor=COLOURS[0],
            linewidth=0.7,
        )
    x, y, half, gap = patch.width / 2, patch.length / 2, case.damage.width / 2, 0.07 * max(patch.width, patch.length)
    if case.damage.is_crack:
        final = min(patch.final_half_length or half, x + gap / 2)
        axes.plot([-final, final], [0, 0], ":", color=COLOURS[1])
        axes.plot([-half, half], [0, 0], color=COLOURS[1], linewidth=2.2)
    else:
        axes.add_patch(Ellipse((0, 0), case.damage.width, case.damage.extent, color=COLOURS[1], alpha=0.6))
    _dimension(axes, (-half, -case.damage.extent / 2), (half, -case.damage.extent / 2), (0, -0.6 * gap), case)
    _dimension(axes, (-x, -y), (x, -y), (0, -gap), case)
    _dimension(axes, (x, -y), (x, y), (gap, 0), case)
    if (corners := patch._layout.patch.polygon) is not None and len(corners) == 8:
        top, side = (np.abs(corners[np.isclose(np.abs(corners[:, 1 - k]), at), k]).max() for k, at in ((0, y), (1, x)))
        _dimension(axes, (-top, y), (top, y), (0, gap), case)
        _dimension(axes, (-x, -side), (-x, side), (-gap, 0), case)
    axes.annotate(
        "", (-x - 2.6 * gap, 2 * gap), (-x - 2.6 * gap, -2 * gap), arrowprops={"arrowstyle": "<|-|>", "color": "k"}
    )
    axes.text(-x - 2.9 * gap, 0, "load, and 0°", rotation=90, ha="right", va="center")
    axes.set(xlim=(-x - 4 * gap, x + 2.4 * gap), ylim=(-y - 2.2 * gap, y + 2.2 * gap), aspect="equal")


def _section(axes: Axes, patch: SizedPatch, case: PatchDesign) -> None:
    skin, ply, y = case.skin.full_thickness, patch.ply_thickness, patch.length / 2
    axes.fill_between([-1.25 * y, 1.25 * y], -skin, 0, color="0.8")
    depth, half = case.removed * skin, max(case.damage.extent / 2, 0.006 * y)
    axes.fill_between([-half, half], -depth, 0, color=COLOURS[1])
    for number, each in enumerate(patch.plies):
        undersides = [number * ply]
        if case.patch.sides == 2:
            undersides.append(-skin - (number + 1) * ply)
        for low in undersides:
            colour = COLOURS[5] if each.angle == 0 else COLOURS[4]
            axes.fill_between(
                [-each.length / 2, each.length / 2],
                low,
                low + ply,
                facecolor=colour,
                edgecolor=COLOURS[0],
                linewidth=0.5,
            )
    top = len(patch.plies) * ply
    height = top * case.patch.sides + skin
    _dimension(axes, (1.25 * y, -skin), (1.25 * y, 0), (0.1 * y, 0), case, turned=False)
    _dimension(axes, (y, 0), (y, top), (0.35 * y, 0), case, turned=False)
    inner = patch.plies[-1].length / 2
    _dimension(axes, (-inner, top), (inner, top), (0, 0.2 * height), case)
    if inner < y:
        _dimension(axes, (-y, top), (-inner, top), (0, 0.5 * height), case)
    axes.text(-1.22 * y, -skin / 2, "skin", va="center")
    axes.set(xlim=(-1.35 * y, 1.9 * y), ylim=(top - 2.6 * height, top + 1.6 * height))


def _dimension(
    axes: Axes,
    start: tuple[float, float],
    end: tuple[float, float],
    offset: tuple[float, float],
    case: PatchDesign,
    *,
    turned: bool = True,
) -> None:
    """Draw a dimension line from `start` to `end`, moved aside by `offset`, and label it with its length."""
    ends, shift = np.array([start, end]), np.array(offset)
    for each in ends:
        axes.plot(*np.transpose([each, each + 1.15 * shift]), color="0.4", linewidth=0.5)
    style = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.7}
    axes.annotate("", tuple(ends[0] + shift), tuple(ends[1] + shift), arrowprops=style)
    across, up = np.sign(shift).astype(int).tolist()
    axes.annotate(
        phrases.size(float(np.hypot(*(ends[1] - ends[0]))), case),
        tuple(ends.mean(axis=0) + shift),
        (4 * across, 4 * up),
        textcoords="offset points",
        rotation=90 if across and turned else 0,
        ha={0: "center", 1: "left", -1: "right"}[across],
        va={0: "center", 1: "bottom", -1: "top"}[up],
    )


def chart_point(stiffness_ratio: np.ndarray, aspect_ratio: np.ndarray, poisson: float, biaxiality: float) -> np.ndarray:
    """The skin's stress under an isotropic elliptical patch and at its tip, over the remote stress.

    The two are stacked along the first axis. This is the chart of Duong and Wang (2007), Fig. 3.6.
    """
    found = elliptical_inclusion(
        skin_modulus=1.0,
        skin_poisson=poisson,
        skin_thickness=1.0,
        patch_stiffness=isotropic_stiffness(1.0, poisson),
        patch_thickness=stiffness_ratio,
        aspect_ratio=aspect_ratio,
        remote_stress=(biaxiality, 1.0, 0.0),
    )
    return np.array([found.skin_stress[..., 1], found.carried_stress[..., 1]])


def _chart(outcome: Design) -> Picture:
    case = outcome.case
    figure, (axes,) = panels(1, columns=1, size=(10.8, 4.4))

    def at(ratio: np.ndarray | float, aspect: np.ndarray | float) -> np.ndarray:
        stiffness, shape = np.broadcast_arrays(ratio, aspect)
        return chart_point(stiffness, shape, case.metal.nu, case.load.biaxiality)

    for ratio in _STIFFNESS_RATIOS:
        axes.plot(*(line := at(ratio, np.geomspace(0.2, 7, 40))), color="0.35", linewidth=0.9)
        axes.annotate(f"S = {ratio:g}", tuple(line[:, 0]), (0, -11), textcoords="offset points", ha="center")
    for aspect in _ASPECT_RATIOS:
        axes.plot(*(line := at(np.linspace(0.5, 2, 20), aspect)), "--", color="0.6", linewidth=0.8)
        axes.annotate(f"L/W = {aspect:g}", tuple(line[:, -1]), (-4, 3), textcoords="offset points", ha="right")
    groups = ("alternatives", outcome.alternatives, "o", 2), ("rejected", outcome.rejected, "x", 1)
    for label, patches, marker, colour in (
        *groups,
        ("chosen" if outcome.passed else "fails", (outcome.patch,), "*", 0),
    ):
        if patches:
            ratios = [
                next(each.demand for each in patch.margins if each.criterion == "least_stiffness") for patch in patches
            ]
            points = at(np.array(ratios), np.array([each.length / each.width for each in patches]))
            axes.plot(*points, marker, color=COLOURS[colour], markersize=14 if marker == "*" else 6, label=label)
    limit = next(each.allowed for each in outcome.patch.margins if each.criterion == "tip_concentration")
    axes.axhline(
        limit,
        color=COLOURS[1],
        linewidth=1,
        label=f"limit at the tip, {units.show(limit, units.NUMBER, case.system, 3)}",
    )
    axes.set(xlabel="skin stress under the patch, over the load", ylabel="skin stress at the tip, over the load")
    axes.margins(0.1)
    axes.legend(loc="upper left")
    return as_vector(
        figure,
        f"The design chart at a biaxiality of {case.load.biaxiality:g}, by stiffness ratio S and aspect ratio. "
        "It is for an isotropic ellipse under load alone. The margins also count anisotropy and temperature.",
    )
