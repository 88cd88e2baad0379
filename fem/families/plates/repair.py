"""A case as the plate twins see it, and what they read from an undamaged skin."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases.arrays import Floats
from ....cases.kinds.plates import PlateCase
from ....cases.results import plate_quantities as q
from ....cases.results import proximity
from ....cases.results.quantities import Axis, Quantity, dataset
from ... import membrane
from ...mesh.sampling import Probe
from ...mesh.snapshot import Map, snapshot
from ...mesh.triangles import Mesh
from ...parts.bond import ShearSprings
from ..strips.adherend_shear import adherend_give
from . import geometry
from .cure import heated_strain
from .edge_layer import peak_shear
from .quarter import Layer, Quarter, Solution
from .whole import assembly


class Repair:
    """One patch on its share of the skin: by symmetry, half of it if there is a patch on each face."""

    def __init__(self, case: PlateCase, coarseness: float) -> None:
        self.case, self.coarseness = case, coarseness
        load = case.load
        self.skin = Layer.of(case.skin.laminate, load.temperature_change, share=1 / case.patch.sides)
        self.rings = geometry.ring_names(case)
        self.patches: dict[str, Layer] = {}
        heated = heated_strain(case, coarseness) if case.cure else 0.0
        for name, ring in (each for rings in self.rings for each in rings.items()):
            # In a cure the patch is bonded to the heated skin, and then both cool.
            layer = Layer.of(ring.laminate, case.patch_temperature_change)
            self.patches[name] = replace(layer, free_strain=layer.free_strain + heated)
        self.patch = self.patches["patched"]
        self.remote_force = self.skin.thickness * np.array([load.sigma_x, load.sigma_y, load.tau_xy])
        give = adherend_give(case.bonded_pair, case.adherend_shear, coarseness) if case.adherend_shear else 0.0
        self.springs = ShearSprings.of(case.adhesive, may_yield=True, give=give)
        self.elastic_springs = ShearSprings.of(case.adhesive, may_yield=False, give=give)

    @cached_property
    def layer_width(self) -> float:
        """Roughly the distance over which the bond transfers load. It only sizes elements."""
        directions = slice(1, 3 if self.case.has_shear else 2)
        softest = min(np.diag(layer.rigidity)[directions].min() for layer in (self.skin, self.patch))
        return math.sqrt(softest / self.springs.stiffness)

    def assembled(self, mesh: Mesh, *, sheets: int, patch_sheet: int) -> Quarter:
        """The loaded skin and its patches, with no bond yet, and with nothing in a cavity."""
        quarter = assembly(mesh, sheets=sheets, with_shear=self.case.has_shear)
        for region in (region for region in mesh.regions if region != "cavity"):
            quarter.add_layer(self.skin, 0, [region])
            if region != "bare":
                quarter.add_layer(self.patches.get(region, self.patch), patch_sheet, [region])
        quarter.add_remote_load(self.remote_force)
        return quarter

    def rigidly_bonded(self, plan: PlateCase | None = None) -> Solution:
        """The undamaged skin and the patch as one sheet. `plan` puts the same layers in other places."""
        mesh = geometry.patched_skin(plan or self.case, self.coarseness)
        return self.assembled(mesh, sheets=1, patch_sheet=0).solve()

    def skin_stress(self, solution: Solution, x: ArrayLike, y: ArrayLike, region: str | None = None) -> Floats:
        """(points, 3)."""
        return self.skin.stress(solution.strain_at(x, y, 0, region)).T

    def stresses_at_centre(self, solution: Solution) -> tuple[Floats, Floats]:
        """The skin's and the patch's. The patch lies on the last sheet, which is the skin's own in a rigid bond."""
        return self.skin_stress(solution, 0, 0)[0], self.patch.stress(solution.strain_at(0, 0, -1))[:, 0]

    @cached_property
    def idealised(self) -> Solution:
        """Under the two-stage assumptions: a rigid bond and an infinite skin."""
        return Repair(self.case.replace({"skin.width": None, "skin.length": None}), self.coarseness).rigidly_bonded()

    def first_stage(self) -> tuple[Floats, Floats]:
        """`stresses_at_centre` under the two-stage assumptions."""
        return self.stresses_at_centre(self.idealised)

    def crack_line_stress(self, x: Floats) -> Floats:
        """The even part of the first stage's σ_yy and τ_xy on y = 0, as (2, points). A plain ellipse's are uniform."""
        at = x * (self.case.patch.shape != "ellipse" or self.case.detail_key is not None)
        halves = [self.skin_stress(self.idealised, side * at, 0) for side in (1, -1)[: 2 - self.case.is_symmetric]]
        return np.asarray(np.mean(halves, axis=0).T[1:])

    def stations(self) -> dict[Axis, Floats]:
        """The usual stations, as far as the skin reaches."""
        stations = {axis: np.asarray(axis.stations(self.case)) for axis in (q.X, q.Y)}
        extents = geometry.skin_extent(self.case, self.coarseness)
        return {axis: at[at <= extent] for (axis, at), extent in zip(stations.items(), extents, strict=True)}

    def undamaged(self, solution: Solution) -> dict[Quantity, ArrayLike]:
        """The quantities of `UNDAMAGED`; and those that a taper or a neighbour adds, without a curve."""
        case, skin_stress = self.case, partial(self.skin_stress, solution)
        (skin, patch), stations = self.stresses_at_centre(solution), self.stations()
        values: dict[Quantity, ArrayLike] = {
            q.SKIN_STRESS: skin[1],
            q.SKIN_SHEAR: skin[2],
            q.TIP_STRESS: q.worst(skin_stress(0, [y for _, y in case.tips], "bare")[:, 1]),
            q.PATCH_STRESS: patch[1],
            q.SKIN_STRESS_ALONG_X: skin_stress(stations[q.X], 0)[:, 1],
            q.SKIN_STRESS_ALONG_Y: skin_stress(0, stations[q.Y])[:, 1],
            **q.in_the_plies(case, patch),
            **q.at_the_gauges(case, skin_stress),
            **q.on_the_grid(case, skin_stress),
            **q.at_the_edge(case, self.edge_shear(solution)),
        }
        if case.patch.taper:
            values[q.MEAN_SKIN_STRESS] = self._mean_skin_stress(solution)
        if case.neighbour:
            values[proximity.FACING_STRESS] = skin_stress(*proximity.facing_point(case), "bare")[0, 1]
        return values

    def edge_shear(self, solution: Solution) -> float:
        """Read from the springs all round each rim; or with a rigid bond, from sections across the edge."""
        rings = self.rings[0]
        if solution.bond_traction:
            slip = np.hstack([solution.slip_at(ring.outline.samples, name) for name, ring in rings.items()])
            return float(np.hypot(*self.springs.traction(slip)).max())
        edge, layers = self.case.patch.edge, [self.patches[name] for name in rings]
        forces = [
            layer.thickness * layer.stress(solution.strain_at(x, y, 0)).T
            for layer, (x, y) in zip(layers, edge.points.swapaxes(1, 2), strict=True)
        ]
        rigidities, widths = [layer.rigidity for layer in layers], [length for length, _ in self.case.patch.taper]
        return peak_shear(
            edge.normals, self.skin.rigidity, rigidities, widths, np.array(forces), self.springs, self.coarseness
        )

    def _mean_skin_stress(self, solution: Solution) -> float:
        total, area = np.zeros(3), 0.0
        for at in map(solution.mesh.cell_points, self.rings[0]):
            strain = membrane.strain(at.gradient(solution.displacement[0, 0]))
            total, area = total + (strain * at.dx).sum(axis=(1, 2)), area + at.dx.sum()
        return float(self.skin.stress(total[:, None] / area)[1, 0])

    def result(self, values: dict[Quantity, ArrayLike], warnings: Iterable[str] = ()) -> xr.Dataset:
        return dataset(self.case, values, warnings, self.stations())

    def window(self, solution: Solution) -> tuple[float, ...]:
        """The part of the mesh that is worth drawing."""
        patched = solution.mesh.points[:, np.concatenate([solution.mesh.region_nodes(name) for name in self.patches])]
        low, high, margin = patched.min(axis=1), patched.max(axis=1), 0.25 * np.abs(patched).max()
        high = np.minimum(high + margin if solution.is_whole else 6 * margin, solution.mesh.points.max(axis=1))
        return *high, *np.maximum(low - margin, solution.mesh.points.min(axis=1))


