"""The plan of a repair, meshed by gmsh into quadrilaterals of 8 nodes."""

from collections.abc import Callable
from typing import NamedTuple

import gmsh
import numpy as np
import shapely

from .inputs import Table, corners


class Plan(NamedTuple):
    points: np.ndarray
    cells: np.ndarray
    patch_thickness: np.ndarray
    """For each cell. It is zero on bare skin."""
    is_bonded: np.ndarray
    half_size: np.ndarray


class _Shape(NamedTuple):
    """A polygon, or an ellipse if `half_axes` is given."""

    outline: shapely.Polygon
    half_axes: tuple[float, float] | None = None


def _ellipse(a: float, b: float, x: float = 0.0, y: float = 0.0) -> _Shape:
    turns = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    return _Shape(shapely.Polygon(np.column_stack([x + a * np.cos(turns), y + b * np.sin(turns)])), (a, b))


def _rings(case: Table) -> list[tuple[_Shape, float]]:
    """Each outline from the edge inwards, with the patch's thickness inside it."""
    patch, rings, inset = case["patch"], [], 0.0
    steps = patch.get("steps", [])
    if "ply_drop" in patch:
        steps = [(patch["ply_drop"], count * patch["ply_thickness"]) for count in range(1, len(patch["angles"]))]
    centres = [(0.0, 0.0)]
    if "neighbour" in case:
        centres.append((case["neighbour"].get("x", 0.0), case["neighbour"].get("y", 0.0)))
    for length, thickness in (*steps, (0.0, patch["thickness"])):
        if patch["shape"] == "ellipse":
            rings += [
                (_ellipse(patch["width"] / 2 - inset, patch["length"] / 2 - inset, *at), thickness) for at in centres
            ]
        else:
            rings.append((_Shape(shapely.Polygon(corners(patch)).buffer(-inset, join_style="mitre")), thickness))
        inset += length
    return rings


def _draw(shape: _Shape) -> int:
    occ = gmsh.model.occ
    if shape.half_axes:
        (a, b), centre = shape.half_axes, shape.outline.centroid
        long_axis = [1, 0, 0] if a >= b else [0, 1, 0]
        return occ.addDisk(centre.x, centre.y, 0, max(a, b), min(a, b), zAxis=[0, 0, 1], xAxis=long_axis)
    points = [occ.addPoint(x, y, 0) for x, y in shape.outline.exterior.coords[:-1]]
    return occ.addPlaneSurface([occ.addCurveLoop([occ.addLine(points[n - 1], each) for n, each in enumerate(points)])])


def mesh(case: Table, size: Callable[[float, float, float], float], half_length: float | None = None) -> Plan:
    """The whole plan; or, given a crack's half length, its first quadrant with a node at the tip.

    `size` gives a cell's size from x, y and the distance to the nearest outline. An infinite skin ends 100 radii away.
    """
    rings, skin, occ = _rings(case), case["skin"], gmsh.model.occ
    shapes, far = [shape for shape, _ in rings], 200 * np.abs(rings[0][0].outline.bounds).max()
    half_size = np.array([skin.get("width", far), skin.get("length", far)]) / 2
    loose = _ellipse(half_length, case["disbond"]["length"] / 2) if half_length and "disbond" in case else None
    shapes += [loose] if loose else []
    if cavity := case.get("cavity"):
        shapes.append(_ellipse(cavity["width"] / 2, cavity["length"] / 2))
    rims = shapely.MultiLineString([shape.outline.exterior for shape in shapes])

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        options = {"RecombineAll": 1, "SubdivisionAlgorithm": 1, "ElementOrder": 2, "SecondOrderIncomplete": 1}
        options |= {"MeshSizeExtendFromBoundary": 0, "MeshSizeFromPoints": 0}
        gmsh.option.setNumber("General.Terminal", 0)
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
        start = np.zeros(2) if half_length else -half_size
        sheet = [(2, occ.addRectangle(*start, 0, *(half_size - start)))]
        parts = [each for shape in shapes for each in occ.intersect([(2, _draw(shape))], sheet, removeTool=False)[0]]
        occ.fragment(sheet, parts + ([(0, occ.addPoint(half_length, 0, 0))] if half_length else []))
        occ.synchronize()
        # Each cell is cut into four afterwards, so that no triangle is left.
        gmsh.model.mesh.setSizeCallback(lambda *at: 2 * size(at[2], at[3], rims.distance(shapely.Point(at[2:4]))))
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        used, cells = np.unique(gmsh.model.mesh.getElementsByType(16)[1], return_inverse=True)
    finally:
        gmsh.finalize()

    order = np.argsort(tags)
    points, cells = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2], cells.reshape(-1, 8)
    points[np.abs(points) < 1e-7] = 0.0
    is_clockwise = np.linalg.det(points[cells[:, [2, 3]]] - points[cells[:, [0, 1]]]) < 0
    cells[is_clockwise] = cells[is_clockwise][:, [0, 3, 2, 1, 7, 6, 5, 4]]
    centres, thickness = points[cells].mean(axis=1).T, np.zeros(len(cells))
    for shape, inside in rings:
        thickness[shapely.contains_xy(shape.outline, *centres)] = inside
    is_loose = shapely.contains_xy(loose.outline, *centres) if loose else False
    return Plan(points, cells, thickness, (thickness > 0) & np.logical_not(is_loose), half_size)


def released(energy: Callable[[np.ndarray], float], points: np.ndarray, half_length: float, radius: float) -> float:
    """The energy that a unit advance of the tip releases, by moving the points within this radius of it along x."""
    distance, step = np.hypot(points[:, 0] - half_length, points[:, 1]), 1e-4 * radius
    shift = np.outer(np.clip(2 - 2 * distance / radius, 0, 1), step * np.eye(points.shape[1])[0])
    return (energy(points - shift) - energy(points + shift)) / (2 * step)
