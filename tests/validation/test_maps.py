"""The validity maps: that they are current, that their bands hold, and that they know their own limits."""

import json

import numpy as np
import pytest
from pytest import approx

from bondline import analytic, fem, validation
from bondline.analytic.catalogue import MODELS
from bondline.validation import tolerances
from bondline.validation.checks.check import Check
from bondline.validation.survey import atlas, families, measure, stored
from bondline.validation.survey.chart import Chart
from bondline.validation.survey.expected import ExpectedError, of_solution
from bondline.validation.workers import Lost
from support import bondline, bundled, crack_case

pytestmark = pytest.mark.shares_solves


@pytest.mark.parametrize("part", ["points", "fresh"])
@pytest.mark.parametrize("family", stored.family_names())
def test_a_stored_point_is_what_the_code_gives_today(family, part):
    point = next(each for each in stored.family(family)[part] if each["models"])
    seed = families.FOR_THE_MAPS if part == "points" else families.FRESH
    now = measure.measured(*families.design(family, (seed, point["number"])), verifies=False)
    assert now["places"] == [approx(each, rel=2e-3) for each in point["places"]], "run `make maps`"
    assert now["models"].keys() == point["models"].keys()
    for model, then in point["models"].items():
        assert now["models"][model]["features"] == then["features"]
        for quantity, pairs in then["errors"].items():
            for (error, doubt), (found, now_doubt) in zip(pairs, now["models"][model]["errors"][quantity], strict=True):
                assert (found is None) == (error is None), (model, quantity)
                assert error is None or abs(found - error) <= 2e-4 + (doubt + now_doubt) * (1 + abs(error)), quantity


@pytest.mark.parametrize("model", stored.fitted())
def test_the_summaries_follow_from_the_stored_points(model):
    entry = stored.fitted()[model]
    having = [
        name for name in stored.family_names() if any(model in p["models"] for p in stored.family(name)["points"])
    ]
    assert entry["families"] == having
    for summary in atlas.summaries(model):
        weights = entry["quantities"][summary.quantity]["weights"]
        assert atlas.summarise(model, summary.quantity, having, weights)[1:] == approx(summary[1:], abs=1e-5)


FULLER = [row for row in tolerances.table() if row.rung == "model-error"]


@pytest.mark.parametrize("model", sorted({model for row in FULLER for model in row.models}))
def test_every_model_with_a_fuller_twin_has_a_map(model):
    is_membrane_or_strip = MODELS[model].function.__module__.split(".")[2] in ("plates", "joints")
    assert atlas.summaries(model)[0].cases >= (200 if is_membrane_or_strip else 60)


def test_each_value_of_a_mapped_quantity_has_a_place_on_its_map():
    mapped = {each.quantity for model in stored.fitted() for each in atlas.summaries(model)}
    axes = {each.each.name for row in FULLER for each in row.quantities if each.name in mapped and each.each}
    assert axes == {"half_length", "angle", "edge"}


@pytest.mark.parametrize("family", families.FAMILIES)
def test_every_sampled_case_is_verified_by_its_twins(family):
    misses = [miss for each in stored.family(family)["points"] for miss in each["misses"]]
    assert [miss for miss in misses if miss["kind"] == "unverified"] == []


@pytest.mark.parametrize(
    ("rung", "model", "against", "kind"),
    [
        ("verification", "rose-exact", "fe-two-stage", "unverified"),
        ("verification", "one-sided-estimate", "wang-rose", "beyond-fit"),
        ("model-error", "rose", "fe-two-sheet", "beyond-model-error"),
    ],
)
def test_misses_are_told_apart(rung, model, against, kind):
    assert measure.as_miss(validation.Check(rung, model, "K", against, 0.005, "", "fail"))["kind"] == kind


def test_a_case_whose_worker_dies_is_stored_as_unverified(tmp_path, monkeypatch):
    class DyingWorkers:
        def each(self, function, tasks):
            yield next(tasks)[0], Lost("the worker died")

    monkeypatch.setattr(stored, "FOLDER", tmp_path)
    told = []
    measure.rebuild(next(iter(families.FAMILIES)), DyingWorkers(), lambda _, point: told.append(point), resumes=False)
    assert [point["misses"] for point in told] == [[{"kind": "unverified", "message": "fail: the worker died"}]]


def test_the_warning_of_wang_rose_gives_its_maps_worst_errors():
    worst = {each.quantity: round(-100 * (each.worst_unsafe or 0)) for each in atlas.summaries("wang-rose")}
    words = f"K_max read up to {worst['K_max']} % low and K_bending up to {worst['K_bending']} % low"
    assert any(words in each for each in analytic.solve(bundled("bending-strip"), "wang-rose").attrs["warnings"])


def test_the_estimate_warns_on_the_sampled_case_where_it_is_furthest_off():
    case, _ = families.design("large-deflection", (families.FOR_THE_MAPS, 63))
    estimate, exact = (analytic.solve(case, model) for model in ("one-sided-estimate", "wang-rose"))
    words = f"up to {100 * float(estimate.K_rms[0] / exact.K_rms[0] - 1):.0f} % above"
    assert any(words in each for each in estimate.attrs["warnings"])
    assert not any(words in each for each in analytic.solve(bundled("bending-strip"), "one-sided-estimate").warnings)


