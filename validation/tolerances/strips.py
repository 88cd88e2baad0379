"""Rows for doublers, straps, laps and stepped laps.

A model-error tolerance is the worst error on that side that `benchmarks/joint_error.py` finds, plus a fifth,
rounded up to a whole per cent and at least 2 %. That script prints the table `_MEASURED`.
A joint is "plain" if its adherends are isotropic, uniform and at least four times as thick as the bond, with no
thermal misfit.
"""

from collections.abc import Iterator
from typing import Any

from ...cases import strip_quantities as q
from ...cases.plate_quantities import SPRING_CONSTANT
from ...cases.quantities import Quantity
from . import strip_scope as scope
from .row import Row

_SAME = "Same equations. Cubic elements along a line converge as the fourth power of their size."
_FRONT = "Same equations. The stress has a kink where the bond starts to yield, which elements do not follow."


def _verified(
    model: str, twin: str, *quantities: Quantity, percent: float = 0.1, reason: str = _SAME, **more: Any
) -> Row:
    return Row("verification", (model,), quantities, twin, percent / 100, reason, floor=scope.load_floor, **more)


_VERIFICATION = (
    _verified("shear-lag", "fe-bars", *q.BOND_SHEAR, q.PEAK_PEEL, q.TIP_PEEL, q.GAP_OPENING),
    _verified("shear-lag", "fe-bars", q.TIP_ZONE, q.FAR_ZONE, percent=0.5, reason=_FRONT, when=scope.MAY_YIELD),
    _verified("stepped-shear-lag", "fe-bars", *q.BOND_SHEAR, idealised=scope.ELASTIC_BOND),
    _verified("coupled-beams", "fe-beams", *q.BEAMS),
    _verified("duong-tapered", "fe-two-step", *q.BEAMS, *q.AT_CENTRE),
    _verified("zhang", "fe-tied-beams", *q.BEAMS),
    _verified("hart-smith", "fe-three-stage", *q.SHEAR_ENDS, *q.PEEL_ENDS, *q.BENDING),
    _verified("sandu", "fe-solid-overlap", *q.BEAMS),
    _verified("goland-reissner", "fe-solid-overlap", *q.BEAMS, q.MOMENT_FACTOR),
    _verified("adherend-shear-spring", "fe-shear-spring", SPRING_CONSTANT, q.GAP_OPENING),
    _verified("variational-spring", "fe-variational-spring", SPRING_CONSTANT, q.GAP_OPENING),
)

# Quantities that share a tolerance, and where their curves are compared.
GROUPS = {
    "shear": ((q.PEAK_SHEAR, q.PEAK_STRAIN), None),
    "peel": ((q.PEAK_PEEL,), None),
    "shear_curve": ((q.SHEAR,), scope.CLEAR_OF_THE_ENDS),
    "peel_curve": ((q.PEEL,), scope.CLEAR_OF_THE_ENDS),
    "share": ((q.PATCH_LOAD,), None),
    "deflection": ((q.MAX_DEFLECTION, q.DEFLECTION), None),
    "moments": ((q.TIP_MOMENT, q.GAP_MOMENT), None),
    "opening": ((q.GAP_OPENING,), None),
    "inside": ((q.INTERLAMINAR_SHEAR, q.INTERLAMINAR_PEEL), scope.INSIDE_THE_PATCH),
}

_SPRINGS = "Springs put the peak at the bond's very end, where a solid's shear is zero; and beams do not shear."
_RIGID = "A rigid bond stiffens the tip, which overstates its moment."

# Each model's regimes: when they hold, and why the model errs there.
REGIMES = {
    ("shear-lag", "flat"): (scope.FLAT, "Bars neither bend nor shear, and the peel is a heuristic for the tip alone."),
    ("shear-lag", "lap"): (scope.STIFFENED, "Volkersen's model leaves out a single lap's bending."),
    ("coupled-beams", "flat"): (scope.FLAT, _SPRINGS),
    ("coupled-beams", "bends"): (scope.BENDS, _SPRINGS),
    ("duong-tapered", "flat"): (scope.FLAT, _SPRINGS),
    ("duong-tapered", "bends"): (scope.BENDS, f"{_RIGID} {_SPRINGS}"),
    ("hart-smith", "doubler"): (scope.STIFFENED & scope.DOUBLER, f"{_RIGID} Shear and peel are uncoupled."),
    ("hart-smith", "strap"): (
        scope.STIFFENED & scope.STRAP,
        "The strap may not rotate at the gap, whose length is ignored.",
    ),
    ("zhang", "bends"): (scope.STIFFENED, "One shared deflection makes the patch carry a moment at its free end."),
    ("sandu", "bends"): (scope.STIFFENED, "A solid overlap is too stiff at its ends, and the bond ignores a taper."),
    ("goland-reissner", "bends"): (
        scope.STIFFENED,
        "The overlap is solid for its end loads, and the bond has no thickness.",
    ),
    ("adherend-shear-spring", "flat"): (
        scope.LONG_AND_CLOSED,
        "The shear in each adherend is not linear near the cut.",
    ),
    ("variational-spring", "flat"): (scope.LONG_AND_CLOSED, "An assumed stress field is softer than the true one."),
    ("stepped-shear-lag", "flat"): (scope.FLAT, "Plies shear and bend at each step, and the bond peels."),
}
VARIANTS = {"plain": scope.PLAIN, "other": scope.NOT_PLAIN}

# How far a model may read low and high, in per cent.
_MEASURED: dict[tuple[str, str, str], dict[str, tuple[int, int]]] = {
}  # fmt: skip


def model_error_rows(measured: dict[tuple[str, str, str], dict[str, tuple[int, int]]]) -> Iterator[Row]:
    for (model, regime, variant), bands in measured.items():
        condition, reason = REGIMES[model, regime]
        when = condition & VARIANTS[variant] & scope.ELASTIC & scope.MESHABLE
        for group, (below, above) in bands.items():
            quantities, region = GROUPS[group]
            scoped: dict[str, Any] = {"when": when, "region": region, "floor": scope.load_floor}
            yield Row(
                "model-error",
                (model,),
                quantities,
                "fe-continuum",
                above / 100,
                reason,
                tolerance_below=below / 100,
                **scoped,
            )


ROWS = (*_VERIFICATION, *model_error_rows(_MEASURED))
