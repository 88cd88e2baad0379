"""The real panel with its holes, its cavity and any drilled slit, by a Ritz series on its blocks.

A sharp crack is still shut. The terms that would open it are prescribed, so the panel's stiffness against them, and
the load that it leaves on them, come out of the same solve.
"""

from functools import cached_property

import numpy as np
from scipy.linalg import LinAlgError

from ...cases import PatchedCavity, SolveError
from ...cases.arrays import Floats, Integers, Mask
from ...cases.kinds.plates import PlateCase
from ..bending.blocks import DEGREE, NODES, POINTS, WEIGHTS, Blocks, lagrange
from ..bending.ritz import Equilibrium, Series
from ..bending.section import TURN_X, TURN_Y, Section, W, stretching
from .drills import drilled
from .grading import Damage
from .layers import Layers

# The shares of its stiffness that the skin keeps inside a stop-drill, so that its terms there stay determined. It keeps
# less against stretching than against bending, or else that trace of it could buckle.
_TRACE, _TRACE_IN_THE_PLANE = 1e-6, 1e-9


class Panel:
    """`sizes` are those of the cracks that it must suit. One with a stop-drill at its end or a disbond needs its own.

    The panel is symmetric about y = 0, or with `is_sheared` it is the antisymmetric part that a remote shear adds.
    """

    def __init__(self, layers: Layers, sizes: tuple[float, ...] = (), *, is_sheared: bool = False) -> None:
        self.layers, self.is_sheared = layers, is_sheared
        self.case = case = layers.case
        self.is_large = case.bends and case.bending == "large-deflection"
        self.damage = damage = Damage(case, sizes, layers.transfer_length)
        self.blocks = blocks = Blocks(damage.curves())
        self.ends = blocks.curves[:, 0, 0]
        """The x at which each curve meets y = 0."""
        self.hollow_bands = self.curve_at(damage.hollow.half_extent[0]) if damage.hollow else 0
        self.patch_bands = self.curve_at(case.patch.outline.reach((1, 0))) if case.is_patched else 0
        self.drill = drilled(blocks, damage.drill_x, damage.drill_radius) if damage.drill_radius else None
        self.series = Series(blocks, self._held(), layers.strains, self._opening(), self.drill and self.drill.remains)
        remote = layers.thickness * np.array([case.load.sigma_x, case.load.sigma_y, case.load.tau_xy])
        remote *= (0, 0, 1) if is_sheared else (1, 1, 0)
        try:
            self.state = Equilibrium(
                self.series, self._section(), remote, self._off_the_line(remote), is_large=self.is_large
            )
        except LinAlgError:
            raise SolveError("the series cannot hold this panel. Check its sizes, or use fe-fullest.") from None

    def curve_at(self, x: float) -> int:
        return int(np.abs(self.ends - x).argmin())

    @cached_property
    def line_ends(self) -> Floats:
        """The ends of the bands on which the sharp cracks may open. They reach two bands past all that is read."""
        last = min(
            int(np.searchsorted(self.ends, self.damage.tips.max() + self.damage.ahead)) + 2, int(self.ends.argmax())
        )
        return self.ends[self.curve_at(self.damage.root) : last + 1]

    @cached_property
    def jumping(self) -> list[int]:
        """The skin's fields that jump across a crack: its displacement, and then any rotation."""
        return [each for each in self.layers.along[not self.is_sheared] if each < self.layers.skin_fields]

    def gradients(self, coefficients: Floats, blocks: Integers, outwards: Floats, around: Floats) -> Floats:
        """The fields and their derivatives (points, 3 × fields), at points given by a block and its two coordinates."""
        shapes = self.blocks.shapes_at(blocks, outwards[:, None], around[:, None]).gradients[:, 0]
        return np.asarray((shapes @ np.append(coefficients, 0)[self.series.numbers[blocks]]).reshape(len(blocks), -1))

    def strains(self, coefficients: Floats, blocks: Integers, outwards: Floats, around: Floats) -> Floats:
        """The strains (points, strains) at the same points.

        Under large deflection they are linear in what the coefficients add to the panel's own state.
        """
        total, own = (
            self.gradients(each, blocks, outwards, around) for each in (coefficients, self.state.coefficients)
        )
        found = total @ self.layers.strains.T
        if self.is_large:
            found += (stretching(own, found.shape[1]) @ (total - own / 2)[..., None])[..., 0]
        return np.asarray(found)

    def places(self, blocks: Integers, outwards: Floats, around: Floats) -> Floats:
        """The x and y (points, 2) of the same points."""
        nodes = self.blocks.nodes[self.blocks.terms[blocks]].reshape(-1, DEGREE + 1, DEGREE + 1, 2)
        return np.asarray(np.einsum("pi,pj,pijk->pk", lagrange(NODES, outwards), lagrange(NODES, around), nodes))

    def on_the_line(self, x: Floats) -> tuple[Integers, Floats, Floats]:
        """The blocks and coordinates of points on y = 0. One that lies on a curve is put just outside it."""
        band = np.minimum(np.searchsorted(self.ends, x * (1 + 1e-12), side="right"), self.ends.argmax()) - 1
        outwards = np.maximum((x - self.ends[band]) / np.diff(self.ends)[band], 1e-6 * (band == 0))
        return np.flatnonzero(self.blocks.sector == 0)[band], outwards, np.zeros(len(x))

    def above_the_line(self, x: Floats, height: float) -> tuple[Integers, Floats, Floats]:
        """The blocks and coordinates of points at a small height in mm, on the curves that meet y = 0 at these x.

        A curve that is too near to the centre to reach that height gives its highest point.
        """
        lowest, outwards, _ = self.on_the_line(x)
        band, ends = self.blocks.band[lowest], self.blocks.curves[:, ::DEGREE, 1]
        heights = ends[band] + outwards[:, None] * (ends[band + 1] - ends[band])
        sectors = np.arange(heights.shape[1])
        places = np.array(
            [np.interp(height, each[: each.argmax() + 1], sectors[: each.argmax() + 1]) for each in heights]
        )
        row = np.maximum(np.ceil(places) - 1, 0).astype(int)
        return lowest + row, outwards, places - row

    def depth(self, places: Floats) -> Floats:
        """How much of the skin is ground out at points (..., 2) of the cavity, in mm."""
        assert self.damage.cavity
        return self.damage.cavity.depth_at(
            np.hypot(*np.moveaxis(places / self.damage.cavity.outline.half_extent, -1, 0))
        )

    @cached_property
    def bond(self) -> tuple[Floats, Floats]:
        """The bond's `Layers.gaps` at the points of integration. Its stiffness is zero where there is no bond."""
        bands, cavity = self.blocks.band[self.series.cell_blocks], self.damage.cavity
        is_filled = cavity is not None and cavity.filled and not self._is_through
        is_bonded = (bands < self.patch_bands) & (is_filled | (bands >= self.hollow_bands))
        if self.drill:
            is_bonded[self.drill.cut] = False
        rows, stiffness = self.layers.gaps(self._depths)
        return rows, stiffness * is_bonded[:, None, None]

    @property
    def _is_through(self) -> bool:
        return self.case.is_through if isinstance(self.case, PatchedCavity) else self.case.hole is not None

    @cached_property
    def _depths(self) -> Floats:
        """How much of the skin is missing at each point of integration, in mm."""
        depths = np.zeros(self.series.areas.shape)
        inside = np.flatnonzero(self.blocks.band < self.hollow_bands)
        if self._is_through:
            depths[inside] = self.case.skin.full_thickness
        elif self.damage.cavity:
            depths[inside] = self.depth(self.series.shapes[inside, :, 0] @ self.blocks.nodes[self.blocks.terms[inside]])
        return depths

    def _section(self) -> Section:
        layers, count = self.layers, len(self.blocks.band)
        stiffness = layers.skin(self._depths)
        expansion = np.zeros(stiffness.shape[:-1])
        if self.drill:
            stiffness[self.drill.cut] *= _TRACE
            stiffness[self.drill.cut, :, :3, :3] *= _TRACE_IN_THE_PLANE / _TRACE
        if self.case.is_patched:
            rows, springs = self.bond
            stiffness += (rows.swapaxes(-1, -2) * springs[..., None, :]) @ rows
            patches, shares = layers.patches(), self._ring_shares()
            stiffness[:count] += np.tensordot(shares, patches.stiffness, 1)[self.blocks.band].repeat(
                len(POINTS), axis=1
            )
            if not self.is_sheared:
                expansion[:count] = (shares @ patches.expansion)[self.blocks.band].repeat(len(POINTS), axis=1)
        return Section(stiffness, expansion)

    def _ring_shares(self) -> Floats:
        """The share (bands, points, rings) of each ring in the strip that each of Gauss's points stands for."""
        reaches = np.array([*(ring.outline.reach((1, 0)) for ring in self.case.patch.rings), 0.0])
        ends = self.ends[: self.patch_bands + 1]
        edges = ends[:-1, None] + np.diff(ends)[:, None] * np.cumsum([0, *WEIGHTS])
        shares = -np.diff(np.clip(reaches, edges[:, :-1, None], edges[:, 1:, None])) / np.diff(edges)[..., None]
        return np.pad(shares, ((0, len(self.ends) - len(ends)), (0, 0), (0, 0)))

    @cached_property
    def _on_the_axes(self) -> Mask:
        """Whether each node lies on x = 0, and whether on y = 0, shaped (2, nodes)."""
        nodes = np.abs(self.blocks.nodes)
        return np.asarray((nodes <= 1e-12 * nodes.sum(axis=1, keepdims=True)).T)

    def _opening(self) -> Mask:
        """The terms (nodes, fields) with which a sharp crack opens."""
        opening, x = np.zeros((len(self.blocks.nodes), self.layers.fields), bool), self.blocks.nodes[:, 0]
        if self.damage.tips.size:
            first, last = self.line_ends[[0, -1]] * (1 - 1e-9)
            opening[np.ix_(self._on_the_axes[1] & (first <= x) & (x < last), self.jumping)] = True
        return opening

    def _held(self) -> Mask:
        case, blocks, layers = self.case, self.blocks, self.layers
        held, (x, y) = np.zeros((len(blocks.nodes), layers.fields), bool), blocks.nodes.T
        is_mirrored = not (self.damage.is_half or case.is_at_an_edge)
        for axis in (0, 1) if is_mirrored else (1,):
            held[np.ix_(self._on_the_axes[axis], layers.along[axis ^ self.is_sheared])] = True
        held[np.ix_(self._on_the_axes[1] & (x >= 0) & (x < self.damage.root * (1 - 1e-9)), self.jumping)] = False
        held &= ~self._opening()
        on_the_line = np.intersect1d(np.flatnonzero(self._on_the_axes[1]), blocks.terms)
        left, right = on_the_line[[x[on_the_line].argmin(), x[on_the_line].argmax()]]
        if self.is_sheared:  # The loads balance, so the panel needs only to be kept from sliding and turning.
            held[[right] if is_mirrored else [left, right], 1] = True
        elif not is_mirrored:
            held[right, 0] = True
        has_skin = blocks.band >= (self.hollow_bands if self._is_through else 0)
        skin, patch = slice(layers.skin_fields), slice(layers.skin_fields, None)
        for fields, used in ((skin, has_skin), (patch, blocks.band < self.patch_bands)):
            held[np.setdiff1d(np.arange(len(held)), blocks.terms[used]), fields] = True
        if case.bends:
            on_the_edges = np.abs(x) > (1 - 1e-9) * x.max(), y > (1 - 1e-9) * y.max()
            for on_edge, gripped in zip(on_the_edges, _grips(case), strict=True):
                held[np.ix_(on_edge, gripped)] = True
        return held

    def _off_the_line(self, remote: Floats) -> Floats:
        """The loads that cancel the remote force on y = 0, where the skin's faces are free of it."""
        blocks, series = self.blocks, self.series
        nodes = blocks.terms[blocks.sector == 0, :: DEGREE + 1]
        integrals = np.outer(np.ptp(blocks.nodes[nodes, 0], axis=1), WEIGHTS @ lagrange(NODES, POINTS))
        numbers = series.by_node[nodes, self.jumping[0]].ravel()
        return remote[1 + self.is_sheared] * np.bincount(numbers, integrals.ravel(), series.size + 1)[:-1]


def _grips(case: PlateCase) -> tuple[list[int], list[int]]:
    """The fields that are held on the skin's sides, and on its ends. An infinite skin is pinned where it is cut off."""
    skin, clamped = case.skin, [W, TURN_X, TURN_Y]
    sides = {"free": [], "pinned": [W, TURN_Y], "clamped": clamped}[
        (skin.side_edges or "free") if skin.width else "pinned"
    ]
    return sides, clamped if skin.length and skin.ends == "clamped" else [W, TURN_X]
