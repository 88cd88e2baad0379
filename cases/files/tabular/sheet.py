"""A table that has been read: named columns with their units and line numbers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Integers
from ...errors import suggest
from .cells import count_cells, split_cells
from .dialect import Dialect
from .headings import Heading, Headings, find_headings, name_words, parse_heading
from .lines import Remark, sort_lines
from .numbers import Marks, fault_of, looks_like_a_number
from .source import read_source

MOST_COLUMNS = 1000
_SAMPLE = 100
_SUMMARY = re.compile(
    r"(?:grand |sub)?totale?s?|sum|summe|gesamt|somme|suma|somma|mean|average|avg|median|mittel(?:wert)?|moyenne|media"
    r"|m(?:in|ax)(?:imum)?|std|st ?dev|standard deviation|sd|cv|count",
)


def _none_is_known(name: str) -> bool:
    return False


@dataclass(frozen=True, eq=False)
class Column:
    """Its cells are read only when `values` is asked for, so a column that is not needed may hold anything."""

    sheet: "Sheet" = field(repr=False)
    place: int
    """Its index among the cells of a row."""
    number: int
    """Counted from 1. A column with no name and no values is not counted."""
    heading: str
    """As it is written, or empty."""
    name: str
    """The heading without its unit."""
    unit: str | None
    """As the heading or the row of units writes it."""

    @property
    def label(self) -> str:
        """What a message calls the column."""
        return repr(self.name) if self.name else f"column {self.number}"

    @cached_property
    def values(self) -> Floats:
        """A number for each row. Raises `ValueError`, with the line, for a cell that is empty or is not a number."""
        sheet, place = self.sheet, self.place
        if (is_short := sheet.widths <= place).any():
            raise ValueError(f"line {sheet.lines[is_short.argmax()]}: {fault_of('')}")
        return sheet.marks.read(sheet.cells_at(place), lambda index: f"line {sheet.lines[index]}")

    @cached_property
    def sample(self) -> list[str]:
        """The text of some of its cells, from top to bottom."""
        return [row[self.place] if self.place < len(row) else "" for row in self.sheet.sample]

    @property
    def holds_numbers(self) -> bool:
        return any(map(looks_like_a_number, self.sample))

    @property
    def is_index(self) -> bool:
        """Whether it only counts the rows, from 0 or from 1, under no name or one such as "index"."""
        is_unnamed = re.fullmatch(r"|#|index|unnamed 0|no|nr|row", " ".join(name_words(self.name)))
        return bool(is_unnamed) and self.sheet.headings is not None and self.sheet.counts_rows(self.place)


@dataclass(frozen=True, eq=False)
class Sheet:
    rows: list[str] = field(repr=False)
    """Each has a tab between its cells."""
    widths: Integers
    """How many cells each row has, with the empty ones."""
    lines: Integers
    """The line number of each row."""
    remarks: list[Remark]
    """The titles, headings and comments above the rows."""
    dialect: Dialect
    """With the separator that was found, and the sheet's title if the file is a workbook."""
    is_known: Callable[[str], bool] = _none_is_known
    given_names: Sequence[str] | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, row: int) -> list[str]:
        """The text of a row's cells, without the empty ones at its end."""
        return self.rows[row].rstrip("\t").split("\t")

    def part(self, rows: slice | Integers) -> "Sheet":
        """A table of some of the rows, under the same titles and headings."""
        kept = self.rows[rows] if isinstance(rows, slice) else [self.rows[index] for index in rows]
        return replace(self, rows=kept, widths=self.widths[rows], lines=self.lines[rows])

    @cached_property
    def marks(self) -> Marks:
        return Marks(lambda: "\t".join(self.rows), self.dialect.decimal, self.dialect.separator or " ")

    @cached_property
    def sample(self) -> list[list[str]]:
        """The cells of rows that are spread over the whole table."""
        return [row.split("\t", MOST_COLUMNS) for row in self.rows[:: max(1, len(self) // _SAMPLE)]]

    @cached_property
    def filled_widths(self) -> Integers:
        """How many cells each row has, without the empty ones at its end."""
        if not any(map(str.endswith, self.rows, repeat("\t"))):
            return self.widths
        return count_cells(map(str.rstrip, self.rows, repeat("\t")))

    @cached_property
    def _packed(self) -> tuple[NDArray[np.uint8], Integers]:
        """All cells as bytes, each with a tab after it, and the length of each."""
        text = np.frombuffer("\t".join([*self.rows, ""]).encode(errors="replace"), np.uint8)
        return text, np.diff(np.flatnonzero(text == ord("\t")), prepend=-1)

    def cells_at(self, place: int) -> str:
        """The cells at one place of every row that has it, with a tab between them."""
        text, lengths = self._packed
        is_wanted = np.zeros(len(lengths), bool)
        is_wanted[(np.cumsum(self.widths) - self.widths + place)[self.widths > place]] = True
        return text[is_wanted.repeat(lengths)][:-1].tobytes().decode()

    def counts_rows(self, place: int) -> bool:
        """Whether the cells at this place are 0, 1, 2, … or 1, 2, 3, …."""
        cells = [row[place] if place < len(row) else "" for row in self.sample]
        step = max(1, len(self) // _SAMPLE)
        return any(cells == [str(start + step * index) for index in range(len(cells))] for start in (0, 1))

    @cached_property
    def headings(self) -> Headings | None:
        """The line that names the columns, if there is one."""
        if self.given_names is not None:
            return Headings([parse_heading(name) for name in self.given_names], int(self.lines[0]), is_comment=False)
        usual = int(np.bincount(self.filled_widths).argmax())
        # A last column of remarks may be filled in a few rows only, or in none.
        widths = dict.fromkeys((int(self.filled_widths.max()), usual, int(self.widths.max())))
        has_index, separator = len(self) > 1 and self.counts_rows(0), self.dialect.separator or " "
        # Between spaces, one more word than there are columns is a longer name. Otherwise a column has been lost.
        for width in widths if separator == " " else (*widths, usual + 1):
            if width <= MOST_COLUMNS:
                found = find_headings(self.remarks, width, separator, has_index and width in widths, self.is_known)
                if found and (width in widths or sum(self.is_known(each.name) for each in found.cells) > 1):
                    return found
        return None

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        """Raises `ValueError` if the rows do not line up in columns."""
        width = len(self.headings.cells) if self.headings else int(self.filled_widths.max())
        if width > MOST_COLUMNS:
            raise ValueError(f"has rows of over {MOST_COLUMNS} cells. Give each point a row of its own.")
        columns: list[Column] = []
        for place, heading in enumerate(self.headings.cells if self.headings else [Heading("", "", None)] * width):
            column = Column(self, place, len(columns) + 1, *heading)
            if heading.text or any(column.sample) or self._has_a_cell_at(place):
                columns.append(column)
        if not columns:
            raise ValueError("holds no numbers. Check the file.")
        self._check_widths(columns, width)
        self._refuse_a_summary(columns[0])
        return tuple(columns)

    def column(self, wanted: object) -> Column:
        """By its number from 1, or by its name. Letter case and the unit may be left out."""
        if type(wanted) is int and 1 <= wanted <= len(self.columns):
            return self.columns[wanted - 1]
        if isinstance(wanted, str) and wanted:
            words = name_words(wanted)
            exact = [each for each in self.columns if wanted in (each.heading, each.name)]
            alike = [each for each in self.columns if words in (name_words(each.heading), name_words(each.name))]
            if len(found := exact or alike) > 1:
                raise ValueError(
                    f"has {len(found)} columns named {wanted!r}. Give the number of one in columns: "
                    f"{' or '.join(str(each.number) for each in found)}."
                )
            if found:
                return found[0]
        known = [each.name or str(each.number) for each in self.columns]
        raise ValueError(f"has no column {wanted!r}. {suggest(str(wanted), known)}")

    def all_values(self) -> Floats:
        """Every number, row by row, for a list whose rows need not be alike."""
        rows, widths = self.rows, self.filled_widths
        if widths is not self.widths:
            # A spreadsheet gives every row the same separators, so a short row above the last has lost a value.
            is_short = widths[:-1] < widths.max()
            if (self.widths == self.widths[0]).all() and is_short.any():
                raise ValueError(f"line {self.lines[is_short.argmax()]}: {fault_of('')}")
            rows = [row.rstrip("\t") for row in rows]
        first = rows[0].split("\t")
        if "" in first and (self.dialect.separator == "\t" or "" not in rows[0].lstrip("\t").split("\t")):
            # Columns that are empty from top to bottom only indent the others, or line them up.
            pattern = [not cell for cell in first]
            if all(
                is_empty != bool(cell) for row in rows for is_empty, cell in zip(pattern, row.split("\t"), strict=False)
            ):
                rows = ["\t".join(filter(None, row.split("\t"))) for row in rows]
                widths = count_cells(rows)
        ends = np.cumsum(widths)
        return self.marks.read(
            "\t".join(rows), lambda index: f"line {self.lines[np.searchsorted(ends, index, 'right')]}"
        )

    def _has_a_cell_at(self, place: int) -> bool:
        starts = np.cumsum(self.widths) - self.widths
        return bool((self._packed[1][(starts + place)[self.widths > place]] > 1).any())

    def _check_widths(self, columns: list[Column], width: int) -> None:
        """A row may lack only the last cells, and only if they are words. Otherwise its values may have shifted."""
        least = max((each.place + 1 for each in columns if each.holds_numbers), default=1)
        is_odd = (self.widths < least) | (self.filled_widths > width)
        if not is_odd.any():
            return
        usual = width if self.headings else int(self.filled_widths[0])
        row = int(is_odd.argmax() if self.headings else (self.filled_widths != usual).argmax())
        for cell in self.cells(row)[:MOST_COLUMNS]:
            if cell and not looks_like_a_number(cell) and all(each.holds_numbers for each in columns[:usual]):
                raise ValueError(f"line {self.lines[row]}: {fault_of(cell)}")
        above = "the heading has" if self.headings else "the rows above have"
        raise ValueError(f"line {self.lines[row]}: has {self.filled_widths[row]} values, but {above} {usual}. Mend it.")

    def _refuse_a_summary(self, first: Column) -> None:
        """A row of totals would pass for data if the column with its label is not needed."""

        def is_summary(row: int) -> bool:
            return bool(_SUMMARY.fullmatch(" ".join(name_words("".join(self.cells(row)[first.place :][:1])))))

        if not is_summary(0):
            for row in filter(is_summary, range(max(1, len(self) - 12), len(self))):
                raise ValueError(
                    f"line {self.lines[row]}: {self.cells(row)[first.place][:30]!r} seems to sum up the rows above. "
                    f"Remove it, or give last_line = {self.lines[row] - 1}."
                )


def parse_table(
    text: str,
    dialect: Dialect | None = None,
    is_known: Callable[[str], bool] = _none_is_known,
    *,
    start: int = 1,
    names: Sequence[str] | None = None,
) -> Sheet:
    """The table in a text.

    `is_known` tells the names that the caller looks for, which helps to find a heading among comments. For a block
    that was cut from a file, `start` is the number of its first line, and `names` may stand in for its heading.
    """
    dialect = dialect or Dialect()
    lines = sort_lines(text, dialect.first_line, dialect.last_line, start - 1)
    cells = split_cells(lines, dialect)
    found = replace(dialect, separator=cells.separator)
    sheet = Sheet(cells.rows, cells.widths, lines.numbers, lines.remarks, found, is_known, names)
    if lines.lone_cells and sheet.filled_widths.max() == 1:
        line, cell = lines.lone_cells[0]
        raise ValueError(f"line {line}: {fault_of(cell)}")
    return sheet


def read_table(name: str, dialect: Dialect | None = None, is_known: Callable[[str], bool] = _none_is_known) -> Sheet:
    """The table in a text file or a workbook that a case names. Call it within `naming(name)`."""
    return parse_table(*read_source(name, dialect or Dialect()), is_known)
