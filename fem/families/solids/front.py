"""What is read at the crack of a solid: K, as the root of E times the energy released, and the faces' motion."""

import math

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.arrays import Floats
from ....cases.files.units import ROOT_MM_IN_ROOT_M
from ....cases.results import bending
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity
from ....cases.results.wanted import is_wanted
from ...fracture import CrackTip, released_energy
from ...structure import State
from ..bending import crack, geometry, two_plate
from ..plates.crack import each_crack
from ..plates.geometry import may_share_a_mesh
from . import bond
from .repair import Solids
from .stresses import BENDS, IS_FLAT

K = q.K.only_if(IS_FLAT)
_OF_BENDING = tuple(each.only_if(BENDS) for each in (*bending.INTENSITIES, bending.K_PROFILE, bending.ROTATION))
GIVES = (K, two_plate.K_II, *_OF_BENDING, q.OPENING, two_plate.SLIDING)
# The faces' motion this many of the tip's radii behind the front shares K out through the thickness.
_BEHIND = 0.05
# So many cracks may share one mesh. The faces of more would make its last front too large.
_MOST_TIPS = 7


class Front:
    def __init__(self, solids: Solids, case: PatchedCrack) -> None:
        self.solids, self.case, (self.skin,) = solids, case, solids.in_skin
        points, weights = legendre.leggauss(self.skin.order)
        self.motion, self.shares = self.skin.motion(solids.thickness * (1 + points) / 2), weights / 2
        self.opening = np.array([self.shares, -3 * self.shares * points]) @ self.motion[:, 1]
        """The mean of the opening through the skin, and its linear part on the unpatched face."""

    def every_crack(self) -> tuple[dict[Quantity, ArrayLike], State, int]:
        """Solves every half length, and returns what `each_crack` does. Those that can share a factorisation do."""
        case, solids, longest = self.case, self.solids, max(self.case.crack.sizes)
        can_share = not (case.disbond or solids.is_large)
        lengths = [each for each in sorted(set(case.crack.sizes)) if can_share and may_share_a_mesh(case, each)]
        known, last = {}, None
        for start in range(0, len(lengths) - 1, _MOST_TIPS):
            *shorter, tip = tips = [geometry.crack_tip(case, each) for each in lengths[start : start + _MOST_TIPS]]
            states = solids.assembled(tip, bond.crack_spots(case), shorter).solve_shorter([each.x for each in tips])
            for tip, state in zip(tips, states, strict=True):
                if state and tip.x == longest:
                    last = state, self._read(state, tip)
                elif state:
                    known[tip.x] = state.size, self._read(state, tip)
        return each_crack(case, lambda each: last if last and each == longest else self._cracked(each), known)

    def _cracked(self, half_length: float) -> tuple[State, dict[Quantity, ArrayLike]]:
        solids, tip = self.solids, geometry.crack_tip(self.case, half_length)
        # With a disbond it takes a solve to find the spots, so they are refined only where a peak is read.
        is_read = half_length == max(self.case.crack.sizes) and is_wanted(*bond.OVER_THE_CRACK)
        spots = bond.crack_spots(self.case) if is_read or not self.case.disbond else ()
        state = solids.solved(tip, spots, **solids.layout.damage(half_length))
        return state, self._read(state, tip)

    def _read(self, state: State, tip: CrackTip) -> dict[Quantity, ArrayLike]:
        """`GIVES`, and the bond's shear beside the crack. Each K is that of the worse tip."""
        solids = self.solids
        tips = [tip] if all(solids.layout.is_mirrored) else [tip, tip._replace(x=-tip.x)]
        jumps = [self._scaled_jump(state, each) for each in tips]
        worse = max(jumps, key=lambda each: np.abs(self.opening @ each).sum())
        (mean, linear), rms = self.opening @ worse, self._size(worse, (0, 1, 0))
        profile = (
            self.skin.motion(solids.thickness * (0.5 + np.asarray(bending.DEPTH.stations(self.case))))[:, 1] @ worse
        )
        moved = state.face(np.array([*self.opening, solids.skin_mean[0]]), crack.stations(self.case, tip))
        # Sliding always brings some tearing near the skin's faces, so K_II counts the energy of both.
        sliding = q.worst([math.copysign(self._size(each, (1, 0, 1)), solids.skin_mean[0] @ each) for each in jumps])
        found = bending.intensities(mean, linear) | crack.faces(moved[:2] * [[1], [2 / solids.thickness]])
        found |= {K: math.copysign(rms, mean), q.K_II: sliding, bending.K_RMS: rms, bending.K_PROFILE: profile}
        return found | {q.SLIDING: 2 * moved[2]} | bond.beside_the_crack(solids, self.case, state)

    def _scaled_jump(self, state: State, tip: CrackTip) -> Floats:
        """Each field's jump across the crack just behind a front, scaled so that a displacement reads as K in MPa√m."""
        solids, space = self.solids, state.space
        # A rim that moved with the front would add its own energy.
        room = min(
            abs(float(rim.depth(tip.x, 0))) for rim in (*self.case.rims, *solids.layout.damage(abs(tip.x)).values())
        )
        domain = tip._replace(radius=float(np.clip(0.8 * room, 0.05 * tip.radius, tip.radius)))
        release = max(released_energy(state, domain, 1e-4 * tip.radius), 0) / solids.thickness
        x = tip.x - math.copysign(_BEHIND * tip.radius, tip.x)
        upper, lower = (state.moved(space.fields, space.locate(x, 0, side=side))[:, 0] for side in (1, -1))
        intensity = math.sqrt(solids.skin.modulus * release) * ROOT_MM_IN_ROOT_M
        return (upper - lower) * intensity / (self._size(upper - lower, (1, 1, 1)) or 1.0)

    def _size(self, jump: Floats, modes: tuple[int, int, int]) -> float:
        """The root mean square through the skin of the chosen `modes` (sliding, opening, tearing), by energy."""
        weights = np.multiply(modes, [1, 1, 1 / (1 + self.solids.skin.poisson_ratio)])
        return math.sqrt(self.shares @ (self.motion @ jump) ** 2 @ weights)
