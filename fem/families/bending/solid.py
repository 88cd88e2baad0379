"""`fe-solid` for a crack that bends: skin, adhesive and patch in three dimensions."""

import math

import numpy as np
import xarray as xr
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.files.units import ROOT_MM_IN_ROOT_M
from ....cases.results import bending
from ....cases.results.quantities import Quantity, dataset
from ...elements import Space
from ...fracture import CrackTip, released_energy
from ...mesh import Map, probe, snapshot
from ...parts import Elastic, layers
from ...structure import State, Structure
from ..plates.crack import each_crack
from . import crack, geometry
from .repair import Repair

GIVES = (bending.K_MEMBRANE, bending.K_BENDING, bending.K_RMS, bending.K_PROFILE, *bending.CRACK_FACES)
# In skin thicknesses: how far behind the front the opening shares K out through the thickness.
_BEHIND = 0.05
# At degree 5 the factors alone would fill over 4 GB.
_HIGHEST_DEGREE = 4
ASSUMPTIONS = (
    "small deflections, elastic layers of their real sizes, a straight front through the skin and the adhesive, and no "
    "contact. The adhesive expands with the skin. K_rms is √(EG), and the opening near the front shares it out."
)


def unsupported_reason(case: PatchedCrack) -> str | None:
    if problem := bending.unsupported_for_bridging(case):
        return problem
    if case.bending != "linear":
        return 'bending: fe-solid is for small deflections. Use "linear", or fe-two-plate.'
    return case.adhesive.material.missing_for_continuum()


def solve(case: PatchedCrack, coarseness: float) -> xr.Dataset:
    solids = _Solids(case, coarseness)
    values, longest, unknowns = each_crack(case, solids.cracked)
    maps = snapshot(
        longest.mesh, solids.maps(longest), "the repair with its longest crack", solids.window(longest.mesh)
    )
    faces = bending.intensities(values[bending.K_MEMBRANE], values[bending.K_BENDING])
    warnings = [*bending.case_warnings(case), *bending.contact_warnings(faces | values, case.skin.full_thickness)]
    return dataset(case, values, warnings).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)


class _Solids(Repair):
    case: PatchedCrack

    def __init__(self, case: PatchedCrack, coarseness: float) -> None:
        super().__init__(case, coarseness)
        t = self.skin.thickness
        self.degree = int(np.clip(round(0.5 - 2 * math.log2(coarseness)), 2, _HIGHEST_DEGREE))
        thicknesses = t, case.adhesive.thickness, self.patch.thickness
        self.in_skin, self.in_glue, self.in_patch = layers.stacked(thicknesses, self.degree)
        points, weights = legendre.leggauss(self.degree + 2)
        self.depths, self.shares = points / 2, weights / 2
        """Over the skin's thickness: z/t, and the weights of a mean."""
        self.motion = self.in_skin.motion(t * (0.5 + self.depths))

    def assembled(self, tip: CrackTip) -> Structure:
        # The degree rises as well, so the plan is refined at half of the usual rate.
        rim, beside = self.bond_layers
        mesh = geometry.patched_skin(self.case, 0.9 * math.sqrt(self.coarseness), rim, (tip, beside))
        space = Space(mesh, "xyz" * (3 * self.degree + 2), bends=True)
        structure = Structure(space, cut=3 * (2 * self.degree + 1))
        structure.parts += [part for region in mesh.regions for part in self._parts(space, region)]
        middle = np.tensordot(self.shares, self.motion, 1)[:2]
        return self.load_and_hold(structure, middle, deflection=3 * (self.degree + 1) + 2, turning=(0, 1))

    def _parts(self, space: Space, region: str) -> list[Elastic]:
        case = self.case
        skin = self.in_skin.part(space, region, [0, self.skin.thickness], layers.ply_solid(case.skin.material)[None])
        if region == "bare":
            return [skin]
        glue = self.in_glue.part(
            space, region, [0, case.adhesive.thickness], layers.ply_solid(case.adhesive.material)[None]
        )
        material, turns = case.patch.material, layers.to_plies(case.patch.layup or (0.0,))
        grown = np.linalg.inv(turns) @ layers.ply_expansion(material) * case.patch_temperature_change
        edges = np.minimum(np.linspace(0, self.patch.thickness, len(turns) + 1), self.layout.plies[region].thickness)
        stiffness, fitted = (
            turns.swapaxes(1, 2) @ layers.ply_solid(material) @ turns,
            [*self.fitted, self.fitted[0], 0, 0],
        )
        return [skin, glue, self.in_patch.part(space, region, edges, stiffness, grown + fitted)]

    def cracked(self, half_length: float) -> tuple[State, dict[Quantity, ArrayLike]]:
        state = self.assembled(tip := geometry.crack_tip(self.case, half_length)).solve()
        t, mesh = self.skin.thickness, state.mesh
        rms = math.sqrt(self.skin.modulus * max(self._release_rate(state, tip), 0)) * ROOT_MM_IN_ROOT_M
        behind = probe(mesh, tip.x - _BEHIND * tip.radius, 0).value(state.nodal[0])[:, 0]
        opening = self.motion[:, 1] @ behind
        scale = rms / (math.sqrt(self.shares @ opening**2) or 1.0)
        profile = self.in_skin.motion(t * (0.5 + np.asarray(bending.DEPTH.stations(self.case))))[:, 1] @ behind
        # The mean, and the linear part on the unpatched face.
        split = np.array([self.shares, -6 * self.shares * self.depths])
        face = split @ self.motion[:, 1] @ probe(mesh, crack.stations(self.case, tip), 0).value(state.nodal[0])
        faces = crack.faces(face * [[1], [2 / t]])
        values = (*scale * split @ opening, rms, scale * profile, *faces.values())
        return state, dict(zip(GIVES, values, strict=True))

    def _release_rate(self, state: State, tip: CrackTip) -> float:
        """G in N/mm, as a mean over the skin's thickness."""
        # A rim that moved with the front would add its own energy.
        radius = float(np.clip(0.8 * self.case.clearance(tip.x, 0).min(), 0.05 * tip.radius, tip.radius))
        # The quadrant holds half of what one front releases.
        return 2 * released_energy(state, tip._replace(radius=radius), 1e-4 * tip.radius) / self.skin.thickness

    def maps(self, state: State) -> dict[str, Map]:
        stiffness = layers.ply_solid(self.case.skin.material)[1]
        deflection = self.shares @ self.motion[:, 2] @ state.nodal[0]
        deflection = deflection - probe(state.mesh, 0, 0).value(deflection)

        def stress(z: float, face: str) -> Map:
            strains = self.in_skin.strains(z)
            return Map("MPa", f"skin σ_yy on the {face} face", lambda at, _: stiffness @ state.read(strains, at))

        return {
            "skin_deflection": Map("mm", "skin deflection, less its centre's", lambda at, _: at.value(deflection)),
            "skin_stress_yy_unpatched_face": stress(0.0, "unpatched"),
            "skin_stress_yy_patched_face": stress(self.skin.thickness, "patched"),
        }
