"""The keys by which a case states how its file is written."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from ...errors import KeyProblem

SEPARATORS = {",": ",", ";": ";", "|": "|", "tab": "\t", "space": " "}


@dataclass(frozen=True)
class Dialect:
    """How a table's file is written. A field that is None is found from the file itself."""

    separator: str | None = None
    """A space stands for any run of spaces and tabs."""
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    """The name of a workbook's sheet."""
    first_line: int | None = None
    """The lines above this one are not read. Lines count from 1."""
    last_line: int | None = None
    """The lines below this one are not read."""

    @classmethod
    def stated_in(cls, given: Mapping[str, Any]) -> Self:
        """Read the dialect's keys from the table of a case that names the file. Its other keys are left alone."""
        stated = {key: given[key] for key in DIALECT_KEYS if key in given}
        for key, value in stated.items():
            if key in ("first_line", "last_line"):
                if type(value) is not int or value < 1:
                    raise KeyProblem(key, f"{value!r} is not a line's number. Give a whole number from 1.")
            elif not isinstance(value, str):
                raise KeyProblem(key, f"{value!r} is not text. Put it in quotes.")
        if "separator" in stated:
            stated["separator"] = SEPARATORS.get(stated["separator"].lower(), stated["separator"])
            if stated["separator"] not in SEPARATORS.values():
                raise KeyProblem("separator", 'is not available. Give ",", ";", "|", "tab" or "space".')
        if stated.get("decimal", ".") not in (".", ","):
            raise KeyProblem("decimal", 'is not a decimal mark. Give "." or ",".')
        try:
            codecs.lookup(stated.get("encoding", "utf-8"))
        except (LookupError, ValueError):
            raise KeyProblem("encoding", 'is not known. Give one such as "cp1251" or "shift_jis".') from None
        return cls(**stated)


DIALECT_KEYS = tuple(each.name for each in fields(Dialect))
