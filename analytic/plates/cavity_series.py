"""An elliptical cavity of any depth profile, in an infinite skin with a rigidly bonded patch.

The strain in the cavity is a series in the ridge polynomials U_n(x cos θ_j + y sin θ_j) on the unit disc, where U_n is
Chebyshev's of the second kind and θ_j = jπ/(n + 1). They are orthonormal, and Eshelby's operator keeps each degree n
to itself, for a surround of any anisotropy. A doubly symmetric profile needs only the even degrees.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag
from scipy.special import eval_chebyu

from ...cases.arrays import Floats
from ...cases.quadrature import gauss_rule
from .inclusion import strain_jump

DEGREE = 16
_DIRECTIONS = (np.arange(720) + 0.5) * np.pi / 720


@dataclass(frozen=True)
class CavityStrain:
    """Strains are (xx, yy, xy), and points are in units of the cavity's semi-axes."""

    _degree: int
    _strain: Floats
    _polarisation: Floats
    _surround: Floats
    patch_misfit: Floats
    """What is added to the patch's free strain over a cavity that is not filled."""

    def inside(self, x: ArrayLike, y: ArrayLike) -> Floats:
        return _ridges(self._degree, x, y) @ self._strain

    def outside(self, x: float, y: float) -> Floats:
        """The strain just outside the rim, at the end of an axis, such as (1, 0)."""
        jump = strain_jump(self._surround, np.array(x), np.array(y)) @ (
            _ridges(self._degree, x, y) @ self._polarisation
        )
        return np.asarray(self.inside(x, y) + jump)


def cavity_strain(
    remote_strain: ArrayLike,
    *,
    skin_rigidity: ArrayLike,
    patch_rigidity: ArrayLike,
    aspect_ratio: float,
    remaining: Callable[[Floats], Floats],
    filled: bool = True,
    truncated: bool = False,
) -> CavityStrain:
    """The strain in and beside an elliptical cavity, in an infinite skin with a rigidly bonded patch.

    This is the second stage of Duong and Wang (2007), chapter 6, as a converged series. `remote_strain` is the strain
    (xx, yy, xy) of the patched skin far from the cavity. All strains count from the skin's free strain. The rigidities
    are 3×3 matrices of force per width and per strain, in N/mm. `aspect_ratio` is the cavity's length along y over its
    width. `remaining` returns the fraction of the skin that is left, given the fraction of the way from the centre to
    the rim.

    If the cavity is not `filled`, the book's heuristic 6.64-6.70 gives the patch a uniform misfit over it. That misfit
    makes the patch's σ_xx at the centre equal to that at the end of the y axis, and its σ_yy equal to that at the end
    of the x axis. `truncated` selects the book's series 6.29-6.63, which stops at the second degree about the centre.

    The result's methods `inside` and `outside` give the strain at points that are measured in the cavity's semi-axes.
    """
    skin, patch, degree = (
        np.asarray(skin_rigidity, float),
        np.asarray(patch_rigidity, float),
        2 if truncated else DEGREE,
    )
    t, weights = gauss_rule(2 * degree + 8)
    radius, angles = (t + 1) / 2, np.arange(degree + 1) * np.pi / (degree + 1)
    ridges = _ridges(degree, np.outer(radius, np.cos(angles)), np.outer(radius, np.sin(angles)))
    removed = np.einsum("r,rai,raj->ij", weights * radius * (1 - remaining(radius)) / len(angles), ridges, ridges)
    count = len(removed)
    if truncated:
        at_centre = 1 - remaining(np.zeros(1))[0]
        removed = at_centre * np.eye(count) + np.outer(removed[:, 0] - at_centre * np.eye(count)[0], _ridges(2, 0, 0))

    green = strain_jump(skin + patch, np.cos(_DIRECTIONS), np.sin(_DIRECTIONS) / aspect_ratio)
    blocks = []
    for n in range(0, degree + 1, 2):
        shapes = eval_chebyu(n, np.cos(_DIRECTIONS - np.arange(n + 1)[:, None] * np.pi / (n + 1)))
        block = np.tensordot(shapes[:, None] * shapes, green, 1).swapaxes(1, 2)
        blocks.append(block.reshape(3 * n + 3, -1) / ((n + 1) * len(_DIRECTIONS)))
    eshelby, change = block_diag(*blocks), np.kron(removed, -skin)
    system = np.eye(3 * count) + eshelby @ change

    def solve(remote: ArrayLike, misfit: Floats) -> CavityStrain:
        uniform, released = (np.pad(each, (0, 3 * count - 3)) for each in (np.asarray(remote, float), -patch @ misfit))
        strain = np.linalg.solve(system, uniform - eshelby @ released)
        polarisation = change @ strain + released
        return CavityStrain(degree, strain.reshape(-1, 3), polarisation.reshape(-1, 3), skin + patch, misfit)

    def unevenness(state: CavityStrain) -> Floats:
        centre = state.inside(0, 0) - state.patch_misfit
        return np.array([patch[0] @ (centre - state.outside(0, 1)), patch[1] @ (centre - state.outside(1, 0))])

    bonded = solve(remote_strain, np.zeros(3))
    if filled:
        return bonded
    influence = np.transpose([unevenness(solve(np.zeros(3), unit)) for unit in np.eye(3)[:2]])
    return solve(remote_strain, np.append(np.linalg.solve(influence, -unevenness(bonded)), 0))


def _ridges(degree: int, x: ArrayLike, y: ArrayLike) -> Floats:
    n, j = np.array([(n, j) for n in range(0, degree + 1, 2) for j in range(n + 1)]).T
    angle = j * np.pi / (n + 1)
    return np.asarray(eval_chebyu(n, np.multiply.outer(x, np.cos(angle)) + np.multiply.outer(y, np.sin(angle))))
