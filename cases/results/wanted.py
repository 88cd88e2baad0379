"""The quantities that the caller of a solver wants, so that a costly solver can leave the rest unsolved."""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

from .quantities import Quantity

_wanted: ContextVar[frozenset[str] | None] = ContextVar("wanted", default=None)


@contextlib.contextmanager
def only_wanted(names: Iterable[str] | None) -> Iterator[None]:
    """Inside, a solver need give only the quantities of these names. None stands for all of them."""
    token = _wanted.set(None if names is None else frozenset(names))
    try:
        yield
    finally:
        _wanted.reset(token)


def is_wanted(*quantities: Quantity) -> bool:
    """Whether any of these quantities is wanted."""
    names = _wanted.get()
    return names is None or any(each.name in names for each in quantities)
