"""Cracks under plain elliptical patches."""

from typing import Any

import numpy as np

from .... import analytic, cases
from ....analytic.plates import validity
from .chance import BORON, CARBON, Chance, Design, Seed, Tables

PATCHES: tuple[tuple[Tables, list[int]], ...] = (
    ({"E": 66000, "nu": 0.3, "alpha": 16e-6}, [0]),
    ({"E": 207000, "nu": 0.3, "alpha": 12e-6}, [0]),
    (BORON, [0]),
    (BORON, [0, 0, 0, 90]),
    (CARBON, [0, 0, 45, -45]),
    (CARBON, [0, 45, -45, 90]),
)


def ellipse(seed: Seed) -> Design:
    """Half are cooled, some with no other load. A third are sheared, a third finite, and a fifth yield."""
    chance = Chance(seed)
    rng, size, one_in = chance.rng, chance.size, chance.one_in
    material, layup = PATCHES[rng.integers(len(PATCHES))]
    cooled = one_in(2)
    stress = 0 if cooled and one_in(4) else rng.uniform(40, 160)
    case: Any = cases.from_dict({
        "kind": "patched-crack", "name": f"design-{seed[1]}", "units": "mm-MPa", "bending": "restrained",
        "skin": {"material": {"E": 72400, "nu": rng.uniform(0.3, 0.34), "alpha": 22.5e-6}, "thickness": size(1, 5)},
        "patch": {"material": material, "layup": layup, "ply_thickness": 0.2,
                  "shape": "ellipse", "width": 100, "length": 100, "sides": 1},
        "adhesive": {"material": {"G": size(300, 1000)}, "thickness": size(0.1, 0.3)},
        "crack": {"half_length": 1},
        "load": {"sigma_y": stress, "sigma_x": stress * rng.uniform(-0.5, 1),
                 "tau_xy": stress * rng.uniform(-1, 1) * one_in(3),
                 "temperature_change": rng.uniform(-130, -30) * cooled},
    })  # fmt: skip

    def rose(quantity: str) -> float:
        return float(analytic.solve(case, "rose")[quantity])

    case = case.replace({"patch.ply_thickness": 0.2 * size(*validity.STIFFNESS_RATIOS) / rose("stiffness_ratio")})
    aspect = size(*validity.ASPECT_RATIOS)
    width = 2 * size(validity.FEWEST_TRANSFER_LENGTHS, 40) * rose("load_transfer_length") / min(1, aspect)
    reach = np.array([size(0.01, 0.1), size(0.1, 0.4), size(0.4, validity.LONGEST_CRACK)])
    case = case.replace({"patch.width": width, "patch.length": width * aspect, "crack.half_length": reach * width / 2})
    if one_in(3):
        smallest = width * max(1, aspect) * validity.SMALLEST_SKIN
        case = case.replace({f"skin.{key}": smallest * size(1, 2) for key in ("width", "length")})
    if one_in(5) and rose("peak_shear_stress") > 0:
        case = case.replace(
            {"adhesive.material.yield_shear": rose("peak_shear_stress") / size(1, validity.HIGHEST_YIELD_RATIO)}
        )
    return case, []
