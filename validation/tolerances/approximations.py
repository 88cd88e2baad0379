"""Rows that hold one model against another: a curve fit, a truncated series or a shortcut against its full form.

No source states an accuracy for these that holds, and a figure from our own results would be fitted to the errors that
it judges. So their differences are reported, and the baselines guard them against drift. Only the published fits of K
have a tolerance, which is wide enough that a slip in the code, and not the fit's scatter, is what would break it.
"""

from dataclasses import replace
from functools import partial

from ...cases.growth import quantities as growing
from ...cases.kinds import cavity
from ...cases.kinds import sonic as panel
from ...cases.results import bending
from ...cases.results import plate_quantities as q
from ...cases.results.requirements import GROSS, USUAL
from . import growth, sonic
from . import plate_scope as scope
from .plates import BRIDGING, ROSE, rows
from .real_patches import CAVITY, POLYGON
from .row import Condition, Row

_SLIP = "A published fit of K that is off by three times the default requirement is taken to be wrongly coded."
_FIT_I = "3.37 is a fit for an isotropic patch with S = 1."
_FIT_II = "3.37 is a fit to mode I, and reads high in mode II for a patch that is soft in shear."
_FIT_SPRINGS = "3.42 is a fit to 3.40."
_ONE_SIDED = "3.42 is a fit for springs in tension alone, and the bare crack's K_bending is taken as Kirchhoff's."
_TRUNCATED = "The book's series is matched at the centre only."
_ALONE = "Each ring is taken to strain as if it were alone."
_FITS = "12.3 and 12.5 are fits, and the shape 12.38 is assumed."
_ONE_WAVE = f"{_FITS} A clamp keeps the core from shearing, which one wave cannot follow."

_BOOK = scope.CONVERGED.otherwise("the series is the book's")
_REISSNER = Condition("the plate is Reissner's", lambda case, _: getattr(case, "plate_theory", None) != "kirchhoff")
_ELASTIC_AT_THE_PEAK = Condition("there is a patch, whose bond is elastic at the highest load", growth.stays_elastic)

_FIRST_STAGE = (q.SKIN_STRESS, q.SKIN_SHEAR, q.TIP_STRESS)
_OF_A_POLYGON = (*_FIRST_STAGE, q.PATCH_STRESS, *q.CRACK_FACES, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK)
_OF_A_CAVITY = (*_FIRST_STAGE, cavity.BOTTOM_STRESS, cavity.SIDE_STRESS, cavity.END_STRESS, cavity.PATCH_STRESS)
_SOLVED = (*panel.MODAL, *panel.STATIC)

_rows = partial(rows, "approximation")
_book = partial(_rows, when=_BOOK, idealised=scope.CONVERGED_SERIES)
_GROWING = Row(
    "approximation", ROSE, (growing.K_PEAK, growing.K_RANGE, growing.LIFE), "rose-exact", None, _FIT_I,
    _ELASTIC_AT_THE_PEAK,
)  # fmt: skip

ROWS = (
    *_rows(ROSE, (q.K,), "rose-exact", GROSS * USUAL, f"{_FIT_I} {_SLIP}", when=scope.ELASTIC),
    *_rows(ROSE, (q.K_II,), "rose-exact", None, _FIT_II, when=scope.ELASTIC),
    *_rows(BRIDGING, (q.K_FIT,), "crack-bridging", GROSS * USUAL, f"{_FIT_SPRINGS} {_SLIP}", against_quantity=q.K),
    *_rows(BRIDGING, (q.K_II_FIT,), "crack-bridging", GROSS * USUAL, f"{_FIT_SPRINGS} {_SLIP}",
           against_quantity=q.K_II),
    replace(_GROWING, floor=growth.floor),
    *_rows(("one-sided-estimate",), (bending.K_RMS,), "wang-rose", None, _ONE_SIDED, when=_REISSNER),
    *_book(POLYGON, _OF_A_POLYGON, "polygon-inclusion", None, _TRUNCATED),
    *_book(POLYGON, (q.SKIN_STRESS_ALONG_X, q.SKIN_STRESS_ALONG_Y), "polygon-inclusion", None, _TRUNCATED,
           region=scope.CLEAR_OF_THE_EDGE),
    *_book(CAVITY, _OF_A_CAVITY, "eshelby-cavity", None, f"{_TRUNCATED} It also takes the patch as isotropic."),
    *_rows(("ring-average",), (*_FIRST_STAGE, q.PATCH_STRESS, q.MEAN_SKIN_STRESS), "multi-inclusion", None, _ALONE,
           when=scope.ELLIPSE),
    *_rows(("clamped-panel",), _SOLVED, "ritz-sandwich", None, _FITS, when=sonic.BARE, floor=sonic.floor),
    *_rows(("damped-sandwich",), _SOLVED, "ritz-sandwich", None, _ONE_WAVE, when=sonic.CLAMPED, floor=sonic.floor),
)  # fmt: skip
