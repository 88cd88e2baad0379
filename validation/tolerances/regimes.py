"""Rows whose tolerances a survey has measured, on each side, for a regime and a group of quantities."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from ...cases.results.quantities import Quantity
from ...fem.catalogue import TWINS
from .plate_scope import load_floor
from .plates import rows
from .row import Condition, Idealisation, Region, Row

Key = tuple[str, str]
Groups = Mapping[str, tuple[tuple[Quantity, ...], Region | None]]
Bands = Mapping[Key, Mapping[str, tuple[int, int]]]
"""How far a model may read low and high, in per cent."""


class Regime(NamedTuple):
    models: tuple[str, ...]
    when: Condition
    reason: str
    against: str = "fe-two-sheet"
    """A twin; or the converged model that an approximate one is verified against, as a curve fit is."""
    idealised: Idealisation | None = None
    groups: tuple[str, ...] = ()
    floor: Callable[[Any, Quantity], float] = load_floor


def measured_rows(regimes: Mapping[Key, Regime], groups: Groups, bands: Bands) -> Iterator[Row]:
    for key, regime in regimes.items():
        for group, (below, above) in bands.get(key, {}).items():
            quantities, region = groups[group]
            more: dict[str, Any] = {"region": region, "tolerance_below": below / 100, "idealised": regime.idealised}
            if group in regime.groups:
                yield from rows(
                    "model-error" if regime.against in TWINS else "verification",
                    regime.models,
                    quantities,
                    regime.against,
                    above / 100,
                    regime.reason,
                    when=regime.when,
                    floor=regime.floor,
                    **more,
                )
