"""The twin `fe-line-spring`: one sheet, with springs across its crack."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCrack, features
from ....cases.kinds.plates import PlateCase
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity, dataset
from ...catalogue import TWINS
from . import crack, geometry
from .quarter import Quarter, Solution
from .repair import Repair, picture
from .strap import face_compliance


@TWINS.register(
    "fe-line-spring",
    summary="A rigid bond for the stress on the crack's line, then one sheet with springs across the crack",
    gives={"patched-crack": q.CRACK_FACES},
    assumptions=(
        "Those of crack-bridging: an infinite skin and an elastic bond. "
        "The springs' stiffness comes from a finite-element section across a very long crack."
    ),
    obstacle=PlateCase.obstacle_to_disbond,
    supports=features.FLAT_PLATE - {features.FINITE_SKIN, features.YIELDING_BOND},
)
def line_spring(case: PatchedCrack, coarseness: float) -> xr.Dataset:
    repair = Repair(case, coarseness)
    face_stress, springs = repair.crack_line_stress, 1 / face_compliance(repair)
    skin = replace(repair.skin, free_strain=np.zeros(3))  # The first stage has dealt with temperature.
    layer = 0.5 * case.skin.laminate.modulus / springs.max()

    def cracked(half_length: float) -> tuple[Solution, dict[Quantity, ArrayLike]]:
        tip, far = geometry.crack_tip(half_length, layer), geometry.far_edge(half_length, coarseness)
        mesh = geometry.cracked_sheet("bare", (far, far), coarseness, layer, tip)
        quarter = Quarter(mesh, sheets=1, with_shear=case.has_shear)
        quarter.add_layer(skin, 0, ["bare"])
        quarter.add_face_springs(skin.thickness * springs)
        quarter.add_face_load(lambda x: skin.thickness * face_stress(x))
        solved = quarter.solve()
        return solved, crack.faces(case, solved, tip, crack.intensity_factors(solved, skin, tip, face_stress, springs))

    values, longest, unknowns = crack.each_crack(case, cracked)
    maps = picture(longest, skin, {}, None, "the second stage alone, longest crack", crack.crack_window(case))
    return dataset(case, values).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)
