"""Plots that serve every model: the solvers' curves overlaid, and the twins' mesh convergence."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from ...cases.arrays import Floats
from ...cases.results.quantities import with_role
from ..wording.values import in_reader_units
from .canvas import COLOURS, MARKERS, Picture, as_vector, labelled, panels

if TYPE_CHECKING:
    from ..result import Result

_DASHES = ("-", "--", "-.", ":")
_MOST_CONVERGENCE_LINES = 6
_COUNTED = ("ply", "edge", "gauge")
_MOST_CURVES = 4


def overlays(result: Result) -> Picture | None:
    caption = "Models are drawn as lines, and twins and outside results as markers. Lines that agree hide each other."
    return as_vector(figure, caption) if (figure := overlay_figure(result)) else None


def overlay_figure(result: Result, only: str | None = None, *, is_narrow: bool = False) -> Figure | None:
    """A panel for each checked quantity that varies along something: lines for models, markers for twins.

    A figure that `is_narrow` has no empty columns. The report's has three, so that its text keeps one size.
    """
    system, panels_by_name = result.case.system, dict[str, dict[str, xr.DataArray]]()
    checked = {only} if only else {check.quantity for check in result.checks if check.rung != "regression"}
    for solver, solution in result.solutions.items():
        for name, values in with_role(solution, "quantity", "curve").items():
            if name in checked and values.ndim and (values.size > 1 or "ply" not in values.dims):
                panels_by_name.setdefault(name, {})[solver] = values
    # Where there are many, the twins that only repeat their models give way to the one with the fullest physics.
    fullest = {check.against for check in result.checks if check.rung == "model-error"}
    for name, curves in panels_by_name.items():
        if len(curves) > _MOST_CURVES and fullest & curves.keys():
            shown = (solver for solver in curves if solver in fullest or "unknowns" not in result.solutions[solver])
            panels_by_name[name] = {solver: curves[solver] for solver in shown}
    shared = {name: curves for name, curves in panels_by_name.items() if len(curves) > 1 or only}
    if not shared:
        return None

    figure, grid = (
        panels(len(shared), len(shared), (5.4, 3.6)) if is_narrow and len(shared) < 3 else panels(len(shared))
    )
    styles = _styles(result)
    for axes, (name, curves) in zip(grid, shared.items(), strict=True):
        # Of several curves, the one for the largest value of each other coordinate. Outside results come last.
        last = [*curves.values()][-1]
        for solver, values in curves.items():
            curve = values.sel({dim: last[dim].max() for dim in last.dims[:-1]}).sortby(values.dims[-1])
            along = curve[curve.dims[0]]
            (x, x_unit), (y, y_unit) = in_reader_units(along, system), in_reader_units(curve, system)
            # A model's few values get dots, since the line between them only guides the eye.
            dots: dict[str, Any] = {"marker": "."} if values.attrs["role"] == "quantity" else {}
            axes.plot(x, y, label=solver, **(dots | styles[solver]))
        chosen = [(dim, *in_reader_units(curve[dim], system)) for dim in values.dims[:-1]]
        axes.set_title(name + "".join(f"\n{dim} = {value:.4g} {unit}" for dim, value, unit in chosen))
        axes.set(xlabel=labelled(along.attrs["long_name"], x_unit), ylabel=y_unit)
        axes.grid(alpha=0.25)
        if along.dims[0] in _COUNTED:
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        if along.attrs.get("spacing") == "graded":
            _space_evenly(axes, x)
    _one_legend(figure, grid)
    return figure


def convergence(result: Result) -> Picture | None:
    caption = (
        "Mesh convergence of each twin. A bar shows the mesh uncertainty. Where a quantity has several values, the "
        "least certain one is drawn."
    )
    return as_vector(figure, caption) if (figure := convergence_figure(result)) else None


def convergence_figure(result: Result, columns: int = 3) -> Figure | None:
    """Plot how far each twin's checked numbers on each mesh lie from those on its finest."""
    judged = [check for check in result.checks if check.rung != "regression"]
    used = {(solver, check.quantity) for check in judged for solver in (check.against, check.model)}
    twins = {name: solution for name, solution in result.solutions.items() if "unknowns" in solution}
    if not twins:
        return None
    figure, grid = panels(len(twins), columns, size=(3.6, 3.2))
    for axes, (twin, solution) in zip(grid, twins.items(), strict=True):
        unknowns = solution["unknowns"].values
        numbers = {name: values for name, values in with_role(solution, "quantity").items() if (twin, name) in used}
        numbers = {name: values for name, values in numbers.items() if np.isfinite(values).all()}
        largest = max((float(abs(values).max()) for values in numbers.values()), default=0)
        # Quantities with a value for each crack or angle are the main ones, so they come first.
        ranked = sorted(
            (name for name in numbers if abs(numbers[name]).min() > 1e-8 * largest),
            key=lambda name: -numbers[name].ndim,
        )
        for index, name in enumerate(ranked[:_MOST_CONVERGENCE_LINES]):
            final = numbers[name].values.ravel()
            changes = 100 * (solution[f"{name}_by_mesh"].values.reshape(len(unknowns), -1) / final - 1)
            spread = 100 * solution[f"{name}_uncertainty"].values.ravel() / np.abs(final)
            worst = spread.argmax()
            style: dict[str, Any] = {"color": COLOURS[index], "linewidth": 1}
            axes.plot(unknowns, changes[:, worst], marker=MARKERS[index], markersize=3.5, label=name, **style)
            if np.isfinite(spread[worst]):
                axes.errorbar(unknowns[-1] * 1.03 ** (index + 1), 0, spread[worst], capsize=2, **style)
        axes.axhline(0, color="k", linewidth=0.5)
        axes.set(title=twin, xscale="log", xlabel="unknowns", ylabel="change from the finest mesh (%)")
        axes.set_xticks(unknowns)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
        axes.xaxis.set_minor_locator(NullLocator())
        if ranked:
            axes.legend(
                fontsize=7,
                loc="upper center",
                bbox_to_anchor=(0.42, -0.25),
                ncols=2,
                columnspacing=0.6,
                handlelength=1.2,
            )
    return figure


