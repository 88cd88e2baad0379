"""Repairs as engineers make them: library materials, nearly always a taper, a real cure and a service temperature.

The cases fill their ranges evenly, by Sobol's sequence. One in eight takes its sizes from wider ranges, so that the
survey also speaks for repairs at the extremes.
"""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

import numpy as np
import scipy  # It loads a subpackage only when that is first used.

from .... import cases
from ....analytic.design.search import Search
from ....cases.arrays import Floats
from ....cases.kinds.plates import PlateCase
from .chance import Design, Seed, Tables

Choice = TypeVar("Choice")

# Sobol's first coordinates are the most even, so the choices that bear most on a model's error come first.
_CHOICES = (
    *("skin thickness", "stiffness ratio", "crack", "ply", "adhesive", "temperature", "load", "shape", "sides"),
    *("width", "aspect", "taper", "taper ratio", "cure", "panel", "panel width", "panel length", "skin", "lay-up"),
    *("extreme", "yield", "glue", "biaxial", "transverse load", "detail", "detail size", "corner", "rim", "grips"),
    *("cavity depth", "cavity aspect", "cavity form", "bending", "side edges", "cure temperature"),
)
_MOST_CASES = 2048
_ROOM = 21.0
# Reading the end of a patch that bends would double the time of its solid, so `patch-end` is not sampled there.
_WITHOUT_THE_END = ["bonded-plates", "damaged-panel", "one-sided-estimate", "plate-inclusion", "wang-rose"]

ALUMINIUM = {"E": 72400.0, "nu": 0.33, "alpha": 22.5e-6}
TITANIUM = {"E": 110000.0, "nu": 0.31, "alpha": 8.8e-6}
# Each choice is given with how often it is made.
_PLIES = {
    **{"Boron/Epoxy 5521": 5, "Boron/Epoxy 5505": 3, "AS4/3501-6 tape": 3, "T300/5208": 2, "IM6/Epoxy": 1},
    **{"S-Glass/Epoxy": 2, "E-Glass/Epoxy": 1, "Glare-2-3/2-0.3": 2, "Glare-2-3/2-0.2": 1},
}
_SHAPES = {"ellipse": 2, "rectangle": 1, "octagon": 2}
_LAYUPS = {(0,): 6, (0, 0, 90): 2, (0, 45, -45): 2}
# An adhesive's name, and the temperature in °C at which it sets.
_ADHESIVES = {
    **{("FM-73", 120.0): 4, ("FM-73 80C cure", 80.0): 2, ("FM-300-2K", 120.0): 2},
    **{("FM-300 149C cure", 149.0): 1, ("EA9321", 60.0): 1},
}


class Spread:
    """One point of a scrambled Sobol sequence, with a coordinate between 0 and 1 for each of `_CHOICES`."""

    def __init__(self, seed: Seed) -> None:
        self._point = dict(zip(_CHOICES, _sequence(seed[0])[seed[1] % _MOST_CASES].tolist(), strict=True))
        self.is_extreme = self._point["extreme"] < 1 / 8

    def between(self, choice: str, low: float, high: float) -> float:
        return float(low + (high - low) * self._point[choice])

    def size(self, choice: str, usual: tuple[float, float], extreme: tuple[float, float] | None = None) -> float:
        """A size to three digits, spread evenly on a logarithmic scale over one of its two ranges."""
        low, high = extreme if extreme and self.is_extreme else usual
        return float(f"{low * (high / low) ** self._point[choice]:.3g}")

    def pick(self, choice: str, weights: Mapping[Choice, float]) -> Choice:
        shares = np.cumsum(list(weights.values()))
        return list(weights)[int(np.searchsorted(shares, shares[-1] * self._point[choice], side="right"))]


@cache
def _sequence(seed: int) -> Floats:
    return np.asarray(scipy.stats.qmc.Sobol(len(_CHOICES), seed=seed).random(_MOST_CASES))


