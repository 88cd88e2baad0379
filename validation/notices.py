"""The warnings of a case and of all its solutions, gathered into one list; and the limits that they exceed."""

from collections.abc import Mapping
from typing import Any, Self

import xarray as xr

from ..cases import Case
from ..cases.results.limits.excess import Excess, excesses
from ..cases.results.notices import Notice, as_notice, notices_of


class SolverNotice(Notice):
    """A solver's warning that reads as "solver: sentence", for a list in which other warnings stand beside it."""

    solver: str
    original: Notice

    def __new__(cls, solver: str, original: Notice) -> Self:
        notice = super().__new__(cls, original.code, f"{solver}: {original}", original.quantities)
        notice.solver, notice.original = solver, original
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.solver, self.original)


def warnings_of(case: Case, solutions: Mapping[str, xr.Dataset]) -> list[str]:
    """The case's warnings, then the solvers'. One that several solvers give stands once, under all their names."""
    return [
        f"{', '.join(each['solvers'])}: {each['message']}" if each["solvers"] else each["message"]
        for each in warning_details(case, solutions)
    ]


def warning_details(case: Case, solutions: Mapping[str, xr.Dataset]) -> list[dict[str, Any]]:
    """The warnings of `warnings_of` as data, in the same order. A warning of the case itself has no solvers."""
    details = [detail_of(each) for each in case.warnings]
    by_sentence: dict[str, dict[str, Any]] = {}
    for name, solution in solutions.items():
        for warning in notices_of(solution):
            by_sentence.setdefault(warning, detail_of(warning))["solvers"].append(name)
    return details + list(by_sentence.values())


def detail_of(warning: str) -> dict[str, Any]:
    """One entry of `warning_details` in the JSON."""
    if isinstance(warning, SolverNotice):
        return detail_of(warning.original) | {"solvers": [warning.solver]}
    notice = as_notice(warning)
    return {"code": notice.code, "message": str(notice), "quantities": list(notice.quantities), "solvers": []}


def excesses_of(case: Case, solutions: Mapping[str, xr.Dataset]) -> dict[str, list[Excess]]:
    """For each solution of this case, the results that exceed one of its limits.

    Outside results are left out, and so is a twin's solution of an idealised case, which has a label of its own.
    """
    return {
        name: excesses(case, solution)
        for name, solution in solutions.items()
        if solution.attrs.get("model") == name and solution.attrs.get("method") != "outside"
    }
