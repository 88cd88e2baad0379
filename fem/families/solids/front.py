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
from ...fracture import CrackTip, released_energy
from ...structure import State
from ..bending import crack, geometry, two_plate
from .repair import Solids
from .stresses import BENDS, IS_FLAT

K = q.K.only_if(IS_FLAT)
_OF_BENDING = (bending.K_MEMBRANE, bending.K_BENDING, bending.K_RMS, bending.K_PROFILE, bending.ROTATION)
GIVES = (K, two_plate.K_II, *(each.only_if(BENDS) for each in _OF_BENDING), q.OPENING)
# The faces' motion this many of the tip's radii behind the front shares K out through the thickness.
_BEHIND = 0.05


class Front:
    def __init__(self, solids: Solids, case: PatchedCrack) -> None:
        self.solids, self.case, (self.skin,) = solids, case, solids.in_skin
        points, weights = legendre.leggauss(self.skin.order)
        self.motion, self.shares = self.skin.motion(solids.thickness * (1 + points) / 2), weights / 2
        self.opening = np.array([self.shares, -3 * self.shares * points]) @ self.motion[:, 1]
        """The mean of the opening through the skin, and its linear part on the unpatched face."""

    def cracked(self, half_length: float) -> tuple[State, dict[Quantity, ArrayLike]]:
        """The solved repair, and `GIVES`. Each K is that of the worse tip."""
        solids, tip = self.solids, geometry.crack_tip(self.case, half_length)
        state = solids.solved(tip, **solids.layout.damage(half_length))
        tips = [tip] if all(solids.layout.is_mirrored) else [tip, tip._replace(x=-tip.x)]
        jumps = [self._scaled_jump(state, each) for each in tips]
        worse = max(jumps, key=lambda each: np.abs(self.opening @ each).sum())
        (mean, linear), rms = self.opening @ worse, self._size(worse, (0, 1, 0))
        profile = (
            self.skin.motion(solids.thickness * (0.5 + np.asarray(bending.DEPTH.stations(self.case))))[:, 1] @ worse
        )
        faces = crack.faces(state.face(self.opening, crack.stations(self.case, tip)) * [[1], [2 / solids.thickness]])
        # Sliding always brings some tearing near the skin's faces, so K_II counts the energy of both.
        sliding = q.worst([math.copysign(self._size(each, (1, 0, 1)), solids.skin_mean[0] @ each) for each in jumps])
        found = math.copysign(rms, mean), sliding, mean, linear, rms, profile, faces[bending.ROTATION], faces[q.OPENING]
        return state, dict(zip(GIVES, found, strict=True))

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
