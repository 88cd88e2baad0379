"""Stiffeners in a panel's Ritz series, as beams whose energy is integrated along their lines.

The displacement of those along one axis is one more field of the series, and their rotation is another. These fields
exist only in the blocks that a stiffener crosses, where they keep a trace of stiffness away from its line. The skin and
each stiffener are made compatible through a bed of shear springs, as Poe (1971) and Swift (1971) do through rivets.
"""

from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats, Integers, Mask
from ...cases.kinds.plates import PlateCase
from ...cases.kinds.structure import Stiffener
from ...cases.quadrature import gauss_rule
from ...cases.results.structure import rivet_stations
from ..bending.blocks import POINTS, Blocks
from ..bending.ritz import Cells
from ..bending.section import Section, W

_TRACE = 1e-9
_RULE = gauss_rule(len(POINTS) ** 2)
STRAINS_OF_AN_AXIS = 5


class Bars:
    """The fields and the strains that a case's stiffeners add after those of its layers.

    Along an axis s, the stiffeners move by b and turn by θ, and the skin moves by u and w. The five strains are
    ∂(b − u)/∂s, b − u, θ, ∂θ/∂s and ∂w/∂s + θ.
    """

    def __init__(self, case: PlateCase, fields: int, strains: int) -> None:
        self._axes = sorted({each.axis for each in case.stiffeners})
        turning = sorted({each.axis for each in case.stiffeners if each.can_bend and case.bends})
        self.moves = {axis: fields + number for number, axis in enumerate(self._axes)}
        self.turns = {axis: fields + len(self._axes) + number for number, axis in enumerate(turning)}
        self.fields = fields + len(self.moves) + len(self.turns)
        self._first, self._size = strains, strains + STRAINS_OF_AN_AXIS * len(self._axes)

    def along(self, axis: int) -> list[int]:
        """The fields that move along an axis."""
        return [own[axis] for own in (self.moves, self.turns) if axis in own]

    def added_to(self, strains: Floats) -> Floats:
        """The matrix from a gradient to all the strains, given that of the layers."""
        own = strains.reshape(len(strains), 3, -1)
        rows = [*np.pad(own, ((0, 0), (0, 0), (0, self.fields - own.shape[2]))).reshape(len(strains), -1)]
        value, *rates = np.eye(3 * self.fields).reshape(3, self.fields, -1)
        for axis in self._axes:
            rate, moves, turns = rates[axis], self.moves[axis], self.turns.get(axis)
            rows += [rate[moves] - rate[axis], value[moves] - value[axis]]
            rows += [0 * value[0]] * 3 if turns is None else [value[turns], rate[turns], rate[W] + value[turns]]
        return np.array(rows)

    def of(self, stiffener: Stiffener) -> Floats:
        """Its extension, curvature, shear and slip, as rows (4, strains) on all the strains."""
        unit = np.eye(self._size)
        first = self._first + STRAINS_OF_AN_AXIS * self._axes.index(stiffener.axis)
        stretched, slipped, turned, curved, sheared = unit[first : first + STRAINS_OF_AN_AXIS]
        return np.array([unit[stiffener.axis] + stretched, curved, sheared, slipped + stiffener.offset * turned])


class Drawn(NamedTuple):
    """A stiffener on the blocks. It has a cell of integration in each block that it crosses."""

    stiffener: Stiffener
    cells: Cells
    along: Floats
    lengths: Floats
    """Each point's place along the stiffener and the length that it stands for, in mm and shaped (cells, points)."""
    share: float
    """The share of it that the series holds. A mirror halves it, and so does a patch on each face of a flat skin."""


