"""Rows for a skin that bends under a patch on one side.

The measured tolerances follow the rule of `real_patches`, from `benchmarks/bending_error.py`.
"""

from dataclasses import replace
from math import inf
from typing import Any

from ...cases.results import bending
from ...cases.results import plate_quantities as q
from . import plate_scope as scope
from .plates import verified
from .regimes import Bands, Groups, Regime, measured_rows
from .row import Condition, Idealisation

FIRST, WANG_ROSE, DISC = ("plate-inclusion",), ("wang-rose",), ("cured-disc-bending",)
BONDED = ("bonded-plates",)
ESTIMATE, PUBLISHED = ("one-sided-estimate",), ("one-sided-published",)


_EXACT = Condition.of(bending.EXACT_FIRST_STAGE)
_LINEAR = Condition("the bending is linear", lambda case, _: case.bending == "linear")
_LARGE = _LINEAR.otherwise("the deflection is large")
FULL_WIDTH = Condition("the patch is full-width", lambda case, _: case.patch.is_full_width)
_NO_RIM = Condition("the cured skin is infinite", lambda case, _: case.cure.edge == "infinite")
_AS_THE_MODELS: dict[str, Any] = {"idealised": Idealisation("infinite skin, no taper", bending.AS_THE_MODELS)}
ELASTIC_BOND = Idealisation("elastic bond", {"adhesive.material.yield_shear": None})
"""The models that bend keep the bond elastic and warn where it would yield, so their errors are those without yield."""

_UNIFORM = "Same equations. The stresses are smooth at the centre, and the mesh leaves little error."
_SPRINGS = "Same equations. The springs' matrix is nearly singular, which magnifies the mesh's error."
_SERIES = "Same equations. The series is of the fourth degree on a few blocks, which leaves a few tenths of a per cent."
_CORNERS = "The series stops at the fourth degree, and converges slowly at a corner. The worst error found is 1.2 %."
_ROUNDED = Condition(
    "the patch is full-width or an ellipse", lambda case, _: case.patch.shape in ("full-width", "ellipse")
)
_CRACKED = Condition("there is a crack", lambda case, _: case.kind == "patched-crack")
_WELL_INSIDE = Condition(
    "each crack spans at most half of the patch's full-thickness width",
    lambda case, _: max(case.crack.half_length) <= min(case.patch.core.reach((1, 0)), (case.skin.width or inf) / 2) / 2,
)
_LOADED = (*bending.INTENSITIES, *bending.CRACK_FACES, *bending.OVER_THE_CRACK)

_VERIFICATION = (
    *verified(FIRST + WANG_ROSE, bending.AT_THE_CENTRE, "fe-laminated-plate", 0.3, _UNIFORM,
              when=_EXACT, **_AS_THE_MODELS),
    *verified(WANG_ROSE, bending.FACTORS, "fe-plate-line-spring", 0.5, _SPRINGS),
    *verified(WANG_ROSE, _LOADED, "fe-plate-line-spring", 0.5, _SPRINGS, when=_EXACT),
    *verified(ESTIMATE, (bending.K_RMS_LIMIT,), "fe-plate-line-spring", 0.3, _UNIFORM, when=_EXACT),
    *verified(BONDED, bending.AT_THE_CENTRE, "fe-two-plate", 0.5, _SERIES, when=_ROUNDED, idealised=ELASTIC_BOND),
    *verified(BONDED, bending.AT_THE_CENTRE, "fe-two-plate", 2, _CORNERS,
              when=_ROUNDED.otherwise("the patch has corners"), idealised=ELASTIC_BOND),
    *verified(BONDED, _LOADED, "fe-two-plate", 0.5, _SERIES,
              when=_LINEAR & _ROUNDED & _CRACKED & _WELL_INSIDE, idealised=ELASTIC_BOND),
    *verified(DISC, bending.RESIDUAL, "fe-cured-disc-bending", 0.3, _UNIFORM, when=_NO_RIM),
)  # fmt: skip

GROUPS: Groups = {
    "skin": ((q.SKIN_STRESS,), None),
    "bending": ((bending.SKIN_BENDING, bending.PATCH_BENDING), None),
    "patch": ((q.PATCH_STRESS,), None),
    "K_rms": ((bending.K_RMS,), None),
    "K_membrane": ((bending.K_MEMBRANE,), None),
    "K_bending": ((bending.K_BENDING,), None),
    "K_max": ((bending.K_MAX, bending.K_EQUIVALENT), None),
    "opening": (bending.CRACK_FACES, None),
    "bond": ((q.PEAK_SHEAR_STRESS, q.PEAK_SHEAR_STRAIN, bending.PEAK_PEEL), None),
    "over_crack": ((q.PATCH_STRESS_OVER_CRACK, bending.PATCH_BENDING_OVER_CRACK), None),
    "residual": (bending.RESIDUAL, None),
}

