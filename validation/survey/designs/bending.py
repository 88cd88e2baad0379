"""One-sided repairs that bend."""

from typing import Any

from .... import analytic, cases
from ....analytic.bending import validity
from ....analytic.plates import cured_disc
from ....analytic.plates import validity as flat
from ....cases.results.notices import notices_of
from .chance import Chance, Design, Seed
from .ellipses import PATCHES

FAMILIES = ["linear"] * 3 + ["large"] * 2 + ["large, cooled"] * 3 + ["strip", "cure"]


def one_sided(seed: Seed, only: tuple[str, ...] = ()) -> Design:
    """Designs are drawn until one is in the range: its crack stays open, and its lay-up does not twist."""
    chance, among = Chance(seed), only or FAMILIES
    family = among[seed[1] % len(among)]
    while True:
        case = _draw(chance, family).replace({"name": f"design-{seed[1]}"})
        models = ["cured-disc-bending"] if family == "cure" else analytic.models(case)
        models = [name for name in models if name != "plate-inclusion" or "wang-rose" not in models]
        codes = {each.code for name in models for each in notices_of(analytic.solve(case, name))}
        if not codes & {"crack-faces-touch", "lay-up-twists", "tension-adds-to-curvature"}:
            return case, models


def _draw(chance: Chance, family: str) -> cases.Case:
    rng, size, one_in = chance.rng, chance.size, chance.one_in
    material, layup = PATCHES[rng.integers(len(PATCHES))]
    stress, cooled = size(10, 160), family == "large, cooled" or (family == "linear" and one_in(2))
    case: Any = cases.from_dict({
        "kind": "patched-crack", "units": "mm-MPa", "bending": "restrained",
        "skin": {"material": {"E": 72400, "nu": 0.33, "alpha": 22.5e-6}, "thickness": size(1, 5)},
        "patch": {"material": material, "layup": layup, "ply_thickness": 0.2,
                  "shape": "ellipse", "width": 100, "length": 100, "sides": 1},
        "adhesive": {"material": {"G": size(300, 1000), "nu": 0.35}, "thickness": size(0.1, 0.3)},
        "crack": {"half_length": 1},
        "load": {"sigma_y": stress, "temperature_change": rng.uniform(-100, -30) * cooled},
    })  # fmt: skip
    if not case.patch.laminate.is_balanced:
        return _draw(chance, family)
    ply = 0.2 * size(*validity.STIFFNESS_RATIOS) / float(analytic.solve(case, "rose").stiffness_ratio)
    case, aspect = case.replace({"patch.ply_thickness": ply}), 1 if family == "cure" else size(*flat.ASPECT_RATIOS)
    transfer = float(analytic.solve(case, "rose").load_transfer_length)
    width = 2 * size(flat.FEWEST_TRANSFER_LENGTHS, 40) * transfer / min(1, aspect)
    tables = case.replace({"patch.width": width, "patch.length": width * aspect}).to_dict()
    tables["bending"] = "large-deflection" if "large" in family else "linear"
    tables["crack"] = {"half_length": width / 2 * size(0.05, flat.LONGEST_CRACK)}
    tables["springs"] = "coupled" if one_in(4) else "published"

    if family == "cure":
        rim = {"edge": "free" if one_in(2) else "clamped", "radius": width / 2 * size(cured_disc.NEAREST_RIM, 8)}
        tables["cure"] = {"temperature": rng.uniform(60, 150)} | rim
    elif family == "strip" or one_in(8):
        del tables["patch"]["width"]
        tables["patch"]["shape"] = "full-width"
        tables["crack"] = {"half_length": case.skin.full_thickness * size(1, 20)}
    else:
        cut = min(1, aspect) * width * rng.uniform(0.1, 0.35)
        tables["patch"] |= [{}, {"shape": "rectangle"}, {"shape": "octagon", "corner_cut": cut}][rng.integers(3)]
        tables["load"]["sigma_x"] = stress * rng.uniform(0, 0.6) * one_in(3)
        if one_in(2):
            ends = "clamped" if one_in(2) else "pinned"
            tables["skin"] |= {"width": width * size(3, 8), "length": width * aspect * size(3, 8), "ends": ends}
            if cooled and one_in(3):
                tables["load"] |= {"sigma_y": 0, "sigma_x": 0}
    if family == "cure" or not tables["load"]["sigma_y"]:
        tables = {key: each for key, each in tables.items() if key not in ("crack", "springs")} | {
            "kind": "patched-plate"
        }
    return cases.from_dict(tables)
