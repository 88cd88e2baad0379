"""Meshes of a skin that bends. Regions and `coarseness` are those of the flat twins."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ....cases.geometry.outline import Outline, Point
from ....cases.geometry.patch import Ring
from ....cases.kinds.plates import PlateCase
from ...fracture import CrackTip
from ...mesh import Curve, Mesh, Plan, Refinement
from .. import damage as other_damage
from .. import stiffeners
from ..layout import Layout
from ..plates.geometry import corners, on_the_damage

LARGE_DEFLECTION_REACH = 25.0
"""An infinite skin ends at this many patch sizes. A dome's far field is a cone, which fades only as a logarithm."""

_ORIGIN = (0.0, 0.0)
# A rim or a crack that spans very many boundary layers gets this many elements at unit coarseness.
_MOST_ON_A_RIM, _MOST_ON_A_CRACK = 15.0, 30.0

# The stress at a rim is read from elements of this share of its radius, at unit coarseness.
_ON_A_READ_RIM = 0.12
# A bare skin that stays flat is cut off this many times further out, since round-off cannot bend it.
_FURTHER_IF_BARE = 3.0


def far_edge(feature: float, coarseness: float) -> float:
    """Where an infinite skin is cut off, in mm. A flat twin's is further, but round-off would bend so wide a plate."""
    return 15 * feature / coarseness


def feature_size(case: PlateCase, crack_end: float) -> float:
    """The half size of the patches and the damage together, by which the far edge is set."""
    layout = Layout(case)
    least = max(crack_end, stiffeners.reach(case) / 4, _shell_length(case) if case.skin.radius and case.bends else 0.0)
    if not case.is_patched:
        return max(layout.patched_reach, least) * (1 if case.bends else _FURTHER_IF_BARE)
    return max(max(case.patch.span) / 2 if all(layout.is_mirrored) else layout.patched_reach, least)


def _shell_length(case: PlateCase) -> float:
    """√(R t) in mm, over which a cylinder's bending dies out. It is infinite for a flat skin."""
    return math.sqrt((case.skin.radius or math.inf) * case.skin.full_thickness)


def crack_tip(case: PlateCase, size: float) -> CrackTip:
    """The end of a crack of this half length or length.

    Its domain is no larger than the skin's thickness, within which Reissner's field holds.
    """
    width, length = case.half_size
    return Layout(case).tip(
        size, case.skin.full_thickness, (width, case.patch.span[1] / 2 if case.is_patched else length)
    )


def patched_skin(
    case: PlateCase,
    coarseness: float,
    layer: float,
    crack: tuple[CrackTip, float] | None = None,
    more: Sequence[Refinement] = (),
    shorter: Sequence[CrackTip] = (),
    /,
    **damage: Outline,
) -> Mesh:
    """The repair's mesh. `layer` is the boundary layer's width at the rim, and `crack` is a tip and the width there.

    The mesh also suits any `shorter` cracks, though only the longest is cut.
    """
    stops = [each.x for each in shorter]
    layout, half_length = Layout(case), crack[0].x if crack else 0.0
    width, length = layout.half_size
    if layout.is_full_width:
        b = case.patch.span[1] / 2
        # Mirrors at the sides make a row of cracks, which must be far apart. With none, any width is plane strain.
        a = width if case.skin.width else max(0.4 * far_edge(half_length, coarseness), 0.5 * min(layer, b))
        end = length if case.skin.length else b + _free_length(case, a, coarseness)
        plan = layout.plan((a, end), half_length, stops, **damage)
        size = min(0.5 * b, max(1.5 * layer, a / _MOST_ON_A_RIM))
        sizes = [Refinement(Curve((0.0, b), (a, b)), coarseness * size), Refinement(_ORIGIN, coarseness * 0.3 * b)]
        sizes += [Refinement((a, y), coarseness * 0.3 * min(a, size)) for y in (0.0, b) if case.skin.width]
    else:
        feature = feature_size(case, half_length) * math.sqrt(layout.distortion)
        far = LARGE_DEFLECTION_REACH * feature if case.bending == "large-deflection" else far_edge(feature, coarseness)
        extent = width if case.skin.width else far, length if case.skin.length else far
        plan = layout.plan(extent, half_length, stops, **damage)
        sizes = [each for rings in layout.rings for each in _on_a_patch(plan, rings, coarseness, layer)]
        if feature and (case.bending == "large-deflection" or (case.bends and case.skin.radius)):
            sizes += _round_the_patch(feature, extent, coarseness)
        if case.bends and (case.may_buckle or (case.load.pressure and not case.skin.radius)):
            sizes += _over_the_bays(case, coarseness)
        sizes += stiffeners.refinements(case, [*stops, half_length] if crack else [], coarseness)
    if "cavity" in damage:
        sizes += on_the_damage(plan, "cavity", damage["cavity"], 1.5 * coarseness, layer)
    sizes += other_damage.ahead_of_the_notch(layout, [crack[0], *shorter] if crack else [], coarseness)
    if case.other_damage_key:
        size, beside = (layout.size_of(crack[0]), crack[1]) if crack else (0.0, layer)
        sizes += other_damage.refinements(layout, plan, damage, size, coarseness, beside, _ON_A_READ_RIM)
        sharp = [crack[0], *shorter] if crack and not layout.is_blunt else []
        sizes += [each for tip in sharp for each in _at_the_tips(tip, coarseness)]
    elif crack:
        sizes += _on_the_crack(plan, *crack, coarseness)
        sizes += other_damage.where_rims_cross(layout, half_length, coarseness, crack[1])
        sizes += [each for tip in shorter for each in _at_the_tips_and_the_middle(tip, crack[1], coarseness)]
    if crack and "disbond" in damage:
        a, b = (float(each) for each in damage["disbond"].half_extent)
        size = min(0.3 * math.sqrt(a * b), max(crack[1], math.hypot(a, b) / _MOST_ON_A_CRACK))
        sizes += [Refinement(curve, coarseness * size) for curve in plan.rims["disbond"]]
        sizes += _at_the_ends(damage["disbond"], 0.5 * coarseness, coarseness)
    return plan.mesh([*sizes, *more], coarseness)


