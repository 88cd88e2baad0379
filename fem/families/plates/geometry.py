"""Meshes of a flat patched skin. Each lists its element sizes for the whole plate, and the plan keeps what it draws.

Regions are those of `Layout`. `coarseness` scales every element size, and is also the rate at which sizes grow.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ....cases import SolveError
from ....cases.geometry.outline import Outline, Point
from ....cases.geometry.patch import Ring
from ....cases.kinds.plates import PlateCase
from ....cases.results import plate_quantities as q
from ....cases.results import proximity
from ...elements import Space
from ...fracture import CrackTip
from ...mesh import Curve, Mesh, Plan, Refinement
from .. import damage as other_damage
from .. import stiffeners
from ..layout import Layout

# In a strip, a disturbance has died out within this many widths.
_SAINT_VENANT = 8.0
# Where a curve spans very many load-transfer lengths, only its ends resolve them.
_MOST_LAYERS = 60.0
_MOST_REFINED_GAUGES = 30
_QUARTER_POINT_CELL = 0.05
_ORIGIN = (0.0, 0.0)


def rounded(length: float) -> float:
    """A length that was solved for, to three digits. Its round-off then cannot change a mesh that it sizes."""
    return float(f"{length:.3g}")


def far_edge(feature: float, coarseness: float) -> float:
    """Where an infinite sheet is cut off. It recedes as the mesh is refined, so the uncertainty covers the cut."""
    return 50 * feature / coarseness


def skin_extent(case: PlateCase, coarseness: float, half_length: float = 0.0) -> Point:
    """How far the mesh reaches along x and y."""
    layout = Layout(case)
    feature = max(half_length, layout.patched_reach, *(max(abs(each.x), abs(each.y)) for each in case.gauge))
    return cut_off(layout.half_size, max(feature, stiffeners.reach(case)), coarseness)


def cut_off(half_size: Point, feature: float, coarseness: float) -> Point:
    """How much of a sheet, along x and y, is disturbed by a feature that reaches so far from its centre."""
    (width, length), far = half_size, far_edge(feature, coarseness)
    return min(width, far, feature + _SAINT_VENANT * length), min(length, far, feature + _SAINT_VENANT * width)


def crack_tip(half_length: float, layer: float, extent: Point = (math.inf, math.inf)) -> CrackTip:
    return CrackTip(half_length, min(3 * layer, 0.8 * min(half_length, extent[0] - half_length, extent[1])))


def tip_of(case: PlateCase, size: float, coarseness: float, layer: float) -> CrackTip:
    """The end of the case's crack, when that has this half length or length."""
    layout = Layout(case)
    return layout.tip(size, 3 * layer, skin_extent(case, coarseness, layout.crack_end(size)))


def patched_skin(
    case: PlateCase, coarseness: float, layer: float | None = None, tip: CrackTip | None = None, **damage: Outline
) -> Mesh:
    """The real patches, if any, on the real skin, with the zones of `Layout.damage`.

    `layer` is the width of the bond's boundary layers, if it has any.
    """
    layout, extent = Layout(case), skin_extent(case, coarseness, tip.x if tip else 0.0)
    plan, patches = layout.plan(extent, tip.x if tip else 0.0, (), **damage), layout.rings
    sizes = [each for rings in patches for each in _on_a_patch(plan, rings, extent, coarseness, layer)]
    if case.neighbour:
        gap = case.patch.outline.gap(case.layout[1][0].outline)
        sizes.append(Refinement(proximity.facing_point(case), coarseness * 0.1 * min(gap, 0.1 * min(case.patch.span))))
        sizes += _at_stations_by_the_neighbour(case, coarseness)
    for gauge in case.gauge[:_MOST_REFINED_GAUGES] if not (tip or damage) else ():
        point = (abs(gauge.x) if plan.is_mirrored[0] else gauge.x, abs(gauge.y) if plan.is_mirrored[1] else gauge.y)
        sizes.append(Refinement(point, coarseness * 0.2 * min(float(case.clearance(*point)), min(case.patch.span) / 2)))
    sizes += other_damage.ahead_of_the_notch(layout, [tip] if tip else [], coarseness)
    sizes += stiffeners.refinements(case, [tip.x] if tip else [], coarseness)
    if case.other_damage_key and not layout.cavity:
        size = layout.size_of(tip) if tip else 0.0
        sizes += other_damage.refinements(layout, plan, damage, size, coarseness, layer or math.inf)
        return plan.mesh([*sizes, *(_at_the_tips(tip, coarseness) if tip and not layout.is_blunt else ())], coarseness)
    mesh = _finish(plan, damage, sizes, coarseness, layer or math.inf, tip)
    if tip or damage or not layer:
        return mesh
    # On the undamaged skin, the bond's shear is read all round each rim.
    sharp_ends = list(_at_ends_that_are_cut_short(mesh, plan, patches[0], coarseness))
    return plan.mesh([*sizes, *sharp_ends], coarseness) if sharp_ends else mesh


