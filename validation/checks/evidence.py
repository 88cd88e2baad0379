"""The evidence rung: a case's `[[reference]]` blocks, as checks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...cases import Case, CaseError
from ...cases.errors import suggest
from ...cases.files import units
from ...cases.results.quantities import dataset
from ...cases.schema.expectations import Reference, relative_tolerance
from .. import solvers
from .check import Check
from .compare import compare


@dataclass(frozen=True)
class Evidence:
    """A check that is yet to be judged, and the outside values for it, in mm-MPa."""

    check: Check
    reference: xr.Dataset
    chosen: dict[str, list[int]]
    """For each axis, the indices of the stations at which there are outside values."""
    waived: tuple[float, float] | None = None
    """The least and the greatest difference that a known discrepancy explains, measured as the check's tolerance is."""

    def judge(self, solution: xr.Dataset) -> Check:
        solution = solution.isel(self.chosen, missing_dims="ignore")
        check = compare(self.check, solution, self.reference)
        if check.problem or not check.cause:
            return check
        if self.waived is None:
            return replace(check, verdict="discrepancy")

        least, greatest = self.waived
        ranged = compare(replace(self.check, tolerance=greatest, tolerance_below=-least), solution, self.reference)
        if ranged.verdict == "pass":
            return replace(check, verdict="discrepancy")
        check = replace(ranged, tolerance=check.tolerance, tolerance_below=check.tolerance_below)
        if check.verdict == "inconclusive":
            return check
        found, low, high = (check.amount(each, signed=True) for each in (check.difference, least, greatest))
        return replace(check, problem=f"the difference is {found}, but its known discrepancy is from {low} to {high}.")


def evidence_of(case: Case) -> Iterator[Evidence]:
    """The evidence of each reference, for each of its models. Raises `CaseError` if it could never be compared."""
    for number, reference in enumerate(case.reference, start=1):
        for model in reference.models:
            yield _resolve(case, reference, model, f"reference[{number}]")


def _resolve(case: Case, reference: Reference, model: str, key: str) -> Evidence:
    try:
        (solver,) = solvers.choose(case, [model])
    except CaseError as error:
        raise CaseError(f"{key}.models: {error}") from None
    numbers = {each.name: each for each in solver.gives[case.kind] if each.along is None}
    if reference.quantity not in numbers:
        mend = suggest(reference.quantity, numbers)
        raise CaseError(f"{key}.quantity: {model} gives no number named {reference.quantity!r}. {mend}")
    quantity = numbers[reference.quantity]
    if unmet := quantity.unmet(case):
        raise CaseError(f"{key}.quantity: {model} gives {quantity.name} only if {' and '.join(unmet)}.")

    stations, chosen = {}, {}
    if quantity.each:
        every, name = np.asarray(quantity.each.stations(case)), quantity.each.on(case).name
        positions = [number - 1 for number in reference.at or range(1, len(every) + 1)]
        if max(positions) >= len(every):
            raise CaseError(f"{key}.at: the case has only {len(every)} values of {name}. Count from 1.")
        stations, chosen = {quantity.each: every[positions]}, {name: positions}
    elif reference.at:
        raise CaseError(f"{key}.at: {quantity.name} is a single number. Remove the key.")
    shape = tuple(len(each) for each in chosen.values())
    if len(reference.value) != np.prod(shape):
        wanted = f"one for each {name}, {shape[0]} in all" if quantity.each else "one"
        raise CaseError(f"{key}.value: has {len(reference.value)} values. Give {wanted}.")

    def to_metric(unit: str, part: str) -> float:
        try:
            return units.factor_to_metric(unit, quantity.dimension)
        except ValueError as error:
            raise CaseError(f"{key}.{part}: {error}") from None

    def amount(text: str, part: str) -> float:
        """A percentage as a fraction, or an absolute amount in mm-MPa."""
        size, unit = units.split(text)
        return size / 100 if unit == "%" else size * to_metric(unit, part)

    values = np.reshape(reference.value, shape) * to_metric(reference.units, "units")
    tolerance = amount(reference.tolerance, "tolerance")
    relative = relative_tolerance(reference.tolerance) is not None
    check = Check("evidence", model, quantity.name, reference.source, tolerance, reference.evidence, relative=relative)
    cause, waived = reference.known_discrepancy or "", None
    if reference.discrepancy_range:
        least, greatest = reference.discrepancy_range
        waived = amount(least, "discrepancy_range"), amount(greatest, "discrepancy_range")
        cause = f"{cause} The check fails outside {least} to {greatest}."
    return Evidence(replace(check, cause=cause), dataset(case, {quantity: values}, stations=stations), chosen, waived)
