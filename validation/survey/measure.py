"""Solving a family's cases, and writing their errors."""

import json
import math
from collections.abc import Callable
from contextlib import closing
from typing import Any

import xarray as xr

from ...analytic.catalogue import MODELS
from ...cases import Case
from ...cases.results.notices import notices_of
from ..checks.check import Check
from ..provenance import provenance
from ..runner import Run
from ..workers import Lost, Workers
from . import families, groups, stored

# Losing a few cases to a solver must not leave a map short.
_SPARE = 1.02
_FRESH_SHARE = 0.2

MISSES = {
    "unverified": "unverified by a twin",
    "beyond-fit": "beyond a fit's tolerance",
    "beyond-model-error": "beyond a model-error tolerance",
}
"""The kinds of check that can fail on a sampled case: the code that is stored, and its heading in the docs."""


def measured(case: Case, models: list[str], *, verifies: bool = True) -> dict[str, Any]:
    """One point of the maps: the case's places, each model's features and errors, and any check that did not pass."""
    run, checks = Run(case, models, settles=False), []
    for step in run.steps():
        if step.rung == "verification" and verifies:
            checks.append(run.decide(step))
        elif step.rung == "model-error" and not (check := step.judge()).norm:
            checks.append(check if math.isfinite(check.uncertainty) else run.decide(step))
    found = {
        model: {"features": sorted(groups.features(case, notices_of(run.solutions[model]))), "errors": errors}
        for model in models
        if model in run.solutions and (errors := _errors(case, model, run.solutions))
    }
    return {
        "places": [{name: float(f"{value:.4g}") for name, value in each.items()} for each in groups.groups(case)],
        "models": found,
        "misses": [as_miss(check) for check in checks if _is_a_miss(check)],
    }


def _errors(case: Case, model: str, solutions: dict[str, xr.Dataset]) -> dict[str, list[tuple[Any, Any]]]:
    """The error and its uncertainty in each value of each quantity."""
    solution, worst = solutions[model], dict[str, dict[int, tuple[float, float]]]()
    for pairing in families.mappable(case, model):
        if not (pairing.applies(solution) and pairing.against in solutions):
            continue
        values, twin = solution[pairing.quantity.name], solutions[pairing.against]
        for place in range(values.size):
            one = {axis: [place] for axis in values.dims}
            if _is_a_point(check := pairing.judge(solution.isel(one), twin.isel(one))):
                own, error = worst.setdefault(check.quantity, {}), relative_error(check)
                # Of two twins with fuller physics, the one that the model is further from counts.
                if abs(error) >= abs(own.get(place, (0,))[0]):
                    own[place] = round(error, 5), round(check.uncertainty, 5)
    return {name: [own.get(place, (None, None)) for place in range(solution[name].size)] for name, own in worst.items()}


def relative_error(check: Check) -> float:
    """The error, model / twin − 1.

    Where the twin is below its floor, as at the end of a hole, even its sign may be noise. The floor then divides
    instead, with the model's sign.
    """
    divisor = math.copysign(check.scale, check.value) if check.is_floored else check.reference
    return (check.value - check.reference) / divisor


def as_miss(check: Check) -> dict[str, str]:
    """A check that did not pass, as it is stored: its kind among `MISSES`, and its message."""
    if check.rung == "model-error":
        kind = "beyond-model-error"
    elif check.against in MODELS:  # A curve fit is verified against the model that it stands for.
        kind = "beyond-fit"
    else:
        kind = "unverified"
    return {"kind": kind, "message": f"{check.verdict}: {check}"}


def _is_a_miss(check: Check) -> bool:
    """Whether a check counts as missed. A model error is not refined, so an undecided one does not count."""
    return check.verdict == "fail" or (check.verdict == "inconclusive" and check.rung == "verification")


def _is_a_point(check: Check) -> bool:
    """Whether a check belongs on the map. A value below its floor does not, since its relative error means little."""
    is_small = check.is_floored and abs(check.value) < check.scale
    return not check.problem and math.isfinite(check.uncertainty) and not is_small


def rebuild(family: str, workers: Workers, on_done: Callable[[str, dict[str, Any]], None], *, resumes: bool) -> None:
    """Write the family's file. Until then its points are kept in a journal, from which a killed run can resume."""
    journal = stored.FOLDER / f"{family}.unfinished"
    kept = journal.read_text("utf-8").split("\n")[:-1] if resumes and journal.exists() else []
    found = {(part, point["number"]): point for part, point in map(json.loads, kept)}
    parts = {"points": (families.FOR_THE_MAPS, _SPARE), "fresh": (families.FRESH, _FRESH_SHARE)}
    tasks = (
        ((part, number), (case, models, part == "points"))
        for part, (seed, share) in parts.items()
        for number, case, models in families.designs(family, seed, share)
        if (part, number) not in found
    )
    with closing(workers.each(_measure, tasks)) as results, journal.open("w", 1, "utf-8") as file:
        file.writelines(f"{line}\n" for line in kept)
        for (part, number), point in results:
            if isinstance(point, Lost):
                miss = {"kind": "unverified", "message": f"fail: {point.cause}"}
                point = {"places": [], "models": {}, "misses": [miss]}
            found[part, number] = {"number": number} | point
            print(json.dumps([part, found[part, number]]), file=file)
            on_done(f"{family} {part} {number}", found[part, number])
    stored.write_family(
        family, provenance(), {part: [found[key] for key in sorted(found) if key[0] == part] for part in parts}
    )
    journal.unlink()


def _measure(case: Case, models: list[str], verifies: bool) -> dict[str, Any]:
    return measured(case, models, verifies=verifies)
