"""Rows for a panel in a random sound field.

The measured tolerances follow the rule of `real_patches`, from `benchmarks/sonic_error.py`.
"""

from ...cases import SonicPanel
from ...cases.kinds import sonic
from ...cases.results.quantities import Quantity
from .plates import verified
from .regimes import Bands, Groups, Regime, measured_rows
from .row import Condition

RITZ, PANEL, SANDWICH = ("ritz-sandwich",), ("clamped-panel",), ("damped-sandwich",)


def _floor(case: SonicPanel, quantity: Quantity) -> float:
    """A panel may have no damping."""
    return 1e-3 if quantity == sonic.LOSS_FACTOR else 0.0


_PATCHED = Condition("there is a patch", lambda case, _: case.patch is not None)
_BARE = _PATCHED.otherwise("there is no patch")
_CLAMPED = Condition.of(sonic.CLAMPED)
_SUPPORTED = _CLAMPED.otherwise("the edges are simply supported")

_ENERGY = "Same equations. An eigenvalue or a deflection converges fast."
_AT_A_CLAMP = "Same equations. The stress is a pointwise value, in the core's layer at a clamp."
_EXACT = "On simple supports the mode is a sine, and 12.28 is exact."
_IN_THE_CORE = "Same equations. It is the core's share of the energy, which can be very small."
_WHOLE = (*sonic.MODAL, sonic.STATIC_DEFLECTION)
_STIFFNESS = tuple(each for each in _WHOLE if each != sonic.LOSS_FACTOR)

_VERIFICATION = (
    *verified(RITZ, _WHOLE, "fe-kirchhoff-plate", 0.1, _ENERGY, when=_BARE, floor=_floor),
    *verified(RITZ, (sonic.STATIC_BENDING,), "fe-kirchhoff-plate", 0.5, _AT_A_CLAMP, when=_BARE, floor=_floor),
    *verified(RITZ, _STIFFNESS, "fe-sandwich-plate", 0.1, _ENERGY, when=_PATCHED, floor=_floor),
    *verified(RITZ, (sonic.LOSS_FACTOR,), "fe-sandwich-plate", 0.5, _IN_THE_CORE, when=_PATCHED, floor=_floor),
    *verified(RITZ, sonic.STATIC[1:], "fe-sandwich-plate", 0.5, _AT_A_CLAMP, when=_PATCHED, floor=_floor),
    *verified(SANDWICH, sonic.MODAL, "fe-sandwich-plate", 0.1, _EXACT, when=_SUPPORTED, floor=_floor),
)  # fmt: skip

GROUPS: Groups = {each.name: ((each,), None) for each in (*sonic.MODAL, *sonic.STATIC, *sonic.RESPONSE)}
_SOLVED, _RANDOM = (tuple(each.name for each in group) for group in ((*sonic.MODAL, *sonic.STATIC), sonic.RESPONSE))

_FITS = "12.3 and 12.5 are fits, and the shape 12.38 is assumed."
_ONE_WAVE = f"{_FITS} A clamp keeps the core from shearing, which one wave cannot follow."
_MILES = (
    "Miles's formula has one mode, a flat spectrum and light damping, and gives that mode the static solution's shape."
)

REGIMES = {
    ("clamped-panel", "fit"): Regime(PANEL, _BARE, _FITS, "ritz-sandwich", groups=_SOLVED),
    ("damped-sandwich", "fit"): Regime(SANDWICH, _CLAMPED, _ONE_WAVE, "ritz-sandwich", groups=_SOLVED),
    ("clamped-panel", "sound"): Regime(PANEL, _BARE, f"{_FITS} {_MILES}", "fe-kirchhoff-plate", groups=_RANDOM),
    ("damped-sandwich", "sound"): Regime(
        SANDWICH, _CLAMPED, f"{_ONE_WAVE} {_MILES}", "fe-sandwich-plate", groups=_RANDOM
    ),
    ("ritz-sandwich", "bare"): Regime(RITZ, _BARE, _MILES, "fe-kirchhoff-plate", groups=_RANDOM),
    ("ritz-sandwich", "patched"): Regime(RITZ, _PATCHED, _MILES, "fe-sandwich-plate", groups=_RANDOM),
}
REGIMES = {key: regime._replace(floor=_floor) for key, regime in REGIMES.items()}

_MEASURED: Bands = {
    ("clamped-panel", "fit"): {
        "frequency": (2, 2), "loss_factor": (2, 2), "mode_shape": (5, 2), "static_bending_stress": (78, 2),
        "static_deflection": (4, 4),
    },
    ("clamped-panel", "sound"): {"rms_bending_stress": (62, 2), "rms_deflection": (17, 2)},
    ("damped-sandwich", "fit"): {
        "frequency": (11, 2), "loss_factor": (34, 22), "mode_shape": (8, 2), "static_bending_stress": (97, 2),
        "static_deflection": (4, 27), "static_membrane_stress": (77, 65),
    },
    ("damped-sandwich", "sound"): {
        "rms_bending_stress": (86, 11), "rms_deflection": (17, 36), "rms_membrane_stress": (57, 79),
    },
    ("ritz-sandwich", "bare"): {"rms_bending_stress": (7, 50), "rms_deflection": (14, 2)},
    ("ritz-sandwich", "patched"): {
        "rms_bending_stress": (10, 87), "rms_deflection": (20, 23), "rms_membrane_stress": (51, 58),
    },
}  # fmt: skip

ROWS = (*_VERIFICATION, *measured_rows(REGIMES, GROUPS, _MEASURED))
