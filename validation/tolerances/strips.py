"""Rows for doublers, straps, laps and stepped laps.

A model-error tolerance is the worst error on that side that `benchmarks/joint_error.py` finds, plus a fifth,
rounded up to a whole per cent and at least 2 %. That script prints the table `_MEASURED`.
A joint is "plain" if its adherends are isotropic, uniform and at least four times as thick as the bond, with no
thermal misfit.
"""

from collections.abc import Iterator
from typing import Any

from ...cases.results import strip_quantities as q
from ...cases.results.plate_quantities import SPRING_CONSTANT
from ...cases.results.quantities import Quantity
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
    _verified("stepped-shear-lag", "fe-bars", *q.BOND_SHEAR, q.BOND_CAPACITY),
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
    ("adherend-shear-spring", "flat", "other"): {"opening": (5, 77)},
    ("adherend-shear-spring", "flat", "plain"): {"opening": (5, 2)},
    ("coupled-beams", "bends", "other"): {
        "deflection": (64, 66), "moments": (35, 99), "peel": (101, 64), "peel_curve": (99, 145),
        "share": (10, 18), "shear": (12, 54), "shear_curve": (12, 57),
    },
    ("coupled-beams", "bends", "plain"): {
        "deflection": (7, 6), "moments": (5, 5), "peel": (82, 13), "peel_curve": (66, 36),
        "share": (6, 9), "shear": (5, 29), "shear_curve": (5, 29),
    },
    ("coupled-beams", "flat", "other"): {
        "peel": (37, 58), "peel_curve": (137, 131), "share": (25, 24), "shear": (5, 61),
        "shear_curve": (15, 51),
    },
    ("coupled-beams", "flat", "plain"): {
        "peel": (22, 6), "peel_curve": (86, 93), "share": (8, 12), "shear": (5, 37),
        "shear_curve": (8, 45),
    },
    ("duong-tapered", "bends", "other"): {
        "deflection": (11, 75), "moments": (14, 150), "peel": (33, 129), "peel_curve": (40, 81),
        "share": (2, 42), "shear": (12, 46), "shear_curve": (12, 42),
    },
    ("duong-tapered", "bends", "plain"): {
        "deflection": (2, 66), "moments": (2, 95), "peel": (82, 92), "peel_curve": (46, 64),
        "share": (2, 25), "shear": (2, 28), "shear_curve": (5, 26),
    },
    ("duong-tapered", "flat", "other"): {
        "peel": (25, 91), "peel_curve": (36, 81), "share": (2, 18), "shear": (3, 35),
        "shear_curve": (8, 30),
    },
    ("duong-tapered", "flat", "plain"): {
        "peel": (21, 2), "peel_curve": (19, 35), "share": (2, 13), "shear": (2, 14),
        "shear_curve": (6, 17),
    },
    ("goland-reissner", "bends", "other"): {
        "deflection": (48, 2), "moments": (36, 2), "peel": (29, 6), "peel_curve": (62, 7),
        "shear": (19, 6), "shear_curve": (15, 8),
    },
    ("goland-reissner", "bends", "plain"): {
        "deflection": (26, 2), "moments": (10, 4), "peel": (21, 2), "peel_curve": (27, 25),
        "shear": (6, 17), "shear_curve": (4, 20),
    },
    ("hart-smith", "doubler", "other"): {
        "deflection": (34, 83), "moments": (13, 135), "peel": (94, 415), "shear": (32, 179),
    },
    ("hart-smith", "doubler", "plain"): {
        "deflection": (8, 71), "moments": (2, 101), "peel": (70, 231), "shear": (37, 113),
    },
    ("hart-smith", "strap", "other"): {
        "deflection": (392, 762), "moments": (190, 1448), "peel": (29, 4799), "shear": (60, 697),
    },
    ("hart-smith", "strap", "plain"): {
        "deflection": (108, 2), "moments": (105, 213), "peel": (14, 351), "shear": (18, 191),
    },
    ("sandu", "bends", "other"): {
        "deflection": (89, 11), "moments": (83, 84), "peel": (9, 129), "peel_curve": (149, 163),
        "shear": (10, 60), "shear_curve": (17, 48),
    },
    ("sandu", "bends", "plain"): {
        "deflection": (82, 2), "moments": (76, 102), "peel": (17, 82), "peel_curve": (21, 66),
        "shear": (2, 60), "shear_curve": (11, 62),
    },
    ("shear-lag", "flat", "other"): {
        "opening": (39, 2), "peel": (45, 40), "share": (31, 27), "shear": (8, 83),
        "shear_curve": (20, 71),
    },
    ("shear-lag", "flat", "plain"): {
        "opening": (43, 2), "peel": (6, 53), "share": (12, 20), "shear": (2, 44),
        "shear_curve": (14, 71),
    },
    ("shear-lag", "lap", "other"): {"share": (95, 138), "shear": (48, 34), "shear_curve": (69, 58)},
    ("shear-lag", "lap", "plain"): {"share": (20, 36), "shear": (52, 5), "shear_curve": (47, 37)},
    ("stepped-shear-lag", "flat", "other"): {"share": (2, 3), "shear": (8, 28), "shear_curve": (28, 26)},
    ("variational-spring", "flat", "other"): {"opening": (2, 108)},
    ("variational-spring", "flat", "plain"): {"opening": (2, 28)},
    ("zhang", "bends", "other"): {
        "deflection": (11, 9), "inside": (23, 70), "moments": (13, 22), "peel": (38, 42),
        "peel_curve": (42, 75), "share": (3, 7), "shear": (16, 33), "shear_curve": (17, 28),
    },
    ("zhang", "bends", "plain"): {
        "deflection": (2, 6), "inside": (15, 19), "moments": (2, 21), "peel": (55, 23),
        "peel_curve": (53, 20), "share": (2, 5), "shear": (7, 18), "shear_curve": (5, 13),
    },
}  # fmt: skip


def model_error_rows(measured: dict[tuple[str, str, str], dict[str, tuple[int, int]]]) -> Iterator[Row]:
    for (model, regime, variant), bands in measured.items():
        condition, reason = REGIMES[model, regime]
        when = condition & VARIANTS[variant] & scope.ELASTIC & scope.MESHABLE
        for group, (below, above) in bands.items():
            members, region = GROUPS[group]
            quantities = tuple(each for each in members if regime != "doubler" or q.IS_STRAP not in each.needs)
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
