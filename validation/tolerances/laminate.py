"""Rows for `lekhnitskii`. Its skin is infinite, so that of its twins is made so too."""

from ...analytic.laminate.lekhnitskii import UNDER_THE_PATCH
from ...cases.results import laminate
from ...cases.results import plate_quantities as q
from . import plate_scope as scope
from .plates import verified
from .row import Condition

LEKHNITSKII = ("lekhnitskii",)

_INTEGRAL = "Same equations. A domain integral converges fast, so only a small mesh error remains."
_POINTWISE = "Same equations. Pointwise values at a rim or near a tip converge only as the element size squared."

_UNCRACKED = (*UNDER_THE_PATCH, q.HOLE_STRESS, *laminate.AT_A_HOLE)
# The twins' K needs a balanced skin. The model's does not depend on the lay-up.
_CRACKED = {"when": Condition.solvable_by("fe-two-sheet"), "idealised": scope.INFINITE_SKIN}

ROWS = (
    *verified(LEKHNITSKII, _UNCRACKED, "fe-rigid-bond", 0.5, _POINTWISE, idealised=scope.INFINITE_SKIN),
    *verified(LEKHNITSKII, (q.K, q.K_II), "fe-two-sheet", 0.2, _INTEGRAL, **_CRACKED),
    *verified(LEKHNITSKII, laminate.AT_A_CRACK, "fe-two-sheet", 0.5, _POINTWISE, **_CRACKED),
)