def cracked(seed: Seed, *, bends: bool) -> Design:
    """A patched crack. A few of those that are held flat have a disbond or a neighbour, or are sheared."""
    spread = Spread(seed)
    tables, core = repair(spread, seed, bends=bends)
    half_length = round(core[0] / 2 * spread.size("crack", (0.12, 0.8), (0.04, 0.9)), 2)
    tables |= {"kind": "patched-crack", "crack": {"half_length": half_length}}
    detail = None if bends else spread.pick("detail", {"disbond": 3, "shear": 2, "neighbour": 1, None: 19})
    share = spread.between("detail size", 0, 1)
    if detail == "disbond":
        tables["disbond"] = {"length": round(core[1] * (0.05 + 0.25 * share), 1)}
    elif detail == "shear":
        tables["load"]["tau_xy"] = round(tables["load"]["sigma_y"] * (0.1 + 0.4 * share), 1)
    elif detail == "neighbour":
        tables["neighbour"] = {"x": 0.0, "y": round(tables["patch"]["length"] * (1.2 + share), 1)}
        tables["skin"].pop("length", None)
        if "cure" in tables:
            tables["cure"] = {"temperature": tables["cure"]["temperature"]}
    return cases.from_dict(tables), _WITHOUT_THE_END if bends else []


def disbonded(seed: Seed) -> Design:
    """A crack in a skin that bends, with a disbond from tip to tip."""
    seed = seed[0] + 600, seed[1]
    case = cracked(seed, bends=True)[0]
    assert isinstance(case, PlateCase)
    length = 2 * case.patch.core.reach((0, 1)) * Spread(seed).between("detail size", 0.05, 0.3)
    return case.replace({"disbond": {"length": round(length, 1)}}), ["damaged-panel"]


def ground_out(seed: Seed, *, bends: bool) -> Design:
    """Corrosion that has been ground out, or cut out as a hole."""
    spread = Spread(seed)
    tables, core = repair(spread, seed, bends=bends)
    thickness, aspect = tables["skin"]["thickness"], spread.size("cavity aspect", (0.7, 1.5), (0.5, 2))
    width = max(min(core[0], core[1] / aspect) * spread.size("crack", (0.2, 0.6), (0.1, 0.7)), 3 * thickness)
    forms = {("flat", True): 4, ("spherical", True): 3, ("flat", False): 2, ("hole", False): 1}
    profile, is_filled = spread.pick("cavity form", forms)
    depth = thickness if profile == "hole" else round(thickness * spread.between("cavity depth", 0.1, 0.7), 3)
    cavity = {"profile": profile.replace("hole", "flat"), "depth": depth, "filled": is_filled}
    cavity |= {"width": round(width, 1), "length": round(width * aspect, 1)}
    return cases.from_dict(tables | {"kind": "patched-cavity", "cavity": cavity}), ["damaged-panel"] if bends else []


def designed(seed: Seed) -> Design:
    """The lightest patch that `design` finds in closed form for a crack, at the fatigue, limit or ultimate load."""
    spread = Spread(seed)
    ultimate, (adhesive, sets_at) = spread.size("load", (150, 300)), spread.pick("adhesive", _ADHESIVES)
    thickness = spread.size("skin thickness", (0.8, 3.2))
    design = cases.from_dict({
        "kind": "patch-design", "units": "mm-MPa", "bending": "restrained",
        "skin": {"material": "2024-T3 clad", "thickness": thickness},
        "damage": {"type": "crack", "width": spread.size("crack", (10, 60))},
        "load": {"ultimate": ultimate, "fatigue": 0.35 * ultimate, "stress_ratio": 0.05,
                 "biaxiality": round(spread.between("transverse load", 0, 0.5), 2)},
        "life": {"cycles": 20_000, "law": {"type": "paris", "C": "5e-11 m/cycle", "m": 3.2}},
        "temperatures": {"ambient": _ROOM, "cure": sets_at, "service": [round(spread.between("temperature", -55, 80))]},
        "adhesive": {"material": adhesive, "thickness": spread.size("glue", (0.1, 0.3))},
        "candidate": [{"material": spread.pick("ply", _PLIES)}],
        "patch": {"shape": spread.pick("shape", _SHAPES), "sides": spread.pick("sides", {1: 1, 2: 1})},
    })  # fmt: skip
    assert isinstance(design, cases.PatchDesign)
    if not (passing := Search(design).passing({})):
        raise cases.CaseError("no patch meets this design's criteria.")
    case = passing[0][1].case(ultimate * spread.pick("detail", {0.35: 1, 2 / 3: 1, 1.0: 2}), 0)
    return case.replace({"name": f"design-{seed[1]}"}), []


