"""Verifying many cases, each in a worker process, into one output folder."""

import hashlib
import json
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..cases import Case, CaseError, bundled
from ..cases.files.output import file_types
from ..cases.files.output.guard import require_outputs
from ..cases.files.output.writing import Staging
from ..cases.files.text import as_path, as_text, files_named
from ..cases.reading import read
from ..cases.results.notices import Notice
from . import solvers
from .cache.folder import Cache
from .checks.fitness import Required
from .notices import detail_of
from .plugins.loading import plugin_files
from .regression.baseline import (
    as_baseline,
    baseline_path,
    baselines_without_a_case,
    read_baseline,
    regression_checks,
    unloaded_solver_checks,
    updated_baseline,
    vanished,
)
from .report import outsiders, pages, publishing
from .runner import TWIN_UNSOLVED, Run, require_twins
from .storage import documents, store
from .storage.folder import unique_stems
from .storage.outcome import Outcome
from .storage.vtu import write_vtu
from .workers import Lost, Unfinished, Workers, interruption

_SUMMARIES = {"junit.xml": file_types.JUNIT, "results.json": file_types.RESULTS}


@dataclass(frozen=True)
class Settings:
    out: Path
    models: tuple[str, ...] = ()
    workers: Workers = field(default_factory=Workers)
    baseline: Path | None = None
    update_baseline: bool = False
    command: str = ""
    """The command line that reproduces the run."""
    is_whole_suite: bool = False
    """Whether the cases are all that the baselines are for, so that a baseline without a case is a failure."""
    require: Required | None = None
    solid_cases: tuple[str, ...] | None = None
    """The names of the cases whose solid is solved. None means all of them."""
    changes: dict[str, str] = field(default_factory=dict)
    """The parameters that the command sets in every case."""
    drift: float | None = None
    """The tolerance against the baselines, as a fraction. With None, each solver has its own."""
    cache: Cache | None = None

    def run(self, case: Case) -> Run:
        solid = self.solid_cases is None or case.name in self.solid_cases
        return Run(
            case, self.models, require=self.require, solid=solid, recall=self.cache.solution if self.cache else None
        )


def run_suite(
    paths: Sequence[Path],
    settings: Settings,
    on_done: Callable[[Outcome], None],
    on_read: Callable[[Case], None] = lambda _: None,
) -> list[Outcome]:
    """Verify the cases and write the folder. A bad or crashing case becomes a failed outcome, and stops no other.

    `on_read` gets every valid case before any is solved. The outcomes are in the order of the paths, and are followed
    by a failed one for each baseline whose case has vanished.
    Raises `CaseError` if no case can be read or an output would destroy a file, `MissingDependencyError` without
    gmsh, and `Unfinished`.
    """
    with files_named() as named:
        inputs = [_read(path, settings) for path in paths]
    if all(isinstance(each, CaseError) for each in inputs):
        raise CaseError("\n".join(map(str, inputs)))

    names = [
        each.name if isinstance(each, Case) else as_text(path.stem) for path, each in zip(paths, inputs, strict=True)
    ]
    stems, outcomes = unique_stems(names), {}
    cases = {stem: each for stem, each in zip(stems, inputs, strict=True) if isinstance(each, Case)}
    for case in cases.values():
        on_read(case)
    require_twins()

    files_read = [*paths, *named, *plugin_files()]
    if settings.baseline and (settings.models or not settings.update_baseline):
        for stem in stems:
            read_baseline(path := baseline_path(settings.baseline, stem))  # A damaged one is bad input, and no drift.
            files_read += [] if settings.update_baseline else [path]
    require_outputs(_outputs(cases, stems, settings), files_read)

    sources = {
        stem: _source(path, each, settings)
        for stem, path, each in zip(stems, paths, inputs, strict=True)
        if isinstance(each, Case)
    }

    def finish(outcome: Outcome) -> None:
        if outcome.details:
            outcome.details["input"] = sources[outcome.stem]
            if settings.update_baseline and not _deserves_a_baseline(outcome):
                sentence = "its baseline was not written, since a check did not pass or a twin could not be solved."
                warning = Notice("baseline-not-written", sentence)
                outcome.details["warnings"].append(warning)
                outcome.details["warning_details"].append(detail_of(warning))
        outcomes[outcome.stem] = outcome
        on_done(outcome)

    for name, stem, each in zip(names, stems, inputs, strict=True):
        if isinstance(each, CaseError):
            finish(Outcome(name, stem, error=as_text(str(each)), is_bad_input=True))

    staging = None
    try:
        staging = Staging(settings.out)
        _verify_in_workers(cases, staging.path, settings, finish)
        ordered = [*(outcomes[stem] for stem in stems), *_vanished_cases(stems, settings)]
        # Another run may have put files there while this one was solving.
        _publish(ordered, staging, settings, lambda: require_outputs(_outputs(cases, stems, settings), files_read))
    except BaseException as cause:
        finished = [str(as_path(name)) for outcome in outcomes.values() for name in outcome.files]
        kept = f" The cases that finished are in {staging.path}." if staging and staging.abandon(finished) else ""
        if isinstance(cause, CaseError):
            raise CaseError(f"{cause}{kept}") from None
        if isinstance(cause, KeyboardInterrupt | OSError):
            untouched = f"Earlier results in {settings.out} are untouched."
            raise Unfinished(f"{interruption(cause, settings.out)} {untouched}{kept}") from cause
        raise
    staging.abandon()
    if settings.cache:
        settings.cache.trim()
    return ordered


