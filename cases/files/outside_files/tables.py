"""Choosing the rows and the columns of a table of results."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import KeyProblem
from ..tabular import Column, Dialect, Sheet, parse_table
from ..tabular.headings import name_words
from . import abaqus
from .frames import choose_frame, choose_region

Wanted = Sequence[str | int] | None
"""The columns that a case names, if it names any."""

_MESH_LABEL = re.compile(r"(?:node|element|elem)(?: (?:label|id|number|no))?|int pt|sec pt|integ pnt")
_VALUE = re.compile(r".*\b(?:stress|strain|sigma|σ)\b.*|s (?:s )?\d\d|s[xyz]{2}|k")
_FRAME = re.compile(r"step|frame|increment|time|time ?step|load case")
_REGION = re.compile(r"part instance name")


def table_columns(
    text: str, dialect: Dialect, wanted: Wanted, region: str | None, frame: int | None, *, is_report: bool
) -> tuple[list[Column], str]:
    """The coordinates' columns and then the value's; and words that say what kind of table they come from.

    `is_report` says that the file is named as Abaqus names its reports.
    """
    lines = text.split("\n")[: dialect.last_line]
    skipped = min((dialect.first_line or 1) - 1, len(lines))
    kept = "\n" * skipped + "\n".join(lines[skipped:])
    in_a_report = replace(dialect, first_line=None, last_line=None)
    if abaqus.is_field_report(kept):
        layout, tables = "Abaqus's field output report", list(abaqus.field_tables(kept, in_a_report))
        abaqus.require_every_row(kept, tables)
    elif is_report and abaqus.is_xy_report(kept):
        layout, tables = "Abaqus's XY report", list(abaqus.xy_tables(kept, in_a_report))
        abaqus.require_every_row(kept, tables)
    else:
        names = [name_words(each) for each in wanted or () if isinstance(each, str)]
        sheet = parse_table(text, dialect, lambda name: name_words(name) in names)
        layout, tables = "a table", _frames_of(sheet, wanted, is_asked=bool(frame or region))

    tables = _with_the_columns(tables, wanted)
    region = choose_region([each.region for each in tables], region)
    tables = [each for each in tables if each.region == region]
    position, which = choose_frame([each.frame for each in tables], frame)
    return chosen_columns(tables[position].sheet, wanted), ", ".join(filter(None, (layout, region, which)))


def chosen_columns(sheet: Sheet, wanted: Wanted) -> list[Column]:
    """The columns that a case names, or else all that hold numbers and do not merely count or label the rows."""
    if wanted is not None:
        return [sheet.column(each) for each in wanted]
    columns = [each for each in sheet.columns if each.holds_numbers and not _is_named(each, _MESH_LABEL)]
    # Beside a single column of values, a column such as "No." holds the numbers of gauges or plies.
    columns = [each for each in columns if not (each.is_index and (len(columns) > 2 or not each.name))]
    if not columns:
        raise ValueError("has no column of results. Check the file.")
    names = [" ".join(name_words(each.name)) for each in columns]
    if len(columns) == 3 and {"x", "y"} < set(names):
        x, y = columns[names.index("x")], columns[names.index("y")]
        return [x, y, *(each for each in columns if each not in (x, y))]
    if len(columns) == 2 and _is_named(columns[0], _VALUE) and not _is_named(columns[1], _VALUE):
        raise KeyProblem(
            "columns",
            f"the coordinate comes first, but {columns[0].label} seems to be the value. Give columns = [2, 1] if it "
            "is, or [1, 2] if it is not.",
        )
    return columns


def _is_named(column: Column, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.fullmatch(" ".join(name_words(column.name))))


def _with_the_columns(tables: list[abaqus.ReportTable], wanted: Wanted) -> list[abaqus.ReportTable]:
    """The tables that have the wanted columns. If none has, the last one's error is raised."""
    found, problem = [], ValueError("holds no numbers. Check the file.")
    for table in tables:
        _ = table.sheet.columns  # A damaged table must be refused here, and not be passed over below.
        try:
            chosen_columns(table.sheet, wanted)
        except ValueError as error:
            problem = error
        else:
            found.append(table)
    if not found:
        raise problem
    return found


def _frames_of(sheet: Sheet, wanted: Wanted, *, is_asked: bool) -> list[abaqus.ReportTable]:
    """A table that gives the same points again for each step or part, split by the columns that name those."""
    chosen, whole = chosen_columns(sheet, wanted), [abaqus.ReportTable(sheet, "")]
    others = [each for each in sheet.columns if each not in chosen]
    frames, regions = ([each for each in others if _is_named(each, pattern)] for pattern in (_FRAME, _REGION))
    if not (frames or regions):
        return whole
    # In a test's log, or a stepped lap's results, such a column changes from point to point and marks no frame.
    places = np.transpose([each.values for each in chosen[:-1]])
    if not (is_asked or regions) and len(np.unique(places, axis=0)) == len(places):
        return whole
    groups: dict[tuple[str, str], list[int]] = {}
    for row in range(len(sheet)):
        cells = [*sheet.cells(row), *[""] * len(sheet.columns)]
        frame = ", ".join(f"{each.name} {cells[each.place]}" for each in frames)
        groups.setdefault((frame, " ".join(cells[each.place] for each in regions)), []).append(row)
    return [abaqus.ReportTable(sheet.part(np.array(rows)), *labels) for labels, rows in groups.items()]
