"""The decorators with which a plug-in adds its models, twins and tolerances."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import numpy as np
import xarray as xr

from ...analytic.catalogue import MODELS
from ...cases import Case, CaseError, SolveError, features
from ...cases.arrays import Floats
from ...cases.errors import suggest
from ...cases.files import units
from ...cases.registry import Solver
from ...cases.results.quantities import Quantity
from ...fem.catalogue import TWINS
from .. import solvers, tolerances
from ..tolerances.row import Condition, Idealisation, Row
from .loading import guarded
from .returned import as_solution

Function = TypeVar("Function", bound=Callable[..., Any])
Refusal = Callable[[Any], str | None]


@dataclass(frozen=True)
class Against:
    """One row of the tolerance table, for a model of your own."""

    twin: str
    """The name of a twin, or "fe-fullest"."""
    tolerance: float
    """The greatest difference that passes, as a fraction of the twin's value."""
    reason: str
    rung: Literal["verification", "model-error"] = "verification"
    quantities: Sequence[str] | None = None
    """The names of the quantities to check. By default they are all that both solvers give."""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """Changes to the case, as `Case.replace` takes them, that give the twin the model's assumptions."""


def register_model(
    name: str,
    *,
    kind: str,
    quantities: Sequence[str] | Mapping[str, str],
    source: str,
    validity: str,
    checks: Sequence[Against],
    refusal: Refusal | None = None,
) -> Callable[[Function], Function]:
    """Register a function of a case as a model. The first line of its docstring is the model's summary.

    The function returns a dataset whose variables have `units`, or a mapping from names to (values, units), in mm-MPa.
    `quantities` are names that the kind already has; or a mapping from names to units, where some are new numbers.
    `refusal` says why it cannot solve a case, or returns None. A `cases.MissingInput` says that an input would mend it.
    """

    def add(function: Function) -> Function:
        solver = _solver(function, name, kind, quantities, refusal, source=source, validity=validity)
        rows = [_row(solver, kind, each) for each in checks]
        if not any(row.rung == "verification" for row in rows):
            raise CaseError(f"{name}: checks: none is a verification. Name a twin with the model's own assumptions.")
        MODELS.add(solver)
        tolerances.ADDED.extend(rows)
        return function

    return add


def register_twin(
    name: str, *, kind: str, quantities: Sequence[str] | Mapping[str, str], refusal: Refusal | None = None
) -> Callable[[Function], Function]:
    """Register a function of a case and a `coarseness` as a twin. The coarseness must scale every element's size.

    It returns what a model does, and also "unknowns", the size of its system. The mesh study is done for it.
    """

    def add(function: Function) -> Function:
        TWINS.add(_solver(function, name, kind, quantities, refusal))
        return function

    return add


def stations(case: Case, quantity: str) -> Floats:
    """The positions at which a curve is to be sampled, in mm-MPa."""
    axes = _quantity_named(case.kind, quantity).axes
    if not axes:
        raise CaseError(f"{quantity} is a single number, and has no stations.")
    return np.asarray(axes[-1].stations(case), float)


def _solver(
    function: Callable[..., Any],
    name: str,
    kind: str,
    quantities: Sequence[str] | Mapping[str, str],
    refusal: Refusal | None,
    **description: Any,
) -> Solver:
    if not re.fullmatch(r"[a-z][a-z\d_.-]{0,59}", name, re.ASCII):
        raise CaseError(f"{name!r} is no name for a model. Use lower-case letters, digits and hyphens.")
    if name in solvers.all_names():
        raise CaseError(f"the name {name!r} is taken. Choose another.")
    names = [quantities] if isinstance(quantities, str) else quantities
    gives = tuple(
        _quantity_named(kind, each, quantities.get(each) if isinstance(quantities, Mapping) else None) for each in names
    )
    summary, _, assumptions = (function.__doc__ or "A plug-in").strip().partition("\n")

    who = f"the plug-in {name}"

    def solve(case: Case, *coarseness: float) -> Any:
        def run() -> xr.Dataset:
            if refusal:
                refusal(case)
            wanted = [each for each in gives if not each.unmet(case)]
            return as_solution(case, wanted, function(case, *coarseness), bool(coarseness))

        return guarded(who, run, SolveError)

    def unsupported_reason(case: Case) -> str | None:
        try:
            return refusal(case) if refusal else None
        except Exception:  # It raises again in `solve`, where it stops no other model.
            return None

    return Solver(
        solve,
        name,
        summary.rstrip("."),
        {kind: gives},
        " ".join(assumptions.split()) or "Not stated.",
        unsupported_reason=unsupported_reason,
        supports=features.FIRST_RELEASE,
        is_plug_in=True,
        **description,
    )


def _quantity_named(kind: str, name: str, unit: str | None = None) -> Quantity:
    """The quantity of this name that the kind already has, or else a new one in `unit`."""
    catalogue = solvers.catalogue().values()
    known = {each.name: each for solver in reversed(catalogue) for each in solver.gives.get(kind, ())}
    if not known:
        raise CaseError(
            f"kind: {kind!r} has no models. {suggest(kind, (each for solver in catalogue for each in solver.gives))}"
        )
    dimensions = {each.metric: each for each in reversed(units.DIMENSIONS)}
    if name in known and unit in (None, known[name].dimension.metric):
        return known[name]
    if name in known:
        raise CaseError(f"quantities: {name} is in {known[name].dimension.metric}, not {unit}.")
    if unit is None:
        raise CaseError(f"quantities: a {kind} has no {name!r}. {suggest(name, known)} A new one needs its units.")
    if unit not in dimensions or not name.isidentifier():
        raise CaseError(f"quantities: {name!r} must be one word, in one of the units {', '.join(dimensions)}.")
    return Quantity(name, dimensions[unit], name.replace("_", " "))


def _row(model: Solver, kind: str, check: Against) -> Row:
    twins = [name for name in (*TWINS, *TWINS.roles) if any(kind in each.gives for each in TWINS.candidates(name))]
    if check.twin not in twins:
        raise CaseError(f"{model.name}: checks: {check.twin!r} is no twin of a {kind}. {suggest(check.twin, twins)}")
    theirs = {each.name for twin in TWINS.candidates(check.twin) for each in twin.gives.get(kind, ())}
    shared = {each.name: each for each in model.gives[kind] if each.name in theirs}
    if not shared or set(check.quantities or ()) - shared.keys():
        raise CaseError(f"{model.name}: checks: it and {check.twin} share only: {', '.join(shared) or 'nothing'}.")
    if check.rung not in ("verification", "model-error") or not (0 < check.tolerance < np.inf and check.reason.strip()):
        raise CaseError(
            f"{model.name}: checks: each needs a tolerance, a reason, and the rung verification or model-error."
        )
    label = ", ".join(f"{key} = {value}" for key, value in check.changes.items()).replace("/", " per ")
    return Row(
        check.rung,
        (model.name,),
        tuple(shared[each] for each in check.quantities or shared),
        check.twin,
        check.tolerance,
        check.reason,
        when=None if check.rung == "verification" else Condition.solvable_by(check.twin),
        idealised=Idealisation(label, check.changes) if check.changes else None,
    )
