"""Finds the layout of a spectrum's table: which columns are needed, and what they hold."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import KeyProblem
from ..files.tabular import Column, Sheet
from ..files.tabular.headings import name_words
from .spectrum_columns import names_a_kind_of_test, role_of, speak_of_cycles

TURNING_POINTS, AFGROW = "turning-points", "afgrow"
COUNTED = {
    "max-min": ("max", "min"),
    "range-mean": ("range", "mean"),
    "mean-amplitude": ("mean", "amplitude"),
    "max-ratio": ("max", "ratio"),
}
"""The roles of the first two columns of each layout of counted cycles. A third column may hold the counts."""
LAYOUTS = (TURNING_POINTS, *COUNTED, AFGROW)

_OF_A_CYCLE = {"range", "amplitude", "mean"}
_SETTLE = 'Give the layout and the columns, as in spectrum = { file = "…", layout = "max-min", columns = [1, 2, 3] }.'
_SETTLE_LOADS = 'Give layout = "turning-points" and the loads\' columns, as with columns = [2].'


class Layout(NamedTuple):
    """The form of a spectrum's table, by one of the names in `LAYOUTS`, and the columns that it is read from."""

    name: str
    columns: dict[str, Column]
    """The columns by their roles. If turning points have none, every value of the file is read, row by row."""


def stated_layout(sheet: Sheet, name: str | None, wanted: list[Any] | None) -> Layout:
    """The layout that a case states by its name, by its columns, or by both."""
    if wanted is None:
        assert name is not None
        return _columns_for(sheet, name)
    chosen = [sheet.column(each) for each in wanted]
    if len({each.number for each in chosen}) < len(chosen):
        raise KeyProblem("columns", "names one column twice. Give each once.")
    if name is None and len(chosen) > 1:
        return _by_names(chosen)
    if name in COUNTED:
        return _in_order(name, chosen)
    return _turning_points(chosen)


def found_layout(sheet: Sheet) -> Layout:
    """The layout that the file itself shows. Raises `ValueError` if it could have another."""
    if _is_named(sheet):
        return _by_names(list(sheet.columns))
    _refuse_what_may_not_be_loads(sheet)
    return Layout(TURNING_POINTS, {})


def check_cycles(cycles: Floats, sheet: Sheet) -> None:
    """Refuse, by its line, an impossible cycle. `cycles` has a maximum, a minimum and a count for each row."""
    refuse_rows(cycles[:, 0] < cycles[:, 1], sheet, "the cycle's maximum is below its minimum. Check the columns.")
    refuse_rows(cycles[:, 2] < 0, sheet, "the count is negative. Check the columns.")


def refuse_rows(is_faulty: NDArray[np.bool_], sheet: Sheet, fault: str) -> None:
    """Raise `ValueError` with the line of the first row that `is_faulty` flags, if there is one."""
    if is_faulty.any():
        raise ValueError(f"line {sheet.lines[is_faulty.argmax()]}: {fault}")


def _is_named(sheet: Sheet) -> bool:
    """Whether the table's heading really names its columns.

    A comment or a title can have a word for each column by chance, so a comment must show it by its words.
    """
    if sheet.headings is None:
        return False
    names = [each.name for each in sheet.headings.cells]
    roles = [role_of(name) for name in names]
    if len(names) == 1:
        return bool((sheet.filled_widths == 1).all()) and (not sheet.headings.is_comment or roles[0] is not None)
    if not sheet.headings.is_comment:
        return any(roles) or len(set(sheet.filled_widths.tolist())) == 1
    if names_a_kind_of_test(" ".join(names)):
        return False
    telling = [role for role in roles if role not in (None, "load", "index", "other")]
    plain = [role for role, name in zip(roles, names, strict=True) if len(name_words(name)) == 1]
    is_list = "time" in plain and "history" not in names
    return (
        (all(roles) and bool(telling or "index" in roles[:1]))
        or len(telling) > 1
        or is_list
        or bool(_OF_A_CYCLE & set(plain))
    )


