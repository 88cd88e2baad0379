"""A crack in an infinite skin under an endless strip of patch, which it may reach or pass.

This is the problem of Duong and Wang (2007), 4.48 and 4.75-4.86. The strip covers |x| < W/2, and the crack lies on
y = 0. Displacements are transformed along the strip as in 4.75, so that u goes with cos λy and v with sin λy. The
strip's response to the bond's traction is that of an infinite sheet, plus the solution 4.76 that frees its edges.

The book has cells over the whole bond, and so transforms each of them (4.85, 4.86). Here the skin is transformed as
well, and the crack's opening is a source in it. Each λ is then a problem by itself, with cells along x only. The
results of two grids are extrapolated. Everything is symmetric about x = 0, so the cells cover x > 0.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...cases.arrays import Floats
from ...cases.geometry.grading import graded

Complexes = NDArray[np.complex128]

# On the coarser grid: the cells at the tip, at the strip's edge and at the centre, as shares of the shortest length
# that matters there, and the rate at which they grow.
_AT_TIP, _AT_EDGE, _AT_CENTRE, _GROWTH = 0.03, 0.1, 0.2, 0.5
_LOG_STEP = 0.6
_TERMS = 1000
# 4.78 has a double root for an isotropic sheet. Lowering its shear stiffness by this share parts the two.
_DOUBLE_ROOT, _PARTING = 1e-3, 1e-5


class StripCrack(NamedTuple):
    stress_intensity: float
    """K in MPa√mm."""
    opening: Floats
    """The full opening in mm, at the stations."""
    widest_covered: float
    """The greatest opening under the strip, in mm."""


def strip_crack(
    half_length: float,
    *,
    strip_width: float,
    stress: Callable[[Floats], Floats],
    skin_rigidity: Floats,
    skin_thickness: float,
    patch_rigidity: Floats,
    bond: float,
    x_over_a: ArrayLike = (0.0,),
    fineness: float = 1.0,
) -> StripCrack:
    """Solves one crack under an elastic bond, whose traction for a unit slip is `bond`, in MPa/mm.

    `stress` gives σ_yy of the undamaged skin in MPa at x > 0. It may jump at the strip's edge. The rigidities are 3×3,
    in N/mm. The skin's is isotropic, and the patch's is orthotropic in the x, y axes. `fineness` multiplies the cells.
    """
    a, edge = half_length, strip_width / 2
    edge = a if math.isclose(a, edge, rel_tol=1e-6) else edge
    lag = 1 / math.sqrt(bond * (1 / skin_rigidity[1, 1] + 1 / patch_rigidity[1, 1]))
    at_tip = _AT_TIP * min(a, lag)
    at_edge = min(_AT_EDGE * min(max(lag, edge - a), edge), at_tip + _GROWTH * abs(a - edge))
    sizes = {0.0: _AT_CENTRE * min(a, edge), edge: at_edge, a: at_tip}
    marks = sorted(sizes)
    coarse = graded(marks, [sizes[each] / fineness for each in marks], _GROWTH / fineness)
    fine = np.sort(np.append(coarse, (coarse[1:] + coarse[:-1]) / 2))

    # The integrand is level at small λ and falls as 1/λ² at large ones, so each tail is a geometric series.
    wavenumbers = np.exp(np.arange(math.log(0.01 / max(a, edge, lag)), math.log(300 / min(a, lag)), _LOG_STEP))
    weights = _LOG_STEP * wavenumbers
    weights[[0, -1]] /= -math.expm1(-_LOG_STEP)

    skin, patch = _Sheet(skin_rigidity), _Sheet(patch_rigidity)
    modulus = 1 / (np.linalg.inv(skin_rigidity)[1, 1] * skin_thickness)
    found = []
    for nodes in (coarse, fine):
        covered, cracked = int(np.searchsorted(nodes, edge)), int(np.searchsorted(nodes, a))
        springs = sum(
            weight * _springs(_Cells(nodes, each), covered, cracked, skin, patch, bond)
            for each, weight in zip(wavenumbers, weights, strict=True)
        )
        on_crack = nodes[: cracked + 1]
        found.append(_opened(on_crack, stress, np.divide(springs, skin_thickness), modulus, covered, x_over_a))
    (k, opening, _), (finer_k, finer_opening, widest) = found
    return StripCrack((4 * finer_k - k) / 3, (4 * finer_opening - opening) / 3, widest)


class _Cells(NamedTuple):
    nodes: Floats
    wavenumber: float

    def decay(self, roots: Complexes) -> tuple[Complexes, Complexes]:
        """The rates r (roots, 1), and ∫ exp(−r s) ds across each cell from either of its ends (roots, cells)."""
        rates = self.wavenumber * roots[:, None]
        return rates, -np.expm1(-rates * np.diff(self.nodes)) / rates


class _Sheet:
    """An orthotropic sheet's two solutions (U, V) = (e, 1) exp(−βλx), and how much of each a line load excites."""

    def __init__(self, rigidity: Floats) -> None:
        xx, xy, yy, shear = rigidity[0, 0], rigidity[0, 1], rigidity[1, 1], rigidity[2, 2]
        for _ in range(2):
            squares = np.roots([xx * shear, xy * (xy + 2 * shear) - xx * yy, yy * shear]).astype(complex)  # 4.78
            if abs(squares[0] - squares[1]) > _DOUBLE_ROOT * abs(squares[0]):
                break
            shear *= 1 - _PARTING
        self.roots = beta = np.sqrt(squares)
        self.u = (yy - shear * beta**2) / ((xy + shear) * beta)  # 4.77, with β squared.
        # These are the forces over λ (4.79).
        self.normal, self.shear = xy - xx * beta * self.u, -shear * (beta + self.u)
        self.across = yy - xy * beta * self.u
        # Each side of a line load carries half of it, and by symmetry the other displacement is zero on the line.
        conditions = (self.normal, np.ones(2)), (self.shear, self.u)
        self.excited = np.array([np.linalg.solve(np.array(each), [-0.5, 0]) for each in conditions])
        """λ times the amplitudes beyond a unit load along x, and along y, as (loads, roots)."""


