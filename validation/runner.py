"""Verifying one case: solve every model and its twins, judge each pair, and refine a mesh that leaves one undecided."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import xarray as xr

from ..cases import Case, CaseError, MissingDependencyError, SolveError
from ..cases.results.notices import Notice, add_warnings
from ..fem.catalogue import MeshStudy
from ..fem.mesh.toolchain import require_gmsh
from ..fem.solvers import linear
from . import solvers
from .checks import calculix
from .checks.check import Check, Rung
from .checks.evidence import Evidence, evidence_of
from .checks.outside import OutsideEvidence, outside_evidence_of
from .checks.pairing import Pairing, pairings, require_overrides_match
from .plugins.loading import load_plugins
from .provenance import provenance
from .result import Result


def verify(case: Case, models: Sequence[str] = ()) -> Result:
    """Check every analytical model that applies, or only the named ones, against its twins and the case's references.

    A solver that raises fails its own checks and stops no other. Raises `CaseError` for bad input, and
    `MissingDependencyError` without gmsh.
    """
    for problem in load_plugins():
        warnings.warn(problem, stacklevel=2)
    run = Run(case, models)
    require_twins()
    return run.result()


def require_twins() -> None:
    """Raise `MissingDependencyError` unless gmsh and a linear solver can be loaded."""
    require_gmsh()
    linear.solver_name()


class Step(NamedTuple):
    """A check that is yet to be made, and the function that solves what it needs and judges it."""

    unjudged: Check
    judge: Callable[[], Check]

    @property
    def name(self) -> str:
        return self.unjudged.name

    @property
    def rung(self) -> Rung:
        return self.unjudged.rung


class Run:
    """The verification of one case.

    Creating it checks the input. Each solver then runs once, when it is first needed.
    """

    def __init__(self, case: Case, models: Sequence[str] = (), *, settles: bool = True) -> None:
        """With `settles=False`, a twin's mesh is refined only for a check that needs it, and not for every value."""
        self._settles = settles
        models = [name.lower() for name in ([models] if isinstance(models, str) else models)]
        if twins := [name for name in models if solvers.is_twin(name)]:
            raise CaseError(f"{twins[0]} is a twin. Name the analytical models to verify; their twins follow.")
        # The table's rows name the solvers themselves, and not their roles.
        own_names = [each.stands_for or each.name for each in solvers.choose(case, models)]
        self.case, self.models = case, solvers.choose(case, own_names)
        require_overrides_match(case, [each for model in solvers.choose(case) for each in pairings(case, model)])
        given: list[Evidence | OutsideEvidence] = [*evidence_of(case), *outside_evidence_of(case)]
        self.evidence = [
            each for each in given if not models or each.check.model in models or solvers.is_twin(each.check.model)
        ]
        self._cross_check = calculix.planned(case) if case.cross_check else None
        self.solutions: dict[str, xr.Dataset] = {}
        self._failures: dict[str, str] = {}
        self._refinable: dict[str, MeshStudy] = {}

    def result(self) -> Result:
        """Make every check, and refine the twins until the checks are decided or no finer mesh is allowed."""
        checks = self.checks()
        while self._refine(checks):
            checks = self.checks()
        checks += [step.judge() for step in self._cross_checks()]
        self._mark_unverified()
        solved = sorted(self.solutions.items(), key=lambda item: item[1].attrs["method"] != "analytical")
        outside = {each.label: each.reference for each in self.evidence if isinstance(each, OutsideEvidence)}
        return Result(self.case, dict(solved) | outside, tuple(checks), provenance())

    def _mark_unverified(self) -> None:
        """Record on each model's solution the quantities that it gives, and for which it has no verification row.

        Bondline's own models have a row or an exact test for every quantity, so this marks those of plug-ins.
        """
        for model in (each for each in self.models if each.name in self.solutions and not each.without_twin):
            covered = {each.quantity.name for each in pairings(self.case, model) if each.row.rung == "verification"}
            covered |= {each.name for each in model.algebraic}
            if names := [each.name for each in model.quantities(self.case) if each.name not in covered]:
                sentence = f"not verified, since no verification check covers it: {', '.join(names)}."
                add_warnings(self.solutions[model.name], [Notice("not-verified", sentence, names)])
                self.solutions[model.name].attrs["unverified"] = " ".join(names)

    def checks(self) -> list[Check]:
        """Judge the solutions as they stand."""
        return [step.judge() for step in (*self._table_checks(), *self._evidence_checks())]

    def steps(self) -> list[Step]:
        """List every check that `result` makes. This solves only the analytical models."""
        return [*self._table_checks(), *self._evidence_checks(), *self._cross_checks()]

    def decide(self, step: Step) -> Check:
        """Judge one check, with as many meshes as it needs."""
        check = step.judge()
        while self._refine([check]):
            check = step.judge()
        return check

    def forget(self) -> None:
        """Free the solutions. Any that is wanted again is solved again."""
        self.solutions.clear()
        self._refinable.clear()

    def _table_checks(self) -> Iterator[Step]:
        for model in self.models:
            as_a_whole = Check("verification", model.name, "every quantity", "its twins", 0.0, "")
            solution = self._solve(model.name, model.name, self.case)
            if solution is None:
                yield Step(as_a_whole, partial(self._unsolved, as_a_whole, model.name))
                continue
            applicable = [pairing for pairing in pairings(self.case, model) if pairing.applies(solution)]
            if not applicable and not model.without_twin:
                problem = "no row of the tolerance table covers this model on this case."
                yield Step(as_a_whole, partial(replace, as_a_whole, problem=problem))
            yield from (Step(each.unjudged(), partial(self.judge, each)) for each in applicable)

    def judge(self, pairing: Pairing) -> Check:
        """Judge one pairing of the tolerance table."""
        solution = self._solve(pairing.model, pairing.model, self.case)
        reference = self._solve(pairing.against, pairing.row.against, pairing.reference_case)
        if solution is None or reference is None:
            return self._unsolved(pairing.unjudged(), pairing.model if solution is None else pairing.against)
        return pairing.judge(solution, reference)

    def _evidence_checks(self) -> Iterator[Step]:
        for each in self.evidence:
            yield Step(each.check, partial(self._against_outside, each.check, each.judge))

    def _cross_checks(self) -> Iterator[Step]:
        if (check := self._cross_check) and calculix.is_installed():
            yield Step(check, partial(self._against_outside, check, partial(calculix.judge, check, self.case)))
        elif check and check.model in self.solutions:
            add_warnings(self.solutions[check.model], [Notice("no-calculix", calculix.ABSENT)])

    def _against_outside(self, check: Check, judge: Callable[[xr.Dataset], Check]) -> Check:
        if (solution := self._solve(check.model, check.model, self.case)) is None:
            return self._unsolved(check, check.model)
        try:
            return judge(solution)
        except (SolveError, CaseError) as error:
            return replace(check, verdict="fail", problem=str(error))

    def _unsolved(self, check: Check, label: str) -> Check:
        return replace(check, verdict="fail", problem=self._failures[label])

    def _solve(self, label: str, solver: str, case: Case) -> xr.Dataset | None:
        """The solution that is kept under `label`. It is None if the solver raised, and the reason is then recorded."""
        if label not in self.solutions and label not in self._failures:
            try:
                if solvers.is_twin(solver):
                    self._refinable[label] = MeshStudy(case, solver, settles=self._settles)
                    self.solutions[label] = self._refinable[label].solution
                else:
                    self.solutions[label] = solvers.solve(case, solver)
            except MissingDependencyError:
                raise
            except Exception as error:  # Whatever went wrong, the other solvers still deserve their verdicts.
                self._failures[label] = f"{label} could not be solved: {describe(error)}"
        return self.solutions.get(label)

    def _refine(self, checks: list[Check]) -> bool:
        """Give one more mesh to each twin that left a check undecided, and return whether any got one."""
        undecided = [check for check in checks if check.verdict == "inconclusive" and not check.problem]
        refined = False
        for label in {check.model if check.rung == "evidence" else check.against for check in undecided}:
            study = self._refinable.pop(label, None)
            try:
                if study is not None and study.refine():
                    self._refinable[label], self.solutions[label], refined = study, study.solution, True
            except SolveError as error:
                warning = Notice("finer-mesh-failed", f"a finer mesh could not be solved: {error}")
                add_warnings(self.solutions[label], [warning])
        return refined


def describe(error: BaseException) -> str:
    """An error's message. One that is not Bondline's own is prefixed with its type."""
    return str(error) if isinstance(error, CaseError | SolveError) else f"{type(error).__name__}: {error}"
