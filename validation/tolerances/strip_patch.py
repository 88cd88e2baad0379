"""Rows for `strip-patch`."""

from ...cases.results import plate_quantities as q
from . import plate_scope as scope
from .plates import verified

STRIP = ("strip-patch",)

_REASON = "Same equations. The first stage's series converges slowly near corners, and its stress jumps at the edge."

ROWS = tuple(verified(STRIP, (q.K, q.OPENING), "fe-strip-patch", 0.5, _REASON, when=scope.CONVERGED))
