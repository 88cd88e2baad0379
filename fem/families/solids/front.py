"""What is read at the crack of a solid: K, as the root of E times the energy released, and the faces' motion."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.arrays import Floats
from ....cases.files.units import ROOT_MM_IN_ROOT_M
from ....cases.quadrature import gauss_rule
from ....cases.results import bending, laminate
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity
from ....cases.results.wanted import is_wanted
from ...fracture import CrackTip, crack_moduli, released_energy
from ...structure import State
from .. import damage
from ..bending import crack, geometry, two_plate
from ..contact import Faces
from ..plates.crack import each_crack
from ..plates.geometry import may_share_a_mesh
from . import bond
from .repair import Solids, Spot
from .stresses import BENDS, IS_FLAT, skin_stress

K = q.K.only_if(IS_FLAT)
_OF_BENDING = tuple(each.only_if(BENDS) for each in (*bending.INTENSITIES, bending.K_PROFILE, bending.ROTATION))
GIVES = (K, two_plate.K_II, *two_plate.AT_EITHER_END, *_OF_BENDING, q.OPENING, two_plate.SLIDING, *laminate.AT_A_CRACK)
# The faces' motion this many of the tip's radii behind the front shares K out through the thickness.
_BEHIND = 0.05
# So many cracks may share one mesh. The faces of more would make its last front too large.
_MOST_TIPS = 7


class Front:
    def __init__(self, solids: Solids, case: PatchedCrack) -> None:
        self.solids, self.case, (self.skin,) = solids, case, solids.in_skin
        points, weights = gauss_rule(self.skin.order)
        self.motion, self.shares = self.skin.motion(solids.thickness * (1 + points) / 2), weights / 2
        self.opening = np.array([self.shares, -3 * self.shares * points]) @ self.motion[:, 1]
        """The mean of the opening through the skin, and its linear part on the unpatched face."""
        opening, sliding = crack_moduli(solids.skin.A / solids.skin.thickness)
        self.moduli = np.array([sliding, opening, 2 * np.sqrt(np.diag(solids.skin_stiffness)[4:].prod())])
        """The E′ in MPa, with which G = K² / E′, of sliding, opening and tearing. The first two are a sheet's."""
        self.makes_contact = False
        """Whether the faces have touched in any crack that has been solved."""

    def every_crack(self) -> tuple[dict[Quantity, ArrayLike], State, int]:
        """Solves every size, and returns what `each_crack` does. Those that can share a factorisation do."""
        case, solids, longest = self.case, self.solids, max(self.case.crack.sizes)
        can_share = not (case.disbond or solids.is_large)
        sharing = [each for each in sorted(set(case.crack.sizes)) if can_share and may_share_a_mesh(case, each)]
        known, last = {}, None
        for start in range(0, len(sharing) - 1, _MOST_TIPS):
            sizes = sharing[start : start + _MOST_TIPS]
            *shorter, tip = tips = [geometry.crack_tip(case, each) for each in sizes]
            structure = solids.assembled(tip, self._spots(sizes[-1]), shorter, **solids.layout.damage(sizes[-1]))
            for size, tip, state in zip(sizes, tips, structure.solve_shorter([each.x for each in tips]), strict=True):
                if state and self._faces(state, tip).overlap:
                    continue  # It needs a solve of its own.
                if state and size == longest:
                    last = state, self._read(state, tip)
                elif state:
                    known[size] = state.size, self._read(state, tip)
        return each_crack(case, lambda each: last if last and each == longest else self._cracked(each), known)

    def _cracked(self, size: float) -> tuple[State, dict[Quantity, ArrayLike]]:
        solids, tip = self.solids, geometry.crack_tip(self.case, size)
        state = solids.solved(tip, self._spots(size), **solids.layout.damage(size))
        found, faces = self._read(state, tip), self._faces(state, tip)
        if not faces.overlap:
            return state, found
        self.makes_contact = True
        state = faces.parted()
        return state, faces.values(found, self._read(state, tip))

    def _faces(self, state: State, tip: CrackTip) -> Faces:
        heights = self.solids.thickness * np.sin(np.linspace(0, np.pi / 2, self.skin.order + 1)) ** 2
        return Faces(self.solids.layout, state, self.solids.layout.size_of(tip), self.skin.motion(heights)[:, 1])

    def _spots(self, size: float) -> tuple[Spot, ...]:
        """Where the mesh of this crack is refined for the bond. A spot that takes a solve to find must be wanted."""
        is_read = self.case.is_patched and size == max(self.case.crack.sizes) and is_wanted(*bond.OVER_THE_CRACK)
        return bond.crack_spots(self.case) if is_read else bond.known_spots(self.case)

    def _read(self, state: State, tip: CrackTip) -> dict[Quantity, ArrayLike]:
        """`GIVES`, and the bond's shear beside a plain centre crack."""
        solids, size = self.solids, self.solids.layout.size_of(tip)
        moved = state.face(np.array([*self.opening, solids.skin_mean[0]]), solids.layout.stations(size), tip.signs)
        found = crack.faces(moved[:2] * [[1], [2 / solids.thickness]]) | {q.SLIDING: 2 * moved[2]}
        found |= solids.stiffeners.read(state)
        stress = partial(skin_stress, solids, state)
        if self.case.crack.is_blunt:
            return found | {q.DRILL_STRESS: damage.hoop_stress(solids.layout, state, stress, size)}
        found |= self._intensities(state, tip) | damage.point_stress(solids.layout, state, stress, size)
        return found if self.case.other_damage_key else found | bond.beside_the_crack(solids, self.case, state)

    def _intensities(self, state: State, tip: CrackTip) -> dict[Quantity, ArrayLike]:
        """Each K in MPa√m. All but `K_RIGHT` and `K_LEFT` are those of the worse tip."""
        solids = self.solids
        signs = (1,) if all(solids.layout.is_mirrored) else tip.signs
        jumps = [self._scaled_jump(state, tip._replace(x=sign * tip.x)) for sign in signs]
        worse = max(jumps, key=lambda each: np.abs(self.opening @ each).sum())
        profile = (
            self.skin.motion(solids.thickness * (0.5 + np.asarray(bending.DEPTH.stations(self.case))))[:, 1] @ worse
        )
        # Sliding always brings some tearing near the skin's faces, so K_II counts the energy of both.
        sliding = q.worst([math.copysign(self._size(each, (1, 0, 1)), solids.skin_mean[0] @ each) for each in jumps])
        sliding *= math.sqrt(self.moduli[0] / self.moduli[1])
        found = bending.intensities(*self.opening @ worse)
        found |= {
            K: self._opening(worse),
            q.K_II: sliding,
            bending.K_RMS: self._opening(worse),
            bending.K_PROFILE: profile,
        }
        return found | {q.K_RIGHT: self._opening(jumps[0]), q.K_LEFT: self._opening(jumps[-1])}

    def _opening(self, jump: Floats) -> float:
        """K_rms if the skin bends. Otherwise it is K, which is negative for a crack that is pressed shut."""
        rms = self._size(jump, (0, 1, 0))
        return rms if self.case.bends else math.copysign(rms, self.opening[0] @ jump)

    def _scaled_jump(self, state: State, tip: CrackTip) -> Floats:
        """Each field's jump across the crack just behind a front, scaled so that a displacement reads as K in MPa√m."""
        solids, space = self.solids, state.space
        # A rim that moved with the front would add its own energy.
        zones = solids.layout.damage(solids.layout.size_of(tip._replace(x=abs(tip.x)))).values()
        room = min((abs(float(rim.depth(tip.x, 0))) for rim in (*self.case.rims, *zones)), default=math.inf)
        domain = tip._replace(radius=float(np.clip(0.8 * room, 0.05 * tip.radius, tip.radius)))
        release = max(released_energy(state, domain, 1e-4 * tip.radius), 0) / solids.thickness
        x = tip.x - math.copysign(_BEHIND * tip.radius, tip.x)
        upper, lower = (state.moved(space.fields, space.locate(x, 0, side=side))[:, 0] for side in (1, -1))
        intensity = math.sqrt(self.moduli[1] * release) * ROOT_MM_IN_ROOT_M
        return (upper - lower) * intensity / (self._size(upper - lower, (1, 1, 1)) or 1.0)

    def _size(self, jump: Floats, modes: tuple[int, int, int]) -> float:
        """The root mean square through the skin of the chosen `modes` (sliding, opening, tearing), by energy."""
        weights = np.multiply(modes, self.moduli / self.moduli[1])
        return math.sqrt(self.shares @ (self.motion @ jump) ** 2 @ weights)
