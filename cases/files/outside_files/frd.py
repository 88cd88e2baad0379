"""CalculiX's results at nodes, from its `.frd` file. The format is set out in the manual of CalculiX GraphiX.

Its records have fixed widths, and a minus sign runs one number into the next.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from ...errors import KeyProblem, suggest
from .frames import choose_frame
from .nodal import NodalField

# The names by which a deck asks for each field.
_REQUESTED_AS = {"U": "DISP", "S": "STRESS", "E": "TOSTRAIN", "ME": "MESTRAIN", "RF": "FORC", "NT": "NDTEMP"}
_VALUE_WIDTH = 12
# A block of nodes or of results, with the line that names its step, up to the record that ends it.
_BLOCK_START = re.compile(r"^(?: +1PSTEP(?P<step>.*)|(?P<header>    2C.*|  100C.*))$", re.MULTILINE)
_SHORT, _LONG = "0", "1"


class _Block(NamedTuple):
    header: str
    step: str
    lines: list[str]
    first_line: int

    @property
    def field(self) -> str:
        """The name of the block's field. It is empty for the block of nodes."""
        return self.lines[0][5:13].strip() if self.header.startswith("  100C") and self.lines else ""

    @property
    def frame(self) -> str:
        numbers = self.step.split()
        step = f"step {numbers[2]}, increment {numbers[1]}, " if len(numbers) >= 3 else ""
        return f"{step}time or frequency {self.header[12:24].strip()}"


def read_frd(text: str, field: str | None, frame: int | None) -> NodalField:
    blocks = list(_blocks(text))
    nodes = _nodes(blocks)
    results: dict[str, list[_Block]] = {}
    for block in blocks:
        if block.field:
            results.setdefault(block.field, []).append(block)
    name = _REQUESTED_AS.get(str(field).upper(), str(field).upper())
    if name not in results:
        mend = suggest(str(field), results) if results else "It has none. Ask for some with *NODE FILE or *EL FILE."
        raise KeyProblem("field", f"the file has no field {field!r}. {mend}")
    position, which = choose_frame([block.frame for block in results[name]], frame)
    block = results[name][position]
    # A component that is marked 1 in this place, such as ALL, is left for the viewer to compute.
    components = tuple(line[5:13].strip() for line in block.lines if line.startswith(" -5") and line[37:38] != "1")
    numbers, values = _records(block, len(components))
    return NodalField(name, points_of(numbers, *nodes), values, components, f"CalculiX results, {which}")


def read_frd_nodes(text: str) -> tuple[Integers, Floats]:
    """The nodes' numbers, and their coordinates (nodes, 3)."""
    return _nodes(list(_blocks(text)))


def points_of(wanted: Integers, numbers: Integers, points: Floats) -> Floats:
    """The coordinates of the wanted nodes, from those of all the nodes and their numbers."""
    known, first = np.unique(numbers, return_index=True)
    if len(known) < len(numbers):
        raise ValueError("two nodes have the same number, so their results cannot be placed.")
    if len(missing := np.setdiff1d(wanted, known)):
        raise ValueError(f"node {missing[0]} has results but no coordinates.")
    return points[first[np.searchsorted(known, wanted)]]


def _nodes(blocks: list[_Block]) -> tuple[Integers, Floats]:
    found = [_records(block, 3) for block in blocks if block.header.startswith("    2C")]
    if not found:
        raise ValueError("has no block of nodes, so it is not a whole .frd file of CalculiX.")
    return np.concatenate([numbers for numbers, _ in found]), np.concatenate([points for _, points in found])


def _blocks(text: str) -> Iterator[_Block]:
    step, line_number, counted_to, end = "", 1, 0, 0
    while start := _BLOCK_START.search(text, end):
        line_number, counted_to = line_number + text.count("\n", counted_to, start.start()), start.start()
        if start["header"] is None:
            step, end = start["step"], start.end()
            continue
        if start["header"][73:].strip() not in ("", _SHORT, _LONG):
            raise ValueError("is binary. Ask for text, with *NODE FILE and *EL FILE in place of the OUTPUT cards.")
        end = text.find("\n -3", start.end())
        if end < 0:
            raise ValueError(f"the block at line {line_number} has no end. The run may not have finished.")
        yield _Block(start["header"], step, text[start.end() + 1 : end].split("\n"), line_number + 1)
    # Without its last frames, the file of a run that stopped would pass for one with a single frame.
    if end and text[end:].split()[-1:] != ["9999"]:
        raise ValueError("does not end in 9999, as a whole .frd file does. The run may not have finished.")


def _records(block: _Block, count: int) -> tuple[Integers, Floats]:
    """Each node's number, and its `count` values. A record that starts with -2 continues the one before."""
    values_start = 13 if block.header[73:].strip() == _LONG else 8
    numbers: list[int] = []
    rows: list[list[float]] = []
    for line_number, line in enumerate(block.lines, start=block.first_line):
        if line.startswith((" -4", " -5")) or not line.strip():
            continue
        try:
            values = _values(line[values_start:].rstrip())
            if line.startswith(" -2"):
                rows[-1] += values
            else:
                numbers.append(int(line[3:values_start]))
                rows.append(values)
        except (ValueError, IndexError):
            raise ValueError(f"line {line_number} is not a node and its values: {line.strip()[:60]!r}.") from None
    stated = block.header[24:36].strip()
    if stated != str(len(rows)) or any(len(row) != count for row in rows):
        raise ValueError(
            f"the block at line {block.first_line - 1} does not hold {stated} nodes with {count} values each, as it "
            "says. The file is damaged."
        )
    return np.array(numbers, int), np.reshape(rows, (len(rows), count))


def _values(text: str) -> list[float]:
    # Some builds for Windows write three digits of exponent, which widens every negative number.
    if re.fullmatch(r"(?: *-?\d\.\d{5}E[-+]\d{3})+", text):
        return [float(each) for each in re.findall(r"-?\d\.\d{5}E[-+]\d{3}", text)]
    if len(text) % _VALUE_WIDTH:
        raise ValueError("a value is cut short")
    return [float(text[start : start + _VALUE_WIDTH]) for start in range(0, len(text), _VALUE_WIDTH)]
