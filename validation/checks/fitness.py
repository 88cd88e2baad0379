"""Whether a model is good enough: for one quantity, and for a case as a whole."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ...cases.arrays import Floats
from ...cases.results.requirements import GROSS
from .check import Check, Fitness

Required = Literal["accurate", "conservative"]

_MEETS: dict[Required, tuple[Fitness, ...]] = {"accurate": ("accurate",), "conservative": ("accurate", "conservative")}
_WORST_FIRST: tuple[Fitness, ...] = ("unsafe", "unknown", "conservative", "accurate")


def fitness_of(conservatism: Floats, uncertainty: Floats, requirement: float) -> Fitness:
    """Judge a model's error at every point. `conservatism` is that error, positive on the safe side."""
    least, most = conservatism - uncertainty, conservatism + uncertainty
    if (most < -requirement).any():
        return "unsafe"
    if (least < -requirement).any():
        return "unknown"
    if (least > requirement).any():
        return "conservative"
    return "accurate" if (most <= requirement).all() else "unknown"


def meets(fitness: Fitness | Literal[""], required: Required) -> bool:
    return fitness in _MEETS[required]


def is_open(check: Check) -> bool:
    """Whether a finer mesh could settle a check's fitness, or whether its model is unsafe enough to fail the case."""
    if check.problem:
        return False
    is_near_the_limit = abs(abs(check.difference) - GROSS * check.requirement) < check.uncertainty
    return check.fitness == "unknown" or (check.fitness == "unsafe" and check.is_advisory and is_near_the_limit)


def case_fitness(headline_checks: Sequence[Check]) -> tuple[Fitness, str]:
    """The worst fitness among the checks of a model's headline quantities, and a sentence that explains it."""
    worst = min(
        headline_checks,
        key=lambda check: (_WORST_FIRST.index(check.fitness or "unknown"), -_share_of_the_requirement(check)),
    )
    return worst.fitness or "unknown", in_words(worst)


def in_words(check: Check) -> str:
    """A sentence on why a check of the model-error rung has its fitness."""
    if check.problem:
        return check.problem
    side = "high" if check.difference > 0 else "low"
    size = check.amount(abs(check.difference))
    found = f"{check.model} reads {check.quantity} {size} {side} against {check.against}"
    required = f"the requirement of {100 * check.requirement:g} %"
    if check.fitness == "unknown":
        return f"{found}, but a mesh uncertainty of {check.amount(check.uncertainty)} leaves {required} open."
    if check.fitness == "accurate":
        return f"{found}, which is within {required}."
    safety = "on the safe side" if check.fitness == "conservative" else "and not on the safe side"
    return f"{found}, which is beyond {required}, {safety}."


def _share_of_the_requirement(check: Check) -> float:
    return float(np.nan_to_num(abs(check.difference) / check.requirement))
