"""Wrong models must be rejected. The first tests cover every registered model, whatever its family."""

import copy
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest

from bondline import analytic, cases, validation
from bondline.analytic.catalogue import MODELS
from bondline.analytic.plates import repair
from bondline.validation import solvers, tolerances
from bondline.validation.checks.pairing import pairings
from bondline.validation.runner import Run, Step
from input_changes import effort
from support import bundled, coarser_meshes, crack_case

pytestmark = pytest.mark.shares_solves

ROWS = tolerances.table()
NUMBERS = {id(row): number for number, row in enumerate(ROWS)}
ENFORCED = [row for row in ROWS if row.tolerance is not None]


@cache
def model_solutions(name):
    case = bundled(name)
    return {model: analytic.solve(case, model) for model in analytic.models(case)}


@cache
def applicable(name):
    """The pairings that bear on a bundled case, by (row number, model, quantity)."""
    case = bundled(name)
    found = (
        each
        for model, solution in model_solutions(name).items()
        for each in pairings(case, MODELS[model])
        if each.applies(solution)
    )
    return {(NUMBERS[id(each.row)], each.model, each.quantity.name): each for each in found}


@cache
def covering_cases(against):
    """A few quick bundled cases that between them use every row against this solver that any of them uses."""
    numbers = {NUMBERS[id(row)] for row in ENFORCED if row.against == against}
    keys = {name: {key for key in applicable(name) if key[0] in numbers} for name in cases.bundled()}
    cost = {name: 1 + effort(bundled(name)) for name in keys if keys[name]}
    chosen, left = [], set().union(*keys.values())
    while left:
        chosen.append(max(cost, key=lambda name: len(left & keys[name]) / cost[name]))
        left -= keys[chosen[-1]]
    return chosen


@cache
def run_of(name, extra_meshes):
    return Run(bundled(name), settles=False, solid=False)


def passing_run(name, pairing):
    """A run of a bundled case in which this check passes, on the coarsest meshes that are enough for that."""
    for extra_meshes in (2, 0):
        run = run_of(name, extra_meshes)
        with coarser_meshes(extra_meshes):
            check = run.decide(Step(name, partial(run.judge, pairing)))
        if check.verdict in ("pass", "discrepancy"):
            return run
    pytest.fail(f"{name}: {check.verdict}: {check}")


def shift(honest, pairing, share):
    """The check with the model off by a share of the reference itself, so that a huge floor cannot go unseen."""
    row, name, solution = pairing.row, pairing.quantity.name, honest.solutions[pairing.model]
    size = abs(honest.solutions[pairing.against][(row.against_quantity or pairing.quantity).name])
    if pairing.quantity.along and not pairing.quantity.is_field:
        along = size.dims[-1]
        size = size.isel({along: row.region.contains(pairing.case, size[along])}) if row.region else size
        size = size.max(along).expand_dims(along, axis=-1)
    wrong = solution[name].copy(data=solution[name].values + share * size.values)
    run = copy.copy(honest)
    run.solutions = honest.solutions | {pairing.model: solution.assign({name: wrong})}
    return run.judge(pairing)


def is_caught(name, pairing):
    """Whether the check fails with the model three tolerances too high, and too low. Only a floor may prevent that."""
    honest = passing_run(name, pairing)
    check = honest.judge(pairing)
    if all(shift(honest, pairing, sign * 3 * max(np.abs(check.limits))).verdict == "fail" for sign in (1, -1)):
        return True
    assert check.is_floored, f"{name}: {check.name}"
    return False


@pytest.mark.parametrize("model", MODELS)
def test_shifting_any_checked_quantity_by_three_tolerances_fails(model):
    promised = {each for given in MODELS[model].gives.values() for each in given}
    keys = [
        (number, model, quantity.name)
        for number, row in enumerate(ROWS)
        for quantity in row.quantities
        if model in row.models and quantity in promised and row.tolerance is not None
    ]
    unused = []
    for key in keys:
        names = dict.fromkeys([*covering_cases(ROWS[key[0]].against), *cases.bundled()])
        if not any(is_caught(name, applicable(name)[key]) for name in names if key in applicable(name)):
            unused.append(key)
    assert unused == [], "no bundled case uses these rows"


