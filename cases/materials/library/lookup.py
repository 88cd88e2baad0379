"""Looks up the properties of a material that a case gives by name."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import CaseError, KeyProblem
from ...files import units
from ...schema.table import Measure, OnAScale, current_system
from .entry import PROPERTIES, ROOM_TEMPERATURE, Condition, Entry, Family, dimension_of
from .shelf import find

# Tables round their temperatures, so a value holds for this many °C beyond the last of them.
SAME_TEMPERATURE = 3.0
_SELECTORS = ("name", "temperature", "wet")
_NOUNS = {"skin": "a metal", "composite": "a composite", "glare": "a Glare", "adhesive": "an adhesive"}


def is_named(given: Any) -> bool:
    return isinstance(given, str) or (isinstance(given, dict) and "name" in given)


def as_table(given: Any) -> dict[str, Any]:
    return {"name": given} if isinstance(given, str) else dict(given)


def entry_of(given: Any, families: tuple[Family, ...]) -> Entry:
    entry = find(str(as_table(given)["name"]))
    if entry.family not in families:
        wanted = " or ".join(_NOUNS[each] for each in families)
        raise CaseError(f"{entry.name} is {_NOUNS[entry.family]}. Name {wanted}.")
    return entry


def with_listed_thickness(given: Any, key: str) -> Any:
    """The given table, with its named material's thickness from the library under `key` if that key is missing."""
    if not isinstance(given, dict) or given.get(key) is not None or not is_named(given.get("material")):
        return given
    try:
        entry = find(str(as_table(given["material"])["name"]))
    except CaseError as error:
        raise KeyProblem("material", str(error)) from None
    if entry.thickness is None:
        raise KeyProblem(key, f"missing, and {entry.name} has none listed. Add it.")
    material = as_table(given["material"])
    if "thickness" in entry.doubtful:
        material["cautions"] = [f"name: the thickness of {entry.name} is doubtful. {entry.doubt}"]
    return given | {"material": material, key: Measure(units.LENGTH).write(entry.thickness)}


def resolve(given: Any, families: tuple[Family, ...]) -> dict[str, Any]:
    """The table of properties that a name stands for. Those given beside the name take the place of the entry's."""
    entry, table = entry_of(given, families), as_table(given)
    try:
        temperature = OnAScale(units.TEMPERATURE_CHANGE).read(table.get("temperature", f"{ROOM_TEMPERATURE} degC"))
    except ValueError as error:
        raise KeyProblem("temperature", str(error)) from None
    if not isinstance(wet := table.get("wet", False), bool):
        raise KeyProblem("wet", f"{wet!r} is not true or false. Give one of them, without quotes.")
    rows = sorted((each for each in entry.condition if each.wet == wet), key=lambda each: each.temperature)
    if wet and not rows:
        raise KeyProblem("wet", f"{entry.name} has no wet values. Give your own, and remove this key.")
    own = {key: value for key, value in table.items() if key not in _SELECTORS}
    sources = {
        key: used
        for key in PROPERTIES[entry.family]
        if key not in own and (used := _nearest_rows(rows, key, temperature))
    }
    found = {
        key: Measure(dimension_of(key)).write(_interpolated(used, key, temperature)) for key, used in sources.items()
    }
    label = f"{entry.name} at {_shown(temperature)}"
    if wet:
        label += ", wet"
    if changed := [key for key in own if key != "cautions"]:
        label += f", with its own {', '.join(changed)}"
    cautions = [*own.get("cautions", ()), *_cautions(entry, sources, temperature)]
    return found | {"label": label} | own | {"cautions": cautions or None}


def lowest(given: Any, key: str, temperatures: list[float]) -> float | None:
    """The least value of a named material's property at any of these temperatures, or None if it has no such value."""
    table = as_table(given)
    rows = [each for each in find(str(table["name"])).condition if each.wet == table.get("wet", False)]
    rows.sort(key=lambda each: each.temperature)
    return min(
        (_interpolated(used, key, each) for each in temperatures if (used := _nearest_rows(rows, key, each))),
        default=None,
    )


def _nearest_rows(rows: list[Condition], key: str, temperature: float) -> list[Condition]:
    """The one or two rows from which a value at this temperature comes."""
    known = [each for each in rows if getattr(each, key) is not None]
    below = [each for each in known if each.temperature <= temperature + 1e-6][-1:]
    above = [each for each in known if each.temperature >= temperature - 1e-6][:1]
    return below if below == above else below + above


def _interpolated(rows: list[Condition], key: str, temperature: float) -> float:
    """A property interpolated linearly between the rows, and held constant beyond them."""
    return float(np.interp(temperature, [each.temperature for each in rows], [getattr(each, key) for each in rows]))


def _cautions(entry: Entry, sources: dict[str, list[Condition]], temperature: float) -> Iterator[str]:
    """A sentence for each value that is doubtful, or that is taken from a different temperature."""
    for doubted in entry.doubts:
        if keys := [key for key in doubted.doubtful if key in sources and doubted in (entry, *sources[key])]:
            yield f"{', '.join(keys)}: doubtful in {entry.name}. {doubted.doubt}".rstrip()
    beyond: dict[float, list[str]] = {}
    for key, (first, *others) in sources.items():
        if not others and abs(first.temperature - temperature) > SAME_TEMPERATURE:
            beyond.setdefault(first.temperature, []).append(key)
    for nearest, keys in beyond.items():
        yield (
            f"{', '.join(keys)}: {entry.name} has no value at {_shown(temperature)}. "
            f"That at {_shown(nearest)} is used, which may be unsafe."
        )


def _shown(temperature: float) -> str:
    return units.show_temperature(temperature, current_system.get() or "mm-MPa")
