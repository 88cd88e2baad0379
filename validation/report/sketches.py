"""A drawing of each kind of case, and what the drawings share."""

from functools import singledispatch

from matplotlib.axes import Axes

from ...cases import Case
from .canvas import Picture

SKIN, PATCH, BOND, CRACK = "#e4e7ea", "#a9cfe8", "#E69F00", "#b00020"


@singledispatch
def sketch(case: Case) -> Picture | None:
    """A drawing of the case. Each kind registers its own, and one that has not gives None."""
    return None


def arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float], style: str) -> None:
    axes.annotate("", end, start, arrowprops={"arrowstyle": style, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0})
