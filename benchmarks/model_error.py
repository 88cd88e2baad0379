"""Measure each plate model's error over its stated range of validity, on random repairs.

    python benchmarks/model_error.py [--designs 240] [--seed 1]

It takes about 20 minutes on two cores. The model-error and curve-fit tolerances come from its table. The
verification rows show whether models and twins agree everywhere, and not only on the bundled cases.
"""

import argparse
import warnings
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from bondline import cases, validation
from bondline.validation.survey.designs.ellipses import ellipse


def survey(seed: tuple[int, int]) -> tuple[str, tuple[validation.Check, ...]]:
    with warnings.catch_warnings(action="ignore", category=cases.ValidityWarning), threadpool_limits(1):
        result = validation.verify(*ellipse(seed))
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
