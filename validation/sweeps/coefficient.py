"""Sweeping the coefficient C of a rate law, which a case holds as a plain number beside the law's own units."""

from dataclasses import dataclass
from typing import Any

from ...cases.files import units
from ...cases.growth.laws import InOwnUnits
from ...cases.schema.table import Measure


@dataclass(frozen=True, kw_only=True)
class RateCoefficient(Measure):
    """A measure that reads C as the case file would, and holds it in `unit`."""

    unit: str
    """The unit of a bare number: the law's `rate_unit` if the case writes that key, or else that of its system."""
    law: InOwnUnits
    system: units.System | None

    @classmethod
    def of(cls, law: InOwnUnits, system: units.System | None) -> "RateCoefficient":
        is_own = "rate_unit" in law.model_fields_set or system is None
        unit = law.rate_unit if is_own else units.GROWTH_RATE.unit(system or "mm-MPa")
        return cls(units.NUMBER, unit=unit, law=law, system=system)

    def read(self, given: Any) -> float:
        number, unit = units.split(given) if isinstance(given, str) else (given, "")
        if not unit and self.system is None and "rate_unit" not in self.law.model_fields_set:
            raise ValueError(f'{given} has no unit, and the case has no unit system. Write "{given} {self.unit}".')
        if unit and "K_unit" not in self.law.model_fields_set:
            # A rate in the other system's unit leaves the unit of K open, and is refused as it is in a file.
            self.law.with_units({}, unit)
        return _converted(super().read(number), unit or self.unit, self.unit)

    def write(self, value: float) -> float:
        """The number that the law holds, in its own `rate_unit`."""
        return _converted(value, self.unit, self.law.rate_unit)


def _converted(value: float, unit: str, wanted: str) -> float:
    if unit == wanted:
        return value
    ratio = units.factor_to_metric(unit, units.GROWTH_RATE) / units.factor_to_metric(wanted, units.GROWTH_RATE)
    return float(f"{value * ratio:.13g}")  # Without round-off in its last digit, it can be selected by typing it.