def may_share_a_mesh(case: PlateCase, size: float) -> bool:
    """Whether `patched_skin_with_tips` takes this crack. The mesh must have one tip, which is clear of every rim."""
    layout = Layout(case)
    rims = [ring.outline.reach((1, 0)) for rings in case.layout[:1] for ring in rings]
    about_x, about_y = layout.is_mirrored
    has_one_tip = about_y and (about_x or layout.has_one_tip) and not layout.is_blunt
    return has_one_tip and not np.isclose(rims, layout.crack_end(size), rtol=1e-3).any()


def patched_skin_with_tips(case: PlateCase, coarseness: float, layer: float, tips: Sequence[CrackTip]) -> Mesh:
    """One mesh for cracks of rising lengths, the longest of them cut.

    Grading towards every tip as `patched_skin` does would take most of the unknowns, so quarter-point cells stand in.
    """
    x, layout, extent = np.array([tip.x for tip in tips]), Layout(case), skin_extent(case, coarseness, tips[-1].x)
    holes = layout.holes(longest := layout.size_of(tips[-1]))
    plan = layout.plan(extent, tips[-1].x, x.tolist(), **holes)
    sizes = [each for rings in layout.rings for each in _on_a_patch(plan, rings, extent, coarseness, layer)]
    if case.other_damage_key:
        sizes += other_damage.refinements(layout, plan, holes, longest, coarseness, layer)
    else:
        sizes += _along_the_crack(plan.edges["crack"], tips[-1].x, coarseness, layer)
        sizes.append(Refinement(_ORIGIN, coarseness * 0.08 * min(layer, tips[0].x)))
    sizes += other_damage.ahead_of_the_notch(layout, tips, coarseness)
    sizes += stiffeners.refinements(case, x.tolist(), coarseness)
    for tip in tips:
        room = np.abs(x[x != tip.x] - tip.x).min(initial=math.inf)
        size = min(_QUARTER_POINT_CELL * coarseness**2 * tip.radius, coarseness * room / 3)
        sizes.append(Refinement((tip.x, 0.0), float(size)))
    mesh = plan.mesh(sizes, coarseness)
    on_the_line = mesh.edge_nodes("crack")
    return mesh.with_quarter_points(on_the_line[np.isin(mesh.points[0, on_the_line], x)])


def laminate_with_cavity(cavity: Outline, coarseness: float) -> Mesh:
    """The mesh of a cavity in an infinite patched skin."""
    far, damage = far_edge(2 * cavity.half_extent.max(), coarseness), {"cavity": cavity}
    return _finish(Plan("patched", damage, (far, far)), damage, [], coarseness, math.inf, None)


def cracked_sheet(
    region: str, extent: Point, coarseness: float, layer: float, tip: CrackTip, **damage: Outline
) -> Mesh:
    """A rectangle of one region, with a crack and any `disbond`."""
    return _finish(Plan(region, damage, extent, tip.x), damage, [], coarseness, layer, tip)


def cracked_half_sheet(far: float, coarseness: float, layer: float, tip: CrackTip, **damage: Outline) -> Mesh:
    """`cracked_sheet` for a patched square, drawn on both sides of x = 0 so that the two tips may differ."""
    return _finish(Plan("patched", damage, (far, far), tip.x, (False, True)), damage, [], coarseness, layer, tip)


