"""Sets the titles, headings and comments of a table apart from its rows."""

import re
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...arrays import Integers
from .. import pasted
from .grid import in_blocks, only_these
from .numbers import looks_like_a_number

LONGEST_LOOK = 2000
"""The form of a line is judged from this many characters at most."""

_EMPTY = frozenset(',;|"\ufeff\u200b\u2060').union(filter(str.isspace, map(chr, range(0x3001))))
"""A line of these characters alone holds nothing."""
_MOST_MARKS = 2000
_MOST_TITLE_LINES = 10_000
_QUOTED_OR_COMMENT = re.compile(r'"[^"]*+"|#++|//')
_HASH_CELL = re.compile(r"#++([^\s,;|#]*+) *+([,;|\t]?)")
# The errors of spreadsheets end in ! or ?, or hold a slash, as #N/A, #N/D and #Н/Д do. These are the exceptions.
_OTHER_ERRORS = ("NV", "NA", "YOK", "HIÁNYZIK", "NENÍ_K_DISPOZICI", "NEDOSTUPNÝ", "GETTING_DATA", "ERROR", "FEHLER")
_RETYPED_ERRORS = ("n/a", "nv", "value!", "ref!", "div/0!", "name?", "num!", "null!")
_NO_VALUE = re.compile(
    r"n/?a|n\.\s?[adv]\.?|k\.\s?a\.?|n/d|nan|[-+]?inf(?:inity)?|none|null|nil|tbd|missing|error|err:\d+|fehler(?::\d+)?"
    r"|true|false|over(?:flow|load|range)?|\?+|#\S+",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_*~+:|\s]*+|```\w*+")
_NUMBERED_NAME = re.compile(
    r"(?:load|stress|force|channel|ch|column|col|run|test|block|flight|spectrum|sequence|series|table|sheet|specimen"
    r"|kanal|spalte|last|versuch|voie|essai|canal) \d+",
    re.IGNORECASE,
)
_WRAPPED_CELL = re.compile(r'(?<![^,;\t\n])("[^"\n]{0,200}+(?:\n[^"\n]{0,200}+){1,4}+")(?![^,;\t\n])')


class Remark(NamedTuple):
    """A line above the rows: a title, a heading or a comment."""

    line: int
    text: str
    """The line's text, without the mark that starts a comment."""
    is_comment: bool


@dataclass(frozen=True)
class Lines:
    """The lines of a file, sorted into the remarks above the table and its rows."""

    remarks: list[Remark]
    rows: list[str]
    numbers: Integers
    """The line number of each row."""
    lone_cells: list[tuple[int, str]]
    """The lines that hold only #### or "". Each is a lost value in a table of one column, and is ignored otherwise."""


def sort_lines(text: str, first_line: int | None, last_line: int | None, offset: int) -> Lines:
    """Sort a text into remarks and rows, leaving out blank lines, rules and the comments among the rows.

    Only the lines from `first_line` to `last_line` are read; they count from 1. `offset` is added to every line's
    number, for a text that was cut from a file. Raises `ValueError` if there are no rows.
    """
    lines = _split_lines(text)
    if last_line is not None:
        del lines[last_line:]
    skipped = min((first_line or 1) - 1, len(lines))
    lines[:skipped] = [""] * skipped
    bare = _without_comments(lines, text)
    is_filled = ~np.fromiter(map(_EMPTY.issuperset, bare), bool, len(bare))
    for index in _lines_with(("---", "===", "```"), text, len(lines)):
        is_filled[index] = is_filled[index] and not _is_rule(bare[index])
    rows, filled = list(compress(bare, is_filled.tolist())), np.flatnonzero(is_filled)
    start = _first_row(rows[:_MOST_TITLE_LINES])
    if start is None:
        raise ValueError("holds no numbers. Check the file.")
    del rows[:start]
    top = int(filled[start])
    remarks = []
    for index, line in enumerate(lines[:top]):
        if line.strip(' \t,;"') and not _RULE.fullmatch(line):
            is_comment = not bare[index].strip()
            remarks.append(Remark(index + 1 + offset, _comment_text(line) if is_comment else line, is_comment))
    lone = _lone_cells(lines, top) if "##" in text or '""' in text else []
    return Lines(remarks, rows, filled[start:] + 1 + offset, [(line + offset, cell) for line, cell in lone])


