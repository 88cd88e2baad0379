"""Meshes and factorisations, kept from one solve to the next while only the load changes."""

import contextlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from ...cases.arrays import Floats

Kept = TypeVar("Kept")

# A factor takes about ten times the memory of its whole matrix, so this holds about half a gigabyte.
_MOST_ENTRIES = 6_000_000


@dataclass
class Store:
    """What was built for one geometry. Once it is full it takes no more, so Newton's many matrices cannot push out
    those that will be wanted again."""

    items: dict[Hashable, list[tuple[Any, Any]]] = field(default_factory=dict)
    entries: int = 0


_store: ContextVar[Store | None] = ContextVar("store", default=None)


@contextlib.contextmanager
def keeping(store: Store | None) -> Iterator[None]:
    """Inside, twins reuse what the store holds, and add to it. A solid repeats its results to round-off,
    and any other twin to the last bit."""
    token = _store.set(store)
    try:
        yield
    finally:
        _store.reset(token)


def is_keeping() -> bool:
    return _store.get() is not None


class Responses:
    """The loads that one linear structure has been solved for, with its responses. They take far less room than a
    solid's factors, and any sum of them is a solution too."""

    def __init__(self) -> None:
        self._loads, self._responses = list[Floats](), list[Floats]()

    def to(self, loads: Sequence[Floats], factorise: Callable[[], Callable[[Floats], Floats]]) -> Floats:
        """The response to the sum of some loads. `factorise` is called only if one is unlike all earlier loads."""
        solve, total = None, np.zeros_like(loads[0])
        for load in loads:
            left = load.copy()
            for known, response in zip(self._loads, self._responses, strict=True):  # The known loads are orthonormal.
                share = known @ left
                left, total = left - share * known, total + share * response
            if (size := np.linalg.norm(left)) > 1e-12 * np.linalg.norm(load):
                solve = solve or factorise()
                self._loads.append(left / size)
                self._responses.append(solve(left / size))
                total = total + size * self._responses[-1]
        return total


def kept(key: Hashable, matrix: Any, build: Callable[[], Kept]) -> Kept:
    """What `build` gave before for this key and exactly this sparse matrix (or None), if a store is open."""
    if (store := _store.get()) is None:
        return build()
    for known, built in store.items.get(key, ()):
        if matrix is None or all(
            np.array_equal(getattr(known, part), getattr(matrix, part)) for part in ("indptr", "data", "indices")
        ):
            return built
    built, size = build(), 0
    if matrix is not None:
        size = 2 * matrix.nnz if matrix.format == "csr" else matrix.nnz  # CSR holds one triangle.
    if store.entries + size <= _MOST_ENTRIES:
        store.items.setdefault(key, []).append((matrix, built))
        store.entries += size
    return built
