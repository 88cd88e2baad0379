"""Models and twins from outside Bondline. Only a command-line option, a call or an installed package loads one."""

import hashlib
import os
import re
import runpy
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np
import xarray as xr

from ..analytic.catalogue import MODELS
from ..cases import Case, CaseError, SolveError, features
from ..cases.arrays import Floats
from ..cases.errors import suggest
from ..cases.files import units
from ..cases.registry import Solver
from ..cases.results.quantities import Quantity, dataset
from ..fem.catalogue import TWINS
from . import solvers, tolerances
from .tolerances.row import Condition, Idealisation, Row

Function = TypeVar("Function", bound=Callable[..., Any])
Refusal = Callable[[Any], str | None]

_loaded: dict[Path, str] = {}


@dataclass(frozen=True)
class Against:
    """One row of the tolerance table, for a model of your own."""

    twin: str
    tolerance: float
    """A fraction of the twin's value."""
    reason: str
    rung: Literal["verification", "model-error"] = "verification"
    quantities: Sequence[str] | None = None
    """By default, all that both give."""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """To the case, as for `Case.replace`, that give the twin the model's assumptions."""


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
    """Decorates a function of a case, whose docstring's first line is its summary.

    The function returns a dataset whose variables have `units`, or a mapping from names to (values, units), in mm-MPa.
    `quantities` are names that the kind already has; or a mapping from names to units, where some are new numbers.
    `refusal` says why it cannot solve a case, or returns None.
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
    """Decorates a function of a case and a `coarseness`, which is to scale every element's size.

    It returns what a model does, and "unknowns": the size of its system. The mesh study is done for it.
    """

    def add(function: Function) -> Function:
        TWINS.add(_solver(function, name, kind, quantities, refusal))
        return function

    return add


def stations(case: Case, quantity: str) -> Floats:
    """Where a curve is to be sampled, in mm-MPa."""
    axes = _known(case.kind, quantity).axes
    if not axes:
        raise CaseError(f"{quantity} is a single number, and has no stations.")
    return np.asarray(axes[-1].stations(case), float)


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a Python file that registers models or twins, once. Raises `CaseError`, naming the file, if that fails."""
    file = Path(path).resolve()
    if file not in _loaded:
        if not file.is_file():
            raise CaseError(f"plug-in {path}: there is no such file. Check the path.")
        _guarded(f"plug-in {path}", partial(runpy.run_path, str(file), run_name="bondline_plugin"))
        _loaded[file] = hashlib.sha256(file.read_bytes()).hexdigest()


def load_all(paths: Iterable[Path] = ()) -> list[str]:
    """The installed plug-ins, and then these files. One that fails stops no other; returns what went wrong."""
    problems = list(_load_installed())
    for path in paths:
        try:
            load_plugin(path)
        except CaseError as error:
            problems.append(str(error))
    return problems


def loaded_files() -> list[Path]:
    return list(_loaded)


def identity() -> list[str]:
    """It changes when a plug-in does: each file's hash, and each installed one's release."""
    installed = (entry.dist for entry in metadata.entry_points(group="bondline.plugins"))
    return sorted([*_loaded.values(), *(f"{each.name} {each.version}" for each in installed if each)])


@cache
def _load_installed() -> tuple[str, ...]:
    problems = []
    for entry in metadata.entry_points(group="bondline.plugins"):
        try:
            _guarded(f"plug-in {entry.name} ({entry.value})", entry.load)
        except CaseError as error:
            problems.append(str(error))
    return tuple(problems)


def _guarded(who: str, action: Callable[[], Any], kind: type[Exception] = CaseError) -> Any:
    try:
        return action()
    except (CaseError, SolveError) as error:
        raise kind(f"{who}: {error}") from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        own = [each for each in frames if each.filename != __file__ and "runpy" not in each.filename][:1]
        where = "".join(f", at line {each.lineno} of {Path(each.filename).name}" for each in own)
        raise kind(f"{who} raised {type(error).__name__}: {error}{where}") from error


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
    if name in solvers.catalogue():
        raise CaseError(f"the name {name!r} is taken. Choose another.")
    names = [quantities] if isinstance(quantities, str) else quantities
    gives = tuple(
        _known(kind, each, quantities.get(each) if isinstance(quantities, Mapping) else None) for each in names
    )
    summary, _, assumptions = (function.__doc__ or "A plug-in").strip().partition("\n")

    who = f"the plug-in {name}"

    def solve(case: Case, *coarseness: float) -> Any:
        def run() -> xr.Dataset:
            if refusal:
                refusal(case)
            wanted = [each for each in gives if not each.unmet(case)]
            return _labelled(case, wanted, function(case, *coarseness), bool(coarseness))

        return _guarded(who, run, SolveError)

    def obstacle(case: Case) -> str | None:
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
        obstacle=obstacle,
        supports=features.FIRST_RELEASE,
        **description,
    )


def _known(kind: str, name: str, unit: str | None = None) -> Quantity:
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
    twins = [name for name, each in TWINS.items() if kind in each.gives]
    if check.twin not in twins:
        raise CaseError(f"{model.name}: checks: {check.twin!r} is no twin of a {kind}. {suggest(check.twin, twins)}")
    theirs = {each.name for each in TWINS[check.twin].gives[kind]}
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


def _labelled(case: Case, wanted: list[Quantity], returned: Any, is_twin: bool) -> xr.Dataset:
    """What a plug-in returned, checked and labelled as our own solvers' results are."""
    if not isinstance(returned, Mapping):
        raise SolveError(f"it returned a {type(returned).__name__}. Return a dataset, or {{name: (values, units)}}.")
    extras, values = {**getattr(returned, "attrs", {}), **returned}, {}
    for quantity in wanted:
        name, metric = quantity.name, quantity.dimension.metric
        if (given := returned.get(name)) is None:
            raise SolveError(f"it declares {name}, and did not return it.")
        if isinstance(given, xr.DataArray):
            value, unit = given.values, given.attrs.get("units")
        else:
            value, unit = given if isinstance(given, tuple) and len(given) == 2 else (given, None)
        if not isinstance(unit, str) or unit != metric:
            raise SolveError(
                f"it gave {name} in {unit if isinstance(unit, str) else 'no units'}. Give it in {metric}, and say so."
            )
        places = {axis.name: np.asarray(axis.stations(case), float) for axis in quantity.axes}
        if np.shape(value) != (shape := tuple(map(len, places.values()))):
            raise SolveError(f"{name} has the shape {np.shape(value)}. It needs {shape}, along {list(places)}.")
        for axis, dim in zip(places, getattr(given, "dims", ()), strict=False):
            if dim in given.coords and not np.allclose(given[dim], places[axis]):
                raise SolveError(f"{name} is not at the stations of {axis}. `validation.stations` gives them.")
        if np.iscomplexobj(value) or not (quantity.is_life or np.isfinite(value).all()):
            raise SolveError(f"{name} is not a finite real number.")
        values[quantity] = value
    if is_twin and "unknowns" not in extras:
        raise SolveError('a twin must also return "unknowns", the size of its system.')
    warnings = extras.get("warnings", ())
    solution = dataset(case, values, [warnings] if isinstance(warnings, str) else map(str, warnings))
    return solution.assign_attrs(unknowns=int(extras["unknowns"])) if is_twin else solution
