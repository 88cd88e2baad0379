"""Measure the error of the bond-corner and pull-off models, at the corners and the middle of their ranges of validity.

    python benchmarks/local_error.py

It takes about five minutes. The model-error tolerances of `validation/tolerances/local.py` come from its table.
"""

import itertools
import warnings
from collections import defaultdict
from collections.abc import Iterator

from bondline import cases, validation
from bondline.analytic.bond_ends import models as corner
from bondline.analytic.pull_off import model as pull_off


def designs() -> Iterator[dict]:
    low, high = corner.POISSON_RANGE
    loads = ((1, 0), (0, 1), (1, 0.6), (1, 1), (1, 2.3), (1, -0.5))
    for nu, transfer, (shear, peel) in itertools.product(
        (low, 0.3, 0.35, high), (corner.SHORTEST_TRANSFER, 200), loads
    ):
        yield {
            "kind": "bond-corner",
            "adhesive": {"material": {"E": 2000, "nu": nu}, "thickness": 0.2},
            "joint": {"transfer_length": 0.2 * transfer},
            "load": {"shear_stress": 20 * shear, "peel_stress": 20 * peel},
        }
    for nu, thickness, ratio in itertools.product(
        (0.3, 0.4), (1 / 250, pull_off.THICKEST_BOND), (1 / 200, pull_off.STIFFEST)
    ):
        yield {
            "kind": "pull-off",
            "stub": {"material": {"E": 70000, "nu": 0.33}, "diameter": 12},
            "adhesive": {"material": {"E": 70000 * ratio, "nu": nu}, "thickness": 12 * thickness},
            "joint": {"angle": [0, 15, 30, 45, 60, pull_off.STEEPEST]},
            "load": {"stress": 1},
        }


def main() -> None:
    groups = defaultdict(list)
    warnings.simplefilter("ignore", cases.ValidityWarning)
    for tables in designs():
        for check in validation.verify(cases.from_dict(tables | {"units": "mm-MPa"})).checks:
            groups[check.rung, check.model, check.quantity].append(check)
            if check.verdict != "pass":
                print(f"{check.verdict}: {check}\n  {tables}", flush=True)
    print("\n| rung | model | quantity | lowest, % | highest, % | uncertainty, % |\n" + "|---" * 6 + "|")
    for key, group in sorted(groups.items()):
        low, high = min(each.lowest for each in group), max(each.highest for each in group)
        uncertainty = max(each.uncertainty for each in group)
        print(f"| {' | '.join(key)} | {100 * low:+.2f} | {100 * high:+.2f} | {100 * uncertainty:.2f} |")


if __name__ == "__main__":
    main()
