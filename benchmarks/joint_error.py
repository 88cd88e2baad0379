"""Measure each joint model's error over its stated range of validity, on random joints.

    python benchmarks/joint_error.py [--designs 520] [--seed 1] [--check]

It takes about 15 minutes on two cores. It prints the errors, and the table `_MEASURED` that follows from them for
`validation/tolerances/strips.py`. With `--check` it judges by the present table instead; use another seed for that.
"""

from survey import main

from bondline import validation
from bondline.validation.survey.designs.joints import joint
from bondline.validation.tolerances import strips


def regime_of(result: validation.Result, check: validation.Check) -> tuple[str, ...]:
    model = check.model
    both = result.case, result.solutions[model]
    regime = next(key for key, (when, _) in strips.REGIMES.items() if key[0] == model and when.holds(*both))
    return *regime, next(name for name, when in strips.VARIANTS.items() if when.holds(*both))


if __name__ == "__main__":
    regimes = [(*key, variant) for key in strips.REGIMES for variant in strips.VARIANTS]
    main(__doc__, 520, joint, regime_of, regimes, strips.GROUPS, strips.model_error_rows)
