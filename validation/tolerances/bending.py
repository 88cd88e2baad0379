"""Verification rows for a skin that bends under a patch on one side."""

from math import inf
from typing import Any

from ...cases.results import bending
from . import plate_scope as scope
from .plates import verified
from .row import Condition, Idealisation

FIRST, WANG_ROSE, DISC = ("plate-inclusion",), ("wang-rose",), ("cured-disc-bending",)
BONDED = ("bonded-plates",)
ESTIMATE = ("one-sided-estimate",)


_EXACT = Condition.of(bending.EXACT_FIRST_STAGE)
_LINEAR = Condition("the bending is linear", lambda case, _: case.bending == "linear")
FULL_WIDTH = Condition("the patch is full-width", lambda case, _: case.patch.is_full_width)
_AS_THE_MODELS: dict[str, Any] = {"idealised": Idealisation("infinite skin, no taper", bending.AS_THE_MODELS)}
ELASTIC_BOND = Idealisation("elastic bond", {"adhesive.material.yield_shear": None})
"""The models that bend keep the bond elastic, at least away from a crack, so they are verified without yield."""

_UNIFORM = "Same equations. The stresses are smooth at the centre, and the mesh leaves little error."
_SPRINGS = "Same equations. The springs' matrix is nearly singular, which magnifies the mesh's error."
_SERIES = "Same equations. The series is of the fourth degree on a few blocks, which leaves a few tenths of a per cent."
_CRACKED = Condition("there is a crack", lambda case, _: case.kind == "patched-crack")
_WELL_INSIDE = Condition(
    "each crack spans at most half of the patch's full-thickness width",
    lambda case, _: max(case.crack.sizes) <= min(case.patch.core.reach((1, 0)), (case.skin.width or inf) / 2) / 2,
)
_NO_YIELD = Condition(
    "the bond does not yield beside the crack",
    lambda case, model: model["peak_shear_stress"].item() < (case.adhesive.material.yield_shear or inf),
)
_LOADED = (*bending.INTENSITIES, *bending.CRACK_FACES, *bending.OVER_THE_CRACK)

ROWS = (
    *verified(FIRST + WANG_ROSE, bending.AT_THE_CENTRE, "fe-laminated-plate", 0.3, _UNIFORM,
              when=_EXACT, **_AS_THE_MODELS),
    *verified(WANG_ROSE, bending.FACTORS, "fe-plate-line-spring", 0.5, _SPRINGS),
    *verified(WANG_ROSE, _LOADED, "fe-plate-line-spring", 0.5, _SPRINGS, when=_EXACT),
    *verified(ESTIMATE, (bending.K_RMS_LIMIT,), "fe-plate-line-spring", 0.3, _UNIFORM, when=_EXACT),
    *verified(BONDED, bending.AT_THE_CENTRE, "fe-two-plate", 0.5, _SERIES, idealised=ELASTIC_BOND),
    *verified(BONDED, _LOADED, "fe-two-plate", 0.5, _SERIES,
              when=_LINEAR & _CRACKED & _WELL_INSIDE & _NO_YIELD, idealised=ELASTIC_BOND),
    *verified(DISC, bending.RESIDUAL, "fe-cured-disc-bending", 0.3, _UNIFORM, when=scope.NO_RIM),
)  # fmt: skip
