"""The energy that an elastic structure releases as its crack grows, by a virtual extension of the crack."""

from dataclasses import replace

import numpy as np

from ..elements import Space
from ..structure import State
from .interaction import CrackTip, virtual_advance


def released_energy(state: State, tip: CrackTip, step: float) -> float:
    """The energy in N that the meshed part releases for each mm of growth.

    It comes from the energy of the same unknowns when the nodes about the tip are moved by `step` each way.
    """
    mesh, advance, released = state.mesh, virtual_advance(state.mesh, tip), 0.0
    near = {name: cells[advance[mesh.cells[cells]].any(axis=1)] for name, cells in mesh.regions.items()}
    for sign in (1, -1):
        moved = replace(mesh, points=mesh.points + np.outer((sign * step, 0), advance), regions=near)
        space = Space(moved, "".join(state.space.directions), is_sheared=state.space.can_shear, bends=state.space.bends)
        for region in (name for name, cells in near.items() if cells.size):
            for part, coefficients in state.structure.parts_in(region):
                strains = (strain := space.strain(region, coefficients)).of(state.unknowns)
                density = (strains * (part.stiffness @ strains / 2 - part.expansion)).sum(axis=0)
                released -= sign * density @ strain.weights
    return released / (2 * step)