def _turning_points(columns: list[Column]) -> Layout:
    """The layout of turning points that are read from these columns, row by row."""
    if len(columns) == 1:
        return Layout(TURNING_POINTS, {"loads": columns[0]})
    return Layout(TURNING_POINTS, {f"load {number}": each for number, each in enumerate(columns, start=1)})


def _in_order(name: str, columns: list[Column]) -> Layout:
    """The layout of counted cycles whose columns stand in the order of its name, with any counts last."""
    roles = (*COUNTED[name], "count")
    if len(columns) not in (2, 3):
        raise KeyProblem(
            "columns", f"has {len(columns)} columns for {name}. Give those of {roles[0]}, {roles[1]} and any count."
        )
    return Layout(name, dict(zip(roles, columns, strict=False)))


def _columns_for(sheet: Sheet, name: str) -> Layout:
    """The columns of a stated layout: those with its names, or else all of them in their order."""
    if name == TURNING_POINTS:
        if not _is_named(sheet):
            return Layout(name, {})
        kept = [each for each in sheet.columns if each.holds_numbers and not each.is_index]
        return _turning_points([each for each in kept if _role(each) not in ("time", "index", "other")] or kept)
    by_role = _by_role(list(sheet.columns))
    if all(len(by_role.get(role, [])) == 1 for role in COUNTED[name]):
        return _counted(name, by_role)
    return _in_order(name, [each for each in sheet.columns if each.holds_numbers and not each.is_index])


def _role(column: Column) -> str | None:
    """What a column holds, judged by its name, its unit and, for one that seems to number the rows, its values.

    The "min" of "Time (min)" is a unit, whereas that of "Load (min)" is a minimum.
    """
    role = role_of(column.name)
    if role == "load" and column.unit == "min":
        return "min"
    if role is None and column.unit in ("s", "sec", "ms", "h"):
        return "time"
    if role == "index" and column.holds_numbers and not _only_counts_up(column):
        return "load" if {"point", "points", "level"} & set(name_words(column.name)) else None
    return "index" if column.is_index else role


def _only_counts_up(column: Column) -> bool:
    """Whether a column with a name such as "flight" or "cycle" numbers the rows, and holds neither loads nor counts."""
    words = set(name_words(column.name))
    if not words & {"cycle", "level", "point", "points", "no", "nr", "number", "#"}:
        return True
    steps = np.diff(column.values)
    if words & {"flight", "block", "segment", "step"}:
        return True
    return bool(np.isin(steps, (0, 1)).all() and steps.any()) or len(steps) == 0


def _by_role(columns: list[Column]) -> dict[str | None, list[Column]]:
    """Group the columns by what they hold. Those with unknown names come under None.

    A column of words is left out, unless its name says that it should hold numbers.
    """
    by_role: dict[str | None, list[Column]] = {}
    for column in columns:
        role = _role(column)
        if column.holds_numbers or (role is not None and (role != "load" or not any(column.sample))):
            by_role.setdefault(role, []).append(column)
    return by_role


