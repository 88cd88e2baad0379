"""The three verdicts, and each way in which a check could pass falsely."""

import numpy as np
import pytest
import xarray as xr

from bondline.validation import Check
from bondline.validation.checks.check import overall
from bondline.validation.checks.compare import compare

ONE_PER_CENT = Check("model-error", "model", "K", "twin", 0.01, "a test")


def model(values, x=None, units="MPa", role="quantity", dim="x"):
    x = np.arange(len(values)) if x is None else x
    return xr.Dataset({"K": (dim, np.array(values, float), {"units": units, "role": role})}, {dim: x})


def twin(values, uncertainty=0.0, **more):
    return model(values, **more).assign(K_uncertainty=uncertainty).assign_attrs(method="finite-element")


def verdict(*sides, **options):
    return compare(ONE_PER_CENT, *sides, **options).verdict


@pytest.mark.parametrize(
    ("value", "uncertainty", "expected"),
    [
        (100.5, 0.4, "pass"),
        (99.5, 0.4, "pass"),
        (100.5, 0.6, "inconclusive"),
        (101.5, 0.6, "inconclusive"),
        (100.0, np.inf, "inconclusive"),
        (101.5, 0.4, "fail"),
        (98.5, 0.4, "fail"),
        (-100.0, 0.0, "fail"),
    ],
)
def test_the_three_verdicts(value, uncertainty, expected):
    assert verdict(model([value]), twin([100], uncertainty)) == expected


def test_a_twins_uncertainty_counts_when_the_twin_is_the_one_checked():
    assert verdict(twin([100], 2.0), model([100])) == "inconclusive"


@pytest.mark.parametrize(
    ("found", "wanted", "cause"),
    [
        (model([1, np.nan]), twin([1, 2]), "not finite"),
        (model([1, 2]), twin([1, np.nan]), "not finite"),
        (model([np.nan]), twin([np.nan]), "not finite"),
        (model([np.inf]), twin([np.inf]), "not finite"),
        (model([]), twin([]), "no points"),
        (model([1]).rename(K="J"), twin([1]), "model gave no K"),
        (model([1]), twin([1]).drop_vars("K"), "twin gave no K"),
        (model([1, 1], x=[0, 1]), twin([1, 1], x=[0, 2]), "different values of x"),
        (model([1, 1], x=[0, 1]), twin([1, 1], x=[5, 6]), "different values of x"),
        (model([1, 1], x=[0, 1]), twin([1, 1], x=[1, 0]), "different values of x"),
        (model([1, 1]).drop_vars("x"), twin([1, 1]), "different values of x"),
        (model([1, 1]), twin([1]), "shapes differ"),
        (model([1, 1]).isel(x=0), twin([1, 1]), "shapes differ"),
        (model([1], dim="y"), twin([1]), "shapes differ"),
        (model([1], units="ksi"), twin([1]), "units differ"),
        (model([1], units=None), twin([1], units=None), "units differ"),
        (model([1]), twin([1]).drop_vars("K_uncertainty"), "no mesh uncertainty"),
        (model([1]), twin([1], np.nan), "no mesh uncertainty"),
        (model([2]), twin([1], -5.0), "no mesh uncertainty"),
        (model([1e-9]), twin([0]), "reference is zero"),
    ],
)
def test_what_cannot_be_compared_fails_and_says_why(found, wanted, cause):
    check = compare(ONE_PER_CENT, found, wanted)
    assert check.verdict == "fail"
    assert cause in check.problem


def test_zero_against_zero_proves_nothing_without_a_floor():
    assert verdict(model([0]), twin([0])) == "inconclusive"
    assert verdict(model([0.009]), twin([0]), floor=1) == "pass"
    assert verdict(model([0.011]), twin([0]), floor=1) == "fail"


def test_a_floor_does_not_loosen_a_check_of_a_larger_value():
    assert verdict(model([10.2]), twin([10]), floor=5) == "fail"


