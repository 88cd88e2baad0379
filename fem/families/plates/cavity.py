"""What the plate twins do with a cavity, and the twin `fe-cavity-stages`."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import PatchedCavity, features
from ....cases.arrays import Floats
from ....cases.kinds import cavity as q
from ....cases.kinds.plates import PlateCase
from ....cases.results.plate_quantities import PEAK_SHEAR_ANYWHERE, worst
from ....cases.results.quantities import Quantity, dataset
from ...catalogue import TWINS
from ...mesh.triangles import Mesh
from ...parts.bond import ShearSprings
from . import geometry
from .edge_layer import peak_shear
from .quarter import Layer, Quarter, Solution
from .repair import Repair, picture


def rigidly_bonded(repair: Repair, case: PatchedCavity) -> Solution:
    """Without a filler, the patch over the cavity is a sheet of its own, joined at the rim."""
    mesh = geometry.patched_skin(case, repair.coarseness, cavity=case.cavity.outline)
    quarter = repair.assembled(mesh, sheets=2 - case.cavity.filled, patch_sheet=0)
    _add_cavity(quarter, case, repair.skin, repair.patch, 1 - case.cavity.filled)
    if not case.cavity.filled:
        rim = np.intersect1d(mesh.region_nodes("cavity"), mesh.region_nodes("patched"))
        quarter.tie(rim, rim, sheets=(0, 1))
    return quarter.solve()


def on_springs(repair: Repair, case: PatchedCavity) -> Solution:
    mesh = geometry.patched_skin(case, repair.coarseness, repair.layer_width, cavity=case.cavity.outline)
    quarter = repair.assembled(mesh, sheets=2, patch_sheet=1)
    _add_cavity(quarter, case, repair.skin, repair.patch, 1)
    stiffness = {
        region: np.full(mesh.cell_points(region).dx.size, repair.springs.stiffness) for region in repair.patches
    }
    if case.cavity.filled and not case.is_through:
        stiffness["cavity"] = _filled(repair, case, _radius(case, mesh).ravel()).stiffness
    everywhere = np.tile(np.concatenate([*stiffness.values()]), len(quarter.modes))
    quarter.add_bond(replace(repair.springs, stiffness=everywhere), *stiffness)
    return quarter.solve()


def shears(repair: Repair, case: PatchedCavity, solution: Solution) -> dict[Quantity, ArrayLike]:
    """`BOND_SHEARS`, from the springs round the rim and in any filler."""
    rim = case.cavity.outline.samples
    tractions = [repair.springs.traction(solution.slip_at(rim, "patched"))]
    if "cavity" in solution.bond_traction:
        radius = np.linspace(0.05, 1, 20)
        inside = np.multiply.outer(rim[:, ::10], radius).reshape(2, -1)
        filler = _filled(repair, case, np.tile(radius, inside.shape[1] // len(radius)))
        tractions.append(filler.traction(solution.slip_at(inside, "cavity")))
    at_cavity = float(np.hypot(*np.hstack(tractions)).max())
    return {q.RIM_SHEAR: at_cavity, PEAK_SHEAR_ANYWHERE: max(at_cavity, repair.edge_shear(solution))}


@TWINS.register(
    "fe-cavity-stages",
    summary="A rigid bond for the strain at the patch's centre, then that strain on a cavity in an infinite laminate",
    gives={"patched-cavity": (*q.AT_THE_CAVITY, *q.BOND_SHEARS)},
    assumptions="Those of eshelby-cavity, with its two conditions on the patch if the cavity is not filled.",
    obstacle=PlateCase.obstacle,
    supports=features.FLAT_PLATE - {features.FINITE_SKIN},
)
def cavity_stages(case: PatchedCavity, coarseness: float) -> xr.Dataset:
    repair = Repair(case, 0.7 * coarseness)
    skin_stress, patch_stress = repair.first_stage()
    force = repair.skin.thickness * skin_stress + repair.patch.thickness * patch_stress
    mesh = geometry.laminate_with_cavity(case.cavity.outline, repair.coarseness)

    def solve(misfit: Floats) -> tuple[Solution, Layer, Floats]:
        """With more free strain in the patch over the cavity. Also its stress at the centre less at the axes' ends."""
        quarter = Quarter(mesh, sheets=1, with_shear=case.has_shear)
        over = replace(repair.patch, free_strain=repair.patch.free_strain + misfit)
        for layer in (repair.skin, repair.patch):
            quarter.add_layer(layer, 0, ["patched"])
        _add_cavity(quarter, case, repair.skin, over, 0)
        quarter.add_remote_load(force)
        solution = quarter.solve()
        rim = solution.strain_at([0, case.cavity.width / 2], [case.cavity.length / 2, 0], 0, "patched")
        return solution, over, over.stress(solution.strain_at(0, 0, 0)) - repair.patch.stress(rim)

    solution, over, excess = solve(np.zeros(3))
    if not case.cavity.filled:
        influence = np.transpose([np.diag(solve(1e-3 * unit)[2] - excess) / 1e-3 for unit in np.eye(3)[:2]])
        solution, over, _ = solve(np.append(np.linalg.solve(influence, -np.diag(excess)), 0))
    # Sections across the rim pass what the cavity adds to the patch's force at the centre.
    taken = repair.patch.thickness * (over.stress(solution.strain_at(0, 0, 0)).T - patch_stress)
    normals = case.cavity.outline.stations()[1]
    rigidities = [repair.patch.rigidity]
    at_cavity = peak_shear(
        normals, repair.skin.rigidity, rigidities, [], np.tile(taken, (1, len(normals), 1)), repair.springs, coarseness
    )
    values = stresses(case, solution, repair.skin, over)
    values |= {q.RIM_SHEAR: at_cavity, PEAK_SHEAR_ANYWHERE: max(at_cavity, repair.edge_shear(repair.idealised))}
    return described(dataset(case, values), case, solution, repair.skin, "the second stage alone")


