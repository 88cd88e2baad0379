"""Polygons of one thickness, and cured discs, crowded towards the ends of the published models' ranges."""

from typing import Any

from .... import analytic, cases
from ....analytic.plates import cured_disc, validity
from .chance import Chance, Design, Seed
from .ellipses import PATCHES


def real_patch(seed: Seed, *, is_cured_disc: bool) -> Design:
    """Half are cooled or cured, a quarter sheared and a third finite."""
    chance = Chance(seed)
    rng, size, one_in = chance.rng, chance.size, chance.one_in
    material, layup = PATCHES[rng.integers(2, 5) if is_cured_disc else rng.integers(len(PATCHES))]
    stress, cooled = rng.uniform(40, 160), one_in(2)
    case: Any = cases.from_dict({
        "kind": "patched-crack", "name": f"design-{seed[1]}", "units": "mm-MPa", "bending": "restrained",
        "skin": {"material": {"E": 72400, "nu": 0.33, "alpha": 22.5e-6}, "thickness": size(1, 5)},
        "patch": {"material": material, "layup": layup, "ply_thickness": 0.2,
                  "shape": "ellipse", "width": 100, "length": 100, "sides": 1},
        "adhesive": {"material": {"G": size(300, 1000)}, "thickness": size(0.1, 0.3)},
        "crack": {"half_length": 1},
        "load": {"sigma_y": stress, "sigma_x": stress * rng.uniform(-0.5, 1),
                 "tau_xy": stress * rng.uniform(-1, 1) * one_in(4),
                 "temperature_change": rng.uniform(-130, -30) * cooled},
    })  # fmt: skip
    ply = 0.2 * size(*validity.STIFFNESS_RATIOS) / float(analytic.solve(case, "rose").stiffness_ratio)
    case = case.replace({"patch.ply_thickness": ply})
    aspect = 1 if is_cured_disc else size(*validity.ASPECT_RATIOS)
    transfer = float(analytic.solve(case, "rose").load_transfer_length)
    width = 2 * size(validity.FEWEST_TRANSFER_LENGTHS, 30) * transfer / min(1, aspect)
    tables = case.replace({"patch.width": width, "patch.length": width * aspect}).to_dict()
    if not is_cured_disc:
        cut = min(1, aspect) * width * rng.uniform(0.1, 0.35)
        tables["patch"] |= {"shape": "rectangle"} if one_in(3) else {"shape": "octagon", "corner_cut": cut}
        if one_in(3):
            tables["skin"] |= {"width": width * size(3, 8), "length": width * aspect * size(3, 8)}
    if is_cured_disc or (cooled and one_in(3)):
        tables["cure"], tables["load"]["temperature_change"] = (
            {"temperature": rng.uniform(60, 150)},
            -rng.uniform(0, 75),
        )

    if not is_cured_disc:
        spans = (0.02, 0.2), (0.3, validity.LONGEST_CRACK)
        return cases.from_dict(tables | {"crack": {"half_length": [width / 2 * size(*each) for each in spans]}}), []
    del tables["crack"]
    tables["cure"] |= {
        "edge": "free" if one_in(2) else "clamped",
        "radius": width / 2 * size(cured_disc.NEAREST_RIM, 8),
    }
    return cases.from_dict(tables | {"kind": "patched-plate"}), ["cured-disc"]
