"""The model `stepped-shear-lag`, and the load at which a stepped lap fails."""

import numpy as np
import xarray as xr

from ...cases import SteppedLap
from ...cases import strip_quantities as q
from ...cases.arrays import Floats
from ...cases.materials import Isotropic
from ...cases.strip import Adherend, Strip
from ...cases.strip_obstacles import first_of
from ..catalogue import MODELS
from . import errata, validity
from .results import Values, shear_values, weakest
from .stepped_bars import SteppedBars, stepped_shear_lag

_BOND = q.BOND_CAPACITY.only_if(q.HAS_FAILURE_STRAIN, q.LOAD_ALONE)
_SKIN, _PATCH = (each.only_if(q.HAS_PLY_LIMITS, q.LOAD_ALONE) for each in (q.SKIN_CAPACITY, q.PATCH_CAPACITY))
_LOAD, _MODE = (
    each.only_if(q.HAS_FAILURE_STRAIN, q.HAS_PLY_LIMITS, q.LOAD_ALONE) for each in (q.FAILURE_LOAD, q.FAILURE_MODE)
)
_STRENGTH = (_BOND, _SKIN, _PATCH, _LOAD, _MODE)
MOST_MEASURED_STEPS = 8


@MODELS.register(
    "stepped-shear-lag",
    summary="Momm's stepped-lap scarf repair: two stepped bars on shear springs, with the failure load and its mode",
    source="Momm, Almeida and Arakaki, equations 1-11, with 1/A11 as the compliance",
    gives=q.by_kind((*q.BOND_SHEAR, *_STRENGTH), "stepped-lap"),
    algebraic=_STRENGTH,
    assumptions=(
        "Adherends that only stretch, an elastic bond of shear springs, and no load through the steps' butt faces. "
        "The joint fails when the bond's shear strain or any ply's strain first reaches its limit."
    ),
    validity=(
        f"A joint that is held flat, with up to {MOST_MEASURED_STEPS} steps, each at least ten times as long as the "
        "bond and the plies are thick."
    ),
    errata=errata.STEPPED_LAP,
    obstacle=first_of(),
)
def stepped_model(case: SteppedLap) -> xr.Dataset:
    strip = case.strip()
    skin, patch, *_ = strip.cut(strip.edges[:-1])

    def under(load: float, misfit: Floats) -> SteppedBars:
        return stepped_shear_lag(
            load=load,
            step_length=np.diff(strip.edges),
            skin_compliance=1 / skin.axial,
            patch_compliance=1 / patch.axial,
            bond_stiffness=strip.shear_stiffness,
            misfit=misfit,
        )

    shear, force = under(strip.load, skin.free_strain - patch.free_strain).profile(strip.stations)
    values = shear_values(strip, shear) | {q.PATCH_LOAD: force}
    if not (_BOND.unmet(case) and _SKIN.unmet(case)):
        values |= _strength(case, strip, under(1.0, np.zeros(())))

    warnings = [*case.wide_strip_warnings(strip), *validity.exceeded(strip, values)]
    warnings += validity.elastic(case, np.abs(shear).max(), "fe-bars")
    if len(strip.edges) - 1 > MOST_MEASURED_STEPS:
        warnings.append(
            f"its error is measured for up to {MOST_MEASURED_STEPS} steps. With 16, the peak shear has read 10 % low."
        )
    if case.bends:
        warnings.append(
            "the joint is assumed held flat. Bending can change the shear inside the steps by as much as its own size. "
            "Use fe-continuum."
        )
    return q.strip_dataset(case, strip, values, warnings)


def _strength(case: SteppedLap, strip: Strip, unit: SteppedBars) -> Values:
    """The model is linear, so its solution for a unit tension is scaled to each limit."""
    values: Values = {}
    if limit := strip.adhesive.failure_strain:
        values[_BOND] = limit * strip.adhesive.shear_modulus / np.abs(unit.profile(strip.edges)[0]).max()
    if not _SKIN.unmet(case):
        # The force only ever passes from skin to patch, so each has its most at one end of a step.
        values[_SKIN] = _first_ply_failure(strip.skin, 1 - unit.edge_forces[:-1])
        values[_PATCH] = _first_ply_failure(strip.patch, unit.edge_forces[1:])
    return values | weakest(values, _LOAD, _MODE)


def _first_ply_failure(part: Adherend, forces: Floats) -> float:
    """By the maximum-strain criterion, over the steps and the full section beyond them."""
    plies, material = part.plies, part.plies.material
    low, high = np.append(part.low, part.whole[0]), np.append(part.low + part.thickness[:, 0], part.whole[1])
    strain = (np.append(forces, 1) / plies.rigidity(low, high).axial)[:, None] * plies.strain_shape(low, high)
    if isinstance(material, Isotropic):
        return float((material.failure_strain or np.inf) / strain[:, 1].max())
    limits = np.array([material.failure_strain1, material.failure_strain2, material.failure_strain12], float)
    usage = (np.abs(np.einsum("pij,sj->spi", plies.rotation, strain)) / limits).max(axis=-1)
    shared = np.minimum(high[:, None], plies.edges[1:]) - np.maximum(low[:, None], plies.edges[:-1])
    return float(1 / usage[shared > 1e-6 * (high - low)[:, None]].max())
