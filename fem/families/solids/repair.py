"""A skin and any patch as solid layers. A plate that is symmetric about the skin's mid-plane is the half above it."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ....cases.arrays import Floats
from ....cases.geometry.outline import Outline, Point
from ....cases.kinds.plates import PlateCase
from ...elements import Space, triangle
from ...fracture import CrackTip
from ...mesh import Refinement, probe
from ...parts import Elastic, Iterate, LargeDeflection, Nonlinear, ShearLaw, layers, shear_bond
from ...parts.layers import Plies
from ...solvers import newton
from ...structure import State, Structure
from ..bending import geometry
from ..bending.repair import Repair
from ..bending.two_plate import rough_state

# At degree 5 the factors alone would fill over 4 GB.
_HIGHEST_DEGREE = 4


class Spot(NamedTuple):
    """A point at which the adhesive ends and its stress is read. Each step `inwards` leads 1 mm away from that end."""

    point: Point
    inwards: Point


class Solids(Repair):
    """With `has_cavity`, the skin of a flat-bottomed cavity is two layers, which meet at the level of its floor."""

    def __init__(self, case: PlateCase, coarseness: float, *, has_cavity: bool = False) -> None:
        super().__init__(case if case.bends else case.replace({"bending": "restrained"}), coarseness)
        shares = 1 if case.is_eccentric else 2
        self.thickness, self.remote = self.skin.thickness / shares, self.remote / shares
        self.degree = int(np.clip(round(0.5 - 2 * math.log2(coarseness)), 1, _HIGHEST_DEGREE))
        cavity, skin = self.layout.cavity, [self.thickness]
        if has_cavity and cavity and cavity.profile == "flat" and self.layout.has_skin("cavity"):
            skin = [self.thickness - cavity.depth / shares, cavity.depth / shares]
        # With no patch, the two upper layers get no stiffness and are not solved for, so any thickness serves.
        thickest = max((each.thickness for each in self.layout.plies.values()), default=self.thickness)
        glue = case.adhesive.thickness if case.is_patched else self.thickness
        self.in_skin, self.in_glue, self.in_patch = layers.stacked(skin, glue, thickest, self.degree)
        self.skin_mean = np.tensordot(skin, [each.mean() for each in self.in_skin], 1) / self.thickness
        """The skin's displacement as a mean through its thickness, shaped (3, fields)."""
        self.skin_stiffness = layers.smeared(case.skin.material, case.skin.layup or (0.0,))

    def solved(self, tip: CrackTip | None = None, spots: Sequence[Spot] = (), /, **damage: Outline) -> State:
        """Solves the repair, with elements smaller than the bond is thick at each of the `spots`."""
        structure = self.assembled(tip, spots, (), **damage)
        return self._with_large_deflection(structure) if self.is_large else structure.solve()

    def assembled(
        self, tip: CrackTip | None, spots: Sequence[Spot], shorter: Sequence[CrackTip], /, **damage: Outline
    ) -> Structure:
        """The loaded repair, on a mesh that also suits any `shorter` cracks."""
        # The degree rises as well, so the plan is refined at half of the usual rate.
        (rim, beside), fields = self.bond_layers, self.skin_mean.shape[1]
        in_plan, size = 1.08 * math.sqrt(self.coarseness) * self.layout.finer, self.coarseness * self.in_glue.thickness
        folded = (np.where(self.layout.is_mirrored, np.abs(each.point), each.point).tolist() for each in spots)
        more = [Refinement((x, y), size) for x, y in folded]
        if not (tip or damage):  # The stresses of the plies are read at the centre.
            more.append(Refinement((0.0, 0.0), 0.05 * in_plan * min(self.case.patch.span)))
        mesh = geometry.patched_skin(self.case, in_plan, rim, tip and (tip, beside), more, shorter, **damage)
        space = Space(mesh, "xyz" * (fields // 3), is_sheared=self.layout.is_sheared, bends=True)
        structure = Structure(space, cut=fields - 3 * (self.degree + 1))
        structure.parts += [part for region in mesh.regions for part in self._parts(space, region)]
        if self.case.bends:
            self.load_and_hold(structure, self.skin_mean[:2], deflection=2, turning=(3, 4))
        else:
            structure.pull(self.remote, self.skin_mean[:2])
            structure.hold(np.arange(mesh.size), [2])
        return structure

    def skin_plies(self, region: str) -> list[Plies]:
        """The skin's layers in a region, from its unpatched face upwards."""
        if not self.layout.has_skin(region):
            return []
        stiffness, shape = self.skin_stiffness, self._shape(region, is_skin=True)
        present = self.in_skin[:1] if region == "cavity" else self.in_skin
        return [
            Plies(each, np.array([0, each.thickness]), stiffness[None], 0, self.is_large, shape) for each in present
        ]

    def patch_plies(self, region: str) -> Plies:
        stack = self.layout.stacks[region]
        turns, fitted = layers.to_plies(stack.layup or (0.0,)), [*self.fitted, self.fitted[0], 0, 0]
        grown = np.linalg.inv(turns) @ layers.ply_expansion(stack.material) * self.case.patch_temperature_change
        edges = np.minimum(np.linspace(0, stack.full_thickness, len(turns) + 1), self.layout.plies[region].thickness)
        stiffness = turns.swapaxes(1, 2) @ layers.ply_solid(stack.material) @ turns
        return Plies(self.in_patch, edges, stiffness, grown + fitted, self.is_large)

    def glue_plies(self, region: str) -> list[Plies]:
        """The adhesive, and then any layer of filler."""
        stiffness, shape = layers.ply_solid(self.case.adhesive.material), self._shape(region, is_skin=False)
        present = [self.in_glue, *self.in_skin[1:]] if region == "cavity" else [self.in_glue]
        return [
            Plies(each, np.array([0, each.thickness]), stiffness[None], 0, self.is_large, shape) for each in present
        ]

    def rotation(self, state: State) -> float:
        return float(np.hypot(*state.at_nodes(state.space.fields[3:5])).max()) / self.thickness

    def _shape(self, region: str, *, is_skin: bool) -> partial[Floats] | None:
        is_spherical = region == "cavity" and self.layout.cavity and self.layout.cavity.profile == "spherical"
        return partial(self._faces_in_cavity, is_skin) if is_spherical else None

    def _faces_in_cavity(self, is_skin: bool, points: Floats) -> Floats:
        floor = self.thickness - self.layout.depth(points) / self.case.sides
        return np.array([0 * floor, floor] if is_skin else [floor, 0 * floor + self.thickness + self.in_glue.thickness])

    def _parts(self, space: Space, region: str) -> Iterator[Elastic]:
        yield from (each.part(space, region) for each in self.skin_plies(region))
        if region in self.layout.plies:
            yield self.patch_plies(region).part(space, region)
        if region not in self.layout.bonded:
            return
        yield from (each.part(space, region) for each in self.glue_plies(region))
        glue = self.case.adhesive
        if glue.material.yield_shear and region != "cavity":
            # Springs that yield take the place of the layer's own stiffness against its mean shear.
            mean = triangle.transverse(self.in_glue.mean()[2], *self.in_glue.mean(1)[:2])
            slip, springs = space.strain(region, glue.thickness * mean), glue.material.shear_modulus / glue.thickness
            yield shear_bond(slip, ShearLaw.perfectly_plastic(springs, glue.material.yield_shear))
            yield Elastic(slip, -springs * np.eye(2))

    def _with_large_deflection(self, structure: Structure) -> State:
        """Starts from two plates, on which the load has been followed and the skin's stability tested."""
        space, model, forces = structure.space, structure.model, dict[Nonlinear, Floats]()
        rough, fields = rough_state(self.case, "cavity" in space.mesh.regions), np.zeros(space.shape)
        reach, (skin, patch) = rough.mesh.points.max(axis=1, keepdims=True), rough.nodal[:, [2, 7]].swapaxes(0, 1)
        # Where one plate is absent the other stands in for it.
        deflections = np.stack([np.where(skin == 0, patch, skin), np.where(patch == 0, skin, patch)], axis=1)
        at = probe(rough.mesh, *np.clip(space.mesh.points, -reach, reach))
        fields[:, [2, -3 * self.degree - 1], : space.mesh.size] = at.value(deflections)
        for region in space.mesh.regions:
            at = rough.space.at(np.clip(space.points(region), -reach, reach))
            stress = self.skin_stresses(rough, at, region)[:3]
            known = [each.layer.thickness * stress for each in self.skin_plies(region)]
            if region in self.layout.plies:
                own, stiffness, expansion = self._patch_section(rough.space, region)
                known.append((stiffness @ self._strains(rough, own, at) - expansion)[:3])
            stretched = (part for part, _ in structure.parts_in(region) if isinstance(part, LargeDeflection))
            forces |= {part: known.pop(0) if known else np.zeros_like(stress) for part in stretched}
        unknowns = fields.ravel() * model.free
        guess = Iterate(unknowns if model.ties is None else model.ties @ unknowns, forces)
        return State(structure, newton.converge_plates(model, guess).unknowns)
