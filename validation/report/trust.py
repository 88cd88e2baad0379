"""The first page's answer: how far each model can be trusted."""

from collections.abc import Sequence
from typing import NamedTuple

from ...cases.registry import Solver
from ..checks.check import Verdict, overall
from ..storage.outcome import Outcome
from ..survey import atlas


class Trust(NamedTuple):
    model: Solver
    verified: Verdict | None
    """The verdict on the verification rung. It is None if no such check was made."""
    unverified: tuple[str, ...]
    """The quantities that it gave, and that no verification check covers."""
    has_failed: bool
    quantity: str
    """The name of its main quantity, or "" if its model error is known for none."""
    here: str
    """The range of the main quantity's model error on this run's cases, as text."""
    mapped: atlas.Summary | None
    """The main quantity's error over the model's whole range, from its validity map."""
    unsafe: tuple[float, str] | None
    """The worst unsafe error in any number, here or on the map, and its quantity."""
    experiments: int

    @property
    def tendency(self) -> str:
        if self.mapped is None:
            return ""
        if self.mapped.low > 0:
            return "reads high"
        return "reads low" if self.mapped.high < 0 else "errs either way"


def trust(models: Sequence[Solver], outcomes: Sequence[Outcome]) -> list[Trust]:
    """A row for each model, with those that failed a check first and then the most unsafe."""
    rows = [_trust(model, outcomes) for model in models]
    return sorted(rows, key=lambda row: (not row.has_failed, -abs(row.unsafe[0]) if row.unsafe else 0))


def _trust(model: Solver, outcomes: Sequence[Outcome]) -> Trust:
    checks = [check for outcome in outcomes for check in outcome.checks_by_own_name if check.model == model.name]
    verdicts = [each.verdict for each in checks if each.rung == "verification" and each.verdict != "discrepancy"]
    errors = [each for each in checks if each.rung == "model-error" and not (each.problem or each.norm)]
    summaries, checked = atlas.summaries(model.name), [each.quantity for each in errors]
    mapped = next((each for each in summaries if each.quantity in checked), summaries[0] if summaries else None)
    quantity = mapped.quantity if mapped else min(checked, key=atlas.importance, default="")
    main = [each for each in errors if each.quantity == quantity]
    here = ""
    if main:
        low, high = (atlas.per_cent(each) for each in (min(c.lowest for c in main), max(c.highest for c in main)))
        here = low if low == high else f"{low.removesuffix(' %')} to {high}"
    unsafe = [(each.most_unsafe, each.quantity) for each in errors if each.sense == "unsafe"]
    unsafe += [(each.worst_unsafe, each.quantity) for each in summaries if each.worst_unsafe is not None]
    return Trust(
        model,
        overall(verdicts) if verdicts else None,
        tuple(dict.fromkeys(name for outcome in outcomes for name in outcome.unverified.get(model.name, ()))),
        any(each.verdict in ("fail", "inconclusive") for each in checks),
        quantity,
        here,
        mapped,
        max(unsafe, key=lambda each: abs(each[0]), default=None),
        sum(each.rung == "evidence" and each.reason == "experiment" for each in checks),
    )
