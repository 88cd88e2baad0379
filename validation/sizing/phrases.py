"""A design in words and tables, for the terminal and the report alike."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ...analytic.design.criteria import CRITERIA
from ...cases import PatchDesign
from ...cases.files import units
from ..wording import values
from .margins import METHODS, Design, Margin, SizedPatch

DISCLAIMER = "This is preliminary sizing. It is no approval of a repair."
MEANINGS = {each.name: each.meaning for each in CRITERIA}


def layup(patch: SizedPatch) -> str:
    """The lay-up in the notation of a case file, such as [0_2/45]."""
    runs = [(angle, len(list(same))) for angle, same in groupby(each.angle for each in patch.plies)]
    groups = [f"{angle:g}_{count}" if count > 1 else f"{angle:g}" for angle, count in runs]
    return f"[{'/'.join(groups)}]"


def size(value: float, case: PatchDesign) -> str:
    return units.show(value, units.LENGTH, case.system, 4)


def describe(patch: SizedPatch, case: PatchDesign) -> str:
    count = len(patch.plies)
    sides = " on each side" if case.patch.sides == 2 else ""
    across = "wide from the skin's edge" if case.damage.is_at_an_edge else "wide"
    return (
        f"{count} {'ply' if count == 1 else 'plies'} of {patch.material}{sides}, "
        f"{layup(patch)}, {case.patch.shape} {size(patch.width, case)} {across} and {size(patch.length, case)} long"
    )


def bulk(patch: SizedPatch, case: PatchDesign) -> str:
    """The patch's volume, and its mass if that is known."""
    if case.system == "in-ksi":
        return f"{patch.volume / 25.4**3:.3g} in³" + (f", {patch.mass / 0.45359237:.3g} lb" if patch.mass else "")
    return f"{patch.volume / 1000:.3g} cm³" + (f", {1000 * patch.mass:.3g} g" if patch.mass else "")


def percent(margin: float) -> str:
    return "no demand" if np.isinf(margin) else f"{100 * margin:+.{2 if abs(margin) < 1e-3 else 1}f} %"


def _value(value: float, margin: Margin, case: PatchDesign) -> str:
    factor, label = units.for_reader(margin.units, case.system)
    return "unbounded" if np.isinf(value) else f"{value * factor:.4g} {label}".rstrip()


def _allowed(margin: Margin, case: PatchDesign) -> str:
    value = _value(margin.allowed, margin, case)
    return f"at least {value}" if margin.is_minimum else value


def standing(margin: Margin, case: PatchDesign) -> str:
    """One margin as text, with its method, demand, allowable and temperature."""
    at = "" if margin.temperature is None else f" at {units.show_temperature(margin.temperature, case.system)}"
    demand, allowed = _value(margin.demand, margin, case), _allowed(margin, case)
    return f"{margin.criterion}, {percent(margin.margin)} ({margin.method}: {demand} against {allowed}{at})"


def blockers(patch: SizedPatch, case: PatchDesign) -> list[str]:
    """The reasons why a patch does not pass, with the worst first."""
    worst = {each.criterion: each for each in sorted(patch.margins, key=lambda each: -each.margin) if each.margin < 0}
    found = [standing(each, case) for each in sorted(worst.values(), key=lambda each: each.margin)]
    return [*found, patch.error] if patch.error else found


def verdict(outcome: Design) -> str:
    case, patch = outcome.case, outcome.patch
    if case.patch.layup:
        return f"The patch {'passes' if patch.passed else 'fails'}: {describe(patch, case)}."
    lead = "The lightest patch" if patch.passed else "No patch passes. The nearest"
    return f"{lead}: {describe(patch, case)}."


def margin_table(patch: SizedPatch, case: PatchDesign) -> tuple[list[str], list[list[str]]]:
    """The headings, and a row for each criterion. A row's allowable and temperature are those of its least margin."""
    methods = [each for each in METHODS if any(margin.method == each for margin in patch.margins)]
    headings = ["criterion", "allowed", "worst at"]
    for method in methods:
        headings += [", ".join(patch.solvers.get(method, ())) or "closed form", "margin"]
    rows = []
    for name in dict.fromkeys(each.criterion for each in patch.margins):
        found = {each.method: each for each in patch.margins if each.criterion == name}
        least = min(found.values(), key=lambda each: each.margin)
        at = "" if least.temperature is None else units.show_temperature(least.temperature, case.system)
        row = [name, _allowed(least, case), at]
        for each in map(found.get, methods):
            row += [_value(each.demand, each, case), percent(each.margin)] if each else ["", ""]
        rows.append(row)
    return headings, rows


def ply_table(patch: SizedPatch, case: PatchDesign) -> tuple[list[str], list[list[str]]]:
    rows = [
        [str(number), f"{ply.angle:g}°", size(ply.width, case), size(ply.length, case)]
        for number, ply in enumerate(patch.plies, start=1)
    ]
    return ["ply, from the bond", "angle to the load", "width", "length"], rows


def notes(outcome: Design) -> Iterator[str]:
    case = outcome.case
    yield from _on_growth(outcome)
    if not case.is_in_the_book:
        yield from _on_other_damage(outcome)
    elif case.bends:
        yield (
            "The closed form ignores bending; the refined model and the twin include it, and so they decide. "
            "The skin's stress at the tip is that of a flat repair by every method."
        )
    if case.patch.sides == 1 and not case.bends:
        yield "Every margin assumes that the structure holds the skin flat. If it does not, they are unsafe."


def _on_growth(outcome: Design) -> Iterator[str]:
    case, damage, final = outcome.case, outcome.case.damage, outcome.patch.final_half_length
    if final is None or case.life is None or not np.isfinite(final):
        return
    tips = 2 if damage.is_central else 1
    first, grown = size(tips * case.start, case), values.number(tips * final, units.LENGTH.metric, case.system)
    start = "the skin's edge" if damage.is_at_an_edge else "the hole's rim"
    measure = "" if damage.is_central else f", measured from {start}"
    crack = "each crack" if damage.count == 2 else "the crack"
    yield f"In {case.life.cycles:,.0f} cycles {crack} grows from {first} to {grown}{measure}."
    if damage.stop_drill:
        yield "It starts as a new flaw on the far side of the stop-drill. No cycles are counted to start that flaw."


def _on_other_damage(outcome: Design) -> Iterator[str]:
    """Where the margins come from, for damage that the book's closed form is not for."""
    case, damage = outcome.case, outcome.case.damage
    mirrored = ", mirrored in its edge" if damage.is_at_an_edge else ""
    yield (
        "No closed form is for this damage, so that column has only the rules of size and stiffness. "
        f"The skin's stress at the tip is that of the patch on flat, sound skin{mirrored}."
    )
    if damage.is_crack:
        yield (
            "The fibres' stress is the greater of the solver's, at the crack's middle, and that which the bond's peak "
            "strain would put in the thinnest part of the patch over the crack."
        )
    if outcome.patch.width >= case.widest:
        yield "The patch is as wide as it may be, so it need not cover the crack."
    if damage.type == "none":
        yield (
            "The fibres' stress is that at the patch's centre, and the adhesive's strain that at its edge if the skin "
            "were flat. The patch raises the skin's stress at its tip, so keep the tip away from holes and notches."
        )
    if case.is_laminated:
        yield "The laminated skin is checked for static strength only. Fatigue and delamination are not covered."
