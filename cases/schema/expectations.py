"""What a case says about its own checks: outside values, overrides of the tolerance table, and requirements."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, StrictBool, model_validator

from ..errors import KeyProblem
from ..files import units
from .table import Count, Number, Table, listed


def _check_tolerance(given: Any) -> str:
    number, unit = units.split(given) if isinstance(given, str) else (given, "")
    if not unit:
        raise ValueError(f'{given!r} has no unit. Write a percentage such as "0.5 %".')
    if not 0 < number < math.inf:
        raise ValueError(f'{given!r} is not a positive, finite tolerance. Write one such as "0.5 %".')
    return given


def _check_words(text: str) -> str:
    if not text.strip():
        raise ValueError("is empty. Say it in a few words; the report prints them.")
    return text


def _check_range(given: Any) -> Any:
    example = 'Write the least and the greatest difference, each with its unit, as ["-13 %", "-9 %"].'
    if not isinstance(given, list | tuple) or len(given) != 2 or not all(isinstance(each, str) for each in given):
        raise ValueError(f"{given!r} is not a range. {example}")
    (least, unit), (greatest, other_unit) = map(units.split, given)
    if not unit or unit != other_unit:
        raise ValueError(f"its two ends must have the same unit. {example}")
    if not -math.inf < least < greatest < math.inf:
        raise ValueError(f"must be finite, and must rise. {example}")
    return given


Range = Annotated[tuple[str, str], BeforeValidator(_check_range)]
Tolerance = Annotated[str, BeforeValidator(_check_tolerance)]
EvidenceKind = Literal["exact", "independent-calculation", "published-analysis", "published-fe", "experiment"]
Words = Annotated[str, AfterValidator(_check_words)]


def relative_tolerance(tolerance: str) -> float | None:
    """A tolerance such as "0.5 %" as a fraction, or None if it is an absolute one such as "2 MPa"."""
    number, unit = units.split(tolerance)
    return number / 100 if unit == "%" else None


def _read_requirements(given: Any) -> tuple[tuple[str, str], ...]:
    if not isinstance(given, Mapping | tuple):
        raise ValueError('is not a table. Write [requirement], and below it lines such as K = "3 %".')
    # Letter case is free, and of two spellings the later one counts, so that `Case.replace` can change an entry.
    entries = {str(key).lower(): (str(key), text) for key, text in dict(given).items()}
    for key, text in entries.values():
        try:
            if relative_tolerance(_check_tolerance(text)) is None:
                raise ValueError(f'{text!r} is not relative. Write a percentage such as "3 %".')
        except ValueError as error:
            raise KeyProblem(key, str(error)) from None
    return tuple(entries.values())


Requirements = Annotated[
    tuple[tuple[str, str], ...], BeforeValidator(_read_requirements), PlainSerializer(dict, return_type=dict[str, str])
]
"""A percentage for each of some quantities. It is written as a table, and held as pairs so that a case has a hash."""


class Reference(Table):
    """A value from outside Bondline that some of the case's models must reproduce."""

    models: Annotated[tuple[str, ...], BeforeValidator(listed)]
    quantity: str
    value: Annotated[tuple[Number, ...], BeforeValidator(listed)]
    units: str
    tolerance: Tolerance
    source: Words
    evidence: EvidenceKind
    at: Annotated[tuple[Count, ...], BeforeValidator(listed)] | None = None
    """The cracks, angles or gauges that the values are for, counted from 1. All of them by default."""
    known_discrepancy: Words | None = None
    """Why the source's values cannot be reproduced. They are then shown, but neither pass nor fail."""
    discrepancy_range: Range | None = None
    """The least and the greatest difference that `known_discrepancy` explains. Outside them the check fails."""

    @model_validator(mode="after")
    def _range_belongs_to_a_waiver(self) -> Self:
        if self.discrepancy_range is None:
            return self
        if self.known_discrepancy is None:
            raise KeyProblem("known_discrepancy", "missing, and discrepancy_range needs it. Say what causes the range.")
        is_relative = relative_tolerance(self.tolerance) is not None
        if is_relative != (relative_tolerance(self.discrepancy_range[0]) is not None):
            wanted = "a percentage" if is_relative else "an absolute amount"
            raise KeyProblem("discrepancy_range", f"the tolerance is {wanted}. Write each end as {wanted} too.")
        return self

    @model_validator(mode="after")
    def _zero_needs_absolute_tolerance(self) -> Self:
        if 0 in self.value and relative_tolerance(self.tolerance) is not None:
            raise KeyProblem("tolerance", f'a percentage of zero is zero. Give an absolute one, as "0.1 {self.units}".')
        return self


class Override(Table):
    """Gives, for this case, a tolerance of its own to one quantity on one rung."""

    models: Annotated[tuple[str, ...], BeforeValidator(listed)]
    quantity: str
    rung: Literal["verification", "approximation", "model-error"]
    tolerance: Tolerance
    reason: Words
    known_discrepancy: StrictBool = False
    """Whether the model is known to be poor on this case. Meeting this one is then reported, but is no pass."""

    @model_validator(mode="after")
    def _relative(self) -> Self:
        if relative_tolerance(self.tolerance) is None:
            raise KeyProblem("tolerance", 'the table\'s tolerances are relative. Write a percentage such as "5 %".')
        return self
