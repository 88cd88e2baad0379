"""Rows for polygonal patches, cavities and the cure.

A model-error tolerance, or a truncated series', is the worst error on that side that `benchmarks/patch_error.py` finds,
plus a fifth, rounded up to a whole per cent and at least 2 %. That script prints the table `_MEASURED`.
"""

from typing import Any

from ...cases.kinds import cavity
from ...cases.results import plate_quantities as q
from . import plate_scope as scope
from .plates import verified
from .regimes import Bands, Groups, Regime, measured_rows

POLYGON, CAVITY, DISC = ("polygon-inclusion",), ("eshelby-cavity",), ("cured-disc",)
MULTI, DISBOND = ("multi-inclusion",), ("disbond-crack",)
_FIRST, _SECOND = POLYGON + CAVITY + MULTI + DISBOND, POLYGON + MULTI + DISBOND

SERIES = "Same equations. The series converges slowly near the singular corners, and so do the elements."
_SAME = "Same equations, and a smooth field."
_CONVERGED: dict[str, Any] = {"when": scope.CONVERGED}
_INFINITE = _CONVERGED | {"idealised": scope.INFINITE_SKIN}
_AT_THE_CENTRE = (q.SKIN_STRESS, q.SKIN_SHEAR, q.PATCH_STRESS, *q.PLY_STRESSES)
_SKIN_CURVES = (q.SKIN_STRESS_ALONG_X, q.SKIN_STRESS_ALONG_Y)
_SPRINGS = (q.TRANSFER_LENGTH, q.SPRING_CONSTANT, q.SPRING_CONSTANT_II)
_CLEAR = scope.CONVERGED & scope.CLEAR_GAUGES

_VERIFICATION = (
    *verified(_FIRST, (*_AT_THE_CENTRE, q.TIP_STRESS), "fe-rigid-bond", 0.5, SERIES, **_INFINITE),
    *verified(_FIRST, _SKIN_CURVES, "fe-rigid-bond", 0.5, SERIES, region=scope.ALMOST_TO_THE_EDGE, **_INFINITE),
    *verified(_FIRST, q.GAUGES, "fe-rigid-bond", 0.5, SERIES, **_INFINITE | {"when": _CLEAR}),
    *verified(_SECOND, _SPRINGS, "fe-long-crack", 0.1, _SAME, floor=lambda case, quantity: 0.0),
    *verified(_SECOND, (q.YIELD_RATIO,), "fe-long-crack", 0.5, SERIES,
              when=scope.CONVERGED & scope.MAY_YIELD, floor=lambda case, quantity: 0.1),
    *verified(POLYGON + MULTI, (*q.CRACK_FACES, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK), "fe-two-stage", 0.5, SERIES,
              **_CONVERGED),
    *verified(CAVITY, (*cavity.AT_THE_CAVITY, *cavity.BOND_SHEARS), "fe-cavity-stages", 0.5, _SAME, **_CONVERGED),
    *verified(DISC, q.RESIDUAL, "fe-cured-disc", 0.1, _SAME, when=scope.UNIFORM_CURE),
)  # fmt: skip

GROUPS: Groups = {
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
    "rim_shear": ((cavity.RIM_SHEAR,), None),
    "residual": (q.RESIDUAL, None),
}

TWO_STAGES = "A real bond picks the load up over a few transfer lengths, and the skin and the patch are finite."
_SLOW_BOND = "A real bond cannot pass the load to the patch within a small cavity, so the skin keeps more of it."
_TRUNCATED = "The book's series is matched at the centre only."
_BOOK = scope.CONVERGED.otherwise("the series is the book's")
_DEEP = scope.SHALLOW.otherwise("it is over half as deep as the skin")

_PLAIN = scope.CONVERGED & scope.SYMMETRIC
_OF_A_POLYGON = ("skin", "patch", "tip", "curves", "K", "opening", "over_crack")
_OF_A_CAVITY = ("skin", "tip", "bottom", "side", "end", "over_cavity", "rim_shear")

REGIMES = {
    ("polygon-inclusion", "load"): Regime(POLYGON, _PLAIN & scope.LOAD_ONLY, TWO_STAGES, groups=_OF_A_POLYGON),
    ("polygon-inclusion", "thermal"): Regime(POLYGON, _PLAIN & scope.THERMAL, TWO_STAGES, groups=_OF_A_POLYGON),
    ("polygon-inclusion", "book"): Regime(
        POLYGON, _BOOK, _TRUNCATED, "polygon-inclusion", scope.CONVERGED_SERIES, _OF_A_POLYGON
    ),
    ("eshelby-cavity", "shallow"): Regime(CAVITY, scope.CONVERGED & scope.SHALLOW, _SLOW_BOND, groups=_OF_A_CAVITY),
    ("eshelby-cavity", "deep"): Regime(CAVITY, scope.CONVERGED & _DEEP, _SLOW_BOND, groups=_OF_A_CAVITY),
    ("eshelby-cavity", "book"): Regime(
        CAVITY,
        _BOOK,
        f"{_TRUNCATED} It also takes the patch as isotropic.",
        "eshelby-cavity",
        scope.CONVERGED_SERIES,
        _OF_A_CAVITY[:-1],
    ),
    ("cured-disc", "orthotropic"): Regime(
        DISC,
        scope.UNIFORM_CURE.otherwise("an orthotropic patch has a rim near it"),
        "The stress under the patch is not uniform, and the rim's shear compliance is taken as a free one's.",
        "fe-cured-disc",
        groups=("residual",),
    ),
}

_MEASURED: Bands = {
    ("cured-disc", "orthotropic"): {"residual": (20, 8)},
    ("eshelby-cavity", "book"): {
        "bottom": (10, 33), "end": (9, 47), "over_cavity": (145, 44), "side": (4, 29),
        "skin": (2, 2), "tip": (2, 2),
    },
    ("eshelby-cavity", "deep"): {
        "bottom": (53, 2), "end": (381, 180), "over_cavity": (272, 156), "rim_shear": (51, 320), "side": (47, 17),
        "skin": (2, 4), "tip": (18, 3),
    },
    ("eshelby-cavity", "shallow"): {
        "bottom": (18, 3), "end": (2, 49), "over_cavity": (39, 49), "rim_shear": (53, 139), "side": (14, 8),
        "skin": (3, 6), "tip": (10, 7),
    },
    ("polygon-inclusion", "book"): {
        "K": (6, 4), "curves": (4, 4), "opening": (5, 3), "over_crack": (2, 3),
        "patch": (3, 4), "skin": (5, 3), "tip": (4, 7),
    },
    ("polygon-inclusion", "load"): {
        "K": (2, 7), "curves": (3, 7), "opening": (3, 7), "over_crack": (2, 7),
        "patch": (2, 8), "skin": (2, 7), "tip": (2, 7),
    },
    ("polygon-inclusion", "thermal"): {
        "K": (6, 9), "curves": (11, 4), "opening": (6, 15), "over_crack": (76, 3),
        "patch": (12, 9), "skin": (5, 6), "tip": (18, 3),
    },
}  # fmt: skip

ROWS = (*_VERIFICATION, *measured_rows(REGIMES, GROUPS, _MEASURED))