def _outputs(
    cases: dict[str, Case], stems: Sequence[str], settings: Settings
) -> Iterator[tuple[Path, file_types.FileType]]:
    """Every file that the run may replace, with its type."""
    for name, file_type in _SUMMARIES.items():
        yield settings.out / name, file_type
    yield from publishing.outputs(settings.out, stems)
    # Which twins will store a mesh is known only once they are solved, so the meshes that are there are looked at.
    meshes = sorted(settings.out.glob("*.[vV][tT][uU]"))
    for stem, case in cases.items():
        yield settings.out / as_path(f"{stem}.nc"), file_types.STORED_RESULT
        if settings.baseline and settings.update_baseline:
            yield baseline_path(settings.baseline, stem), file_types.BASELINE
        twins = [
            name
            for name in filter(solvers.is_twin, solvers.all_names())
            if any(case.kind in each.gives for each in solvers.candidates(name))
        ]
        mesh_name = re.compile(rf"{stem}\.({'|'.join(unique_stems(twins))})(-[\w-]*)?\.vtu", re.IGNORECASE)
        # On a disk that ignores letter case, the name that the run would write leads to the file that is there.
        names = {
            f"{stem}.{found[1].lower()}{found[2] or ''}.vtu"
            for path in meshes
            if (found := mesh_name.fullmatch(as_text(path.name)))
        }
        for name in sorted(names):
            yield settings.out / as_path(name), file_types.VTU


def _vanished_cases(stems: Sequence[str], settings: Settings) -> list[Outcome]:
    """A failed outcome for each baseline whose case is no longer in the suite."""
    if not (settings.baseline and settings.is_whole_suite) or settings.update_baseline:
        return []
    absent = baselines_without_a_case(settings.baseline, stems)
    return [Outcome(stem, stem, error=vanished(settings.baseline, stem)) for stem in absent]


def _read(path: Path, settings: Settings) -> Case | CaseError:
    try:
        case = read(path)
        case = case.replace(settings.changes) if settings.changes else case
    except CaseError as error:
        return error
    try:
        settings.run(case)
    except CaseError as error:
        return error.in_file(path)
    return case


def _source(path: Path, case: Case, settings: Settings) -> dict[str, str]:
    """Where the case came from: its file, the hashes of that file and of the resolved case, and the command."""
    as_written = path.read_bytes() if path.is_file() else b""
    resolved = json.dumps(case.to_dict(), sort_keys=True).encode()
    name = f"{path.name} (bundled)" if path in bundled().values() else str(path)
    return {
        "file": as_text(name),
        "sha256": hashlib.sha256(as_written).hexdigest(),
        "resolved_sha256": hashlib.sha256(resolved).hexdigest(),
        "command": as_text(settings.command),
    }


