"""Reads the quantities that the strip twins share from their curves, which are functions of the distance s."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ....cases.arrays import Floats
from ....cases.files import units
from ....cases.geometry.grading import graded, greatest_value
from ....cases.geometry.strip import Strip
from ....cases.kinds.strips import StripCase
from ....cases.results import strip_quantities as q
from ....cases.results.notices import Notice
from ....cases.results.quantities import Quantity

Values = dict[Quantity, ArrayLike]
Curve = Callable[[Floats], Floats]


def search_points(strip: Strip) -> Floats:
    """Distances along the bond that are close enough together to find a peak between the stations."""
    return graded(strip.edges, np.minimum(strip.layer_widths, strip.bond_thickness) / 30, 0.03)


def shear_values(strip: Strip, shear: Curve, strain: Curve | None = None) -> Values:
    """The bond's peak, end and sampled shear. Give `strain` if the bond may yield, since it is then not τ/G."""
    stations, points = shear(strip.stations), search_points(strip)
    peak = np.abs(shear(points)).max()
    return {
        q.PEAK_SHEAR: peak,
        q.PEAK_STRAIN: np.abs(strain(points)).max() if strain else peak / strip.adhesive.shear_modulus,
        q.TIP_SHEAR: stations[0],
        q.GAP_SHEAR: stations[-1],
        q.SHEAR: stations,
    }


def elastic_bond_warnings(case: StripCase, peak_shear: ArrayLike) -> Iterator[str]:
    """Warns if a twin whose bond cannot yield finds a peak shear, in MPa, above the adhesive's yield stress."""
    peak = float(np.asarray(peak_shear))
    if peak > (case.adhesive.material.yield_shear or np.inf):
        text = f"the bond is elastic here, but its shear of {case.show(peak, units.STRESS)} is above yield_shear."
        yield Notice("bond-taken-as-elastic", text)


def peel_values(strip: Strip, peel: Curve) -> Values:
    stations = peel(strip.stations)
    peak = peel(search_points(strip)).max()
    return {q.PEAK_PEEL: peak, q.TIP_PEEL: stations[0], q.GAP_PEEL: stations[-1], q.PEEL: stations}


def deflection_values(strip: Strip, deflection: Curve) -> Values:
    stations = deflection(strip.deflection_stations)
    largest = greatest_value(lambda s: np.abs(deflection(s)), strip.deflection_stations, np.abs(stations))
    return {q.MAX_DEFLECTION: largest, q.DEFLECTION: stations}


def moments(strip: Strip, tip_deflection: float, gap_deflection: float, couple: float) -> Values:
    """The moments at the tip and the gap by statics, in N·mm/mm, from the deflections there and `eccentric_couple`."""
    share = strip.skin.span / (strip.skin.span + strip.overlap + strip.patch.span) if strip.far_end == "pin" else 0
    return {
        q.TIP_MOMENT: couple * share - strip.tension * tip_deflection,
        q.GAP_MOMENT: -couple - strip.tension * gap_deflection,
    }


def eccentric_couple(strip: Strip) -> float:
    return strip.load * float(strip.patch_level + strip.patch.alone.neutral - strip.skin.alone.neutral)
