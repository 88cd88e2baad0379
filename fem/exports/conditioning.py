"""Keeps a deck's stiffness matrix well conditioned where its elements are far wider than they are thick.

A prism of plan area A and thickness t is A/t² times as stiff through its thickness as in its plane. Far from a patch
that factor reaches a million. The stiffness does no work there, but it swamps the terms that do, and Nastran takes
the result for a mechanism.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .deck import Block, Deck, Substance

# The strains 33, 13 and 23, in the order of `Substance.stiffness`.
_THROUGH_THE_THICKNESS = [2, 4, 5]
_NOTE = (
    "A section whose name ends in SOFT_n has wide, thin elements. Its moduli through the thickness are divided by "
    "10**n, to keep the stiffness matrix well conditioned. Those along the layer are unchanged."
)


def conditioned(deck: Deck) -> Deck:
    """The deck with each element softened through its thickness, by the power of ten that covers its `Block.excess`."""
    if all(np.max(each.excess) <= 1 for each in deck.blocks):
        return deck
    blocks = [part for block in deck.blocks for part in _parts(block)]
    return replace(deck, blocks=blocks, notes=[*deck.notes, _NOTE])


def _parts(block: Block) -> Iterator[Block]:
    powers = np.ceil(np.log10(np.maximum(block.excess, np.ones(len(block.cells))))).astype(int)
    for power in np.unique(powers).tolist():
        cells = block.cells[powers == power]
        if power == 0:
            yield Block(block.name, cells, block.substance, block.angle)
        else:
            yield Block(f"{block.name}_SOFT_{power}", cells, _softened(block.substance, power), block.angle)


def _softened(substance: Substance, power: int) -> Substance:
    """Only the compliances through the thickness are raised, so that stresses along the layer strain it as before."""
    compliance = np.linalg.inv(substance.stiffness)
    compliance[_THROUGH_THE_THICKNESS, _THROUGH_THE_THICKNESS] *= 10.0**power
    return Substance(f"{substance.name}_SOFT_{power}", np.linalg.inv(compliance), substance.free_strain)