def _filled(repair: Repair, case: PatchedCavity, radius: Floats) -> ShearSprings:
    """A filler is more adhesive, so it softens the springs by its depth."""
    filler = case.cavity.depth_at(radius) / (case.patch.sides * case.adhesive.material.shear_modulus)
    return replace(repair.springs, stiffness=1 / (1 / repair.springs.stiffness + filler))


def _radius(case: PatchedCavity, mesh: Mesh) -> Floats:
    """At the cavity's integration points, as a fraction of the way to the rim."""
    x, y = mesh.cell_points("cavity").value(mesh.points)
    return np.hypot(2 * x / case.cavity.width, 2 * y / case.cavity.length)


def _add_cavity(quarter: Quarter, case: PatchedCavity, skin: Layer, patch: Layer, patch_sheet: int) -> None:
    quarter.add_layer(patch, patch_sheet, ["cavity"])
    if not case.is_through:
        quarter.add_layer(skin, 0, ["cavity"], share=case.remaining(_radius(case, quarter.mesh)))


def stresses(case: PatchedCavity, solution: Solution, skin: Layer, patch: Layer) -> dict[Quantity, ArrayLike]:
    """`AT_THE_CAVITY`. Each at the rim is the worse of two."""

    def stress(x: ArrayLike, y: ArrayLike, region: str) -> Floats:
        return skin.stress(solution.strain_at(x, y, 0, region))[1]

    a, b = case.cavity.width / 2, case.cavity.length / 2
    across = stress(a * np.asarray(q.ACROSS.stations(case)), 0, "cavity")
    return {
        q.BOTTOM_STRESS: across[0],
        q.SIDE_STRESS: worst(stress([a, -a], 0, "patched")),
        q.END_STRESS: worst(stress(0, [b, -b], "patched")),
        q.BOTTOM_CURVE: across,
        **q.over_the_cavity(case, patch.stress(solution.strain_at(0, 0, -1, "cavity"))[:, 0]),
    }


def described(values: xr.Dataset, case: PatchedCavity, solution: Solution, skin: Layer, caption: str) -> xr.Dataset:
    reach, points = 1.5 * max(case.cavity.width, case.cavity.length), solution.mesh.points
    window = *np.minimum(reach, points.max(axis=1)), *np.maximum(-reach, points.min(axis=1))
    maps = picture(solution, skin, {}, None, f"{caption}, around its cavity", window)
    if case.is_through:
        in_hole = np.unique(maps["cell_nodes"].values[solution.mesh.regions["cavity"]])
        for name in (name for name in maps.data_vars if str(name).startswith("skin_")):
            maps[name].values[in_hole] = np.nan
    return values.assign(maps).assign_attrs(maps.attrs, unknowns=solution.unknowns)
