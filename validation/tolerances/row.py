"""What a row of the tolerance table can say."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import xarray as xr

from ...cases.arrays import Mask
from ...cases.results.quantities import Need, Quantity
from ...fem.catalogue import TWINS
from ..checks.check import Rung

FULLEST, SOLID = "fe-fullest", "fe-solid"


@dataclass(frozen=True)
class Condition:
    """Limits a row to some cases. `holds` takes the case and the model's solution."""

    label: str
    holds: Callable[[Any, xr.Dataset], bool]

    @classmethod
    def of(cls, need: Need) -> "Condition":
        return cls(need.label, lambda case, _: need.is_met(case))

    @classmethod
    def solvable_by(cls, twin: str) -> "Condition":
        def holds(case: Any, _: xr.Dataset) -> bool:
            return any(each.refusal(case) is None for each in TWINS.candidates(twin))

        return cls(f"{twin} takes the case", holds)

    def otherwise(self, label: str) -> "Condition":
        """The opposite condition, under a label of its own."""
        return Condition(label, lambda *both: not self.holds(*both))

    def __and__(self, other: "Condition") -> "Condition":
        return Condition(f"{self.label} and {other.label}", lambda *both: self.holds(*both) and other.holds(*both))


@dataclass(frozen=True)
class Region:
    """Limits a curve's comparison to some stations. `contains` takes the case and the curve's coordinate."""

    label: str
    contains: Callable[[Any, xr.DataArray], Mask]


@dataclass(frozen=True)
class Idealisation:
    """Changes to the case that give a twin the model's assumptions."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Row:
    """Pairs each of `models` with `against`, for each of the `quantities` that the model gives."""

    rung: Rung
    models: tuple[str, ...]
    quantities: tuple[Quantity, ...]
    against: str
    """The name of a twin or its role. For an approximation it is that of the model which is approximated."""
    tolerance: float | None
    """The greatest difference that passes, as a fraction of the reference. With None the difference is reported."""
    reason: str
    when: Condition | None = None
    region: Region | None = None
    idealised: Idealisation | None = None
    against_quantity: Quantity | None = None
    floor: Callable[[Any, Quantity], float] = lambda case, quantity: 0.0
    """The least magnitude that a difference is measured against, for quantities that can pass through zero."""
    kinds: tuple[str, ...] = ()
    """The kinds of case that it is for. By default they are all that its models solve."""

    @property
    def band(self) -> str:
        return "none" if self.tolerance is None else f"{100 * self.tolerance:g} %"
