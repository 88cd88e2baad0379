"""The units that a rate table states, in its headings or in a comment that is about them."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..files import units
from ..files.tabular import Sheet
from ..files.tabular.headings import Heading

RATE_NAME = re.compile(r"(?i)d[ac] ?[/_]? ?dn|\brates?\b|fcgr|\bcgr\b|rissfortschritt|risswachstum|vitesse|velocidad")
_LONGEST_REMARK = 500
_LENGTH = r"(mm|[uµμn]?m|in)(?:ch(?:es)?)?"
_RATE_UNIT = re.compile(
    rf"(?i)\b{_LENGTH}\.? ?(?:/|per) ?(?:cyc\w*|c\b|zyk|lw\b|lastw|cicl)|d[ac] ?/? ?dn ?[(\[] ?{_LENGTH} ?[)\]]"
)
# A root sign does not survive every encoding: it becomes ? or v.
_K_UNIT = re.compile(
    r"(?i)\b(?:(MPa|ksi|psi)([^\w,;]{0,4}(?:sqrt|root|v)?[^\w,;]{0,3})(mm|m|in)(?:ch)?(?![a-z])(?!(?<=[ai] in) [a-z])"
    r"|(MN|N)[ /*·.]{0,3}(mm|m) ?(?:\^|\*\*)?[({]?-?(?:1[.,]5|3/2))"
)
_NAMES_A_COLUMN = re.compile(
    r"(?i)\bunits?\b|\bdata\b|\bgrowth\b|einheit|unité|(?:delta|\bd|[Δ∆?]|\b)[ _-]?K(?:max)?\b|intensity|\bSIF\b"
)
OF_OTHER_DATA = re.compile(
    r"(?i)convert|\bwas\b|\bwere\b|original|\bnot\b|\bsource\b|toughness|threshold|multiply|divide"
    r"|\bK_?I?c\b|handbook|compar|\bsee\b|\bcf\b|unlike|\bold|\bother|earlier|previous"
)
_PLAIN_WORD = re.compile(
    r"and|are|the|all|for|per|versus|against|given|column|first|second|crack|fatigue|stress|factor|range|cycles?|sqrt"
)
_USUAL = {
    units.GROWTH_RATE: ("mm/cycle", "m/cycle", "in/cycle"),
    units.STRESS_INTENSITY: tuple(
        f"{stress}*{length}^0.5" for stress in ("MPa", "ksi") for length in ("m", "mm", "in")
    ),
}


class Mention(NamedTuple):
    """A unit that a title or a comment names, with its line."""

    unit: str
    line: int
    is_statement: bool
    """Whether the remark says that the table is in this unit, and does not only speak of it."""


def heading_unit(heading: Heading, dimension: units.Dimension) -> str | None:
    """The unit in a column's heading. Raises `ValueError` for one that is not known, or is of something else."""
    if re.search(r"(?:[x×*·] ?10|1e[-+]?\d|10 ?[\^⁻])", heading.name, re.IGNORECASE):
        raise ValueError(f"the column {heading.text!r} has a factor, which could multiply or divide. Write it out.")
    written = heading.unit or ""
    try:
        if written:
            return _usual_spelling(written, dimension)
    except ValueError as error:
        # A lost root sign is mended, as in "MPa m", but a factor before it must not be left out.
        if dimension is not units.STRESS_INTENSITY or not re.fullmatch(rf"{_K_UNIT.pattern}[\W\d½]*", written):
            raise ValueError(f"the column {heading.text!r}: {error}") from None
    if found := next(_units_in(written or heading.text, dimension), None):
        return found[0]
    if re.search(r"[(\[](?![^)\]]*(?:R ?=|, ))[^)\]]*(?:[/^√⁻²³½]|Pa|sqrt|mm|si\b)", heading.text):
        raise ValueError(f"the unit of the column {heading.text!r} is not known. Write it as in {dimension.metric}.")
    return None


def mentions(sheet: Sheet, dimension: units.Dimension) -> list[Mention]:
    """The units of this dimension in the titles and comments. That of a value, as in "50 ksi√in", is left out."""
    found = []
    for remark in sheet.remarks:
        text = remark.text[:_LONGEST_REMARK]
        for clause in re.split(r";|\t|,(?!\d)|\. (?=[A-Z])", text):
            for unit, match in _units_in(clause, dimension):
                before = clause[: match.start()]
                if re.search(r"(?<![\w.-])[-+]?[\d.]+(?:[eE][-+]?\d+)? ?$", before[-30:]):
                    continue
                if re.match(r"[)\] ]*+[:=] ?[-+]?[\d.]", clause[match.end() :].lstrip("^0.51/2½")):
                    continue
                is_scaled = re.search(r"10 ?(?:[\^⁻]|-\d)", before)
                is_statement = _is_about_the_table(clause, before) and not is_scaled
                found.append(Mention(unit, remark.line, is_statement))
    return found


def are_alike(one: str, other: str, dimension: units.Dimension) -> bool:
    return math.isclose(units.factor_to_metric(one, dimension), units.factor_to_metric(other, dimension))


def _is_about_the_table(clause: str, before: str) -> bool:
    """Whether a clause gives a unit, the column that has it, and little else."""
    rest = _NAMES_A_COLUMN.sub(" ", RATE_NAME.sub(" ", _K_UNIT.sub(" ", _RATE_UNIT.sub(" ", clause))))
    other_words = [word for word in re.findall(r"[^\W\d_]{3,}", rest.lower()) if not _PLAIN_WORD.fullmatch(word)]
    is_named = RATE_NAME.search(clause) or _NAMES_A_COLUMN.search(clause) or before.endswith(("(", "["))
    return len(other_words) <= (2 if is_named else 0) and not OF_OTHER_DATA.search(clause)


def _usual_spelling(unit: str, dimension: units.Dimension) -> str:
    if dimension is units.GROWTH_RATE:
        unit = re.sub(r"(?i) ?(?:/|\bper\b) ?(?:cyc\w*\.?|c|zyklus|lw|lastwechsel|ciclo)$", "/cycle", unit)
    return next((each for each in _USUAL[dimension] if are_alike(each, unit, dimension)), unit)


def _units_in(text: str, dimension: units.Dimension) -> Iterator[tuple[str, re.Match[str]]]:
    if dimension is units.GROWTH_RATE:
        for found in _RATE_UNIT.finditer(text):
            yield f"{(found[1] or found[2]).lower()}/cycle", found
        return
    for found in _K_UNIT.finditer(text):
        if found[1]:
            yield f"{found[1].lower().replace('mpa', 'MPa')}*{found[3].lower()}^0.5", found
        elif (found[4].upper(), found[5].lower()) in (("N", "mm"), ("MN", "m")):
            yield f"MPa*{found[5].lower()}^0.5", found
