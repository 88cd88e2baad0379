"""The load at which the bond of a stepped lap fails, by a tension test on bar elements.

The patch's end is held, and the skin's is pulled through a spring, as by a testing machine. The machine's travel is
controlled and the load is its reaction, so there is an equilibrium even when the whole bond has yielded.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import scipy  # It loads a subpackage only when that is first used.
from scipy import sparse

from ....cases.arrays import Floats
from ....cases.geometry.strip import Strip
from ...elements.line import Line, Points
from ...parts.bond import Bond, ShearSprings, equilibrium
from .beams import beam_line


def bond_capacity(strip: Strip, failure_strain: float, coarseness: float) -> float:
    """The size of the load, in the direction of the case's, at which the peak shear strain reaches `failure_strain`.

    `strip.load` gives only that direction. The result is zero if the temperature change alone fails the bond.
    """
    line = beam_line(replace(strip, load=_force_in_longest_zone(strip, failure_strain)), coarseness, with_spans=False)
    test, direction = _TensionTest(strip, line), -1 if strip.load < 0 else 1

    slack, strain = test.rest()
    if np.abs(strain).max() >= failure_strain:
        return 0.0

    @cache
    def pulled(travel: float) -> tuple[float, Floats]:
        return test.pull(slack + direction * travel)

    def excess(travel: float) -> float:
        return float(np.abs(pulled(travel)[1]).max() - failure_strain)

    low, high = 0.0, failure_strain * strip.bond_thickness
    while excess(high) < 0:
        low, high = high, 2 * high
    load, _ = pulled(scipy.optimize.brentq(excess, low, high, xtol=1e-11 * high))
    return abs(load)


def _force_in_longest_zone(strip: Strip, failure_strain: float) -> float:
    """What the longest possible yielded zone passes on before it fails. It says how far the mesh must be fine."""
    if strip.adhesive.yield_shear is None:
        return 0.0
    in_series = 1 / (1 / float(strip.skin.alone.axial) + 1 / float(strip.patch.alone.axial))
    return math.sqrt(2 * failure_strain * strip.bond_thickness * strip.adhesive.yield_shear * in_series)


class _TensionTest:
    """The unknowns are the skin's displacements along the bond, and then the patch's."""

    def __init__(self, strip: Strip, line: Line) -> None:
        at = line.gauss()
        skin, patch, *_ = strip.cut(at.x)
        stretch, size = at.quadratic(1), line.quadratic_size
        self._machine = float(strip.skin.alone.axial) / strip.overlap
        self._bars = sparse.block_diag([at.form(stretch, part.axial, stretch) for part in (skin, patch)], format="csr")
        self._stiffness = self._bars + sparse.csr_array(([self._machine], ([0], [0])), shape=self._bars.shape)
        self._thermal = np.concatenate([at.load(stretch, part.axial * part.free_strain) for part in (skin, patch)])
        self._free = np.arange(2 * size) < 2 * size - 1
        self._bond = _bond(strip, at)
        self._strain_at_nodes = _slip(line.at(line.nodes)) / strip.bond_thickness
        self._unknowns: Floats = np.zeros(2 * size)

    def rest(self) -> tuple[float, Floats]:
        """The machine's travel, and the bond's shear strain at each node, under the temperature change alone."""
        self._unknowns = equilibrium(self._bars, self._thermal, self._free, self._bond)
        return -float(self._unknowns[0]), self._strain_at_nodes @ self._unknowns

    def pull(self, travel: float) -> tuple[float, Floats]:
        """The line load, and the bond's shear strain at each node, when the machine has moved so far."""
        load = self._thermal.copy()
        load[0] -= self._machine * travel
        self._unknowns = equilibrium(self._stiffness, load, self._free, self._bond, start=self._unknowns)
        # The reaction equals the force through the bond, whose sum has less round-off than the spring's stretch.
        (traction,) = self._bond.springs.traction(self._bond.slip(self._unknowns))
        return float(self._bond.weights @ traction), self._strain_at_nodes @ self._unknowns


def _slip(at: Points) -> sparse.csr_array:
    return sparse.hstack([-at.quadratic(), at.quadratic()], format="csr")


def _bond(strip: Strip, at: Points) -> Bond:
    """A curve that hardens is perfectly plastic springs side by side, one of which yields at each of its knees."""
    if strip.shear_curve is None:
        return Bond(ShearSprings(strip.shear_stiffness), _slip(at), at.weights)
    strains, stresses = strip.shear_curve
    lost_slopes = -np.diff(np.append(np.diff(stresses) / np.diff(strains), 0))
    moduli, knees = lost_slopes[lost_slopes > 0], strains[1:][lost_slopes > 0]
    springs = ShearSprings(np.repeat(moduli / strip.bond_thickness, len(at.x)), np.repeat(moduli * knees, len(at.x)))
    return Bond(springs, sparse.vstack([_slip(at)] * len(knees), format="csr"), np.tile(at.weights, len(knees)))
