"""One model's error in one quantity, over all the cases that were sampled.

The error to expect on a new case is the range of the errors of the most similar sampled ones. If those are like it, a
new error falls inside the range of k of them with a chance of (k − 1)/(k + 1). Nothing is extrapolated.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...cases.arrays import Floats
from .groups import Groups
from .stored import Point

NEIGHBOURS = 30
# A sample never quite reaches the ends of its range, so it speaks for this share of that range beyond them.
_MARGIN = 0.03
_IN_THE_FIT, _MOST_FITTED = 12, 300


@dataclass(frozen=True, eq=False)
class Chart:
    groups: dict[str, Floats]
    """Each dimensionless group over the sampled cases, with NaN where a case has no such group."""
    features: dict[str, Floats]
    """Each feature over the sampled cases, with 1 where a case has it and 0 elsewhere."""
    errors: Floats
    """Each case's error, model / twin − 1."""
    uncertainties: Floats
    weights: Mapping[str, float] = field(default_factory=dict)
    """How much each group or feature counts in the likeness of two cases, if not 1."""

    @classmethod
    def of(cls, points: Iterable[Point], model: str, quantity: str, weights: Mapping[str, float]) -> "Chart":
        groups, features, errors, uncertainties = zip(*values_of(points, model, quantity), strict=True)
        return cls(
            {name: np.array([each.get(name, np.nan) for each in groups]) for name in _names(groups)},
            {name: np.array([name in each for each in features], float) for name in _names(features)},
            np.array(errors),
            np.array(uncertainties),
            weights,
        )

    def unsupported_reason(self, groups: Groups, features: set[str]) -> str | None:
        """Why the sample does not speak for this case, if it does not."""
        if len(self.errors) < NEIGHBOURS:
            return "too few cases were sampled"
        if unsampled := sorted(features - set(self.features)):
            return f"no sampled case has {unsampled[0]}"
        if lacking := [name for name, has in self.features.items() if has.all() and name not in features]:
            return f"every sampled case has {lacking[0]}"
        for name, value in groups.items():
            if name not in self.groups:
                return f"no sampled case has a {name}"
            low, high = float(np.nanmin(self.groups[name])), float(np.nanmax(self.groups[name]))
            least, most = _widened(low, high)
            if not least <= value <= most:
                return f"{name} is {value:.3g}, and the sample spans {low:.3g} to {high:.3g}"
        return None

    def band(self, groups: Groups, features: set[str]) -> tuple[float, float]:
        """The least and the greatest error to expect."""
        place = {name: float(self._rank(name, value)) for name, value in groups.items()}
        place |= {name: float(name in features) for name in self.features}
        distance = sum(
            (self.weights.get(name, 1) * (ranks - place.get(name, _ABSENT))) ** 2
            for name, ranks in self._places.items()
        )
        near = np.argsort(distance, kind="stable")[:NEIGHBOURS]
        doubt = np.median(self.uncertainties[near])
        return float(self.errors[near].min() - doubt), float(self.errors[near].max() + doubt)

    def fitted_weights(self) -> dict[str, float]:
        """Fit the weights one at a time, so that each sampled case's error is closest to its neighbours'."""
        tested = np.arange(len(self.errors))[:: 1 + len(self.errors) // _MOST_FITTED]
        gaps = {name: (each[tested, None] - each) ** 2 for name, each in self._places.items() if np.ptp(each)}
        misses, count = np.abs(self.errors[tested, None] - self.errors), min(_IN_THE_FIT, len(self.errors) - 2)
        distance = sum(gaps.values()) + np.where(tested[:, None] == np.arange(len(self.errors)), np.inf, 0)

        def loss(distance: Floats) -> float:
            return float(np.take_along_axis(misses, distance.argpartition(count)[:, :count], axis=1).mean())

        weights, best = dict.fromkeys(gaps, 1.0), loss(distance) if count > 0 else 0.0
        passes = 3 if best > 0 else 0
        for name in [*gaps] * passes:
            for factor in (2, 0.5):
                trial = distance + (factor**2 - 1) * weights[name] ** 2 * gaps[name]
                if (found := loss(trial)) < 0.997 * best:
                    distance, best, weights[name] = trial, found, factor * weights[name]
                    break
        return {name: weight for name, weight in weights.items() if weight != 1}

    def leading_groups(self) -> list[str]:
        """The groups that vary, with the one that bears most on the error first.

        Any that some cases lack come last, since a plot against one would hide those cases.
        """

        def explained(name: str) -> float:
            bins = np.array_split(self.errors[np.argsort(self._places[name])], 6)
            return float(np.var([np.median(each) for each in bins if len(each)]))

        varying = [name for name, each in self.groups.items() if len(np.unique(each[~np.isnan(each)])) > 5]
        return sorted(
            varying, key=lambda name: (np.isnan(self.groups[name]).any(), -self.weights.get(name, 1), -explained(name))
        )

    @cached_property
    def _places(self) -> dict[str, Floats]:
        return {name: self._rank(name, each) for name, each in self.groups.items()} | self.features

    def _rank(self, name: str, values: Floats | float) -> Floats:
        """The share of the sample that lies below. It puts all groups on one scale."""
        known, counts = np.unique(self.groups[name][~np.isnan(self.groups[name])], return_counts=True)
        shares = (counts.cumsum() - counts / 2) / counts.sum()
        return np.where(np.isnan(values), _ABSENT, np.interp(np.nan_to_num(values), known, shares))


_ABSENT = 0.5


def values_of(points: Iterable[Point], model: str, quantity: str) -> Iterator[tuple[Groups, set[str], float, float]]:
    """The groups, the features, the error and its uncertainty, for each value that these cases have."""
    for point in points:
        own = point["models"].get(model, {"errors": {}})
        for place, (error, uncertainty) in zip(point["places"], own["errors"].get(quantity, ()), strict=False):
            if error is not None:
                yield place, set(own["features"]), error, uncertainty


def _names(cases: Sequence[Iterable[str]]) -> list[str]:
    return sorted({name for each in cases for name in each})


def _widened(low: float, high: float) -> tuple[float, float]:
    """The range that a sample speaks for. It also allows for the stored groups having only four digits."""
    if low > 0:
        factor = 1.001 * (high / low) ** _MARGIN
        return low / factor, high * factor
    margin = _MARGIN * (high - low) + 1e-6
    return low - (margin if low else 1e-6), high + margin
