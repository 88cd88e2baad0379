"""Reading text and TOML as people save them, and finding the files that a case names."""

import codecs
import contextlib
import os
import re
import tomllib
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from ..errors import CaseError, suggest
from ..schema.spelling import DEEPEST_NESTING, TOO_DEEP
from . import pasted
from .layup import has_a_decimal_comma

# Set while a case file is read: the names in it are relative to its folder.
current_folder: ContextVar[Path] = ContextVar("current_folder", default=Path())
_named_files: ContextVar[list[Path] | None] = ContextVar("named_files", default=None)

LARGEST_TOML = 5_000_000

_TEXT_OR_COMMENT = re.compile(
    r"""(\"{3}(?:\\.|[^\\])*?(?:\"{3,5}|\Z)|'{3}.*?(?:'{3,5}|\Z)|"(?:\\[^\n]|[^"\\\n])*+"?|'[^'\n]*+'?|#[^\n]*)""",
    re.DOTALL,
)
_CAUSES = (
    (r"[“”„‘’«»″]", 'it has curly quotes, as a word processor types them. Use straight ones, as in E = "71 GPa".'),
    (r"=\s*[-+]?[\d.]+,\d", "it has a decimal comma, or a comma between thousands. Write 1.5 and 71000."),
    (r"=\s*[-+]?[\d.]+(e[-+]?\d+)?\s*[^\d\s.,}\]e_]", 'a value with a unit needs quotes, as in E = "71 GPa".'),
    (r"=\s*[-+]?(\.\d|\d+\.(?!\d))", "a number needs a digit on each side of its point, as 0.5 or 3.0."),
    (r"=\s*(?!true|false)[^\W\d]", 'text needs quotes, as in shape = "ellipse"; and true and false are in lower case.'),
)


def as_text(name: str) -> str:
    """A file's name or a command's argument as text that can be stored and shown.

    Python keeps the bytes that the locale cannot decode as lone surrogates, which no file format accepts.
    """

    def decoded(found: re.Match[str]) -> str:
        raw = found[0].encode("ascii", "surrogateescape")
        try:
            return raw.decode("utf-8")
        except UnicodeDecodeError:
            return raw.decode("cp1252", "replace")

    return re.sub("[\udc80-\udcff]+", decoded, name)


def as_path(name: str) -> Path:
    """A name that was read from a file, as a path. It is spelled in UTF-8 if the locale lacks its letters."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return Path(os.fsdecode(name.encode("utf-8", "replace")))
    return Path(name)


def named_file(name: str | Path) -> Path:
    """The path of a file that a case names. Every reader finds its file here, so that `files_named` sees them all."""
    path = current_folder.get() / as_path(str(name)).expanduser()
    if (named := _named_files.get()) is not None:
        named.append(path)
    return path


@contextlib.contextmanager
def files_named() -> Iterator[list[Path]]:
    """Collects the files named by the cases that are read inside the block, so that no output replaces one."""
    named: list[Path] = []
    token = _named_files.set(named)
    try:
        yield named
    finally:
        _named_files.reset(token)


def decode(raw: bytes) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with any line ends. Raises `ValueError` for a workbook."""
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("is a workbook or a document, not text. Save it as plain text, or a table as CSV.")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = raw.decode("utf-16", "replace")
    elif b"\0" in raw[:2]:
        text = raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", "replace")
    else:
        try:
            text = raw.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_toml(path: Path) -> dict[str, Any]:
    """The tables of a TOML file. Raises `CaseError` with the line and the likely cause if it cannot be read."""
    # Between quotes, each value is for its own reader to mend.
    parts = _TEXT_OR_COMMENT.split(_text(path))
    parts[::2] = map(pasted.plain, parts[::2])
    text = "".join(parts)
    parts[1::2] = map(_blanked, parts[1::2])
    bare = "".join(parts)
    _refuse_traps(bare)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise CaseError(TOO_DEEP) from None
    except ValueError as error:
        raise CaseError(_explained(str(error), text.split("\n"), bare.split("\n"))) from None


def _blanked(text_or_comment: str) -> str:
    """An empty string in place of a quoted one, and nothing in place of a comment, with any line ends kept."""
    line_ends = "\n" * text_or_comment.count("\n")
    return line_ends if text_or_comment.startswith("#") else f'""{line_ends}'


def with_line_numbers(message: str, path: Path) -> str:
    """The message, with a line number before each finding about a quoted value that has a decimal comma."""

    def numbered(found: re.Match[str]) -> str:
        lines = (number for number, line in enumerate(_text(path).split("\n"), start=1) if found[1] in line)
        first = next(lines, None)
        return f"line {first}: {found[0]}" if first else found[0]

    return re.sub(r"'([^']+)' has a decimal comma", numbered, message) if path.is_file() else message


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_TOML + 1)
        if len(raw) > LARGEST_TOML:
            raise ValueError(f"is over {LARGEST_TOML // 10**6} MB, too large for a case. Check the path.")
        return decode(raw)
    except FileNotFoundError:
        siblings = [sibling.name for sibling in path.parent.glob("*.toml")]
        mend = suggest(path.name, siblings) if 0 < len(siblings) < 30 else "Check the path."
        raise CaseError(f"there is no such file. {mend}") from None
    except OSError as error:
        raise CaseError(f"cannot be read: {error.strerror}. Give the path of a readable TOML file.") from None
    except ValueError as error:
        raise CaseError(str(error)) from None


def _refuse_traps(bare: str) -> None:
    """Refuses what TOML would accept and misread, or take minutes over. `bare` is the file without text or comments."""
    if re.search(rf"(?:\.[\w\"\t -]*+){{{DEEPEST_NESTING}}}", bare):
        raise CaseError(TOO_DEEP)
    for found in re.finditer(r"\[[-+\d,\s]*+\]", bare):
        is_layup = "layup" in bare[max(0, found.start() - 12) : found.start()].lower()
        if has_a_decimal_comma(found[0]) if is_layup else _has_uneven_commas(found[0]):
            line = bare.count("\n", 0, found.start()) + 1
            raise CaseError(
                f"line {line}: {found[0][:40]} seems to have a decimal comma. Write decimal points, and a space after "
                "each comma between two numbers."
            )


def _has_uneven_commas(numbers: str) -> bool:
    """Whether a list, such as [1,5, 2], has a space after some of its commas and a digit after others."""
    is_spaced = re.fullmatch(r"\[\s*[-+]?\d+(,\d+)?(,\s+[-+]?\d+(,\d+)?)+,?\s*\]", numbers)
    return bool(is_spaced and re.search(r"\d,\d", numbers))


def _explained(error: str, lines: list[str], bare: list[str]) -> str:
    """The message for an error of the TOML parser, with its likely cause in place of the parser's own words."""
    place = re.search(r" \(at line (\d+), column \d+\)", error)
    number = int(place[1]) if place else len(lines)
    whole, outside = lines[number - 1], bare[min(number, len(bare)) - 1]
    # A string that is opened straight and closed curly swallows its closing quote.
    searched = whole if whole.count('"') % 2 else outside
    cause = next((cause for pattern, cause in _CAUSES if re.search(pattern, searched[:2000])), None)
    if cause is None and "\\" in whole:
        cause = "between double quotes, a backslash starts an escape. Write a path with / or between single quotes."
    return f"line {number} is not valid TOML: {cause or error.replace(place[0] if place else '', '')[:200] + '.'}"
