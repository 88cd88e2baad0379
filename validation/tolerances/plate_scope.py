"""The conditions, regions and floors that the plate rows refer to."""

import math
from functools import partial

import numpy as np
import xarray as xr

from ...cases import PatchedCrack, units
from ...cases import plate_quantities as q
from ...cases.arrays import Mask
from ...cases.cavity import AT_THE_CAVITY
from ...cases.plates import PlateCase
from ...cases.quantities import Quantity
from .row import Condition, Idealisation, Region

_FLOOR = 0.25


def _yields(case: PlateCase, model: xr.Dataset) -> bool:
    return isinstance(case, PatchedCrack) and bool(model[q.YIELD_RATIO.name] > 1)


def _has_long_crack(case: PatchedCrack, model: xr.Dataset) -> bool:
    modes = (q.SPRING_CONSTANT, q.SPRING_CONSTANT_II)[: 1 + case.has_shear]
    return all(model[mode.name] * max(case.crack.half_length) >= 2 for mode in modes)


def _clear_of_the_edge(case: PlateCase, stations: xr.DataArray, clearance: float = 0.5) -> Mask:
    axis = int(stations.name != q.X.name)
    patch, skin = case.patch.span[axis] / 2, ((case.skin.width, case.skin.length)[axis] or math.inf) / 2
    return (np.abs(stations.values / patch - 1) >= clearance) & (stations.values <= skin)


CLEAR_GAUGES = Condition(
    "no gauge is within a quarter of the patch's radius of a corner", lambda case, _: not case.has_gauge_near_a_corner
)
SHEAR = Condition("the skin is sheared", lambda case, _: case.has_shear)
CONVERGED = Condition("the series is the converged one", lambda case, _: case.series is None)
SHALLOW = Condition("it is at most half as deep as the skin", lambda case, _: case.remaining(0.0) >= 0.5 - 1e-9)
UNIFORM_CURE = Condition(
    "the patch is isotropic or the skin infinite",
    lambda case, _: case.patch.laminate.is_isotropic or case.cure.edge == "infinite",
)
MAY_YIELD = Condition("the case gives yield_shear", lambda case, _: bool(case.adhesive.material.yield_shear))
YIELDS = Condition("the bond yields", _yields)
ELASTIC = Condition("the bond is elastic", lambda case, model: not _yields(case, model))
LOAD_ONLY = ELASTIC & Condition("there is no thermal misfit", lambda case, _: not case.has_thermal_misfit)
THERMAL = ELASTIC & Condition("there is a thermal misfit", lambda case, _: case.has_thermal_misfit)
LONG_CRACK = Condition("the longest crack has Λa ≥ 2 in each loaded mode", _has_long_crack)

CLEAR_OF_THE_EDGE = Region("the stations at least half a semi-axis from the patch's edge", _clear_of_the_edge)
ALMOST_TO_THE_EDGE = Region(
    "the stations at least a twentieth of a semi-axis from the patch's edge",
    partial(_clear_of_the_edge, clearance=0.05),
)
CONVERGED_SERIES = Idealisation("converged", {"series": None})
INFINITE_SKIN = Idealisation("infinite skin", {"skin.width": None, "skin.length": None})


def load_floor(case: PlateCase, quantity: Quantity) -> float:
    """What a quarter of the case's load level would give a quantity, to within a small factor.

    Load and temperature can cancel. The floor keeps a difference from being measured against almost nothing.
    """
    load, skin = case.load, case.skin.laminate
    free, patch = (each.free_strain(load.temperature_change) for each in (skin, case.patch.laminate))
    cured = skin.free_strain(case.cure.temperature / 2) if case.cure else 0.0
    # With no misfit at all, a twin's stresses are the round-off in its free expansion.
    thermal = skin.modulus * max((np.abs(patch - free) + np.abs(cured)).max() / 2, 1e-4 * np.abs(free).max())
    stress = _FLOOR * max(abs(load.sigma_x), abs(load.sigma_y), abs(load.tau_xy), thermal)
    if quantity == q.GAUGE_STRAIN:
        return float(stress / skin.modulus)
    if quantity in (*q.UNDAMAGED, *q.RESIDUAL, q.PATCH_STRESS_OVER_CRACK, *AT_THE_CAVITY):
        return float(stress)

    # A patched crack opens as a bare one that is no longer than about the skin's thickness.
    assert isinstance(case, PatchedCrack)
    length = min(*case.crack.half_length, skin.thickness / case.patch.sides) / 2
    slip = 2 * stress * length / skin.modulus
    floors = {
        units.STRESS_INTENSITY: stress * math.sqrt(math.pi * length) * units.ROOT_MM_IN_ROOT_M,
        units.LENGTH: 2 * slip,
        units.NUMBER: slip / case.adhesive.thickness,
        units.STRESS: slip / case.adhesive.thickness * case.adhesive.material.shear_modulus,
    }
    return float(floors[quantity.dimension])
