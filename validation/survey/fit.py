"""A smooth fit of a model's error to where its cases lie, with an interval that is calibrated on cases left out.

The fit is a Gaussian process with Matérn's kernel and a length for each coordinate (Rasmussen and Williams, 2006,
sections 4.2 and 5.4). Its own variance is not trusted. The interval comes instead from its misses under
cross-validation, each divided by the typical miss nearby, as in conformal prediction (Lei and others, 2018).
"""

import math
from typing import NamedTuple

import numpy as np
import scipy  # It loads a subpackage only when that is first used.

from ...cases.arrays import Floats

UNSAFE_SHARE, SAFE_SHARE = 0.015, 0.04
"""The shares of cases that an interval is meant to miss on its low side, which is the unsafe one, and on its high."""

_NEIGHBOURS, _FOLDS, _MOST_FITTED = 20, 5, 300


class Settings(NamedTuple):
    """What is fitted to a sample."""

    weights: list[float]
    """How fast the error changes along each coordinate."""
    noise: float
    """The variance that the fit leaves unexplained, over that which it explains."""
    below: float = -1.0
    above: float = 1.0
    """The interval's ends, as multiples of the typical miss."""


class Regression:
    """The fit to `errors` at `places`, which are shaped (cases, coordinates) and lie between 0 and 1."""

    def __init__(self, places: Floats, errors: Floats, settings: Settings) -> None:
        self._settings, self._scale = settings, _Scale(errors)
        self._places, values = places * settings.weights, self._scale.to(errors)
        inverse = np.linalg.inv(_kernel(_distances(self._places, self._places)) + settings.noise * np.eye(len(errors)))
        self._shares = inverse @ values
        # Each case's miss, had it been left out.
        self._misses = np.abs(self._shares / inverse.diagonal())

    def interval(self, place: Floats) -> tuple[float, float]:
        """The least and the greatest error to expect at one place."""
        (middle,), (miss,) = self._predicted(place[None])
        low, high = self._scale.back(middle + miss * np.array([self._settings.below, self._settings.above]))
        return float(low), float(high)

    def scores(self, places: Floats, errors: Floats) -> Floats:
        """How far other cases lie from the fit, as multiples of the typical miss near each."""
        middle, miss = self._predicted(places)
        return np.asarray((self._scale.to(errors) - middle) / miss)

    def _predicted(self, places: Floats) -> tuple[Floats, Floats]:
        distances = _distances(places * self._settings.weights, self._places)
        near = np.argsort(distances, axis=1, kind="stable")[:, :_NEIGHBOURS]
        # A third comes from the whole sample, so that a few lucky neighbours cannot make an interval narrow.
        miss = (2 * self._misses[near].mean(axis=1) + self._misses.mean()) / 3
        return _kernel(distances) @ self._shares, np.maximum(miss, 1e-9)


def fitted(places: Floats, errors: Floats, cases: Floats) -> Settings:
    """Fit a sample, and calibrate its interval. Values with the same number in `cases` are left out together."""
    folds, scores = np.unique(cases, return_inverse=True)[1] % _FOLDS, []
    for fold in range(_FOLDS):
        kept = places[folds != fold], errors[folds != fold]
        scores += Regression(*kept, _most_likely(*kept)).scores(places[folds == fold], errors[folds == fold]).tolist()
    scores.sort()
    low, high = (max(math.floor(share * (len(scores) + 1)), 1) for share in (UNSAFE_SHARE, SAFE_SHARE))
    ends = (float(f"{each:.3g}") for each in (min(scores[low - 1], -1), max(scores[-high], 1)))
    return Settings(*_most_likely(places, errors)[:2], *ends)


class _Scale:
    """Centres errors and draws in their long tails, as an inverse hyperbolic sine does."""

    def __init__(self, errors: Floats) -> None:
        low, self._middle, high = np.quantile(errors, [0.1, 0.5, 0.9])
        self._width = max(high - low, 1e-5)

    def to(self, errors: Floats) -> Floats:
        return np.asarray(np.arcsinh((errors - self._middle) / self._width))

    def back(self, values: Floats) -> Floats:
        return np.asarray(self._middle + self._width * np.sinh(values))


def _distances(first: Floats, second: Floats) -> Floats:
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.asarray(np.sqrt(np.maximum(squares, 0)))


def _kernel(distances: Floats) -> Floats:
    return np.asarray((1 + distances) * np.exp(-distances))


def _most_likely(places: Floats, errors: Floats) -> Settings:
    """The weights and the noise of greatest likelihood. A weak prior keeps those of a small sample moderate."""
    every = 1 + len(errors) // _MOST_FITTED
    places, values = places[::every], _Scale(errors).to(errors)[::every]
    count, usual = len(values), np.log([*[0.3] * places.shape[1], 0.01])

    def cost(logarithms: Floats) -> tuple[float, Floats]:
        weighted, noise = places * np.exp(logarithms[:-1]), np.exp(logarithms[-1])
        distances = _distances(weighted, weighted)
        lower = np.linalg.cholesky(_kernel(distances) + noise * np.eye(count))
        inverse = scipy.linalg.cho_solve((lower, True), np.eye(count))
        shares = inverse @ values
        variance = values @ shares / count + 1e-12
        by_entry = (inverse - np.outer(shares, shares) / variance) / 2
        by_square = -by_entry * np.exp(-distances)
        slopes = 2 * (by_square.sum(axis=1) @ weighted**2 - (weighted * (by_square @ weighted)).sum(axis=0))
        strays = (logarithms - usual) / 1.5**2
        total = count * np.log(variance) / 2 + np.log(lower.diagonal()).sum() + strays @ (logarithms - usual) / 2
        return float(total), np.append(slopes, noise * by_entry.trace()) + strays

    bounds = [(-5.0, 3.0)] * places.shape[1] + [(-11.0, 2.0)]
    best = scipy.optimize.minimize(cost, usual, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxiter": 25})
    *weights, noise = (float(f"{each:.2g}") for each in np.exp(best.x))
    return Settings(weights, noise)