def picture(
    solution: Solution,
    skin: Layer,
    patches: Mapping[str, Layer],
    springs: ShearSprings | None,
    caption: str,
    window: tuple[float, ...],
) -> xr.Dataset:
    """The mesh with its maps. `patches` are by region. The patch's and the bond's maps are NaN where there is none."""

    def stress(layers: Mapping[str, Layer], sheet: int, part: str, entry: str) -> Map:
        def read(at: Probe, region: str) -> Floats:
            values = layers.get(region, skin).stress(solution.strain(at, sheet))[("xx", "yy", "xy").index(entry)]
            return np.asarray(values * (1 if region in layers else np.nan))

        return Map("MPa", f"{part} {'τ' if entry == 'xy' else 'σ'}_{entry}", read)

    def displacement(component: int) -> Map:
        field = solution.displacement[:, 0, component].sum(axis=0)
        return Map("mm", f"skin displacement along {'xy'[component]}", lambda at, _: at.value(field))

    def bond_shear(law: ShearSprings, component: int) -> Map:
        def read(at: Probe, region: str) -> Floats:
            share = 1 if region in solution.bond_traction else 0 if region in patches else np.nan
            return np.asarray(share * law.traction(solution.slip(at).sum(axis=0))[component])

        return Map("MPa", f"adhesive τ_{'xy'[component]}z", read)

    entries, everywhere = ("yy", "xx", "xy"), dict.fromkeys(solution.mesh.regions, skin)
    maps = {f"skin_stress_{entry}": stress(everywhere, 0, "skin", entry) for entry in entries}
    maps |= {f"skin_displacement_{axis}": displacement(index) for index, axis in enumerate("xy")}
    if patches:
        maps |= {f"patch_stress_{entry}": stress(patches, -1, "patch", entry) for entry in entries}
    if springs:
        maps |= {f"bond_shear_{axis}": bond_shear(springs, index) for index, axis in enumerate("xy")}
    return snapshot(solution.mesh, maps, caption, window)
