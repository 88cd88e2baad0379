"""A solver's stress in a patched skin, at the points of an outside result.

The stress jumps at the edge of a patch and at each step of its taper, so it is never interpolated across one. Where
the solver's own stations do not surround a point on its side of every edge, the solver runs again with a gauge there.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.interpolate import Akima1DInterpolator, RegularGridInterpolator

from ...cases.arrays import Floats, Mask
from ...cases.kinds.plate_tables import Gauge
from ...cases.kinds.plates import MOST_GAUGES, PlateCase
from ...cases.results import plate_quantities as q
from ...fem.catalogue import MeshStudy
from ...fem.solvers import convergence
from .. import solvers

DIRECTIONS = {q.SKIN_STRESS_ALONG_X.name: (1.0, 0.0), q.SKIN_STRESS_ALONG_Y.name: (0.0, 1.0)}
"""The curves that cross a patch's edge, and the direction in which each runs from the origin."""

# The stress is read this far to each side of an edge, as a fraction of the patch's least span.
_BESIDE_AN_EDGE = 1e-3
# Within this many cell diagonals of an edge, the field is too curved for linear interpolation.
_NEAR_AN_EDGE = 3


class Readings(NamedTuple):
    """A solver's values and their mesh uncertainties, in MPa. Both are NaN where it has no value."""

    values: Floats
    uncertainty: Floats


def along_a_curve(stations: Floats, values: Floats, points: Floats) -> Floats:
    """Interpolate along the last axis, between rising stations. A cubic spline would ring beside a sharp peak."""
    if len(stations) < 3:
        return np.apply_along_axis(lambda curve: np.interp(points, stations, curve), -1, values)
    return np.asarray(Akima1DInterpolator(stations, values, axis=-1, method="makima", extrapolate=True)(points))


def is_on_a_corner(case: PlateCase, points: Floats) -> Mask:
    """Which of the points (n, 2) lie on a corner of a patch or of a step, where the stress is singular."""
    distance = np.min([rim.corner_distance(*points.T) for rim in case.rims], axis=0)
    return np.asarray(distance < 2 * _BESIDE_AN_EDGE * min(case.patch.span))


def skin_stress_at(
    case: PlateCase, solver: str, solution: xr.Dataset, quantity: str, points: Floats, outside_values: Floats
) -> Readings:
    """The skin's σ_yy in MPa at the points (n, 2), from the solver's field or from a curve in `DIRECTIONS`.

    On an edge the stress has two values, and a program that averages at its nodes reports one between them. There,
    the reading is the value within that range which is nearest to the outside one.
    """
    on_edge = case.is_on_an_edge(*points.T)
    first_side = points.copy()
    first_side[on_edge], second_side = _on_both_sides(case, points[on_edge], DIRECTIONS.get(quantity))
    values, uncertainty = _read(case, solver, solution, quantity, np.vstack([first_side, second_side]))
    (values, other), (uncertainty, other_uncertainty) = (
        np.split(each, [len(points)]) for each in (values, uncertainty)
    )
    low, high = np.minimum(values[on_edge], other), np.maximum(values[on_edge], other)
    values[on_edge] = np.clip(outside_values[on_edge], low, high)
    uncertainty[on_edge] = np.maximum(uncertainty[on_edge], other_uncertainty)
    return Readings(values, uncertainty)


def _on_both_sides(case: PlateCase, points: Floats, direction: tuple[float, float] | None) -> tuple[Floats, Floats]:
    """Move each point a little to both sides of its edge, along a curve's direction or else along the normal."""
    step = _BESIDE_AN_EDGE * min(case.patch.span)
    if direction:
        return points + step * np.array(direction), points - step * np.array(direction)
    nearest = np.argmin([np.abs(rim.depth(*points.T)) for rim in case.rims], axis=0)
    slopes = np.array(
        [
            [rim.depth(*(points + move).T) - rim.depth(*(points - move).T) for move in step / 10 * np.eye(2)]
            for rim in case.rims
        ]
    )
    normals = slopes[nearest, :, np.arange(len(points))]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return points + step * normals, points - step * normals


def _read(case: PlateCase, solver: str, solution: xr.Dataset, quantity: str, points: Floats) -> Readings:
    """Read the stress at points that lie on no edge. Gauges are added where interpolation would not do."""
    if quantity in DIRECTIONS:
        readings = _from_the_curve(case, solution, quantity, points)
        needs_gauge = np.isnan(readings.values)
    else:
        readings = _from_the_grid(case, solution, quantity, points)
        cell_diagonal = np.hypot(*(np.diff(solution[dim]).max(initial=0) for dim in solution[quantity].dims))
        needs_gauge = np.isnan(readings.values) | (case.clearance(*points.T) < _NEAR_AN_EDGE * cell_diagonal)
        needs_gauge &= ~_is_on_the_grid(solution, points)
    gives = [each.name for each in solvers.choose(case, [solver])[0].gives[case.kind]]
    if needs_gauge.any() and q.GAUGE_STRESS.name in gives:
        gauged = _from_gauges(case, solver, solution.sizes.get("mesh", 0), points[needs_gauge])
        readings.values[needs_gauge], readings.uncertainty[needs_gauge] = gauged
    return readings


