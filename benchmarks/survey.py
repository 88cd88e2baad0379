"""What the surveys of model error share: run random cases on all cores, and turn their worst errors into tolerances."""

import argparse
import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from unittest import mock

from threadpoolctl import threadpool_limits

from bondline import cases, validation
from bondline.validation import tolerances
from bondline.validation.checks.check import overall

# While measuring, every regime gets a band, in per cent, that nothing can fail.
_WIDE = 10**6


def _checks(seed: tuple[int, int], draw: Callable, regime_of: Callable, group_of: dict, wide: Callable | None) -> list:
    """Each check, after its regime and group; or after its model, if its tolerance is not a measured one."""
    rows = tolerances.table()
    if wide:
        rows = (*(row for row in rows if row.tolerance_below is None), *wide())
    with (
        warnings.catch_warnings(action="ignore", category=cases.ValidityWarning),
        threadpool_limits(1),
        mock.patch.object(tolerances, "table", lambda: rows),
    ):
        result = validation.verify(*draw(seed))
    return [
        (
            (check.model, check.rung, "")
            if math.isnan(check.tolerance_below)
            else (*regime_of(result, check), group_of[check.quantity]),
            check,
        )
        for check in result.checks
    ]


def main(
    doc: str, designs: int, draw: Callable, regime_of: Callable, regimes: Iterable, groups: dict, rows: Callable
) -> None:
    """`draw` gives a seed's case and the models to verify, and `rows` the table's rows for some measured bands."""
    parser = argparse.ArgumentParser(description=doc)
    parser.add_argument("--designs", type=int, default=designs)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--check", action="store_true")
    options = parser.parse_args()

    bands = {regime: dict.fromkeys(groups, (_WIDE, _WIDE)) for regime in regimes}
    group_of = {quantity.name: name for name, (members, _) in groups.items() for quantity in members}
    wide = None if options.check else partial(rows, bands)
    found, verdicts = defaultdict(list), Counter()
    with ProcessPoolExecutor() as pool:
        work = partial(_checks, draw=draw, regime_of=regime_of, group_of=group_of, wide=wide)
        for number, checks in enumerate(pool.map(work, [(options.seed, each) for each in range(options.designs)])):
            verdicts[overall(check.verdict for _, check in checks)] += 1
            for key, check in checks:
                if check.verdict != "pass":
                    print(f"design {number}: {check.verdict}: {check}", flush=True)
                if not check.problem and math.isfinite(check.uncertainty):
                    found[key].append(check)

    print(f"\nDesigns: {dict(verdicts)}\n\n| regime | checks | lowest, % | highest, % |\n|---|---|---|---|")
    measured = defaultdict(dict)
    for key, group in sorted(found.items()):
        low, high = min(each.lowest for each in group), max(each.highest for each in group)
        print(f"| {' '.join(key)} | {len(group)} | {100 * low:+.3f} | {100 * high:+.3f} |")
        if key[-1]:
            measured[key[:-1]][key[-1]] = tuple(max(2, math.ceil(120 * error)) for error in (-low, high))
    for key, band in measured.items() if wide else ():
        print(f"    {key}: {band},".replace("'", '"'))
