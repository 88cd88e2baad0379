"""The linear buckling of a repaired bay, by the method of Rayleigh and Ritz on the blocks of a quarter of it.

A buckle is even or odd about each axis, which makes four kinds. A remote shear couples each kind to its opposite. The
membrane forces are those of small deflections, and those of the cure and the temperature are not multiplied.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import LinAlgError
from scipy.sparse.linalg import LinearOperator, eigs

from ...cases import SolveError
from ...cases.arrays import Floats
from ...cases.kinds.plates import PlateCase
from ..bending.ritz import Series
from .layers import Plates
from .panel import Panel

_OPPOSITES = (((False, False), (True, True)), ((True, False), (False, True)))


def buckling_factor(case: PlateCase) -> float:
    """The lowest multiple of the mechanical load at which the panel buckles."""
    layers = Plates(case.free_to_buckle())
    panel = Panel(layers)
    heated, pressed = panel.linear_resultants()
    sheared = Panel(layers, is_sheared=True).linear_resultants()[1] if case.load.tau_xy else 0 * pressed
    stiffness = layers.strains.T @ panel.section.stiffness @ layers.strains + layers.stretching.stiffness(heated)
    try:
        return min(
            _lowest(layers, [panel.series_of(each) for each in pair], stiffness, pressed, sheared)
            for pair in _OPPOSITES
        )
    except LinAlgError:
        raise SolveError("the panel buckles under its cure and its temperature alone, before any load.") from None


def _lowest(layers: Plates, pair: Sequence[Series], stiffness: Floats, pressed: Floats, sheared: Floats) -> float:
    """The least factor of two opposite kinds of buckle. The resultants are the load's symmetric part and its other."""
    solvers, forces = [each.solver(stiffness) for each in pair], layers.stretching.forces

    def pushed_aside(coefficients: Floats) -> Floats:
        gradients = [
            series.gradients(own) for series, own in zip(pair, np.split(coefficients, [pair[0].size]), strict=True)
        ]
        return np.concatenate([
            -solve(series.work(forces(own, pressed) + forces(other, sheared)))
            for series, solve, own, other in zip(pair, solvers, gradients, gradients[::-1], strict=True)
        ])  # fmt: skip

    size = sum(each.size for each in pair)
    start = pushed_aside(np.random.default_rng(0).normal(size=size))
    operator = LinearOperator((size, size), pushed_aside, dtype=float)
    (inverse,) = eigs(operator, 1, which="LR", v0=start, ncv=12, tol=1e-8, return_eigenvectors=False).real
    return float(1 / inverse) if inverse > 0 else np.inf
