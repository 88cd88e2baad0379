"""A user's table of da/dN against ΔK, for one or more stress ratios."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from ..arrays import Floats
from ..errors import KeyProblem
from ..files import units
from ..files.tabular import naming
from ..files.tabular.keys import file_name
from ..results.notices import Notice
from ..schema.table import Number, Positive
from .laws import InOwnUnits, outside, require_agreement
from .rate_file import KEYS, file_units, read_rate_file

Points = tuple[tuple[Number, Positive, Positive], ...]


class Curves(NamedTuple):
    """Every ratio's curve on one set of rates, in logarithms."""

    ratios: Floats
    rates: Floats
    ranges: Floats
    """The logarithm of ΔK at each ratio and rate, as (ratios, rates)."""
    ends: Floats
    """The logarithms of the least and the greatest ΔK that were given at each ratio, as (2, ratios)."""


class RateTable(InOwnUnits):
    """A table of rates, whose points are joined by straight lines in logarithms.

    Between two stress ratios, ΔK is interpolated at a fixed rate.
    """

    type: Literal["table"] = "table"
    points: Points
    """The points, each as [R, ΔK, da/dN]. The key `file` reads them from a table."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_file(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if "file" not in given:
            if "points" not in given:
                raise KeyProblem("file", "missing. Name the table's file, or give points = [[R, ΔK, da/dN], …].")
            return cls.with_units(given)
        name = file_name(given)
        rest = {key: value for key, value in given.items() if key not in KEYS}
        try:
            with naming(name):
                read = read_rate_file(name, given)
                _check(read.points, lambda index: f"line {read.as_read.lines[index]}")
                rate_unit, intensity_unit = file_units(read.as_read, rest)
        except KeyProblem:
            raise
        except ValueError as error:
            raise KeyProblem("file", str(error)) from None
        if not (rate_unit or "rate_unit" in rest):
            raise KeyProblem("rate_unit", 'missing, and the file names none. Give "m/cycle", "mm/cycle" or "in/cycle".')
        if intensity_unit:
            require_agreement(
                "K_unit", rest.setdefault("K_unit", intensity_unit), intensity_unit, units.STRESS_INTENSITY
            )
        law = cls.with_units(rest | {"points": read.points.tolist()}, rate_unit)
        read.note(name, law["rate_unit"], law["K_unit"])
        return law

    @model_validator(mode="after")
    def _curves_rise(self) -> Self:
        try:
            _check(np.reshape(self.points, (-1, 3)), lambda index: f"point {index + 1}")
        except ValueError as error:
            raise KeyProblem("points", str(error)) from None
        return self

    def _between(self, ratio: Floats) -> tuple[Curves, Any, Any, Floats]:
        """All the curves, the indices of those below and above each ratio, and the upper one's share."""
        curves = _curves(self.points)
        place = np.interp(ratio, curves.ratios, np.arange(len(curves.ratios)))
        lower = place.astype(int)
        return curves, lower, np.minimum(lower + 1, len(curves.ratios) - 1), place - lower

    def _rate(self, peak: Floats, ratio: Floats) -> Floats:
        (curves, lower, upper, share), (rate_unit, intensity_unit) = self._between(ratio), self.factors
        found = np.log(peak * (1 - ratio) / intensity_unit)

        def range_at(index: Any) -> Floats:
            return np.asarray((1 - share) * curves.ranges[lower, index] + share * curves.ranges[upper, index])

        # Each cycle has its own curve, so the search for its segment is a bisection over all of them at once.
        start, segments = np.zeros(found.shape, int), len(curves.rates) - 1
        for power in reversed(range(segments.bit_length())):
            trial = np.minimum(start + 2**power, segments - 1)
            start = np.where(range_at(trial) <= found, trial, start)
        left, right = range_at(start), range_at(start + 1)
        rate = curves.rates[start] + np.diff(curves.rates)[start] * (found - left) / (right - left)
        return np.asarray(rate_unit * np.exp(np.minimum(rate, 100)))

    def _warnings(self, peak: Floats, ratio: Floats, system: units.System) -> Iterator[str]:
        curves, lower, upper, share = self._between(ratio)
        least, most = self.factors[1] * np.exp((1 - share) * curves.ends[:, lower] + share * curves.ends[:, upper])
        found = peak * (1 - ratio)
        low, high = int((found / least).argmin()), int((found / most).argmax())
        extended = "The curve is extended in a straight line."
        yield from outside("ΔK", found[[low]], (least[low], np.inf), system, extended, "")
        yield from outside("ΔK", found[[high]], (0, most[high]), system, "", f"{extended} That is unsafe.")
        for worst, limit, sign in ((ratio.min(), curves.ratios[0], -1), (ratio.max(), curves.ratios[-1], 1)):
            if sign * (worst - limit) > 0.005:
                yield Notice(
                    "R-outside-rate-data",
                    f"the rate law is used outside its data: R at the tip reaches {worst:.2g}, and takes the curve of "
                    f"R = {limit:g}, which is {'unsafe' if sign > 0 else 'safe'}.",
                )


@lru_cache(maxsize=8)
def _curves(points: Points) -> Curves:
    ratio, (ranges, rates) = np.array(points)[:, 0], np.log(np.array(points)[:, 1:]).T
    ratios, common, rows, ends = np.unique(ratio), np.unique(rates), [], []
    for each in ratios:
        x, y = np.sort(rates[ratio == each]), np.sort(ranges[ratio == each])
        start = np.clip(np.searchsorted(x, common) - 1, 0, len(x) - 2)
        rows.append(y[start] + (np.diff(y) / np.diff(x))[start] * (common - x[start]))
        ends.append(y[[0, -1]])
    return Curves(ratios, common, np.array(rows), np.transpose(ends))


def _check(points: Floats, place: Callable[[int], str]) -> None:
    """Raises `ValueError` unless the points make rising curves. `place` says where the point of an index was given."""
    if not len(points):
        raise ValueError("the table is empty. Give at least two points.")
    is_impossible = (points[:, 0] >= 1) | (points[:, 1:] <= 0).any(axis=1)
    if is_impossible.any():
        index = int(is_impossible.argmax())
        raise ValueError(f"{place(index)}: R must be below 1, and ΔK and da/dN above zero. Check the columns.")
    order = np.lexsort((points[:, 1], points[:, 0]))
    for own in np.split(order, np.flatnonzero(np.diff(points[order, 0])) + 1):
        ratio = points[own[0], 0]
        if len(own) < 2:
            raise ValueError(f"{place(own[0])}: R = {ratio:g} has only one point. Give at least two.")
        falls = (np.diff(points[own, 1:], axis=0) <= 0).any(axis=1)
        if falls.any():
            index = int(own[1 + falls.argmax()])
            raise ValueError(f"{place(index)}: at R = {ratio:g}, da/dN does not rise with ΔK. Give a smoothed curve.")
