"""The maps of all models: their charts, and the figures that sum each one up."""

from collections import Counter
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...analytic.catalogue import MODELS
from . import stored
from .chart import FEWEST_CASES, Chart, values_of
from .fit import Settings

# The quantity by which a model is judged first is the earliest of these that it has.
_MAIN = (
    "K",
    "K_max",
    "K_rms",
    "hole_edge_stress",
    "cavity_bottom_stress",
    "peak_shear_stress",
    "gap_opening",
    "rms_bending_stress",
    "skin_stress_under_patch",
    "buckling_factor",
    "skin_residual_stress",
    "von_mises_stress",
)
_LEAST_SHOWN = 0.0005


class Summary(NamedTuple):
    """The figures that sum up one chart. Errors are fractions of the twin's value."""

    quantity: str
    cases: int
    bias: float
    """The median error."""
    low: float
    """The 5th percentile of the error."""
    high: float
    """The 95th percentile of the error."""
    worst_unsafe: float | None
    """The lowest error of a demand, or the highest of a capacity, if it shows as unsafe."""
    fresh: int
    """How many bands were stated on fresh cases. A panel has one for each edge."""
    covered: int
    """How many of those bands held the twin's answer."""

    def cells(self) -> tuple[str, ...]:
        """The figures as text, in the order of `HEADINGS`."""
        unsafe = "none" if self.worst_unsafe is None else per_cent(self.worst_unsafe)
        band = f"{per_cent(self.low).removesuffix(' %')} to {per_cent(self.high)}"
        coverage = f"{self.covered} of {self.fresh}" if self.fresh else "none stated"
        return self.quantity, str(self.cases), per_cent(self.bias), band, unsafe, coverage


HEADINGS = ("quantity", "cases", "bias", "5-95 % band", "worst unsafe error", "fresh bands that held")


def per_cent(error: float) -> str:
    decimals = 1 if abs(error) < 0.0995 else 0
    return f"{round(100 * error, decimals) + 0.0:+.{decimals}f} %".replace("-", "−")


def summaries(model: str) -> list[Summary]:
    """The summary of each of a model's charts, with the main quantity first. A model with no map has none."""
    entries = stored.fitted().get(model, {}).get("quantities", {})
    return [Summary(name, *entries[name]["summary"]) for name in sorted(entries, key=importance)]


def importance(quantity: str) -> int:
    """A sort key that puts a model's main quantity first."""
    return _MAIN.index(quantity) if quantity in _MAIN else len(_MAIN)


@cache
def chart(model: str, quantity: str) -> Chart:
    entry = stored.fitted()[model]
    settings = Settings(*entry["quantities"][quantity]["settings"])
    return Chart.of(points_of(entry["families"], "points"), model, quantity, settings)


def refit() -> None:
    """Fit every chart to the stored cases, and test it on the fresh ones."""
    found: dict[str, dict[str, Any]] = {}
    for family in stored.family_names():
        for model in {model for point in stored.family(family)["points"] for model in point["models"]}:
            found.setdefault(model, {"families": [], "quantities": {}})["families"].append(family)
    for model, entry in found.items():
        points = points_of(entry["families"], "points")
        counts = Counter(name for each in points for name in each["models"].get(model, {}).get("errors", ()))
        for quantity in sorted(name for name, count in counts.items() if count >= FEWEST_CASES):
            settings = Chart.of(points, model, quantity, None).fitted_settings()
            summary = summarise(model, quantity, entry["families"], settings)
            entry["quantities"][quantity] = {"summary": summary[1:], "settings": settings}
    stored.write_fitted({model: entry for model, entry in found.items() if entry["quantities"]})
    chart.cache_clear()


def summarise(model: str, quantity: str, families: list[str], settings: Settings) -> Summary:
    points, inside = points_of(families, "points"), []
    fitted = Chart.of(points, model, quantity, settings)
    for groups, features, error, _ in values_of(points_of(families, "fresh"), model, quantity):
        if not fitted.unsupported_reason(groups, features):
            least, most = fitted.band(groups, features)
            inside.append(least <= error <= most)
    cases = sum(quantity in each["models"].get(model, {}).get("errors", ()) for each in points)
    lowest, low, bias, high, highest = np.quantile(fitted.errors, [0, 0.05, 0.5, 0.95, 1]).round(5).tolist()
    forms = [each for given in MODELS[model].gives.values() for each in given if each.name == quantity]
    unsafe = lowest if any(each.is_demand for each in forms) and lowest < -_LEAST_SHOWN else None
    if any(each.is_capacity for each in forms) and highest > _LEAST_SHOWN:
        unsafe = highest
    return Summary(quantity, cases, bias, low, high, unsafe, len(inside), sum(inside))


def points_of(families: list[str], part: str) -> list[stored.Point]:
    return [point for family in families for point in stored.family(family)[part]]