def before_comment(line: str) -> str:
    """The line without its comment. A spreadsheet's #N/A or #### is a cell, and stays."""
    if line.lstrip().startswith(("%", "!", '"# ')):
        return ""
    for count, mark in enumerate(_QUOTED_OR_COMMENT.finditer(line)):
        if count > _MOST_MARKS:  # The rest stays, and is refused if it is needed and is not a number.
            break
        if not mark[0].startswith('"') and (mark[0] == "//" or not _starts_a_cell(line, mark.start())):
            return line[: mark.start()]
    return line


def _split_lines(text: str) -> list[str]:
    """Split the text into lines. A line with an odd number of quotes may start a cell that runs on to the next."""
    if '"' in text and any(b'"' in only_these('"\n', block).replace(b'""', b"") for block in in_blocks(text, "\n")):
        text = _unwrapped(text)
    return text.split("\n")


def _unwrapped(text: str) -> str:
    """Join each quoted cell that runs over several lines, as a wrapped name does.

    A blank line is added after the row for each line end that is removed, so that later lines keep their numbers.
    """
    parts, owed = _WRAPPED_CELL.split(text), 0
    for index in range(1, len(parts), 2):
        if re.search(r"[^\W\deE]", parts[index]):
            owed += parts[index].count("\n")
            parts[index] = parts[index].replace("\n", " ")
        if "\n" in parts[index + 1]:
            parts[index + 1], owed = parts[index + 1].replace("\n", "\n" * (owed + 1), 1), 0
    return "".join(parts)


def _lines_with(marks: tuple[str, ...], text: str, count: int) -> range:
    """The indexes of the lines down to the last that has one of the marks. In most files that is near the top."""
    # A search for one character is much the faster, and rules out most marks.
    last = max((text.rfind(mark) for mark in marks if mark[0] in text), default=-1)
    return range(0 if last < 0 else min(count, text.count("\n", 0, last) + 1))


def _without_comments(lines: list[str], text: str) -> list[str]:
    """A copy of the lines with their comments cut off. `text` is the text that they were split from."""
    bare = lines.copy()
    for index in _lines_with(("#", "//", "%", "!"), text, len(lines)):
        line = lines[index]
        if "#" in line or "/" in line or "%" in line or "!" in line:
            bare[index] = before_comment(line)
    return bare


def _comment_text(line: str) -> str:
    """The words of a comment, without the marks around them."""
    return line.strip().removeprefix('"').lstrip("#%!/").strip(" #")


def _starts_a_cell(line: str, at: int) -> bool:
    """Whether the # at this place belongs to a cell, and does not start a comment."""
    before, rest = line[max(0, at - 20) : at], line[at : at + 200]
    found = _HASH_CELL.match(rest)
    assert found is not None
    word, separator = found.groups()
    is_an_error = word.isupper() and (word.endswith(("!", "?")) or "/" in word or word in _OTHER_ERRORS)
    if is_an_error or word.lower() in _RETYPED_ERRORS:
        return True
    if word.isdigit() and before.rstrip()[-1:].isalpha():  # As in "specimen #3".
        return True
    if before[-1:] == "." or (word and not word.isupper()):  # Old Windows programs write 1.#INF and 1.#QNAN.
        return before[-1:] == "." and word.isupper()
    after = _loose_cells(rest[found.end() :])
    only_values_follow = all(looks_like_a_number(cell) or cell[:1] in ("#", "") for cell in after)
    if not word and not rest.startswith("##"):
        return separator in (",", ";") and only_values_follow and any(after)
    if separator and after and looks_like_a_number(after[0]):
        return True
    if word:
        return before.endswith((",", ";")) and only_values_follow
    return only_values_follow and bool(before.strip() or separator or any(map(looks_like_a_number, after)))


def _lone_cells(lines: list[str], top: int) -> list[tuple[int, str]]:
    """Find the lines that hold only hashes or "", and return the number and the cell of each.

    A spreadsheet writes these for a value that is too wide or is missing. Lines of hashes that frame a comment, or are
    too long for a cell, are left out. `top` is the index of the first row.
    """
    found, opening = [], None
    for index, line in enumerate(lines):
        cell = line.strip()
        following = lines[index + 1].strip() if index + 1 < len(lines) else ""
        if len(cell) > (2 if index < top else 1) and not cell.strip("#"):
            if following.startswith("#") and following.strip("# "):
                opening = cell
            elif cell != opening and not 25 <= len(cell) < 255:
                found.append((index, cell))
        elif not cell.startswith("#"):
            opening = None
            if cell == '""':
                found.append((index, ""))
            elif cell and index < top:
                found.clear()  # They stand above a title or the heading.
    return [(index + 1, cell) for index, cell in found]


