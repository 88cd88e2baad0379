"""Each tip's own K, where a lopsided plan makes the stress differ between the two halves of the crack.

Two infinite sheets look the same when turned half round, whatever their lay-up. The even and the odd part of the
stress therefore open the crack independently, and the odd part adds to one tip what it takes from the other.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...cases import PatchedCrack
from ...cases.arrays import Floats
from ...cases.files.units import ROOT_MM_IN_ROOT_M
from ...cases.results import plate_quantities as q
from ...cases.results.quantities import Quantity
from .disbond_crack import any_second_stage
from .repair import SeriesRepair
from .two_sheets import crack_equations


def at_both_tips(repair: SeriesRepair, case: PatchedCrack) -> dict[Quantity, ArrayLike]:
    """K_right and K_left; and K, K_II and any K_by_disbond, each at its worse tip.

    Under a whole, elastic bond they are exact. The cells of a disbond or a yielding bond take only an even stress. So
    each tip gains what that damage adds to a crack whose halves both carry the stress of that tip's half.
    """
    even, odd = (_intact(repair, case, is_odd=each) for each in (False, True))
    tips, longest = np.array([even + odd, even - odd]), np.argmax(case.crack.sizes)
    by_disbond = []
    if case.disbond or case.adhesive.material.yield_shear:
        for tip, sign in zip(tips, (1, -1), strict=True):
            side = repair.with_the_stress_of_one_half(sign)
            damaged, intact = any_second_stage(side, case), _intact(side, case, is_odd=False)
            if q.K_BY_DISBOND in damaged:
                by_disbond.append(tip[0, longest] + np.asarray(damaged[q.K_BY_DISBOND]) - intact[0, longest])
            tip += np.array([damaged[q.K], damaged[q.K_II]]) - intact
    opening, sliding = q.at_the_worse_tip(tips)
    values: dict[Quantity, ArrayLike] = {q.K: opening, q.K_II: sliding, q.K_RIGHT: tips[0, 0], q.K_LEFT: tips[1, 0]}
    return values | ({q.K_BY_DISBOND: q.at_the_worse_tip(by_disbond)} if by_disbond else {})


def _intact(repair: SeriesRepair, case: PatchedCrack, *, is_odd: bool) -> Floats:
    """K and K_II in MPa√m at the right tip, as (modes, cracks), from the even or the odd part of the stress."""
    stress = partial(_odd_part, repair) if is_odd else repair.crack_line_stress
    found = []
    for a in case.crack.sizes:
        crack = crack_equations(repair.sheets, a, stress, is_odd=is_odd)
        series = np.linalg.solve(crack.matrix, crack.driving.ravel()).reshape(2, -1)
        found.append(np.sqrt(np.pi * a) * crack.net_stress(series))
    return ROOT_MM_IN_ROOT_M * np.transpose(found)


def _odd_part(repair: SeriesRepair, x: Floats) -> Floats:
    right, left = repair.skin_stress(np.outer((1, -1), x), 0)
    return np.asarray((right - left).T[1:] / 2)
