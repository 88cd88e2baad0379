"""Measure the error of the polygon, cavity and cure models over their stated ranges of validity, on random repairs.

    python benchmarks/patch_error.py [--designs 200] [--seed 1] [--check]

It takes about 10 minutes on two cores. It prints the errors, and the table `_MEASURED` that follows from them for
`validation/tolerances/real_patches.py`. With `--check` it judges by the present table instead; use another seed.
"""

import importlib
from collections.abc import Callable, Iterator
from functools import partial
from types import ModuleType

from survey import main

from bondline import validation
from bondline.validation.survey.designs.real_patches import real_patch
from bondline.validation.tolerances import real_patches
from bondline.validation.tolerances.regimes import measured_rows


def _regime_of(table: str, result: validation.Result, check: validation.Check) -> tuple[str, ...]:
    module = importlib.import_module(table)
    return next(
        key
        for key, regime in module.REGIMES.items()
        if check.model in regime.models
        and check.against.startswith(regime.against)
        and any(each.name == check.quantity for group in regime.groups for each in module.GROUPS[group][0])
        and regime.when.holds(result.case, result.solutions[check.model])
    )


def _rows(table: str, bands: dict) -> Iterator:
    module = importlib.import_module(table)
    return measured_rows(module.REGIMES, module.GROUPS, bands)


def survey(doc: str, designs: int, draw: Callable, table: ModuleType) -> None:
    """`table` is the module of tolerances to measure. It goes to the workers by name."""
    regime_of, rows = (partial(each, table.__name__) for each in (_regime_of, _rows))
    main(doc, designs, draw, regime_of, table.REGIMES, table.GROUPS, rows)


if __name__ == "__main__":
    survey(__doc__, 200, real_patch, real_patches)