def cracked_strip(edge: float, far: float, coarseness: float, layer: float, tip: CrackTip) -> Mesh:
    """A square of skin with a crack, which is patched from end to end out to x = `edge`."""
    strip = Outline(corners=np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * (edge, far))
    plan = Plan("bare", {"patched": strip}, (far, far), tip.x)
    # The bond has a boundary layer along the strip's edge, which is sheared most beside the crack.
    sizes = [Refinement((edge, 0.0), coarseness * 0.15 * min(layer, edge))]
    sizes += [Refinement((edge, float(y)), coarseness * 2 * layer) for y in layer * np.arange(4, 20, 4)]
    sizes += _between_rim_and_tip(plan.rims["patched"], tip, coarseness)
    return _finish(plan, {}, sizes, coarseness, layer, tip)


def _on_a_patch(
    plan: Plan, rings: dict[str, Ring], extent: Point, coarseness: float, layer: float | None
) -> Iterator[Refinement]:
    edge = next(iter(rings.values())).outline
    (x, y), (a, b) = edge.centre, (edge.reach(direction) for direction in ((1, 0), (0, 1)))
    yield Refinement(edge.centre, coarseness * 0.25 * min(a, b))
    # Stresses are read at the ends of the axes, where they vary over the rim's radius of curvature or the gap beyond.
    for sign in (1, -1) if edge.centre == _ORIGIN else ():
        side, top = (sign * edge.reach((sign, 0)), 0.0), (0.0, sign * edge.reach((0, sign)))
        side_scale = 0.04 * min(b, b * b / a, 4 * (extent[0] - abs(side[0])))
        top_scale = 0.02 * min(a, a * a / b, 4 * (extent[1] - abs(top[1])))
        for point, scale in ((side, side_scale), (top, top_scale)):
            yield Refinement(point, coarseness * min(scale, 0.3 * (layer or math.inf)))

    rim_scale = 0.25 * math.sqrt(a * b)
    if layer:
        rim_scale = min(rim_scale, max(2.5 * layer, math.hypot(a, b) / _MOST_LAYERS))
    # A rigid bond makes each corner singular, though less so for each of several steps.
    at_corner = (0.5 * layer if layer else 0.01 * coarseness * min(a, b)) * math.sqrt(len(rings))
    for name, ring in rings.items():
        size = min(rim_scale, max(3 * ring.width, math.hypot(a, b) / _MOST_LAYERS))
        yield from (Refinement(curve, coarseness * size) for curve in plan.rims[name])
        yield from (Refinement(corner, coarseness * at_corner) for corner in corners(plan, ring.outline))
    if edge.polygon is not None or len(rings) > 1 or not all(plan.is_mirrored):
        # The stress along the crack's line is no longer uniform.
        for along in 0.1 * np.arange(-10, 11):
            yield Refinement((x + a * float(along), y), coarseness * 0.2 * min(a, b))


def corners(plan: Plan, outline: Outline) -> list[Point]:
    """The corners of an outline, other than those on a mirror."""
    points = np.zeros((0, 2)) if outline.polygon is None else outline.polygon + outline.centre
    is_off = (points[:, list(plan.is_mirrored)] > 1e-6 * outline.half_extent[0]).all(axis=1)
    return [(x, y) for x, y in points[is_off].tolist()]


def _at_ends_that_are_cut_short(
    mesh: Mesh, plan: Plan, rings: dict[str, Ring], coarseness: float
) -> Iterator[Refinement]:
    """Refines the ends of each elliptical step whose rim the mesh follows too loosely for it to be read.

    The inner rims of a slender ellipse are far sharper than its edge, which is what sizes the cells there.
    """
    for name, ring in list(rings.items())[1:]:
        if ring.outline.polygon is not None:
            continue
        try:
            Space(mesh, "x").at(ring.outline.samples, name)
        except SolveError:
            a, b = (float(each) for each in ring.outline.half_extent)
            for end in sorted({point for curve in plan.rims[name] for point in (curve.start, curve.end)}):
                radius_of_curvature = b * b / a if end[1] == 0 else a * a / b
                yield Refinement(end, coarseness * radius_of_curvature)


