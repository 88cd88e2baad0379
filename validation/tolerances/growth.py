"""Rows for a growing crack. Its K is that of a patched crack, so its model error has that K's tolerance."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product

import numpy as np
import xarray as xr

from ...analytic import catalogue as analytic
from ...analytic.growth.bare_crack import SMALLEST_SKIN
from ...cases import CrackGrowth, PatchedCrack
from ...cases.files.units import ROOT_MM_IN_ROOT_M
from ...cases.growth import quantities as q
from ...cases.growth.driving import grown
from ...cases.growth.life import Driver
from ...cases.results.quantities import Quantity
from ..checks.check import Rung
from . import bending, details, layered, plates, real_patches
from . import plate_scope as scope
from .layered import LAYERED
from .row import Condition, Derived, Idealisation, Row

_SAME_ASSUMPTIONS = {
    "fe-two-stage": ("rose-exact", "polygon-inclusion", "multi-inclusion"),
    "fe-line-spring": ("crack-bridging",),
    "fe-disbond": ("disbond-crack",),
    "fe-plate-line-spring": ("wang-rose",),
}
# A growing crack takes its tolerance of K from these rows for a standing one.
_STATIC_ROWS = (*bending.ROWS, *details.ROWS, *layered.ROWS, *plates.ROWS, *real_patches.ROWS)
_ROSE, _BENDS = ("rose",), ("wang-rose",)
_FLAT = (*_ROSE, *(model for models in _SAME_ASSUMPTIONS.values() for model in models if model not in _BENDS))
_INTENSITIES = (q.K_PEAK, q.K_RANGE)
_LEAST_BAND = 0.01
# In a square skin of 5 crack lengths the infinite skin's K is 5.2 % low; and a fifth is added.
_FINITE_SKIN = (0.07, _LEAST_BAND)

_PATCHED = Condition.of(q.PATCHED)
_BARE = _PATCHED.otherwise("there is no patch")
_HELD_FLAT = Idealisation(
    "infinite skin, held flat",
    {**scope.INFINITE_SKIN.changes, "bending": "restrained", "skin.ends": None, "plate_theory": None},
)
_REPAIRED = lru_cache(maxsize=8)(analytic.run)


def _at_the_peak(case: CrackGrowth) -> PatchedCrack:
    return case.repair(float(case.load.cycles.peak.max()))


def _static_row(rung: Rung, against: str, case: CrackGrowth, solution: xr.Dataset) -> Row | None:
    """The row that judges this model's K on the same repair with a standing crack, at its highest load."""
    if case.patch is None:
        return None
    repair, model = _at_the_peak(case), solution.attrs["model"]
    for row in _STATIC_ROWS:
        is_of_k = any(each.name in ("K", "K_equivalent") for each in row.quantities)
        is_wanted = (row.rung, row.against) == (rung, against) and model in row.models and is_of_k
        if is_wanted and (row.when is None or row.when.holds(repair, _REPAIRED(repair, model))):
            return row
    return None


def _is_judged(rung: Rung, against: str) -> Condition:
    return Condition("that K is checked on the patched crack", lambda *both: bool(_static_row(rung, against, *both)))


def _band_of_k(rung: Rung, against: str, case: CrackGrowth, solution: xr.Dataset) -> tuple[float, float]:
    row = _static_row(rung, against, case, solution)
    assert row is not None and not isinstance(row.tolerance, Derived)
    return row.tolerance if row.tolerance_below is None else row.tolerance_below, row.tolerance


def _band_of_life(case: CrackGrowth, intensity: np.ndarray, band: tuple[float, float]) -> tuple[float, float]:
    """How far the life may read low and high, if the peak and the range of K each lie at an end of their `band`.

    `intensity` is K, with the shape (loads, lengths).
    """

    def life(peak: float, spread: float) -> float:
        scaled = intensity[-1] / peak - (intensity[-1] - intensity) / spread
        return grown(case, Driver(case.half_lengths(), q.load_levels(case), [scaled])).blocks

    own, others = life(1, 1), [life(*corner) for corner in product((1 - band[0], 1 + band[1]), repeat=2)]
    ratios = [own / each for each in others if each] if 0 < own < math.inf else []
    return max(_LEAST_BAND, 1 - min(ratios, default=1)), max(_LEAST_BAND, max(ratios, default=1) - 1)


def _root(case: CrackGrowth) -> np.ndarray:
    return np.sqrt(np.pi * case.half_lengths()) * ROOT_MM_IN_ROOT_M


def _of_a_bare_life(case: CrackGrowth, _: xr.Dataset) -> tuple[float, float]:
    return _band_of_life(case, np.outer(case.load.sigma_y * q.load_levels(case), _root(case)), _FINITE_SKIN)


