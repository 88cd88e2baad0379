"""The plan of a repair, meshed by gmsh into quadrilaterals of 8 nodes."""

from collections.abc import Callable
from typing import NamedTuple

import gmsh
import numpy as np
import shapely

from .damage import Damage, is_at_an_edge
from .inputs import Table, corners


class Plan(NamedTuple):
    points: np.ndarray
    cells: np.ndarray
    patch_thickness: np.ndarray
    """For each cell. It is zero on bare skin."""
    is_bonded: np.ndarray
    half_size: np.ndarray
    has_skin: np.ndarray
    """For each cell. It is false in a hole."""
    is_in_the_cavity: np.ndarray


class _Shape(NamedTuple):
    """A polygon, or an ellipse if `half_axes` is given."""

    outline: shapely.Polygon
    half_axes: tuple[float, float] | None = None


def _ellipse(a: float, b: float, x: float = 0.0, y: float = 0.0) -> _Shape:
    turns = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    return _Shape(shapely.Polygon(np.column_stack([x + a * np.cos(turns), y + b * np.sin(turns)])), (a, b))


def _rings(case: Table) -> list[tuple[_Shape, float]]:
    """Each outline from the edge inwards, with the patch's thickness inside it."""
    if "patch" not in case:
        return []
    patch, rings, inset = case["patch"], [], 0.0
    if is_at_an_edge(case):  # The skin cuts its patch from a centred one that is twice as wide.
        patch = patch | {"width": 2 * patch["width"]}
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


def mesh(case: Table, size: Callable[[float, float, float], float], damage: Damage | None = None) -> Plan:
    """The whole plan; or, given its damage, the part at y ≥ 0 that symmetry leaves, with a node at any tip.

    `size` gives a cell's size from x, y and the distance to the nearest outline. An infinite skin ends 100 radii away.
    """
    rings, skin, occ = _rings(case), case["skin"], gmsh.model.occ
    tip, holes = (damage.tip, [_ellipse(r, r, x) for x, r in damage.holes]) if damage else (0.0, [])
    loose = [_ellipse(tip, case["disbond"]["length"] / 2)] if tip and "disbond" in case else []
    cavity = [_ellipse(case["cavity"]["width"] / 2, case["cavity"]["length"] / 2)] if "cavity" in case else []
    shapes = [*(shape for shape, _ in rings), *loose, *cavity, *holes]
    far = 200 * max([tip, *(np.abs(shape.outline.bounds).max() for shape in shapes[:1])])
    half_size = np.array([skin.get("width", far) * (2 if is_at_an_edge(case) else 1), skin.get("length", far)]) / 2
    start = -half_size * ((not (damage.is_mirrored or is_at_an_edge(case)), 0) if damage else 1)
    rims = shapely.MultiLineString([shape.outline.exterior for shape in shapes])

    def to_a_rim(x: float, y: float) -> float:
        return rims.distance(shapely.Point(x, y)) if shapes else np.inf

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        options = {"RecombineAll": 1, "SubdivisionAlgorithm": 1, "ElementOrder": 2, "SecondOrderIncomplete": 1}
        options |= {"MeshSizeExtendFromBoundary": 0, "MeshSizeFromPoints": 0}
        gmsh.option.setNumber("General.Terminal", 0)
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
        sheet = [(2, occ.addRectangle(*start, 0, *(half_size - start)))]
        parts = [each for shape in shapes for each in occ.intersect([(2, _draw(shape))], sheet, removeTool=False)[0]]
        occ.fragment(sheet, parts + ([(0, occ.addPoint(tip, 0, 0))] if tip else []))
        occ.synchronize()
        # Each cell is cut into four afterwards, so that no triangle is left.
        gmsh.model.mesh.setSizeCallback(lambda *at: 2 * size(at[2], at[3], to_a_rim(*at[2:4])))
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

    def is_in(some: list[_Shape]) -> np.ndarray:
        return shapely.contains_xy(shapely.union_all([each.outline for each in some]), *centres)

    is_bonded = (thickness > 0) & ~is_in(loose + holes + ([] if case.get("cavity", {}).get("filled", True) else cavity))
    return Plan(points, cells, thickness, is_bonded, half_size, ~is_in(holes), is_in(cavity))


def released(energy: Callable[[np.ndarray], float], points: np.ndarray, tip: float, radius: float) -> float:
    """The energy that a unit advance of the tip releases, by moving the points within this radius of it along x."""
    distance, step = np.hypot(points[:, 0] - tip, points[:, 1]), 1e-4 * radius
    shift = np.outer(np.clip(2 - 2 * distance / radius, 0, 1), step * np.eye(points.shape[1])[0])
    return (energy(points - shift) - energy(points + shift)) / (2 * step)
