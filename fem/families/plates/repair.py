"""A case as the plate twins see it, and what they read from an undamaged skin."""

import math
from collections.abc import Iterable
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
from ...elements import triangle
from ...mesh import Mesh
from ...parts import ShearLaw
from ...structure import State, Structure
from ..layout import Layout
from ..stiffeners import Stiffeners, spare_fields
from ..strips.adherend_shear import adherend_shear_compliance
from . import geometry
from .cure import heated_strain
from .edge_layer import peak_shear
from .sheets import PATCH, SKIN, Layer, add_bond, bond_shear, sheets, slip


class Repair:
    """Any one patch on its share of the skin: by symmetry, half of it if there is a patch on each face."""

    def __init__(self, case: PlateCase, coarseness: float) -> None:
        self.case, self.coarseness = case, coarseness
        load = case.load
        self.skin = Layer.of(case.skin.laminate, load.temperature_change, share=1 / case.sides)
        self.layout, self.patches = Layout(case), dict[str, Layer]()
        self.stiffeners = Stiffeners(case, np.eye(2), self.skin.free_strain, share=1 / case.sides)
        if not case.is_patched:
            return
        heated = heated_strain(case, coarseness) if case.cure else 0.0
        for region, laminate in self.layout.plies.items():
            # In a cure the patch is bonded to the heated skin, and then both cool.
            layer = Layer.of(laminate, case.patch_temperature_change)
            self.patches[region] = replace(layer, free_strain=layer.free_strain + heated)
        self.patch, glue = self.patches["patched"], case.adhesive
        self.adherend_compliance = (
            adherend_shear_compliance(case.bonded_pair, case.adherend_shear, coarseness) if case.adherend_shear else 0.0
        )
        """The slip per unit of shear stress that skin and patch add to the adhesive's own."""
        self.elastic_springs = ShearLaw(1 / (glue.thickness / glue.material.shear_modulus + self.adherend_compliance))
        self.springs = ShearLaw.perfectly_plastic(self.elastic_springs.stiffness, glue.material.yield_shear)

    @cached_property
    def layer_width(self) -> float:
        """Roughly the distance over which the bond transfers load. It only sizes elements."""
        if not self.case.is_patched:
            return math.inf
        directions = [1, 2] if self.case.has_shear else [1]
        softest = min(np.diag(layer.rigidity)[directions].min() for layer in (self.skin, self.patch))
        return math.sqrt(softest / self.springs.stiffness)

    def shear_strain(self, slips: Floats, springs: ShearLaw) -> Floats:
        """The adhesive's own shear strain, where the sheets slip so far."""
        return (slips - self.adherend_compliance * springs.traction(slips)) / self.case.adhesive.thickness

    def assembled(self, mesh: Mesh, count: int, patch_sheet: slice = PATCH) -> Structure:
        """The loaded skin and its patches on `count` sheets, with no bond yet, and with nothing in a cavity."""
        structure = sheets(mesh, count, is_sheared=self.layout.is_sheared, spare=spare_fields(self.case))
        for region in (region for region in mesh.regions if region != "cavity"):
            if self.layout.has_skin(region):
                self.skin.add_to(structure, SKIN, [region])
            if region in self.patches:
                self.patches[region].add_to(structure, patch_sheet, [region])
        structure.pull(self.skin.thickness * self.case.remote_stress, structure.space.fields[SKIN])
        self.stiffeners.attach(structure)
        return structure

    def bonded(self, mesh: Mesh) -> Structure:
        """The loaded skin, with any patch on its springs."""
        if not self.case.is_patched:
            return self.assembled(mesh, 1)
        structure = self.assembled(mesh, 2)
        add_bond(structure, self.springs, (region for region in self.layout.bonded if region in mesh.regions))
        return structure

    @property
    def before_the_damage(self) -> "Repair":
        """The repair whose springs carry the load while the skin is undamaged."""
        return self

    @cached_property
    def sound(self) -> State:
        """The undamaged skin, with the patch on its springs."""
        mesh = geometry.patched_skin(self.case, self.coarseness * self.layout.finer, self.layer_width)
        return self.bonded(mesh).solve()

    def rigidly_bonded(self, plan: PlateCase | None = None) -> State:
        """The undamaged skin and the patch as one sheet. `plan` puts the same layers in other places."""
        return self.assembled(geometry.patched_skin(plan or self.case, self.coarseness), 1).solve()

    def skin_stress(self, solution: State, x: ArrayLike, y: ArrayLike, region: str | None = None) -> Floats:
        """The skin's stress (xx, yy, xy) anywhere on the plate, shaped (points, 3)."""
        return self.skin.stress(solution, SKIN, solution.space.locate(x, y, region)).T

    def stresses_at_centre(self, solution: State) -> tuple[Floats, Floats]:
        """The skin's stress (xx, yy, xy) at the centre, and then the patch's."""
        at = solution.space.locate(0, 0)
        return self.skin.stress(solution, SKIN, at)[:, 0], self.patch.stress(solution, PATCH, at)[:, 0]

    @cached_property
    def idealised(self) -> State:
        """The undamaged repair under the two-stage assumptions, which are a rigid bond and an infinite skin."""
        return Repair(self.case.replace({"skin.width": None, "skin.length": None}), self.coarseness).rigidly_bonded()

    def first_stage(self) -> tuple[Floats, Floats]:
        """The skin's and the patch's stresses (xx, yy, xy) in MPa at the centre, under the two-stage assumptions."""
        return self.stresses_at_centre(self.idealised)

    def crack_line_stress(self, x: Floats) -> Floats:
        """The even part of the first stage's σ_yy and τ_xy on y = 0, as (2, points). A plain ellipse's are uniform."""
        at = np.zeros_like(x) if self.case.patch.shape == "ellipse" and self.case.detail_key is None else x
        both = self.skin_stress(self.idealised, np.append(at, -at), 0)
        return np.asarray(both.reshape(2, -1, 3).mean(axis=0).T[1:])

    def stations(self) -> dict[Axis, Floats]:
        """The usual stations, as far as the skin reaches."""
        stations = {axis: np.asarray(axis.stations(self.case)) for axis in (q.X, q.Y)}
        extents = geometry.skin_extent(self.case, self.coarseness)
        return {axis: at[at <= extent] for (axis, at), extent in zip(stations.items(), extents, strict=True)}

    def undamaged(self, solution: State) -> dict[Quantity, ArrayLike]:
        """The quantities of `UNDAMAGED`, and the single values that a taper or a neighbour adds."""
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

    def edge_shear(self, solution: State) -> float:
        """The bond's peak shear in MPa at any rim, from its springs, or from sections across it if it is rigid."""
        rings, locate = self.layout.rings[0], solution.space.locate
        if len(solution.space.fields) > 2:
            rims = (solution.space.at(ring.outline.samples, name) for name, ring in rings.items())
            return max(float(np.hypot(*bond_shear(solution, self.springs, at)).max()) for at in rims)
        edge, layers = self.case.patch.edge, [self.patches[name] for name in rings]
        forces = [
            layer.thickness * layer.stress(solution, PATCH, locate(x, y)).T
            for layer, (x, y) in zip(layers, edge.points.swapaxes(1, 2), strict=True)
        ]
        rigidities, widths = [layer.rigidity for layer in layers], [length for length, _ in self.case.patch.taper]
        return peak_shear(
            edge.normals, self.skin.rigidity, rigidities, widths, np.array(forces), self.springs, self.coarseness
        )

    def over_the_crack(
        self, solution: State, patch: Layer, springs: ShearLaw, prior_stress: float = 0.0
    ) -> dict[Quantity, ArrayLike]:
        """The quantities of `OVER_THE_CRACK`. `prior_stress` is the patch's from an earlier stage."""
        mesh, space, layout = solution.mesh, solution.space, self.layout
        slips = solution.at_nodes(slip(space))[..., layout.bonded_along_crack(mesh)].reshape(2, -1)
        assert layout.crack
        if rim := layout.damage(max(layout.crack.sizes)).get("disbond"):
            slips = np.hstack([slips, solution.moved(slip(space), space.at(rim.samples, "patched", side=1))])
        x, region = layout.over_the_crack()
        at = space.locate(x, 0, region if x else None)
        return {
            q.PEAK_SHEAR_STRESS: np.hypot(*springs.traction(slips)).max(),
            q.PEAK_SHEAR_STRAIN: np.hypot(*self.shear_strain(slips, springs)).max(),
            q.PATCH_STRESS_OVER_CRACK: prior_stress + patch.stress(solution, PATCH, at)[1, 0],
        }

    def _mean_skin_stress(self, solution: State) -> float:
        stretching = triangle.in_plane(*solution.space.fields[SKIN])
        strains = [solution.space.strain(region, stretching) for region in self.layout.rings[0]]
        area = sum(each.weights.sum() for each in strains)
        mean = sum(each.of(solution.unknowns) @ each.weights for each in strains) / area
        return float(self.skin.rigidity[1] @ (mean - self.skin.free_strain) / self.skin.thickness)

    def result(self, values: dict[Quantity, ArrayLike], warnings: Iterable[str] = ()) -> xr.Dataset:
        return dataset(self.case, values, warnings, self.stations())

    def window(self, solution: State) -> tuple[float, ...]:
        """The part of the mesh that is worth drawing."""
        mesh = solution.mesh
        patched = mesh.points[:, np.concatenate([mesh.region_nodes(name) for name in mesh.regions if name != "bare"])]
        low, high, margin = patched.min(axis=1), patched.max(axis=1), 0.25 * np.abs(patched).max()
        high = np.minimum(6 * margin if solution.space.is_mirrored.all() else high + margin, mesh.points.max(axis=1))
        return *high, *np.maximum(low - margin, mesh.points.min(axis=1))
