"""What an earlier run may hold and a later one may lack, although nothing is wrong."""

from collections.abc import Container

from .. import solvers
from ..checks.check import Check

_JUDGED_MODEL_ERROR = ("fe-two-sheet", "fe-two-plate", "fe-solid")
"""The twins that the first release held a patched plate's models against. `fe-fullest` has taken their place."""


def is_retired(solver: str) -> bool:
    """Whether the first release ran a solver of this name on cases where Bondline no longer does."""
    return solver.partition(" ")[0] in _JUDGED_MODEL_ERROR  # A twin's name may have a remark after it.


def is_retired_check(check: Check, left_out: Container[str]) -> bool:
    """Whether a check that a later run lacks was retired, moved to another rung, or left out with its twin."""
    if check.rung == "model-error":
        return check.against in left_out or (not check.fitness and is_retired(check.against))
    against = check.against.partition(" ")[0]
    return check.rung == "verification" and against in solvers.all_names() and not solvers.is_twin(against)
