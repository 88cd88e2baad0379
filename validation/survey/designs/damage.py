"""The repairs of `practice`, over the other damage that aircraft have. A few of the skins are left with no patch."""

import math

from .... import cases
from .chance import Design, Seed, Tables
from .practice import Spread, repair

_SKIN_PLIES = {"AS4/3501-6 tape": 3, "T300/5208": 2, "IM6/Epoxy": 1, "S-Glass/Epoxy": 1}
_SKIN_LAYUPS = {(45, -45, 0, 90): 3, (45, -45, 0, 0, 90): 2, (45, -45, 0, 45, -45, 90): 1, (0, 90): 1}


def edge_crack(seed: Seed) -> Design:
    """A crack at a free edge. The patch is the half of a usual one, and a few cracks have outgrown it."""
    spread, tables, core = _start(seed, 1)
    patch, skin = tables["patch"], tables["skin"]
    patch["width"] /= 2
    skin["width"] = round(patch["width"] * spread.size("panel width", (2, 8), (1.6, 12)))
    tables["load"]["sigma_x"] = 0.0
    length = min(core[0] / 2 * spread.size("crack", (0.08, 0.9), (0.04, 1.5)), 0.6 * skin["width"])
    return _finish(spread, tables, {"origin": "edge", "length": round(length, 2)})


def crack_at_a_hole(seed: Seed) -> Design:
    """One crack or two at a fastener's hole. A quarter have grown on from a stop-drill."""
    spread, tables, core = _start(seed, 2)
    radius = _add_a_hole(spread, tables, core)
    room = core[0] / 2 - radius
    length = room * spread.size("crack", (0.03, 0.8), (0.015, 0.95))
    crack: Tables = {"origin": "hole", "count": spread.pick("cavity aspect", {1: 1, 2: 1}), "length": round(length, 2)}
    if spread.pick("cavity form", {True: 1, False: 3}):
        drill, at = _stop_drill(spread, room)
        flaw = (room - at - drill / 2) * spread.size("crack", (0.05, 0.9))
        crack |= {"stop_drill": drill, "drilled_at": at, "length": round(at + drill / 2 + flaw, 2)}
    return _finish(spread, tables, crack)


def outgrown(seed: Seed) -> Design:
    """A centre crack whose tips lie in the taper or beyond the patch, often in a narrow skin."""
    spread, tables, core = _start(seed, 3)
    skin, edge = tables["skin"], tables["patch"]["width"] / 2
    half_length = core[0] / 2 + (2 * edge - core[0] / 2) * spread.between("crack", 0.05, 1) ** 2
    if "width" in skin:
        skin["width"] = max(skin["width"], round(2 * half_length * spread.size("cavity aspect", (1.3, 3))))
    return _finish(spread, tables, {"half_length": round(half_length, 2)})


def hole_or_stop_drill(seed: Seed) -> Design:
    """A sound hole, or a crack of any origin but an edge that ends in stop-drills."""
    spread, tables, core = _start(seed, 4)
    form = spread.pick("cavity form", {"hole": 2, "centre": 1, 1: 1, 2: 1})
    room = core[0] / 2 - (0.0 if form == "centre" else _add_a_hole(spread, tables, core))
    if form == "hole":
        return _finish(spread, tables)
    drill, at = _stop_drill(spread, room)
    size = {"half_length": at} if form == "centre" else {"origin": "hole", "count": form, "length": at}
    return _finish(spread, tables, size | {"stop_drill": drill})


def laminated(seed: Seed) -> Design:
    """A hole or a centre crack in a balanced laminate that is held flat. Most of the holes are under an ellipse."""
    spread = Spread((seed[0] + 500, seed[1]))
    tables, core = repair(spread, seed, bends=False)
    skin, group = tables["skin"], list(spread.pick("cavity aspect", _SKIN_LAYUPS))
    skin |= {"material": spread.pick("skin", _SKIN_PLIES), "characteristic_distance": spread.size("rim", (0.5, 2.5))}
    half = group * max(round(skin.pop("thickness") / (0.26 * len(group))), 1)
    skin["layup"] = half + half[::-1]
    if cure := tables.pop("cure", None):
        tables["load"]["temperature_change"] -= cure["temperature"]
    if spread.pick("cavity form", {"hole": 3, "crack": 1}) == "crack":
        return _finish(spread, tables, {"half_length": round(core[0] / 2 * spread.size("crack", (0.12, 0.8)), 2)})
    tables["hole"] = {"diameter": round(min(core) * spread.size("crack", (0.08, 0.5)), 1)}
    tables["patch"]["shape"] = "ellipse"
    tables["patch"].pop("corner_cut", None)
    if spread.pick("cavity depth", {"plain": 3, "tapered": 1}) == "plain":  # Only then does lekhnitskii take it.
        tables["patch"].pop("steps", None)
    return _finish(spread, tables)[0], ["damaged-panel", "lekhnitskii"]


def _start(seed: Seed, family: int) -> tuple[Spread, Tables, tuple[float, float]]:
    """Each family has a sequence of its own, so that no two share their repairs."""
    spread = Spread((seed[0] + 100 * family, seed[1]))
    return spread, *repair(spread, seed, bends=spread.pick("detail", {True: 2, False: 3}))


def _add_a_hole(spread: Spread, tables: Tables, core: tuple[float, float]) -> float:
    """Returns the hole's radius in mm."""
    diameter = min(spread.size("cavity depth", (4, 12), (2.5, 30)), math.floor(0.4 * min(core)))
    tables["hole"] = {"diameter": diameter}
    return diameter / 2


def _stop_drill(spread: Spread, room: float) -> tuple[float, float]:
    """The diameter of a stop-drill, and the crack's size at its centre, within so many mm of the patch's core."""
    drill = round(min(spread.size("corner", (3, 6.35), (1.5, 10)), room / 3), 2)
    return drill, round(1.2 * drill + (0.85 * room - 1.7 * drill) * spread.between("taper ratio", 0, 0.8), 2)


def _finish(spread: Spread, tables: Tables, crack: Tables | None = None) -> Design:
    if crack:
        tables |= {"kind": "patched-crack", "crack": crack}
    if spread.pick("detail size", {"bare": 1, "patched": 9}) == "bare":
        tables = {key: value for key, value in tables.items() if key not in ("patch", "adhesive", "cure", "bending")}
        tables["skin"] = {key: value for key, value in tables["skin"].items() if key not in ("ends", "side_edges")}
    return cases.from_dict(tables), ["damaged-panel"]
