"""The error in K of `layered-crack`, and of the same two stages with no shear in skin and patch, against `fe-solid`.

    python benchmarks/layered_crack_error.py [SEED] [REPAIRS]

The repairs are drawn as people make them. Each solid takes a few seconds on one mesh, whose own error is about 0.25 %,
and is kept in the temporary directory. Delete that cache after a change to `fe-solid`.
"""

import hashlib
import json
import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bondline import cases
from bondline.analytic import catalogue as analytic
from bondline.fem.catalogue import TWINS

CACHE = Path(tempfile.gettempdir()) / "bondline-solids"
COARSENESS = 0.424
METALS = {
    "aluminium": {"E": 72400, "nu": 0.33, "alpha": 22.5e-6},
    "titanium": {"E": 110000, "nu": 0.31, "alpha": 9e-6},
}
# Typical values, with each ply's thickness in mm. Glare is smeared into one material.
PLIES = {
    "boron": ({"E1": 193600, "E2": 18700, "nu12": 0.21, "G12": 5500, "alpha1": 4.3e-6, "alpha2": 21.4e-6}, 0.132),
    "carbon": ({"E1": 138000, "E2": 9700, "nu12": 0.3, "G12": 6000, "alpha1": 0.4e-6, "alpha2": 27e-6}, 0.13),
    "glass": ({"E1": 50000, "E2": 14500, "nu12": 0.28, "G12": 4500, "alpha1": 6e-6, "alpha2": 25e-6}, 0.22),
    "glare": (
        {"E1": 66000, "E2": 50000, "E3": 20000, "nu12": 0.33, "G12": 17000, "G13": 9000, "G23": 8000}
        | {"alpha1": 16e-6, "alpha2": 24e-6},
        0.28,
    ),
}


def draw(random):
    """One repair's tables, and a label for it."""
    metal = str(random.choice(list(METALS), p=[0.8, 0.2]))
    fibre = str(random.choice(list(PLIES), p=[0.4, 0.3, 0.15, 0.15]))
    (ply, ply_thickness), sides = PLIES[fibre], int(random.choice([1, 2]))
    thickness, ratio = 0.8 * (6.35 / 0.8) ** random.random(), random.uniform(0.7, 2)
    count = max(round(ratio * METALS[metal]["E"] * thickness / sides / ply["E1"] / ply_thickness), 2)
    layup = [0] * count
    if fibre in ("boron", "carbon") and 4 <= count <= 16 and random.random() < 0.3:
        layup = [0] * (count // 2) + [45, -45, -45, 45] + [0] * (count // 2)
    height = len(layup) * ply_thickness

    # The taper is about 1 in 20, in a few steps, and the patch is large enough to leave a core of full thickness.
    taper = random.uniform(10, 25) * height
    width = max(random.uniform(60, 160), 5 * taper)
    length = width * random.uniform(0.9, 2)
    shape = str(random.choice(["ellipse", "rectangle", "octagon"]))
    patch = {"material": ply, "shape": shape, "width": width, "length": length, "sides": sides}
    patch |= {"corner_cut": 0.2 * width} if shape == "octagon" else {}
    if len(layup) == count:
        patch["thickness"] = height
    else:
        patch |= {"layup": layup, "ply_thickness": ply_thickness}
    notes = [metal, f"{thickness:.1f} mm", fibre, f"x{sides}", shape]
    if random.random() < 0.85:
        plies = sorted({math.ceil(len(layup) / 3), 2 * len(layup) // 3})
        patch["steps"] = [[taper / len(plies), each * ply_thickness] for each in plies]
        notes.append("taper")

    half_length = random.uniform(0.08, 0.55) * width / 2
    tables = {
        "kind": "patched-crack",
        "units": "mm-MPa",
        "bending": "restrained",
        "skin": {"material": METALS[metal], "thickness": thickness},
        "patch": patch,
        "adhesive": {"material": {"G": random.uniform(200, 900), "nu": 0.35}, "thickness": random.uniform(0.1, 0.3)},
        "crack": {"half_length": half_length},
        "load": {"sigma_y": random.uniform(80, 160)},
    }
    if random.random() < 0.5:
        panel = random.uniform(2, 6)
        tables["skin"] |= {"width": panel * width, "length": max(panel * width, random.uniform(2, 4) * length)}
        notes.append(f"panel {panel:.1f}")
    if (cure := random.random()) < 0.35:
        tables["load"]["temperature_change"] = -random.uniform(60, 150)
        notes.append("oven")
    elif cure < 0.75:
        tables["cure"] = {"temperature": random.uniform(60, 100), "heated_radius": 0.6 * math.hypot(width, length)}
        tables["cure"]["radius"] = 3 * tables["cure"]["heated_radius"]
        tables["load"]["temperature_change"] = random.uniform(-75, 40)
        notes.append("blanket")
    if (detail := random.random()) < 0.15:
        tables["disbond"] = {"length": random.uniform(0.04, 0.15) * length}
        notes.append("disbond")
    elif detail < 0.3:
        tables["adhesive"]["material"]["yield_shear"] = random.uniform(25, 40)
        notes.append("yield")
    elif detail < 0.5:
        tables["load"]["sigma_x"] = 0.5 * tables["load"]["sigma_y"]
    return tables, " ".join([*notes, f"a={half_length:.1f}"])


def solid_intensity(tables):
    path = CACHE / hashlib.sha256(json.dumps(tables, sort_keys=True).encode()).hexdigest()
    if not path.exists():
        CACHE.mkdir(exist_ok=True)
        path.write_text(repr(TWINS["fe-solid"].function(cases.from_dict(tables), COARSENESS)["K"].item()))
    return float(path.read_text())


def sheet_model(case):
    """The model of two sheets that takes the case."""
    names = ("disbond-crack", "multi-inclusion", "polygon-inclusion", "rose-exact")
    return next(name for name in names if analytic.MODELS[name].refusal(case) is None)


def main(seed=2, repairs=30):
    random, errors = np.random.default_rng(seed), []
    print("layered  sheets  CPU s  repair")
    for _ in range(repairs):
        tables, label = draw(random)
        case, solid, start = cases.from_dict(tables), solid_intensity(tables), time.process_time()
        layered, seconds = analytic.run(case, "layered-crack")["K"].item(), time.process_time() - start
        errors.append(100 * (np.array([layered, analytic.run(case, sheet_model(case))["K"].item()]) / solid - 1))
        print(f"{errors[-1][0]:+7.1f} {errors[-1][1]:+7.1f} {seconds:6.2f}  {label}", flush=True)
    for name, each in zip(("layered-crack", "sheets"), np.transpose(errors), strict=True):
        print(
            f"{name}: {each.min():+.1f} to {each.max():+.1f} %, mean {each.mean():+.1f} %; "
            f"of {repairs}, {sum(abs(each) <= 2)} are within 2 % and {sum(abs(each) <= 4)} within 4 %"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
