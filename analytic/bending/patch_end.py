"""The model `patch-end` where the skin bends: the panel of `bonded-plates` loads two beams on springs.

Duong and Wang (2007), 7.4, take only the skin's force from a flat first stage. They leave its moment to a long strip,
and the thermal load as it is in that strip. Here the first stage bends, so it gives the moments and the heat too.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ...cases.arrays import Floats
from ...cases.geometry.strip import CutOut, Strip
from ...cases.kinds.plates import PlateCase
from ...cases.results import bending
from ...cases.results import patch_end as q
from ...cases.results.notices import Notice
from ...cases.results.plate_quantities import TIP_BOND_SHEAR, TIP_STRESS
from ...cases.results.quantities import BondPeak, Quantity
from ..joints import validity as joint_validity
from ..joints.two_beams import TwoBeams, dense, two_beams
from ..plates.repair import Repair
from .end_panel import EndPanel
from .large_deflection import large_deflection_warnings
from .section import PATCH_YY, SKIN_YY, Section, section

_SKIN_XX, _PATCH_XX = [0, 3], [6, 9]


def bent_end(case: PlateCase) -> tuple[dict[Quantity, ArrayLike], list[str]]:
    """The values at the patch's end on x = 0, and their warnings."""
    end = _End(case)
    beams, thickness = two_beams(end.strip()), case.skin.full_thickness
    force, moment = end.at_tip[SKIN_YY]
    values = _in_the_bond(case, beams) | q.in_the_plies(case, end.ply_stresses(beams))
    values |= {TIP_STRESS: force / thickness, q.TIP_BENDING: -6 * moment / thickness**2}
    return values, list(_warnings(end.panel, beams))


class _End:
    """The panel's state at the tip and at the far section. Its force and its hoop strain vary linearly between them."""

    def __init__(self, case: PlateCase) -> None:
        self.case, self.panel, self.length = case, EndPanel(case), q.far_section(case)
        tip = case.tips[0][1]
        strains, (self.at_tip, self.far) = np.swapaxes(
            [self.panel.on_the_axis(tip - s) for s in (0, self.length)], 0, 1
        )
        self._hoop = strains[:, _SKIN_XX]

    def hoop(self, from_tip: Floats, height: Floats | float) -> tuple[Floats, Floats]:
        """The strain ε_xx at a height in mm above the skin's mid-plane, and the curvature κ_xx, of both layers."""
        strain, curvature = (np.interp(from_tip, [0, self.length], each) for each in self._hoop.T)
        return strain + np.multiply(height, curvature), curvature

    @property
    def _underside(self) -> float:
        return self.case.skin.full_thickness / 2 + self.case.adhesive.thickness

    def strip(self) -> Strip:
        case, (load, tip_moment), (skin_force, skin_moment) = self.case, self.at_tip[SKIN_YY], self.far[SKIN_YY]
        (force, moment), edges = self.far[PATCH_YY], q.end_strip(case).edges
        # The strip has one load. The force that the plate's shear adds along it stretches the skin as heat would.
        gain = (skin_force + force - load) / self.length
        free = np.zeros((2, 2, len(edges) - 1, 2))
        for segment, ring in enumerate(case.patch.rings):
            layers, s = section(case, ring.laminate), edges[segment : segment + 2]
            free[0, :, segment] = _free_strains(layers, SKIN_YY, _SKIN_XX, self.hoop(s, 0.0))
            free[0, 0, segment] += gain * s / case.skin.laminate.A[1, 1]
            free[1, :, segment] = _free_strains(layers, PATCH_YY, _PATCH_XX, self.hoop(s, self._underside))
        patch_moment = moment - force * _neutral_plane(self.panel.core, PATCH_YY)
        return q.end_strip(case, load, CutOut(tip_moment, skin_moment, patch_moment, force, free))

    def ply_stresses(self, beams: TwoBeams) -> Floats:
        """The stresses (rings, stations, plies, 3) in MPa at `ply_stations`, each in its ply's axes."""
        case = self.case
        stations, heights = q.ply_stations(case)[..., None], q.ply_heights(case)[:, None]
        underside, curvature = np.reshape(beams.patch_strain(stations.ravel()), (2, *stations.shape))
        across = self.hoop(stations, self._underside + heights)[0]
        strains = np.stack([across, underside + heights * curvature, 0 * across], axis=-1)
        # The strains count from the skin's free expansion, and the plies' from the state in which they were bonded.
        bonded_to = case.patch.laminate.free_strain(case.patch_temperature_change) - Repair(case).misfit
        return q.ply_stresses(case, strains + bonded_to)


def _neutral_plane(layers: Section, along: list[int]) -> float:
    axial, coupling = layers.stiffness[along[0], along]
    return float(coupling / axial)


def _free_strains(layers: Section, along: list[int], across: list[int], hoop: tuple[Floats, Floats]) -> Floats:
    """The strain at its neutral plane and the curvature, (2, points), at which a layer carries nothing along y."""
    pushed = layers.expansion[along, None] - layers.stiffness[np.ix_(along, across)] @ hoop
    strain, curvature = np.linalg.solve(layers.stiffness[np.ix_(along, along)], pushed)
    return np.array([strain + _neutral_plane(layers, along) * curvature, curvature])


def _in_the_bond(case: PlateCase, beams: TwoBeams) -> dict[Quantity, ArrayLike]:
    inset, points = case.adhesive.thickness, dense(beams.path.nodes)
    points = np.union1d(points[points <= q.reach(case)], inset)
    strain, shear, peel = beams.bond(points)
    _, shear_curve, peel_curve = beams.bond(np.asarray(q.FROM_TIP.stations(case)))

    def peak(values: Floats) -> BondPeak:
        return BondPeak(values.max(), values[points >= inset].max())

    return {
        TIP_BOND_SHEAR: BondPeak(abs(shear[0]), abs(shear[points >= inset][0])),
        q.END_SHEAR: peak(np.abs(shear)),
        q.END_STRAIN: peak(np.abs(strain)),
        q.END_PEEL: peak(peel),
        q.SHEAR: shear_curve,
        q.PEEL: peel_curve,
    }


def _warnings(panel: EndPanel, beams: TwoBeams) -> Iterator[str]:
    case = panel.case
    yield from bending.case_warnings(case)
    if panel.is_large:
        yield from large_deflection_warnings(case, panel.steepest_slope)
    for each in joint_validity.peel(beams.strip):
        yield Notice(
            "constrained-peel",
            each.replace("peak_peel_stress", q.END_PEEL.name).replace("fe-continuum", "fe-solid"),
            (q.END_PEEL, q.PEEL),
        )
    if abs(beams.bond(np.array([q.reach(case)]))[1][0]) >= (case.adhesive.material.yield_shear or np.inf):
        yield Notice(
            "end-yields-deeply",
            "the bond yields far into the patch's full thickness, where this model takes the forces of an elastic "
            "bond. Check the result with fe-solid.",
        )
