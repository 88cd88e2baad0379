"""The repairs of `practice` in stiffened skins, in pressurised fuselages, and in bays that may buckle."""

import math

from .... import cases
from .chance import Design, Seed, Tables
from .practice import Spread, repair


def stiffened(seed: Seed) -> Design:
    """A crack between two stiffeners in a flat skin, or across a third one that is broken."""
    spread, tables, core = _start(seed, 7, share_that_bends=0.25)
    spacing = round(tables["patch"]["width"] * spread.size("cavity aspect", (0.3, 1.3)), 1)
    if "width" in tables["skin"]:
        tables["skin"]["width"] = max(tables["skin"]["width"], round(3 * spacing))
    bends = tables["bending"] != "restrained"
    tables["stiffener"] = [_stiffener(spread, tables, "y", sign * spacing, bends=bends) for sign in (-1, 1)]
    if spread.pick("cavity form", {"broken": 1, "whole": 2}) == "broken":
        tables["stiffener"].append(_stiffener(spread, tables, "y", 0.0, bends=bends) | {"broken": True})
    if is_bare := spread.pick("detail size", {True: 1, False: 3}):
        tables = _without_the_patch(tables)
    longest = 1.35 * spacing if is_bare else 0.45 * core[0]
    size = longest * spread.size("crack", (0.2, 1))
    # A tip on a stiffener has no K, so it is kept a little to one side.
    size = 0.9 * spacing if abs(size / spacing - 1) < 0.1 else size
    return _finish(tables | {"kind": "patched-crack", "crack": {"half_length": round(size, 2)}})


def fuselage(seed: Seed) -> Design:
    """A crack along a pressurised cylinder, under one patch or none. Most lie in a bay between frames and stringers."""
    spread, tables, core = _start(seed, 8, share_that_bends=1.0, thicknesses=(0.8, 3.2))
    skin, patch, load = tables["skin"], tables["patch"], tables["load"]
    tables["skin"] = {key: skin[key] for key in ("material", "thickness")}
    tables["skin"]["radius"] = radius = spread.size("panel width", (1000, 3300))
    load |= {"pressure": round(0.7 * load["sigma_y"] * skin["thickness"] / radius, 4), "sigma_y": 0.0, "sigma_x": 0.0}
    if spread.pick("cavity form", {"bay": 2, "plain": 1}) == "bay":
        frame = round(max(spread.size("cavity aspect", (150, 300)), 0.65 * patch["width"]))
        stringer = round(patch["length"] * spread.size("panel length", (0.56, 1)))
        places = ("y", -frame), ("y", frame), ("x", -stringer), ("x", stringer)
        tables["stiffener"] = [_stiffener(spread, tables, *each, bends=True) for each in places]
    size = core[0] / 2 * spread.size("crack", (0.15, 0.85))
    if spread.pick("detail size", {"bare": 1, "patched": 2}) == "bare":
        tables, size = _without_the_patch(tables), spread.size("crack", (12, 130))
    return _finish(tables | {"kind": "patched-crack", "crack": {"half_length": round(size, 2)}})


def buckling(seed: Seed) -> Design:
    """A bay in compression or shear, at about half of the stress that would buckle it if it were bare and sound."""
    spread, tables, core = _start(seed, 9, share_that_bends=0.5, thicknesses=(1.0, 4.0))
    skin, patch = tables["skin"], tables["patch"]
    skin["width"] = round(patch["width"] * spread.size("panel width", (1.3, 2.6)))
    skin["length"] = round(max(patch["length"] * 1.3, skin["width"] * spread.size("panel length", (0.8, 2))))
    skin["ends"] = spread.pick("grips", {"pinned": 2, "clamped": 1})
    skin["side_edges"] = spread.pick("side edges", {"pinned": 2, "clamped": 1})
    unit = skin["material"]["E"] * (skin["thickness"] / skin["width"]) ** 2
    along, shear = spread.pick("biaxial", {(-1.5, 0.0): 10, (0.0, 2.5): 1, (-1.0, 1.5): 1})
    tables["load"] |= {"sigma_y": round(along * unit, 2), "sigma_x": 0.0, "tau_xy": round(shear * unit, 2)}
    tables["bending"] = "linear"
    # Under shear or with many steps, the solid takes minutes to find the buckle of a patched bay.
    is_bare = shear or spread.pick("detail size", {True: 1, False: 9})
    if not is_bare and (len(patch.get("steps", ())) > 2 or 45 in patch["layup"]):
        raise cases.CaseError("patch: it is too slow to solve.")
    damage = spread.pick("cavity form", {"none": 2, "hole": 1, "cavity": 2})
    width = round(max(min(core) * spread.size("crack", (0.2, 0.6)), 3 * skin["thickness"]), 1)
    if damage == "hole":
        tables["hole"] = {"diameter": width}
    elif damage == "cavity":
        depth = round(skin["thickness"] * spread.between("cavity depth", 0.1, 0.6), 3)
        cavity = {"profile": "flat", "width": width, "length": width, "depth": depth, "filled": True}
        tables |= {"kind": "patched-cavity", "cavity": cavity}
    return _finish(_without_the_patch(tables) if is_bare else tables)


def _start(
    seed: Seed, family: int, share_that_bends: float, thicknesses: tuple[float, float] = (0.0, math.inf)
) -> tuple[Spread, Tables, tuple[float, float]]:
    """A repair from the family's own sequence. Raises `CaseError` if its skin's thickness in mm is out of range."""
    spread = Spread((seed[0] + 100 * family, seed[1]))
    tables, core = repair(spread, seed, bends=spread.between("detail", 0, 1) < share_that_bends)
    if not thicknesses[0] <= tables["skin"]["thickness"] <= thicknesses[1]:
        raise cases.CaseError("skin.thickness: no such structure has this skin.")
    return spread, tables, core


def _stiffener(spread: Spread, tables: Tables, along: str, position: float, *, bends: bool) -> Tables:
    """A section of the skin's metal, with the area of a strip of skin that is 25 to 120 mm wide. Most are riveted."""
    skin = tables["skin"]
    area = round(skin["thickness"] * spread.size("cavity depth", (25, 120)))
    found = {"along": along, "position": position, "area": area, "material": skin["material"]}
    if bends:
        depth = 2.4 * math.sqrt(area)
        found |= {"offset": round(0.5 * depth, 1), "inertia": round(0.14 * area * depth**2)}
    if diameter := spread.pick("corner", {4.0: 2, 4.8: 2, 6.35: 1, None: 2}):
        found |= {"rivet_diameter": diameter, "pitch": round(diameter * spread.between("rim", 4, 7), 1)}
    return found


def _without_the_patch(tables: Tables) -> Tables:
    return {key: value for key, value in tables.items() if key not in ("patch", "adhesive", "cure")}


def _finish(tables: Tables) -> Design:
    return cases.from_dict(tables), ["damaged-panel"]
