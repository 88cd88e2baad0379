"""A perfectly plastic bond, as a slip that is added at the points of integration where the shear would be too high."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...cases import SolveError
from ...cases.arrays import Floats
from .panel import Panel

# A point may yield if its shear has reached this share of the strength. More points are added if that proves too few.
_CANDIDATE = 0.7
_MOST_ROUNDS, _MOST_STEPS, _CONVERGED = 12, 5000, 1e-9
_NOT_CONVERGED = "the yielding bond did not converge. The load may be above its capacity."


class Part:
    """The symmetric part of a solution, or the antisymmetric part that shear adds, for each of the panel's cracks.

    `openings` has each crack's `Crack.opening`. With no sharp crack it is one empty matrix.
    """

    def __init__(self, panel: Panel, openings: Sequence[Floats]) -> None:
        self.panel, self._openings, self._free = panel, np.array(openings), panel.series.free
        self._driving = panel.state.residual()[self._free :, None]
        self._solve(np.zeros((panel.series.size, len(openings))))
        self._elastic = self.coefficients

    def _solve(self, reduced: Floats) -> None:
        state = self.panel.state
        self.loads = self._driving + reduced[self._free :]
        """The loads (prescribed terms, cracks) that drive each crack."""
        self.coefficients = state.coefficients[:, None] + state.tangent.expanded(
            reduced, _each(self._openings, self.loads)
        )
        """They are shaped (size, cracks)."""

    def watch(self, slips: sparse.csr_array) -> None:
        """Finds how the slips that this matrix reads answer forces that act on them."""
        self._reduced, self._unyielded = self.panel.state.tangent.reduced(slips.T.toarray()), slips @ self._elastic
        self._flexibility = self._reduced[: self._free].T @ self._reduced[: self._free]

    def slips_under(self, forces: Floats) -> Floats:
        on_the_line = self._reduced[self._free :]
        opened = on_the_line.T @ _each(self._openings, on_the_line @ forces)
        return np.asarray(self._unyielded + self._flexibility @ forces + opened)

    def apply(self, forces: Floats) -> None:
        self._solve(self._reduced @ forces)


def let_the_bond_yield(parts: Sequence[Part], strength: float) -> None:
    """Changes the parts so that the bond's shear is nowhere above `strength`, in MPa."""
    matrices, (springs, *_), (areas, *_) = zip(*(_slips(each.panel) for each in parts), strict=True)
    may_yield = np.zeros(len(springs), bool)
    for _ in range(_MOST_ROUNDS):
        slips = images([matrix @ each.coefficients for matrix, each in zip(matrices, parts, strict=True)])
        shear = springs * _sizes(slips).max(axis=(0, 2))
        if (shear[~may_yield] <= strength).all():
            return
        may_yield |= shear > _CANDIDATE * strength
        for matrix, part in zip(matrices, parts, strict=True):
            part.watch(matrix[np.flatnonzero(np.tile(may_yield, 2))])
        stiffness = np.tile((springs * areas)[may_yield], 2)[:, None]
        plastic = _plastic_slip(parts, stiffness, strength / springs[may_yield, None], slips.shape[2])
        for part, forces in zip(parts, stiffness * images(plastic) / len(parts), strict=True):
            part.apply(forces)
    raise SolveError(_NOT_CONVERGED)


def images(parts: Sequence[Floats] | Floats) -> Floats:
    """The values above y = 0, and with shear also those below it as they look in that mirror, from those of the parts."""
    return np.array([parts[0] + parts[1], parts[0] - parts[1]] if len(parts) == 2 else parts)


def _sizes(slips: Floats) -> Floats:
    """The magnitudes (images, points, cracks) of slips (images, 2 × points, cracks)."""
    return np.asarray(np.hypot(*np.split(slips, 2, axis=1)))


def _each(matrices: Floats, columns: Floats) -> Floats:
    """Each of the matrices (n, rows, rows) times its own column of (rows, n)."""
    return (matrices @ columns.T[..., None])[..., 0].T


def _slips(panel: Panel) -> tuple[sparse.csr_array, Floats, Floats]:
    """The matrix from the coefficients to the slips along x and then y, and each bonded point's stiffness and area."""
    series, (rows, stiffness) = panel.series, panel.bond
    cells = np.flatnonzero(stiffness[:, 0, 0] > 0)
    on_fields = rows[cells, :, :2] @ panel.layers.strains[:, : panel.layers.fields]
    used = np.flatnonzero(on_fields.any(axis=(0, 1, 2)))
    entries = np.einsum("cpkf,cpt->kcptf", on_fields[..., used], series.shapes[cells, :, 0])
    columns = np.broadcast_to(series.numbers[cells][:, None][..., used], entries.shape)
    starts = np.arange(0, entries.size + 1, entries[0, 0, 0].size)
    matrix = sparse.csr_array((entries.ravel(), columns.ravel(), starts), (len(starts) - 1, series.size + 1))
    return matrix[:, :-1], stiffness[cells, :, 0].ravel(), series.areas[cells].ravel()


def _plastic_slip(parts: Sequence[Part], stiffness: Floats, limits: Floats, cracks: int) -> Floats:
    """The plastic slips (images, 2 × points, cracks) that bring the elastic part of each slip within its limit.

    The energy is convex in them. It is minimised by the accelerated steps of Beck and Teboulle (2009), which restart
    whenever they overshoot.
    """
    plastic = ahead = np.zeros((len(parts), len(stiffness), cracks))
    momentum = np.zeros(cracks)
    for _ in range(_MOST_STEPS):
        forces = stiffness * images(ahead) / len(parts)
        slips = images([part.slips_under(own) for part, own in zip(parts, forces, strict=True)])
        sizes = _sizes(slips)
        found = slips * np.tile(1 - limits / np.maximum(sizes, limits), (2, 1))
        if np.abs(found - ahead).max() <= _CONVERGED * sizes.max():
            return np.asarray(found)
        momentum = np.where((stiffness * (found - ahead) * (found - plastic)).sum(axis=(0, 1)) < 0, 0, momentum + 1)
        plastic, ahead = found, found + momentum / (momentum + 3) * (found - plastic)
    raise SolveError(_NOT_CONVERGED)
