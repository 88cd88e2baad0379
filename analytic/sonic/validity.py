"""The range over which the panel models' errors were measured, and the warnings for leaving it."""

from collections.abc import Iterator

from ...cases import SonicPanel
from ...cases.results.notices import Notice

LONGEST = 2.0
"""The longer side over the shorter."""
SLENDERNESS = (100.0, 300.0)
"""The shorter side over the skin's thickness."""
CORE_MODULI = (0.1, 1000.0)
HIGHEST_LOSS = 1.5
SHAPE_ERROR = {False: "5 to 65 %", True: "5 to 80 %"}
"""With no patch, and with one."""

MILES = "One mode answers to a pressure that is in phase all over, with small deflections."
RANGE = (
    f"Sides up to {LONGEST:g} to 1; the shorter one {SLENDERNESS[0]:g}-{SLENDERNESS[1]:g} skin thicknesses; a core of "
    f"{CORE_MODULI[0]:g}-{CORE_MODULI[1]:g} MPa with a loss factor up to {HIGHEST_LOSS:g}; a patch about as "
    "stiff as the skin."
)


def warnings(case: SonicPanel) -> Iterator[str]:
    short, long = sorted((case.skin.width, case.skin.length))
    if long > LONGEST * short * (1 + 1e-9):
        yield Notice(
            "close-modes",
            f"one mode is assumed, but in a panel over {LONGEST:g} times as long as wide the next ones lie close.",
        )
    if short < SLENDERNESS[0] * case.skin.full_thickness * (1 - 1e-9):
        yield Notice(
            "thick-panel",
            f"a thin plate is assumed, but a side is only {short / case.skin.full_thickness:.0f} skin thicknesses.",
        )
    if case.adhesive:
        core = case.adhesive.material
        if not CORE_MODULI[0] <= core.shear_modulus <= CORE_MODULI[1] or (core.loss_factor or 0) > HIGHEST_LOSS:
            yield Notice(
                "damping-outside-range",
                "the damping layer is outside the range over which the model's error was measured.",
            )