def repair(spread: Spread, seed: Seed, *, bends: bool) -> tuple[Tables, tuple[float, float]]:
    """The tables of a repair without its damage, and the width and length in mm of its full-thickness part."""
    skin = spread.pick("skin", {"aluminium": 4, "titanium": 1})
    sides = 1 if bends else spread.pick("sides", {1: 1, 2: 1})
    # Glare is made for aluminium. It would shrink more than a titanium skin, and press the crack shut.
    plies = {name: each for name, each in _PLIES.items() if skin == "aluminium" or not name.startswith("Glare")}
    thickness = spread.size("skin thickness", (0.8, 6.35), (0.6, 12))
    adhesive, sets_at = spread.pick("adhesive", _ADHESIVES)
    service = round(spread.between("temperature", -55, 80))
    stress = spread.size("load", (60, 180), (25, 320)) * (1.4 if skin == "titanium" else 1)
    has_hoop_load = spread.pick("biaxial", {True: 1, False: 1})
    tables: Tables = {
        "kind": "patched-plate",
        "name": f"design-{seed[1]}",
        "units": "mm-MPa",
        "bending": spread.pick("bending", {"large-deflection": 3, "linear": 1}) if bends else "restrained",
        "skin": {"material": ALUMINIUM if skin == "aluminium" else TITANIUM, "thickness": thickness},
        "patch": {"material": spread.pick("ply", plies), "layup": [0], "sides": sides},
        "adhesive": {
            "material": {"name": adhesive, "temperature": service},
            "thickness": spread.size("glue", (0.1, 0.3), (0.07, 0.6)),
        },
        "load": {
            "sigma_y": round(stress, 1),
            "sigma_x": round(stress * spread.between("transverse load", -0.1 * (not bends), 0.6) * has_hoop_load, 1),
        },
    }
    tables["patch"] |= {"shape": "ellipse", "width": 100.0, "length": 100.0}
    tables["patch"]["layup"] = _layup(spread, _read(tables))
    stack = _read(tables)
    if spread.pick("yield", {True: 1, False: 2}):  # Some engineers enter an elastic bond by its constants.
        tables["adhesive"]["material"] = {"G": round(stack.adhesive.material.shear_modulus), "nu": 0.35}
    core = _draw_the_plan(spread, stack, tables["patch"])
    _draw_the_panel(spread, tables, bends=bends)
    _draw_the_cure(spread, tables, sets_at, service)
    return tables, core


def _read(tables: Tables) -> PlateCase:
    case = cases.from_dict(tables)
    assert isinstance(case, PlateCase)
    return case


def _layup(spread: Spread, one_ply: PlateCase) -> list[int]:
    """A symmetric lay-up of about the stiffness ratio that is drawn. Only boron and carbon get plies off the load."""
    ply = one_ply.patch.laminate.A[1, 1] * one_ply.patch.sides / one_ply.skin.laminate.A[1, 1]
    count = spread.size("stiffness ratio", (0.7, 2), (0.3, 3)) / ply
    group = spread.pick("lay-up", _LAYUPS) if one_ply.patch.laminate.A[1, 1] > 12e3 and count >= 4 else (0,)
    if group == (0,) or (one_ply.patch.ply_thickness or 0) > 0.5:
        return [0] * min(max(round(count), 1), 90)
    stiffness = one_ply.replace({"patch.layup": list(group)}).patch.laminate.A[1, 1] / one_ply.patch.laminate.A[1, 1]
    half = list(group) * min(max(round(count / stiffness / 2), 1), 15)
    return half + half[::-1]


