"""The twin `fe-patch-end` where the skin bends: two plates with an elastic bond load two beams on springs."""

import math

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import CaseError, features
from ....cases.arrays import Floats
from ....cases.geometry.strip import CutOut, Strip
from ....cases.kinds.plates import PlateCase
from ....cases.results import patch_end as q
from ....cases.results.plate_quantities import TIP_BOND_SHEAR, TIP_STRESS
from ....cases.results.quantities import Quantity, dataset
from ...mesh import Refinement
from ..strips.beams import Beams, Theory
from ..strips.readings import search_points
from .two_plate import TwoPlates

# The places of the strain and the curvature along x and along y, among a plate's six.
_ACROSS, _ALONG = [0, 3], [1, 4]
_RINGS = np.array([0.25, 0.75])


def in_the_bond(beams: Beams, points: Floats, stations: Floats) -> dict[Quantity, ArrayLike]:
    """The bond's peaks among the `points`, and its stresses at the `stations`, which start at the patch's tip."""
    shear = beams.shear(stations)
    return {
        TIP_BOND_SHEAR: abs(shear[0]),
        q.END_SHEAR: np.abs(beams.shear(points)).max(),
        q.END_STRAIN: np.abs(beams.shear_strain(points)).max(),
        q.END_PEEL: beams.peel(points).max(),
        q.SHEAR: shear,
        q.PEEL: beams.peel(stations),
    }


def bent_end(case: PlateCase, coarseness: float) -> xr.Dataset:
    plates = _EndPlates(case, coarseness)
    strip = plates.strip()
    beams, points = Beams(strip, coarseness, Theory()), search_points(strip)
    values = {
        **in_the_bond(beams, points[points <= q.reach(case)], np.asarray(q.FROM_TIP.stations(case))),
        TIP_STRESS: plates.at_tip[0],
        q.TIP_BENDING: plates.at_tip[1],
        **q.in_the_plies(case, plates.ply_stresses(beams)),
    }
    warnings = [*plates.warnings(plates.state), *features.left_out(case, {features.GAUGES})]
    return dataset(case, values, warnings).assign_attrs(unknowns=plates.state.size)


class _EndPlates(TwoPlates):
    """The solved plates, read on x = 0 at the patch's tip and at the far section."""

    def __init__(self, case: PlateCase, coarseness: float) -> None:
        layer = TwoPlates(case, coarseness).bond_layers[0]
        elastic = case.replace({"adhesive.material.yield_shear": None})
        super().__init__(_with_thin_rings(elastic, layer * math.sqrt(coarseness)), coarseness)
        self._given, self._length, tip = case, q.far_section(case), case.tips[0][1]
        size = 0.15 * coarseness * layer
        self.refinements = [Refinement((0.0, tip), size), Refinement((0.0, tip - self._length), 3 * size)]
        self.state = state = self.solved()
        outside, inside = state.space.locate(0, tip, "bare"), state.space.locate(0, tip - self._length, "patched")
        self.at_tip, self._far = self.stresses(state, outside, "bare")[:2, 0], self.stresses(state, inside)[:, 0]
        self._across = np.hstack([self._strains(state, state.space.fields[:5], at) for at in (outside, inside)])[
            _ACROSS
        ]

    def strip(self) -> Strip:
        skin, patch, unloaded = self.skin.thickness, self.patch.thickness, q.end_strip(self._given)
        load, tip_moment = self.at_tip * [skin, -(skin**2) / 6]
        skin_force, skin_moment, force, moment = self._far * [skin, -(skin**2) / 6, patch, -(patch**2) / 6]
        moment -= force * (unloaded.patch.alone.neutral - patch / 2)
        ends = np.column_stack([unloaded.edges[:-1], unloaded.edges[1:]])
        free = np.zeros((2, 2, *ends.shape))
        for segment, (region, s) in enumerate(zip(list(self.layout.rings[0])[-len(ends) :], ends, strict=True)):
            _, stiffness, expansion = self._patch_section(self.state.space, region)
            # The plate's force changes along the section, and the skin takes the difference from the strip's load.
            added = np.outer(np.eye(6)[1], (skin_force + force - load) * s / self._length)
            middle = self.layout.plies[region].thickness / 2
            free[0, :, segment] = _as_a_beam(self.skin.stiffness, added, self._hoop(s, -skin / 2 - self._glue))
            free[1, :, segment] = _as_a_beam(stiffness, expansion, self._hoop(s, middle))
        return q.end_strip(self._given, load, CutOut(tip_moment, skin_moment, moment, force, free))

    def ply_stresses(self, beams: Beams) -> Floats:
        """The stresses (rings, stations, plies, 3) in MPa at `ply_stations`, each in its ply's axes."""
        places, heights = np.broadcast_arrays(
            q.ply_stations(self._given)[..., None], np.nan_to_num(q.ply_heights(self._given))[:, None]
        )
        s, z = places.ravel(), heights.ravel()
        strains = np.column_stack([self._hoop(s, z)[0], beams.patch_strain(s, beams.strip.patch_level + z), 0 * s])
        return q.ply_stresses(self.case, (strains - self.fitted).reshape(*heights.shape, 3))

    @property
    def _glue(self) -> float:
        return self.case.adhesive.thickness

    def _hoop(self, s: Floats, height: Floats | float) -> Floats:
        """The strain and the curvature along x, (2, points), at a height in mm above the patch's underside."""
        found = self._across @ np.array([1 - s / self._length, s / self._length])
        found[0] += (self.skin.thickness / 2 + self._glue + height) * found[1]
        return np.asarray(found)


def _with_thin_rings(case: PlateCase, layer: float) -> PlateCase:
    """The same patch, with two narrow steps of no height cut from its outermost ring.

    The mesh follows them with slender cells, which resolve the bond's boundary layer, `layer` mm wide, all round the
    rim. The moment at the tip depends on that, and cells that were as small in both directions would be too many.
    """
    patch, first = case.patch, case.patch.rings[0]
    widths = _RINGS * min(1.6 * layer, 0.6 * first.width, 0.3 * float(patch.outline.depth(0, 0)))
    steps = [[width, first.laminate.thickness] for width in widths.tolist()] + [list(each) for each in patch.taper]
    if patch.taper:
        steps[len(widths)][0] -= float(widths.sum())
    try:
        return case.replace({"patch.steps": steps, "patch.ply_drop": None})
    except CaseError:  # The patch can take no more steps, as a full-width one cannot.
        return case


def _as_a_beam(stiffness: Floats, expansion: Floats, across: Floats) -> Floats:
    """A plate's free strain and free curvature along y about its neutral plane, if it has these strains along x."""
    force, moment = expansion[_ALONG] - stiffness[_ALONG][:, _ACROSS] @ across
    axial, coupling, bending = stiffness[1, 1], stiffness[1, 4], stiffness[4, 4]
    return np.array([force / axial, (moment - force * coupling / axial) / (bending - coupling**2 / axial)])
