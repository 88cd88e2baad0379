"""The conditions, regions and floors that the plate rows refer to."""

import math
from functools import partial

import numpy as np
import xarray as xr

from ...cases import PatchedCrack
from ...cases.arrays import Mask
from ...cases.files import units
from ...cases.kinds.cavity import AT_THE_CAVITY, BOND_SHEARS, BOTTOM_BENDING
from ...cases.kinds.plates import PlateCase
from ...cases.results import bending, laminate, patch_end, proximity, structure
from ...cases.results import plate_quantities as q
from ...cases.results.quantities import Quantity
from .row import Condition, Idealisation, Region

_FLOOR = 0.25


def _yields(case: PlateCase, model: xr.Dataset) -> bool:
    return isinstance(case, PatchedCrack) and bool(model[q.YIELD_RATIO.name] > 1)


def _clear_of_the_edge(case: PlateCase, stations: xr.DataArray, clearance: float = 0.5) -> Mask:
    axis = int(stations.name != q.X.name)
    at, direction = stations.values, (1.0 - axis, float(axis))
    edge, core = (each.reach(direction) for each in (case.patch.outline, case.patch.core))
    is_clear = (np.abs(at / edge - 1) >= clearance) & ((at > core) | (at <= 0.95 * core))
    for other, *_ in case.layout[1:]:
        depth = other.outline.depth(*np.outer(direction, at))
        is_clear &= np.abs(depth) >= clearance * other.outline.half_extent.min()
    return np.asarray(is_clear & (2 * at <= ((case.skin.width, case.skin.length)[axis] or math.inf)))


def _clear_on_the_grid(case: PlateCase, field: xr.DataArray) -> Mask:
    x, y = np.meshgrid(field[q.GRID_X.name], field[q.GRID_Y.name])
    from_corners = np.min([rim.corner_distance(x, y) for rim in case.rims], axis=0)
    size = min(case.patch.span) / 2
    return np.asarray((case.clearance(x, y) >= size / 50) & (from_corners >= size / 4))


CLEAR_GAUGES = Condition(
    "no gauge is within a quarter of the patch's radius of a corner", lambda case, _: not case.has_gauge_near_a_corner
)
SHEAR = Condition("the skin is sheared", lambda case, _: case.has_shear)
CONVERGED = Condition("the series is the converged one", lambda case, _: case.series is None)
NO_RIM = Condition("the cured skin is infinite", lambda case, _: case.cure.edge == "infinite")
UNIFORM_CURE = Condition(
    "the patch is isotropic or the skin infinite",
    lambda case, _: case.patch.laminate.is_isotropic or case.cure.edge == "infinite",
)
MAY_YIELD = Condition("the case gives yield_shear", lambda case, _: bool(case.adhesive.material.yield_shear))
ELASTIC = Condition("the bond is elastic", lambda case, model: not _yields(case, model))
ELLIPSE = Condition("the patch is an ellipse", lambda case, _: case.patch.shape == "ellipse")

CLEAR_OF_THE_EDGE = Region("the stations at least half a semi-axis from the patch's edge", _clear_of_the_edge)
ALMOST_TO_THE_EDGE = Region(
    "the stations at least a twentieth of a semi-axis from the patch's edge",
    partial(_clear_of_the_edge, clearance=0.05),
)
CLEAR_ON_THE_GRID = Region(
    "the grid's points at least a fiftieth of the least semi-axis from any edge or step, and a quarter from any corner",
    _clear_on_the_grid,
)
CONVERGED_SERIES = Idealisation("converged", {"series": None})
INFINITE_SKIN = Idealisation("infinite skin", {"skin.width": None, "skin.length": None})


def _bent_by_pressure(case: PlateCase) -> float:
    """A tenth of the stress in MPa on the face of a flat strip that carries the pressure across the narrowest bay."""
    if case.skin.radius or not case.load.pressure:
        return 0.0
    return 0.075 * abs(case.load.pressure) * (case.narrowest_bay / case.skin.full_thickness) ** 2


def load_floor(case: PlateCase, quantity: Quantity) -> float:
    """What a quarter of the case's load level would give a quantity, to within a small factor.

    Load and temperature can cancel. The floor keeps a difference from being measured against almost nothing. The
    bending parts of a stress and of K cross zero, and there a tolerance on this floor is an absolute one.
    """
    load, skin = case.load, case.skin.laminate
    plies = case.patch.laminate if case.is_patched else skin
    free, patch = (each.free_strain(load.temperature_change) for each in (skin, plies))
    cured = skin.free_strain(case.cure.temperature / 2) if case.cure else 0.0
    # With no misfit at all, a twin's stresses are the round-off in its free expansion.
    thermal = skin.modulus * max((np.abs(patch - free) + np.abs(cured)).max() / 2, 1e-4 * np.abs(free).max())
    stress = _FLOOR * max(*np.abs(case.remote_stress), thermal, _bent_by_pressure(case))
    if quantity == structure.BUCKLING:
        return 0.0
    if quantity.name == "stiffener_stress":
        return float(stress)
    if quantity.name == "rivet_load":  # It is what that stress gives the bearing area of the smallest rivet.
        return float(stress * skin.thickness * min(each.rivet_diameter or math.inf for each in case.stiffeners))
    if quantity in (*laminate.AT_A_HOLE, *laminate.AT_A_CRACK):
        # A ply's largest strain and a reserve are magnitudes, which do not pass through zero.
        return float(stress) if quantity.dimension is units.STRESS else 0.0
    if quantity == q.GAUGE_STRAIN:
        return float(stress / skin.modulus)
    if quantity in (q.EDGE_SHEAR, *BOND_SHEARS, *patch_end.AT_THE_END):
        # At the end of a patch whose thinnest step strains by half as much as that stress would strain the skin.
        modulus, thinnest = case.adhesive.material.shear_modulus, case.patch.rings[0].laminate.A[1, 1]
        shear = stress / (2 * skin.modulus) * math.sqrt(thinnest * modulus / case.adhesive.thickness)
        shear = min(shear, _FLOOR * (case.adhesive.material.yield_shear or math.inf))
        return float(shear / modulus if quantity.dimension is units.NUMBER else shear)
    stresses = *q.UNDAMAGED, *q.RESIDUAL, *AT_THE_CAVITY, *proximity.DETAILS, *proximity.INTERACTION
    bent = *bending.AT_THE_CENTRE, *patch_end.IN_THE_LAYERS, *bending.RESIDUAL, bending.PATCH_BENDING_OVER_CRACK
    if quantity in (*stresses, *bent, q.PATCH_STRESS_OVER_CRACK, q.HOLE_STRESS, q.DRILL_STRESS, BOTTOM_BENDING):
        return float(stress)
    if quantity in bending.FACTORS:
        return 0.1

    # A patched crack opens as a bare one that is no longer than about the skin's thickness; or a few, if it bends.
    assert isinstance(case, PatchedCrack)
    length = min(*case.crack.sizes, skin.thickness / case.sides * (8 if case.bends else 1)) / 2
    if quantity.dimension is units.STRESS_INTENSITY:
        return float(stress * math.sqrt(math.pi * length) * units.ROOT_MM_IN_ROOT_M)
    slip = 2 * stress * length / skin.modulus
    floors = {
        units.LENGTH: 2 * slip,
        units.ANGLE: math.degrees(2 * slip / skin.thickness),
        units.NUMBER: slip / case.adhesive.thickness,
        units.STRESS: slip / case.adhesive.thickness * case.adhesive.material.shear_modulus,
    }
    return float(floors[quantity.dimension])
