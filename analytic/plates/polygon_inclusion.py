"""The model `polygon-inclusion`: a polygonal patch, then the exact solution for a crack under its stresses."""

from collections.abc import Iterator

import xarray as xr

from ...cases import PatchedCrack
from ...cases import plate_quantities as q
from ...cases.plates import PlateCase
from ..catalogue import MODELS
from . import errata, validity
from .repair import FIRST_STAGE, PolygonRepair
from .rose_exact import second_stage


def _obstacle(case: PlateCase) -> str | None:
    if case.patch.polygon is None:
        return "patch.shape: polygon-inclusion needs straight sides. For an ellipse, rose-exact is exact."
    return case.obstacle()


@MODELS.register(
    "polygon-inclusion",
    summary="A rigidly bonded rectangle, octagon or polygon, then the exact crack solution under its stresses",
    source="Duong and Wang (2007), 4.1-4.47 by a Galerkin series, and the problem of 4.3 by Fourier transform",
    gives={
        "patched-plate": FIRST_STAGE,
        "patched-crack": (*FIRST_STAGE, *q.BOND_CONSTANTS, *q.CRACK_FACES, *q.OVER_THE_CRACK, q.ADHESIVE_SHEAR),
    },
    algebraic=(q.STIFFNESS_RATIO,),
    assumptions=(
        "An infinite isotropic skin in plane stress, with no bending, under a rigidly bonded patch. The crack then "
        "sees the stresses along its line, under a patch of infinite size on elastic shear springs."
    ),
    validity=f"{validity.RANGE} A convex outline, and an elastic bond.",
    errata=errata.POLYGON,
    obstacle=_obstacle,
)
def polygon_inclusion(case: PlateCase) -> xr.Dataset:
    repair = PolygonRepair(case)
    values, warnings = repair.first_stage(), [*validity.two_stage_warnings(repair), *_warnings(case)]
    if not isinstance(case, PatchedCrack):
        return repair.result(values, warnings)
    return repair.result(values | second_stage(repair, case), [*warnings, *validity.elastic_bond_warnings(repair)])


def _warnings(case: PlateCase) -> Iterator[str]:
    if case.has_gauge_near_a_corner:
        yield "a gauge is near one of the patch's corners, which are singular. The series is a few per cent off there."
    if case.series:
        yield f"the book's {case.series} series is matched at the centre only. Remove `series` for the converged one."
