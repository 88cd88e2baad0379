"""The results of a plate's stiffeners and of its buckling, and the limits of the theory of a shallow shell."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from ..errors import SolveError
from ..files import units
from ..kinds.plates import PlateCase
from ..kinds.structure import Stiffener
from ..quadrature import gauss_rule
from .notices import Notice
from .plate_quantities import HALF_LENGTH
from .quantities import Axis, Need, Quantity

LEAST_RADIUS_OVER_THICKNESS = 100.0
WIDEST_ARC = 0.25
"""The half angle in radians, round the cylinder, within which the repair must lie for the shell to be shallow."""
BUCKLING_NOT_CHECKED = "buckling-not-checked"
_MOST_RIVETS_READ = 60

_STIFFENED = Need(
    "the skin has stiffeners, and damage or a patch", lambda case: bool(case.stiffeners) and not case.is_a_bare_bay
)
_RIVETED = Need("a stiffener is riveted", lambda case: any(each.pitch for each in case.stiffeners))
MAY_BUCKLE = Need("the load compresses a metal skin of finite size that is not held flat", lambda case: case.may_buckle)


def _of_the_stiffeners(each: Axis | None) -> tuple[Quantity, Quantity]:
    stress, load = "largest stress at the centroid of any stiffener", "largest shear load on any rivet"
    return (
        Quantity("stiffener_stress", units.STRESS, stress, each, needs=(_STIFFENED,), on_any_plate=True),
        Quantity("rivet_load", units.FORCE, load, each, needs=(_STIFFENED, _RIVETED), on_any_plate=True),
    )


IN_THE_STIFFENERS, BY_CRACK = _of_the_stiffeners(None), _of_the_stiffeners(HALF_LENGTH)
"""The stress and the rivet's load: on a plate with no crack, and for each size of a crack."""

BUCKLING = Quantity(
    "buckling_factor",
    units.NUMBER,
    "lowest multiple of the mechanical load at which the panel buckles",
    is_demand=False,
    needs=(MAY_BUCKLE,),
    on_any_plate=True,
    is_capacity=True,
)


def of_the_stiffeners(case: PlateCase) -> tuple[Quantity, Quantity]:
    return BY_CRACK if case.kind == "patched-crack" else IN_THE_STIFFENERS


def rivet_stations(stiffener: Stiffener, reach: float) -> tuple[Floats, Floats]:
    """Where the shear flow of each rivet is read, shaped (rivets, points), and the weights in mm that sum it.

    They are the rivets nearest to the origin, on the positive side, whose pitch ends within `reach` mm of it.
    """
    points, weights = gauss_rule(8)
    count = min(int((reach - stiffener.gap) / (2 * stiffener.gap)), _MOST_RIVETS_READ)
    return stiffener.gap * (2 * np.arange(1, count + 1)[:, None] + points), stiffener.gap * weights


def require_stability(factor: float) -> float:
    """Returns a buckling factor, unless the panel buckles before it carries its load."""
    if factor <= 1:
        raise SolveError(
            f"the panel buckles at {100 * factor:.3g} % of its mechanical load, so buckling_factor is {factor:.3g} "
            "and there is no result at the full load. Reduce the load, or stiffen the panel."
        )
    return factor


def structure_warnings(case: PlateCase) -> Iterator[Notice]:
    """The warnings of any solver that lets this structure bend."""
    radius, thickness = case.skin.radius, case.skin.full_thickness
    if not case.bends:
        if radius:
            yield Notice(
                "cylinder-held-flat",
                'bending: with "restrained", skin.radius is used only to find the stresses from the pressure. A crack '
                'cannot then bulge, which is unsafe. Use "large-deflection".',
            )
        return
    if radius and radius < LEAST_RADIUS_OVER_THICKNESS * thickness:
        yield Notice(
            "shell-too-thick",
            f"skin.radius is {radius / thickness:.3g} times the skin's thickness. The theory of a shallow shell needs "
            f"at least {LEAST_RADIUS_OVER_THICKNESS:g}.",
        )
    if radius and (arc := case.repair_extent[int(case.skin.axis != "y")] / radius) > WIDEST_ARC:
        yield Notice(
            "shell-too-deep",
            f"skin.radius is too small for the theory of a shallow shell: the repair spans {np.degrees(2 * arc):.0f}° "
            f"of the cylinder, and the limit is {np.degrees(2 * WIDEST_ARC):.0f}°.",
        )
    if case.sides == 2:
        yield Notice(
            "one-patch-is-read",
            "the skin bends, so its two patches are loaded differently. The stresses of the patch and the bond are "
            "reported for the face towards +z, which is the convex face of a cylinder.",
        )