class Stiffeners:
    """A case's stiffeners on some blocks, whose skin has a `share` of the real one's thickness."""

    def __init__(self, case: PlateCase, bars: Bars, blocks: Blocks, share: float) -> None:
        self._case, self._bars, self._blocks, least = case, bars, blocks, blocks.nodes.min(axis=0)
        self.drawn = []
        for each in (each for each in case.stiffeners if each.position >= least[1 - each.axis]):
            is_halved = each.position == 0 == least[1 - each.axis]
            self.drawn.append(Drawn(each, *_along_a_line(blocks, each), share / (1 + is_halved)))

    def has_field(self) -> Mask:
        """Whether each node has each field of the stiffeners, shaped (nodes, all fields)."""
        found = np.zeros((len(self._blocks.nodes), self._bars.fields), bool)
        for each in self.drawn:
            found[self._blocks.terms[each.cells.blocks].reshape(-1, 1), self._bars.along(each.stiffener.axis)] = True
        return found

    def breaks(self) -> list[tuple[Drawn, int]]:
        """Each broken stiffener, with the node at which it is cut."""
        broken = (each for each in self.drawn if each.stiffener.broken)
        return [
            (each, int(np.hypot(*(self._blocks.nodes - (each.stiffener.position, 0)).T).argmin())) for each in broken
        ]

    def add_traces(self, stiffness: Floats, areas: Floats) -> None:
        """Keeps the fields determined in the blocks (blocks, points, ...) that have these areas."""
        for stiffener, cells, *_ in self.drawn:
            rows, (tension, bending, shear) = self._bars.of(stiffener), stiffener.stiffnesses
            own, springs = np.unique(cells.blocks), self._fastening(stiffener)
            size = np.sqrt(areas[own])[:, None, None, None]
            slip = self._bars.of(stiffener.model_copy(update={"offset": 0.0}))[3]
            stiffness[own] += _TRACE * (springs / size + tension / size**3) * np.outer(slip, slip)
            against_turning = (shear + springs * stiffener.offset**2) / size + bending / size**3
            stiffness[own] += _TRACE * against_turning * np.outer(rows[2], rows[2])

    def section(self, drawn: Drawn) -> Section:
        """The section at one stiffener's points."""
        each, rows = drawn.stiffener, self._bars.of(drawn.stiffener)
        own = rows[:3].T * each.stiffnesses @ rows[:3]
        springs = np.multiply.outer(self._springs(drawn), np.outer(rows[3], rows[3]))
        expansion = np.multiply.outer(np.ones_like(drawn.along), -self.end_forces(each)[1] * rows[0])
        return Section(drawn.share * (own + springs), drawn.share * expansion)

    def end_forces(self, stiffener: Stiffener) -> tuple[float, float]:
        """The forces in N that strain its ends as the skin's are: that from the load, and that from the temperature."""
        case, axis, tension = self._case, stiffener.axis, stiffener.stiffnesses[0]
        skin, change = case.skin.laminate, case.load.temperature_change
        strain = np.linalg.solve(skin.A, skin.thickness * case.remote_stress)[axis]
        return tension * strain, tension * (skin.free_strain(change)[axis] - (stiffener.material.alpha or 0) * change)

    def stresses(self, drawn: Drawn, strains: Floats) -> Floats:
        """The stresses in MPa at the ends of its cells, from the strains (..., cells, points, strains) in them.

        They follow from its balance with the shear flow, which is far more accurate than its own strain.
        """
        taken = (strains @ self._bars.of(drawn.stiffener)[3] * self._springs(drawn) * drawn.lengths).sum(axis=-1)
        taken = np.concatenate([taken, 0 * taken[..., :1]], axis=-1)
        return np.asarray(
            (sum(self.end_forces(drawn.stiffener)) - taken[..., ::-1].cumsum(axis=-1)) / drawn.stiffener.area
        )

    def rivets(self, drawn: Drawn) -> tuple[tuple[Integers, Floats, Floats], Floats]:
        """The points (rivets × points) at which its rivets are read, and a load's weights (points, strains)."""
        each = drawn.stiffener
        along, weights = rivet_stations(each, self._blocks.nodes[:, each.axis].max())
        along = np.vstack([along, -along]) if drawn.along.min() < 0 else along
        at = self._blocks.locate(_on_the_line(each, along.ravel()))
        return at, np.outer(self._fastening(each) * weights, self._bars.of(each)[3])

    def _springs(self, drawn: Drawn) -> Floats:
        return np.asarray(self._fastening(drawn.stiffener) * (np.abs(drawn.along) > drawn.stiffener.gap))

    def _fastening(self, stiffener: Stiffener) -> float:
        return stiffener.fastening(self._case.skin.laminate.modulus, self._case.skin.full_thickness)


def _on_the_line(stiffener: Stiffener, along: Floats) -> Floats:
    """The x and y (..., 2) of places along a stiffener."""
    pair = along, np.full_like(along, stiffener.position)
    return np.stack(pair[::-1] if stiffener.axis else pair, axis=-1)


def _along_a_line(blocks: Blocks, stiffener: Stiffener) -> tuple[Cells, Floats, Floats]:
    ends = blocks.crossings(stiffener.axis, stiffener.position)
    ends = np.union1d(ends, np.clip([-stiffener.gap, stiffener.gap], ends[0], ends[-1]))
    ends = ends[np.append(True, np.diff(ends) > 1e-6 * np.abs(ends[1:]) + 1e-9)]
    half = np.diff(ends)[:, None] / 2
    along, lengths = ends[:-1, None] + half * (1 + _RULE[0]), half * _RULE[1]
    owners = blocks.locate(_on_the_line(stiffener, ends[:-1] + half[:, 0]))[0]
    local, _ = blocks.inverted(owners.repeat(along.shape[1]), _on_the_line(stiffener, along.ravel()))
    outwards, around = local.T.reshape(2, *along.shape)
    return (
        Cells(owners, outwards, around, lengths / blocks.shapes_at(owners, outwards, around).jacobian),
        along,
        lengths,
    )