def _verify_in_workers(
    cases: dict[str, Case], folder: Path, settings: Settings, finish: Callable[[Outcome], None]
) -> None:
    def task(stem: str, case: Case) -> tuple[Any, ...]:
        if not settings.workers.scheduler:
            return case, stem, folder, settings
        stored = settings.baseline and baseline_path(settings.baseline, stem)
        return case, stem, stored.read_bytes() if stored and stored.is_file() else None, settings

    work: Callable[..., Any] = _verify_on_a_cluster if settings.workers.scheduler else _verify_one
    # A case with the solid takes the longest. If it started last, the other workers would stand idle.
    stems = sorted(cases, key=lambda stem: cases[stem].name not in (settings.solid_cases or ()))
    with closing(settings.workers.each(work, ((stem, task(stem, cases[stem])) for stem in stems))) as results:
        for stem, found in results:
            if isinstance(found, Lost):
                case = cases[stem]
                found = Outcome(case.name, stem, case.kind, case.title, error=f"{case.name} crashed: {found.cause}")
            elif settings.workers.scheduler:
                found, files = found
                for name, content in files.items():
                    (folder / as_path(name).name).write_bytes(content)
            finish(found)


def _verify_on_a_cluster(
    case: Case, stem: str, baseline: bytes | None, settings: Settings
) -> tuple[Outcome, dict[str, bytes]]:
    """Verify a case on a worker that shares no disk with us. The baseline goes to it, and the files come back."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if baseline:
            baseline_path(folder, stem).write_bytes(baseline)
        outcome = _verify_one(case, stem, folder, replace(settings, baseline=settings.baseline and folder))
        return outcome, {as_text(path.name): path.read_bytes() for path in folder.iterdir()}


def _verify_one(case: Case, stem: str, folder: Path, settings: Settings) -> Outcome:
    """Verify a case, write its files into `folder`, and draw its page of the report."""
    run = settings.run(case)
    result = run.result()
    if settings.baseline:
        stored = baseline_path(settings.baseline, stem)
        if settings.update_baseline:
            added = [] if settings.models else unloaded_solver_checks(stored)
            baseline_path(folder, stem).write_text(as_baseline(result, run.named), "utf-8")
        else:
            added = regression_checks(result, stored, whole=not settings.models, drift=settings.drift)
        result = replace(result, checks=(*result.checks, *added))

    files = [f"{stem}.nc"]
    parts = outsiders.parts_to_store(result)
    store.save(result, folder / as_path(files[0]), parts)
    meshed = {name: solution for name, solution in result.solutions.items() if "cell_nodes" in solution}
    for twin, solution in zip(unique_stems(meshed), meshed.values(), strict=True):
        files.append(f"{stem}.{twin}.vtu")
        write_vtu(solution, folder / as_path(files[-1]))
    details = documents.solved_case(case, result.solutions) | {
        "case": case.to_dict(),
        "provenance": result.provenance,
        "fitness": result.fitness,
        "fitness_reason": result.fitness_reason,
        "twins_left_out": result.twins_left_out,
    }
    details |= {key: value for key in ("tested", "from_cache") if (value := getattr(result, key))}
    page = pages.case_page(result, files, parts, settings.cache)
    return Outcome(
        case.name, stem, case.kind, case.title, result.checks, details=details, files=tuple(files), page=page
    )


def _deserves_a_baseline(outcome: Outcome) -> bool:
    """A baseline must hold neither values that failed a check, nor a gap where a solver broke."""
    has_a_gap = any(each["code"] == TWIN_UNSOLVED for each in outcome.details.get("warning_details", ()))
    has_passed = all(
        check.verdict in ("pass", "discrepancy") and (check.is_advisory or not check.problem)
        for check in outcome.checks
    )
    return has_passed and not (outcome.error or has_a_gap)


def _publish(outcomes: list[Outcome], staging: Staging, settings: Settings, last_check: Callable[[], None]) -> None:
    """Write the summaries, and move the staged files into the output folder together with them."""
    contents: dict[Path, bytes | Path] = {}
    for outcome in outcomes:
        for file in map(as_path, outcome.files):
            contents[settings.out / file] = staging.path / file
        if settings.baseline and settings.update_baseline and _deserves_a_baseline(outcome):
            path, new = (baseline_path(folder, outcome.stem) for folder in (settings.baseline, staging.path))
            contents[path] = updated_baseline(new.read_text("utf-8"), path, whole=not settings.models).encode()
    summaries = {
        "junit.xml": documents.as_junit(outcomes),
        "results.json": documents.as_json([documents.verified_case(outcome) for outcome in outcomes]),
    }
    for name, text in summaries.items():
        contents[settings.out / name] = text.encode("utf-8", "replace")
    publishing.publish(settings.out, pages.files(outcomes, pages.Signature(), settings.cache), contents, last_check)