def scaled(solution, name, factor):
    """The solution with one quantity multiplied, wherever it is read."""
    values = solution[name].copy(data=factor * solution[name].values)
    if "at_one_bond_thickness" in values.attrs:
        values.attrs["at_one_bond_thickness"] = values.values
    return solution.assign({name: values})


def is_noticed(name, pairing):
    """Whether a row with no tolerance sees a model that is a half off each way. Only a floor may prevent that.

    The model's own values stand in for the reference, so that no solid need be solved.
    """
    solution, quantity = model_solutions(name)[pairing.model], pairing.quantity
    reference = solution.assign({pairing.reference_quantity: solution[quantity.name]})
    low, same, high = (pairing.judge(scaled(solution, quantity.name, each), reference) for each in (0.5, 1, 1.5))
    if not (low.lowest < -low.tolerance and high.highest > high.tolerance):
        assert low.is_floored or high.is_floored or same.is_void, f"{name}: {low.name}"
        return False
    if pairing.decides_fitness:
        sides = ("unsafe", "conservative" if quantity.is_demand else "unsafe")
        wanted = ("conservative", "unsafe") if quantity.is_life or quantity.is_capacity else sides
        assert (low.fitness, same.fitness, high.fitness) == (wanted[0], "accurate", wanted[1]), f"{name}: {low.name}"
    return True


@pytest.mark.parametrize("model", MODELS)
def test_halving_any_quantity_that_has_no_tolerance_is_noticed(model):
    found = {}
    for name in cases.bundled():
        for pairing in applicable(name).values():
            key = pairing.row.rung, pairing.quantity.name, pairing.row.against
            if pairing.model != model or pairing.row.tolerance is not None or found.get(key):
                continue
            # A value that is zero by symmetry, such as the shear in a ply along the load, cannot be halved.
            if abs(model_solutions(name)[model][pairing.quantity.name]).max() > 1e-12:
                found[key] = is_noticed(name, pairing)
    assert [key for key, noticed in found.items() if not noticed] == [], "a floor hides these on every bundled case"


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_model_has_a_twin_or_a_stated_reason(model):
    rows = [row for row in ROWS if model.name in row.models]
    assert model.without_twin or any(solvers.is_twin(row.against) for row in rows)
    verified = {each for row in rows if row.rung != "model-error" for each in row.quantities}
    promised = {each for given in model.gives.values() for each in given}
    assert model.without_twin or promised - verified == set(model.algebraic)


def test_the_table_is_well_formed():
    for row in ROWS:
        assert {*row.models} <= {*MODELS} and row.against in solvers.all_names()
        assert len(row.reason) > 20 and (row.tolerance is None or row.tolerance > 0)
        assert solvers.is_twin(row.against) == (row.rung != "approximation")
        if row.rung == "verification":
            assert row.tolerance <= 0.005
        if row.rung == "model-error":
            assert row.tolerance is None and row.idealised is None


@pytest.mark.parametrize("name", cases.bundled())
def test_no_quantity_has_two_tolerances_on_one_rung(name):
    keys = [(each.row.rung, each.model, each.quantity, each.against) for each in applicable(name).values()]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("against", sorted({row.against for row in ENFORCED}))
def test_every_solver_gives_just_what_the_catalogue_promises(against):
    for name in covering_cases(against):
        pairing = next(each for each in applicable(name).values() if each.row.against == against)
        run = passing_run(name, pairing)
        of_the_models = ((each, run.case) for each in model_solutions(name).values())
        for solution, case in ((run.solutions[pairing.against], pairing.reference_case), *of_the_models):
            promised = solvers.catalogue()[solution.attrs["model"]].quantities(case)
            given = {
                quantity: each.attrs["units"]
                for quantity, each in solution.items()
                if each.attrs.get("role") in ("quantity", "curve", "field")
            }
            assert given == {each.name: each.dimension.metric for each in promised}


