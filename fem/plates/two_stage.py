"""The twin `fe-two-stage`: Rose's two stages, each by finite elements."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ...cases import PatchedCrack
from ...cases import plate_quantities as q
from ...cases.plates import PlateCase
from ...cases.quantities import Quantity, dataset
from ..catalogue import TWINS
from . import crack, geometry
from .quarter import Quarter, Solution
from .repair import Repair, picture


@TWINS.register(
    "fe-two-stage",
    summary="A rigid bond for the stress on the crack's line, then that stress on a crack in two infinite sheets",
    gives={"patched-crack": (*q.CRACK_FACES, *q.OVER_THE_CRACK, q.ADHESIVE_SHEAR)},
    assumptions="Those of rose-exact and polygon-inclusion: an infinite skin and second-stage patch, and no yield.",
    obstacle=PlateCase.obstacle,
)
def two_stage(case: PatchedCrack, coarseness: float) -> xr.Dataset:
    repair = Repair(case, coarseness)
    patch_stress = repair.first_stage()[1]
    face_stress, springs = repair.crack_line_stress, repair.elastic_springs
    # The first stage has dealt with temperature.
    skin, patch = (replace(layer, free_strain=np.zeros(3)) for layer in (repair.skin, repair.patch))

    def cracked(half_length: float) -> tuple[Solution, dict[Quantity, ArrayLike]]:
        tip = geometry.crack_tip(half_length, repair.layer_width)
        far = geometry.far_edge(max(half_length, repair.layer_width), coarseness)
        mesh = geometry.cracked_sheet("patched", (far, far), coarseness, repair.layer_width, tip)
        quarter = Quarter(mesh, sheets=2, with_shear=case.has_shear)
        quarter.add_layer(skin, 0, ["patched"])
        quarter.add_layer(patch, 1, ["patched"])
        quarter.add_bond(springs, "patched")
        quarter.add_face_load(lambda x: skin.thickness * face_stress(x))
        solved = quarter.solve()
        factors = crack.intensity_factors(solved, skin, tip, face_stress)
        return solved, crack.faces(case, solved, tip, factors) | crack.bond_beside_crack(case, solved, springs)

    values, longest, unknowns = crack.each_crack(case, cracked)
    values |= crack.over_the_crack(case, longest, patch, springs, prior_stress=patch_stress[1])
    maps = picture(longest, skin, patch, springs, "the second stage alone, longest crack", crack.crack_window(case))
    return dataset(case, values).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)
