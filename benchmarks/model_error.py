"""Measure each plate model's error over its stated range of validity, on random repairs.

    python benchmarks/model_error.py [--designs 240] [--seed 1]

It takes about 20 minutes on two cores. The model-error and curve-fit tolerances come from its table. The
verification rows show whether models and twins agree everywhere, and not only on the bundled cases.
"""

import argparse
import warnings
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from survey import between as drawn_between
from threadpoolctl import threadpool_limits

from bondline import analytic, cases, validation
from bondline.analytic.plates import validity

BORON = {"E1": 193600, "E2": 18700, "nu12": 0.21, "G12": 5500, "alpha1": 4.3e-6, "alpha2": 21.4e-6}
CARBON = {"E1": 142000, "E2": 10300, "nu12": 0.27, "G12": 7200, "alpha1": 0.0, "alpha2": 28e-6}
PATCHES = (
    ({"E": 66000, "nu": 0.3, "alpha": 16e-6}, [0]),
    ({"E": 207000, "nu": 0.3, "alpha": 12e-6}, [0]),
    (BORON, [0]),
    (BORON, [0, 0, 0, 90]),
    (CARBON, [0, 0, 45, -45]),
    (CARBON, [0, 45, -45, 90]),
)


def random_repair(seed: tuple[int, int]) -> cases.Case:
    """Half are cooled, some with no other load. A third are sheared, a third finite, and a fifth yield."""
    rng = np.random.default_rng(seed)
    between = partial(drawn_between, rng)

    def one_in(chances: int) -> bool:
        return bool(rng.integers(chances) == 0)

    material, layup = PATCHES[rng.integers(len(PATCHES))]
    cooled = one_in(2)
    stress = 0 if cooled and one_in(4) else rng.uniform(40, 160)
    case = cases.from_dict({
        "kind": "patched-crack", "name": f"design-{seed[1]}", "units": "mm-MPa", "bending": "restrained",
        "skin": {"material": {"E": 72400, "nu": rng.uniform(0.3, 0.34), "alpha": 22.5e-6}, "thickness": between(1, 5)},
        "patch": {"material": material, "layup": layup, "ply_thickness": 0.2,
                  "shape": "ellipse", "width": 100, "length": 100, "sides": 1},
        "adhesive": {"material": {"G": between(300, 1000)}, "thickness": between(0.1, 0.3)},
        "crack": {"half_length": 1},
        "load": {"sigma_y": stress, "sigma_x": stress * rng.uniform(-0.5, 1),
                 "tau_xy": stress * rng.uniform(-1, 1) * one_in(3),
                 "temperature_change": rng.uniform(-130, -30) * cooled},
    })  # fmt: skip

    def rose(quantity: str) -> float:
        return float(analytic.solve(case, "rose")[quantity])

    case = case.replace({"patch.ply_thickness": 0.2 * between(*validity.STIFFNESS_RATIOS) / rose("stiffness_ratio")})
    aspect = between(*validity.ASPECT_RATIOS)
    width = 2 * between(validity.FEWEST_TRANSFER_LENGTHS, 40) * rose("load_transfer_length") / min(1, aspect)
    reach = np.array([between(0.01, 0.1), between(0.1, 0.4), between(0.4, validity.LONGEST_CRACK)])
    case = case.replace({"patch.width": width, "patch.length": width * aspect, "crack.half_length": reach * width / 2})
    if one_in(3):
        smallest = width * max(1, aspect) * validity.SMALLEST_SKIN
        case = case.replace({f"skin.{key}": smallest * between(1, 2) for key in ("width", "length")})
    if one_in(5) and rose("peak_shear_stress") > 0:
        case = case.replace(
            {"adhesive.material.yield_shear": rose("peak_shear_stress") / between(1, validity.HIGHEST_YIELD_RATIO)}
        )
    return case


def survey(seed: tuple[int, int]) -> tuple[str, tuple[validation.Check, ...]]:
    with warnings.catch_warnings(action="ignore", category=cases.ValidityWarning), threadpool_limits(1):
        result = validation.verify(random_repair(seed))
    elastic = "cooled" if result.case.load.temperature_change else "load only"
    return "yielding" if result.solutions["rose"]["yield_ratio"] > 1 else elastic, result.checks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=240)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    groups: defaultdict[tuple[str, ...], list[validation.Check]] = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for number, (regime, checks) in enumerate(
            pool.map(survey, [(options.seed, n) for n in range(options.designs)])
        ):
            for check in checks:
                groups[check.rung, check.quantity, check.model, regime * (check.rung == "model-error")].append(check)
                if check.verdict != "pass":
                    print(f"design {number}: {check.verdict}: {check}", flush=True)

    print(
        "\n| rung | quantity | model | regime | designs | lowest, % | highest, % | tolerance, % |\n" + "|---" * 8 + "|"
    )
    for key, group in sorted(groups.items()):
        low, high = np.nanmin([each.lowest for each in group]), np.nanmax([each.highest for each in group])
        tolerance = max(each.tolerance for each in group)
        print(f"| {' | '.join(key)} | {len(group)} | {100 * low:+.2f} | {100 * high:+.2f} | {100 * tolerance:g} |")
    print(dict(Counter(check.verdict for group in groups.values() for check in group)))

    # Against an exact model, the difference is the twin's true error. Its uncertainty should cover that.
    exact = [each for group in groups.values() for each in group if each.rung == "verification" and each.uncertainty]
    missed = [abs(each.difference) for each in exact if abs(each.difference) > each.uncertainty]
    print(f"The uncertainty covers the twin's error in {1 - len(missed) / len(exact):.1%} of {len(exact)} checks.")
    print(f"The largest error that it does not cover is {100 * max(missed, default=0):.3f} %.")


if __name__ == "__main__":
    main()