def _by_names(columns: list[Column]) -> Layout:
    """Find the layout from the names of the columns. Raises `ValueError` if they leave it in doubt."""
    if len(columns) == 1 and not _names_part_of_a_cycle(columns[0].name):
        return _turning_points(columns)
    by_role = _by_role(columns)
    headed = (
        f"line {columns[0].sheet.lines[0]}: the rows are headed {', '.join(each.heading for each in columns)[:200]}"
    )
    unknown, extremes = by_role.get(None, []), by_role.get("max", []) + by_role.get("min", [])
    is_counted = {"count", "running total"} & set(by_role)
    if "max" in by_role and "min" in by_role and not is_counted and not unknown:
        if _rises_past(by_role["min"][0].values, by_role["max"][0].values):
            raise ValueError(f"{headed}, but {by_role['min'][0].label} could be a minimum or minutes. {_SETTLE_LOADS}")
        return _turning_points(sorted(extremes, key=lambda each: each.number))
    for name, roles in COUNTED.items():
        if all(role in by_role for role in roles):
            if any(len(by_role[role]) > 1 for role in roles):
                raise ValueError(f"{headed}, so there is more than one set of cycles. {_SETTLE}")
            return _counted(name, by_role)

    loads = (by_role.get("load", []) + extremes) or unknown
    if not loads and len(by_role.get("amplitude", [])) == 1:
        # Recorders call a signal's value its amplitude. That of a cycle has no time, and is never zero or less.
        (signal,) = by_role["amplitude"]
        if "time" in by_role or signal.values.min() <= 0:
            loads = by_role.pop("amplitude")
    if {*_OF_A_CYCLE, "ratio", "count"} & set(by_role):
        raise ValueError(
            f"{headed}, which may be turning points or only a part of each cycle. A cycle needs its maximum and "
            f"minimum, its range and mean, or its mean and amplitude. {_SETTLE}"
        )
    if not loads and not any(each.holds_numbers for each in columns):
        loads = columns[:1]  # Reading it names the cell that is not a number.
    if len(loads) != 1 or (unknown and unknown != loads and not {"time", "index"} & set(by_role)):
        raise ValueError(f"{headed}, so a column may hold loads, or else times or counts. {_SETTLE_LOADS}")
    if "time" in by_role:
        _check_order(by_role["time"][0])
    return _turning_points(loads)


def _names_part_of_a_cycle(name: str) -> bool:
    """Whether a name is that of a range, an amplitude or a mean. One of over two words is taken for a title."""
    return role_of(name) in _OF_A_CYCLE and len(name_words(name)) <= 2 and not names_a_kind_of_test(name)


def _check_order(times: Column) -> None:
    """Refuse a column of times that goes back, since the rows may then be out of order."""
    if times.holds_numbers:
        refuse_rows(
            np.diff(times.values, prepend=-np.inf) < 0,
            times.sheet,
            "the time goes back, so the rows may be out of order. Sort them, or name the loads with columns to take "
            "them as they stand.",
        )


def _counted(name: str, by_role: dict[str | None, list[Column]]) -> Layout:
    """The layout of counted cycles with this name, and its column of counts if it has one.

    Raises `ValueError` if a column may or may not hold the counts. That is so for one whose name is not known, and for
    one that rises in equal steps, as a running number of cycles does.
    """
    columns = {role: by_role[role][0] for role in COUNTED[name]}
    counts = by_role.get("count", [])
    numbers = [each.number for each in columns.values()]
    if len(counts) > 1:
        raise ValueError(f"both {counts[0].label} and {counts[1].label} could hold the counts. {_SETTLE}")
    if counts:
        (doubtful,) = counts
        steps = np.diff(doubtful.values)
        # A running number usually stands before the loads, so fewer equal steps raise the doubt there.
        least_steps = 2 if doubtful.number < min(numbers) else 5
        rises_evenly = len(steps) >= least_steps and 0 < steps.min() == steps.max()
        if not rises_evenly or "count" in name_words(doubtful.name)[:1]:
            return Layout(name, columns | {"count": doubtful})
    elif others := by_role.get(None, []) + by_role.get("running total", []) + by_role.get("load", []):
        doubtful = others[0]
    else:
        return Layout(name, columns)
    raise ValueError(
        f'{doubtful.label} could hold the count of each cycle, or something else. Give layout = "{name}", with '
        f"columns = {[*numbers, doubtful.number]} for the first, or columns = {numbers} for the second."
    )