def test_one_bad_point_among_many_fails_and_is_the_one_reported():
    check = compare(ONE_PER_CENT, model([1000] * 99 + [1.02]), twin([1000] * 99 + [1]))
    assert (check.verdict, check.at, check.value) == ("fail", {"x": 99}, 1.02)


def test_a_failing_point_outranks_an_uncertain_one():
    check = compare(ONE_PER_CENT, model([1, 1.02]), twin([1, 1], ("x", [np.inf, 0])))
    assert (check.verdict, check.at) == ("fail", {"x": 1})


def test_a_curve_is_measured_against_its_peak_within_the_region():
    found, wanted = model([100, 0.5, 1e6], role="curve"), twin([100, 0, 3e6], role="curve")
    assert verdict(found, wanted) == "fail"
    assert verdict(found, wanted, region=lambda x: x.values < 2) == "pass"
    assert verdict(found * 1.02, wanted, region=lambda x: x.values < 2) == "fail"
    assert verdict(wanted, wanted, region=lambda x: x.values < 0) == "fail"


def test_a_large_curve_does_not_hide_an_error_in_a_small_one():
    def family(dataset, sizes):
        return dataset.assign(K=(xr.DataArray(sizes, {"a": [1, 2]}) * dataset["K"]).assign_attrs(dataset["K"].attrs))

    found, wanted = model([1, 2], role="curve"), twin([1, 2], role="curve")
    assert verdict(family(found, [1, 1000]), family(wanted, [1, 1000])) == "pass"
    assert verdict(family(found, [1.05, 1000]), family(wanted, [1, 1000])) == "fail"


@pytest.mark.parametrize(
    ("found", "wanted", "sense"),
    [
        ([100.5], [100], "safe"),
        ([99.5], [100], "unsafe"),
        ([-99.5], [-100], "unsafe"),
        ([100.9, 99.8], [100, 100], "unsafe"),
    ],
)
def test_a_model_that_reads_low_anywhere_is_unsafe(found, wanted, sense):
    assert compare(ONE_PER_CENT, model(found), twin(wanted), is_demand=True).sense == sense


def test_a_difference_within_the_uncertainty_is_neither_safe_nor_unsafe():
    for value in (99.9, 100.1):
        assert compare(ONE_PER_CENT, model([value]), twin([100], 0.2), is_demand=True).sense == ""


def test_round_off_is_not_called_unsafe():
    assert compare(ONE_PER_CENT, model([100 - 1e-13]), twin([100]), is_demand=True).sense == ""


def test_only_passes_add_up_to_a_pass():
    assert overall(["pass", "pass"]) == "pass"
    assert overall(["pass", "inconclusive"]) == overall([]) == "inconclusive"
    assert overall(["pass", "inconclusive", "fail"]) == "fail"


@pytest.mark.parametrize(
    ("value", "uncertainty", "expected"),
    [(140, 1, "pass"), (99, 0.5, "pass"), (97, 0.5, "fail"), (101, 4, "inconclusive"), (152, 1, "fail")],
)
def test_a_tolerance_can_differ_on_its_two_sides(value, uncertainty, expected):
    lopsided = Check("model-error", "model", "K", "twin", 0.5, "a test", tolerance_below=0.02)
    assert compare(lopsided, model([120, value]), twin([100, 100], uncertainty)).verdict == expected


def test_a_field_is_judged_by_its_root_mean_square_within_the_region():
    def field(values):
        return xr.Dataset(
            {"K": (("y", "x"), values, {"units": "MPa", "role": "field"})}, {"y": range(10), "x": range(10)}
        )

    even = np.full((10, 10), 100.0)
    wanted = field(even).assign(K_uncertainty=(("y", "x"), 0 * even)).assign_attrs(method="finite-element")
    spike = np.eye(100)[0].reshape(10, 10)
    assert compare(ONE_PER_CENT, field(even + 9 * spike), wanted).difference == pytest.approx(0.009)
    assert verdict(field(even + 11 * spike), wanted) == "fail"
    assert verdict(field(even + 11 * spike), wanted, region=lambda _: spike == 0) == "pass"
    assert verdict(field(even), wanted, region=lambda _: spike < 0) == "fail"
