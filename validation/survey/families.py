"""Which random cases make the maps, and how many."""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

from ...analytic.catalogue import MODELS, run
from ...cases import Case, CaseError, PatchedCrack, SolveError, ValidityWarning
from ..checks.pairing import Pairing, pairings
from .designs import bending, details, ellipses, joints, local, real_patches, sonic
from .designs.chance import Design, Seed

FOR_THE_MAPS, FRESH = 11, 12
"""Seeds. The fresh cases only test the maps, and neither seed measured a tolerance."""


class Family(NamedTuple):
    draw: Callable[[Seed], Design]
    points: dict[str, int]
    """Cases are drawn until each of these models has so many. Other models that take them gain points too. A value
    below its floor makes no point, so some families draw more than their maps need."""


def _each(points: int, *models: str) -> dict[str, int]:
    return dict.fromkeys(models, points)


def _joints(kind: str, bends: bool) -> Callable[[Seed], Design]:
    return partial(joints.joint, only=(kind, bends))


FAMILIES = {
    "ellipses": Family(ellipses.ellipse, _each(200, "rose", "rose-exact", "crack-bridging")),
    "polygons": Family(partial(real_patches.real_patch, only="polygon"), _each(200, "polygon-inclusion")),
    "cavities": Family(partial(real_patches.real_patch, only="cavity"), _each(225, "eshelby-cavity")),
    "cures": Family(partial(real_patches.real_patch, only="cure"), _each(320, "cured-disc")),
    "tapers": Family(partial(details.detail, only="taper"), _each(200, "ring-average", "multi-inclusion")),
    "edges": Family(partial(details.detail, only="edge"), _each(220, "patch-end")),
    "neighbours": Family(partial(details.detail, only="neighbour"), _each(60, "multi-inclusion")),
    "disbonds": Family(partial(details.detail, only="disbond"), _each(200, "disbond-crack")),
    "doublers": Family(_joints("doubler", True), _each(230, "hart-smith", "zhang", "duong-tapered", "coupled-beams")),
    "straps": Family(_joints("strap", True), {"sandu": 200, "coupled-beams": 80}),
    "laps": Family(_joints("lap", True), {"goland-reissner": 200, "coupled-beams": 60}),
    "flat-doublers": Family(_joints("doubler", False), _each(60, "shear-lag")),
    "flat-straps": Family(
        _joints("strap", False), _each(200, "shear-lag", "adherend-shear-spring", "variational-spring")
    ),
    "flat-laps": Family(_joints("lap", False), _each(60, "shear-lag")),
    "stepped-laps": Family(_joints("stepped-lap", False), _each(200, "stepped-shear-lag")),
    "linear-bending": Family(
        partial(bending.one_sided, only=("linear",) * 5 + ("strip",)),
        _each(60, "wang-rose", "plate-inclusion", "one-sided-estimate", "one-sided-published"),
    ),
    "large-deflection": Family(
        partial(bending.one_sided, only=("large", "large, cooled")), _each(60, "wang-rose", "plate-inclusion")
    ),
    "bending-cures": Family(partial(bending.one_sided, only=("cure",)), _each(200, "cured-disc-bending")),
    "panels": Family(sonic.panel, _each(60, "clamped-panel", "damped-sandwich", "ritz-sandwich")),
    "corners": Family(
        local.bond_corner,
        _each(110, "adherend-stress-concentration", "bond-failure-criteria", "corner-singularity", "free-edge-shear"),
    ),
    "pull-offs": Family(local.pull_off, _each(60, "constrained-layer")),
}


def design(family: str, seed: Seed) -> tuple[Case, list[str]]:
    """A case with at most one crack, and the models that have a fuller twin on it."""
    wanted = FAMILIES[family]
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):
        case, named = wanted.draw(seed)
    if isinstance(case, PatchedCrack):
        lengths = case.crack.half_length
        # A disbond is drawn to suit the longest crack.
        case = case.replace({"crack.half_length": max(lengths) if case.disbond else lengths[seed[1] % len(lengths)]})
    candidates = dict.fromkeys((*wanted.points, *(named or MODELS)))
    return case, [name for name in candidates if MODELS[name].refusal(case) is None and _is_mapped(case, name)]


def designs(family: str, seed: int, share: float) -> Iterator[tuple[int, Case, list[str]]]:
    """Enough numbered cases for this share of the family's points. One that no model needs is passed over."""
    lacking = {model: math.ceil(share * points) for model, points in FAMILIES[family].points.items()}
    for number in count():
        if max(lacking.values()) <= 0:
            return
        if number > 20_000:
            raise SolveError(f"the family {family} yields too few cases for {max(lacking, key=lacking.__getitem__)}.")
        try:
            case, models = design(family, (seed, number))
        except CaseError:
            continue
        if any(lacking.get(model, 0) > 0 for model in models):
            lacking = {model: left - 1 if model in models else left for model, left in lacking.items()}
            yield number, case, models


def mappable(case: Case, model: str) -> list[Pairing]:
    """The pairings that hold a model's numbers against a fuller twin."""
    return [
        each for each in pairings(case, MODELS[model]) if each.row.rung == "model-error" and not each.quantity.along
    ]


def _is_mapped(case: Case, model: str) -> bool:
    possible = mappable(case, model)
    try:
        solution = run(case, model) if possible else None
    except SolveError:
        return True  # So that the failure is recorded.
    return any(solution is not None and each.applies(solution) for each in possible)
