"""A deck in the syntax that CalculiX and Abaqus share."""

import textwrap
from collections.abc import Iterable, Iterator

import numpy as np

from .deck import Deck

# The entries of a stiffness in the order of TYPE=ORTHO.
_ORTHO = ([0, 0, 1, 0, 1, 2, 3, 4, 5], [0, 1, 1, 2, 2, 2, 3, 4, 5])


def lines(deck: Deck, title: str) -> Iterator[str]:
    yield from ("*HEADING", title)
    yield from (f"** {line}" for note in deck.notes for line in textwrap.wrap(note, 76))
    yield "*NODE, NSET=NALL"
    yield from (_row(number, *point) for number, point in enumerate(deck.points.tolist(), start=1))
    first = 1
    for block in deck.blocks:
        yield f"*ELEMENT, TYPE={'CPE6' if deck.is_plane else 'C3D15'}, ELSET={block.name}"
        yield from (_row(number, *cell) for number, cell in enumerate((block.cells + 1).tolist(), start=first))
        first += len(block.cells)
    yield from _materials(deck)
    yield from _supports(deck)
    yield from _step(deck)


def _materials(deck: Deck) -> Iterator[str]:
    for substance in deck.substances:
        entries = substance.stiffness[_ORTHO].tolist()
        yield f"*MATERIAL, NAME={substance.name}"
        yield from ("*ELASTIC, TYPE=ORTHO", _row(*entries[:8]), _row(entries[8], 0.0))
        if deck.temperature:
            yield from ("*EXPANSION, TYPE=ORTHO", _row(*deck.expansion(substance).tolist()))
    for block in deck.blocks:
        c, s = np.round([np.cos(np.radians(block.angle)), np.sin(np.radians(block.angle))], 14).tolist()
        yield from (f"*ORIENTATION, NAME={block.name}_AXES", _row(c, s, 0.0, -s, c, 0.0))
        yield f"*SOLID SECTION, ELSET={block.name}, MATERIAL={block.substance.name}, ORIENTATION={block.name}_AXES"
        if deck.is_plane:
            yield "1.0"  # The thickness.


def _supports(deck: Deck) -> Iterator[str]:
    for axis, node, leader in (deck.ties + 1).tolist():
        yield from ("*EQUATION", "2", _row(node, axis, 1.0, leader, axis, -1.0))
    for axis, name in enumerate(("HELD_X", "HELD_Y", "HELD_Z"), start=1):
        if nodes := (np.flatnonzero(deck.held[:, axis - 1] == 0) + 1).tolist():
            yield f"*NSET, NSET={name}"
            yield from (_row(*nodes[start : start + 16]) for start in range(0, len(nodes), 16))
            yield from ("*BOUNDARY", f"{name}, {axis}, {axis}")


def _step(deck: Deck) -> Iterator[str]:
    if deck.temperature:
        yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL, 0.0")
    yield from ("*STEP, NLGEOM, INC=500", "*STATIC", "0.25, 1.0, 1e-6, 1.0") if deck.is_large else ("*STEP", "*STATIC")
    moved = np.nan_to_num(deck.held)
    yield from _card("*BOUNDARY", (_row(n + 1, k + 1, k + 1, moved[n, k]) for n, k in np.argwhere(moved).tolist()))
    yield from _card("*CLOAD", (_row(n + 1, k + 1, deck.force[n, k]) for n, k in np.argwhere(deck.force).tolist()))
    if deck.temperature:
        yield from ("*TEMPERATURE", f"NALL, {_row(deck.temperature)}")
    # Both programs write the last increment, whatever the frequency.
    yield from ("*NODE PRINT, NSET=NALL, FREQUENCY=9999", "U", "*NODE FILE, FREQUENCY=9999", "U, RF")
    yield from ("*EL FILE, FREQUENCY=9999", "S, E", "*END STEP")


def _card(keyword: str, rows: Iterable[str]) -> list[str]:
    rows = list(rows)
    return [keyword, *rows] if rows else []


def _row(*values: float) -> str:
    """CalculiX reads 20 characters of a number, and 132 of a line."""
    texts = [str(each) if isinstance(each, int) else repr(float(f"{each + 0.0:.12g}")) for each in values]
    fits = sum(map(len, texts)) < 120 or isinstance(values[0], int)
    return ",".join(texts if fits else (f"{each:.8e}" for each in values))
