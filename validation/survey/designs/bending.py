"""Full-width patches and cured discs in linear bending, crowded towards the ends of the published models' ranges."""

from typing import Any

from .... import analytic, cases
from ....analytic.bending import validity
from ....analytic.plates import cured_disc
from ....analytic.plates import validity as flat
from ....cases.results.notices import notices_of
from .chance import Chance, Design, Seed
from .ellipses import PATCHES


def one_sided(seed: Seed, *, is_cured_disc: bool) -> Design:
    """Designs are drawn until one is in the range: its crack stays open, and its lay-up does not twist."""
    chance = Chance(seed)
    while True:
        case = _draw(chance, is_cured_disc).replace({"name": f"design-{seed[1]}"})
        models = ["cured-disc-bending"] if is_cured_disc else ["one-sided-estimate", "one-sided-published", "wang-rose"]
        codes = {each.code for name in models for each in notices_of(analytic.solve(case, name))}
        if not codes & {"crack-faces-touch", "lay-up-twists", "tension-adds-to-curvature"}:
            return case, models if is_cured_disc else []


def _draw(chance: Chance, is_cured_disc: bool) -> cases.Case:
    rng, size, one_in = chance.rng, chance.size, chance.one_in
    material, layup = PATCHES[rng.integers(len(PATCHES))]
    stress = size(10, 160)
    case: Any = cases.from_dict({
        "kind": "patched-crack", "units": "mm-MPa", "bending": "restrained",
        "skin": {"material": {"E": 72400, "nu": 0.33, "alpha": 22.5e-6}, "thickness": size(1, 5)},
        "patch": {"material": material, "layup": layup, "ply_thickness": 0.2,
                  "shape": "ellipse", "width": 100, "length": 100, "sides": 1},
        "adhesive": {"material": {"G": size(300, 1000), "nu": 0.35}, "thickness": size(0.1, 0.3)},
        "crack": {"half_length": 1},
        "load": {"sigma_y": stress},
    })  # fmt: skip
    rng.random()  # The stored cases were drawn with one more number here.
    if not case.patch.laminate.is_balanced:
        return _draw(chance, is_cured_disc)
    ply = 0.2 * size(*validity.STIFFNESS_RATIOS) / float(analytic.solve(case, "rose").stiffness_ratio)
    case, aspect = case.replace({"patch.ply_thickness": ply}), 1 if is_cured_disc else size(*flat.ASPECT_RATIOS)
    transfer = float(analytic.solve(case, "rose").load_transfer_length)
    width = 2 * size(flat.FEWEST_TRANSFER_LENGTHS, 40) * transfer / min(1, aspect)
    tables = case.replace({"patch.width": width, "patch.length": width * aspect}).to_dict()
    tables["bending"] = "linear"
    tables["crack"] = {"half_length": width / 2 * size(0.05, flat.LONGEST_CRACK)}
    tables["springs"] = "coupled" if one_in(4) else "published"

    if is_cured_disc:
        rim = {"edge": "free" if one_in(2) else "clamped", "radius": width / 2 * size(cured_disc.NEAREST_RIM, 8)}
        del tables["crack"], tables["springs"]
        return cases.from_dict(tables | {"kind": "patched-plate", "cure": {"temperature": rng.uniform(60, 150)} | rim})
    del tables["patch"]["width"]
    tables["patch"]["shape"] = "full-width"
    return cases.from_dict(tables | {"crack": {"half_length": case.skin.full_thickness * size(1, 20)}})