def _draw_the_plan(spread: Spread, stack: PlateCase, patch: Tables) -> tuple[float, float]:
    """Give the patch its outline and its taper, round a full-thickness part whose width and length are returned."""
    plate, sheet = stack.skin.laminate.A[1, 1] / stack.patch.sides, stack.patch.laminate.A[1, 1]
    transfer = math.sqrt(stack.adhesive.thickness / stack.adhesive.material.shear_modulus / (1 / plate + 1 / sheet))
    width = max(spread.size("width", (40, 160), (25, 300)), 8 * transfer)
    length = max(width * spread.size("aspect", (0.7, 1.8), (0.5, 3)), (8 if spread.is_extreme else 12) * transfer)
    steps = _steps(spread, stack)
    taper = sum(each for each, _ in steps)
    shape = spread.pick("shape", _SHAPES)
    patch |= {"shape": shape, "width": round(width + 2 * taper, 1), "length": round(length + 2 * taper, 1)}
    if shape == "octagon":
        cut = min(width, length) * spread.between("corner", 0.1, 0.29) + (2 - math.sqrt(2)) * taper
        patch["corner_cut"] = round(cut, 1)
    if steps:
        patch["steps"] = steps
    return width, length


def _steps(spread: Spread, stack: PlateCase) -> list[list[float]]:
    """A taper of 1 in 10 to 1 in 30, with at most eight steps. Each step keeps the lay-up balanced."""
    layup, ply = stack.patch.layup or (0.0,), stack.patch.ply_thickness or 0.0
    most = spread.pick("taper", {0: 1, 2: 2, 3: 3, 4: 2, 5: 1, 8: 1})
    possible = [count for count in range(1, len(layup)) if layup[:count].count(45) == layup[:count].count(-45)]
    if not (most and possible):
        return []
    targets = np.arange(1, most + 1) * len(layup) / (most + 1)
    counts = sorted({min(possible, key=lambda count: abs(count - target)) for target in targets})
    ratio = spread.size("taper ratio", (10, 30), (5, 50))
    length = min(ratio * len(layup) * ply / (len(counts) + 1), 60 / len(counts))
    return [[round(length, 1), count * ply] for count in counts]


def _draw_the_panel(spread: Spread, tables: Tables, *, bends: bool) -> None:
    if spread.pick("panel", {"finite": 1, "infinite": 1}) == "infinite":
        return
    skin, patch = tables["skin"], tables["patch"]
    skin["width"] = round(patch["width"] * spread.size("panel width", (1.5, 8), (1.15, 12)))
    skin["length"] = round(patch["length"] * spread.size("panel length", (2, 8), (1.4, 12)))
    if bends:
        skin["ends"] = spread.pick("grips", {"pinned": 1, "clamped": 1})
        skin["side_edges"] = spread.pick("side edges", {"free": 2, "pinned": 1})


def _draw_the_cure(spread: Spread, tables: Tables, sets_at: float, service: float) -> None:
    """An oven heats the whole skin. A blanket heats a circle, and the structure round it holds that back."""
    cure = spread.pick("cure", {"blanket": 4, "oven": 4, "none": 2})
    sets_at = round(sets_at * spread.between("cure temperature", 0.85, 1.15))
    if cure == "oven":
        tables["load"]["temperature_change"] = service - sets_at
    elif cure == "blanket":
        tables["load"]["temperature_change"] = service - _ROOM
        table: dict[str, Any] = {"temperature": sets_at - _ROOM}
        if edge := spread.pick("rim", {None: 2, "clamped": 1, "free": 1}):
            heated = math.ceil(0.55 * math.hypot(tables["patch"]["width"], tables["patch"]["length"]))
            table |= {"edge": edge, "heated_radius": heated, "radius": 3 * heated}
        tables["cure"] = table
