"""Verification rows for tapers, neighbours, lopsided outlines, disbonds and the shear at a patch's edge."""

from ...cases.results import patch_end, proximity
from ...cases.results import plate_quantities as q
from . import plate_scope as scope
from .plates import ALL, verified
from .real_patches import CAVITY, DISBOND, MULTI, POLYGON, SERIES

END = ("patch-end",)
_ANY_OUTLINE = CAVITY + MULTI + DISBOND

_LAYER = "Same equations. The forces that the layer releases are pointwise values near an edge."
_FIELD = "Same equations. A mean over the field converges faster than its worst point."
_CELLS = "Same equations. The cells smear the disbond's rim and the front of the yielded zone."
_BENT = "Same equations. The series is of the fourth degree, with a band of its own for each step."
_RIGID = {"when": scope.CONVERGED, "idealised": scope.INFINITE_SKIN}

ROWS = (
    *verified(ALL + POLYGON + _ANY_OUTLINE, (q.EDGE_SHEAR,), "fe-rigid-bond", 0.5, _LAYER, **_RIGID),
    *verified(ALL + POLYGON + MULTI, (q.PEAK_SHEAR_ANYWHERE,), "fe-rigid-bond", 0.5, _LAYER, **_RIGID),
    *verified(ALL + POLYGON + _ANY_OUTLINE, (q.SKIN_FIELD,), "fe-rigid-bond", 0.3, _FIELD,
              region=scope.CLEAR_ON_THE_GRID, **_RIGID),
    *verified(MULTI, (*proximity.DETAILS, *proximity.INTERACTION), "fe-rigid-bond", 0.5, SERIES, **_RIGID),
    *verified(DISBOND, (*q.CRACK_FACES, q.K_BY_DISBOND, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK), "fe-disbond", 0.5, _CELLS,
              when=scope.CONVERGED),
    *verified(END, patch_end.AT_THE_END, "fe-patch-end", 0.5, SERIES),
    *verified(END, patch_end.IN_THE_LAYERS, "fe-patch-end", 0.5, _BENT),
)  # fmt: skip
