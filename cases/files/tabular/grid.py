"""Holds the cells of a table in one block of text, so that a million rows need no string each."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Self

import numpy as np

from ...arrays import Integers

_TAB, _NEWLINE = b"\t\n"
# Large tables are worked on in blocks. The temporary copies of a block stay in the processor's cache and reuse their
# memory, whereas each copy of a whole table has to wait for fresh memory from the system.
_CHARACTERS_IN_A_BLOCK = 50_000
_ROWS_IN_A_BLOCK = 5000


def in_blocks(text: str, separator: str, start: int = 0) -> Iterator[str]:
    """Cut a text, from `start` on, into blocks at some of its separators. Those separators are left out."""
    while (end := text.find(separator, start + _CHARACTERS_IN_A_BLOCK)) >= 0:
        yield text[start:end]
        start = end + 1
    yield text[start:]


def only_these(kept: str, text: str) -> bytes:
    """What is left of a text when all but the ASCII characters in `kept` are removed."""
    others = bytes(range(256)).translate(None, kept.encode())
    return text.encode(errors="replace").translate(None, others)


class Grid:
    """The text of every cell of a table, without quotes or padding. Rows may differ in their number of cells.

    It is built from a text that has a tab between the cells of a row, and a newline after every row.
    """

    def __init__(self, text: str) -> None:
        self._bytes = text.encode(errors="replace")
        self._codes = np.frombuffer(self._bytes, np.uint8)
        ends = [np.array([-1])]
        for start in range(0, len(self._codes), _CHARACTERS_IN_A_BLOCK):
            block = self._codes[start : start + _CHARACTERS_IN_A_BLOCK]
            ends.append(start + np.flatnonzero((block == _TAB) | (block == _NEWLINE)))
        # Cells are numbered through the whole table. Cell i lies between the bytes at _bounds[i] and _bounds[i + 1].
        self._bounds = np.concatenate(ends)
        # Row j has the cells from _first_cells[j] up to, but not including, _first_cells[j + 1].
        self._first_cells = np.append(0, np.flatnonzero(self._codes[self._bounds[1:]] == _NEWLINE) + 1)
        self.widths: Integers = np.diff(self._first_cells)
        """How many cells each row has, including the empty ones."""

    @classmethod
    def of_rows(cls, rows: Iterable[str]) -> Self:
        """Build a grid from rows that each have a tab between their cells."""
        return cls("\n".join([*rows, ""]))

    def __len__(self) -> int:
        return len(self.widths)

    def row(self, index: int) -> str:
        """One row, with a tab between its cells. The index counts from 0."""
        before, after = self._bounds[self._first_cells[index : index + 2]]
        return self._bytes[before + 1 : after].decode()

    @cached_property
    def rows(self) -> list[str]:
        """Every row, with a tab between its cells."""
        return self._bytes.decode().split("\n")[:-1]

    @cached_property
    def filled_widths(self) -> Integers:
        """How many cells each row has, not counting the empty ones at its end. An empty row counts as one cell."""
        if self._lengths(self._first_cells[1:] - 1).all():
            return self.widths
        return np.array([row.rstrip("\t").count("\t") + 1 for row in self.rows])

    def all_cells(self) -> str:
        """Every cell, row by row, with a tab between one cell and the next."""
        return self._bytes[:-1].replace(b"\n", b"\t").decode()

    def cells_at(self, place: int) -> str:
        """The cells at one place of every row that is long enough, with a tab between them. Places count from 0."""
        cells = self._cells_in_column(place)
        starts = range(0, len(cells), _ROWS_IN_A_BLOCK)
        return "\t".join(self._text_of(cells[start : start + _ROWS_IN_A_BLOCK]) for start in starts)

    def has_text_at(self, place: int) -> bool:
        """Whether any row has a cell at this place that is not empty."""
        return bool(self._lengths(self._cells_in_column(place)).any())

    def _text_of(self, cells: Integers) -> str:
        """These cells, with a tab between them."""
        sizes = self._lengths(cells) + 1  # Each is copied together with the separator after it.
        shifts = self._bounds[cells + 1] + 1 - sizes.cumsum()  # From its place in the result to that in the table.
        copied = self._codes[np.arange(sizes.sum()) + shifts.repeat(sizes)]
        return copied[:-1].tobytes().replace(b"\n", b"\t").decode()

    def _cells_in_column(self, place: int) -> Integers:
        return self._first_cells[:-1][self.widths > place] + place

    def _lengths(self, cells: Integers) -> Integers:
        """The length in bytes of each of these cells."""
        return self._bounds[cells + 1] - self._bounds[cells] - 1
