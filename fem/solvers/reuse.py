"""Meshes and factorisations, kept from one solve to the next while only the load changes."""

import contextlib
from collections.abc import Callable, Hashable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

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
    """Inside, twins reuse what the store holds, and add to it. Their results are the same to the last bit."""
    token = _store.set(store)
    try:
        yield
    finally:
        _store.reset(token)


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
