"""The model `multi-inclusion`: a patch whose plies drop off, or one that has a neighbour."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ...cases import features
from ...cases.kinds.plates import PlateCase
from ...cases.results import plate_quantities as q
from ...cases.results import proximity
from ...cases.results.quantities import Quantity
from ..catalogue import MODELS
from . import errata, validity
from .repair import FIRST_STAGE, SeriesRepair
from .rose_exact import SECOND_STAGE, both_stages


def _unsupported_reason(case: PlateCase) -> str | None:
    if case.detail_key is None and not case.bends:
        return "patch: multi-inclusion is for a patch with steps or a neighbour. Use rose-exact or polygon-inclusion."
    return case.obstacle_to_disbond()


@MODELS.register(
    "multi-inclusion",
    summary="A tapered patch, or two patches, of any outline; then the exact crack solution under their stresses",
    source="Duong and Wang (2007), the problems of 13.1 and 13.2 by a Galerkin series, and that of 4.3",
    gives=q.by_kind((*FIRST_STAGE, *proximity.DETAILS, *proximity.INTERACTION), *SECOND_STAGE),
    algebraic=(q.STIFFNESS_RATIO,),
    assumptions=(
        "An infinite isotropic skin in plane stress, with no bending, under rigidly bonded patches. The crack then "
        "sees the even part of the stresses along its line, under an infinite, untapered patch on elastic springs."
    ),
    validity=f"{validity.RANGE} {validity.DETAILS} A convex outline, and an elastic bond.",
    errata=errata.PROXIMITY,
    unsupported_reason=_unsupported_reason,
    supports=features.FLAT_PLATE,
)
def multi_inclusion(case: PlateCase) -> xr.Dataset:
    repair = SeriesRepair(case)
    return both_stages(repair, repair.details() | (_interaction(repair) if case.neighbour else {}))


def _interaction(repair: SeriesRepair) -> dict[Quantity, ArrayLike]:
    case = repair.case
    assert case.neighbour is not None
    x, y = np.outer(proximity.facing_point(case), (0, repair.JUST_OUTSIDE))
    centres = np.multiply.outer(np.asarray(proximity.SPACING.stations(case)), np.array(case.neighbour.direction))
    stresses = [repair.with_neighbour_at((at[0], at[1])).stresses(x, y)[0][:, 1] for at in centres]
    return dict(zip(proximity.INTERACTION, np.transpose(stresses), strict=True))