def _zones(case: PlateCase, points: Floats) -> Mask:
    """Whether each point is inside each rim, as (points, rims). No jump lies between points with equal rows."""
    return np.transpose([rim.depth(*points.T) > 0 for rim in case.rims])


def _uncertainty(solution: xr.Dataset, quantity: str) -> xr.DataArray:
    """The mesh uncertainty at each station, which is zero for a model."""
    values = solution[quantity]
    return solution.get(f"{quantity}_uncertainty", xr.zeros_like(values)).broadcast_like(values)


def _from_the_curve(case: PlateCase, solution: xr.Dataset, quantity: str, points: Floats) -> Readings:
    """Interpolate a curve, taking each stretch between two edges by itself."""
    direction, (axis,) = np.array(DIRECTIONS[quantity]), solution[quantity].dims
    curve = solution[quantity].sortby(axis)
    stations, distances = curve[axis].values, points @ direction
    crosses_an_edge = np.diff(_zones(case, np.outer(stations, direction)), axis=0).any(axis=1)
    values, slack = np.full(len(points), np.nan), 1e-9 * np.ptp(stations)
    for stretch in np.split(np.arange(len(stations)), np.flatnonzero(crosses_an_edge) + 1):
        own = stations[stretch]
        inside = (distances >= own[0] - slack) & (distances <= own[-1] + slack)
        if inside.any():
            values[inside] = along_a_curve(own, curve.values[stretch], distances[inside])
    return Readings(values, np.where(np.isnan(values), np.nan, float(_uncertainty(solution, quantity).max())))


def _from_the_grid(case: PlateCase, solution: xr.Dataset, quantity: str, points: Floats) -> Readings:
    """Interpolate a field linearly in each cell that no edge crosses.

    One quadrant serves if the stress is symmetric.
    """
    x, y = (solution[axis.name].values for axis in (q.GRID_X, q.GRID_Y))
    table = np.stack([solution[quantity].values, _uncertainty(solution, quantity).values], axis=-1)
    if not case.has_shear and case.skin.laminate.is_balanced and x[0] > 0 and y[0] > 0:
        points = np.abs(points)
        x, y = np.insert(x, 0, -x[0]), np.insert(y, 0, -y[0])
        table = np.pad(table, ((1, 0), (1, 0), (0, 0)), mode="edge")
    found = RegularGridInterpolator((y, x), table, bounds_error=False)(points[:, ::-1])

    column, row = (np.clip(np.searchsorted(own, at), 1, len(own) - 1) for own, at in zip((x, y), points.T, strict=True))
    grid_zones = _zones(case, np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)).reshape(len(y), len(x), -1)
    corner_zones = np.array([grid_zones[row - down, column - left] for down in (0, 1) for left in (0, 1)])
    is_cut = (corner_zones != _zones(case, points)).any(axis=(0, 2))
    found[is_cut & ~_is_on_the_grid(solution, points)] = np.nan
    return Readings(*found.T)


def _is_on_the_grid(solution: xr.Dataset, points: Floats) -> Mask:
    """Which points are exactly the solver's own, and so need no interpolation."""
    return np.isin(points[:, 0], solution[q.GRID_X.name]) & np.isin(points[:, 1], solution[q.GRID_Y.name])


def _from_gauges(case: PlateCase, solver: str, meshes: int, points: Floats) -> Readings:
    """Solve the case again with a gauge at each point. A twin uses as many meshes as it did for the case itself."""
    # A twin refines its mesh round the first gauges, and the more so the nearer they are to an edge.
    order = np.argsort(-case.clearance(*points.T))
    half_skin = np.array([case.skin.width or np.inf, case.skin.length or np.inf]) / 2
    # Rounding in a file can put a node of the skin's rim just beyond it.
    points = np.where(np.abs(points) <= half_skin * (1 + 1e-4), np.clip(points, -half_skin, half_skin), points)
    gauges = tuple(Gauge.model_construct(x=x, y=y, angle=0.0) for x, y in points[order].tolist())
    name, (values, uncertainty) = q.GAUGE_STRESS.name, np.zeros((2, len(points)))
    if solvers.is_twin(solver):
        study = MeshStudy(case.model_copy(update={"gauge": gauges}), solver, settles=False)
        while study.solution.sizes["mesh"] < meshes and study.refine():
            pass
        values[order] = study.solution[name].values
        uncertainty[order] = convergence.pointwise(study.solution[f"{name}_by_mesh"].values)
        return Readings(values, uncertainty)
    # A series holds all its terms at all its points at once, so batches bound the memory.
    for start in range(0, len(gauges), MOST_GAUGES):
        batch = slice(start, start + MOST_GAUGES)
        values[order[batch]] = solvers.solve(case.model_copy(update={"gauge": gauges[batch]}), solver)[name].values
    return Readings(values, uncertainty)
