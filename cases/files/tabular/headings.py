"""Finds the names and the units of a table's columns in the lines above its rows."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .cells import split_line
from .lines import Remark, before_comment

_LONGEST_HEADING = 100_000
_LONGEST_NAME = 200
_MOST_CANDIDATES = 30

_UNIT_WORD = (
    r"[kmg]?pa|[pkm]si|bar|(?:k|m|da)?n|lbf?|lbs|kips?|kgf?|g|[mcnuµμ]?m|in|inch(?:es)?|ft|mils?|[mµμu]?s|secs?|seconds?"
    r"|mins?|minutes?|h|hrs?|hours?|hz|cyc(?:les?)?|c|zyklus|lw|lastwechsel|ciclo|deg(?:rees?)?|grad|rad|[fk]|deg[cf]"
    r"|sqrt|root|[uµμ]?ε|(?:micro|u)?strain|ppm|m?v|percent|fraction|mpam|mpamm|ksiin|per|e|x"
)
# Only a length has a power straight after it, as in mm2. S22 is a name.
_END_OF_WORD = r"(?:(?![a-z\d])|(?<=[mn])(?=[23]|0[.,]5|1[.,/]))"
_UNIT = re.compile(rf"(?:(?:sqrt|root)?(?:{_UNIT_WORD}){_END_OF_WORD}|[-−+*·⋅×/^√½°º%.,(){{}}\d\s⁰¹²³⁵⁻⁄])++", re.I)
_UNFAMILIAR_UNIT = re.compile(r"[^\W\d]{1,3}(?:Pa|bar)|[^\W\d]+ ?/ ?(?:sq\.? ?)?(?:[mc]?m|in|ft|s|cycle)(?![a-z])\S*")
"""Matches units such as kp/cm² and hbar, so that they are refused by name and not taken for part of a column's name."""
# Without brackets, a lone letter is more often part of a name, as in "delta K", and "min" more often a minimum.
_CLEAR_UNIT = re.compile(
    r"[kmg]pa|[pkm]si|kn|lbf|kips?|mm|[uµμ]m|deg|rad|sec|n/mm|mn/m|(?:m|in|inch)[/_ ](?:per_)?c|%|°", re.I
)
_JOINING_WORD = re.compile(r"and|of|for|the|vs\.?|versus|against|in|at|with|by|to|from|und|für|et|de|=.*|[-+]?[\d.,]+")
_A_VALUE = re.compile(r"(?<![^\s=])[-+]?\d[\d.]*+(?!\S)")
_BRACKETS = {")": "(", "]": "[", "}": "{", ">": "<"}


class Heading(NamedTuple):
    """The heading of one column, with its name and its unit taken apart."""

    text: str
    """The whole heading, as the file writes it."""
    name: str
    unit: str | None


class Headings(NamedTuple):
    """The line of a file that names the columns."""

    cells: list[Heading]
    line: int
    is_comment: bool
    """Whether the line is a comment. If so, it may have a word for each column by chance, and be no heading."""


class _Candidate(NamedTuple):
    """A line above the rows that has one cell for each column, and so may be the heading or a row of units."""

    remark: Remark
    cells: list[str]
    known: int
    """How many of its names the caller knows."""


def name_words(name: str) -> list[str]:
    """The words of a name in lower case and without accents, so that "MaxLoad" and "max_load" are alike."""
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:_LONGEST_NAME].replace("∆", "Δ"))
    plain = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return re.findall(r"[^\W\d_]+|\d+|#", plain.casefold())


def is_a_unit(text: str) -> bool:
    """Whether the text has the form of a unit. It is for `cases.files.units` to say what it means, or to refuse it."""
    if len(text) > 60 or ", " in text or not re.search(r"[^\W\d]|[%°º]", text):
        return False
    if re.match(r"(?!10* )[\d.]+ [^\W\d]|[^\W\d] ?\(", text):  # "200 cycles" and "K (ksi)" are not units.
        return False
    return bool(_UNIT.fullmatch(text) or _UNFAMILIAR_UNIT.fullmatch(text))


