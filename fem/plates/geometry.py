"""Meshes of a quarter of a patched skin, x ≥ 0 and y ≥ 0.

Regions are "patched", "bare" and any "cavity". Edges are "x=0", "ligament" (the uncut part of y = 0), "crack", and the
loaded "side" and "end". `coarseness` scales every element size, and is also the rate at which sizes grow.
"""

import math
from dataclasses import dataclass

from ...cases import outline
from ...cases.cavity import Cavity
from ...cases.plates import PlateCase
from ..mesh import Mesh
from ..meshing import Curve, Refinement, generate, polyline

# In a strip, a disturbance has died out within this many widths.
_SAINT_VENANT = 8.0
# Where a curve spans very many load-transfer lengths, only its ends resolve them.
_MOST_LAYERS = 60.0
_MOST_REFINED_GAUGES = 30
_ORIGIN = (0.0, 0.0)


@dataclass(frozen=True)
class CrackTip:
    """Where the crack ends, and the radius of the domain integral about it."""

    x: float
    radius: float


def far_edge(feature: float, coarseness: float) -> float:
    """Where an infinite sheet is cut off. It recedes as the mesh is refined, so the uncertainty covers the cut."""
    return 50 * feature / coarseness


def skin_extent(case: PlateCase, coarseness: float, half_length: float = 0.0) -> tuple[float, float]:
    """The mesh's width and length."""
    width, length = (size / 2 if size else math.inf for size in (case.skin.width, case.skin.length))
    feature = max(max(case.patch.extent) / 2, half_length, *(max(abs(each.x), abs(each.y)) for each in case.gauge))
    return (
        min(width, far_edge(feature, coarseness), feature + _SAINT_VENANT * length),
        min(length, far_edge(feature, coarseness), feature + _SAINT_VENANT * width),
    )


def crack_tip(half_length: float, layer: float, extent: tuple[float, float] = (math.inf, math.inf)) -> CrackTip:
    return CrackTip(half_length, min(3 * layer, 0.8 * min(half_length, extent[0] - half_length, extent[1])))


def patched_skin(
    case: PlateCase,
    coarseness: float,
    layer: float | None = None,
    tip: CrackTip | None = None,
    cavity: Cavity | None = None,
) -> Mesh:
    """The real patch on the real skin. `layer` is the width of the bond's boundary layers, if it has any."""
    (a, b), polygon = (size / 2 for size in case.patch.span), case.patch.polygon
    width, length = skin_extent(case, coarseness, tip.x if tip else 0.0)
    if tip and math.isclose(tip.x, a, rel_tol=1e-7):
        a = tip.x  # A sliver between the two would be too thin to mesh.
    side, top = (a, 0.0), (0.0, b)
    corners = [] if polygon is None else [(float(x), float(y)) for x, y in outline.first_quadrant(polygon)]
    rim = [Curve(side, top, (a, b))] if polygon is None else polyline(side, *corners, top)
    inner_a, inner_b = (cavity.width / 2, cavity.length / 2) if cavity else _ORIGIN
    x_axis = polyline(*((x, 0.0) for x in sorted([0.0, inner_a, a, width, tip.x if tip else 0.0])))
    outer = polyline((width, 0.0), (width, length), (0.0, length))
    y_axis = polyline((0.0, length), top, (0.0, inner_b), _ORIGIN)
    regions = {
        "patched": [*(line for line in x_axis if inner_a < line.end[0] <= a), *rim, y_axis[1]],
        "bare": [*(line for line in x_axis if line.end[0] > a), *outer, y_axis[0], *(c.reversed() for c in rim[::-1])],
    }

    # Stresses are read at both ends of the rim, where they vary over its radius of curvature or the gap beyond it.
    side_scale, top_scale = min(b, b * b / a, 4 * (width - a)), min(a, a * a / b, 4 * (length - b))
    rim_scale = 0.25 * math.sqrt(a * b)
    refinements = [
        Refinement(side, coarseness * 0.04 * side_scale),
        Refinement(top, coarseness * 0.02 * top_scale),
        Refinement(_ORIGIN, coarseness * 0.25 * min(a, b)),
    ]
    if layer:
        rim_scale = min(rim_scale, max(2.5 * layer, math.hypot(a, b) / _MOST_LAYERS))
        refinements += [Refinement(end, coarseness * 0.3 * layer) for end in (side, top)]
    refinements += [Refinement(curve, coarseness * rim_scale) for curve in rim]
    if polygon is not None:
        # A rigid bond makes each corner singular, and the stress under the patch is no longer uniform.
        at_corner = 0.5 * layer if layer else 0.01 * coarseness * min(a, b)
        refinements += [Refinement(corner, coarseness * at_corner) for corner in corners]
        refinements += [Refinement(line, coarseness * 0.2 * min(a, b)) for line in x_axis if line.end[0] <= a]
    for point in (
        {(abs(each.x), abs(each.y)) for each in case.gauge[:_MOST_REFINED_GAUGES]} if not (tip or cavity) else ()
    ):
        clearance = abs(case.patch.share_of_the_way(*point) - 1) * min(a, b)
        refinements.append(Refinement(point, coarseness * 0.2 * min(clearance, min(a, b))))
    if cavity:
        refinements += _cut_cavity(regions, cavity, coarseness, layer or math.inf)
    return _finish(regions, x_axis, outer, y_axis, refinements, coarseness, layer or math.inf, tip)


