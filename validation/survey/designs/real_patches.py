"""Polygons, cavities and cures."""

from typing import Any

from .... import analytic, cases
from ....analytic.plates import cured_disc, eshelby_cavity, validity
from .chance import Chance, Design, Seed
from .ellipses import PATCHES

MODELS = {"polygon": "polygon-inclusion", "cavity": "eshelby-cavity", "cure": "cured-disc"}
# Each is a family, and whether it has the book's series.
FAMILIES = [("polygon", False)] * 3 + [("cavity", False)] * 4 + [("polygon", True), ("cavity", True), ("cure", False)]


def real_patch(seed: Seed, only: str = "") -> Design:
    """Half are cooled or cured, a quarter sheared and a third finite."""
    chance = Chance(seed)
    rng, size, one_in = chance.rng, chance.size, chance.one_in
    among = [each for each in FAMILIES if only in ("", each[0])]
    family, is_book = among[seed[1] % len(among)]
    material, layup = PATCHES[rng.integers(2, 5) if family == "cure" else rng.integers(len(PATCHES))]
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
    ratios = eshelby_cavity.STIFFNESS_RATIOS if family == "cavity" else validity.STIFFNESS_RATIOS
    ply = 0.2 * size(*ratios) / float(analytic.solve(case, "rose").stiffness_ratio)
    case = case.replace({"patch.ply_thickness": ply})
    aspect = 1 if family == "cure" else size(*validity.ASPECT_RATIOS)
    transfer = float(analytic.solve(case, "rose").load_transfer_length)
    width = 2 * size(validity.FEWEST_TRANSFER_LENGTHS, 30) * transfer / min(1, aspect)
    tables = case.replace({"patch.width": width, "patch.length": width * aspect}).to_dict()
    tables |= {"series": "constant" if family == "polygon" and one_in(2) else "quadratic"} if is_book else {}
    if family == "polygon" or (family == "cavity" and one_in(2)):
        cut = min(1, aspect) * width * rng.uniform(0.1, 0.35)
        tables["patch"] |= {"shape": "rectangle"} if one_in(3) else {"shape": "octagon", "corner_cut": cut}
    if family != "cure" and one_in(3):
        tables["skin"] |= {"width": width * size(3, 8), "length": width * aspect * size(3, 8)}
    if family == "cure" or (cooled and one_in(3)):
        tables["cure"], tables["load"]["temperature_change"] = (
            {"temperature": rng.uniform(60, 150)},
            -rng.uniform(0, 75),
        )

    del tables["crack"]
    if family == "polygon":
        tables["crack"] = {
            "half_length": [width / 2 * size(*span) for span in ((0.02, 0.2), (0.3, validity.LONGEST_CRACK))]
        }
    elif family == "cure":
        tables["kind"] = "patched-plate"
        tables["cure"] |= {
            "edge": "free" if one_in(2) else "clamped",
            "radius": width / 2 * size(cured_disc.NEAREST_RIM, 8),
        }
    else:
        across, skin = size(*eshelby_cavity.ASPECT_RATIOS), case.skin.full_thickness
        cavity = max(width * min(1, aspect / across) * size(0.08, 0.3), 2.5 * skin)
        depth = skin * (rng.uniform(0.1, 0.5) if one_in(2) else rng.uniform(0.5, 0.85) if not one_in(4) else 1)
        profile = "flat" if depth == skin or one_in(2) else "spherical"
        tables["kind"] = "patched-cavity"
        tables["cavity"] = {
            "profile": profile,
            "width": cavity,
            "length": cavity * across,
            "depth": depth,
            "filled": one_in(2),
        }
    return cases.from_dict(tables), [MODELS[family]]
