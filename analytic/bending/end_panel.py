"""The panel of `bonded-plates` on finer blocks, so that it can be read at the patch's end."""

from itertools import pairwise

import numpy as np

from ...cases.arrays import Floats
from ...cases.geometry.outline import Outline
from ...cases.geometry.patch import MOST_STEPS
from .panel import Panel
from .section import STRETCHING, Section


class EndPanel(Panel):
    """Each step has its own band. The sectors, and the bands on both sides of the rim, are narrower."""

    _taper_bands = MOST_STEPS
    _fineness = 2

    def on_the_axis(self, y: float) -> tuple[Floats, Floats]:
        """The nineteen strains and resultants at (0, y), under the full thickness or from the patch's tip outwards."""
        series, blocks = self._series, self._series.blocks
        ends = blocks.curves[:, -1, 1]
        band = int(np.searchsorted(ends, y * (1 + 1e-9))) - 1
        block = np.flatnonzero(blocks.band == band)[-1:]
        shapes = blocks.shapes((y - ends[[band]]) / np.diff(ends)[band], np.ones(1), block).gradients
        gradient = (shapes[0, 0] @ np.append(self._state.coefficients, 0)[series.numbers[block[0]]]).ravel()
        strains = (self.strains + self.is_large * STRETCHING.rates(gradient) / 2) @ gradient
        stiffness, expansion = (each[block[0], 0] for each in self._state.section)
        return strains, stiffness @ strains - expansion

    def _bands_of_the_patch(self, outline: Outline) -> tuple[Floats, list[list[Section]]]:
        curves, sections = super()._bands_of_the_patch(outline)
        # The core takes up its load in the band `layer`. Outside that lie the steps, or a square end's layer of peel.
        last, transfer = len(sections) - 1, self.transfer_length
        layer, finer, owners = last - max(len(self.case.patch.taper), 1), [curves[0]], []
        for band, (inner, outer) in enumerate(pairwise(curves)):
            shares, width = [0.5, 0.8] if band == layer else [], (outer - inner)[-1, 1]
            if band == last or (band > layer and width > transfer):
                shares = [1 - min(0.25, 0.5 * transfer / width)]
            finer += [*(inner + share * (outer - inner) for share in shares), outer]
            owners += [band] * (len(shares) + 1)
        return np.array(finer), [sections[each] for each in owners]

    def _layer_outside(self, outline: Outline) -> float:
        return super()._layer_outside(outline) / 3
