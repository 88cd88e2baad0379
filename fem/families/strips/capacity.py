"""The load at which the bond of a stepped lap fails, by a tension test on bar elements.

The patch's end is held, and the skin's is pulled through a spring, as by a testing machine. The machine's travel is
controlled and the load is its reaction, so there is an equilibrium even when the whole bond has yielded.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import scipy  # It loads a subpackage only when that is first used.

from ....cases.arrays import Floats
from ....cases.geometry.strip import Strip
from ...elements import Line
from ...model import Model
from ...parts import Elastic, ShearLaw, shear_bond
from ...solvers import newton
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
    """Two bars in a testing machine. The unknowns are the skin's displacements, and then the patch's."""

    def __init__(self, strip: Strip, line: Line) -> None:
        at = line.gauss()
        skin, patch, *_ = strip.cut(at.x)
        on_skin, on_patch, slip = [[1, 0]], [[0, 1]], [[-1, 1]]
        bars = [
            Elastic(at.of_bars(own, 1), part.axial, (part.axial * part.free_strain)[None])
            for own, part in ((on_skin, skin), (on_patch, patch))
        ]
        law = ShearLaw.from_curve(strip.adhesive.shear_modulus, strip.bond_thickness, strip.shear_curve)
        self._bond = shear_bond(at.of_bars(slip), law, 1)
        self._machine = Elastic(line.at(line.nodes[0]).of_bars(on_skin), float(strip.skin.alone.axial) / strip.overlap)
        self._strain_at_nodes = line.at(line.nodes).of_bars(slip).matrix / strip.bond_thickness
        free = np.arange(2 * line.quadratic_size) < 2 * line.quadratic_size - 1
        self._unknowns = newton.solve(Model([*bars, self._bond], free))
        self._model = Model([*bars, self._bond, self._machine], free)

    def rest(self) -> tuple[float, Floats]:
        """The machine's travel, and the bond's shear strain at each node, before the first pull."""
        return -float(self._unknowns[0]), self._strain_at_nodes @ self._unknowns

    def pull(self, travel: float) -> tuple[float, Floats]:
        """The line load, and the bond's shear strain at each node, when the machine has moved so far."""
        self._model.mechanical = self._machine.strain.work(np.array([[-self._machine.stiffness * travel]]))
        self._unknowns = newton.solve(self._model, start=self._unknowns)
        # The reaction equals the force through the bond, whose sum has less round-off than the spring's stretch.
        load = self._bond.strain.weights @ self._bond.stress(self._unknowns)[0]
        return float(load), self._strain_at_nodes @ self._unknowns
