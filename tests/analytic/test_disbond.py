import numpy as np
import pytest
from pytest import approx

from bondline import analytic, cases
from support import bundled, verification_verdicts

pytestmark = pytest.mark.shares_solves


def solve(changes, model="disbond-crack"):
    return analytic.solve(bundled("disbond", {"crack.half_length": 10} | changes), model)


def test_k_rises_with_the_disbond_from_that_of_a_whole_bond():
    curve = solve({}).K_by_disbond
    assert curve.disbond_length.values == approx([0, 3, 6, 12, 24])
    assert (np.diff(curve) > 0).all()
    assert curve[0] == approx(float(solve({"disbond": None}, "rose-exact").K[0]), rel=1e-9)
    assert curve[2] == approx(float(solve({"disbond.length": 6}).K[0]), rel=1e-9)


def test_a_crack_that_is_tiny_beside_its_disbond_is_a_bare_one():
    solution = solve({"crack.half_length": 0.5, "disbond": {"length": 8, "width": 8}, "load.tau_xy": 40})
    stresses = np.array([solution.skin_stress_under_patch, solution.skin_shear_under_patch])
    assert [solution.K[0], solution.K_II[0]] == approx(stresses * np.sqrt(np.pi * 0.5e-3), rel=0.01)


def test_a_long_crack_under_a_yielding_bond_reaches_the_closed_form():
    changes = {"disbond": None, "adhesive.material.yield_shear": 12, "crack.half_length": 400}
    changes |= {"patch.width": 2000, "patch.length": 3000}
    cells, limit = solve(changes), solve(changes, "rose")
    assert limit.yield_ratio > 2
    assert cells.K[0] == approx(float(limit.K_limit), rel=0.01)
    assert cells.peak_shear_strain == approx(float(limit.peak_shear_strain), rel=0.02)
    assert cells.peak_shear_stress == 12


def test_the_cells_join_the_exact_solution_where_the_bond_starts_to_yield():
    elastic = solve({"disbond": None}, "rose-exact")
    barely = solve({"disbond": None, "adhesive.material.yield_shear": 0.999 * float(elastic.peak_shear_stress)})
    for quantity in ("K", "crack_opening", "patch_stress_over_crack", "peak_shear_strain"):
        assert barely[quantity].values == approx(elastic[quantity].values, rel=1e-4)
    assert barely.adhesive_shear.values == approx(elastic.adhesive_shear.values, abs=0.05)


def test_no_model_that_assumes_a_whole_bond_takes_a_disbond():
    case = bundled("disbond")
    assert analytic.models(case) == ["bonded-sheets", "disbond-crack", "layered-crack"]
    with pytest.raises(cases.CaseError, match=r"would put K too low\. Use disbond-crack"):
        analytic.solve(case, "rose")


def test_a_large_disbond_is_warned_of():
    assert any("the disbond spans 40%" in each for each in solve({"disbond.length": 60}).attrs["warnings"])


@pytest.mark.parametrize("name", ["on-the-faces", "to-the-tip", "load-cancels-cooling", "short-of-the-tip"])
def test_hard_disbonds_agree_with_their_twin(name):
    assert verification_verdicts(f"disbond-{name}", ["disbond-crack"]) == {"pass"}
