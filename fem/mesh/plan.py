"""Drawings of a rectangular plate with outlines nested in it, and a crack on y = 0.

A nest names each region by the outline around it, from the outermost inwards.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ...cases.geometry import outline
from ...cases.geometry.outline import Outline, Point
from .drawing import Curve, Refinement, generate, polyline
from .triangles import Mesh

Nest = dict[str, Outline]

OUTER_EDGES = {"side": (1, 0), "end": (0, 1), "far-side": (-1, 0), "far-end": (0, -1)}
"""With their outward normals. A quadrant has the first two."""


@dataclass(frozen=True)
class Plan:
    regions: dict[str, Sequence[Curve]]
    edges: dict[str, list[Curve]]
    rims: dict[str, list[Curve]]
    """The outline around each nested region, anticlockwise."""
    embedded: dict[Curve, str] = field(default_factory=dict)

    @property
    def is_whole(self) -> bool:
        return "x=0" not in self.edges

    def mesh(self, refinements: Sequence[Refinement], growth: float) -> Mesh:
        mesh = generate(self.regions, self.edges, refinements, growth, self.embedded)
        return _slit(mesh) if self.is_whole and "crack" in self.edges else mesh


def quadrant_plan(outside: str, nest: Nest, extent: Point, half_length: float, stops: Sequence[float] = ()) -> Plan:
    """Its other edges are "x=0", "crack", and "ligament", which is the uncut part of y = 0. `stops` become nodes."""
    width, length = extent
    rims = {name: _quarter_rim(each, half_length) for name, each in nest.items()}
    bounds = [polyline((width, 0.0), (width, length), (0.0, length)), *rims.values()]
    starts = [*(bound[0].start[0] for bound in bounds), 0.0]
    x_axis = polyline(*((x, 0.0) for x in sorted([*starts, half_length, *stops])))
    y_axis = polyline(*(bound[-1].end for bound in bounds), (0.0, 0.0))
    regions: dict[str, Sequence[Curve]] = {
        name: [
            *(line for line in x_axis if starts[number + 1] < line.end[0] <= starts[number]),
            *bounds[number],
            y_axis[number],
            *(curve.reversed() for inner in bounds[number + 1 : number + 2] for curve in inner[::-1]),
        ]
        for number, name in enumerate((outside, *nest))
    }
    crack = [line for line in x_axis if line.end[0] <= half_length]
    edges = {"x=0": y_axis, "ligament": x_axis[len(crack) :], "side": bounds[0][:1], "end": bounds[0][1:]}
    return Plan(regions, edges | ({"crack": crack} if crack else {}), rims)


def whole_plan(outside: str, nests: Sequence[Nest], extent: Point, half_length: float) -> Plan:
    """The crack can cross the first nest only. In the mesh, "crack" is its upper face and "crack-below" its lower."""
    w, h = extent
    outer = polyline((w, -h), (w, h), (-w, h), (-w, -h), (w, -h))
    rims = {name: _whole_rim(each, half_length) for nest in nests for name, each in nest.items()}
    regions: dict[str, Sequence[Curve]] = {outside: [*outer, *(c for nest in nests for c in rims[next(iter(nest))])]}
    for nest in nests:
        regions |= {name: rims[name] + rims.get(inner, []) for name, inner in pairwise([*nest, ""])}
    edges = {name: [line] for name, line in zip(OUTER_EDGES, outer, strict=True)}
    if not half_length:
        return Plan(regions, edges, rims)

    drawn = {curve for name in nests[0] for curve in rims[name]}
    stops = {x for x, y in (curve.start for curve in drawn) if y == 0 and abs(x) < half_length}
    crack = polyline(*((x, 0.0) for x in sorted({-half_length, 0.0, half_length, *stops})))
    embedded = {}
    for line in (line for line in crack if not {line, line.reversed()} & drawn):
        middle = (line.start[0] + line.end[0]) / 2
        embedded[line] = [outside, *(name for name, each in nests[0].items() if each.depth(middle, 0) > 0)][-1]
    return Plan(regions, edges | {"crack": crack}, rims, embedded)


def _snapped(x: float, half_length: float) -> float:
    """A sliver between a rim and the crack's tip would be too thin to mesh."""
    return math.copysign(half_length, x) if math.isclose(abs(x), half_length, rel_tol=1e-7) else x


def _quarter_rim(rim: Outline, half_length: float) -> list[Curve]:
    a, b = _snapped(rim.reach((1, 0)), half_length), rim.reach((0, 1))
    if rim.polygon is None:
        return [Curve((a, 0.0), (0.0, b), (a, b))]
    return polyline((a, 0.0), *((float(x), float(y)) for x, y in outline.first_quadrant(rim.polygon)), (0.0, b))


def _whole_rim(rim: Outline, half_length: float) -> list[Curve]:
    """With a point wherever it crosses an axis."""
    if rim.polygon is None:
        (x, y), (a, b) = rim.centre, map(float, rim.half_extent)
        a = a if x or y else _snapped(a, half_length)
        ends = (x + a, y), (x, y + b), (x - a, y), (x, y - b), (x + a, y)
        return [Curve(start, end, (a, b), rim.centre) for start, end in pairwise(ends)]
    corners, close = rim.polygon + rim.centre, 1e-9 * rim.half_extent.max()
    corners, points = np.where(np.abs(corners) < close, 0, corners), []
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        shares = sorted(start[axis] / (start - end)[axis] for axis in (0, 1) if start[axis] * end[axis] < 0)
        points += [start + share * (end - start) for share in (0, *shares)]
    on_axes = np.where(np.abs(points) < close, 0, points).tolist()
    return polyline(*((x if y else _snapped(x, half_length), y) for x, y in (*on_axes, on_axes[0])))


def _slit(mesh: Mesh) -> Mesh:
    """Give the cells below the crack their own copy of its nodes, other than its tips."""
    nodes = mesh.edge_nodes("crack")
    nodes = nodes[mesh.points[0, nodes].argsort()][1:-1]
    copy = np.arange(mesh.size)
    copy[nodes] = mesh.size + np.arange(len(nodes))
    cells = np.where(mesh.points[1, mesh.cells].mean(axis=1, keepdims=True) < 0, copy[mesh.cells], mesh.cells)
    return Mesh.from_cells(
        np.hstack([mesh.points, mesh.points[:, nodes]]).T,
        {name: cells[members] for name, members in mesh.regions.items()},
        {**mesh.edges, "crack-below": copy[mesh.edges["crack"]]},
    )
