"""How a crack grows with its patch and without."""

import numpy as np
from matplotlib.axes import Axes

from ...cases.files import units
from ...cases.growth import quantities as q
from ...cases.results.quantities import choice
from ..result import Result
from ..wording.values import in_reader_units
from .canvas import COLOURS, Picture, as_vector, labelled, logarithmic, panels

_DASHES = ("-", "--", "-.", ":")


def picture(result: Result) -> Picture | None:
    """Plot crack length against cycles, for the models and for the twin with the fullest physics."""
    fullest = {check.against for check in result.checks if check.rung == "model-error"}
    shown = [
        name
        for name, each in result.solutions.items()
        if q.HISTORY.name in each and ("unknowns" not in each or name in fullest)
    ]
    if not shown:
        return None
    figure, (linear, stretched) = panels(2, columns=2, size=(5.4, 3.9))
    for axes in (linear, stretched):
        for number, name in enumerate(shown):
            is_twin = "unknowns" in result.solutions[name]
            _draw(axes, result, name, q.HISTORY.name, "k" if is_twin else COLOURS[number % 6], _DASHES[number % 4])
        if q.BARE_HISTORY.name in result.solutions[shown[-1]]:
            _draw(axes, result, shown[-1], q.BARE_HISTORY.name, "#888", "-")
        axes.grid(alpha=0.25)
    linear.set(title="Crack length against cycles", xlim=(0, None))
    linear.ticklabel_format(axis="x", scilimits=(-3, 4))
    stretched.set_title("The same, on a logarithmic scale")
    if any(np.any(np.asarray(line.get_xdata()) > 0) for line in stretched.get_lines()):
        logarithmic(stretched, "x")
    figure.legend(*linear.get_legend_handles_labels(), loc="outside lower center")
    return as_vector(figure, "Growth. A dot marks where it stops, and the gain is the life over that with no patch.")


def _draw(axes: Axes, result: Result, name: str, history: str, colour: str, dashes: str) -> None:
    solution, is_bare = result.solutions[name], history == q.BARE_HISTORY.name
    grown = q.GROWN.on(result.case)
    lengths, unit = in_reader_units(solution[grown.name], result.case.system)
    cycles, life = solution[history].values, float(solution[(q.BARE_LIFE if is_bare else q.LIFE).name])
    # Beyond the length at which it broke, a history repeats its life.
    reached = np.isfinite(cycles) & np.append(True, cycles[:-1] < life)
    ending = f"{life:,.0f} cycles" if np.isfinite(life) else "the crack arrests"
    label = f"{name}, no patch: {ending}" if is_bare else f"{name}: {ending}"
    if not is_bare:
        last = float(solution[(q.LAST_LENGTH if grown is q.GROWN else q.LAST_WHOLE_LENGTH).name])
        lengths = np.minimum(lengths, last / units.LENGTH.factor(result.case.system))
        label += f", stopped by {choice(solution[q.STOP.name])}"
        if q.LIFE_GAIN.name in solution and np.isfinite(gain := float(solution[q.LIFE_GAIN.name])):
            label += f"; a gain of {gain:.3g} times"
    axes.plot(
        cycles[reached], lengths[reached], dashes, color=colour, label=label, marker="o", markevery=[-1], markersize=4
    )
    axes.set(xlabel="cycles", ylabel=labelled(grown.label, unit))
