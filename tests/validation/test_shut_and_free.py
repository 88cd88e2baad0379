"""A crack that is pressed shut, and what a restrained skin would do if it were free."""

import json

import pytest
from pytest import approx

from bondline import cases
from bondline.cases.results.notices import notices_of
from bondline.validation import free_skin, solvers
from support import bondline, bundled, coarser_meshes, crack_case, write

pytestmark = pytest.mark.shares_solves


@pytest.mark.parametrize("solver", ["recommended", "rose", "fe-line-spring"])
def test_a_crack_in_compression_has_no_k_and_does_not_overlap(solver):
    with coarser_meshes():
        found = solvers.solve(crack_case({"load.sigma_y": -100}), solver)
    assert found.K.item() == 0 and not found.get("crack_opening", found.K).any()
    assert found.K.units == "MPa*m^0.5" and [each.code for each in notices_of(found)].count("crack-shut") == 1


def test_a_crack_that_is_shut_on_both_faces_has_no_k_of_any_kind():
    found = solvers.solve(bundled("cylinder-bulging", {"bending": "linear", "load.pressure": -0.01}), "recommended")
    assert found.K_rms.item() == found.K_max.item() == found.K_membrane.item() == 0


def test_a_growing_crack_keeps_the_negative_k_of_its_valley():
    changes = {"load.stress_ratio": -1.0, "load.temperature_change": 0, "cure": None}
    found = solvers.solve(bundled("growth-tapered", changes), "multi-inclusion")
    assert found.K_range.values == approx(2 * found.K_peak.values)


def test_solve_shows_the_free_skins_k_beside_a_restrained_one(tmp_path):
    free = solvers.solve(crack_case({"bending": "large-deflection", "adhesive.material.nu": 0.35}), "recommended")
    text = cases.bundled()["circular-patch"].read_text("utf-8").split("[crack]")[0]
    write(tmp_path / "case.toml", f"{text}[crack]\nhalf_length = [5, 10]\n[load]\nsigma_y = 100\n")
    options = "solve", "case.toml", "--model", "recommended"
    shown = json.loads(bondline(*options, "--json", cwd=tmp_path).stdout)["cases"][0]["free_skin"]
    assert (shown["K_rms"], shown["K_max"]) == approx((free.K_rms.item(), free.K_max.item()))
    assert f"a K_max of {free.K_max.item():.3g} " in bondline(*options, cwd=tmp_path).stdout


def test_there_is_no_free_skin_where_nothing_would_bend_and_a_reason_where_no_model_can():
    assert free_skin.of(crack_case({"patch.sides": 2})) is None
    assert "is not known" in free_skin.of(crack_case({"load.tau_xy": 20})).sentence("mm-MPa")
