"""Running a plug-in's code. Only a command-line option, a call or an installed package loads one."""

import hashlib
import os
import runpy
import traceback
from collections.abc import Callable, Iterable
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any

from ...cases import CaseError, SolveError

# The SHA-256 of each plug-in file that has been run.
_loaded: dict[Path, str] = {}


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a Python file that registers models or twins, once. Raises `CaseError`, naming the file, if that fails."""
    file = Path(path).resolve()
    if file not in _loaded:
        if not file.is_file():
            raise CaseError(f"plug-in {path}: there is no such file. Check the path.")
        guarded(f"plug-in {path}", partial(runpy.run_path, str(file), run_name="bondline_plugin"))
        _loaded[file] = hashlib.sha256(file.read_bytes()).hexdigest()


def load_plugins(paths: Iterable[Path] = ()) -> list[str]:
    """Load the installed plug-ins and then these files. Return a message for each that fails, which stops no other."""
    problems = list(_load_installed())
    for path in paths:
        try:
            load_plugin(path)
        except CaseError as error:
            problems.append(str(error))
    return problems


def plugin_files() -> list[Path]:
    return list(_loaded)


def plugin_identities() -> list[str]:
    """The hash of each plug-in file and the release of each installed plug-in. They change when a plug-in does."""
    installed = (entry.dist for entry in metadata.entry_points(group="bondline.plugins"))
    return sorted([*_loaded.values(), *(f"{each.name} {each.version}" for each in installed if each)])


@cache
def _load_installed() -> tuple[str, ...]:
    problems = []
    for entry in metadata.entry_points(group="bondline.plugins"):
        try:
            guarded(f"plug-in {entry.name} ({entry.value})", entry.load)
        except CaseError as error:
            problems.append(str(error))
    return tuple(problems)


def guarded(who: str, action: Callable[[], Any], kind: type[Exception] = CaseError) -> Any:
    """Run a plug-in's code. Whatever it raises becomes an error of this `kind`, which names the plug-in's own line."""
    try:
        return action()
    except (CaseError, SolveError) as error:
        raise kind(f"{who}: {error}") from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [each for each in frames if not _is_loader(each.filename)]
        where = f", at line {theirs[0].lineno} of {Path(theirs[0].filename).name}" if theirs else ""
        raise kind(f"{who} raised {type(error).__name__}: {error}{where}") from error


def _is_loader(filename: str) -> bool:
    return Path(filename).parent == Path(__file__).parent or "runpy" in filename
