"""Checks of whether a model or a twin can take a strip. Each returns None, or a message "key: fault. Mend."."""

import math
from collections.abc import Callable

from ..materials.properties import Isotropic
from .strips import Lap, Strap, StripCase

Obstacle = Callable[[StripCase], str | None]


def first_of(*reasons: Obstacle) -> Obstacle:
    """One check that makes those of every strip and then these, and returns the first reason for refusal."""
    return lambda case: next(
        filter(None, (unsupported_reason(case) for unsupported_reason in (StripCase.obstacle, *reasons))), None
    )


def needs_peel(case: StripCase) -> str | None:
    return case.adhesive.material.missing_for_peel()


def needs_bending(case: StripCase) -> str | None:
    if case.bends:
        return None
    key = "patch.sides" if case.sides == 2 else "bending"
    return f"{key}: this model is for one side that is free to bend. Use shear-lag or coupled-beams."


def needs_square_ends(case: StripCase) -> str | None:
    key = case.thinning_key()
    return f"{key}: this model needs adherends of uniform thickness. Use coupled-beams." if key else None


def needs_balance(case: StripCase) -> str | None:
    """Requires adherends that are alike.

    A lap must also have square ends and equal free lengths. A strap's adherends must be isotropic and taper alike.
    """

    def make_up(part: str) -> tuple[object, ...]:
        stack = getattr(case, part)
        return stack.material.model_dump(exclude={"strength", "density"}), f"{stack.full_thickness:.6g}", stack.layup

    if make_up("skin") != make_up("patch"):
        return "patch: this model needs a patch of the skin's own material and thickness. Use coupled-beams."
    if isinstance(case, Lap):
        if case.patch.free_length and not math.isclose(case.patch.free_length, case.skin.free_length or 0):
            return "patch.free_length: this model needs both free lengths equal. Remove it, or use coupled-beams."
        return needs_square_ends(case)
    assert isinstance(case, Strap)
    if not isinstance(case.skin.material, Isotropic):
        return "skin.material: this model needs isotropic adherends. Use coupled-beams."
    skin_tip, patch_tip = (part.tip_thickness or part.full_thickness for part in (case.skin, case.patch))
    is_whole = math.isclose(case.patch.taper_length or case.overlap, case.overlap)
    if case.patch.steps or not (math.isclose(skin_tip, patch_tip) and is_whole):
        return (
            f"{case.thinning_key()}: this model needs square ends, or the same tip_thickness on skin and patch over "
            "the whole overlap. Use coupled-beams."
        )
    return None


def needs_flat_skin(case: StripCase) -> str | None:
    if not case.bends:
        return None
    return (
        f'bending: this model leaves out "{case.bending}" bending, which can double the shear. Use coupled-beams, '
        'or set bending = "restrained" if the structure holds the skin flat.'
    )


def needs_solid_adhesive(case: StripCase) -> str | None:
    return case.adhesive.material.missing_for_continuum()
