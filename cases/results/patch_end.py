"""The section on x = 0 through a patch's end, described as a doubler, and the results that are read from it."""

import numpy as np

from ..errors import CaseError
from ..files.units import LENGTH, NUMBER, STRESS
from ..kinds.plates import PlateCase
from ..kinds.strips import Doubler
from .plate_quantities import TIP_BOND_SHEAR
from .quantities import Axis, Quantity


def doubler(case: PlateCase) -> Doubler:
    """The doubler with the plate's layers, steps and change of temperature. It is held flat and has no load."""
    tables, stack = case.to_dict(), ("material", "thickness", "layup", "ply_thickness", "sides")
    skin, patch = ({key: tables[part][key] for key in stack if key in tables[part]} for part in ("skin", "patch"))
    patch |= {"length": case.patch.span[1]} | ({"steps": case.patch.taper} if case.patch.taper else {})
    return Doubler._checked(
        {"kind": "doubler", "units": "mm-MPa", "bending": "restrained", "skin": skin, "patch": patch}
        | {"adhesive": tables["adhesive"], "load": {"temperature_change": case.patch_temperature_change}}
    )


def unsupported_reason(case: PlateCase) -> str | None:
    """Why the patch's end cannot be solved as a doubler, or None if it can."""
    if problem := case.obstacle() or case.adhesive.material.missing_for_peel():
        return problem
    if case.adherend_shear:
        return "adherend_shear: the patch's end is taken as Euler beams, which do not shear. Remove it."
    for x, y in case.tips:
        if case.patch.outline.depth(x, 0.999 * y) < 0.000999 * abs(y):
            return "patch: the y axis must cross the patch's edge squarely, and not at a corner."
    try:
        doubler(case)
    except CaseError as error:
        return str(error)
    return None


def inside_the_tips(case: PlateCase) -> list[float]:
    """The y at which the patch's full thickness is read, just inside the taper at each of the case's `tips`."""
    return [0.95 * float(np.sign(y)) * case.patch.core.reach((0, np.sign(y))) for _, y in case.tips]


FROM_TIP = Axis("from_tip", LENGTH, "distance from the patch's tip", lambda case: doubler(case).strip().stations, True)

END_SHEAR = Quantity("end_shear_stress", STRESS, "largest adhesive shear stress at the patch's end, on x = 0")
END_STRAIN = Quantity("end_shear_strain", NUMBER, "largest adhesive shear strain at the patch's end, on x = 0")
END_PEEL = Quantity("end_peel_stress", STRESS, "largest tension across the bond at the patch's end, on x = 0")
SHEAR = Quantity("end_bond_shear", STRESS, "shear stress in the bond, on x = 0", along=FROM_TIP)
PEEL = Quantity("end_bond_peel", STRESS, "peel stress in the bond, on x = 0", along=FROM_TIP)

AT_THE_END = (TIP_BOND_SHEAR, END_SHEAR, END_STRAIN, END_PEEL, SHEAR, PEEL)
