"""The end of a patch that bends, read from a solid on x = 0."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases.geometry.grading import graded
from ....cases.kinds.plates import PlateCase
from ....cases.materials.laminate import strain_rotation
from ....cases.results import patch_end as q
from ....cases.results.quantities import Quantity
from ....cases.results.wanted import is_wanted
from ...structure import State
from . import bond, stresses
from .repair import Solids, Spot

_IN_THE_BOND = (q.END_SHEAR, q.END_STRAIN, q.END_PEEL)
GIVES = tuple(each.only_if(q.HAS_PLAIN_END) for each in (*_IN_THE_BOND, q.TIP_BENDING, *q.PLY_STRESSES))


def mark(solution: xr.Dataset) -> None:
    """Keeps these readings from refining the whole solid, since one among a hundred plies' always converges slowly."""
    for name in solution.keys() & {each.name for each in GIVES}:
        solution[name].attrs["is_incidental"] = 1


def is_read(case: PlateCase) -> bool:
    return is_wanted(*GIVES) and q.HAS_PLAIN_END.is_met(case)


def spots(case: PlateCase) -> list[Spot]:
    """The foot of each step, where the bond and the plies have their peaks. The tip is a spot already."""
    feet = np.cumsum([length for length, _ in case.patch.taper])
    return [Spot((0.0, case.tips[0][1] - float(each)), (0.0, -1.0)) for each in feet]


def at_the_end(solids: Solids, state: State) -> dict[Quantity, ArrayLike]:
    """The bond's peaks from one bond thickness inside the tip, the skin's bending at the tip, and the plies."""
    case, tip = solids.case, solids.case.tips[0][1]
    glue, edges = case.adhesive, q.end_strip(case).edges
    s = graded([glue.thickness, *edges[1:][edges[1:] > glue.thickness]], glue.thickness / 5, 0.15)
    s = s[s <= max(q.reach(case), glue.thickness)]
    peel, shear = bond.on_the_axis(solids, state, tip - s)
    elastic = shear.max()
    in_the_bond = min(elastic, glue.material.yield_shear or np.inf), elastic / glue.material.shear_modulus, peel.max()
    values = dict[Quantity, ArrayLike](zip(_IN_THE_BOND, in_the_bond, strict=True))
    values[q.TIP_BENDING] = stresses.bending_of_bare_skin(solids, state, 0.0, tip)
    # A ply that has ended has no thickness to take a mean through, and `in_the_plies` leaves it out.
    with np.errstate(invalid="ignore"):
        means = np.array([
            stresses.ply_means(state, solids.patch_plies(region), state.space.locate(0, tip - station, region))[:, :3]
            for region, station in zip(solids.layout.rings[0], q.ply_stations(case), strict=True)
        ])  # fmt: skip
    in_own_axes = np.linalg.inv(strain_rotation(case.patch.layup or (0.0,)).swapaxes(1, 2)) @ means
    return values | q.in_the_plies(case, np.moveaxis(in_own_axes, -1, 1))
