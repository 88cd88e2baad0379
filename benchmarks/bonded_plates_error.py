"""Measure the error in K of `bonded-plates` and `wang-rose` against `fe-solid`, on realistic one-sided repairs.

    python benchmarks/bonded_plates_error.py [--designs 18] [--seed 2] [--twin fe-solid]

Each design takes about 6 CPU seconds. The twin is solved on one mesh, and its values are kept in the system's
temporary folder, so that a second run costs only the models.
"""

import argparse
import hashlib
import json
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

from bondline import analytic, cases
from bondline.cases import PatchedCrack, SolveError
from bondline.fem.catalogue import TWINS

MODELS = ("bonded-plates", "wang-rose")
QUANTITIES = ("K_rms", "K_membrane", "K_max")
COARSENESS = 0.424
SKINS = ({"E": 72400.0, "nu": 0.33, "alpha": 22.5e-6}, {"E": 113800.0, "nu": 0.34, "alpha": 8.8e-6})
# Typical boron, carbon and glass tapes, and Glare, each with the thickness of a ply in mm.
PLIES = {
    "boron": ({"E1": 195e3, "E2": 19.4e3, "nu12": 0.21, "G12": 5520.0, "alpha1": 4.5e-6, "alpha2": 24e-6}, 0.127),
    "carbon": ({"E1": 138e3, "E2": 9.7e3, "nu12": 0.3, "G12": 6900.0, "alpha1": 0.4e-6, "alpha2": 27e-6}, 0.14),
    "glass": ({"E1": 50e3, "E2": 14e3, "nu12": 0.28, "G12": 5000.0, "alpha1": 6e-6, "alpha2": 26e-6}, 0.25),
    "Glare": ({"E1": 66e3, "E2": 50e3, "nu12": 0.33, "G12": 16e3, "alpha1": 16e-6, "alpha2": 24e-6}, 0.35),
}


def draw(rng: np.random.Generator) -> dict:
    """One repair: two in three have large deflection, most are tapered, and half have a finite panel."""
    skin, thickness = SKINS[int(rng.random() < 0.2)], float(np.exp(rng.uniform(np.log(0.8), np.log(6.35))))
    # The softer materials would make too thick a patch for a thick skin.
    ply, ply_thickness = PLIES[
        rng.choice(["boron", "boron", "carbon", "glass", "Glare"][: 5 if thickness < 2.5 else 3])
    ]
    plies = max(2, round(rng.uniform(0.7, 2.0) * skin["E"] * thickness / ply["E1"] / ply_thickness))
    half_length, steps = rng.uniform(5, 35), min(plies - 1, 4)
    taper = rng.uniform(10, 25) * plies * ply_thickness * (rng.random() < 0.85)
    width = max(2 * half_length / rng.uniform(0.25, 0.8), 40) + 2 * taper
    length = max(width * rng.uniform(0.7, 1.8), 2 * taper + 40 * np.sqrt(thickness))
    shape = str(rng.choice(["ellipse", "rectangle", "octagon"]))
    patch = {"material": ply, "thickness": plies * ply_thickness, "shape": shape, "width": width, "length": length}
    if shape == "octagon":
        patch["corner_cut"] = rng.uniform(0.2, 0.3) * min(width, length)
    if taper:
        patch["steps"] = [[taper / steps, patch["thickness"] * (n + 1) / (steps + 1)] for n in range(steps)]
    case = {
        "kind": "patched-crack",
        "units": "mm-MPa",
        "bending": "large-deflection" if rng.random() < 2 / 3 else "linear",
        "skin": {"material": skin, "thickness": thickness},
        "patch": patch | {"sides": 1},
        "adhesive": {"material": {"G": rng.uniform(300, 1000), "nu": 0.35}, "thickness": rng.uniform(0.1, 0.4)},
        "crack": {"half_length": [half_length]},
        "load": {"sigma_y": rng.uniform(60, 180), "temperature_change": float(rng.choice([0, 0, -75, 50]))},
    }
    if rng.random() < 0.5:
        case["skin"] |= {"width": width * rng.uniform(1.3, 4), "length": length * rng.uniform(2, 5)}
        case["skin"] |= {"ends": str(rng.choice(["pinned", "clamped"]))}
        case["skin"] |= {"side_edges": str(rng.choice(["free", "free", "pinned"]))}
    cure, rise = rng.choice(["none", "oven", "blanket"]), rng.uniform(60, 100)
    if cure == "oven":
        case["load"]["temperature_change"] -= rise
    elif cure == "blanket":
        case["cure"] = {"temperature": rise}
    return case


def reference(twin: str, table: dict, case: PatchedCrack) -> np.ndarray:
    """The twin's values of `QUANTITIES`."""
    key = hashlib.sha256(json.dumps([twin, COARSENESS, table]).encode()).hexdigest()
    path = Path(tempfile.gettempdir(), "bondline-one-sided", f"{key}.json")
    if not path.exists():
        solved = TWINS[twin].function(case, COARSENESS)
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps([solved[name].item() for name in ("K_rms", "K_membrane", "K_bending")]))
    rms, membrane, bent = json.loads(path.read_text())
    return np.array([rms, membrane, membrane + abs(bent)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--designs", type=int, default=18)
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--twin", default="fe-solid")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    rng, errors = np.random.default_rng(options.seed), {}
    print(f"The errors are in per cent of {', '.join(QUANTITIES)}. Negative is unsafe.")
    for number in range(options.designs):
        case = cases.from_dict(table := draw(rng))
        line = f"{number:3} {case.bending:16} {case.patch.shape:9} t {case.skin.thickness:4.2f}"
        line += f" a {case.crack.half_length[0]:4.1f}"
        try:
            truth = reference(options.twin, table, case)
            for model in MODELS:
                start = time.process_time()
                solved = analytic.solve(case, model)
                error = 100 * (np.array([solved[name].item() for name in QUANTITIES]) / truth - 1)
                errors.setdefault((model, case.bending), []).append(error)
                line += f" | {model} {' '.join(f'{each:+5.1f}' for each in error)} {time.process_time() - start:.2f} s"
        except SolveError as problem:
            line += f" | {problem}"
        print(line, flush=True)
    for (model, bending), found in sorted(errors.items()):
        ranges = (
            f"{name} {min(e):+.1f} to {max(e):+.1f}" for name, e in zip(QUANTITIES, np.transpose(found), strict=True)
        )
        print(f"{model}, {bending}, {len(found)} designs: {'; '.join(ranges)}")


if __name__ == "__main__":
    main()
