"""A long strap of two Euler beams on springs, across a crack: its compliance, by finite elements.

Loads are a unit force and a unit moment that open the crack, on the skin's face.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ....cases.arrays import Floats
from ....cases.materials.laminate import Laminate
from ...elements import Line, Points
from ...solvers import linear

_ALONG = np.ix_([1, 4], [1, 4])


class Strap(NamedTuple):
    """A strap's response. Each matrix has a column for the unit force and one for the unit moment."""

    compliance: Floats
    """The face's displacement at the skin's mid-plane, and its rotation."""
    bond: Floats
    """The shear and the peel at the crack."""


def coupled(skin: Laminate, patch: Laminate, springs: tuple[float, float], coarseness: float) -> Strap:
    """Solves stretching and bending together, on shear and peel `springs` in MPa/mm. The bond has no thickness."""
    line = _line(skin, patch, springs, coarseness)
    sizes = (line.quadratic_size, line.cubic_size) * 2
    starts, rule = np.cumsum((0, *sizes)), line.gauss()
    v, w, patch_v, patch_w = (sparse.eye_array(starts[-1], format="csr")[a:b] for a, b in pairwise(starts))

    def gaps(at: Points) -> tuple[Any, Any]:
        turns = at.cubic(1) @ (skin.thickness * w + patch.thickness * patch_w) / 2
        return at.quadratic() @ (v - patch_v) - turns, at.cubic() @ (patch_w - w)

    stiffness = sum(rule.form(gap, spring, gap) for gap, spring in zip(gaps(rule), springs, strict=True))
    for layer, along, across in ((skin, v, w), (patch, patch_v, patch_w)):
        strains = rule.quadratic(1) @ along, -rule.cubic(2) @ across
        for (i, j), rigidity in np.ndenumerate(layer.stiffness[_ALONG]):
            stiffness += rule.form(strains[i], float(rigidity), strains[j])
    free, face = np.ones(starts[-1], bool), np.array([starts[0], starts[1] + 1])
    free[starts[2]] = free[starts[3] : starts[3] + 2] = False
    solved = np.transpose([linear.solve(stiffness, np.eye(1, len(free), each)[0], free) for each in face])
    bond = [spring * (gap @ solved)[0] for gap, spring in zip(gaps(line.at(0)), springs, strict=True)]
    return Strap(solved[face], np.array(bond))


def uncoupled(skin: Laminate, patch: Laminate, springs: tuple[float, float], coarseness: float) -> Strap:
    """Solves the slip and the separation each alone, from the strains at the crack (Duong and Wang, 5.86-5.97)."""
    line, (shear, peel) = _line(skin, patch, springs, coarseness), springs
    rule, (stretching, bending) = line.gauss(), _mismatch(skin, patch)
    force, moment = np.array([[1.0, 0.0], [skin.thickness / 2, 1.0]])
    strain, curvature = (row[0] * force + row[1] * moment for row in (stretching, bending))

    bar = rule.form(rule.quadratic(1), 1.0, rule.quadratic(1))
    bar += rule.form(rule.quadratic(), shear * stretching[0], rule.quadratic())
    slip = strain * _tip_compliance(bar, 1)[0, 0]
    beam = rule.form(rule.cubic(2), 1.0, rule.cubic(2)) + rule.form(rule.cubic(), peel * bending[1], rule.cubic())
    separation, slope = _tip_compliance(beam, 2) @ [-bending[0] * shear * slip, -curvature]
    return Strap(np.array([slip - skin.thickness / 2 * slope, -slope]), np.array([shear * slip, peel * separation]))


def _mismatch(skin: Laminate, patch: Laminate) -> Floats:
    """The 2×2 matrix from the force and the moment that the bond passes to the beams' relative strain and curvature."""
    total = np.zeros((2, 2))
    for layer, side in ((skin, -1), (patch, 1)):
        to_middle = np.array([[1, 0], [-side * layer.thickness / 2, -1]])
        total += to_middle.T @ np.linalg.solve(layer.stiffness[_ALONG], to_middle)
    return total


def _tip_compliance(stiffness: Any, count: int) -> Floats:
    free = np.ones(stiffness.shape[0], bool)
    return np.array([linear.solve(stiffness, load, free)[:count] for load in np.eye(count, len(free))])


def _line(skin: Laminate, patch: Laminate, springs: tuple[float, float], coarseness: float) -> Line:
    stretching, bending = np.diag(_mismatch(skin, patch)) * springs
    short, long = sorted((stretching**-0.5, (4 / bending) ** 0.25))
    count = round(np.log(1 + 40 * long / short) / (0.3 * coarseness))
    return Line(np.geomspace(short, short + 40 * long, count) - short)
