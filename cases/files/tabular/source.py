"""Reads the file that a case names, and decodes it into text."""

import codecs
import contextlib
from collections.abc import Iterator
from dataclasses import replace

from ...errors import KeyProblem
from ..text import decode, named_file
from .dialect import Dialect
from .workbook import sheet_as_text

LARGEST_FILE = 200_000_000
_ZIP, _OLD_WORKBOOK, _NUMPY = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x93NUMPY"


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name in front of any `ValueError` that is raised inside the block."""
    try:
        yield
    except KeyProblem as error:
        raise KeyProblem(error.key, f"{name}: {error.message}") from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def read_text(name: str, encoding: str | None = None) -> str:
    """The text of a file that a case names, with plain line ends."""
    return _decoded(_read_bytes(name), encoding)


def read_source(name: str, dialect: Dialect) -> tuple[str, Dialect]:
    """The text of a table's file or of a workbook's sheet, and what is then known of how it is written."""
    raw = _read_bytes(name)
    if raw.startswith(_ZIP):
        title, text = sheet_as_text(raw, dialect.sheet)
        return text, replace(dialect, separator="\t", sheet=title)
    if dialect.sheet is not None:
        raise KeyProblem("sheet", "is not a workbook, so it has no sheets. Remove the key.")
    return _decoded(raw, dialect.encoding), dialect


def _read_bytes(name: str) -> bytes:
    path = named_file(name)
    try:
        with path.open("rb") as file:
            raw = file.read(min(path.stat().st_size or LARGEST_FILE, LARGEST_FILE) + 1)
    except OSError as error:
        raise ValueError(f"cannot be read: {error.strerror}. A relative path starts at the case file.") from None
    if len(raw) > LARGEST_FILE:
        raise ValueError(f"is over {LARGEST_FILE // 10**6} MB. Check the path.")
    return raw


def _decoded(raw: bytes, encoding: str | None) -> str:
    """Decode a file in the stated encoding, or else in the one that it shows. Known binary formats are refused."""
    if raw.startswith(_OLD_WORKBOOK):
        raise ValueError("is an old or encrypted workbook. Save it as .xlsx with no password, or as CSV.")
    if raw.startswith(_NUMPY):
        raise ValueError("is a binary NumPy array. Write it as text, with numpy.savetxt.")
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = encoding or "utf-32"
    if encoding is not None:
        try:
            raw = raw.decode(encoding).encode()
        except (UnicodeError, LookupError):
            raise ValueError(f"is not text in the encoding {encoding}. Check the key encoding.") from None
    return decode(raw)
