"""Where the crack and the holes of a case lie. All are centred on y = 0."""

from typing import NamedTuple

import numpy as np

from .inputs import Table


class Damage(NamedTuple):
    """One crack, or none. Places are values of x in mm."""

    mouth: float
    tip: float
    """The sharp tip, or the centre of the stop-drill that the crack ends in. It is zero if there is no crack."""
    holes: tuple[tuple[float, float], ...]
    """The centre and the radius of any hole, and then of any stop-drill at positive x."""
    is_mirrored: bool
    """Whether x = 0 is a plane of symmetry."""

    def is_cut(self, x: np.ndarray) -> np.ndarray:
        """Whether points of y = 0 lie on the crack's face."""
        return (x > self.mouth - 1e-7) & (x < self.tip - 1e-7)

    def to_the_crack(self, x: float, y: float) -> float:
        return np.hypot(max(x - self.tip, self.mouth - x, 0), y)

    def size_at_the_holes(self, x: float, y: float, share: float, growth: float) -> float:
        """A cell's size, which is this share of a hole's radius at its rim."""
        sizes = (share * radius + growth * abs(np.hypot(x - centre, y) - radius) for centre, radius in self.holes)
        return min(sizes, default=np.inf)

    def tip_room(self) -> float:
        """The distance from the tip to the nearest hole or free edge behind it."""
        return self.tip - max([0.0, *(centre + radius for centre, radius in self.holes)])


def is_at_an_edge(case: Table) -> bool:
    return case.get("crack", {}).get("origin") == "edge"


def of(case: Table, size: float = 0.0) -> Damage:
    """The damage when the crack has this half length, or this length from its edge or hole."""
    crack, mouth = case.get("crack", {}), case.get("hole", {}).get("diameter", 0.0) / 2
    holes = [(0.0, mouth)] if mouth else []
    if "stop_drill" in crack:
        holes.append((mouth + crack.get("drilled_at", size), crack["stop_drill"] / 2))
    is_mirrored = not is_at_an_edge(case) and crack.get("count") != 1
    return Damage(mouth, mouth + size if size else 0.0, tuple(holes), is_mirrored)
