"""Panels in sound."""

import numpy as np

from .... import analytic, cases
from ....analytic.sonic import validity
from .chance import Chance, Design, Seed, Tables

_BORON = {"E1": 193600, "E2": 18700, "nu12": 0.21, "G12": 5500}


def panel(seed: Seed) -> Design:
    """A quarter are bare, and a sixth are simply supported."""
    chance = Chance(seed)
    rng, size, one_in = chance.rng, chance.size, chance.one_in
    thickness = size(0.8, 3)
    width, length = rng.permutation(thickness * size(*validity.SLENDERNESS) * np.array([1, size(1, validity.LONGEST)]))
    metal = {"E": 71000, "nu": 0.33, "density": 2700, "loss_factor": size(0.005, 0.05)}
    edges = "simply-supported" if one_in(6) else "clamped"
    tables: Tables = {
        "kind": "sonic-panel", "name": f"design-{seed[1]}", "units": "mm-MPa",
        "skin": {"material": metal, "thickness": thickness, "width": width, "length": length, "edges": edges},
        "load": {"spectrum_level": 110} if one_in(4) else {"overall_sound_level": 145},
    }  # fmt: skip
    if seed[1] % 4:
        material = _BORON if one_in(5) else {"E": size(70e3, 210e3), "nu": 0.3}
        tables["patch"] = {
            "material": material | {"density": size(1500, 2700), "loss_factor": size(0.001, 0.02)},
            "thickness": size(0.7, 1.5) * thickness * metal["E"] / material.get("E", _BORON["E1"]),
        }
        core = {"G": size(*validity.CORE_MODULI), "loss_factor": size(0.05, validity.HIGHEST_LOSS), "density": 1100}
        tables["adhesive"] = {"material": core, "thickness": thickness * size(0.1, 1)}
    case = cases.from_dict(tables)
    return case, analytic.models(case)
