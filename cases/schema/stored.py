"""Whether the case that is being read comes from stored results.

Such a case has already been solved. It must open even if it breaks a rule about input that was made later.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_stored: ContextVar[bool] = ContextVar("is_stored", default=False)


@contextmanager
def as_stored() -> Iterator[None]:
    """Inside this block, input that an earlier release accepted is not refused."""
    token = _is_stored.set(True)
    try:
        yield
    finally:
        _is_stored.reset(token)


def is_stored() -> bool:
    return _is_stored.get()
