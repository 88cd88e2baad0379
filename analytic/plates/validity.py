"""The range over which the two-stage models' errors were measured, and the warnings for leaving it."""

from collections.abc import Iterator

from ...cases import PatchedCrack
from ...cases.units import LENGTH, show
from .repair import Repair

FEWEST_TRANSFER_LENGTHS = 8.0
"""In the patch's smaller semi-axis."""
LONGEST_CRACK = 0.6
"""As a fraction of the patch's width."""
SMALLEST_SKIN = 5.0
"""As a multiple of the patch's larger size."""
STIFFNESS_RATIOS = (0.5, 2.0)
ASPECT_RATIOS = (0.5, 3.0)
HIGHEST_YIELD_RATIO = 3.0

RANGE = (
    f"Stiffness ratio {STIFFNESS_RATIOS[0]:g}-{STIFFNESS_RATIOS[1]:g}; patch length over width "
    f"{ASPECT_RATIOS[0]:g}-{ASPECT_RATIOS[1]:g}; both semi-axes at least {FEWEST_TRANSFER_LENGTHS:g} load-transfer "
    f"lengths; crack at most {LONGEST_CRACK:g} of the patch's width; skin at least {SMALLEST_SKIN:g} times the patch; "
    "tension along y and cooling, with σ_x from −0.5 to 1 times σ_y, and τ_xy up to σ_y."
)


def two_stage_warnings(repair: Repair, stiffness_ratios: tuple[float, float] = STIFFNESS_RATIOS) -> Iterator[str]:
    """What strains the assumptions that the models share."""
    case, (width, length) = repair.case, repair.case.patch.span
    span = min(width, length) / 2 * repair.long_crack.shear_lag_rate[0]
    if span < FEWEST_TRANSFER_LENGTHS:
        yield (
            f"the first stage assumes a rigid bond, but the patch's smaller semi-axis is only {span:.2g} "
            f"load-transfer lengths (under {FEWEST_TRANSFER_LENGTHS:g}). Check the result with fe-two-sheet."
        )
    # Shear lag at a square end passes the patch's whole force through the bond.
    tip_force = abs(repair.inclusion.patch_stress[1]) * repair.patch.thickness
    tip_shear, strength = repair.long_crack.shear_lag_rate[0] * tip_force, case.adhesive.material.yield_shear
    if strength and tip_shear > strength:
        yield (
            f"the first stage assumes a rigid bond, but at an untapered patch tip the adhesive's elastic shear would "
            f"be about {tip_shear / strength:.2g} times yield_shear. fe-two-sheet lets it yield there."
        )
    for key in ("width", "length"):
        size = getattr(case.skin, key)
        if size is not None and size < SMALLEST_SKIN * max(case.patch.extent):
            yield (
                f"an infinite skin is assumed, so skin.{key} = {show(size, LENGTH, case.system)} is ignored, "
                f"though it is under {SMALLEST_SKIN:g} times the patch. fe-two-sheet uses it."
            )
    for label, value, (low, high) in (
        ("stiffness ratio", repair.stiffness_ratio, stiffness_ratios),
        ("patch's length over its width", length / width, ASPECT_RATIOS),
    ):
        if not low <= round(value, 6) <= high:
            yield f"the {label} is {value:.3g}, outside the {low:g}-{high:g} over which the model's error was measured."
    if isinstance(case, PatchedCrack):
        yield from _crack_warnings(repair, case)


def _crack_warnings(repair: Repair, case: PatchedCrack) -> Iterator[str]:
    reach = 2 * max(case.crack.half_length) / case.patch.span[0]
    if reach >= 1:
        yield (
            "the second stage assumes that the patch covers the crack, but a crack reaches past its edge. "
            "K is far too low there, which is unsafe. Use fe-two-sheet."
        )
    elif round(reach, 6) > LONGEST_CRACK:
        yield (
            f"the second stage assumes an infinite patch, but a crack spans {reach:.0%} of its width. "
            "K can read low near the edge, which is unsafe. Check it with fe-two-sheet."
        )
    if round(repair.yield_ratio, 6) > HIGHEST_YIELD_RATIO:
        yield f"the yield ratio is above the {HIGHEST_YIELD_RATIO:g} up to which the model's error was measured."
    if repair.crack_stress[0] < -1e-9 * abs(repair.inclusion.skin_stress).max():
        yield "the crack is pressed shut, and contact is not modelled. The negative K serves only for superposition."


def elastic_bond_warnings(repair: Repair) -> Iterator[str]:
    if repair.yield_ratio > 1:
        yield (
            f"an elastic bond is assumed, but beside a long crack its shear would be {repair.yield_ratio:.3g} times "
            "yield_shear. K and the adhesive's strain then read low, which is unsafe. Use rose or fe-two-sheet."
        )


def separate_mode_warnings(repair: Repair) -> Iterator[str]:
    if not repair.patch.is_balanced:
        yield "modes I and II are taken as independent, but the unbalanced lay-up couples them. rose-exact does not."
