import numpy as np
import pytest

from bondline.fem.solvers.convergence import REFINEMENT_RATIO, estimate


@pytest.mark.parametrize("order", [0.3, 0.5, 1, 2, 3, 6])
@pytest.mark.parametrize("meshes", [3, 4, 5])
def test_the_uncertainty_covers_the_error_at_any_order(order, meshes):
    errors = REFINEMENT_RATIO ** (-order * np.arange(meshes))
    uncertainty, trend = estimate(5 + errors)
    assert trend == "converging"
    assert errors[-1] < uncertainty < 25 * errors[-1]


@pytest.mark.parametrize("series", [[10, 20, 40], [10, 20, 30], [-1, -2, -4, -8], [100, 100.5, 101, 101.5, 102]])
def test_a_diverging_series_is_never_extrapolated(series):
    assert estimate(series) == (np.inf, "diverging")


def test_an_oscillating_series_is_bounded_by_its_spread():
    assert estimate([10, 13, 11]) == (3, "oscillating")


def test_a_constant_series_has_converged():
    assert estimate([7, 7, 7]) == estimate([0, 0, 0]) == (0, "constant")
    assert estimate([1e-15, 2e-15, 4e-15], round_off=1e-12).trend == "constant"


def test_two_meshes_that_agree_by_chance_do_not_hide_the_third():
    assert estimate([10, 11, 11]).uncertainty > 0.25


def test_remeshing_scatter_is_bounded_but_not_called_convergence():
    assert estimate([100, 100.01, 100.03]) == (pytest.approx(0.06), "scattered")


@pytest.mark.parametrize("series", [[1, 1], [1, np.nan, 1], [np.nan, 1, 1, 1], [1, 1, np.inf], [[], [], []]])
def test_too_few_meshes_or_a_bad_value_bound_nothing(series):
    assert estimate(series) == (np.inf, "invalid")


def test_one_diverging_point_leaves_a_curve_unbounded():
    assert estimate([[1.1, 10], [1.01, 20], [1.001, 40]]).uncertainty == np.inf


@pytest.mark.parametrize("order", [1, 1.5, 2, 3])
@pytest.mark.parametrize("cuts", [(3, 4, 6), (3, 4, 6, 8), (2, 3, 4)])
def test_an_unevenly_refined_series_is_covered_closely(order, cuts):
    errors = np.array(cuts, float) ** -order
    assert errors[-1] < estimate(1 + errors, refinement=cuts).uncertainty < 4 * errors[-1]
