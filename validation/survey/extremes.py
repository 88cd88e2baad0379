"""Finds the cases that lie outside a sample, with no solver run.

A few of its groups have long tails, so a sample of a hundred cases leaves one new case in ten outside it. Searching
many more draws for such cases, and solving only those, covers the tails at a small cost.
"""

from ...analytic.catalogue import MODELS
from ...cases import Case
from . import groups
from .chart import MARGIN, overshoot


class Envelope:
    """For each recommended model, the range of every group and the features of the cases that it has been given."""

    def __init__(self) -> None:
        self._ranges: dict[tuple[str, str], tuple[float, float]] = {}
        self._features: set[tuple[str, str]] = set()

    def lacks(self, case: Case) -> bool:
        """Whether a case has a new feature, or lies over halfway out to where a sample no longer gives a band."""
        values, features = _place(case)
        return not features <= self._features or any(
            key not in self._ranges or overshoot(value, *self._ranges[key]) > MARGIN / 2 for key, value in values
        )

    def add(self, case: Case) -> None:
        values, features = _place(case)
        self._features |= features
        for key, value in values:
            low, high = self._ranges.get(key, (value, value))
            self._ranges[key] = min(low, value), max(high, value)


def _place(case: Case) -> tuple[list[tuple[tuple[str, str], float]], set[tuple[str, str]]]:
    """A case's groups and its features, each under the name of its recommended model."""
    model = MODELS[MODELS.for_case(case, "recommended").stands_for]
    values = [((model.name, name), value) for each in groups.groups(case) for name, value in each.items()]
    return values, {(model.name, each) for each in groups.features(case, model, ())}
