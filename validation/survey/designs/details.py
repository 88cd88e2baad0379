"""Tapers, neighbours, lopsided outlines, disbonds and a patch's edge."""

from typing import Any

import numpy as np

from .... import analytic, cases
from ....analytic.plates import disbond_crack, validity
from ....cases.results import proximity
from .chance import Chance, Design, Seed
from .real_patches import real_patch

FAMILIES = ["edge"] * 3 + ["taper"] * 4 + ["disbond"] * 3 + ["neighbour", "lopsided"]


def detail(seed: Seed, only: str = "") -> Design:
    """A cracked polygon of `real_patch`, or the ellipse of its size, with its family's detail and at times another."""
    chance = Chance((*seed, 1))
    rng, size, one_in = chance.rng, chance.size, chance.one_in
    family = only or FAMILIES[seed[1] % len(FAMILIES)]
    case: Any = real_patch((seed[0], 10 * (1000 + seed[1])))[0]
    (width, length), longest = case.patch.span, max(case.crack.half_length)
    if family == "lopsided":
        corners = (case.patch.polygon * rng.uniform(0.9, 1.1, case.patch.polygon.shape) + [0.06 * width, 0]).tolist()
        gone = dict.fromkeys(("patch.width", "patch.length", "patch.corner_cut"))
        case = case.replace(gone | {"patch.shape": "polygon", "patch.vertices": corners, "series": None})
        longest = min(longest, validity.LONGEST_CRACK * case.patch.span[0] / 2)
    elif one_in(2):
        case = case.replace({"patch.shape": "ellipse", "patch.corner_cut": None})
    if family == "taper" or (family != "edge" and one_in(5)):
        count = int(rng.integers(1, 7))
        step = min(min(case.patch.span) / 2 * size(0.1, validity.LONGEST_TAPER), 0.38 * case.patch.span[0] / 2) / count
        layup, ply = case.patch.layup * (count + 1), case.patch.ply_thickness / (count + 1)
        steps = [[step, number * len(case.patch.layup) * ply] for number in range(1, count + 1)]
        case = case.replace({"patch.layup": list(layup), "patch.ply_thickness": ply, "patch.steps": steps})
    if family == "neighbour":
        angle = rng.choice([0, np.pi / 2, rng.uniform(0, 2 * np.pi)])
        far = 10 * max(width, length) * np.array([np.cos(angle), np.sin(angle)]).round(9)
        case = case.replace({"skin.width": None, "skin.length": None, "neighbour": {"x": far[0], "y": far[1]}})
        distance = np.asarray(proximity.SPACING.stations(case))[0] / 1.1 + min(width, length) * size(0.15, 1.5)
        x, y = distance * np.array(case.neighbour.direction)
        case = case.replace({"neighbour": {"x": x, "y": y}})
    if family in ("neighbour", "lopsided"):
        case = case.replace({"crack.half_length": longest * size(0.3, 1)})
    if family == "disbond" or (family in ("neighbour", "lopsided") and one_in(4)):
        case = _damaged(case, chance)
    if family in ("edge", "taper"):
        case = case.replace({"adhesive.material.nu": 0.35, "patch.sides": 1})
    if family == "edge":
        case = cases.from_dict(
            {key: each for key, each in case.to_dict().items() if key != "crack"} | {"kind": "patched-plate"}
        )
    wanted = ("disbond-crack",) if "disbond-crack" in analytic.models(case) else analytic.models(case)
    return case, [name for name in wanted if name not in ("rose", "crack-bridging", "cured-disc")]


def _damaged(case: Any, chance: Chance) -> cases.Case:
    """A third have a disbond, a third yield, and a third do both."""
    size, one_in = chance.size, chance.one_in
    loose, yields = (True, True) if one_in(3) else (True, False) if one_in(2) else (False, True)
    if yields:
        strong = case.replace({"adhesive.material.yield_shear": 1e4})
        elastic = 1e4 * float(analytic.solve(strong, "disbond-crack").yield_ratio)
        case = case.replace({"adhesive.material.yield_shear": elastic / size(1, validity.HIGHEST_YIELD_RATIO)})
    if loose:
        disbond = {"length": case.patch.span[1] * size(0.02, disbond_crack.LONGEST_DISBOND)}
        case = case.replace(
            {"disbond": disbond | ({"width": 2 * max(case.crack.half_length) * size(0.5, 1)} if one_in(2) else {})}
        )
    return case
