"""A flat repair as stacked sheets. Sheet 0 is the skin, which alone is cut by the crack and loaded at its edges.

The last sheet is the patch's. With a rigid bond there is only one, on which skin and patch strain together.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ....cases.arrays import Floats
from ....cases.materials.laminate import Laminate
from ...elements import Space, triangle
from ...mesh import Map, Mesh, Probe, rows, snapshot
from ...parts import ShearLaw, membrane, shear_bond
from ...structure import State, Structure
from ..layout import is_hole

if TYPE_CHECKING:
    import xarray as xr

SKIN, PATCH = slice(0, 2), slice(-2, None)
"""The fields of each sheet."""


def sheets(mesh: Mesh, count: int = 1, *, is_sheared: bool = False, spare: str = "") -> Structure:
    return Structure(Space(mesh, "xy" * count, is_sheared=is_sheared, spare=spare), cut=2)


@dataclass(frozen=True, eq=False)
class Layer:
    """A skin or a patch, whose force per width is N = rigidity (ε − free_strain)."""

    rigidity: Floats
    thickness: float
    free_strain: Floats

    @classmethod
    def of(cls, laminate: Laminate, temperature_change: float, share: float = 1.0) -> Layer:
        return cls(share * laminate.A, share * laminate.thickness, laminate.free_strain(temperature_change))

    def unheated(self) -> Layer:
        return replace(self, free_strain=np.zeros(3))

    def add_to(self, structure: Structure, sheet: slice, regions: Iterable[str], share: Floats | None = None) -> None:
        """Adds the layer to a sheet in some regions. `share` is how much of its thickness is left at each point."""
        rigidity, expansion = self.rigidity, self.rigidity @ self.free_strain[:, None]
        if share is not None:
            rigidity, expansion = rigidity[..., None] * share, expansion * share
        space = structure.space
        structure.parts += [membrane(space, each, space.fields[sheet], rigidity, expansion) for each in regions]

    def stress(self, state: State, sheet: slice, at: Probe) -> Floats:
        """The mean stress (xx, yy, xy) in MPa, shaped (3, points)."""
        strain = state.read(triangle.in_plane(*state.space.fields[sheet]), at)
        return np.asarray(self.rigidity @ (strain - self.free_strain[:, None]) / self.thickness)


def slip(space: Space) -> Floats:
    """The skin's displacement less the patch's."""
    return space.fields[SKIN] - space.fields[PATCH]


def add_bond(structure: Structure, law: ShearLaw, regions: Iterable[str]) -> None:
    space = structure.space
    structure.parts += [shear_bond(space.strain(each, triangle.values(*slip(space))), law) for each in regions]


def bond_shear(state: State, law: ShearLaw, at: Probe) -> Floats:
    """The bond's stresses (τ_xz, τ_yz) in MPa, shaped (2, points)."""
    return law.traction(state.moved(slip(state.space), at))


def picture(
    state: State,
    skin: Layer,
    caption: str,
    window: tuple[float, ...],
    patches: Mapping[str, Layer] | None = None,
    bond: tuple[ShearLaw, Collection[str]] | None = None,
) -> xr.Dataset:
    """The mesh with its maps. `patches` are by region, and `bond` has a law and its regions. Absent parts are NaN."""

    def stresses(layers: Mapping[str, Layer], sheet: slice, part: str) -> dict[str, Map]:
        def read(at: Probe, region: str) -> Floats:
            return layers[region].stress(state, sheet, at)[[1, 0, 2]] if region in layers else np.full(3, np.nan)

        return rows("MPa", read, {f"{part}_stress_{each[2:]}": f"{part} {each}" for each in ("σ_yy", "σ_xx", "τ_xy")})

    def shear(law: ShearLaw, bonded: Collection[str], at: Probe, region: str) -> Floats:
        return (
            bond_shear(state, law, at) if region in bonded else np.full(2, np.nan if region.endswith("bare") else 0.0)
        )

    def moved(at: Probe, region: str) -> Floats:
        return np.full(2, np.nan) if is_hole(region) else state.moved(state.space.fields[SKIN], at)

    displacements = {f"skin_displacement_{axis}": f"skin displacement along {axis}" for axis in "xy"}
    maps = stresses({region: skin for region in state.mesh.regions if not is_hole(region)}, SKIN, "skin")
    maps |= rows("mm", moved, displacements)
    if patches:
        maps |= stresses(patches, PATCH, "patch")
    if bond:
        maps |= rows("MPa", partial(shear, *bond), {f"bond_shear_{axis}": f"adhesive τ_{axis}z" for axis in "xy"})
    return snapshot(state.mesh, maps, caption, window)
