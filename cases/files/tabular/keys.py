"""The keys that every table of a case has if it names a file: `file`, `layout` and `columns`."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ...errors import KeyProblem, suggest


def refuse_unknown_keys(given: Mapping[str, Any], known: Sequence[str]) -> None:
    """Raise `KeyProblem`, with a suggestion, for the first key that is not among the known ones."""
    for key in given:
        if key not in known:
            raise KeyProblem(str(key), f"unknown key. {suggest(str(key), known)}")


def file_name(given: Mapping[str, Any]) -> str:
    """The value of the key `file`, which is required."""
    if "file" not in given:
        raise KeyProblem("file", "missing. Name the table's file.")
    if not isinstance(given["file"], str | os.PathLike):
        raise KeyProblem("file", "is not a file's name. Put it in quotes.")
    return os.fsdecode(given["file"])


def choice(given: Mapping[str, Any], key: str, choices: Sequence[str]) -> str | None:
    """The value of an optional key that must be one of some words, in any letter case. It is None if not given."""
    if key not in given:
        return None
    for each in choices:
        if str(given[key]).strip().lower() == each.lower():
            return each
    raise KeyProblem(key, f"{given[key]!r} is not available. {suggest(str(given[key]), choices)}")


def wanted_columns(given: Mapping[str, Any]) -> list[str | int] | None:
    """The names or numbers in the key `columns`, or None if it is not given. A single one needs no list."""
    if "columns" not in given:
        return None
    wanted = list(given["columns"]) if isinstance(given["columns"], list | tuple) else [given["columns"]]
    if not wanted or any(type(each) not in (str, int) for each in wanted):
        raise KeyProblem("columns", 'is not a list of columns. Give their names or numbers, as in ["Load"] or [2].')
    return wanted
