"""The name of a role works wherever a solver's does."""

import json

import pytest

from bondline import analytic, cases, fem, validation
from bondline.fem.catalogue import TWINS
from support import bondline, bundled


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("two-sided-cold", "fe-solid"),
        ("cavity-flat", "fe-solid"),
        ("coupon-s1-peak", "fe-solid"),
        ("growth-coupon-s8", "fe-solid"),
        ("pull-off-tilted", "fe-solid"),
        ("lap-single", "fe-continuum"),
        ("bond-corner-square", "fe-corner"),
        ("sonic-damped", "fe-sandwich-plate"),
        ("sonic-bare", "fe-kirchhoff-plate"),
    ],
)
def test_the_fullest_twin_of_each_kind(name, twin):
    assert TWINS.for_case(bundled(name), "fe-fullest").stands_for == twin


@pytest.mark.parametrize(("name", "model"), [("two-sided-cold", "layered-crack"), ("bending-ellipse", "bonded-plates")])
def test_the_recommended_model_of_a_crack(name, model):
    by_role, by_name = (analytic.solve(bundled(name), each) for each in ("recommended", model))
    assert (by_role.attrs["model"], by_role.attrs["stands_for"]) == ("recommended", model)
    assert by_role.equals(by_name)


def test_a_kind_with_no_recommended_model_is_told_so():
    with pytest.raises(cases.CaseError, match=r"recommended stands for no model of this lap\. Give"):
        analytic.solve(bundled("lap-single"), "recommended")


def test_a_plate_that_no_solid_takes_does_not_fall_back_to_sheets():
    case = bundled("two-sided-cold", {"adhesive.material.nu": 0.499})
    assert "fe-two-sheet" in fem.twins(case)
    with pytest.raises(cases.CaseError, match="incompressible"):
        fem.solve(case, "fe-fullest")


def test_results_are_keyed_by_the_role_and_say_what_it_stood_for(tmp_path):
    run = bondline("solve", "bond-corner-square", "--model", "fe-fullest", "--json", cwd=tmp_path)
    (entry,) = json.loads(run.stdout)["cases"]
    assert (list(entry["results"]), entry["stands_for"]) == (["fe-fullest"], {"fe-fullest": "fe-corner"})
    assert (
        "fe-fullest stands for fe-corner."
        in bondline("solve", "bond-corner-square", "--model", "fe-fullest", cwd=tmp_path).stdout
    )


def test_a_reference_and_a_sweep_can_name_a_role():
    case = bundled("bond-corner-square", {})
    order = float(fem.solve(case, "fe-corner").singularity_order)
    reference = {"models": ["fe-fullest"], "quantity": "singularity_order", "value": 1.1 * order, "units": "1"}
    wrong = case.replace(
        {"reference": [reference | {"tolerance": "1 %", "evidence": "exact", "source": "a wrong value"}]}
    )
    checks = validation.verify(wrong, ["corner-singularity"]).checks
    assert [(each.model, each.verdict) for each in checks if each.rung == "evidence"] == [("fe-fullest", "fail")]
    swept = validation.sweep(case, {"load.shear_stress": [5, 10]}, models=["fe-fullest"], jobs=1)
    assert swept.singularity_order.sel(model="fe-fullest").values == pytest.approx(order)
