"""Rows for polygonal patches, cavities and the cure.

A model-error tolerance, or a truncated series', is the worst error on that side that `benchmarks/patch_error.py` finds,
plus a fifth, rounded up to a whole per cent and at least 2 %. That script prints the table `_MEASURED`.
"""

from collections.abc import Iterator
from typing import Any

from ...cases import cavity
from ...cases import plate_quantities as q
from . import plate_scope as scope
from .plates import rows, verified
from .row import Condition, Row

POLYGON, CAVITY, DISC = ("polygon-inclusion",), ("eshelby-cavity",), ("cured-disc",)

_SERIES = "Same equations. The series converges slowly near the singular corners, and so do the elements."
_SAME = "Same equations, and a smooth field."
_CONVERGED: dict[str, Any] = {"when": scope.CONVERGED}
_INFINITE = _CONVERGED | {"idealised": scope.INFINITE_SKIN}
_AT_THE_CENTRE = (q.SKIN_STRESS, q.SKIN_SHEAR, q.PATCH_STRESS, *q.PLY_STRESSES)
_SKIN_CURVES = (q.SKIN_STRESS_ALONG_X, q.SKIN_STRESS_ALONG_Y)
_SPRINGS = (q.TRANSFER_LENGTH, q.SPRING_CONSTANT, q.SPRING_CONSTANT_II)
_CLEAR = scope.CONVERGED & scope.CLEAR_GAUGES

_VERIFICATION = (
    *verified(POLYGON + CAVITY, (*_AT_THE_CENTRE, q.TIP_STRESS), "fe-rigid-bond", 0.5, _SERIES, **_INFINITE),
    *verified(POLYGON, _SKIN_CURVES, "fe-rigid-bond", 0.5, _SERIES, region=scope.ALMOST_TO_THE_EDGE, **_INFINITE),
    *verified(POLYGON, q.GAUGES, "fe-rigid-bond", 0.5, _SERIES, **_INFINITE | {"when": _CLEAR}),
    *verified(POLYGON, _SPRINGS, "fe-long-crack", 0.1, _SAME, floor=lambda case, quantity: 0.0),
    *verified(POLYGON, (q.YIELD_RATIO,), "fe-long-crack", 0.5, _SERIES,
              when=scope.CONVERGED & scope.MAY_YIELD, floor=lambda case, quantity: 0.1),
    *verified(POLYGON, (*q.CRACK_FACES, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK), "fe-two-stage", 0.5, _SERIES,
              **_CONVERGED),
    *verified(CAVITY, cavity.AT_THE_CAVITY, "fe-cavity-stages", 0.5, _SAME, **_CONVERGED),
    *verified(DISC, q.RESIDUAL, "fe-cured-disc", 0.1, _SAME, when=scope.UNIFORM_CURE),
)  # fmt: skip

GROUPS = {
    "skin": ((q.SKIN_STRESS, q.SKIN_SHEAR), None),
    "patch": ((q.PATCH_STRESS,), None),
    "tip": ((q.TIP_STRESS,), None),
    "curves": (_SKIN_CURVES, scope.CLEAR_OF_THE_EDGE),
    "K": ((q.K, q.K_II), None),
    "opening": ((q.OPENING, q.SLIDING, q.PEAK_SHEAR_STRAIN, q.PEAK_SHEAR_STRESS, q.ADHESIVE_SHEAR), None),
    "over_crack": ((q.PATCH_STRESS_OVER_CRACK,), None),
    "bottom": ((cavity.BOTTOM_STRESS,), None),
    "side": ((cavity.SIDE_STRESS,), None),
    "end": ((cavity.END_STRESS,), None),
    "over_cavity": ((cavity.PATCH_STRESS,), None),
    "residual": (q.RESIDUAL, None),
}

