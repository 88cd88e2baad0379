"""The loads at which a stepped lap's bond, skin and patch fail."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...cases.arrays import Floats
from ...cases.geometry.strip import Adherend, Strip
from ...cases.materials.properties import Isotropic

# At the fully yielded load itself the bond slides freely, so the nearest load that is solved is this part of it.
_NEARLY_ALL = 1 - 1e-9


class Response(NamedTuple):
    """The bond's shear strain and stress, and the patch's force, at some distances from the tip."""

    strain: Floats
    shear: Floats
    patch_force: Floats


Joint = Callable[[float, Floats], Response]
"""Gives the response to a line load, together with the case's temperature change, at distances from the tip."""


def bond_capacity(strip: Strip, joint: Joint, failure_strain: float) -> float:
    """The size of the load, in the direction of the case's, at which the bond's peak strain reaches `failure_strain`
    or the whole bond yields. It is zero if the temperature change alone fails the bond.
    """
    direction = -1 if strip.load < 0 else 1

    @cache
    def usage(load: float) -> float:
        # The strain curves away from zero within a step, so its peak is at an edge.
        return float(np.abs(joint(direction * load, strip.edges).strain).max() / failure_strain)

    if usage(0.0) >= 1:
        return 0.0
    highest = _NEARLY_ALL * strip.fully_yielded_load
    sound, trial = 0.0, 1e-3 * float(strip.skin.alone.axial)
    while trial < highest and usage(trial) < 1:
        sound, trial = trial, 2 * trial
    trial = min(trial, highest)
    if usage(trial) < 1:
        return strip.fully_yielded_load
    return float(brentq(lambda load: usage(load) - 1, sound, trial, rtol=1e-12))


def adherend_capacities(strip: Strip, joint: Joint) -> tuple[float, float]:
    """The tension at which the first ply fails in the skin, and in the patch, with no temperature change.

    The bond yields but is taken not to break. If the whole of it yields first, the load is shared as it is then.
    """

    @cache
    def patch_shares(load: float) -> Floats:
        return joint(load, strip.edges).patch_force / load

    # The force only ever passes from skin to patch, so each has its most at one end of a step.
    return (
        _adherend_capacity(strip, strip.skin, lambda load: 1 - patch_shares(load)[:-1]),
        _adherend_capacity(strip, strip.patch, lambda load: patch_shares(load)[1:]),
    )


def _adherend_capacity(strip: Strip, part: Adherend, shares: Callable[[float], Floats]) -> float:
    """`shares` gives, for a load, the greatest part of it that the adherend carries on each step."""
    step_limits, whole_limit = _first_ply_forces(part)

    def capacity_as_shared_at(load: float) -> float:
        return float(1 / max((shares(load) / step_limits).max(), 1 / whole_limit))

    if math.isinf(strip.fully_yielded_load):
        return capacity_as_shared_at(1.0)  # An elastic bond shares every load alike.

    # No share is above 1, so no step fails under less than the weakest one's limit.
    highest = min(whole_limit, _NEARLY_ALL * strip.fully_yielded_load)
    lowest = min(float(step_limits.min()), highest) / 2
    if capacity_as_shared_at(highest) >= highest:
        return capacity_as_shared_at(highest)
    return float(brentq(lambda load: capacity_as_shared_at(load) - load, lowest, highest, rtol=1e-12))


def _first_ply_forces(part: Adherend) -> tuple[Floats, float]:
    """The force that fails a ply by the maximum-strain criterion: on each step, and in the full section beyond."""
    plies, material = part.plies, part.plies.material
    low, high = np.append(part.low, part.whole[0]), np.append(part.low + part.thickness[:, 0], part.whole[1])
    strain = plies.strain_shape(low, high) / plies.rigidity(low, high).axial[:, None]
    if isinstance(material, Isotropic):
        forces = (material.failure_strain or np.inf) / strain[:, 1]
    else:
        limits = np.array([material.failure_strain1, material.failure_strain2, material.failure_strain12], float)
        usage = (np.abs(np.einsum("pij,sj->spi", plies.rotation, strain)) / limits).max(axis=-1)
        shared = np.minimum(high[:, None], plies.edges[1:]) - np.maximum(low[:, None], plies.edges[:-1])
        forces = 1 / np.where(shared > 1e-6 * (high - low)[:, None], usage, 0).max(axis=1)
    return forces[:-1], float(forces[-1])
