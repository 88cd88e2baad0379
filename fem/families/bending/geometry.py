"""Meshes of one quadrant of a skin that bends. Regions and `coarseness` are those of the flat twins."""

import math
from collections.abc import Iterator

import numpy as np

from ....cases.geometry.outline import Outline, Point
from ....cases.kinds.plates import PlateCase
from ...fracture.interaction import CrackTip
from ...mesh.drawing import Curve, Refinement, polyline
from ...mesh.plan import Plan, quadrant_plan
from ...mesh.triangles import Mesh
from ..layout import Layout

LARGE_DEFLECTION_REACH = 25.0
"""In patch sizes, where an infinite skin ends. A dome's far field is a cone, whose effect fades only as a logarithm."""

_ORIGIN = (0.0, 0.0)
# A rim or a crack that spans very many boundary layers gets this many elements at unit coarseness.
_MOST_ON_A_RIM, _MOST_ON_A_CRACK = 15.0, 30.0


def far_edge(feature: float, coarseness: float) -> float:
    """Nearer than a flat twin's: a wide, thin plate is so limp that round-off would bend it."""
    return 15 * feature / coarseness


def crack_tip(case: PlateCase, half_length: float) -> CrackTip:
    """Reissner's near-tip field holds within a thickness."""
    ligament = (case.skin.width or math.inf) / 2 - half_length
    return CrackTip(
        half_length, min(case.skin.full_thickness, 0.8 * min(half_length, ligament, case.patch.span[1] / 2))
    )


def patched_skin(
    case: PlateCase, coarseness: float, layer: float, crack: tuple[CrackTip, float] | None = None, **damage: Outline
) -> Mesh:
    """`layer` is the width of the boundary layer at the rim; and a `crack` has its own, after its tip."""
    half_length, (a, b) = crack[0].x if crack else 0.0, (size / 2 for size in case.patch.span)
    width, length = (size / 2 if size else math.inf for size in (case.skin.width, case.skin.length))
    if case.patch.is_full_width:
        # Mirrors at the sides make a row of cracks, which must be far apart. With none, any width is plane strain.
        a = width if case.skin.width else max(0.4 * far_edge(half_length, coarseness), 0.5 * min(layer, b))
        plan = _strip(
            damage, (a, b), length if case.skin.length else b + _free_length(case, a, coarseness), half_length
        )
        size = min(0.5 * b, max(1.5 * layer, a / _MOST_ON_A_RIM))
        sizes = [Refinement(plan.rims["patched"][0], coarseness * size), Refinement(_ORIGIN, coarseness * 0.3 * b)]
        sizes += [Refinement((a, y), coarseness * 0.3 * min(a, size)) for y in (0.0, b) if case.skin.width]
    else:
        feature = max(a, b, half_length)
        far = LARGE_DEFLECTION_REACH * feature if case.bending == "large-deflection" else far_edge(feature, coarseness)
        extent = (size if math.isfinite(size) else far for size in (width, length))
        nest = {name: ring.outline for name, ring in Layout(case).rings[0].items()}
        plan = quadrant_plan("bare", nest | damage, (next(extent), next(extent)), half_length)
        sizes = list(_on_the_patch(case, plan, coarseness, layer))
        if case.bending == "large-deflection":
            sizes += _round_the_patch(feature, plan.edges["end"][0].start, coarseness)
    if crack:
        sizes += _on_the_crack(plan, *crack, coarseness)
        for name, zone in damage.items():
            a, b = (float(each) for each in zone.half_extent)
            size = min(0.3 * math.sqrt(a * b), max(crack[1], math.hypot(a, b) / _MOST_ON_A_CRACK))
            sizes += [Refinement(curve, coarseness * size) for curve in plan.rims[name]]
            sizes += [Refinement((a, 0.0), coarseness * 0.5 * b * b / a), Refinement((0.0, b), coarseness * a * a / b)]
    return plan.mesh(sizes, coarseness)


def cracked_plate(tip: CrackTip, layer: float, coarseness: float) -> Mesh:
    """Of one region, "bare", and as good as infinite."""
    plan = quadrant_plan("bare", {}, (far_edge(tip.x, coarseness),) * 2, tip.x)
    return plan.mesh(list(_on_the_crack(plan, tip, layer, coarseness)), coarseness)


def _free_length(case: PlateCase, half_width: float, coarseness: float) -> float:
    """Of an endless strip: enough for a crack's disturbance, and a tension's bending, to die out."""
    tension = case.load.sigma_y * case.skin.full_thickness * (case.bending == "large-deflection")
    decay = math.sqrt(case.skin.laminate.D[1, 1] / tension) if tension > 0 else 0.0
    return max(0.6 * case.patch.span[1], 3 * half_width, 3 * decay / coarseness)


def _strip(damage: dict[str, Outline], corner: Point, length: float, half_length: float) -> Plan:
    plan, (x, y) = quadrant_plan("patched", damage, corner, half_length), corner
    rim, side, end, axis = polyline((0.0, y), corner, (x, length), (0.0, length), (0.0, y))
    edges: dict[str, list[Curve]] = {
        "side": [*plan.edges["side"], side],
        "end": [end],
        "x=0": [*plan.edges["x=0"], axis],
    }
    return Plan(plan.regions | {"bare": [rim, side, end, axis]}, plan.edges | edges, plan.rims | {"patched": [rim]})


def _on_the_patch(case: PlateCase, plan: Plan, coarseness: float, layer: float) -> Iterator[Refinement]:
    a, b = (size / 2 for size in case.patch.span)
    yield Refinement(_ORIGIN, coarseness * 0.25 * min(a, b))
    on_rim = min(0.35 * math.sqrt(a * b), max(2.5 * layer, math.hypot(a, b) / _MOST_ON_A_RIM))
    for name, ring in Layout(case).rings[0].items():
        size = min(on_rim, max(4 * ring.width, math.hypot(a, b) / _MOST_ON_A_RIM))
        yield from (Refinement(curve, coarseness * size) for curve in plan.rims[name])
    rim = next(iter(plan.rims.values()))
    if case.patch.shape == "ellipse":
        yield from (
            Refinement(*each)
            for each in ((rim[0].start, coarseness * b * b / a / 3), (rim[0].end, coarseness * a * a / b / 3))
        )
    yield from (Refinement(curve.start, coarseness * 0.3 * on_rim) for curve in rim[1:])


def _round_the_patch(feature: float, extent: Point, coarseness: float) -> Iterator[Refinement]:
    """A bare skin warps far out. Cells that are too large to follow it would buckle falsely."""
    for radius in feature * 1.5 ** np.arange(1, 1 + math.log(math.hypot(*extent) / feature, 1.5)):
        for angle in np.radians([10, 33, 57, 80]):
            x, y = np.minimum(radius * np.array([np.cos(angle), np.sin(angle)]), 0.99 * np.array(extent)).tolist()
            yield Refinement((x, y), coarseness * 0.25 * math.hypot(x, y))


def _on_the_crack(plan: Plan, tip: CrackTip, layer: float, coarseness: float) -> Iterator[Refinement]:
    size, crack = min(tip.x / 3, max(layer, tip.x / _MOST_ON_A_CRACK)), plan.edges["crack"]
    yield from (Refinement(line, coarseness * size) for line in crack)
    yield Refinement(crack[-1].end, 0.05 * coarseness**4 * tip.radius)
    yield Refinement(_ORIGIN, coarseness * 0.15 * min(layer, tip.x))