def _at_stations_by_the_neighbour(case: PlateCase, coarseness: float) -> Iterator[Refinement]:
    """Refines the stations on the axes that are near the neighbour's rim, where the stress is steep."""
    rim = case.layout[1][0].outline
    for axis, direction in ((q.X, (1, 0)), (q.Y, (0, 1))):
        x, y = np.outer(np.array(direction), np.asarray(axis.stations(case)))
        distance = np.abs(rim.depth(x, y))
        for near in np.flatnonzero(distance < 0.05 * rim.half_extent.min()):
            yield Refinement((float(x[near]), float(y[near])), coarseness * 0.5 * float(distance[near]))


def on_the_damage(plan: Plan, name: str, zone: Outline, coarseness: float, layer: float) -> Iterator[Refinement]:
    a, b = (float(each) for each in zone.half_extent)
    # A cavity's stresses are read at its rim. A disbond only has to be drawn well.
    curved, layered, along = (0.02, 0.1, 0.2 * min(a, b)) if name == "cavity" else (0.5, 0.3, 0.3 * math.sqrt(a * b))
    for sign in (1, -1):
        yield Refinement((sign * a, 0.0), coarseness * min(curved * min(b, b * b / a), layered * layer))
        yield Refinement((0.0, sign * b), coarseness * min(curved * min(a, a * a / b), layered * layer))
        for x in np.linspace(0, sign * a, 20) if name == "cavity" else ():
            yield Refinement((float(x), 0.0), coarseness * 0.08 * min(a, b))
    size = min(along, max(layer, math.hypot(a, b) / _MOST_LAYERS))
    yield from (Refinement(curve, coarseness * size) for curve in plan.rims[name])


def _between_rim_and_tip(rim: list[Curve], tip: CrackTip, coarseness: float) -> Iterator[Refinement]:
    """Refines any narrow gap between a rim and the crack's tip, since a much longer curved cell would fold."""
    for x, y in sorted({point for curve in rim for point in (curve.start, curve.end)}):
        if y == 0 and 0 < (gap := abs(abs(x) - tip.x)) < 0.02 * tip.radius:
            yield Refinement((x, y), coarseness * gap)


def _along_the_crack(crack: list[Curve], half_length: float, coarseness: float, layer: float) -> list[Refinement]:
    size = min(half_length / 3, max(layer, half_length / _MOST_LAYERS))
    return [Refinement(line, coarseness * size) for line in crack]


def _on_the_crack(crack: list[Curve], tip: CrackTip, coarseness: float, layer: float) -> Iterator[Refinement]:
    yield from _along_the_crack(crack, tip.x, coarseness, layer)
    for end in {crack[0].start, crack[-1].end} - {_ORIGIN}:
        yield Refinement(end, _tip_cell(tip, coarseness))
    yield Refinement(_ORIGIN, coarseness * 0.08 * min(layer, tip.x))


def _at_the_tips(tip: CrackTip, coarseness: float) -> list[Refinement]:
    return [Refinement((sign * tip.x, 0.0), _tip_cell(tip, coarseness)) for sign in tip.signs]


def _tip_cell(tip: CrackTip, coarseness: float) -> float:
    """The tip's cell leaves an error in proportion to its size, and the others to their size's fourth power."""
    return 0.01 * coarseness**4 * tip.radius


def _finish(
    plan: Plan,
    damage: dict[str, Outline],
    sizes: list[Refinement],
    coarseness: float,
    layer: float,
    tip: CrackTip | None,
) -> Mesh:
    for name, zone in damage.items():
        sizes += on_the_damage(plan, name, zone, coarseness, layer)
        sizes += _between_rim_and_tip(plan.rims[name], tip, coarseness) if tip else ()
    if tip:
        sizes += _on_the_crack(plan.edges["crack"], tip, coarseness, layer)
    return plan.mesh(sizes, coarseness)