@pytest.mark.parametrize(
    ("value", "reference", "error"), [(-11, -10, 0.1), (9, 10, -0.1), (20, 1e-9, 4), (20, -1e-9, 4), (-20, 1e-9, 4)]
)
def test_a_twin_that_gives_nothing_does_not_decide_the_errors_size_or_sign(value, reference, error):
    numbers = {
        "value": value,
        "reference": reference,
        "scale": max(abs(reference), 5),
        "is_floored": abs(reference) < 5,
    }
    assert measure.relative_error(Check("model-error", "a", "K", "b", 0.1, "", **numbers)) == approx(error)


@pytest.mark.parametrize("model", stored.fitted())
def test_a_maps_first_plot_shows_every_case(model):
    chart = atlas.chart(model, atlas.summaries(model)[0].quantity)
    assert not np.isnan(chart.groups[chart.leading_groups()[0]]).any()


def test_the_stated_bands_hold_for_nine_fresh_cases_in_ten():
    summaries = [each for model in stored.fitted() for each in atlas.summaries(model)]
    assert sum(each.covered for each in summaries) >= 0.9 * sum(each.fresh for each in summaries) > 500


def test_the_band_follows_the_group_that_matters_and_never_leaves_the_sample():
    rng = np.random.default_rng(0)
    x, idle = rng.uniform(1, 2, (2, 300))
    parts = {"x": x, "idle": idle}, {"plain": np.ones(300)}, x / 10 + rng.normal(0, 0.001, 300), np.zeros(300)
    chart = Chart(*parts, Chart(*parts).fitted_weights())
    low, high = chart.band({"x": 1.5, "idle": 1.2}, {"plain"})
    assert low < 0.15 < high < low + 0.03 and chart.leading_groups()[0] == "x"
    assert chart.unsupported_reason({"x": 1.5, "idle": 1.2}, {"plain"}) is None
    assert "x is 2.5" in chart.unsupported_reason({"x": 2.5, "idle": 1.2}, {"plain"})
    assert "no sampled case has fancy" in chart.unsupported_reason({"x": 1.5}, {"plain", "fancy"})
    assert "every sampled case has plain" in chart.unsupported_reason({"x": 1.5}, set())


@pytest.mark.parametrize("model", ["rose", "rose-exact", "crack-bridging"])
def test_the_band_holds_the_twins_answer_on_a_bundled_case(model):
    case = crack_case()
    band = validation.expected_error(case, model)["K"]
    error = float(analytic.solve(case, model).K[0] / fem.solve(case, "fe-two-sheet").K[0]) - 1
    assert band.low[0] <= error <= band.high[0] < band.low[0] + 0.1


@pytest.mark.parametrize(
    "changes",
    [{"patch.thickness": 30}, {"crack.half_length": 99}, {"load.sigma_y": -100}, {"adherend_shear": "linear"}],
)
def test_outside_the_sample_it_does_not_know(changes):
    band = validation.expected_error(crack_case(changes), "rose")["K"]
    assert band.low == band.high == (None,) and "not known here" in str(band)


@pytest.mark.parametrize("family", stored.family_names())
def test_a_band_is_given_or_refused_for_each_value_of_every_family(family):
    case, models = families.design(family, (families.FRESH, stored.family(family)["fresh"][0]["number"]))
    solutions = [analytic.solve(case, model) for model in models]
    sizes = [(len(band.low), each[name].size) for each in solutions for name, band in of_solution(case, each).items()]
    assert sizes and all(bands == values for bands, values in sizes)


def test_each_edge_of_a_panel_gets_a_band_that_holds_its_twins_answer():
    case = bundled("sonic-bare", {"skin.length": 400})
    band = validation.expected_error(case, "clamped-panel")["rms_bending_stress"]
    model, twin = analytic.solve(case, "clamped-panel"), fem.solve(case, "fe-kirchhoff-plate")
    errors = (model.rms_bending_stress / twin.rms_bending_stress - 1).values
    assert (band.low <= errors).all() and (errors <= band.high).all()
    assert band.low[0] > band.high[1] or band.low[1] > band.high[0]


def test_a_growing_crack_gets_the_band_of_its_highest_load():
    assert len(validation.expected_error(bundled("growth-spectrum"), "rose")["K_peak"].low) > 1


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [
        ((0.0104,), (0.0291,), "K is expected 1 to 3 % high here."),
        ((-0.112, -0.08), (-0.031, -0.04), "K is expected 3 to 12 % low here."),
        ((-0.0041,), (0.0122,), "K is expected between 0.5 % low and 1.3 % high here."),
    ],
)
def test_a_band_is_rounded_outwards(low, high, words):
    assert str(ExpectedError("K", low, high)) == words


def test_solve_quotes_the_map_without_a_mesher(tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('no gmsh here')")
    options = {"cwd": tmp_path, "env": {"PYTHONPATH": str(tmp_path)}}
    assert "rose: K is expected " in bondline("solve", "circular-patch", "--model", "rose", **options).stdout
    found = json.loads(bondline("solve", "circular-patch", "--model", "rose", "--json", **options).stdout)
    entry = found["cases"][0]["results"]["rose"]["K"]
    assert len(entry["expected_error"]["low"]) == len(entry["value"])