def _springs(cells: _Cells, covered: int, cracked: int, skin: _Sheet, patch: _Sheet, bond: float) -> Floats:
    """At one λ, the force that closes each of the crack's cells for a unit opening of each, over dλ."""
    in_skin = _pair_integrals(cells, skin.roots)
    bonded = _Cells(cells.nodes[: covered + 1], cells.wavenumber)
    flexibility = np.diag(np.tile(np.diff(bonded.nodes), 2) / bond) + _freed_edges(bonded, patch)
    for sheet, integrals in (
        (skin, in_skin[..., :covered, :covered]),
        (patch, _pair_integrals(bonded, patch.roots)),
    ):
        along, across = sheet.excited / cells.wavenumber
        blocks = [
            [_summed(along * sheet.u, integrals, 0, -1), _summed(across * sheet.u, integrals, 1, 1)],
            [_summed(along, integrals, 1, -1), _summed(across, integrals, 0, 1)],
        ]
        flexibility += np.block(blocks)
    # By reciprocity, a unit opening moves a point by half of the N_yy that a load at that point puts on the crack.
    (along, across), on_crack = skin.excited * skin.across / 2, in_skin[..., :cracked, :covered]
    moved = np.hstack([_summed(along, on_crack, 1, -1), _summed(across, on_crack, 0, 1)])
    return np.asarray(4 / np.pi * moved @ np.linalg.solve(flexibility, moved.T))


def _pair_integrals(cells: _Cells, roots: Complexes) -> Complexes:
    """∫∫ exp(−r |x − x′|) over each pair of cells, as (3, roots, x, x′).

    The second has the sign of x − x′, and the third is for the image of x′ in x = 0.
    """
    (rates, across), low, high = cells.decay(roots), cells.nodes[:-1], cells.nodes[1:]
    gaps = np.maximum(low[:, None] - high, 0)
    beyond = np.tril(np.exp(-rates[..., None] * gaps) * across[..., None] * across[:, None], -1)
    own = np.eye(len(low)) * (2 * (high - low - across) / rates)[:, None]
    from_mirror, before = np.exp(-rates * low) * across, beyond.swapaxes(1, 2)
    return np.array([beyond + before + own, beyond - before, from_mirror[..., None] * from_mirror[:, None]])


def _summed(amplitudes: Complexes, integrals: Complexes, is_odd: int, image_sign: int) -> Floats:
    """A response to a load and its image. It `is_odd` about the load, or even. A load along x has an opposite image."""
    return np.asarray(np.tensordot(amplitudes, integrals[is_odd] + image_sign * integrals[2], 1).real)


def _freed_edges(cells: _Cells, patch: _Sheet) -> Floats:
    """What the strip's free edges add to the flexibility of an infinite sheet between its cells (4.82, 4.84)."""
    (rates, across), edge = cells.decay(patch.roots), cells.nodes[-1]
    near, far = across * np.exp(-rates * (edge - cells.nodes[1:])), across * np.exp(-rates * (edge + cells.nodes[:-1]))
    arriving = np.hstack([patch.excited[0, :, None] * (near - far), patch.excited[1, :, None] * (near + far)])
    forces, over_the_width = np.array([patch.normal, patch.shear]), np.exp(-2 * rates[:, 0] * edge)
    amplitudes = np.linalg.solve(forces * np.add.outer((1, -1), over_the_width), -forces @ arriving / cells.wavenumber)
    return np.asarray((np.hstack([patch.u[:, None] * (far - near), far + near]).T @ amplitudes).real)


def _opened(
    nodes: Floats,
    stress: Callable[[Floats], Floats],
    springs: Floats,
    modulus: float,
    covered: int,
    x_over_a: ArrayLike,
) -> StripCrack:
    """The crack whose cells are held by `springs`, in MPa·mm for each mm. Its opening is a series in sin nθ."""
    a, widths, n = nodes[-1], np.diff(nodes), np.arange(1, 2 * _TERMS, 2)[:, None]
    theta = np.arccos(nodes / a)
    # Each term's integral over each cell.
    terms = a / 2 * np.diff(np.sin((n + 1) * theta) / (n + 1) - theta * np.sinc((n - 1) * theta / np.pi), axis=1)
    series = 16 / (np.pi * modulus) * terms / n
    opens = terms.T @ series / widths[:, None]
    net = np.linalg.solve(np.eye(len(widths)) + springs / widths[:, None] @ opens, stress(nodes[:-1] + widths / 2))
    intensity = -2 * math.sqrt(a / math.pi) * np.diff(theta) @ net  # 4.87
    opening = np.sin(np.arccos(np.asarray(x_over_a))[:, None] * n.T) @ (series @ net)
    return StripCrack(float(intensity), opening, float(np.abs(opens @ net)[:covered].max()))
