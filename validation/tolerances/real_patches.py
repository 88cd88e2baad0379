"""Verification rows for polygonal patches, cavities and the cure."""

from typing import Any

from ...cases.kinds import cavity
from ...cases.results import plate_quantities as q
from . import plate_scope as scope
from .plates import verified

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

ROWS = (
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