def laminate_with_cavity(cavity: Cavity, coarseness: float) -> Mesh:
    """An infinite patched skin."""
    far = far_edge(max(cavity.width, cavity.length), coarseness)
    x_axis = polyline(_ORIGIN, (cavity.width / 2, 0.0), (far, 0.0))
    outer, y_axis = (
        polyline((far, 0.0), (far, far), (0.0, far)),
        polyline((0.0, far), (0.0, cavity.length / 2), _ORIGIN),
    )
    regions = {"patched": [x_axis[1], *outer, y_axis[0]]}
    refinements = _cut_cavity(regions, cavity, coarseness, math.inf)
    return _finish(regions, x_axis, outer, y_axis, refinements, coarseness, math.inf, None)


def _cut_cavity(regions: dict[str, list[Curve]], cavity: Cavity, coarseness: float, layer: float) -> list[Refinement]:
    """Close the region "patched" along the cavity's rim, and add the cavity."""
    a, b = cavity.width / 2, cavity.length / 2
    rim, axis = Curve((a, 0.0), (0.0, b), (a, b)), Curve(_ORIGIN, (a, 0.0))
    regions["patched"].append(rim.reversed())
    regions["cavity"] = [axis, rim, Curve(rim.end, _ORIGIN)]
    return [
        Refinement(rim.start, coarseness * min(0.02 * min(b, b * b / a), 0.1 * layer)),
        Refinement(rim.end, coarseness * min(0.02 * min(a, a * a / b), 0.1 * layer)),
        Refinement(rim, coarseness * min(0.2 * min(a, b), max(layer, math.hypot(a, b) / _MOST_LAYERS))),
        Refinement(axis, coarseness * 0.08 * min(a, b)),
    ]


def cracked_sheet(region: str, extent: tuple[float, float], coarseness: float, layer: float, tip: CrackTip) -> Mesh:
    """A rectangle of one region, with a crack."""
    width, length = extent
    x_axis = polyline(_ORIGIN, (tip.x, 0.0), (width, 0.0))
    outer, y_axis = polyline((width, 0.0), (width, length), (0.0, length)), polyline((0.0, length), _ORIGIN)
    return _finish({region: [*x_axis, *outer, *y_axis]}, x_axis, outer, y_axis, [], coarseness, layer, tip)


def _finish(
    regions: dict[str, list[Curve]],
    x_axis: list[Curve],
    outer: list[Curve],
    y_axis: list[Curve],
    refinements: list[Refinement],
    coarseness: float,
    layer: float,
    tip: CrackTip | None,
) -> Mesh:
    crack = [line for line in x_axis if tip and line.end[0] <= tip.x]
    edges = {"x=0": y_axis, "ligament": x_axis[len(crack) :], "side": outer[:1], "end": outer[1:]}
    if tip:
        edges["crack"] = crack
        along_crack = min(tip.x / 3, max(layer, tip.x / _MOST_LAYERS))
        refinements = [
            *refinements,
            *(Refinement(line, coarseness * along_crack) for line in crack),
            # The tip's cell leaves an error in proportion to its size, and the others to their size's fourth power.
            Refinement((tip.x, 0.0), 0.01 * coarseness**4 * tip.radius),
            Refinement(_ORIGIN, coarseness * 0.08 * min(layer, tip.x)),
        ]
    return generate(dict(regions), dict(edges), refinements, growth=coarseness)
