"""Closed forms for a balanced laminate with an open hole, under a pull along y."""

import numpy as np

from . import plies
from .inputs import Table, Values


def open_hole(case: Table) -> Values:
    """Lekhnitskii's stress concentration, and his stress along the ligament of an orthotropic sheet.

    The β are the roots of β⁴ − (E_y/G − 2ν_yx) β² + E_y/E_x = 0, with ν_yx the contraction under the pull.
    """
    skin, stress, radius = case["skin"], case["load"]["sigma_y"], case["hole"]["diameter"] / 2
    compliance = np.linalg.inv(np.mean([plies.plane_stiffness(skin["material"], each) for each in skin["angles"]], 0))
    (xx, xy, _), (_, yy, _), (_, _, shear) = compliance
    first, second = np.sqrt(np.roots([1, -(shear + 2 * xy) / yy, xx / yy]).astype(complex))
    x = 1 + skin["characteristic_distance"] / radius

    def term(beta: complex) -> complex:
        root = np.sqrt(1 + beta**2 * (x**2 - 1))
        return beta**2 * (1 + beta) / (root * (beta * x + root))

    point = stress * (1 + ((term(first) - term(second)) / (first - second)).real)
    return {
        "hole_edge_stress": stress * (1 + np.sqrt(2 * np.sqrt(xx / yy) + (shear + 2 * xy) / yy)),
        "point_stress": point,
        "point_stress_reserve": skin["unnotched_strength"] / point,
    }