def _is_rule(line: str) -> bool:
    """Whether a line is only a rule, or the fence of a block in Markdown.

    A few dashes may stand for a missing value, and Fortran writes stars for one that does not fit, so neither counts.
    """
    return bool(_RULE.fullmatch(line)) and "*" not in line and (len(line) >= 8 or line.startswith("```"))


def _loose_cells(line: str) -> list[str]:
    """Split a line into cells as well as can be done before the table's separator is known."""
    line = pasted.plain(line[:LONGEST_LOOK])
    if "=" in line and ", " in line:  # A title may have a decimal comma, as in "Sheet, R = 0,1".
        line = re.sub(r"(= ?-?\d++),(\d++)(?![.,])", r"\1.\2", line)
    separator = next((each for each in ";\t|," if each in line), None)
    cells = []
    for cell in line.split(separator):
        words = cell.replace('"', " ").split()
        cells += words if words and all(map(looks_like_a_number, words)) else [" ".join(words)]
    return cells


def _places_of_numbers(line: str) -> list[int]:
    """The indexes of the cells of a line that look like numbers."""
    return [place for place, cell in enumerate(_loose_cells(line)) if looks_like_a_number(cell)]


def _is_a_name(cell: str) -> bool:
    """Whether a cell could name a column.

    A mistyped number such as "O.5" or "about 0.5" could not, and nor could a stand-in for a value such as "n/a".
    """
    if _NO_VALUE.fullmatch(cell) or not re.search(r"[^\W\d]", cell):
        return False
    if re.fullmatch(r"[^\W\d]++\.? ?[-+]?\d*+[.,]\d++|[^\W\d]{2,}+\.? [-+]?\d++", cell):
        return bool(_NUMBERED_NAME.fullmatch(cell))
    if re.match(r"[-+~<>≈]?[.,]?\d", cell):
        return bool(re.search(r"\d-[A-Z]|[^\W\d]{2} [^\W\d]{2}", cell))
    return not re.fullmatch(r"[OolI][\d.,]++", cell)


def _is_words(line: str) -> bool:
    """Whether a line can only be a title or a heading."""
    line = line[:LONGEST_LOOK].strip()
    if line.startswith("@Loc"):  # The second line of a heading by Abaqus.
        return True
    cells = [cell for cell in _loose_cells(line) if cell]
    if any(separator in line for separator in ";\t|,"):
        if any(looks_like_a_number(cell) for cell in cells):
            return False
        are_units = len(cells) > 1 and all(re.fullmatch(r"-|%|[(\[].*[)\]]", cell) for cell in cells[1:])
        return are_units or any(map(_is_a_name, cells))
    count = sum(map(looks_like_a_number, cells))
    if count == 0:
        return any(map(_is_a_name, cells)) or bool(re.fullmatch(r"[(\[][-%1][)\]]", line))
    is_mostly_words = 2 * count < len(cells) and (_is_a_name(cells[0]) or cells[0] in "=:")
    return is_mostly_words or bool(_NUMBERED_NAME.fullmatch(line.strip('"')))


def _first_row(lines: list[str]) -> int | None:
    """The index of the first row among the lines that hold anything.

    Above a heading, a line such as "Width, 25.0, mm" is a title, unless its numbers stand where those of the rows do.
    """
    if len(lines) > 2 and re.fullmatch(r"([,;\t])0(?:\1\d++)*+", lines[0]) and re.match(r"0[,;\t]", lines[1]):
        return 1  # pandas numbers the columns that have no names, and leaves its index's name empty.
    is_words = []
    for line in lines:
        cells = [cell for cell in _loose_cells(line) if cell]
        is_words.append(_is_words(line))
        if cells and all(map(looks_like_a_number, cells)):
            break
        if len(is_words) > 300 and not any(is_words[-300:]):
            break
    start = None
    for index in reversed(range(len(is_words))):
        if is_words[index]:
            continue
        is_alike = start is None or _places_of_numbers(lines[index]) == _places_of_numbers(lines[start])
        if start is None or start == index + 1 or is_alike:
            start = index
    # A labelled row such as "wing root 0.5" passes for words, but it is shaped like the rows below it.
    places = _places_of_numbers(lines[start]) if start else []
    while start and places and _places_of_numbers(lines[start - 1]) == places:
        start -= 1
    return start
