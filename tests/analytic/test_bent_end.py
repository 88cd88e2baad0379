"""`patch-end` where the skin bends, and the blocks and the round-off of the series that it shares."""

import numpy as np
import pytest
from pytest import approx

from bondline import analytic, cases
from bondline.analytic.bending import panel, section
from bondline.cases.results import patch_end
from bondline.cases.results.notices import notices_of
from bondline.fem.catalogue import TWINS
from bondline.validation.regression.drift import drifts
from bondline.validation.regression.record import contents, record
from bondline.validation.survey import families
from support import bundled

STRIP = {"patch.shape": "full-width", "patch.width": None, "patch.steps": None, "skin.width": None}


def repair(changes):
    return bundled("bending-tapered-end", changes)


def codes(solution):
    return {each.code for each in notices_of(solution)}


@pytest.mark.parametrize("bending", ["linear", "large-deflection"])
def test_a_full_width_patch_gives_the_doubler(bending, monkeypatch):
    """The doubler's Euler beams run from pin to pin, so it has neither the plates nor the cut."""
    case = repair(STRIP | {"bending": bending, "load.temperature_change": 0})
    # A plate that is pulled along y alone contracts sideways, and the doubler cannot, so neither has any contraction.
    case = case.replace({"skin.material.nu": 1e-6, "patch.material.nu12": 1e-6})
    # Nor do the doubler's beams shear, which would lower the moment at the tip by 1.3 %.
    shear_stiffness = section._transverse_shear
    monkeypatch.setattr(section, "_transverse_shear", lambda *layer: 100 * shear_stiffness(*layer))
    loaded = {"bending": bending, "skin.free_length": 110, "load.line_load": 192}
    found, doubler = analytic.solve(case, "patch-end"), patch_end.doubler(case).replace(loaded)
    expected = analytic.solve(doubler, "coupled-beams")
    shear, moment = expected.peak_shear_stress.item(), expected.tip_moment.item()
    assert found.end_shear_stress.item() == approx(shear, rel=0.001)
    assert found.skin_bending_stress_at_patch_tip.item() == approx(-6 * moment / 1.6**2, abs=0.1)
    # The doubler's peel is vertical, so it holds the shear times the tip's slope. The cut strip turns with its chord.
    slope = moment / np.sqrt(192 * case.skin.laminate.D[1, 1])
    assert found.end_peel_stress.item() == approx(expected.peak_peel_stress.item(), abs=0.01 + shear * abs(slope))


def test_a_cured_cross_ply_whose_bond_yields_follows_the_twin():
    changes = {"patch.layup": "[0/90/90/0]", "adhesive.material.yield_shear": 2, "bending": "linear"}
    case = repair(changes | {"cure": {"temperature": 60, "edge": "infinite", "heated_radius": 60}})
    model, twin = analytic.solve(case, "patch-end"), TWINS["fe-patch-end"].function(case, 0.4)
    assert model.end_shear_stress == 2 and model.end_shear_strain > 1.2 * 2 / 460
    for name, values in twin.items():
        assert model[name].values == approx(values.values, abs=0.005 * np.abs(values).max().item() + 1e-9), name


def test_a_weak_ply_and_a_weak_skin_are_named_beside_the_values_at_the_end():
    case = repair(STRIP | {"bending": "linear", "patch.material.strength1": 20})
    warnings = notices_of(analytic.solve(case, "patch-end"))
    assert any("strength1" in each and "ply_stress_1_at_end" in each for each in warnings)
    # The mean stress at the tip is 120 MPa, so only the bending can take the skin past this.
    case = repair(STRIP | {"skin.material.yield_strength": 140})
    warnings = notices_of(analytic.solve(case, "patch-end"))
    assert any("yield_strength" in each and "skin_bending_stress_at_patch_tip" in each for each in warnings)


def test_a_taper_that_ends_in_a_corner_on_the_axis_is_refused():
    case = repair({"patch.shape": "octagon", "patch.corner_cut": 34})
    with pytest.raises(cases.CaseError, match="patch: the y axis must cross"):
        analytic.solve(case, "patch-end")


def test_round_off_does_not_bend_a_very_long_thin_strip():
    """With no load but σ_y, statics puts all of it through the section, on the skin's mid-plane."""
    case = bundled("bending-strip")
    forces = panel.Panel(case, 20.0).at_the_centre
    assert forces[1] + forces[7] == approx(300, rel=1e-5)
    nudged = panel.Panel(case.replace({"skin.material.E": 71000 * (1 + 1e-12)}), 20.0).at_the_centre
    assert nudged[[1, 4, 7, 10]] == approx(forces[[1, 4, 7, 10]], rel=1e-8)


def test_a_crack_under_a_short_full_width_patch_follows_the_twin():
    case = families.design("full-width-patches", (11, 20))[0]
    model, twin = analytic.solve(case, "bonded-plates"), TWINS["fe-two-plate"].function(case, 0.35)
    for name in ("K_rms", "patch_stress_over_crack"):
        assert model[name].item() == approx(twin[name].item(), rel=0.003)
    assert "peel-of-short-crack" not in codes(model)
    assert "peel-of-short-crack" in codes(analytic.solve(case.replace({"crack.half_length": 4}), "bonded-plates"))


@pytest.mark.parametrize(("stands_for", "verdict"), [("bonded-plates", "pass"), ("coupled-beams", "fail")])
def test_the_recommended_model_may_drift_as_far_as_the_one_that_it_stands_for(stands_for, verdict):
    solution = analytic.solve(bundled("doubler-one-sided"), "recommended")[["peak_shear_stress"]]
    old = record(contents(solution), solution)
    moved = solution.copy(data={"peak_shear_stress": solution.peak_shear_stress.values * (1 + 1e-7)})
    new = record(contents(moved), moved.assign_attrs(stands_for=stands_for))
    (check,) = drifts("recommended", new, old, "before", checks=(), same_mesher=True)
    assert check.verdict == verdict
