"""Which rows of the tolerance table bear on a case, and the case's overrides of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import xarray as xr

from ...cases import Case, CaseError
from ...cases.errors import suggest
from ...cases.registry import Solver
from ...cases.results.quantities import Quantity
from ...cases.schema.expectations import Override, relative_tolerance
from .. import tolerances
from ..tolerances.row import Derived, Row
from .check import Check
from .compare import compare


@dataclass(frozen=True)
class Pairing:
    """One quantity of one model, with the row of the tolerance table that checks it."""

    case: Case
    row: Row
    model: str
    quantity: Quantity

    @cached_property
    def reference_case(self) -> Case:
        """The case that the twin solves. The row may idealise it, to give the twin the model's assumptions."""
        return self.case.replace(self.row.idealised.changes) if self.row.idealised else self.case

    @property
    def against(self) -> str:
        """The name under which the twin's solution is kept."""
        if self.row.idealised and self.reference_case != self.case:
            return f"{self.row.against} ({self.row.idealised.label})"
        return self.row.against

    def is_overridden_by(self, override: Override) -> bool:
        return self.model in override.models and (override.quantity, override.rung) == (
            self.quantity.name,
            self.row.rung,
        )

    def applies(self, solution: xr.Dataset) -> bool:
        return self.row.when is None or self.row.when.holds(self.case, solution)

    def unjudged(self, solution: xr.Dataset | None = None) -> Check:
        """The check with its tolerance and reason, and no numbers yet. A derived tolerance needs the `solution`."""
        row, tolerance, below, reason = self.row, self.row.tolerance, self.row.tolerance_below, self.row.reason
        if isinstance(tolerance, Derived):
            below, tolerance = (None, 0.0) if solution is None else tolerance.limits(self.case, solution)
        override = next(filter(self.is_overridden_by, self.case.override), None)
        if override:
            tolerance, below = relative_tolerance(override.tolerance) or 0.0, None
            reason = f"{override.reason} (The table has {row.band}.)"
        norm = ""
        if self.quantity.along:
            where = row.region.label if row.region else "all stations"
            measure = (
                "Root-mean-square difference over the reference's root mean square"
                if self.quantity.is_field
                else "Largest difference over the reference's peak"
            )
            norm = f"{measure}, at {where}."
        return Check(
            row.rung,
            self.model,
            self.quantity.name,
            self.against,
            tolerance,
            reason,
            tolerance_below=math.nan if below is None else below,
            overridden=bool(override),
            norm=norm,
            cause=reason if override and override.known_discrepancy else "",
        )

    def judge(self, solution: xr.Dataset, reference: xr.Dataset) -> Check:
        row, region = self.row, self.row.region
        check = compare(
            self.unjudged(solution),
            solution,
            reference,
            reference_quantity=(row.against_quantity or self.quantity).name,
            floor=row.floor(self.case, self.quantity),
            region=(lambda stations: region.contains(self.case, stations)) if region else None,
            is_demand=self.quantity.is_demand,
            is_life=self.quantity.is_life,
        )
        return replace(check, verdict="discrepancy") if check.cause and check.verdict == "pass" else check


def pairings(case: Case, model: Solver) -> Iterator[Pairing]:
    """Every pairing that could apply. A row's condition is tested later, once the model has been solved."""
    given = model.quantities(case)
    for row in tolerances.table():
        if model.name in row.models:
            yield from (Pairing(case, row, model.name, each) for each in row.quantities if each in given)


def require_overrides_match(case: Case, possible: list[Pairing]) -> None:
    """Raise `CaseError` for an override that matches no check, since a typo would otherwise go unnoticed."""
    for number, override in enumerate(case.override, start=1):
        for model in override.models:
            own = [pairing for pairing in possible if pairing.model == model]
            if not own:
                mend = suggest(model, (pairing.model for pairing in possible))
                raise CaseError(f"override[{number}].models: no model {model!r} is checked on this case. {mend}")
            if not any(pairing.is_overridden_by(override) for pairing in own):
                mend = suggest(
                    override.quantity, (each.quantity.name for each in own if each.row.rung == override.rung)
                )
                raise CaseError(f"override[{number}].quantity: {model} has no {override.rung} check of it. {mend}")
