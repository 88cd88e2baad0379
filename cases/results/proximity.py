"""The results of a patch that has a neighbour, and the distances at which their interaction is sampled."""

import numpy as np
import scipy  # It loads a subpackage only when that is first used.

from ..arrays import Floats
from ..files.units import LENGTH, STRESS
from ..geometry.outline import Point
from ..kinds.plates import PlateCase
from .plate_quantities import MEAN_SKIN_STRESS
from .quantities import Axis, Need, Quantity

# These are multiples of the distance at which the two patches would touch.
_SPACINGS = np.array([1.1, 1.25, 1.5, 2.0, 3.0])


def facing_point(case: PlateCase) -> Point:
    """The point at which the line to the neighbour's centre leaves the patch."""
    assert case.neighbour is not None
    x, y = direction = case.neighbour.direction
    reach = case.patch.outline.reach(direction)
    return reach * x, reach * y


def spaced(case: PlateCase, distance: float) -> PlateCase:
    """The case on an infinite skin with no gauges, and with the neighbour's centre moved to this distance in mm."""
    assert case.neighbour is not None
    x, y = (distance * each for each in case.neighbour.direction)
    neighbour = case.neighbour.model_copy(update={"x": x, "y": y})
    skin = case.skin.model_copy(update={"width": None, "length": None})
    return case.model_copy(update={"neighbour": neighbour, "skin": skin, "gauge": ()})


def _distances(case: PlateCase) -> Floats:
    """The distances between the centres at which the interaction is sampled, from just clear of touching."""
    assert case.neighbour is not None

    def gap(distance: float) -> float:
        return case.patch.outline.gap(spaced(case, distance).layout[1][0].outline)

    # A hooked outline can touch at several distances. The last one counts.
    tried = np.linspace(1.01, 0, 24) * (case.patch.radius + (case.neighbour.patch or case.patch).radius)
    touching = next(number for number, distance in enumerate(tried) if not distance or gap(distance) <= 0)
    contact = scipy.optimize.brentq(gap, max(tried[touching], 1e-6 * tried[0]), tried[touching - 1])
    return _SPACINGS * float(f"{contact:.9g}")


def _faces_a_side(case: PlateCase) -> bool:
    outline = case.patch.outline
    return case.neighbour is not None and bool(outline.corner_distance(*facing_point(case)) > 0.1 * case.patch.radius)


_PAIRED = Need("the case has a neighbour", lambda case: case.neighbour is not None)
_FACING = Need("a neighbour faces the patch clear of its corners", _faces_a_side)

SPACING = Axis("spacing", LENGTH, "distance between the patches' centres", _distances)

FACING_STRESS = Quantity(
    "skin_stress_facing_neighbour", STRESS, "skin σ_yy just outside the edge that faces the neighbour", needs=(_FACING,)
)
CENTRE_CURVE = Quantity("centre_stress_by_spacing", STRESS, "skin σ_yy at the centre", along=SPACING, needs=(_PAIRED,))
FACING_CURVE = Quantity(
    "facing_stress_by_spacing", STRESS, "skin σ_yy at the facing edge", along=SPACING, needs=(_FACING,)
)
DETAILS = (MEAN_SKIN_STRESS, FACING_STRESS)
"""What a taper or a neighbour adds to the undamaged skin's quantities."""
INTERACTION = (CENTRE_CURVE, FACING_CURVE)
