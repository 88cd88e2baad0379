"""How the recommended model's bands fare on realistic repairs that played no part in fitting them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...analytic.catalogue import MODELS
from . import atlas, stored
from .chart import values_of
from .groups import Groups

FAMILIES = ("flat-repairs", "designed-repairs", "one-sided-repairs")
"""The families of realistic repairs of a centre crack."""
OTHER_DAMAGE = (
    *("edge-cracks", "cracks-at-holes", "outgrown-patches"),
    *("holes-and-stop-drills", "laminated-skins", "one-sided-grind-outs", "one-sided-disbonds"),
    *("stiffened-skins", "fuselages"),
)
# A case is judged by the first of these that it has.
_MAIN = ("K", "K_rms", "hole_edge_stress", "cavity_bottom_stress", "cavity_side_stress")
HEADINGS = ("fresh repairs", "cases", "get a band", "bands that hold", "miss on the unsafe side", "median width")
TARGETS = ("required", "", "at least 95 %", "at least 90 %", "at most 3 %", "under 5 points")


class Coverage(NamedTuple):
    name: str
    cases: int
    """How many fresh cases were drawn. One that a solver could not finish counts as one with no band."""
    widths: list[float]
    """The width of each band that was stated, as a fraction."""
    too_low: int
    """How often the model read lower than its band said, which is unsafe."""
    too_high: int

    @property
    def shares(self) -> tuple[float, float, float, float]:
        """The shares of cases with a band, of bands that hold and of those that miss unsafely; and the median width."""
        stated = len(self.widths)
        held = stated - self.too_low - self.too_high
        return stated / self.cases, held / stated, self.too_low / stated, float(np.median(self.widths))

    @property
    def meets_the_targets(self) -> bool:
        stated, held, unsafe, width = self.shares
        return stated >= 0.95 and held >= 0.9 and unsafe <= 0.03 and width < 0.05

    def cells(self) -> tuple[str, ...]:
        """The figures as text, in the order of `HEADINGS`."""
        *shares, width = self.shares
        return self.name, str(self.cases), *(f"{100 * each:.1f} %" for each in shares), f"{100 * width:.1f} points"


def coverage(families: Sequence[str] = FAMILIES) -> list[Coverage]:
    """The coverage of each family, and lastly that of all together."""
    each = [_of_family(family) for family in families]
    _, cases, widths, too_low, too_high = zip(*each, strict=True)
    every_width = [width for own in widths for width in own]
    return [*each, Coverage("all", sum(cases), every_width, sum(too_low), sum(too_high))]


def recommended_errors(family: str, part: str) -> Iterator[tuple[str, str, Groups, set[str], float]]:
    """For each of a family's "points" or "fresh": the recommended model, its main quantity, its place and its error."""
    for point in stored.family(family)[part]:
        model = next((name for name in MODELS.roles["recommended"] if name in point["models"]), "")
        quantity = next((name for name in _MAIN if model and name in point["models"][model]["errors"]), "")
        yield from ((model, quantity, *each[:3]) for each in values_of([point], model, quantity))


def _of_family(family: str) -> Coverage:
    stated = []
    for model, quantity, groups, features, error in recommended_errors(family, "fresh"):
        chart = atlas.chart(model, quantity)
        if not chart.unsupported_reason(groups, features):
            stated.append((error, *chart.band(groups, features)))
    errors, low, high = np.reshape(stated, (-1, 3)).T
    cases = len(stored.family(family)["fresh"])
    return Coverage(family, cases, (high - low).tolist(), int((errors < low).sum()), int((errors > high).sum()))
