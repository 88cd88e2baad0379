"""What the plate twins do with a cavity, and the twin `fe-cavity-stages`."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ...cases import PatchedCavity
from ...cases import cavity as q
from ...cases.arrays import Floats
from ...cases.plates import PlateCase
from ...cases.quantities import Quantity, dataset
from ..catalogue import TWINS
from ..mesh import Mesh
from ..sampling import probe
from . import geometry
from .quarter import Layer, Quarter, Solution
from .repair import Repair, picture

GIVES = (*q.WITHOUT_THE_CAVITY, *q.AT_THE_CAVITY)


def rigidly_bonded(repair: Repair, case: PatchedCavity) -> Solution:
    """Without a filler, the patch over the cavity is a sheet of its own, joined at the rim."""
    mesh = geometry.patched_skin(case, repair.coarseness, cavity=case.cavity)
    quarter = Quarter(mesh, sheets=2 - case.cavity.filled, with_shear=case.has_shear)
    _add_skin(quarter, repair.skin, case)
    quarter.add_layer(repair.patch, 0, ["patched"])
    quarter.add_layer(repair.patch, 1 - case.cavity.filled, ["cavity"])
    if not case.cavity.filled:
        quarter.tie(np.intersect1d(mesh.region_nodes("cavity"), mesh.region_nodes("patched")))
    quarter.add_remote_load(repair.remote_force)
    return quarter.solve()


def on_springs(repair: Repair, case: PatchedCavity) -> Solution:
    """A filler is more adhesive, so it softens the springs by its depth."""
    mesh = geometry.patched_skin(case, repair.coarseness, repair.layer_width, cavity=case.cavity)
    quarter = Quarter(mesh, sheets=2, with_shear=case.has_shear)
    _add_skin(quarter, repair.skin, case)
    quarter.add_layer(repair.patch, 1, ["patched", "cavity"])
    fillers = {"patched": np.zeros(mesh.basis("patched").dx.size)}
    if case.cavity.filled and not case.is_through:
        fillers["cavity"] = case.cavity.depth_at(_radius(case, mesh)).ravel() / case.patch.sides
    compliance = (
        1 / repair.springs.stiffness + np.concatenate([*fillers.values()]) / case.adhesive.material.shear_modulus
    )
    quarter.add_bond(replace(repair.springs, stiffness=np.tile(1 / compliance, len(quarter.modes))), *fillers)
    quarter.add_remote_load(repair.remote_force)
    return quarter.solve()


def results(repair: Repair, case: PatchedCavity, sound: Solution, solution: Solution) -> xr.Dataset:
    """From the solutions without the cavity and with it."""
    values = {each: value for each, value in repair.undamaged(sound).items() if each in q.WITHOUT_THE_CAVITY}
    return _described(
        case, values | _read(case, solution, repair.skin, repair.patch), solution, repair.skin, "the repair"
    )


@TWINS.register(
    "fe-cavity-stages",
    summary="A rigid bond for the strain at the patch's centre, then that strain on a cavity in an infinite laminate",
    gives={"patched-cavity": q.AT_THE_CAVITY},
    assumptions="Those of eshelby-cavity, with its two conditions on the patch if the cavity is not filled.",
    obstacle=PlateCase.obstacle,
)
def cavity_stages(case: PatchedCavity, coarseness: float) -> xr.Dataset:
    repair = Repair(case, 0.7 * coarseness)
    skin_stress, patch_stress = repair.first_stage()
    force = repair.skin.thickness * skin_stress + repair.patch.thickness * patch_stress
    mesh = geometry.laminate_with_cavity(case.cavity, repair.coarseness)

    def solve(misfit: Floats) -> tuple[Solution, Layer, Floats]:
        """With more free strain in the patch over the cavity. Also the patch's stress at the centre less at the rim."""
        quarter = Quarter(mesh, sheets=1, with_shear=case.has_shear)
        over = replace(repair.patch, free_strain=repair.patch.free_strain + misfit)
        _add_skin(quarter, repair.skin, case)
        quarter.add_layer(repair.patch, 0, ["patched"])
        quarter.add_layer(over, 0, ["cavity"])
        quarter.add_remote_load(force)
        solution = quarter.solve()
        rim = probe(mesh, [0, case.cavity.width / 2], [case.cavity.length / 2, 0], "patched")
        centre = over.stress(solution.strain_on_axis(probe(mesh, 0, 0), 0))[:2, 0]
        return solution, over, centre - np.diag(repair.patch.stress(solution.strain_on_axis(rim, 0)))

    solution, over, unevenness = solve(np.zeros(3))
    if not case.cavity.filled:
        influence = np.transpose([(solve(1e-3 * unit)[2] - unevenness) / 1e-3 for unit in np.eye(3)[:2]])
        solution, over, _ = solve(np.append(np.linalg.solve(influence, -unevenness), 0))
    return _described(case, _read(case, solution, repair.skin, over), solution, repair.skin, "the second stage alone")


def _radius(case: PatchedCavity, mesh: Mesh) -> Floats:
    """At the cavity's integration points, as a fraction of the way to the rim."""
    x, y = np.asarray(mesh.basis("cavity").global_coordinates())
    return np.hypot(2 * x / case.cavity.width, 2 * y / case.cavity.length)


def _add_skin(quarter: Quarter, skin: Layer, case: PatchedCavity) -> None:
    quarter.add_layer(skin, 0, [region for region in quarter.mesh.regions if region != "cavity"])
    if not case.is_through:
        quarter.add_layer(skin, 0, ["cavity"], share=case.remaining(_radius(case, quarter.mesh)))


def _read(case: PatchedCavity, solution: Solution, skin: Layer, patch: Layer) -> dict[Quantity, ArrayLike]:
    def stress(layer: Layer, sheet: int, x: ArrayLike, y: ArrayLike, region: str) -> Floats:
        return layer.stress(solution.strain_on_axis(probe(solution.mesh, x, y, region), sheet))[1]

    a, b = case.cavity.width / 2, case.cavity.length / 2
    across = stress(skin, 0, a * np.asarray(q.ACROSS.stations(case)), 0, "cavity")
    return {
        q.BOTTOM_STRESS: across[0],
        q.SIDE_STRESS: stress(skin, 0, a, 0, "patched")[0],
        q.END_STRESS: stress(skin, 0, 0, b, "patched")[0],
        q.PATCH_STRESS: stress(patch, -1, 0, 0, "cavity")[0],
        q.BOTTOM_CURVE: across,
    }


def _described(
    case: PatchedCavity, values: dict[Quantity, ArrayLike], solution: Solution, skin: Layer, caption: str
) -> xr.Dataset:
    reach = 1.5 * max(case.cavity.width, case.cavity.length)
    window = np.minimum(reach, solution.mesh.points.max(axis=1))
    maps = picture(solution, skin, None, None, f"{caption}, around its cavity", (window[0], window[1]))
    if case.is_through:
        in_hole = np.unique(maps["cell_nodes"].values[solution.mesh.regions["cavity"]])
        for name in (name for name in maps.data_vars if str(name).startswith("skin_")):
            maps[name].values[in_hole] = np.nan
    return dataset(case, values).assign(maps).assign_attrs(maps.attrs, unknowns=solution.unknowns)
