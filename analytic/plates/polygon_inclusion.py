"""The model `polygon-inclusion`: a polygonal patch, then the exact solution for a crack under its stresses."""

import xarray as xr

from ...cases import features
from ...cases.kinds.plates import PlateCase
from ...cases.results import plate_quantities as q
from ..catalogue import MODELS
from . import errata, validity
from .repair import FIRST_STAGE, SeriesRepair
from .rose_exact import SECOND_STAGE, both_stages


def _unsupported_reason(case: PlateCase) -> str | None:
    if case.patch.polygon is None and not case.bends:
        return "patch.shape: polygon-inclusion needs straight sides. For an ellipse, rose-exact is exact."
    return case.obstacle_to_disbond() or case.obstacle_to_detail()


@MODELS.register(
    "polygon-inclusion",
    summary="A rigidly bonded rectangle, octagon or polygon, then the exact crack solution under its stresses",
    source="Duong and Wang (2007), 4.1-4.47 by a Galerkin series, and the problem of 4.3 by Fourier transform",
    gives=q.by_kind(FIRST_STAGE, *SECOND_STAGE),
    algebraic=(q.STIFFNESS_RATIO,),
    assumptions=(
        "An infinite isotropic skin in plane stress, with no bending, under a rigidly bonded patch. The crack then "
        "sees the even part of the stresses along its line, under a patch of infinite size on elastic shear springs."
    ),
    validity=f"{validity.RANGE} A convex outline, and an elastic bond.",
    errata=errata.POLYGON,
    unsupported_reason=_unsupported_reason,
    supports=features.FLAT_PLATE,
)
def polygon_inclusion(case: PlateCase) -> xr.Dataset:
    return both_stages(SeriesRepair(case), {})
