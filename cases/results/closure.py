"""A crack that its load presses shut.

Every solver is linear in the crack's opening, so it lets the faces overlap and finds a negative K. A standing crack's
results are corrected here. A growing crack keeps the sign, since rate laws are fitted to the nominal stress ratio.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING

from ..schema.case import Case
from . import bending, laminate
from . import plate_quantities as q
from .notices import Notice

if TYPE_CHECKING:
    import xarray as xr

SHUT = Notice(
    "crack-shut",
    "a crack is pressed shut, so its K is zero. Only a growing crack keeps the negative K, for its stress ratio. The "
    "stresses beside it are those of faces that overlap and have no friction, so they read too large.",
    (*q.AT_THE_CRACK, *bending.AT_THE_CRACK, q.K_RIGHT, q.K_LEFT, q.DRILL_STRESS, *laminate.AT_A_CRACK),
)
_OF_AN_OPEN_CRACK = (q.K, *bending.INTENSITIES, bending.K_PROFILE, *bending.CRACK_FACES)
_NEVER_NEGATIVE = (q.K_FIT, q.K_LIMIT, q.K_BY_DISBOND, q.K_RIGHT, q.K_LEFT, *bending.BY_LOAD.values())
_keeps_the_sign = ContextVar("keeps_the_sign", default=False)


@contextlib.contextmanager
def signed() -> Iterator[None]:
    """Inside, a standing crack keeps its negative K, for a caller that makes it grow."""
    token = _keeps_the_sign.set(True)
    try:
        yield
    finally:
        _keeps_the_sign.reset(token)


def shut(case: Case, solution: xr.Dataset) -> xr.Dataset:
    """The solution, with no K and no opening at each size of crack whose tip is shut through the whole skin."""
    tip = next((solution[each.name] for each in (q.K, bending.K_MAX) if each.name in solution), None)
    if case.kind != "patched-crack" or tip is None or _keeps_the_sign.get() or not (tip < 0).any():
        return solution
    changed = {
        each.name: solution[each.name].where(tip >= 0, 0.0) for each in _OF_AN_OPEN_CRACK if each.name in solution
    }
    changed |= {each.name: solution[each.name].clip(0.0) for each in _NEVER_NEGATIVE if each.name in solution}
    warnings = solution.attrs["warnings"]
    return solution.assign(changed).assign_attrs(warnings=warnings if SHUT in warnings else [*warnings, SHUT])