def cracked_plate(tip: CrackTip, layer: float, coarseness: float) -> Mesh:
    """A quadrant of one region, "bare", that is as good as infinite."""
    plan = Plan("bare", {}, (far_edge(tip.x, coarseness),) * 2, tip.x)
    return plan.mesh(list(_on_the_crack(plan, tip, layer, coarseness)), coarseness)


def _free_length(case: PlateCase, half_width: float, coarseness: float) -> float:
    """The length in mm of an endless strip that is meshed beyond the patch, over which every disturbance dies out."""
    tension = case.load.sigma_y * case.skin.full_thickness if case.bending == "large-deflection" else 0.0
    decay = math.sqrt(case.skin.laminate.D[1, 1] / tension) if tension > 0 else 0.0
    return max(0.6 * case.patch.span[1], 3 * half_width, 3 * decay / coarseness)


def _on_a_patch(plan: Plan, rings: dict[str, Ring], coarseness: float, layer: float) -> Iterator[Refinement]:
    edge = next(iter(rings.values())).outline
    a, b = (edge.reach(direction) for direction in ((1, 0), (0, 1)))
    yield Refinement(edge.centre, coarseness * 0.25 * min(a, b))
    on_rim = min(0.35 * math.sqrt(a * b), max(2.5 * layer, math.hypot(a, b) / _MOST_ON_A_RIM))
    for name, ring in rings.items():
        size = min(on_rim, max(4 * ring.width, math.hypot(a, b) / _MOST_ON_A_RIM))
        yield from (Refinement(curve, coarseness * size) for curve in plan.rims[name])
    if edge.polygon is None:
        yield from _at_the_ends(edge, coarseness / 3, coarseness / 3)
    yield from (Refinement(corner, coarseness * 0.3 * on_rim) for corner in corners(plan, edge))


def _at_the_ends(ellipse: Outline, on_x: float, on_y: float) -> Iterator[Refinement]:
    """Elements of these shares of the radius of curvature, at the ends of an ellipse's axes."""
    (x, y), (a, b) = ellipse.centre, (float(each) for each in ellipse.half_extent)
    for sign in (1, -1):
        yield from (Refinement((x + sign * a, y), on_x * b * b / a), Refinement((x, y + sign * b), on_y * a * a / b))


def _round_the_patch(feature: float, extent: Point, coarseness: float) -> Iterator[Refinement]:
    """Refines the bare skin, which warps far out. Cells that are too large to follow it would buckle falsely."""
    for radius in feature * 1.5 ** np.arange(1, 1 + math.log(math.hypot(*extent) / feature, 1.5)):
        for angle in np.radians([10, 33, 57, 80]):
            x, y = np.minimum(radius * np.array([np.cos(angle), np.sin(angle)]), 0.99 * np.array(extent)).tolist()
            yield from (Refinement(point, coarseness * 0.25 * math.hypot(x, y)) for point in product((x, -x), (y, -y)))


def _over_the_bays(case: PlateCase, coarseness: float) -> Iterator[Refinement]:
    """Refines the whole of a finite skin, so that it can follow a buckle or the sag under a pressure."""
    wave = min(case.narrowest_bay, 3 * _shell_length(case))
    lattice = (np.linspace(-half, half, 2 * math.ceil(3 * half / wave) + 1).tolist() for half in case.half_size)
    yield from (Refinement((x, y), 0.15 * coarseness * wave) for x, y in product(*lattice))


def _on_the_crack(plan: Plan, tip: CrackTip, layer: float, coarseness: float) -> Iterator[Refinement]:
    size, crack = min(tip.x / 3, max(layer, tip.x / _MOST_ON_A_CRACK)), plan.edges["crack"]
    yield from (Refinement(line, coarseness * size) for line in crack)
    yield from _at_the_tips_and_the_middle(tip, layer, coarseness)


def _at_the_tips_and_the_middle(tip: CrackTip, layer: float, coarseness: float) -> Iterator[Refinement]:
    yield from _at_the_tips(tip, coarseness)
    yield Refinement(_ORIGIN, coarseness * 0.15 * min(layer, tip.x))


def _at_the_tips(tip: CrackTip, coarseness: float) -> list[Refinement]:
    return [Refinement((sign * tip.x, 0.0), 0.05 * coarseness**4 * tip.radius) for sign in tip.signs]
