"""The regression rung: each solver's numbers against its own stored ones.

A baseline shows that nothing has drifted. It is our own output, so it says nothing about being right.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ...cases import CaseError
from ...cases.arrays import Floats
from ...cases.files.text import as_path, as_text
from ...cases.results.notices import Notice, add_warnings
from .. import solvers
from ..checks.check import Check
from ..result import Result
from ..storage.store import FORMAT, require_format
from ..storage.stored_shapes import Baseline, describe_damage, require_shape
from ..tolerances.row import FULLEST, SOLID
from .drift import NOTHING, drifts, is_outside
from .record import Record, Values, contents, record
from .retired import is_retired

_SUFFIX = ".baseline.json"


def baseline_path(folder: Path, stem: str) -> Path:
    return folder / as_path(stem + _SUFFIX)


def baselines_without_a_case(folder: Path, stems: Iterable[str]) -> list[str]:
    """The stems of the folder's baselines that are not among these."""
    present = {stem.casefold() for stem in stems}
    # A hidden file, such as those that macOS adds to an archive, is no baseline.
    stored = (as_text(path.name).removesuffix(_SUFFIX) for path in sorted(folder.glob(f"[!.]*{_SUFFIX}")))
    return [stem for stem in stored if stem.casefold() not in present]


def as_baseline(result: Result) -> str:
    """The text of a baseline file: a line for each quantity, in a stable order."""
    blocks = []
    for name, found in _records(result).items():
        lines = ",\n".join(f"   {json.dumps(key)}: {json.dumps(_entry(each))}" for key, each in found.values.items())
        blocks.append(f'  {json.dumps(name)}: {{"mesh": {json.dumps(found.mesh)}, "quantities": {{\n{lines}\n  }}}}')
    head = {"format": FORMAT, "name": result.case.name, "gmsh": result.provenance["gmsh"]}
    return json.dumps(head).removesuffix("}") + ', "solvers": {\n' + ",\n".join(blocks) + "\n}}\n"


def read_baseline(path: Path) -> tuple[str, dict[str, Record]] | None:
    """Read the release of gmsh and each solver's record.

    Returns None if there is no file, and raises `CaseError` if the file is no baseline.
    """
    try:
        stored = json.loads(path.read_bytes())
        require_format(stored["format"])
        require_shape(Baseline, stored)
        return stored["gmsh"], {
            name: Record({key: _values(entry) for key, entry in each["quantities"].items()}, each["mesh"])
            for name, each in stored["solvers"].items()
        }
    except FileNotFoundError:
        return None
    except CaseError as error:
        raise error.in_file(path) from None
    except (OSError, LookupError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise CaseError(
            f"{path}: is not a whole baseline ({describe_damage(error)}). Restore it, or use --update-baseline."
        ) from None


def regression_checks(result: Result, path: Path, *, whole: bool = True) -> list[Check]:
    """Check each stored quantity against the baseline, and add a warning to a solution that has new ones.

    Unless `whole`, solvers that were not run are left out. So always are a twin that the run was asked to leave out,
    and a retired one that no check called for.
    """
    stored, found, checks = read_baseline(path), _records(result), list[Check]()
    gmsh, records = stored or ("", {})
    same_mesher = gmsh == result.provenance["gmsh"]
    called_for = {name for check in result.checks for name in (check.model, check.against)}
    excused = {*result.twins_left_out, *(name for name in records if is_retired(name) and name not in called_for)}
    for name, old in records.items():
        if not whole and name in (FULLEST, SOLID) and name in found:
            # The solid is then solved only for what the named models give, and on meshes to suit.
            shared = old._replace(values={key: each for key, each in old.values.items() if key in found[name].values})
            checks += drifts(name, found[name], shared, "its baseline", checks=result.checks, same_mesher=False)
        elif name in found or (whole and name not in excused):
            checks += drifts(
                name, found.get(name, NOTHING), old, "its baseline", checks=result.checks, same_mesher=same_mesher
            )
    if not checks:
        problem = (
            f"there is no baseline {as_text(path.name)}, or it has none of these solvers. "
            "Write one with --update-baseline."
        )
        return [Check("regression", "every model", "every quantity", "its baseline", 0.0, "", "fail", problem=problem)]
    for name, new in found.items():
        if added := [key for key in new.values if key not in records.get(name, NOTHING).values]:
            warning = Notice("new-since-baseline", f"new since the baseline: {', '.join(added)}.", added)
            add_warnings(result.solutions[name], [warning])
    return checks


def unloaded_solver_checks(path: Path) -> list[Check]:
    """A failed check for each solver of a baseline that is not loaded, which a new baseline would lose."""
    try:
        _, records = read_baseline(path) or ("", {})
    except CaseError:
        return []  # Updating is how a damaged baseline is mended.
    problem = f"it is not loaded. Give its plug-in with --plugin, or delete {as_text(path.name)} to do without it."
    known = solvers.all_names()
    return [
        Check("regression", name, "every quantity", "its baseline", 0.0, "", "fail", problem=problem)
        for name in records
        if name.partition(" ")[0] not in known and not is_outside(name)  # A twin's name may have a remark after it.
    ]


def _records(result: Result) -> dict[str, Record]:
    return {name: record(contents(each, ("quantity",)), each) for name, each in sorted(result.solutions.items())}


def _entry(values: Values) -> dict[str, Any]:
    entry = {"value": _written(values.value, 12), "units": values.units}
    if values.uncertainty is not None:
        entry["uncertainty"] = _written(values.uncertainty, 3)
    if values.at:
        entry["at"] = {axis: _written(each, 12) for axis, each in values.at.items()}
    if values.is_life:
        entry["is_life"] = True
    return entry


def _written(values: Floats, digits: int) -> Any:
    """Values as nested lists, rounded for the file. JSON has no infinity, so that is written as text."""
    if values.ndim:
        return [_written(np.asarray(each), digits) for each in values]
    return float(f"{values:.{digits}g}") if np.isfinite(values) else str(values)


def _values(entry: dict[str, Any]) -> Values:
    values = Values(
        np.array(entry["value"], float),
        str(entry["units"]),
        "quantity",
        {axis: np.array(each, float) for axis, each in entry.get("at", {}).items()},
        np.array(entry["uncertainty"], float) if "uncertainty" in entry else None,
        bool(entry.get("is_life")),
    )
    if values.value.shape != tuple(map(len, values.at.values())):
        raise ValueError("a quantity does not have one value for each of its stations")
    if values.uncertainty is not None and values.uncertainty.shape != values.value.shape:
        raise ValueError("a quantity does not have one uncertainty for each of its values")
    return values
