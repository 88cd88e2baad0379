"""A case as the bending twins see it. Strains count from the skin's free expansion, so only the patch would grow."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ....cases.arrays import Floats
from ....cases.kinds.plates import PlateCase
from ....cases.materials.laminate import Laminate, strain_rotation
from ....cases.materials.layers import Stack
from ....cases.materials.section import through_thickness
from ....cases.results import bending
from ....cases.results.notices import Notice
from ....cases.results.quantities import Quantity
from ...mesh.sampling import Probe, probe
from ...mesh.snapshot import Map
from ...mesh.triangles import Mesh
from ...solvers import newton
from ..plates.cure import heated_strain
from ..plates.geometry import ring_names
from . import geometry
from .structure import PLATE, Part, State, Structure

# A quadrant cannot twist, so the terms that would make it are left out.
_DIRECT = np.tile([True, True, False], 2)
_ORTHOTROPIC = _DIRECT[:, None] == _DIRECT
_SHEAR_FACTOR = 5 / 6
_STEEPEST = 0.2
ROUGH = 0.7
"""The coarseness of the mesh on which the load is followed and the skin's stability is tested."""


class Repair:
    def __init__(self, case: PlateCase, coarseness: float) -> None:
        self.case, self.coarseness, self.skin = case, coarseness, case.skin.laminate
        self.patches = {name: ring.laminate for name, ring in ring_names(case)[0].items()}
        self.patch = self.patches["patched"]
        self.is_large = case.bending == "large-deflection"
        self.remote = self.skin.thickness * np.array([case.load.sigma_x, case.load.sigma_y])
        heated = heated_strain(case, coarseness) if case.cure else 0.0
        self.fitted = heated - self.skin.free_strain(case.load.temperature_change)
        """The strain at which the patch's plies, were it not for their own expansion, would be free of stress."""

    @property
    def tension_layer(self) -> float:
        """Roughly the distance over which a membrane force damps bending. It only sizes elements."""
        force = max(np.abs(self.remote).max(), np.abs(self.patch_expansion(self.patch)[:2]).max() / 3)
        return math.sqrt(self.skin.D[1, 1] / force) if self.is_large and force else math.inf

    @property
    def bond_layers(self) -> tuple[float, float]:
        """The same for the bond: its shear at a rim, and its peel beside a crack."""
        (shear, peel), softest = (
            bending.bond_stiffness(self.case.adhesive),
            np.minimum(self.skin.stiffness, self.patch.stiffness),
        )
        return min(self.tension_layer, math.sqrt(softest[1, 1] / shear)), 2 * (4 * softest[4, 4] / peel) ** 0.25

    def patch_expansion(self, patch: Laminate) -> Floats:
        """(N, M) about its own mid-plane."""
        own = patch.expansion_forces(self.case.patch_temperature_change)
        return np.asarray(_DIRECT * (own + patch.stiffness[:, :3] @ self.fitted))

    def skin_plate(self, fields: Floats, shear: Floats | None = None) -> Part:
        return Part.plate(fields, self.skin.stiffness, shear)

    def patch_plate(self, region: str, fields: Floats, height: float, shear: Floats | None = None) -> Part:
        """Its underside lies at a `height` above the plane that `fields` describe."""
        patch, own = self.patches.get(region, self.patch), fields.copy()
        own[:2] += (height + patch.thickness / 2) * fields[3:]
        return Part.plate(own, _ORTHOTROPIC * patch.stiffness, shear, self.patch_expansion(patch))

    def held(self, mesh: Mesh, parts: Callable[[str], Sequence[Part]], plates: int) -> Structure:
        """Loaded and supported. The first plate is the skin."""
        structure = Structure(mesh, PLATE * plates, {region: parts(region) for region in mesh.regions})
        structure.cut[:5] = True
        structure.pull(self.remote, *np.eye(5 * plates)[:2])
        self.support(structure, deflection=[2], turning=([3], [4]))
        return structure

    def support(self, structure: Structure, deflection: list[int], turning: tuple[list[int], list[int]]) -> None:
        """The skin's fields that deflect it, and that turn it along x and y. Where it is infinite its cut is pinned."""
        skin = self.case.skin
        structure.hold("end", deflection + turning[0] + turning[1] * bool(skin.length and skin.ends == "clamped"))
        if self.case.patch.is_full_width and not skin.width:
            structure.hold("side", np.flatnonzero(structure.directions == "x"))
        elif not skin.width or skin.side_edges in ("pinned", "clamped"):
            is_clamped = bool(skin.width and skin.side_edges == "clamped")
            structure.hold("side", deflection + turning[1] + turning[0] * is_clamped)

    def solve(self, structure: Structure, rough: Callable[[], State]) -> State:
        return newton.refine(structure, rough()) if self.is_large else structure.solve()

    def stresses(self, state: State, at: Probe, region: str = "patched") -> Floats:
        """(4, points): the mean and the bending σ_yy of the skin, then of any patch, which is the second part."""
        layers = self.skin, self.patches.get(region, self.patch)
        found = np.full((2, 2, at.nodes.shape[1]), np.nan)
        for row, part, layer in zip(found, state.structure.parts[region], layers, strict=False):
            row[:] = bending.stresses(state.forces(part, at), layer.thickness)
        return found.reshape(4, -1)

    def undamaged(self, state: State) -> dict[Quantity, ArrayLike]:
        """`AT_THE_CENTRE`, and the deflections."""
        centre = self.stresses(state, probe(state.mesh, 0, 0))[:, 0]
        curve = probe(state.mesh, 0, bending.ON_THE_AXIS.stations(self.case)).value(state.nodal[2])
        deflections = {bending.DEFLECTION: curve - curve[0], bending.MAX_DEFLECTION: np.abs(state.nodal[2]).max()}
        return dict(zip(bending.AT_THE_CENTRE, centre, strict=True)) | deflections

    def warnings(self, state: State) -> Iterator[str]:
        yield from bending.case_warnings(self.case)
        case = self.case
        if self.is_large and not (
            case.patch.is_full_width or case.load.sigma_y or (case.skin.width and case.skin.length)
        ):
            yield Notice(
                "skin-cut-off",
                f"the skin is cut off and pinned at {geometry.LARGE_DEFLECTION_REACH:g} times the patch's size. With "
                "no tension its stresses never settle as it grows, so give skin.width and skin.length.",
            )
        if self.is_large and (slope := np.hypot(*state.nodal[3:5]).max()) > _STEEPEST:
            yield Notice(
                "large-rotation",
                f"the skin turns by {math.degrees(slope):.0f}°, where von Kármán's theory holds to about 11°.",
            )

    def maps(self, state: State) -> dict[str, Map]:
        def stress(row: int, meaning: str) -> Map:
            return Map("MPa", meaning, lambda at, region: self.stresses(state, at, region)[row])

        def displacement(field: int, meaning: str, datum: float = 0.0) -> Map:
            return Map("mm", meaning, lambda at, _: at.value(state.nodal[field]) - datum)

        centre = float(probe(state.mesh, 0, 0).value(state.nodal[2])[0])
        return {
            "skin_deflection": displacement(2, "skin deflection, less its centre's", centre),
            "skin_stress_yy": stress(0, "skin mean σ_yy"),
            "skin_bending_stress_yy": stress(1, "skin bending σ_yy, on the unpatched face"),
            "patch_stress_yy": stress(2, "patch mean σ_yy"),
            "patch_bending_stress_yy": stress(3, "patch bending σ_yy, on the bonded face"),
        } | {
            f"skin_displacement_{axis}": displacement(field, f"skin displacement along {axis}, less its free expansion")
            for field, axis in enumerate("xy")
        }

    def window(self, mesh: Mesh) -> tuple[float, ...]:
        """The part of the mesh that is worth drawing."""
        patch = self.case.patch
        reach = 0.75 * (patch.span[1] if patch.is_full_width else max(patch.extent))
        return tuple(np.minimum(reach, mesh.points.max(axis=1)))


def shear_stiffness(stack: Stack, thickness: float) -> Floats:
    """(xz, yz), of that much of the stack from its first ply."""
    angles = stack.layup or (0.0,)
    edges = np.minimum(np.linspace(0, stack.full_thickness, len(angles) + 1), thickness)
    moduli = np.einsum("pij,i->pj", strain_rotation(angles)[:, :2, :2], through_thickness(stack.material)[2:])
    return np.asarray(_SHEAR_FACTOR * np.diff(edges) @ moduli)
