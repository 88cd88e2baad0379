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


def equilibrium(panel: Panel, openings: Sequence[Floats], strength: float | None) -> tuple[Floats, Floats]:
    """The coefficients (size, cracks), and the loads (prescribed terms, cracks) that drive each crack.

    `openings` has each crack's `Crack.opening`. With no sharp crack it is one empty matrix. `strength` is the shear in
    MPa at which the bond yields, if it does.
    """
    series, factors = panel.series, panel.state.tangent
    opening, driving = np.array(openings), panel.state.residual()[series.free :, None]

    def solved(reduced: Floats) -> tuple[Floats, Floats]:
        loads = driving + reduced[series.free :]
        return panel.state.coefficients[:, None] + factors.expanded(reduced, _each(opening, loads)), loads

    elastic = coefficients, loads = solved(np.zeros((series.size, len(opening))))
    if not strength:
        return elastic
    slips, springs, areas = _slips(panel)
    may_yield = np.zeros(len(springs), bool)
    for _ in range(_MOST_ROUNDS):
        shear = springs * np.hypot(*(slips @ coefficients).reshape(2, len(springs), -1)).max(axis=1)
        if (shear[~may_yield] <= strength).all():
            return coefficients, loads
        may_yield |= shear > _CANDIDATE * strength
        own = slips[np.flatnonzero(np.tile(may_yield, 2))]
        forces = np.tile((springs * areas)[may_yield], 2)[:, None]
        reduced = factors.reduced(own.T.toarray())
        inside, on_the_line = reduced[: series.free], reduced[series.free :]
        plastic = _plastic_slip(
            own @ elastic[0], inside.T @ inside, on_the_line, opening, forces, strength / springs[may_yield, None]
        )
        coefficients, loads = solved(reduced @ (forces * plastic))
    raise SolveError("the yielding bond did not converge. The load may be above its capacity.")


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


def _plastic_slip(
    elastic: Floats, flexibility: Floats, on_the_line: Floats, opening: Floats, forces: Floats, limits: Floats
) -> Floats:
    """The plastic slips (2 × points, cracks) that bring the elastic part of each slip within its limit.

    The energy is convex in them. It is minimised by the accelerated steps of Beck and Teboulle (2009), which restart
    whenever they overshoot.
    """
    plastic = ahead = np.zeros_like(elastic)
    momentum = np.zeros(elastic.shape[1])
    for _ in range(_MOST_STEPS):
        loads = forces * ahead
        slip = elastic + flexibility @ loads + on_the_line.T @ _each(opening, on_the_line @ loads)
        size = np.hypot(*slip.reshape(2, len(limits), -1))
        found = slip * np.tile(1 - limits / np.maximum(size, limits), (2, 1))
        if np.abs(found - ahead).max() <= _CONVERGED * size.max():
            return np.asarray(found)
        momentum = np.where((forces * (found - ahead) * (found - plastic)).sum(axis=0) < 0, 0, momentum + 1)
        plastic, ahead = found, found + momentum / (momentum + 3) * (found - plastic)
    raise SolveError("the yielding bond did not converge. The load may be above its capacity.")