def _space_evenly(axes: Axes, stations: Floats) -> None:
    """Stretch the x axis where the stations crowd, so that a narrow peak at the end of a long bond can be read."""
    margin = stations[[0, -1]] + np.diff(stations)[[0, -1]] * (-1, 1)
    values, places = np.insert(margin, 1, stations), np.arange(len(stations) + 2.0)
    axes.set_xscale(
        "function", functions=(lambda x: np.interp(x, values, places), lambda x: np.interp(x, places, values))
    )
    ticks = np.interp(np.linspace(0, len(stations) - 1, 7), np.arange(len(stations)), stations)
    clearance = np.minimum(ticks - stations[0], stations[-1] - ticks)[1:-1]
    rounded = [
        round(tick, 1 - math.floor(math.log10(3 * room))) for tick, room in zip(ticks[1:-1], clearance, strict=True)
    ]
    ticks = np.array([ticks[0], *rounded, ticks[-1]])
    axes.set_xticks(ticks, [f"{tick:.4g}" for tick in ticks])
    axes.set(xlim=tuple(margin), xlabel=f"{axes.get_xlabel()}\nstretched near the ends")


def _styles(result: Result) -> dict[str, dict[str, Any]]:
    twins = [name for name, solution in result.solutions.items() if solution.attrs["method"] != "analytical"]
    models = [name for name in result.solutions if name not in twins]
    lines = {name: {"color": COLOURS[index % 6], "linestyle": _DASHES[index % 4]} for index, name in enumerate(models)}
    marks = {"linestyle": "", "color": "#222", "fillstyle": "none", "markersize": 4.2, "markeredgewidth": 0.6}
    return lines | {name: marks | {"marker": MARKERS[index % 8]} for index, name in enumerate(twins)}


def _one_legend(figure: Figure, grid: list[Axes]) -> None:
    handles = {line.get_label(): line for axes in grid for line in axes.get_lines()}
    figure.legend(handles.values(), map(str, handles), loc="outside upper center", ncols=min(len(handles), 5))
