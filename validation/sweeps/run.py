"""Solving each point of a sweep that has not been solved before."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import xarray as xr

from ...cases import Case, CaseError, MissingDependencyError
from ...cases.files.output import file_types
from ...cases.files.output.guard import require_outputs
from ...cases.files.output.writing import write_files
from ...cases.files.text import files_named
from ...cases.results.notices import Notice, as_notice, notices_of
from ...fem.solvers import reuse
from .. import solvers
from ..checks.pairing import Roles, moved_peaks
from ..plugins import ledger
from ..plugins.loading import load_plugins, plugin_files
from ..provenance import fingerprint
from ..runner import describe, require_twins
from ..storage.netcdf import as_netcdf
from ..workers import Lost, Workers
from . import journal, ranges
from .gather import gathered
from .journal import Journal, Record
from .materials import dropped_conditions
from .plugin_sources import Source, file_digest, loaded_sources, plugins_behind

Changes = dict[str, Any]
Wanted = list[tuple[Changes, list[str]]]
"""A list of points, each with the solvers that have yet to solve it."""

# An analytical point is quicker than sending it to a worker.
_MOST_IN_A_TASK = 50


def sweep(
    case: Case,
    vary: Mapping[str, Any],
    models: Sequence[str] = (),
    *,
    samples: int | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    tie: Mapping[str, str] | None = None,
) -> xr.Dataset:
    """Solve a case over ranges of its inputs, on a grid or at the points of a Sobol sample.

    :param case: The base case.
    :param vary: For each dotted key, a list of values or a range such as "0.5:2:4" (first, last, count) or
        "1:100:5:log". Bare numbers are in the case's units.
    :param models: The names of the models and twins to run. The default is every analytical model that applies.
    :param samples: The number of Sobol points to draw from the ranges. By default the full grid is solved.
    :param seed: The seed of the sample.
    :param out: A NetCDF file in which to save the dataset. Repeating the call then reuses the finished points.
    :param jobs: The number of worker processes. The default is one for each core, and 0 solves in this process.
    :param scheduler: The address of a Dask scheduler on which to run.
    :param tie: For other keys, a formula such as "2 * patch.width". A name in `vary` that is not a key, and that a
        formula uses, is a dimensionless number.
    :returns: A dataset in mm-MPa. A point that is invalid or fails has NaN values, and its `status` and `reason` say
        why.
    :raises CaseError: If the input is invalid.
    """
    load_plugins()
    planned = Sweep.of(case, vary, models, samples, seed, tie)
    return planned.run(None if out is None else Path(out), Workers(jobs, scheduler))


@dataclass(frozen=True)
class Sweep:
    case: Case
    points: ranges.Points
    models: tuple[str, ...]
    attributes: Mapping[str, str] = field(default_factory=dict)
    """Further attributes for the dataset."""
    against: str = ""
    """A survey's twin. If it is a solid, the models' peaks in the bond are read where it reads its own."""

    @classmethod
    def of(
        cls,
        case: Case,
        vary: Mapping[str, Any],
        models: Sequence[str],
        samples: int | None,
        seed: int,
        tie: Mapping[str, str] | None = None,
    ) -> "Sweep":
        """Plan a sweep. This checks the input, and solves nothing."""
        base = case.replace(dict.fromkeys(("reference", "override", "outside", "cross_check")))
        chosen = solvers.choose_or_recommend(base, [models] if isinstance(models, str) else models)
        # Only the case as it was read, and not a copy, knows which of its keys were written and which filled in.
        return cls(base, ranges.points(case, vary, samples, seed, tie), tuple(each.name for each in chosen))

    @property
    def has_twins(self) -> bool:
        return any(map(solvers.is_twin, self.models))

    @property
    def files(self) -> list[Path]:
        """The files that the swept values name, such as spectra."""
        return list(dict.fromkeys(path for named in self._named_files.values() for path in named))

    def run(
        self,
        out: Path | None,
        workers: Workers,
        on_done: Callable[[int, bool], None] = lambda *_: None,
        companions: Callable[[xr.Dataset], Mapping[Path, bytes]] = lambda _: {},
    ) -> xr.Dataset:
        """Solve the points that the journal lacks. `on_done` takes a number of points, and whether they were reused.

        `companions` makes further files from the dataset, which are written together with it.
        """
        if self.has_twins:
            require_twins()
        if (workers.jobs != 0 or workers.scheduler) and plugins_behind(self.models, self.case.kind):
            ledger.packed()  # It raises now if a worker could not be given the plug-ins.
        if out:
            require_outputs([(out, file_types.SWEEP), (journal_path(out), file_types.SWEEP_JOURNAL)], self.files)
            out.parent.mkdir(parents=True, exist_ok=True)
        with journal.opened(journal_path(out) if out else None) as kept:
            size = 1 if self.has_twins else min(_MOST_IN_A_TASK, 1 + len(self.points) // 100)
            lost = self._solve(self._wanted(kept, on_done), size, kept, workers, on_done)
            self._solve(iter(lost), 1, kept, workers, on_done)
            dataset = gathered(self.case, self.points, self.models, lambda *which: kept[self._key(*which)])
        dataset.attrs.update(self.attributes)
        if out:
            write_files({out: as_netcdf(dataset), **companions(dataset)})
        return dataset

    def _wanted(self, kept: Journal, on_done: Callable[[int, bool], None]) -> Iterator[tuple[Changes, list[str]]]:
        """The points that the journal lacks, each with its missing solvers."""
        from_plugins = {model for model in self.models if plugins_behind([model], self.case.kind)}

        def is_kept(changes: Changes, model: str) -> bool:
            key = self._key(changes, model)
            return kept.has_result(key) and (model not in from_plugins or kept.has_unchanged_sources(key))

        for _, changes in self.points:
            if missing := [model for model in self.models if not is_kept(changes, model)]:
                yield changes, missing
            else:
                on_done(1, True)

    def _solve(
        self,
        wanted: Iterator[tuple[Changes, list[str]]],
        size: int,
        kept: Journal,
        workers: Workers,
        on_done: Callable[[int, bool], None],
    ) -> Wanted:
        """Solve points in tasks of this `size`.

        Return those of any lost task with several, since one may be to blame.
        """
        reuses_meshes = self.has_twins and any(ranges.is_load(each.key) for each in self.points.varied)
        parts = iter(lambda: list(islice(wanted, size)), [])
        tasks = ((part, (self.case, part, reuses_meshes, self.against)) for part in parts)
        again: Wanted = []
        with closing(workers.each(_solve_points, tasks)) as results:
            for part, found in results:
                keys = [self._key(changes, model) for changes, models in part for model in models]
                if isinstance(found, Lost) and len(part) > 1:
                    again += part
                    continue
                if isinstance(found, Lost):
                    kept.add(dict.fromkeys(keys, _unsolved("failed", found.cause)))
                else:
                    records, sources = found
                    kept.add(dict(zip(keys, records, strict=True)), sources)
                on_done(len(part), False)
        return again

    def _key(self, changes: Changes, model: str) -> bytes:
        contents = [list(self._named_files.get(change, {}).values()) for change in changes.items()]
        return hashlib.sha256(
            json.dumps([self._shared_hash, changes, contents, model, self.against], sort_keys=True).encode()
        ).digest()

    @cached_property
    def _named_files(self) -> dict[tuple[str, str], dict[Path, str | None]]:
        """For each swept key and word, the digests of the files that are read for it."""
        found = {}
        for varied in self.points.varied:
            for word in (each for each in varied.listed if isinstance(each, str)):
                with files_named() as named, suppress(CaseError):  # An invalid point is reported when it is solved.
                    self.case.replace({**self.points.accompanying, varied.key: word})
                found[varied.key, word] = {path: file_digest(path) for path in named}
        return found

    @cached_property
    def _shared_hash(self) -> str:
        """A hash of what all points share: the case with its files' contents, the code, and the plug-ins' paths.

        The paths count because copies of a plug-in may import different files.
        """
        plugin_paths = sorted(map(str, plugin_files()))
        return hashlib.sha256(json.dumps([self.case.to_dict(), fingerprint(), plugin_paths]).encode()).hexdigest()


def journal_path(out: Path) -> Path:
    return out.with_name(f"{out.name}.points")


def _solve_points(base: Case, wanted: Wanted, reuses_meshes: bool, against: str) -> tuple[list[Record], list[Source]]:
    """A record for each point and solver; and, if a solver is a plug-in, the source files that are loaded."""
    from_plugins = plugins_behind({model for _, models in wanted for model in models}, base.kind)
    if not from_plugins:
        return _records(base, wanted, reuses_meshes, against), []
    loaded_sources(from_plugins)  # This notes the files now, in case one is edited during a long solve.
    return _records(base, wanted, reuses_meshes, against), loaded_sources(from_plugins)


def _records(base: Case, wanted: Wanted, reuses_meshes: bool, against: str) -> list[Record]:
    records = []
    for changes, models in wanted:
        try:
            case = base.replace(changes)
        except CaseError as error:
            records += [_unsolved("invalid", str(error))] * len(models)
            continue
        geometry = repr([each for each in case.inputs() if not ranges.is_load(each[0])]) if reuses_meshes else None
        dropped = list(dropped_conditions(base, case, changes))
        with reuse.keeping(_store_for(geometry) if geometry else None):
            solved: dict[str, xr.Dataset] = {}
            records += [_solved(case, model, dropped, solved, against) for model in models]
    return records


@lru_cache(maxsize=1)
def _store_for(geometry: str) -> reuse.Store:
    return reuse.Store()


def _solved(case: Case, model: str, warnings: Sequence[Notice], solved: dict[str, xr.Dataset], against: str) -> Record:
    """Solve one point with one solver. The sweep's own `warnings` go in front of the case's and the solver's."""
    try:
        (solver,) = solvers.choose(case, [model])
        solution = solvers.solve_once(case, solver, solved)
    except CaseError as error:
        return _unsolved("invalid", str(error), warnings)
    except MissingDependencyError:
        raise
    except Exception as error:  # Whatever went wrong, the other points are still wanted.
        return _unsolved("failed", describe(error), warnings)
    variables = (as_surveyed(case, solution, against) if against else solution).variables
    names = [name for name, each in variables.items() if each.attrs.get("role") == "quantity"]
    names += [f"{name}_uncertainty" for name in names if f"{name}_uncertainty" in variables]
    return {
        "status": "ok",
        "reason": "",
        "stands_for": solver.stands_for,
        **_warning_lines([*warnings, *map(as_notice, case.warnings), *notices_of(solution)]),
        "values": {name: variables[name].values.tolist() for name in names},
        "stations": {dim: variables[dim].values.tolist() for name in names for dim in variables[name].dims},
    }


def as_surveyed(case: Case, solution: xr.Dataset, twin: str) -> xr.Dataset:
    """A solution with the values that `verify` would hold against this twin."""
    return solution.assign(moved_peaks(solution, Roles(case).own_name(twin)))


def _unsolved(status: str, reason: str, warnings: Sequence[Notice] = ()) -> Record:
    return {
        "status": status,
        "reason": reason,
        "stands_for": "",
        **_warning_lines(warnings),
        "values": {},
        "stations": {},
    }


def _warning_lines(warnings: Sequence[Notice]) -> dict[str, str]:
    """The sentences and the codes, line for line. A plug-in's sentence may have line breaks, which are removed."""
    return {
        "warnings": "\n".join(each.replace("\n", " ") for each in warnings),
        "warning_codes": "\n".join(each.code for each in warnings),
    }
