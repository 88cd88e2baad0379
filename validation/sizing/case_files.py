"""The ordinary cases that a design writes, so that each of its governing conditions can be verified."""

import re
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

import tomli_w

from ...analytic.design.criteria import CRITERIA
from ...cases import Case, PatchDesign
from ...cases.files import units
from . import phrases
from .margins import Design, Margin

CASE_FILE, LIFE_FILE = "design.toml", "design-life.toml"
_FILE_OF_CRITERION = {each.name: f"design-{each.name}.toml" for each in CRITERIA if each.load}
CASE_FILES = (CASE_FILE, *_FILE_OF_CRITERION.values(), LIFE_FILE)
"""Every name under which a design may write a case."""

_LOAD_OF_CRITERION = {each.name: each.load for each in CRITERIA if each.load}
_DIMENSIONS = {each.metric: each for each in units.DIMENSIONS}
_VALUE = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?) (\S+)")
# A rate law keeps the units that it was fitted in, and names a sheet by its thickness. The other two hold prose.
_KEPT_AS_GIVEN = ("law", "label", "cautions")


class CaseFile(NamedTuple):
    name: str
    case: Case
    condition: str
    """The case's load and temperature, in words."""
    criteria: tuple[str, ...]
    """The criteria that have their least margin in this condition."""


def case_files(outcome: Design) -> list[CaseFile]:
    """`design.toml`, and then a case for each other condition in which a criterion is worst.

    A design that fails has no cases.
    """
    if not outcome.passed:
        return []
    return [*_static_cases(outcome), *_growth_cases(outcome)]


def case_texts(outcome: Design) -> dict[str, str]:
    """The text of each case, by the name of its file."""
    return {each.name: _text(each, outcome) for each in case_files(outcome)}


def _static_cases(outcome: Design) -> Iterator[CaseFile]:
    """A case for each load and temperature at which a criterion of strength has its least margin."""
    design, margins = outcome.case, outcome.patch._strength_margins
    conditions: dict[tuple[str, int | None], list[str]] = {("ultimate", margins[0].service): []}
    for each in margins:
        conditions.setdefault((_LOAD_OF_CRITERION[each.criterion], each.service), []).append(each.criterion)
    for number, ((load, service), criteria) in enumerate(conditions.items()):
        assert service is not None
        yield CaseFile(
            CASE_FILE if number == 0 else _FILE_OF_CRITERION[criteria[0]],
            outcome.patch._case_at(getattr(design.load, load), service),
            f"{load} load at {_temperature(design, service)}",
            tuple(criteria),
        )


def _growth_cases(outcome: Design) -> Iterator[CaseFile]:
    """The case of the crack's growth to its final size, unless it hardly grows."""
    design, patch = outcome.case, outcome.patch
    if (
        design.life is None
        or patch.final_half_length is None
        or patch.final_half_length < 1.001 * design.damage.width / 2
    ):
        return
    # The refined model or the twin gave the final size, and the longest crack needs the widest patch.
    widths = [each for each in patch.margins if each.criterion == "width"]
    width: Margin = max(widths[1:] or widths, key=lambda each: each.demand)
    assert width.service is not None
    condition = f"the crack's growth at {_temperature(design, width.service)}"
    if design.life.valley_at_ambient:
        condition += f", with each valley at {units.show_temperature(design.temperatures.ambient, design.system)}"
    case = patch._layout.growth_case(width.service, patch.final_half_length)
    yield CaseFile(LIFE_FILE, case, condition, ("width", "cover"))


def _temperature(design: PatchDesign, service: int) -> str:
    return units.show_temperature(design.temperatures.service[service], design.system)


def _text(file: CaseFile, outcome: Design) -> str:
    tables = {key: value for key, value in file.case.to_dict().items() if value != []}
    tables = _in_own_units(tables, outcome.case.system)
    tables["name"] = file.name.removesuffix(".toml")
    tables["title"] = f"{phrases.describe(outcome.patch, outcome.case)}; {file.condition}"
    tables["patch"]["layup"] = phrases.layup(outcome.patch)
    remarks = [f"The chosen patch: {file.condition}."]
    if file.criteria:
        remarks.append(f"These criteria have their least margin here: {', '.join(file.criteria)}.")
    comment = textwrap.fill(" ".join([*remarks, phrases.DISCLAIMER]), 110, initial_indent="# ", subsequent_indent="# ")
    return f"{comment}\n{tomli_w.dumps(tables)}"


def _in_own_units(given: Any, system: units.System) -> Any:
    """A part of `Case.to_dict()`, with each value in the unit that `system` has for it."""
    if isinstance(given, dict):
        return {key: each if key in _KEPT_AS_GIVEN else _in_own_units(each, system) for key, each in given.items()}
    if isinstance(given, list):
        return [_in_own_units(each, system) for each in given]
    if isinstance(given, str) and (value := _VALUE.fullmatch(given)) and value[2] in _DIMENSIONS:
        dimension = _DIMENSIONS[value[2]]
        # Twelve digits drop the round-off of converting there and back.
        return f"{float(value[1]) / dimension.factor(system):.12g} {dimension.unit(system)}"
    return given
