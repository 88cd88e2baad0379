"""Whether a taper fits its outline, and the reason if it does not.

Every solver takes each step of a taper as one closed ring inside the last, round a core that holds the patch's centre.
"""

from functools import lru_cache
from itertools import accumulate

import shapely

from ..files import units
from .outline import Outline

_BISECTIONS = 20


@lru_cache(maxsize=64)
def fault(outline: Outline, lengths: tuple[float, ...], system: units.System) -> str | None:
    """Why steps of these lengths, in mm from the edge inwards, do not fit the outline. None if they do."""
    insets = list(accumulate(lengths))
    failing = next((inset for inset in insets if not _fits(outline, inset)), None)
    if failing is None:
        return None
    longest = _longest_taper(outline, failing)
    given, allowed = (units.show(each, units.LENGTH, system) for each in (insets[-1], longest))
    return (
        f"the taper {_what_happens(outline, longest, insets[-1])}. Shorten it from {given} to under {allowed} in all."
    )


def _fits(outline: Outline, inset: float) -> bool:
    """Whether the outline, moved in by this much, is still one ring that holds the centre."""
    try:
        inner = outline.inset(inset)
    except ValueError:
        return False
    if outline.polygon is None:
        return True
    whole, core = shapely.Polygon(outline.polygon), shapely.Polygon(inner.polygon)
    # Sides that have passed right through each other can form a polygon again, but it lies too near the edge.
    return bool(core.is_valid and whole.contains(core) and whole.exterior.distance(core) > 0.999 * inset)


def _longest_taper(outline: Outline, too_long: float) -> float:
    """The length of the longest taper that fits the outline, found by bisection."""
    fitting, too_long = 0.0, min(too_long, float(outline.half_extent.min()))
    for _ in range(_BISECTIONS):
        middle = (fitting + too_long) / 2
        if _fits(outline, middle):
            fitting = middle
        else:
            too_long = middle
    return fitting


def _what_happens(outline: Outline, longest: float, length: float) -> str:
    """What a taper of this length does to an outline that has room only for the longest."""
    no_core = "leaves no full-thickness part at the centre"
    if outline.polygon is None:
        return no_core
    # A lobe that is cut off can shrink away before the taper ends, so the first step too far is looked at as well.
    just_beyond, core = (
        shapely.Polygon(outline.polygon).buffer(-inset, join_style="mitre", mitre_limit=1e3)
        for inset in (1.01 * longest, length)
    )
    if not core.is_empty and max(shapely.get_num_geometries([just_beyond, core])) > 1:
        return "pinches the outline in two at a neck, and a patch's thicker layers must each be one piece"
    if not core.contains(shapely.Point(0, 0)) or outline.depth(0, 0) < 1.002 * length:
        return no_core
    return "uses up the whole width of a narrow arm of the outline, which is not modelled"
