"""A complete static model, in no program's syntax. Units are mm, N, MPa and °C, and numbers count from 0."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats, Integers


class Substance(NamedTuple):
    """An orthotropic material, in its own axes."""

    name: str
    stiffness: Floats
    """The 6×6 stiffness in MPa, ordered (11, 22, 33, 12, 13, 23)."""
    free_strain: Floats
    """The free strains along 1, 2 and 3, at the deck's temperature."""


class Block(NamedTuple):
    name: str
    cells: Integers
    """Anticlockwise six-node triangles, or prisms with their corners, their faces' midsides and their uprights'."""
    substance: Substance
    angle: float = 0.0
    """The angle of the material's axis 1, anticlockwise from x, in degrees."""
    excess: Floats | float = 1.0
    """For each cell, how many times stiffer it is through the layer's thickness than it needs to be."""


@dataclass(frozen=True, eq=False)
class Deck:
    points: Floats
    """The nodes' coordinates in mm, shaped (nodes, 3)."""
    blocks: list[Block]
    held: Floats
    """The displacement in mm where it is prescribed, and NaN elsewhere, shaped (nodes, 3)."""
    force: Floats
    """The force on each node in N, shaped (nodes, 3)."""
    temperature_change: float
    is_large: bool
    """Whether it is solved with large deflection."""
    notes: list[str]
    """What a reader of the deck must know."""
    read: Callable[[Floats], Mapping[str, Floats]]
    """The twin's quantities that follow from displacements (nodes, 3)."""
    ties: Integers = field(default_factory=lambda: np.zeros((0, 3), int))
    """The tied displacements, as rows of (axis, node, the node that it follows)."""
    bends: bool = False
    """Whether the structure is free to deflect out of its plane."""

    @property
    def is_plane(self) -> bool:
        return self.blocks[0].cells.shape[1] == 6

    @property
    def substances(self) -> list[Substance]:
        return list({each.substance.name: each.substance for each in self.blocks}.values())

    @property
    def temperature(self) -> float:
        """The temperature in the deck. It is a nominal 1 °C if there are free strains but no change of temperature."""
        return self.temperature_change or (1.0 if any(each.free_strain.any() for each in self.substances) else 0.0)

    def expansion(self, substance: Substance) -> Floats:
        return substance.free_strain / (self.temperature or 1.0)


def anticlockwise(points: Floats, cells: Integers) -> Integers:
    """Six-node triangles on points (nodes, 2), with each one's nodes put in anticlockwise order."""
    first, second = (points[cells[:, corner]] - points[cells[:, 0]] for corner in (1, 2))
    is_turned = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
    return np.where(is_turned[:, None], cells[:, [0, 2, 1, 5, 4, 3]], cells)


def as_prisms(deck: Deck) -> Deck:
    """A plane deck as one layer of 15-node prisms, 1 mm thick and held in z. A solid deck is returned as it is.

    The plane deck's nodes keep their numbers, at z = 0. Those at z = 1 follow, and then those half way up.
    """
    if not deck.is_plane:
        return deck
    count, triangles = len(deck.points), np.concatenate([each.cells for each in deck.blocks])
    corners = np.unique(triangles[:, :3])
    sources = np.concatenate([np.arange(count), np.arange(count), corners])
    heights = np.repeat([0.0, 1.0, 0.5], [count, count, len(corners)])

    def prisms(cells: Integers) -> Integers:
        ends, middles = cells[:, :3], cells[:, 3:]
        return np.hstack([ends, ends + count, middles, middles + count, 2 * count + np.searchsorted(corners, ends)])

    held = deck.held[sources]
    held[:, 2] = 0
    # A node half way up has the shape function L (1 - t²), where L is its corner's linear one. In terms of the
    # triangle's own functions, L is the corner's plus half of each neighbouring midside's; and 1 - t² averages 2/3.
    linear = deck.force.copy()
    neighbours = np.unique(triangles[:, [0, 3, 0, 5, 1, 3, 1, 4, 2, 4, 2, 5]].reshape(-1, 2), axis=0)
    np.add.at(linear, neighbours[:, 0], deck.force[neighbours[:, 1]] / 2)
    half_way, on_a_face = 2 / 3 * linear[corners], deck.force / 2
    on_a_face[corners] -= half_way / 2
    return replace(
        deck,
        points=np.column_stack([deck.points[sources, :2], heights]),
        blocks=[each._replace(cells=prisms(each.cells)) for each in deck.blocks],
        held=held,
        force=np.vstack([on_a_face, on_a_face, half_way]),
        notes=[*deck.notes, "The section is one layer of prisms, whose nodes are all held in z."],
        read=lambda displacement: deck.read(displacement[:count]),
    )
