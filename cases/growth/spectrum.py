"""A block of loads that repeats without end, and its cycles."""

import os
import struct
from collections.abc import Mapping
from functools import lru_cache
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple, cast

import numpy as np
import rainflow
from numpy.typing import ArrayLike
from pydantic import ValidationInfo

from ..arrays import Floats
from .spectrum_file import read_spectrum_file

Spectrum = tuple[float, ...] | tuple[tuple[float, float, float], ...]
"""A spectrum holds either turning points, or counted cycles as (maximum, minimum, count)."""

MOST_WRITTEN_CYCLES = 5_000_000
_FLAT = "the spectrum is flat, so it has no cycles. Give at least two different values."
_NOT_A_SPECTRUM = (
    "is neither a file's name nor a list of finite numbers. Give one of them, or a list of [maximum, minimum, count]."
)


class Cycles(NamedTuple):
    """The distinct cycles of one block, each array with one value for each cycle.

    The valleys and the peaks are in the units of the block. `repeats` says how often each cycle occurs in a block.
    """

    valley: Floats
    peak: Floats
    repeats: Floats


def turning_points(block: ArrayLike) -> Floats:
    """The peaks and valleys of a block of loads, in their order.

    The block repeats, so its last load is followed by its first. Equal neighbours count once.
    """
    values = np.asarray(block, float)
    values = values[values != np.roll(values, 1)]
    rises = values > np.roll(values, 1)
    return values[rises != np.roll(rises, -1)]


def count_cycles(block: ArrayLike) -> Cycles:
    """Count the cycles of a repeating block of loads by the rainflow method of ASTM E1049.

    The count runs from the highest peak round to that peak again, so that every cycle closes. Raises `ValueError` if
    the block is flat.
    """
    points = turning_points(block)
    if not len(points):
        raise ValueError(_FLAT)
    points = np.append(np.roll(points, -int(points.argmax())), points.max())
    # Each row has a cycle's count, and the indexes of the two points between which it runs.
    found = np.fromiter((each[2:] for each in rainflow.extract_cycles(points.tolist())), np.dtype((float, 3)))
    ends = np.sort(points[found[:, 1:].astype(int)], axis=1)
    return _distinct(ends[:, 0], ends[:, 1], found[:, 0].astype(float))


def given_cycles(rows: ArrayLike) -> Cycles:
    """The cycles in rows of maximum, minimum and count. They are counted already, so no rainflow is applied."""
    peak, valley, count = np.transpose(rows)
    return _distinct(valley, peak, count)


def _distinct(valley: Floats, peak: Floats, count: Floats) -> Cycles:
    """Merge the cycles that have the same valley and peak, and add up their counts."""
    # Each pair is packed into a complex number, since NumPy sorts those much faster than rows.
    distinct, which = np.unique(valley + 1j * peak, return_inverse=True)
    return Cycles(distinct.real, distinct.imag, np.bincount(which, count).astype(float))


def is_counted(spectrum: Spectrum) -> bool:
    """Whether a spectrum holds counted cycles, and not turning points."""
    return isinstance(spectrum[0], tuple)


@lru_cache(maxsize=2)
def cycles_of(spectrum: Spectrum) -> Cycles:
    """The distinct cycles of one block of a spectrum of either form."""
    return given_cycles(spectrum) if is_counted(spectrum) else count_cycles(spectrum)


@lru_cache(maxsize=2)
def _levels_of_cycles(spectrum: tuple[Any, ...]) -> tuple[float, ...]:
    return tuple(chain.from_iterable(map(itemgetter(1, 0), spectrum)))


def levels_of(spectrum: Spectrum) -> tuple[float, ...]:
    """The loads of a spectrum in their order. Counted cycles give the valley and the peak of each row, once."""
    return _levels_of_cycles(spectrum) if is_counted(spectrum) else cast("tuple[float, ...]", spectrum)


def extremes_of(spectrum: Spectrum) -> tuple[float, float]:
    """The lowest load of a spectrum and its highest."""
    if is_counted(spectrum):
        rows = cast("tuple[tuple[float, float, float], ...]", spectrum)
        return min(map(itemgetter(1), rows)), max(map(itemgetter(0), rows))
    return min(levels_of(spectrum)), max(levels_of(spectrum))


def load_sequence(spectrum: Spectrum) -> Floats:
    """The turning points of one block. Each of its counted cycles is repeated as often as its count says."""
    if not is_counted(spectrum):
        return turning_points(spectrum)
    rows = np.array(spectrum)
    if (rows[:, 2] % 1).any() or rows[:, 2].sum() > MOST_WRITTEN_CYCLES:
        raise ValueError(
            f"the spectrum's counts are not whole, or add up to over {MOST_WRITTEN_CYCLES:,}, so its cycles cannot be "
            "written one by one. Give it as turning points."
        )
    peak, valley, count = rows.T
    return np.column_stack([valley, peak]).repeat(count.astype(int), axis=0).ravel()


def read_spectrum(given: Any, info: ValidationInfo) -> Spectrum:
    """Validate a case's `load.spectrum`, and return its loads as fractions of the case's stresses.

    `given` is the name of a file, a table that says how to read one, or the values themselves. Counted cycles whose
    count is zero are dropped.
    """
    if isinstance(given, str | os.PathLike):
        given = {"file": given}
    if isinstance(given, Mapping):
        # A missing or impossible sigma_y is refused by the load itself.
        sigma_y = (info.data or {}).get("sigma_y", 0.0)
        loads = read_spectrum_file(given, sigma_y if sigma_y > 0 else None)
    else:
        loads = _as_array(given)
    if not (np.abs(loads) < 1e30).all():
        raise ValueError(_NOT_A_SPECTRUM)
    if loads.ndim == 1:
        if not len(loads) or loads.min() == loads.max():
            raise ValueError(_FLAT)
        return tuple(loads.tolist())
    is_impossible = (loads[:, 0] < loads[:, 1]) | (loads[:, 2] < 0)
    if is_impossible.any():
        number = is_impossible.argmax() + 1
        raise ValueError(f"cycle {number} is impossible. Write [maximum, minimum, count], with a count of 0 or more.")
    loads = loads[loads[:, 2] > 0]
    if not (loads[:, 0] > loads[:, 1]).any():
        raise ValueError(_FLAT)
    # This makes each row's tuple straight from the array's memory, in half the time of going through lists.
    return tuple(struct.iter_unpack("3d", np.ascontiguousarray(loads, float).data))


def _as_array(given: Any) -> Floats:
    """Convert turning points to an array of shape (n,), or a list of counted cycles to one of shape (n, 3)."""
    if isinstance(given, list | tuple):
        is_rows = bool(given) and all(isinstance(row, list | tuple) and len(row) == 3 for row in given)
        values = chain.from_iterable(given) if is_rows else given
        if not {*map(type, values)} & {bool, str, list, tuple, dict, type(None)}:
            given = np.array(given, float)
            if is_rows:
                return given
    # An array of three columns is more likely a mistake than counted cycles, so only a list can give those.
    if not isinstance(given, np.ndarray) or given.ndim != 1:
        raise ValueError(_NOT_A_SPECTRUM)
    return given.astype(float)