def parse_heading(text: str) -> Heading:
    """Split a heading into a name and a unit, if it has one.

    The forms are "Stress (MPa)", "Stress [MPa]", "Stress, MPa", "Stress / MPa" and "stress_MPa".
    """
    text = text[:_LONGEST_NAME].translate(str.maketrans("（）［］", "()[]")).strip()
    for name, inside in _bracketed(text):
        if is_a_unit(inside) and not re.search(r"(?i)(?:sqrt|root|√|\^)$", name):
            return Heading(text, name, inside)
    for found in re.finditer(r" in |, ?| / |[ _/]", text):
        name, rest = text[: found.start()], text[found.end() :].replace("_per_", "/").replace("_", " ").strip()
        is_clear = _CLEAR_UNIT.match(rest) or (found[0] != " " and rest in ("m", "in", "s"))
        if name and is_clear and is_a_unit(rest) and name.count("(") == name.count(")"):
            return Heading(text, name.strip(), rest)
    return Heading(text, text, None)


def find_headings(
    remarks: list[Remark], width: int, separator: str, has_index: bool, is_known: Callable[[str], bool]
) -> Headings | None:
    """Find the heading among the lines above the rows, or return None if there is none.

    Of the lines that have a name for each of the `width` columns, it is the one with the most names that `is_known`
    accepts, or else the nearest to the rows. A row of units below it gives the columns their units. `has_index` says
    that the first column counts the rows, in which case that column may have no name.
    """
    best: _Candidate | None = None
    units: _Candidate | None = None
    unmatched_units: Remark | None = None
    is_above_a_title = False
    for remark in reversed(remarks[-_MOST_CANDIDATES:]):
        # Abaqus writes a second line of heading, which starts with @Loc and names nothing.
        if remark.text.lstrip().startswith("@Loc") or len(remark.text) > _LONGEST_HEADING:
            continue
        cells = _names_in(remark, width, separator, has_index, is_known)
        if cells and _is_row_of_units(cells):
            if best is None:  # A row of units counts only below the heading.
                units = _Candidate(remark, cells, 0)
            continue
        if not cells and not best and not remark.is_comment and _is_row_of_units(remark.text.split()):
            unmatched_units = remark
            continue
        known = sum(is_known(parse_heading(cell).name) or is_known(cell) for cell in cells if cell)
        # The heading stands next to the rows, unless its names show that it is one.
        is_eligible = bool(cells) and (not is_above_a_title or (known > 1 and (remark.is_comment or not best)))
        if is_eligible and (best is None or (known, not remark.is_comment) > (best.known, not best.remark.is_comment)):
            best = _Candidate(remark, cells, known)
        is_above_a_title = is_above_a_title or not remark.is_comment

    if best is None:
        if units is None:
            return None
        found = [
            Heading(cell, cell, _unit_in(cell) if is_a_unit(_unit_in(cell) or "") else None) for cell in units.cells
        ]
        return Headings(found, units.remark.line, units.remark.is_comment)
    headings = [parse_heading(cell) for cell in best.cells]
    if units:
        headings = [_with_unit(*pair, units.remark.line) for pair in zip(headings, units.cells, strict=True)]
    elif unmatched_units and (best.known or not best.remark.is_comment):
        raise ValueError(f"line {unmatched_units.line}: not every column has a unit. Write (-) for one that has none.")
    return Headings(headings, best.remark.line, best.remark.is_comment)


def _names_in(
    remark: Remark, width: int, separator: str, has_index: bool, is_known: Callable[[str], bool]
) -> list[str]:
    """Split a line into one name for each column. The list is empty if the line cannot be split so."""
    ways = [*_ways_to_split(remark, separator)]
    if has_index:
        ways += [["", *cells] for cells in ways if len(cells) > 1 or any(map(is_known, cells))]
    for cells in ways:
        if len(cells) < width or any(cells[width:]) or not any(cells):
            continue
        # A spreadsheet pads a title with empty cells, to the width of the table.
        is_padded_title = width > 1 and not any(cells[1:]) and not is_known(parse_heading(cells[0]).name)
        if _is_row_of_units(cells) or not (is_padded_title or _is_prose(cells, remark)):
            return cells[:width]
    return []


def _is_prose(cells: list[str], remark: Remark) -> bool:
    """Whether the cells are the pieces of a sentence that happens to have one for each column."""
    is_split_at_spaces = not re.search(r"[,;\t|]", remark.text)
    for cell in (each[:_LONGEST_NAME] for each in cells):
        if cell.count("(") != cell.count(")") and len(cell) < _LONGEST_NAME:
            return True
        if is_split_at_spaces and len(cells) > 1 and _JOINING_WORD.fullmatch(cell):
            return True
        name = parse_heading(cell).name
        if remark.is_comment and _A_VALUE.search(name) and not re.fullmatch(r"\D+ \d\d?", name):
            return True
    return False


