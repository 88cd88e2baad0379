"""Rows for tapers, neighbours, lopsided outlines, disbonds and the shear at a patch's edge.

The measured tolerances follow the rule of `real_patches`, from `benchmarks/detail_error.py`.
"""

from ...cases.results import patch_end, proximity
from ...cases.results import plate_quantities as q
from . import plate_scope as scope
from . import real_patches
from .plates import ALL, verified
from .real_patches import CAVITY, DISBOND, MULTI, POLYGON, SERIES, TWO_STAGES
from .regimes import Bands, Groups, Regime, measured_rows

RINGS, END = ("ring-average",), ("patch-end",)
_ANY_OUTLINE = CAVITY + MULTI + DISBOND

_LAYER = "Same equations. The forces that the layer releases are pointwise values near an edge."
_FIELD = "Same equations. A mean over the field converges faster than its worst point."
_CELLS = "Same equations. The cells smear the disbond's rim and the front of the yielded zone."
_RIGID = {"when": scope.CONVERGED, "idealised": scope.INFINITE_SKIN}

_VERIFICATION = (
    *verified(ALL + POLYGON + _ANY_OUTLINE, (q.EDGE_SHEAR,), "fe-rigid-bond", 0.5, _LAYER, **_RIGID),
    *verified(ALL + POLYGON + MULTI, (q.PEAK_SHEAR_ANYWHERE,), "fe-rigid-bond", 0.5, _LAYER, **_RIGID),
    *verified(ALL + POLYGON + _ANY_OUTLINE, (q.SKIN_FIELD,), "fe-rigid-bond", 0.3, _FIELD,
              region=scope.CLEAR_ON_THE_GRID, **_RIGID),
    *verified(MULTI, (*proximity.DETAILS, *proximity.INTERACTION), "fe-rigid-bond", 0.5, SERIES, **_RIGID),
    *verified(DISBOND, (*q.CRACK_FACES, q.K_BY_DISBOND, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK), "fe-disbond", 0.5, _CELLS,
              when=scope.CONVERGED),
    *verified(END, patch_end.AT_THE_END, "fe-patch-end", 0.5, SERIES),
)  # fmt: skip

_AT_THE_CRACK = ("K", "opening", "over_crack")
_BOTH_STAGES = ("skin", "patch", "tip", "curves", *_AT_THE_CRACK)
_AVERAGED = ("skin", "patch", "tip", "mean")
GROUPS: Groups = {name: real_patches.GROUPS[name] for name in _BOTH_STAGES} | {
    "mean": ((q.MEAN_SKIN_STRESS,), None),
    "facing": ((proximity.FACING_STRESS,), None),
    "edge": ((q.EDGE_SHEAR,), None),
    "end": ((q.TIP_BOND_SHEAR,), None),
}

_EDGE = "The edge is taken as straight, under the forces of a rigid bond."
_ALONE = "Each ring is taken to strain as if it were alone."
_SYMMETRIC = scope.CONVERGED & scope.SYMMETRIC
_LOPSIDED = scope.CONVERGED & scope.SYMMETRIC.otherwise("the plan is not symmetric") & scope.BOND_IS_MODELLED

REGIMES = {
    ("edge", "ellipse"): Regime(ALL + _ANY_OUTLINE, scope.CONVERGED & scope.ELLIPSE, _EDGE, groups=("edge",)),
    ("edge", "polygon"): Regime(
        POLYGON + _ANY_OUTLINE,
        scope.CONVERGED & scope.ELLIPSE.otherwise("the patch is a polygon"),
        f"{_EDGE} It is read at mid-side, and the corners carry more.",
        groups=("edge",),
    ),
    ("taper", "load"): Regime(MULTI, scope.SYMMETRIC & scope.LOAD_ONLY, TWO_STAGES, groups=_BOTH_STAGES),
    ("taper", "thermal"): Regime(MULTI, scope.SYMMETRIC & scope.THERMAL, TWO_STAGES, groups=_BOTH_STAGES),
    ("lopsided", "any"): Regime(
        POLYGON + MULTI + DISBOND,
        _LOPSIDED,
        f"{TWO_STAGES} The second stage leaves out the difference between the crack's two tips.",
        groups=(*_BOTH_STAGES, "facing"),
    ),
    ("disbond", "load"): Regime(DISBOND, _SYMMETRIC & scope.NO_MISFIT, TWO_STAGES, groups=_AT_THE_CRACK),
    ("disbond", "thermal"): Regime(DISBOND, _SYMMETRIC & scope.MISFIT, TWO_STAGES, groups=_AT_THE_CRACK),
    ("rings", "converged"): Regime(RINGS, scope.ELLIPSE, _ALONE, "multi-inclusion", groups=_AVERAGED),
    ("rings", "real"): Regime(RINGS, scope.ELLIPSE, f"{_ALONE} {TWO_STAGES}", groups=_AVERAGED),
    ("end", "any"): Regime(
        END,
        scope.NO_SHEAR,
        f"{_EDGE} The twin's patch cannot curl at its tip, and is stiffer for it. Load and cooling can cancel.",
        groups=("end",),
    ),
}

_MEASURED: Bands = {
    ("disbond", "load"): {"K": (2, 5), "opening": (44, 8), "over_crack": (2, 5)},
    ("disbond", "thermal"): {"K": (4, 11), "opening": (6, 11), "over_crack": (46, 23)},
    ("edge", "ellipse"): {"edge": (3, 6)},
    ("edge", "polygon"): {"edge": (59, 2)},
    ("end", "any"): {"end": (61, 138)},
    ("lopsided", "any"): {
        "K": (9, 4), "curves": (6, 4), "facing": (13, 2), "opening": (2, 4), "over_crack": (6, 9), "patch": (2, 6),
        "skin": (2, 4), "tip": (4, 4),
    },
    ("rings", "converged"): {"mean": (2, 2), "patch": (7, 2), "skin": (5, 2), "tip": (14, 3)},
    ("rings", "real"): {"mean": (10, 8), "patch": (6, 4), "skin": (3, 4), "tip": (14, 3)},
    ("taper", "load"): {
        "K": (2, 5), "curves": (3, 6), "opening": (3, 5), "over_crack": (2, 5), "patch": (2, 6), "skin": (2, 5),
        "tip": (2, 6),
    },
    ("taper", "thermal"): {
        "K": (3, 2), "curves": (13, 4), "opening": (4, 2), "over_crack": (27, 2), "patch": (2, 3), "skin": (3, 2),
        "tip": (11, 2),
    },
}  # fmt: skip

ROWS = (*_VERIFICATION, *measured_rows(REGIMES, GROUPS, _MEASURED))
