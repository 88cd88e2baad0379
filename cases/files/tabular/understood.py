"""Keeps one line for each file that a case has read, which tells the user how it was understood."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from contextvars import ContextVar

from .sheet import Column

_readings: ContextVar[list[str] | None] = ContextVar("readings", default=None)


@contextlib.contextmanager
def readings_noted() -> Iterator[list[str]]:
    """Collect a line for each file that is read inside the block."""
    lines: list[str] = []
    token = _readings.set(lines)
    try:
        yield lines
    finally:
        _readings.reset(token)


def note_reading(key: str, name: str, layout: str, columns: Mapping[str, Column | str], units: str, rows: int) -> None:
    """Note how a file was read, if a `readings_noted` block is open.

    `key` is the case's dotted key for the file. `columns` holds, by its role, each column or the words that name it.
    """
    sheets = {column.sheet.dialect.sheet for column in columns.values() if isinstance(column, Column)} - {None}
    source = f"{name}, sheet {sheets.pop()!r}" if sheets else name
    labels = {role: column.label if isinstance(column, Column) else column for role, column in columns.items()}
    chosen = ", ".join(f"{role} from {label}" for role, label in labels.items())
    parts = (layout, chosen, units, "1 row" if rows == 1 else f"{rows:,} rows")
    line = f"{key}: {source}: {'; '.join(filter(None, parts))}."
    if (lines := _readings.get()) is not None:
        lines.append(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line))  # A control character could drive a terminal.
