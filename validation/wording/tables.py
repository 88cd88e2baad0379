"""The rows of the tables that rank the models and that list the tolerances and the errata."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...cases.registry import Erratum, Solver
from .. import tolerances
from ..checks.check import RUNGS, Check, Rung
from ..tolerances.row import Row

RUNG_QUESTIONS: dict[Rung, str] = {
    "verification": "Does the code solve the model's equations? Against a twin with the same assumptions; "
    "a curve fit against the exact model that it approximates.",
    "model-error": "What do the assumptions cost? Against a twin with fuller physics. A model that reads a stress "
    "low or a life high is unsafe, even where it passes: a pass says only that the error is of its documented size.",
    "evidence": "Does it agree with outside values? Only an experiment counts as validation.",
    "regression": "Has anything drifted from its own stored baseline?",
}


def ranking(checks: Iterable[Check]) -> dict[str, list[Check]]:
    """For each quantity on which models differ, their model-error checks, from the least error to the greatest."""
    groups: dict[str, list[Check]] = {}
    for check in checks:
        if check.rung == "model-error" and not check.problem:
            groups.setdefault(check.quantity, []).append(check)
    return {
        quantity: sorted(group, key=lambda check: abs(check.difference))
        for quantity, group in groups.items()
        if np.ptp([check.difference for check in group]) > 1e-9
    }


class TableLine(NamedTuple):
    rung: str
    models: str
    quantities: str
    against: str
    scope: str
    tolerance: str
    reason: str


def tolerance_lines() -> list[TableLine]:
    return [_line(row) for row in sorted(tolerances.table(), key=lambda row: RUNGS.index(row.rung))]


def tolerances_used(checks: Iterable[Check]) -> list[tuple[str, ...]]:
    """The rung, models, quantities, twins, band and reason of each tolerance that these checks used.

    They come from the checks, so that a stored run shows the tolerances of its own day.
    """
    groups: dict[tuple[Rung, str, str], list[Check]] = {}
    for check in checks:
        if check.rung in ("verification", "model-error") and check.reason:
            groups.setdefault((check.rung, check.reason, check.band), []).append(check)
    return [
        (
            f"{rung}, overridden" if group[0].overridden else rung,
            *(
                ", ".join(dict.fromkeys(getattr(each, key) for each in group))
                for key in ("model", "quantity", "against")
            ),
            band,
            reason,
        )
        for (rung, reason, band), group in sorted(
            groups.items(), key=lambda item: (RUNGS.index(item[0][0]), item[1][0].model)
        )
    ]


def _line(row: Row) -> TableLine:
    against = row.against + (f" ({row.idealised.label})" if row.idealised else "")
    against += f", its {row.against_quantity.name}" if row.against_quantity else ""
    scope = [f"if {row.when.label}" if row.when else "", f"at {row.region.label}" if row.region else ""]
    quantities = ", ".join(quantity.name for quantity in row.quantities)
    return TableLine(
        row.rung,
        ", ".join(row.models),
        quantities,
        against,
        "; ".join(filter(None, scope)),
        row.band,
        row.reason,
    )


def errata(models: Iterable[Solver]) -> list[Erratum]:
    return list(dict.fromkeys(erratum for model in models for erratum in model.errata))
