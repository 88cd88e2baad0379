"""Verification rows for a panel in a random sound field."""

from ...cases import SonicPanel
from ...cases.kinds import sonic
from ...cases.results.quantities import Quantity
from .plates import verified
from .row import Condition

RITZ, SANDWICH = ("ritz-sandwich",), ("damped-sandwich",)


def floor(case: SonicPanel, quantity: Quantity) -> float:
    """A panel may have no damping."""
    return 1e-3 if quantity == sonic.LOSS_FACTOR else 0.0


PATCHED = Condition("there is a patch", lambda case, _: case.patch is not None)
BARE = PATCHED.otherwise("there is no patch")
CLAMPED = Condition.of(sonic.CLAMPED)
_SUPPORTED = CLAMPED.otherwise("the edges are simply supported")

_ENERGY = "Same equations. An eigenvalue or a deflection converges fast."
_AT_A_CLAMP = "Same equations. The stress is a pointwise value, in the core's layer at a clamp."
_EXACT = "On simple supports the mode is a sine, and 12.28 is exact."
_IN_THE_CORE = "Same equations. It is the core's share of the energy, which can be very small."
_WHOLE = (*sonic.MODAL, sonic.STATIC_DEFLECTION)
_STIFFNESS = tuple(each for each in _WHOLE if each != sonic.LOSS_FACTOR)

ROWS = (
    *verified(RITZ, _WHOLE, "fe-kirchhoff-plate", 0.1, _ENERGY, when=BARE, floor=floor),
    *verified(RITZ, (sonic.STATIC_BENDING,), "fe-kirchhoff-plate", 0.5, _AT_A_CLAMP, when=BARE, floor=floor),
    *verified(RITZ, _STIFFNESS, "fe-sandwich-plate", 0.1, _ENERGY, when=PATCHED, floor=floor),
    *verified(RITZ, (sonic.LOSS_FACTOR,), "fe-sandwich-plate", 0.5, _IN_THE_CORE, when=PATCHED, floor=floor),
    *verified(RITZ, sonic.STATIC[1:], "fe-sandwich-plate", 0.5, _AT_A_CLAMP, when=PATCHED, floor=floor),
    *verified(SANDWICH, sonic.MODAL, "fe-sandwich-plate", 0.1, _EXACT, when=_SUPPORTED, floor=floor),
)  # fmt: skip