_BOTH_STAGES = tuple(name for name in GROUPS if name != "residual")
_REISSNER = Condition("the plate is Reissner's", lambda case, _: getattr(case, "plate_theory", None) != "kirchhoff")
_REAL = (
    "A real bond has a glue line and takes the load up slowly, the skin is finite, and the patch stiffens the crack."
)
_HEURISTIC = f"{_REAL} The large deflection is a heuristic, and the second stage ignores the tension."
_FIT = "3.42 is a fit for springs in tension alone, and the bare crack's K_bending is taken as Kirchhoff's."
_PUBLISHED = "3.63 does not follow from 3.61, and 3.66 starts from the stress of a skin that is held flat."

REGIMES = {
    ("wang-rose", "linear"): Regime(FIRST + WANG_ROSE, _LINEAR & _REISSNER, _REAL, "fe-two-plate", groups=_BOTH_STAGES),
    ("wang-rose", "large, load"): Regime(
        FIRST + WANG_ROSE, _LARGE & scope.NO_MISFIT & _REISSNER, _HEURISTIC, "fe-two-plate", groups=_BOTH_STAGES
    ),
    ("wang-rose", "large, thermal"): Regime(
        FIRST + WANG_ROSE, _LARGE & scope.MISFIT & _REISSNER, _HEURISTIC, "fe-two-plate", groups=_BOTH_STAGES
    ),
    ("wang-rose", "solid"): Regime(
        WANG_ROSE,
        _LINEAR & FULL_WIDTH & _REISSNER & Condition.solvable_by("fe-solid"),
        f"{_REAL} A solid also deforms through its thickness.",
        "fe-solid",
        groups=("K_rms", "K_membrane", "K_bending"),
    ),
    ("estimate", "fit"): Regime(ESTIMATE, _REISSNER, _FIT, "wang-rose", groups=("K_rms",)),
    ("estimate", "real"): Regime(ESTIMATE, _REISSNER, f"{_FIT} {_REAL}", "fe-two-plate", groups=("K_rms",)),
    ("published", "real"): Regime(PUBLISHED, FULL_WIDTH, _PUBLISHED, "fe-two-plate", groups=("K_rms",)),
    ("disc", "rim"): Regime(
        DISC,
        _NO_RIM.otherwise("the cured skin has a rim"),
        "The rim acts in bending too, and the stress under an orthotropic patch is not uniform.",
        "fe-cured-disc-bending",
        groups=("residual",),
    ),
}

_MEASURED: Bands = {
    ("disc", "rim"): {"residual": (8, 14)},
    ("estimate", "fit"): {"K_rms": (2, 27)},
    ("estimate", "real"): {"K_rms": (22, 48)},
    ("published", "real"): {"K_rms": (66, 2)},
    ("wang-rose", "large, load"): {
        "K_bending": (26, 68), "K_max": (18, 42), "K_membrane": (17, 33), "K_rms": (17, 34), "bending": (35, 17),
        "bond": (13, 78), "opening": (30, 75), "over_crack": (17, 124), "patch": (2, 77), "skin": (6, 13),
    },
    ("wang-rose", "large, thermal"): {
        "K_bending": (51, 93), "K_max": (16, 53), "K_membrane": (12, 42), "K_rms": (13, 43), "bending": (83, 71),
        "bond": (17, 345), "opening": (38, 105), "over_crack": (182, 112), "patch": (50, 126), "skin": (23, 136),
    },
    ("wang-rose", "linear"): {
        "K_bending": (48, 27), "K_max": (25, 15), "K_membrane": (20, 9), "K_rms": (21, 9), "bending": (35, 41),
        "bond": (15, 132), "opening": (38, 122), "over_crack": (113, 173), "patch": (12, 126), "skin": (8, 17),
    },
    ("wang-rose", "solid"): {"K_bending": (18, 14), "K_membrane": (17, 6), "K_rms": (17, 4)},
}  # fmt: skip

ROWS = (
    *_VERIFICATION,
    *(
        replace(row, idealised=ELASTIC_BOND) if row.against == "fe-two-plate" else row
        for row in measured_rows(REGIMES, GROUPS, _MEASURED)
    ),
)
