"""The twin `fe-two-sheet`: the whole repair in one step, with no two-stage assumption."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCavity, PatchedCrack, features
from ....cases.geometry.outline import Outline
from ....cases.kinds.cavity import AT_THE_CAVITY, BOND_SHEARS
from ....cases.kinds.plates import PlateCase
from ....cases.results import plate_quantities as q
from ....cases.results import proximity
from ....cases.results.notices import Notice
from ....cases.results.quantities import Quantity
from ...catalogue import TWINS
from ...fracture import CrackTip
from ...mesh import Mesh, with_maps
from ...structure import State, Structure
from . import cavity, crack, geometry
from .repair import Repair
from .sheets import add_bond, bond_shear, picture

_UNDAMAGED = (*q.UNDAMAGED, *proximity.DETAILS, q.TIP_BOND_SHEAR)
WITH_A_CRACK = (*_UNDAMAGED, *q.CRACK_FACES, *q.OVER_THE_CRACK, q.ADHESIVE_SHEAR)
_MOST_TIPS = 40  # So many cracks may share one mesh.


@TWINS.register(
    "fe-two-sheet",
    summary="Skin and patch as two sheets joined by adhesive springs, with the crack or the cavity in the skin",
    gives=q.by_kind(_UNDAMAGED, *q.CRACK_FACES, *q.OVER_THE_CRACK, q.ADHESIVE_SHEAR)
    | {"patched-cavity": (*_UNDAMAGED, *AT_THE_CAVITY, *BOND_SHEARS)},
    assumptions=(
        "Two plane-stress sheets of their real sizes, with any steps, neighbour and disbond, but no bending or "
        "crack-face contact. The bond is a layer of shear springs, which yield at yield_shear if the case gives one. A "
        "cavity's filler is more adhesive, which carries no load in its plane."
    ),
    unsupported_reason=PlateCase.obstacle,
    supports=features.FLAT_PLATE | {features.DISBOND},
)
def two_sheet(case: PlateCase, coarseness: float) -> xr.Dataset:
    return whole_repair(Repair(case, coarseness))


def whole_repair(repair: Repair) -> xr.Dataset:
    """The results of two sheets on this repair's springs."""
    case, solution = repair.case, _solve(repair, None)
    at_tips = solution.space.at(np.transpose(case.tips), repair.layout.bonded[0])
    values = repair.undamaged(solution)
    values[q.TIP_BOND_SHEAR] = np.hypot(*bond_shear(solution, repair.springs, at_tips)).max()
    if isinstance(case, PatchedCavity):
        hollowed = cavity.on_springs(repair, case)
        values |= cavity.stresses(case, hollowed, repair.skin, repair.patch) | cavity.shears(repair, hollowed)
        return cavity.described(repair.result(values), case, hollowed, repair.skin, "the repair")
    unknowns, caption, warnings = solution.size, "the undamaged skin", []

    if isinstance(case, PatchedCrack):

        def cracked(half_length: float) -> tuple[State, dict[Quantity, ArrayLike]]:
            tip = _tip(repair, half_length)
            solved = _solve(repair, tip, **repair.layout.damage(half_length))
            return solved, _read(repair, case, solved, tip)

        by_crack, solution, unknowns = crack.each_crack(case, cracked, _on_shared_meshes(repair, case))
        values |= by_crack | repair.over_the_crack(solution, repair.patch, repair.springs)
        caption = "the repair with its longest crack"
        intensities = np.array([by_crack[q.K], by_crack[q.K_II]])
        if intensities[0].min() < -1e-6 * np.abs(intensities).max():
            text = "a crack is pressed shut, and contact is not modelled. Its faces overlap."
            warnings.append(Notice("crack-shut", text, q.AT_THE_CRACK))

    bond = repair.springs, repair.layout.bonded
    maps = picture(solution, repair.skin, caption, repair.window(solution), repair.patches, bond)
    return with_maps(repair.result(values, warnings), maps, unknowns=unknowns)


def _on_shared_meshes(repair: Repair, case: PatchedCrack) -> dict[float, tuple[int, dict[Quantity, ArrayLike]]]:
    """Solves the shorter cracks that leave the bond elastic. The longest gives the maps, so it has its own mesh."""
    if case.disbond:
        return {}
    shorter = [each for each in sorted(set(case.crack.sizes))[:-1] if geometry.may_share_a_mesh(case, each)]
    solved: dict[float, tuple[int, dict[Quantity, ArrayLike]]] = {}
    for start in range(0, len(shorter) - 1, _MOST_TIPS):
        tips = [_tip(repair, each) for each in shorter[start : start + _MOST_TIPS]]
        mesh = geometry.patched_skin_with_tips(case, repair.coarseness, repair.layer_width, tips)
        for tip, solution in zip(tips, _bonded(repair, mesh).solve_shorter([tip.x for tip in tips]), strict=True):
            if solution is None:
                return solved  # A longer crack yields the bond too.
            solved[tip.x] = solution.size, _read(repair, case, solution, tip)
    return solved


def _tip(repair: Repair, half_length: float) -> CrackTip:
    extent = geometry.skin_extent(repair.case, repair.coarseness, half_length)
    return geometry.crack_tip(half_length, repair.layer_width, extent)


def _read(repair: Repair, case: PatchedCrack, solved: State, tip: CrackTip) -> dict[Quantity, ArrayLike]:
    factors = crack.intensity_factors(solved, repair.skin, tip)
    return crack.faces(case, solved, tip, factors) | crack.bond_beside_crack(case, solved, repair.springs)


def _solve(repair: Repair, tip: CrackTip | None, **disbond: Outline) -> State:
    mesh = geometry.patched_skin(repair.case, repair.coarseness, repair.layer_width, tip, **disbond)
    return _bonded(repair, mesh).solve()


def _bonded(repair: Repair, mesh: Mesh) -> Structure:
    structure = repair.assembled(mesh, 2)
    add_bond(structure, repair.springs, (region for region in repair.layout.bonded if region in mesh.regions))
    return structure