def verification_of(case, quantity):
    result = validation.verify(case, ["rose"], solid=False)
    assert result.verdict == "fail"
    return next(check for check in result.checks if (check.rung, check.quantity) == ("verification", quantity))


def test_the_printed_equation_3_72_is_rejected(monkeypatch):
    case, corrected = bundled("cooled-disc", {}), repair.elliptical_inclusion
    skin, patch = case.skin.material, case.patch.material
    s = patch.E * case.patch.thickness / (skin.E * case.skin.thickness)
    bracket = ((1 - patch.nu) * (1 + skin.nu) + (1 - skin.nu**2) * s) / (1 - patch.nu**2 + (1 - skin.nu**2) * s)
    free = -skin.alpha * skin.E * case.load.temperature_change * (1 - patch.alpha / skin.alpha)
    printed = free * s / (2 * (1 - patch.nu) + (1 - skin.nu**2) * s) * bracket
    monkeypatch.setattr(
        repair,
        "elliptical_inclusion",
        lambda **given: corrected(**given)._replace(skin_stress=printed * np.array([1, 1, 0])),
    )
    check = verification_of(case, "skin_stress_under_patch")
    assert (check.verdict, check.difference) == ("fail", pytest.approx(-0.21, abs=0.005))


def test_the_major_poisson_ratio_in_the_minor_ones_place_is_rejected(monkeypatch):
    case, corrected = bundled("boron-load-attraction", {}), repair.elliptical_inclusion
    ply = case.patch.material
    # Equation 3.6 read with its axis 1 along x, and the data sheet's 0.21 for its ν12.
    coupling = 1 - ply.nu12**2 * ply.E1 / ply.E2
    swapped = (
        np.array([[ply.E2, ply.nu12 * ply.E1, 0], [ply.nu12 * ply.E1, ply.E1, 0], [0, 0, ply.G12 * coupling]])
        / coupling
    )
    monkeypatch.setattr(
        repair, "elliptical_inclusion", lambda **given: corrected(**given | {"patch_stiffness": swapped})
    )
    check = verification_of(case, "skin_stress_under_patch")
    assert swapped[1, 1] == pytest.approx(356e3, rel=1e-3)
    assert (check.verdict, check.difference) == ("fail", pytest.approx(-0.23, abs=0.005))


def test_the_printed_equation_3_45_is_rejected(monkeypatch):
    changes = {"skin.width": None, "skin.length": None, "load.tau_xy": 100, "load.temperature_change": 0}
    case, corrected = bundled("finite-panel", changes | {"crack.half_length": 10}), repair.long_crack

    def as_printed(**given):
        right = corrected(**given)
        s = given["patch_stiffness"][0] / given["skin_stiffness"][0]
        spring = np.array([right.spring_constant[0], right.shear_lag_rate[1] * s / (2 * (1 + s) * 1.33)])
        return right._replace(spring_constant=spring, stress_intensity=given["stress"] / np.sqrt(spring))

    monkeypatch.setattr(repair, "long_crack", as_printed)
    run = Run(case, ["rose"], solid=False)
    (pairing,) = (each for each in pairings(case, MODELS["rose"]) if each.quantity.name == "K_II_limit")
    check = run.judge(pairing)
    assert (check.verdict, check.reference / check.value) == ("fail", pytest.approx(2.4, abs=0.06))


def test_a_model_far_outside_its_range_is_unsafe_and_fails_only_if_that_is_required():
    case = crack_case({"crack.half_length": 115})
    for require, verdict in ((None, "pass"), ("conservative", "fail")):
        run = Run(case, ["rose-exact"], require=require)
        (step,) = (each for each in run.steps() if (each.rung, each.unjudged.quantity) == ("model-error", "K"))
        with coarser_meshes(1):
            check = run.decide(step)
        assert (check.verdict, check.fitness, check.sense) == (verdict, "unsafe", "unsafe")


def test_a_model_with_no_rows_is_inconclusive(monkeypatch):
    monkeypatch.setitem(MODELS._solvers, "new", replace(MODELS["rose"], name="new"))
    assert validation.verify(crack_case(), ["new"]).verdict == "inconclusive"
