"""Rows for `layered-crack` and `bonded-sheets`. Their skin has edges, so their twins solve the case's own panel."""

import math

import numpy as np
import xarray as xr

from ...cases.arrays import Mask
from ...cases.kinds import cavity
from ...cases.kinds.plates import PlateCase
from ...cases.results import plate_quantities as q
from ...cases.results import proximity
from . import plate_scope as scope
from .plates import verified
from .real_patches import SERIES
from .row import Condition, Region

LAYERED, SHEETS = ("layered-crack",), ("bonded-sheets",)

_SECTION = "Same equations. The section's energy converges fast, though its cut ends in a singular corner."
_BOTH = "Same equations. The series converges slowly near corners, and cells smear a disbond or a yielded zone."


def _clear_on_the_skin(case: PlateCase, field: xr.DataArray) -> Mask:
    x, y = np.meshgrid(field[q.GRID_X.name], field[q.GRID_Y.name])
    is_on_skin = (2 * abs(x) <= (case.skin.width or math.inf)) & (2 * abs(y) <= (case.skin.length or math.inf))
    return np.asarray(is_on_skin & scope.CLEAR_ON_THE_GRID.contains(case, field))


_ON_THE_SKIN = Region(f"{scope.CLEAR_ON_THE_GRID.label}, on the skin", _clear_on_the_skin)
_POINTS = (q.SKIN_STRESS, q.SKIN_SHEAR, q.PATCH_STRESS, *q.PLY_STRESSES, q.TIP_STRESS, q.EDGE_SHEAR, *proximity.DETAILS)
_CURVES = (q.SKIN_STRESS_ALONG_X, q.SKIN_STRESS_ALONG_Y)
_SPRINGS = (q.TRANSFER_LENGTH, q.SPRING_CONSTANT, q.SPRING_CONSTANT_II)
_AT_THE_CRACK = (*q.CRACK_FACES, q.K_BY_DISBOND, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK)
_RITZ = "Same equations. The series is of the fourth degree on a few blocks, which leaves a few tenths of a per cent."
_CRACKED = Condition("there is a crack", lambda case, _: case.kind == "patched-crack")
_HOLLOWED = Condition("there is a cavity", lambda case, _: case.kind == "patched-cavity")
_UNDAMAGED = (q.SKIN_STRESS, q.TIP_STRESS, q.PATCH_STRESS, *q.PLY_STRESSES)
_IN_SHEETS = (q.K, q.OPENING, *q.OVER_THE_CRACK)
_AT_THE_CAVITY = (*(each for each in cavity.AT_THE_CAVITY if each != cavity.BOTTOM_CURVE), cavity.RIM_SHEAR)

ROWS = (
    *verified(SHEETS, (*_UNDAMAGED, *_IN_SHEETS), "fe-layered-sheets", 0.5, _RITZ, when=_CRACKED),
    *verified(SHEETS, (*_UNDAMAGED, *_AT_THE_CAVITY), "fe-two-sheet", 0.5, _RITZ, when=_HOLLOWED),
    *verified(LAYERED, _POINTS, "fe-rigid-bond", 0.5, SERIES, when=scope.CONVERGED),
    *verified(LAYERED, (q.PEAK_SHEAR_ANYWHERE,), "fe-rigid-bond", 0.5, SERIES, when=scope.CONVERGED),
    *verified(LAYERED, _CURVES, "fe-rigid-bond", 0.5, SERIES, when=scope.CONVERGED, region=scope.ALMOST_TO_THE_EDGE),
    *verified(LAYERED, (q.SKIN_FIELD,), "fe-rigid-bond", 0.3, SERIES, when=scope.CONVERGED, region=_ON_THE_SKIN),
    *verified(LAYERED, q.GAUGES, "fe-rigid-bond", 0.5, SERIES, when=scope.CONVERGED & scope.CLEAR_GAUGES),
    *verified(LAYERED, _SPRINGS, "fe-layered", 0.2, _SECTION, floor=lambda case, quantity: 0.0),
    *verified(LAYERED, (q.YIELD_RATIO,), "fe-layered", 0.5, SERIES,
              when=scope.CONVERGED & scope.MAY_YIELD, floor=lambda case, quantity: 0.1),
    *verified(LAYERED, (q.K_RIGHT, q.K_LEFT), "fe-layered", 0.5, _BOTH, when=scope.CONVERGED),
    *verified(LAYERED, _AT_THE_CRACK, "fe-layered", 0.5, _BOTH, when=scope.CONVERGED),
)  # fmt: skip
