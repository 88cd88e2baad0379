"""A case as the plate twins see it, and what they read from an undamaged skin."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ...cases import plate_quantities as q
from ...cases.arrays import Floats
from ...cases.plates import PlateCase
from ...cases.quantities import Axis, Quantity, dataset
from ..bond import ShearSprings
from ..sampling import Probe, probe
from ..snapshot import Map, snapshot
from ..strips.adherend_shear import adherend_give
from . import geometry
from .cure import heated_strain
from .quarter import Layer, Quarter, Solution


class Repair:
    """One patch on its share of the skin: by symmetry, half of it if there is a patch on each face."""

    def __init__(self, case: PlateCase, coarseness: float) -> None:
        self.case, self.coarseness = case, coarseness
        load = case.load
        self.skin = Layer.of(case.skin.laminate, load.temperature_change, share=1 / case.patch.sides)
        self.patch = Layer.of(case.patch.laminate, load.temperature_change)
        if case.cure:
            # The patch is bonded to the heated skin, and then both cool.
            cooled = heated_strain(case, coarseness) - case.patch.laminate.free_strain(case.cure.temperature)
            self.patch = replace(self.patch, free_strain=self.patch.free_strain + cooled)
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

    def rigidly_bonded(self) -> Solution:
        """The undamaged skin and the patch as one sheet."""
        mesh = geometry.patched_skin(self.case, self.coarseness)
        quarter = Quarter(mesh, sheets=1, with_shear=self.case.has_shear)
        quarter.add_layer(self.skin, 0, ["patched", "bare"])
        quarter.add_layer(self.patch, 0, ["patched"])
        quarter.add_remote_load(self.remote_force)
        return quarter.solve()

    def stresses_at_centre(self, solution: Solution) -> tuple[Floats, Floats]:
        """The skin's and the patch's. The patch lies on the last sheet, which is the skin's own in a rigid bond."""
        centre = probe(solution.mesh, 0, 0)
        skin, patch = (solution.strain_on_axis(centre, sheet) for sheet in (0, -1))
        return self.skin.stress(skin)[:, 0], self.patch.stress(patch)[:, 0]

    @cached_property
    def _idealised(self) -> Solution:
        """Under the two-stage assumptions: a rigid bond and an infinite skin."""
        return Repair(self.case.replace({"skin.width": None, "skin.length": None}), self.coarseness).rigidly_bonded()

    def first_stage(self) -> tuple[Floats, Floats]:
        """`stresses_at_centre` under the two-stage assumptions."""
        return self.stresses_at_centre(self._idealised)

    def crack_line_stress(self, x: Floats) -> Floats:
        """The first stage's σ_yy and τ_xy on y = 0, as (2, points). An ellipse's are those at its centre."""
        at = probe(self._idealised.mesh, x * (self.case.patch.shape != "ellipse"), 0)
        return self.skin.stress(self._idealised.strain_on_axis(at, 0))[1:]

    def stations(self) -> dict[Axis, Floats]:
        """The usual stations, as far as the skin reaches."""
        stations = {axis: np.asarray(axis.stations(self.case)) for axis in (q.X, q.Y)}
        extents = geometry.skin_extent(self.case, self.coarseness)
        return {axis: at[at <= extent] for (axis, at), extent in zip(stations.items(), extents, strict=True)}

    def undamaged(self, solution: Solution) -> dict[Quantity, ArrayLike]:
        """The quantities of `UNDAMAGED`."""

        def skin_stress(x: ArrayLike, y: ArrayLike, region: str | None = None) -> Floats:
            return self.skin.stress(solution.strain_on_axis(probe(solution.mesh, x, y, region), 0))[1]

        (skin, patch), stations = self.stresses_at_centre(solution), self.stations()
        return {
            q.SKIN_STRESS: skin[1],
            q.SKIN_SHEAR: skin[2],
            q.TIP_STRESS: skin_stress(0, self.case.patch.span[1] / 2, "bare")[0],
            q.PATCH_STRESS: patch[1],
            q.SKIN_STRESS_ALONG_X: skin_stress(stations[q.X], 0),
            q.SKIN_STRESS_ALONG_Y: skin_stress(0, stations[q.Y]),
            **q.in_the_plies(self.case, patch),
            **q.at_the_gauges(self.case, partial(self._skin_stress, solution)),
        }

    def result(
        self, undamaged: Solution, values: dict[Quantity, ArrayLike], warnings: Iterable[str] = ()
    ) -> xr.Dataset:
        labelled = dataset(self.case, values, warnings, self.stations())
        return q.with_field(labelled, self.case, partial(self._skin_stress, undamaged))

    def _skin_stress(self, solution: Solution, x: Floats, y: Floats) -> Floats:
        return self.skin.stress(solution.strain_anywhere(x, y, 0)).T

    @property
    def patch_window(self) -> tuple[float, float]:
        width, length = geometry.skin_extent(self.case, self.coarseness)
        reach = 0.75 * max(self.case.patch.extent)
        return min(width, reach), min(length, reach)


def picture(
    solution: Solution,
    skin: Layer,
    patch: Layer | None,
    springs: ShearSprings | None,
    caption: str,
    window: tuple[float, float],
) -> xr.Dataset:
    """The mesh with its maps. The patch's and the bond's are NaN where there is no patch."""

    def stress(layer: Layer, sheet: int, part: str, entry: str) -> Map:
        index = ("xx", "yy", "xy").index(entry)
        symbol = "τ_xy" if entry == "xy" else f"σ_{entry}"
        return Map("MPa", f"{part} {symbol}", lambda at, _: layer.stress(solution.strain(at, sheet))[index])

    def displacement(component: int) -> Map:
        field = solution.displacement[:, 0, component].sum(axis=0)
        return Map("mm", f"skin displacement along {'xy'[component]}", lambda at, _: at.value(field))

    def bond_shear(law: ShearSprings, component: int) -> Map:
        meaning = f"adhesive τ_{'xy'[component]}z"
        return Map("MPa", meaning, lambda at, _: law.traction(solution.slip(at).sum(axis=0))[component])

    def under_patch(field: Map) -> Map:
        def read(at: Probe, region: str) -> Floats:
            return field.read(at, region) * (1 if region == "patched" else np.nan)

        return field._replace(read=read)

    entries = ("yy", "xx", "xy")
    maps = {f"skin_stress_{entry}": stress(skin, 0, "skin", entry) for entry in entries}
    maps |= {f"skin_displacement_{axis}": displacement(index) for index, axis in enumerate("xy")}
    if patch:
        maps |= {f"patch_stress_{entry}": under_patch(stress(patch, -1, "patch", entry)) for entry in entries}
    if springs:
        maps |= {f"bond_shear_{axis}": under_patch(bond_shear(springs, index)) for index, axis in enumerate("xy")}
    return snapshot(solution.mesh, maps, caption, window)
