"""A warning as data, so that code can tell warnings apart without reading their sentences."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Protocol, Self

if TYPE_CHECKING:
    import xarray as xr


class Named(Protocol):
    @property
    def name(self) -> str: ...


class Notice(str):
    """A warning's sentence, with a stable code and the names of the quantities that it bears on.

    It is a string, so it can be shown wherever a sentence can. A sentence may be reworded, and a code may not: the
    validity maps and users' programs rely on it. With no quantities, it bears on all of them.
    """

    code: str
    quantities: tuple[str, ...]

    def __new__(cls, code: str, sentence: str, quantities: Iterable[str | Named] = ()) -> Self:
        notice = super().__new__(cls, sentence)
        notice.code = code
        notice.quantities = tuple(each if isinstance(each, str) else each.name for each in quantities)
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self), self.quantities)

    def bears_on(self, quantity: str) -> bool:
        return not self.quantities or quantity in self.quantities


UNCODED = "uncoded"


def as_notice(warning: str) -> Notice:
    """A warning as a `Notice`. A plain sentence, from a plug-in or the first release, gets the code `UNCODED`."""
    return warning if isinstance(warning, Notice) else Notice(UNCODED, warning)


def notices_of(solution: xr.Dataset) -> list[Notice]:
    """A solution's warnings, with their codes and quantities."""
    details = json.loads(solution.attrs.get("warning_details", "{}"))
    return [
        Notice(details[each]["code"], each, details[each]["quantities"]) if each in details else as_notice(each)
        for each in solution.attrs["warnings"]
    ]


def add_warnings(solution: xr.Dataset, more: Iterable[Notice]) -> None:
    """Add warnings to a solution in place, and put all that it has into a form that xarray can write to a file.

    The attribute `warnings` then lists plain sentences. `warning_details` is JSON, with the rest for each sentence.
    """
    notices = [*notices_of(solution), *more]
    solution.attrs["warnings"] = [str(each) for each in notices]
    details = {each: {"code": each.code, "quantities": each.quantities} for each in notices}
    solution.attrs["warning_details"] = json.dumps(details)
