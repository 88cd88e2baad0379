"""Newman's opening stress at a finite ratio of the peak to the flow stress."""

import numpy as np
import pytest
from pytest import approx

from bondline import analytic, cases
from bondline.analytic.growth import count_cycles, opening_ratio
from bondline.cases.growth import driving, life
from support import bundled

LAW = {"type": "newman", "C": 1.5e-7, "m": 3, "constraint": 1.8}
PATCHED = bundled("growth-spectrum", {"load.spectrum": None, "load.stress_ratio": 0.1, "growth.law": LAW})
REVERSED = PATCHED.replace({"patch": None, "load.stress_ratio": -1})


def warnings(case):
    return " ".join(analytic.solve(case, "rose").warnings)


def test_the_opening_stress_has_the_values_of_newmans_equations():
    """They were worked out separately from the coefficients of Newman (1984)."""
    assert opening_ratio(0.25, 1.5, 0.3) == approx(0.45638, abs=1e-5)
    assert opening_ratio([0, -1], 1.8, 0.3) == approx([0.352, 0.266], abs=5e-4)
    assert opening_ratio([0.8, 1], 3, 0.3) == approx([0.8, 1])


def test_without_the_key_the_law_is_its_limit_at_zero_stress():
    without, at_zero, usual = (
        float(analytic.solve(REVERSED.replace({"growth.law": LAW | more}), "rose").life_cycles)
        for more in ({}, {"stress_to_flow": 0}, {"stress_to_flow": 0.3})
    )
    assert without == at_zero
    assert without / usual == approx((0.734 / 0.625) ** 3, rel=3e-3)
    assert "stress_to_flow" not in REVERSED.to_dict()["growth"]["law"]


@pytest.mark.parametrize(
    "changes",
    [
        {"load.stress_ratio": -0.3},
        {"load.stress_ratio": None, "load.spectrum": [0.2, 1, -0.1, 0.6]},
        {"load.valley_temperature_change": 60},
        {"load.temperature_change": 60},
    ],
)
def test_whatever_makes_r_negative_at_the_tip_asks_for_the_key(changes):
    case = PATCHED.replace(changes)
    assert "no stress_to_flow" in warnings(case)
    assert "stress_to_flow" not in warnings(case.replace({"growth.law.stress_to_flow": 0.3}))


def test_a_ratio_of_zero_or_more_needs_no_warning():
    assert "stress_to_flow" not in warnings(PATCHED.replace({"load.stress_ratio": 0}))


def test_the_warning_is_about_the_face_that_grows_faster():
    lengths = PATCHED.half_lengths()
    membrane, bending = np.multiply.outer([[1, 10], [6, -6]], np.ones_like(lengths))
    driver = life.Driver([life.Stretch(0.0, lengths, lengths[-1])], [0.1, 1], [membrane, bending])
    rates = life.face_rates(driver, count_cycles([0.1, 1]), PATCHED.growth.law.rate, 0.0, lengths)
    assert (rates[1] > rates[0]).all()
    assert "no stress_to_flow" in " ".join(driving.law_warnings(PATCHED, driver, 30))


def test_a_ratio_below_the_fit_is_named():
    case = REVERSED.replace({"growth.law.stress_to_flow": 0.3})
    assert "outside its data" not in warnings(case)
    assert "R at the tip falls to -1.5" in warnings(case.replace({"load.stress_ratio": -1.5}))


@pytest.mark.parametrize("value", [-0.1, 1, 30])
def test_an_impossible_ratio_is_refused(value):
    with pytest.raises(cases.CaseError, match=r"growth\.law\.stress_to_flow: .* from 0 to below 1"):
        PATCHED.replace({"growth.law.stress_to_flow": value})