def _with_unit(heading: Heading, cell: str, line: int) -> Heading:
    """Give a heading the unit from the cell below it. Raises `ValueError` if it already has a different one."""
    unit = _unit_in(cell)
    if unit and heading.unit and unit.replace(" ", "").casefold() != heading.unit.replace(" ", "").casefold():
        raise ValueError(f"line {line}: the column {heading.text!r} has the unit {unit!r} below it. Make them agree.")
    return heading._replace(unit=unit or heading.unit)


def _unit_in(cell: str) -> str | None:
    """The unit in a cell of a row of units. A dash or a 1 says that there is none."""
    inside = next((inside for name, inside in _bracketed(cell) if not name), cell)
    return None if inside in ("", "-", "–", "—", "1", "/") else inside


def _is_row_of_units(cells: list[str]) -> bool:
    """Whether the cells hold units and not names.

    Some words, such as min, N and K, can be either. A row of those alone is taken for names.
    """
    filled = [cell for cell in cells if cell]
    if not filled or all(
        cell.casefold() in ("min", "n", "k", "x", "e", "cycle", "cycles", "strain") for cell in filled
    ):
        return False
    if filled[0].casefold().rstrip(":") in ("unit", "units", "einheit", "unité"):
        return True
    is_bracketed = all(_unit_in(cell) != cell for cell in filled)
    is_unit = [_unit_in(cell) is None or is_a_unit(_unit_in(cell) or "") for cell in filled]
    is_clear = any(_CLEAR_UNIT.match(_unit_in(cell) or "") or _unit_in(cell) is None for cell in filled)
    return is_bracketed or (all(is_unit) and (is_clear or not {"S", "x", "X", "K", "F"} & set(filled)))


def _bracketed(text: str) -> Iterator[tuple[str, str]]:
    """Yield the text around and the text within each outermost pair of brackets, starting from the last pair."""
    depth, end = 0, 0
    for index in reversed(range(len(text))):
        if text[index] in _BRACKETS:
            if depth == 0:
                end = index
            depth += 1
        elif depth and text[index] in _BRACKETS.values():
            depth -= 1
            if not depth:
                yield f"{text[:index].strip()} {text[end + 1 :].strip()}".strip(), text[index + 1 : end].strip()


def _ways_to_split(remark: Remark, separator: str) -> Iterator[list[str]]:
    """Yield the ways in which a line could be split into names, with the likeliest first.

    A heading need not be separated as its rows are, because `numpy.savetxt` writes whatever header it is given.
    """
    text = re.sub(r"(?i)^(?:columns?|fields|variables|format|header|spalten)\s?[:=]", "", remark.text)
    bare = text if remark.is_comment else before_comment(text)
    for each in dict.fromkeys(mark for mark in (separator, "\t", ";", ",", "|") if mark in text and mark != " "):
        yield split_line(text, each)
        if bare.strip():
            yield split_line(bare, each)
        yield [cell.strip() for cell in text.split(each) if cell.strip()]
    if separator not in " \t" and separator in bare.strip(" ,;\t"):
        return
    yield [cell.strip('"') for cell in re.split(r"\s\s++|\t", bare.strip())]
    if separator == "\t" and separator in bare.strip():
        return
    if ", " in re.sub(r"[(\[][^()\[\]]*+[)\]]", "", bare):
        return
    words = split_line(bare, " ")
    yield _with_brackets_joined(words, joins_units=False)
    yield _with_brackets_joined(words, joins_units=True)
    yield re.split(r"(?<=[)\]]) ++(?=[^\W\d])", bare.strip())  # Names of several words, each with its unit.


def _with_brackets_joined(words: list[str], joins_units: bool) -> list[str]:
    """Join words into cells, so that the words within a pair of brackets stay together.

    With `joins_units`, a bracketed unit or a channel's number also joins the name before it.
    """
    cells: list[list[str]] = []
    depth = 0
    for word in words:
        if cells and (depth > 0 or (joins_units and (word[:1] in "([" or word.isdigit()))):
            cells[-1].append(word)
        else:
            cells.append([word])
        depth += sum(map(word.count, "([")) - sum(map(word.count, ")]"))
    return [" ".join(cell) for cell in cells]
