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
from ...solvers import linear, newton
from ...structure import State, Structure
from ..bending import geometry
from ..bending.repair import Repair
from ..bending.two_plate import rough_state
from ..stiffeners import Stiffeners, spare_fields

# At degree 5 the factors alone would fill over 4 GB.
_HIGHEST_DEGREE = 4


class Spot(NamedTuple):
    """A point at which the adhesive ends and its stress is read. Each step `inwards` leads 1 mm away from that end."""

    point: Point
    inwards: Point


class Solids(Repair):
    """With `has_cavity`, the skin of a flat-bottomed cavity is in layers, which meet at the level of each floor."""

    def __init__(self, case: PlateCase, coarseness: float, *, has_cavity: bool = False) -> None:
        super().__init__(case if case.bends else case.replace({"bending": "restrained"}), coarseness)
        shares = 1 if case.is_eccentric or case.bends else 2
        self.thickness, self.remote = self.skin.thickness / shares, self.remote / shares
        self.degree = int(np.clip(round(0.5 - 2 * math.log2(coarseness)), 1, _HIGHEST_DEGREE))
        cavity, skin = self.layout.cavity, [self.thickness]
        if has_cavity and cavity and cavity.profile == "flat" and self.layout.has_skin("cavity"):
            ground_out = cavity.depth / shares / len(self.faces)
            skin = [ground_out, self.thickness - cavity.depth / shares, ground_out][-1 - len(self.faces) :]
        # With no patch, the two upper layers get no stiffness and are not solved for, so any thickness serves.
        thickest = max((each.thickness for each in self.layout.plies.values()), default=self.thickness)
        glue = case.adhesive.thickness if case.is_patched else self.thickness
        curvatures = case.skin.curvatures if case.bends else (0.0, 0.0)
        self.in_skin, self._glues, self._patches = layers.stacked(
            skin, glue, thickest, self.degree, self.faces, curvatures
        )
        self.in_glue, self.in_patch, self._floor = self._glues[1], self._patches[1], self.in_skin[len(skin) == 3]
        self.skin_mean = np.tensordot(skin, [each.mean() for each in self.in_skin], 1) / self.thickness
        """The skin's displacement as a mean through its thickness, shaped (3, fields)."""
        self.stiffeners = Stiffeners(case, self.skin_mean[: 2 + case.bends], share=1 / shares, is_large=self.is_large)
        self.skin_stiffness = layers.smeared(case.skin.material, case.skin.layup or (0.0,))

    def solved(self, tip: CrackTip | None = None, spots: Sequence[Spot] = (), /, **damage: Outline) -> State:
        """Solves the repair, with elements smaller than the bond is thick at each of the `spots`."""
        structure = self.assembled(tip, spots, (), **damage)
        return self._with_large_deflection(structure, tip) if self.is_large else structure.solve()

    def assembled(
        self, tip: CrackTip | None, spots: Sequence[Spot], shorter: Sequence[CrackTip], /, **damage: Outline
    ) -> Structure:
        """The loaded repair, on a mesh that also suits any `shorter` cracks."""
        # The degree rises as well, so the plan is refined at half of the usual rate.
        (rim, beside), fields = self.bond_layers, self.skin_mean.shape[1]
        in_plan, size = 1.08 * math.sqrt(self.coarseness) * self.layout.finer, self.coarseness * self.in_glue.thickness
        folded = (np.where(self.layout.is_mirrored, np.abs(each.point), each.point).tolist() for each in spots)
        more = [Refinement((x, y), size) for x, y in folded]
        if self.case.is_patched and not (tip or damage):  # The stresses of the plies are read at the centre.
            more.append(Refinement((0.0, 0.0), 0.05 * in_plan * min(self.case.patch.span)))
        mesh = geometry.patched_skin(self.case, in_plan, rim, tip and (tip, beside), more, shorter, **damage)
        spare = spare_fields(self.case)
        space = Space(mesh, "xyz" * (fields // 3), is_sheared=self.layout.is_sheared, bends=True, spare=spare)
        structure = Structure(space, cut=fields - 3 * (self.degree + 1) * len(self.faces), is_solid=True)
        structure.parts += [part for region in mesh.regions for part in self._parts(space, region)]
        if self.case.bends:
            self.press(structure, self.skin_mean[2], self.faces[-1] * self._patches[self.faces[-1]].mean()[2])
            warping = range(6, 3 * (1 + len(self.in_skin) * (self.degree + 1)), 3)
            self.load_and_hold(structure, self.skin_mean[:2], deflection=2, turning=(3, 4), warping=warping)
        else:
            structure.pull(self.remote, self.skin_mean[:2])
            structure.hold(np.arange(mesh.size), [2])
            self.stiffeners.attach(structure)
        return structure

    def skin_plies(self, region: str) -> list[Plies]:
        """The skin's layers in a region, from its unpatched face upwards."""
        if not self.layout.has_skin(region):
            return []
        stiffness, shape = self.skin_stiffness, self._shape(region, is_skin=True)
        present = [self._floor] if region == "cavity" else self.in_skin
        return [
            Plies(each, np.array([0, each.thickness]), stiffness[None], 0, self.is_large, shape) for each in present
        ]

    def patch_plies(self, region: str, face: int = 1) -> Plies:
        stack = self.layout.stacks[region]
        turns, fitted = layers.to_plies(stack.layup or (0.0,)), [*self.fitted, self.fitted[0], 0, 0]
        grown = np.linalg.inv(turns) @ layers.ply_expansion(stack.material) * self.case.patch_temperature_change
        edges = np.minimum(np.linspace(0, stack.full_thickness, len(turns) + 1), self.layout.plies[region].thickness)
        stiffness = turns.swapaxes(1, 2) @ layers.ply_solid(stack.material) @ turns
        return Plies(self._patches[face], edges, stiffness, grown + fitted, self.is_large)

    def glue_plies(self, region: str, face: int = 1) -> list[Plies]:
        """The adhesive, and then any layer of filler."""
        stiffness, shape = layers.ply_solid(self.case.adhesive.material), self._shape(region, is_skin=False)
        is_filled = region == "cavity" and len(self.in_skin) > 1
        present = [self._glues[face], *([self.in_skin[-1 if face > 0 else 0]] if is_filled else ())]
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
        if is_skin:
            return np.array([(self.thickness - floor) * (len(self.faces) - 1), floor])
        return np.array([floor, 0 * floor + self.thickness + self.in_glue.thickness])

    def _parts(self, space: Space, region: str) -> Iterator[Elastic]:
        yield from (each.part(space, region) for each in self.skin_plies(region))
        if region in self.layout.plies:
            yield from (self.patch_plies(region, face).part(space, region) for face in self.faces)
        for face in self.faces if region in self.layout.bonded else ():
            yield from self._bond(space, region, face)

    def _bond(self, space: Space, region: str, face: int) -> Iterator[Elastic]:
        yield from (each.part(space, region) for each in self.glue_plies(region, face))
        glue, layer = self.case.adhesive, self._glues[face]
        if glue.material.yield_shear and region != "cavity":
            # Springs that yield take the place of the layer's own stiffness against its mean shear.
            mean = triangle.transverse(layer.mean()[2], *layer.mean(1)[:2])
            slip, springs = space.strain(region, glue.thickness * mean), glue.material.shear_modulus / glue.thickness
            yield shear_bond(slip, ShearLaw.perfectly_plastic(springs, glue.material.yield_shear))
            yield Elastic(slip, -springs * np.eye(2))

    def _with_large_deflection(self, structure: Structure, tip: CrackTip | None) -> State:
        """Starts from two plates, on which the load has been followed and the skin's stability tested."""
        space, model, forces = structure.space, structure.model, dict[Nonlinear, Floats]()
        rough, fields = rough_state(self.case, tip, "cavity" in space.mesh.regions), np.zeros(space.shape)
        reach, deflections = rough.mesh.points.max(axis=1, keepdims=True), rough.nodal[:, rough.space.directions == "z"]
        # Where the skin or a patch is absent, the other stands in for it.
        skin, patch = deflections[:, :1], deflections[:, -1:]
        deflections = np.where(deflections == 0, np.where(skin == 0, patch, skin), deflections)
        at = probe(rough.mesh, *np.clip(space.mesh.points, -reach, reach))
        patches = len(space.fields) + 2 - 3 * (self.degree + 1) * np.arange(len(self.faces), 0, -1)
        fields[:, [2, *patches], : space.mesh.size] = at.value(deflections)
        for region in space.mesh.regions:
            at = rough.space.at(np.clip(space.points(region), -reach, reach))
            stress = self.skin_stresses(rough, at, region)[:3]
            known = [each.layer.thickness * stress for each in self.skin_plies(region)]
            if region in self.layout.plies:
                own, stiffness, expansion = self._patch_section(rough.space, region)
                known += [(stiffness @ self._strains(rough, own, at) - expansion)[:3]] * len(self.faces)
            stretched = (part for part, _ in structure.parts_in(region) if isinstance(part, LargeDeflection))
            forces |= {part: known.pop(0) if known else np.zeros_like(stress) for part in stretched}
        unknowns = fields.ravel() * model.free
        guess = Iterate(unknowns if model.ties is None else model.ties @ unknowns, forces)
        try:
            return State(structure, newton.converge_plates(model, guess).unknowns)
        except (linear.Unstable, newton.NotConverged):
            if "crack" not in rough.mesh.edges or not self.case.skin.radius:
                raise
        # The rough mesh's stresses round the tip of a bulge can be too ragged to start from.
        return structure.solve()