def _floor(case: CrackGrowth, quantity: Quantity) -> float:
    """A life is zero if the crack is critical from the start. Cooling can cancel the load in K."""
    if quantity.is_life:
        return 1.0
    return scope.load_floor(_at_the_peak(case), quantity) if case.patch and quantity == q.K_PEAK else 0.0


def _as_for_k(
    rung: Rung, models: tuple[str, ...], against: str, idealised: Idealisation | None = None
) -> Iterator[Row]:
    band = partial(_band_of_k, rung, against)

    def of_life(case: CrackGrowth, solution: xr.Dataset) -> tuple[float, float]:
        return _band_of_life(case, solution[q.EQUIVALENT_STRESS.name].values.T * _root(case), band(case, solution))

    row = partial(Row, rung, models, against=against, when=_is_judged(rung, against), idealised=idealised, floor=_floor)
    yield row(_INTENSITIES, tolerance=Derived("that of K", band), reason=_SAME_K)
    yield row((q.LIFE,), tolerance=Derived(_CARRIED, of_life), reason=_THROUGH_THE_LAW)


_SAME_K = "It is the K of the same repair with a standing crack, and has that K's tolerance at the highest load."
_CARRIED = "what that of K gives"
_THROUGH_THE_LAW = (
    "The lives that follow when the peak and the range of K lie at the ends of their tolerance; at least 1 %."
)
_ONE_INTEGRATOR = "Same equations, and one integrator. A rate law magnifies the mesh's error in K by its exponent."
_INFINITE = "The models' skin is infinite."
_STRIPS = "Same equations. The strip's end and the fronts of contact and of reversed yield fall between nodes."
_WIDE = Condition(
    f"the skin is at least {SMALLEST_SKIN:g} times the crack",
    lambda case, _: min(case.skin.width or math.inf, case.skin.length or math.inf) >= 2 * SMALLEST_SKIN * case.end,
)


def _verified(models: tuple[str, ...], quantities: tuple[Quantity, ...], twin: str, when: Condition | None) -> Row:
    return Row(
        "verification", models, quantities, twin, 0.005, _ONE_INTEGRATOR, when, None, scope.INFINITE_SKIN, floor=_floor
    )


def _rows() -> Iterator[Row]:
    for twin, models in _SAME_ASSUMPTIONS.items():
        yield _verified(models, (*_INTENSITIES, q.LIFE, q.BARE_LIFE), twin, _is_judged("verification", twin))
    # This model's patched skin has the case's size, so its twin's must too.
    on_the_panel = _verified(LAYERED, (*_INTENSITIES, q.LIFE), "fe-layered", _is_judged("verification", "fe-layered"))
    yield replace(on_the_panel, idealised=None)
    yield _verified(_ROSE + LAYERED, (q.BARE_LIFE,), "fe-two-stage", None)
    # The bare life does not depend on the patch, so any twin that takes the patch's outline will do.
    yield _verified(bending.BONDED, (q.BARE_LIFE,), "fe-plate-line-spring", _PATCHED & bending.FULL_WIDTH)
    closed = _PATCHED & bending.FULL_WIDTH.otherwise("the patch is not full-width")
    yield replace(_verified(bending.BONDED, (q.BARE_LIFE,), "fe-two-stage", closed), idealised=_HELD_FLAT)
    yield _verified(_FLAT + _BENDS + LAYERED + bending.BONDED, (*_INTENSITIES, q.LIFE), "fe-two-stage", _BARE)
    yield from _as_for_k("verification", _ROSE, "rose-exact")
    yield from _as_for_k("model-error", _FLAT, "fe-two-sheet")
    yield from _as_for_k("model-error", _BENDS, "fe-two-plate", bending.ELASTIC_BOND)
    bare = partial(Row, "model-error", _FLAT + _BENDS, against="fe-two-sheet", when=_BARE & _WIDE, floor=_floor)
    yield bare(_INTENSITIES, tolerance=_FINITE_SKIN[1], tolerance_below=_FINITE_SKIN[0], reason=_INFINITE)
    yield bare((q.LIFE,), tolerance=Derived(_CARRIED, _of_a_bare_life), reason=f"{_INFINITE} {_THROUGH_THE_LAW}")
    yield Row("verification", ("bridged-dugdale",), q.DUGDALE, "fe-strip-yield", 0.005, _STRIPS)
    yield Row("verification", ("bridged-closure",), q.CLOSURE, "fe-strip-yield", 0.005, _STRIPS)


ROWS = tuple(_rows())
