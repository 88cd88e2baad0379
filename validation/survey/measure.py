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
from ...cases.results.plate_quantities import BOTH_SIGNS
from ..checks.check import Check
from ..provenance import provenance
from ..runner import Run
from ..workers import Lost, Workers
from . import families, groups, stored

# Losing a few cases to a solver must not leave a map short.
_SPARE = 1.02

MISSES = {"unverified": "unverified by a twin", "unsolved": "not solved by the fullest twin"}
"""What can go wrong on a sampled case: the code that is stored, and its heading in the docs."""


def measured(case: Case, models: list[str], *, verifies: bool = True) -> dict[str, Any]:
    """One point of the maps: the case's places, each model's features and errors, and what went wrong."""
    run, misses = Run(case, models, settles=False, of_the_solid=families.mapped_alone(case)), []
    mapped = {(each.model, each.quantity.name) for model in models for each in families.mappable(case, model)}
    for step in run.steps():
        is_of_a_model = step.unjudged.quantity == "every quantity"  # The model itself could not be solved.
        if step.rung == "verification" and (verifies or is_of_a_model):
            if (check := run.decide(step)).verdict != "pass":
                misses.append({"kind": "unverified", "message": f"{check.verdict}: {check}"})
        elif step.rung == "model-error" and (step.unjudged.model, step.unjudged.quantity) in mapped:
            if (check := step.judge()).is_headline and math.isinf(check.uncertainty):
                check = run.decide(step)
            if check.problem and check.against not in run.solutions and not step.unjudged.problem:
                misses.append({"kind": "unsolved", "message": check.problem})
    if any("buckles" in each["message"] for each in misses if each["kind"] == "unsolved"):
        # A skin that buckles has no result in any twin, so there was nothing to verify.
        misses = [each for each in misses if each["kind"] == "unsolved" or "buckles" not in each["message"]]
    found = {
        model: {"features": sorted(groups.features(case, MODELS[model], notices_of(solution))), "errors": errors}
        for model in models
        if (solution := run.solutions.get(model)) is not None and (errors := _errors(case, model, run.solutions))
    }
    return {
        "places": [{name: float(f"{value:.4g}") for name, value in each.items()} for each in groups.groups(case)],
        "models": found,
        "misses": list({each["message"]: each for each in misses}.values()),
    }


def _errors(case: Case, model: str, solutions: dict[str, xr.Dataset]) -> dict[str, list[tuple[Any, Any]]]:
    """The error and its uncertainty in each value of each quantity."""
    solution, found = solutions[model], dict[str, dict[int, tuple[float, float]]]()
    # Where a result may have either sign, its relative error means nothing.
    doubtful = [each for each in notices_of(solution) if each.code == BOTH_SIGNS]
    for pairing in families.mappable(case, model):
        if any(each.bears_on(pairing.quantity.name) for each in doubtful):
            continue
        if not (pairing.applies(solution) and pairing.against in solutions):
            continue
        values, twin = solution[pairing.quantity.name], solutions[pairing.against]
        for place in range(values.size):
            one = {axis: [place] for axis in values.dims}
            if _is_a_point(check := pairing.judge(solution.isel(one), twin.isel(one))):
                pair = round(relative_error(check), 5), round(check.uncertainty, 5)
                found.setdefault(check.quantity, {})[place] = pair
    return {name: [own.get(place, (None, None)) for place in range(solution[name].size)] for name, own in found.items()}


def relative_error(check: Check) -> float:
    """The error, model / twin − 1.

    Where the twin is below its floor, as at the end of a hole, even its sign may be noise. The floor then divides
    instead, with the model's sign.
    """
    divisor = math.copysign(check.scale, check.value) if check.is_floored else check.reference
    return (check.value - check.reference) / divisor


def _is_a_point(check: Check) -> bool:
    """Whether a check belongs on the map. A value below its floor does not, since its relative error means little."""
    is_small = check.is_floored and abs(check.value) < check.scale
    return not check.problem and math.isfinite(check.uncertainty) and not is_small


def rebuild(family: str, workers: Workers, on_done: Callable[[str, dict[str, Any]], None], *, resumes: bool) -> None:
    """Write the family's file. Until then its points are kept in a journal, from which a killed run can resume."""
    journal = stored.FOLDER / f"{family}.unfinished"
    kept = journal.read_text("utf-8").split("\n")[:-1] if resumes and journal.exists() else []
    found = {(part, point["number"]): point for part, point in map(json.loads, kept)}
    wanted = families.FAMILIES[family]
    parts = {"points": (families.FOR_THE_MAPS, _SPARE), "fresh": (wanted.fresh_seed, wanted.fresh_share)}
    tasks = (
        ((part, number), (case, models, part == "points" and number % wanted.verified_every == 0))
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