def _refuse_what_may_not_be_loads(sheet: Sheet) -> None:
    """Refuse a table without names if some of its numbers look like times, counts or a header.

    Otherwise every value of such a table is taken for a turning point.
    """
    values, widths, line = sheet.all_values(), sheet.filled_widths, sheet.lines[0]
    if len(sheet) > 1 and _starts_with_a_header(values, sheet):
        raise ValueError(
            f"line {line}: its whole numbers could be loads, or a header that counts the values below. Give "
            f'layout = "turning-points" for the first, or first_line = {line + 1} for the second.'
        )
    if widths[0] > 2 and len(values) % 2 == 0 and len(values) > 6 and _rises_past(values[::2], values[1::2]):
        raise ValueError(
            f"line {line}: every other value rises, so these could be loads alone, or pairs of a time and a load. Give "
            'layout = "turning-points" for the first, or put each pair in a row for the second.'
        )
    if (widths != widths[0]).any() or len(values) == len(sheet):
        return
    table = values.reshape(len(sheet), -1)
    if len(sheet) > 2 and (np.diff(table[:, 0]) > 0).all():
        raise ValueError(
            f"line {line}: the rows start with a value that only rises, so they could be loads alone, or times and "
            f"loads. {_SETTLE_LOADS}"
        )
    if len(sheet) > 3 and _rises_like_a_time(table[:, -1], table[:, 0]):
        raise ValueError(f"line {line}: the last column could hold loads, or times. {_SETTLE_LOADS}")
    is_described = table.shape[1] <= 5 and speak_of_cycles([each.text for each in sheet.remarks[-30:]])
    if is_described or _has_counts(table):
        raise ValueError(
            f"line {line}: the rows could be turning points, or counted cycles. Head the columns, as with max, min "
            f'and count. Or give layout = "turning-points", or one of {", ".join(COUNTED)}.'
        )


def _starts_with_a_header(values: Floats, sheet: Sheet) -> bool:
    """Whether the first row is of whole numbers that may count the values below, or are far larger than those."""
    cells = [cell for cell in sheet.cells(0) if cell]
    if not all(cell.isdigit() for cell in cells):
        return False
    first, rest = values[: len(cells)], values[len(cells) :]
    stands_out = sheet.filled_widths[0] != sheet.filled_widths[1] or (rest % 1 != 0).any()
    if first[0] == len(rest) > 5:
        return True
    is_a_count = any(count > 2 and count in first for count in (len(rest), len(sheet) - 1, len(rest) / 2))
    return bool(stands_out and (is_a_count or first.max() > 10 * np.abs(rest).max() > 0))


def _rises_past(column: Floats, other: Floats) -> bool:
    """Whether a column only rises and passes the other on its way, as valleys never do with their peaks."""
    return bool((np.diff(column) > 0).all() and (column > other).any() and (column < other).any())


def _rises_like_a_time(column: Floats, other: Floats) -> bool:
    """Whether a column rises in equal steps, in a way that a column of peaks would not.

    Peaks may rise evenly too, but they stay on one side of their valleys, and do not number the rows from 0 or 1.
    """
    steps = np.diff(column)
    is_even = steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-3, atol=0)
    keeps_its_side = (column >= other).all() or (column <= other).all()
    return bool(is_even and (not keeps_its_side or (steps[0] == 1 and column[0] in (0, 1) and (other % 1).any())))


def _has_counts(table: Floats) -> bool:
    """Whether a column holds whole or half cycles, in rows that do not simply rise and fall in turn."""
    rows, width = table.shape
    is_counts = (table > 0).all(axis=0) & (2 * table % 1 == 0).all(axis=0)
    if not is_counts.any() or width > 5 or (width > 3 and not (table % 1).any()):
        return False
    if not is_counts.all() and table[:, is_counts].max() > 3 * max(1, np.abs(table[:, ~is_counts]).max()):
        return bool(width > 2 or (rows > 1 and np.ptp(table[:, is_counts]) > 0 and (table[:, ~is_counts] % 1).any()))
    if width == 2 or rows == 1:
        return False
    steps = np.sign(np.diff(table.ravel()))
    if (steps[1:] * steps[:-1] < 0).all():
        return False
    # Counted cycles have a maximum above its minimum, or a range or an amplitude above zero, in every row.
    return bool(is_counts[-1] or is_counts[0] or (width > 3 and is_counts[2]))
