"""`fe-solid` for a patched crack: skin, adhesive and patch in three dimensions, held flat or free to bend."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.arrays import Floats
from ....cases.files.units import ROOT_MM_IN_ROOT_M
from ....cases.materials.properties import Isotropic
from ....cases.results import bending
from ....cases.results import plate_quantities as q
from ....cases.results.notices import Notice
from ....cases.results.quantities import Need, Quantity, dataset
from ...elements import Space, triangle
from ...fracture import CrackTip, released_energy
from ...mesh import Map, probe, snapshot
from ...parts import Elastic, Iterate, LargeDeflection, Nonlinear, ShearLaw, layers, shear_bond
from ...solvers import newton
from ...structure import State, Structure
from ..plates.crack import each_crack
from . import crack, geometry, two_plate
from .repair import Repair

_BENDS = Need("the skin bends", lambda case: case.bends)
_K = q.K.only_if(Need("the skin is held flat", lambda case: not case.bends))
_OF_BENDING = tuple(
    each.only_if(_BENDS)
    for each in (bending.K_MEMBRANE, bending.K_BENDING, bending.K_RMS, bending.K_PROFILE, bending.ROTATION)
)
GIVES = (_K, two_plate.K_II, *_OF_BENDING, q.OPENING)
# In skin thicknesses: how far behind the front the opening shares K out through the thickness.
_BEHIND = 0.05
# At degree 5 the factors alone would fill over 4 GB.
_HIGHEST_DEGREE = 4
ASSUMPTIONS = (
    "layers of their real sizes, a straight front through the skin and the adhesive, and no contact. The adhesive "
    "expands with the skin, and its mean shear through its thickness yields at yield_shear. A skin that is held flat "
    "slides on its unpatched face. Large deflection is von Kármán's. K is √(EG), and the faces' motion near the front "
    "shares it out."
)


def unsupported_reason(case: PatchedCrack) -> str | None:
    if case.bends and (reason := bending.unsupported_for_two_plates(case)):
        return reason
    if not isinstance(case.skin.material, Isotropic):
        return "skin.material: a solid skin must be isotropic. Give E and nu."
    return case.adhesive.material.missing_for_continuum()


def solve(case: PatchedCrack, coarseness: float) -> xr.Dataset:
    solids = _Solids(case, coarseness)
    values, longest, unknowns = each_crack(case, solids.cracked)
    maps = snapshot(
        longest.mesh, solids.maps(longest), "the repair with its longest crack", solids.window(longest.mesh)
    )
    warnings = [] if longest.space.can_shear or not case.bends else list(bending.case_warnings(case))
    faces = bending.intensities(values[bending.K_MEMBRANE], values[bending.K_BENDING])
    if case.bends:
        warnings += bending.contact_warnings(faces | values, case.skin.full_thickness)
    elif np.min(values[_K]) < 0:
        warnings.append(
            Notice(
                "crack-shut", "a crack is pressed shut, and contact is not modelled. Its faces overlap.", q.AT_THE_CRACK
            )
        )
    return dataset(case, values, warnings).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)


class _Solids(Repair):
    """With a patch on each face, the skin is the half above its mid-plane."""

    case: PatchedCrack

    def __init__(self, case: PatchedCrack, coarseness: float) -> None:
        super().__init__(case if case.bends else case.replace({"bending": "restrained"}), coarseness)
        self.thickness, self.remote = self.skin.thickness / case.patch.sides, self.remote / case.patch.sides
        self.degree = int(np.clip(round(0.5 - 2 * math.log2(coarseness)), 2, _HIGHEST_DEGREE))
        thickest = max(each.thickness for each in self.layout.plies.values())
        self.in_skin, self.in_glue, self.in_patch = layers.stacked(
            (self.thickness, case.adhesive.thickness, thickest), self.degree
        )
        points, weights = legendre.leggauss(self.degree + 2)
        self.depths, self.shares = points / 2, weights / 2
        """The heights z/t of some points through the skin, from its middle, and their weights in a mean."""
        self.motion = self.in_skin.motion(self.thickness * (0.5 + self.depths))

    def cracked(self, half_length: float) -> tuple[State, dict[Quantity, ArrayLike]]:
        tip = geometry.crack_tip(self.case, half_length)
        structure = self._assembled(tip)
        state = self._with_large_deflection(structure) if self.is_large else structure.solve()
        tips = [tip] if all(self.layout.is_mirrored) else [tip, tip._replace(x=-tip.x)]
        fronts = [self._front(state, each) for each in tips]
        # The mean through the skin, and the linear part on the unpatched face.
        split = np.array([self.shares, -6 * self.shares * self.depths])
        front = max(fronts, key=lambda each: np.abs(split @ self.motion[:, 1] @ each).sum())
        opening = self.motion[:, 1] @ front
        (mean, linear), rms = split @ opening, math.sqrt(self.shares @ opening**2)
        profile = (
            self.in_skin.motion(self.thickness * (0.5 + np.asarray(bending.DEPTH.stations(self.case))))[:, 1] @ front
        )
        face = state.face(split @ self.motion[:, 1], crack.stations(self.case, tip))
        faces = crack.faces(face * [[1], [2 / self.thickness]])
        # Sliding always brings some tearing near the skin's faces, so K_II counts the energy of both.
        sliding = q.worst([math.copysign(self._rms(each, opening=0), self.in_skin.mean()[0] @ each) for each in fronts])
        found = math.copysign(rms, mean), sliding, mean, linear, rms, profile, faces[bending.ROTATION], faces[q.OPENING]
        return state, dict(zip(GIVES, found, strict=True))

    def _assembled(self, tip: CrackTip) -> Structure:
        # The degree rises as well, so the plan is refined at half of the usual rate.
        (rim, beside), damage = self.bond_layers, self.layout.damage(tip.x)
        mesh = geometry.patched_skin(self.case, 0.9 * math.sqrt(self.coarseness), rim, (tip, beside), **damage)
        space = Space(mesh, "xyz" * (3 * self.degree + 2), is_sheared=self.layout.is_sheared, bends=True)
        structure = Structure(space, cut=3 * (2 * self.degree + 1))
        structure.parts += [part for region in mesh.regions for part in self._parts(space, region)]
        if self.case.bends:
            return self.load_and_hold(structure, self.in_skin.mean()[:2], deflection=2, turning=(3, 4))
        structure.pull(self.remote, self.in_skin.mean()[:2])
        structure.hold(np.arange(mesh.size), [2])
        return structure

    def _parts(self, space: Space, region: str) -> Iterator[Elastic]:
        """The skin, any patch, and any bond, in that order."""
        case, glue = self.case, self.case.adhesive
        yield self.in_skin.part(
            space, region, [0, self.thickness], layers.ply_solid(case.skin.material)[None], is_large=self.is_large
        )
        if region in self.layout.plies:
            stack = self.layout.stacks[region]
            turns, fitted = layers.to_plies(stack.layup or (0.0,)), [*self.fitted, self.fitted[0], 0, 0]
            grown = np.linalg.inv(turns) @ layers.ply_expansion(stack.material) * case.patch_temperature_change
            edges = np.minimum(
                np.linspace(0, stack.full_thickness, len(turns) + 1), self.layout.plies[region].thickness
            )
            stiffness = turns.swapaxes(1, 2) @ layers.ply_solid(stack.material) @ turns
            yield self.in_patch.part(space, region, edges, stiffness, grown + fitted, is_large=self.is_large)
        if region in self.layout.bonded:
            yield self.in_glue.part(
                space, region, [0, glue.thickness], layers.ply_solid(glue.material)[None], is_large=self.is_large
            )
            if glue.material.yield_shear:
                # Springs that yield take the place of the layer's own stiffness against its mean shear.
                mean = triangle.transverse(self.in_glue.mean()[2], *self.in_glue.mean(1)[:2])
                slip, springs = (
                    space.strain(region, glue.thickness * mean),
                    glue.material.shear_modulus / glue.thickness,
                )
                yield shear_bond(slip, ShearLaw.perfectly_plastic(springs, glue.material.yield_shear))
                yield Elastic(slip, -springs * np.eye(2))

    def _with_large_deflection(self, structure: Structure) -> State:
        """Starts from two plates, on which the load has been followed and the skin's stability tested."""
        rough, space, model = two_plate.rough_state(self.case, False), structure.space, structure.model
        reach, fields = rough.mesh.points.max(axis=1, keepdims=True), np.zeros(space.shape)
        deflection = probe(rough.mesh, *np.clip(space.mesh.points, -reach, reach)).value(rough.nodal[:, 2])
        fields[:, [2, -3 * self.degree - 1], : space.mesh.size] = deflection[:, None]
        unknowns, forces = fields.ravel() * model.free, dict[Nonlinear, Floats]()
        for region in space.mesh.regions:
            at = rough.space.at(np.clip(space.points(region), -reach, reach))
            known = [self.skin.A @ self._strains(rough, rough.space.fields[:5], at)[:3]]
            if region in self.layout.plies:
                own, stiffness, expansion = self._patch_section(rough.space, region)
                known += [(stiffness @ self._strains(rough, own, at) - expansion)[:3], 0 * known[0]]
            stretched = (part for part, _ in structure.parts_in(region) if isinstance(part, LargeDeflection))
            forces |= dict(zip(stretched, known, strict=False))
        guess = Iterate(unknowns if model.ties is None else model.ties @ unknowns, forces)
        return State(structure, newton.converge_plates(model, guess).unknowns)

    def _front(self, state: State, tip: CrackTip) -> Floats:
        """Each field's jump across the crack just behind a front, scaled so that a displacement reads as K in MPa√m."""
        rims = [*self.case.rims, *self.layout.damage(abs(tip.x)).values()]
        # A rim that moved with the front would add its own energy.
        room = 0.8 * min(float(np.abs(rim.depth(tip.x, 0))) for rim in rims)
        radius = float(np.clip(room, 0.05 * tip.radius, tip.radius))
        release = released_energy(state, tip._replace(radius=radius), 1e-4 * tip.radius) / self.thickness
        x = tip.x - math.copysign(_BEHIND * tip.radius, tip.x)
        upper, lower = (state.moved(state.space.fields, state.space.locate(x, 0, side=side))[:, 0] for side in (1, -1))
        size = self._rms(upper - lower)
        return (upper - lower) * math.sqrt(self.skin.modulus * max(release, 0)) * ROOT_MM_IN_ROOT_M / (size or 1.0)

    def _rms(self, jump: Floats, opening: float = 1.0) -> float:
        """The size of the faces' motion through the skin, in which sliding, opening and tearing count by energy."""
        return math.sqrt(self.shares @ (self.motion @ jump) ** 2 @ [1, opening, 1 / (1 + self.skin.poisson_ratio)])

    def maps(self, state: State) -> dict[str, Map]:
        stiffness = layers.ply_solid(self.case.skin.material)[1]
        mean = self.in_skin.mean()[2:]
        centre = state.moved(mean, state.space.locate(0, 0, side=1)).item()

        def stress(z: float, face: str) -> Map:
            strains = self.in_skin.strains(z)
            return Map("MPa", f"skin σ_yy on the {face} face", lambda at, _: stiffness @ state.read(strains, at))

        return {
            "skin_deflection": Map(
                "mm", "skin deflection, less its centre's", lambda at, _: state.moved(mean, at)[0] - centre
            ),
            "skin_stress_yy_unpatched_face": stress(0.0, "unpatched"),
            "skin_stress_yy_patched_face": stress(self.thickness, "patched"),
        }
