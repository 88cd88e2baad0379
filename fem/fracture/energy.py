"""The energy that a structure releases as its crack grows, by a virtual extension of the crack."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...cases.arrays import Floats
from ..elements import CellStrain, Space
from ..structure import State
from .interaction import CrackTip, virtual_advance


def released_energy(state: State, tip: CrackTip, step: float) -> float:
    """The energy in N that the whole plate releases for each mm that one tip grows. Its x may be negative.

    It comes from the energy of the same unknowns when the nodes about the tip are moved by `step` each way.
    """
    mesh, (about_x, about_y) = state.mesh, state.space.is_mirrored
    on_mesh = tip._replace(x=abs(tip.x)) if about_x else tip
    advance, released = virtual_advance(mesh, on_mesh), np.zeros(len(state.space.images))
    near = {name: cells[advance[mesh.cells[cells]].any(axis=1)] for name, cells in mesh.regions.items()}
    for sign in (1, -1):
        points = mesh.points + np.outer((sign * np.sign(on_mesh.x) * step, 0), advance)
        directions, is_sheared = "".join(state.space.directions), state.space.can_shear
        space = Space(
            replace(mesh, points=points, regions=near), directions, is_sheared=is_sheared, bends=state.space.bends
        )
        for region in (name for name, cells in near.items() if cells.size):
            areas = space.mesh.cell_points(region).dx.ravel()
            for part, _ in state.structure.parts_in(region):
                released -= (
                    sign * part.energy(partial(_values, space, state.unknowns)).reshape(len(released), -1) @ areas
                )
    # The images lie on both sides of the crack, or else each holds one of its tips.
    return float(2 * released.mean() if about_y else released[0 if tip.x > 0 else -1]) / (2 * step)


def _values(space: Space, unknowns: Floats, strain: CellStrain) -> Floats:
    return space.strain(strain.region, strain.coefficients).of(unknowns)
