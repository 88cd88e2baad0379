"""Predictions against measurements, over all of a run's cases."""

from collections.abc import Sequence

import numpy as np

from ...cases.files import units
from ...cases.reading import build
from ...cases.schema.stored import as_stored
from ..checks.evidence import evidence_of
from ..storage.outcome import Outcome
from .canvas import COLOURS, MARKERS, Picture, as_vector, labelled, panels


def measured_pairs(outcomes: Sequence[Outcome]) -> dict[tuple[str, str], dict[str, list[tuple[float, float]]]]:
    """Each measured value with its prediction, by quantity and units and then by solver."""
    pairs: dict[tuple[str, str], dict[str, list[tuple[float, float]]]] = {}
    for outcome in outcomes:
        if not any(check.reason == "experiment" for check in outcome.checks):
            continue
        with as_stored():
            given = list(evidence_of(build(outcome.details["case"])))
        for evidence in given:
            check = evidence.check
            result = outcome.details["results"].get(check.model, {}).get(check.quantity)
            if check.reason == "experiment" and result and not check.cause:
                predicted = np.ravel(result["value"])[next(iter(evidence.chosen.values()), slice(None))]
                found = zip(evidence.reference[check.quantity].values.ravel(), predicted, strict=True)
                pairs.setdefault((check.quantity, result["units"]), {}).setdefault(check.model, []).extend(found)
    return pairs


def bias_and_scatter(pairs: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The mean of predicted / measured − 1, and its standard deviation. A measured zero is left out."""
    ratios = [predicted / measured for measured, predicted in pairs if measured]
    bias = float(np.mean(ratios) - 1) if ratios else np.nan
    scatter = float(np.std(ratios, ddof=1)) if len(ratios) > 1 else np.nan
    return bias, scatter


def predicted_against_measured(outcomes: Sequence[Outcome]) -> Picture | None:
    pairs = measured_pairs(outcomes)
    if not pairs:
        return None
    figure, grid = panels(len(pairs), columns=2, size=(5.4, 4.4))
    for axes, ((quantity, stored), by_solver) in zip(grid, pairs.items(), strict=True):
        unit = units.for_reader(stored, "mm-MPa")[1]
        for index, (solver, found) in enumerate(by_solver.items()):
            bias, scatter = bias_and_scatter(found)
            spread = f"scatter {100 * scatter:.1f} %, {len(found)} points" if len(found) > 1 else "1 point"
            label = f"{solver}: bias {100 * bias:+.1f} %, {spread}"
            style = {"marker": MARKERS[index % 4], "color": COLOURS[index % 6], "fillstyle": "none", "linestyle": ""}
            axes.plot(*np.transpose(found), label=label, **style)  # type: ignore[arg-type]
        ends = min(axes.get_xlim()[0], axes.get_ylim()[0]), max(axes.get_xlim()[1], axes.get_ylim()[1])
        axes.plot(ends, ends, color="k", linewidth=0.6)
        axes.set(title=quantity, xlabel=labelled("measured", unit), ylabel=labelled("predicted", unit))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14))
        axes.grid(alpha=0.25)
    return as_vector(
        figure, "Bias is the mean of predicted over measured, less one; scatter is its standard deviation."
    )