_TWO_STAGES = "A real bond picks the load up over a few transfer lengths, and the skin and the patch are finite."
_SLOW_BOND = "A real bond cannot pass the load to the patch within a small cavity, so the skin keeps more of it."
_TRUNCATED = "The book's series is matched at the centre only."
_BOOK = scope.CONVERGED.otherwise("the series is the book's")
_DEEP = scope.SHALLOW.otherwise("it is over half as deep as the skin")

# Each model's regimes: when they hold, what the model is compared with there, and why it errs.
REGIMES: dict[tuple[str, str], tuple[Condition, str, str]] = {
    ("polygon-inclusion", "load"): (scope.CONVERGED & scope.LOAD_ONLY, "fe-two-sheet", _TWO_STAGES),
    ("polygon-inclusion", "thermal"): (scope.CONVERGED & scope.THERMAL, "fe-two-sheet", _TWO_STAGES),
    ("polygon-inclusion", "book"): (_BOOK, "polygon-inclusion", _TRUNCATED),
    ("eshelby-cavity", "shallow"): (scope.CONVERGED & scope.SHALLOW, "fe-two-sheet", _SLOW_BOND),
    ("eshelby-cavity", "deep"): (scope.CONVERGED & _DEEP, "fe-two-sheet", _SLOW_BOND),
    ("eshelby-cavity", "book"): (_BOOK, "eshelby-cavity", f"{_TRUNCATED} It also takes the patch as isotropic."),
    ("cured-disc", "orthotropic"): (
        scope.UNIFORM_CURE.otherwise("an orthotropic patch has a rim near it"),
        "fe-cured-disc",
        "The stress under the patch is not uniform, and the rim's shear compliance is taken as a free one's.",
    ),
}

# How far a model may read low and high, in per cent.
_MEASURED: dict[tuple[str, str], dict[str, tuple[int, int]]] = {
    ("cured-disc", "orthotropic"): {"residual": (20, 8)},
    ("eshelby-cavity", "book"): {
        "bottom": (10, 33), "end": (9, 47), "over_cavity": (145, 44), "side": (4, 30),
        "skin": (2, 2), "tip": (2, 2),
    },
    ("eshelby-cavity", "deep"): {
        "bottom": (53, 2), "end": (381, 344), "over_cavity": (272, 156), "side": (47, 17),
        "skin": (2, 3), "tip": (19, 3),
    },
    ("eshelby-cavity", "shallow"): {
        "bottom": (18, 3), "end": (2, 49), "over_cavity": (39, 49), "side": (14, 8),
        "skin": (3, 6), "tip": (10, 7),
    },
    ("polygon-inclusion", "book"): {
        "K": (6, 4), "curves": (4, 4), "opening": (5, 3), "over_crack": (2, 3),
        "patch": (3, 4), "skin": (4, 3), "tip": (4, 8),
    },
    ("polygon-inclusion", "load"): {
        "K": (2, 7), "curves": (3, 7), "opening": (3, 7), "over_crack": (2, 7),
        "patch": (2, 7), "skin": (2, 7), "tip": (2, 7),
    },
    ("polygon-inclusion", "thermal"): {
        "K": (6, 9), "curves": (11, 4), "opening": (6, 15), "over_crack": (75, 3),
        "patch": (12, 9), "skin": (5, 6), "tip": (17, 3),
    },
}  # fmt: skip


def measured_rows(measured: dict[tuple[str, str], dict[str, tuple[int, int]]]) -> Iterator[Row]:
    """A truncated series is verified against the converged one, as a curve fit is against its exact model."""
    for (model, regime), bands in measured.items():
        when, against, reason = REGIMES[model, regime]
        for group, (below, above) in bands.items():
            quantities, region = GROUPS[group]
            more: dict[str, Any] = {"region": region, "tolerance_below": below / 100, "when": when}
            if against == model:
                yield from verified(
                    (model,), quantities, against, above, reason, idealised=scope.CONVERGED_SERIES, **more
                )
            else:
                yield from rows("model-error", (model,), quantities, against, above / 100, reason, **more)


ROWS = (*_VERIFICATION, *measured_rows(_MEASURED))
