"""Cases, results and the tolerance table as a person reads them, for the terminal, the report and the docs."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..cases import Case
from ..cases.files import units
from ..cases.registry import Erratum, Solver
from ..cases.results.limits.excess import Excess
from . import tolerances
from .checks.check import RUNGS, Check, Rung
from .tolerances.row import Row

_MOST_ROWS = 30

RUNG_QUESTIONS: dict[Rung, str] = {
    "verification": "Does the code solve the model's equations? Against a twin with the same assumptions; "
    "a curve fit against the exact model that it approximates.",
    "model-error": "What do the assumptions cost? Against a twin with fuller physics. A model that reads a stress "
    "low or a life high is unsafe, even where it passes: a pass says only that the error is of its documented size.",
    "evidence": "Does it agree with outside values? Only an experiment counts as validation.",
    "regression": "Has anything drifted from its own stored baseline?",
}


def in_reader_units(array: xr.DataArray, system: units.System) -> tuple[np.ndarray, str]:
    """A variable's values and the label of their unit."""
    factor, label = units.for_reader(array.attrs.get("units", "1"), system)
    return array.values * factor, label


def as_cell(text: str) -> str:
    """Text for a CSV file, which a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def number(value: float, unit: str, system: units.System) -> str:
    if np.isnan(value):
        return "–"
    factor, label = units.for_reader(unit, system)
    return f"{value * factor:.5g} {label}".rstrip()


def excess(solver: str, solution: xr.Dataset, found: Excess, system: units.System) -> tuple[str, ...]:
    """A row of a table: the solver, the quantity, its worst value, the limit, and the demand over that limit."""
    values = solution[found.quantity]
    worst = number(float(values.values.flat[found.shares.argmax()]), values.attrs["units"], system)
    return solver, found.quantity, worst, found.label, f"{found.worst:.3g}"


def inputs(case: Case) -> Iterator[tuple[str, str]]:
    """Each input's dotted key, and its value in the case's units."""
    for key, given in case.inputs():
        if isinstance(given, list) and given and isinstance(given[0], dict):
            for number, table in enumerate(given[:_MOST_ROWS], start=1):
                yield (
                    f"{key}[{number}]",
                    ", ".join(f"{k} = {_in_reader_units([v], case.system)}" for k, v in table.items()),
                )
        elif isinstance(given, list) and given and isinstance(given[0], list):
            rows = [_in_reader_units(row, case.system) for row in given[:_MOST_ROWS]]
            more = f" and {len(given) - _MOST_ROWS} more" if len(given) > _MOST_ROWS else ""
            yield key, ", ".join(f"[{row}]" for row in rows) + more
        elif key == "load.spectrum" and len(given) > _MOST_ROWS:
            yield key, f"{len(given):,} values, from {min(given):g} to {max(given):g}"
        elif given != []:
            yield key, _in_reader_units(given if isinstance(given, list) else [given], case.system)


_VALUE = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?) (\S+)")


def _in_reader_units(values: list[Any], system: units.System) -> str:
    parts, label = [], ""
    for each in values:
        if isinstance(each, str) and (value := _VALUE.fullmatch(each)):
            size, unit = float(value[1]), value[2]
            if unit == units.CELSIUS:
                each = units.show_temperature(size, system)
            else:
                factor, label = units.for_reader(unit, system)
                each = size * factor
        parts.append(f"{each:.6g}" if isinstance(each, float) else str(each))
    return f"{', '.join(parts)} {label}".rstrip()


def place(check: Check, solution: xr.Dataset | None, system: units.System) -> str:
    """Where a check's worst point lies."""
    known = solution.coords if solution is not None else {}
    return ", ".join(
        f"{name} = {number(value, known[name].attrs['units'] if name in known else '1', system)}"
        for name, value in check.at.items()
    )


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
    """The rung, models, quantities, twins, band and reason of each. They come from the checks, so that a stored run
    shows the tolerances of its own day."""
    groups: dict[tuple[Rung, str, str], list[Check]] = {}
    for check in checks:
        if check.rung in ("verification", "model-error") and check.reason:
            groups.setdefault((check.rung, check.reason, check.band), []).append(check)
    return [
        (
            rung + ", overridden" * group[0].overridden,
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


def partners(model: str, rung: Rung) -> list[str]:
    """What the table checks a model against on one rung."""
    return sorted({row.against for row in tolerances.table() if model in row.models and row.rung == rung})


def errata(models: Iterable[Solver]) -> list[Erratum]:
    return list(dict.fromkeys(erratum for model in models for erratum in model.errata))
