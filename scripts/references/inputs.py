"""A second reader of case files, so that a slip in Bondline's units or lay-ups cannot reach a reference."""

import re
import tomllib
from pathlib import Path
from typing import Any

import numpy as np

Table = dict[str, Any]
Values = dict[str, Any]

ROOT_MM = 1000**-0.5
"""One MPa√mm, in MPa√m."""

# The inch, the pound and standard gravity are exact by definition.
_INCH = 25.4
_KSI = 1000 * 0.45359237 * 9.80665 / _INCH**2
_NAMED_UNITS = {"Msi": 1000 * _KSI, "m/cycle": 1000.0}
_LIBRARY = Path(__file__).parents[2] / "cases" / "materials" / "library"
_SHELVES = {"skin": "skins.toml", "patch": "plies.toml", "adhesive": "adhesives.toml"}
_US_FACTORS = {
    "thickness|ply_thickness|width|length|free_length|(initial_|final_)?half_length": _INCH,
    r"[EG]\d*|sigma_[xy]|yield_strength": _KSI,
    r"alpha\d?": 9 / 5,
    "temperature_change": 5 / 9,
    "line_load": _KSI * _INCH,
    "toughness": _KSI * _INCH**0.5 * ROOT_MM,
    r"nu\d*|sides|m|gamma|stress_ratio": 1.0,
}


def read(path: Path) -> Table:
    """The physical tables of a case file in mm-MPa. Skin and patch each get a `thickness` and a list of `angles`."""
    tables = tomllib.loads(path.read_text("utf-8"))
    given = {key: value for key, value in tables.items() if key not in ("reference", "override", "requirement")}
    case = _converted("", given, tables["units"] == "in-ksi")
    for key, shelf in _SHELVES.items():
        if isinstance(name := case.get(key, {}).get("material"), str):
            case[key]["material"] = _from_the_library(shelf, name)
    for stack in (case[key] for key in ("skin", "patch") if key in case):
        stack["angles"] = _angles(stack.get("layup", "[0]"))
        stack.setdefault("thickness", len(stack["angles"]) * stack.get("ply_thickness", 0.0))
    if adhesive := case.get("adhesive", {}).get("material"):
        if "G" not in adhesive:
            adhesive["G"] = adhesive["E"] / (2 + 2 * adhesive["nu"])
        elif "nu" in adhesive:
            adhesive.setdefault("E", adhesive["G"] * (2 + 2 * adhesive["nu"]))
    return case


def _from_the_library(shelf: str, name: str) -> Table:
    """The properties of a named material when it is dry and at room temperature."""
    entries = tomllib.loads((_LIBRARY / shelf).read_text("utf-8"))["material"]
    (entry,) = (each for each in entries if name in (each["name"], *each.get("aliases", ())))
    (found,) = (each for each in entry["condition"] if each["temperature"] == 21 and not each.get("wet"))
    return found


def _converted(key: str, given: Any, is_us: bool) -> Any:
    if isinstance(given, list):
        return [_converted(key, each, is_us) for each in given]
    if isinstance(given, dict):
        table = {name: _converted(name, value, is_us) for name, value in given.items() if not (is_us and name == "C")}
        if is_us and "C" in given:
            table["C"] = given["C"] * _INCH / _US_FACTORS["toughness"] ** given["m"]
        return table
    if isinstance(given, str):
        number, _, unit = given.partition(" ")
        return float(number) * _NAMED_UNITS[unit] if unit in _NAMED_UNITS else given
    if not is_us:
        return given
    for names, factor in _US_FACTORS.items():
        if re.fullmatch(names, key):
            return given * factor
    raise ValueError(f"{key}: this reader does not know its unit in in-ksi. Add it to _US_FACTORS.")


def _angles(layup: str) -> list[float]:
    """The angles of a lay-up such as "[0_2/±45/90]s" or "[0]10"."""
    inside, after = layup.replace("+-", "±").removeprefix("[").split("]")
    angles = []
    for group in inside.split("/"):
        angle, _, count = group.partition("_")
        plies = [float(angle[1:]), -float(angle[1:])] if angle.startswith("±") else [float(angle)]
        angles += plies * int(count or 1)
    angles *= int(after.removesuffix("s") or 1)
    return angles + angles[::-1] if after.endswith("s") else angles


def remote_stress(case: Table) -> np.ndarray:
    """The remote stresses (xx, yy, xy)."""
    return np.array([case["load"].get(key, 0.0) for key in ("sigma_x", "sigma_y", "tau_xy")])


def crack_sizes(case: Table) -> np.ndarray:
    """The half lengths of a centre crack, or the lengths of any other."""
    return np.atleast_1d(case["crack"]["half_length" if "half_length" in case["crack"] else "length"])


def skin_share(case: Table) -> float:
    """The thickness of skin that one patch is bonded to."""
    return case["skin"]["thickness"] / case.get("patch", {}).get("sides", 1)


def corners(patch: Table) -> np.ndarray:
    """The corners (corners, 2) of a patch that is a polygon, anticlockwise."""
    if "vertices" in patch:
        return np.array(patch["vertices"])
    x, y, cut = patch["width"] / 2, patch["length"] / 2, patch.get("corner_cut")
    upper = [(x, y - cut), (x - cut, y), (cut - x, y), (-x, y - cut)] if cut else [(x, y), (-x, y)]
    return np.vstack([upper, np.negative(upper)])
