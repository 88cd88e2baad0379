"""The twin `fe-solid`: each kind of case that has a model in three dimensions."""

import xarray as xr

from ...cases import PatchedCrack, PullOff, features
from ..catalogue import TWINS
from .bending import solid
from .pull_off import rod

_OF_PLATES = {features.TAPER, features.SHEAR, features.NEIGHBOUR, features.DISBOND, features.ADHEREND_SHEAR}
_SUPPORTS = features.BENDING_PLATE | features.GRIPS | _OF_PLATES


@TWINS.register(
    "fe-solid",
    summary="In three dimensions: the rod of a pull-off test; or the skin, adhesive and patch round a crack",
    gives={"pull-off": rod.GIVES, "patched-crack": solid.GIVES},
    assumptions=f"Pull-off: {rod.ASSUMPTIONS} Crack: {solid.ASSUMPTIONS}",
    unsupported_reason=lambda case: (
        rod.unsupported_reason(case) if isinstance(case, PullOff) else solid.unsupported_reason(case)
    ),
    supports=_SUPPORTS,
)
def three_dimensional(case: PullOff | PatchedCrack, coarseness: float) -> xr.Dataset:
    return rod.solve(case, coarseness) if isinstance(case, PullOff) else solid.solve(case, coarseness)
