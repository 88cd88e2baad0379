"""Every point of an outside field or curve is compared, wherever it lies, and the check counts them."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from bondline import analytic, fem
from bondline.analytic.catalogue import MODELS
from bondline.analytic.plates.repair import repair_of
from bondline.cases import CaseError
from bondline.validation.report import pages
from bondline.validation.runner import Run
from bondline.validation.storage import stored_folder
from bondline.validation.storage.outcome import Outcome
from support import ROOT, crack_case, plate_case

pytestmark = pytest.mark.shares_solves

FIELD, CURVE = "skin_stress_field", "skin_stress_along_y"
HALF_WIDTH, HALF_LENGTH = 50.8, 76.2
ABOUT = {"units": "MPa", "coordinate_units": "mm", "source": "a test", "evidence": "experiment"}


def judged(case, rows, quantity=FIELD, *, model="rose", tolerance="0.1 %", solution=None, **keys):
    given = ABOUT | {"models": model, "quantity": quantity, "tolerance": tolerance, "rows": np.array(rows).tolist()}
    (evidence,) = Run(case.replace({"outside": [given | keys]})).evidence
    return evidence.judge(analytic.solve(case, model) if solution is None else solution)


def with_stress(case, points):
    """Rows of x, y and the theory's own σ_yy, which involves no grid."""
    points = np.array(points, float)
    return np.column_stack([points, repair_of(case).skin_stress(*points.T)[:, 1]])


def scattered(count=300):
    """In all four quadrants, and well beyond the grid."""
    return np.random.default_rng(1).uniform(-1, 1, (count, 2)) * (120, 180)


def test_absurd_values_between_the_points_of_the_grid_fail():
    case = plate_case()
    field = analytic.solve(case, "rose")[FIELD]
    centre = np.array([field.grid_x[0], field.grid_y[0]])
    rows = with_stress(case, [centre + np.array([dx, dy]) for dx in (-1, 0, 1) for dy in (-1, 0, 1)])
    assert judged(case, rows).verdict == "pass"
    rows[np.arange(9) != 4, 2] = 9999
    check = judged(case, rows)
    assert (check.verdict, check.points_compared, check.points_left_out) == ("fail", 9, 0)
    assert "9 of 9 points compared" in str(check)


@pytest.mark.parametrize("point", [(-20, -30), (0, 0), (300, 10), (0.3, HALF_LENGTH - 0.2), (0, HALF_LENGTH)])
def test_one_absurd_value_fails_wherever_it_lies_and_is_located(point):
    case = plate_case()
    check = judged(case, [*with_stress(case, scattered(20)), (*point, 9999)], tolerance="5 %")
    assert (check.verdict, check.points_compared) == ("fail", 21)
    assert check.at == {"grid_x": point[0], "grid_y": point[1]}


@pytest.mark.filterwarnings("ignore::bondline.cases.ValidityWarning")
@pytest.mark.parametrize(
    ("model", "changes"),
    [
        ("rose", {}),
        ("rose", {"load.tau_xy": 60}),
        ("polygon-inclusion", {"patch.shape": "rectangle"}),
        ("multi-inclusion", {"patch.steps": [[1.0, 0.2], [1.0, 0.4]]}),
    ],
)
def test_right_values_pass_on_both_sides_of_every_edge(model, changes):
    case = plate_case(changes)
    beside_edges = [(3, HALF_LENGTH + offset) for offset in (-2.5, -1.6, -0.6, 0.4)]
    check = judged(case, with_stress(case, [*scattered(), *beside_edges]), model=model)
    assert (check.verdict, check.points_compared) == ("pass", 304)


@pytest.mark.parametrize("quantity", [FIELD, CURVE])
def test_a_point_on_an_edge_may_have_any_value_between_the_two_sides(quantity):
    case = plate_case()
    inside, outside = with_stress(case, [(0, 0), (0, HALF_LENGTH + 1e-6)])[:, 2]
    place = [0, HALF_LENGTH] if quantity == FIELD else [HALF_LENGTH]
    values = (0.95 * inside, inside, (inside + outside) / 2, outside, 1.05 * outside)
    verdicts = [judged(case, [[*place, value]], quantity, tolerance="0.5 %").verdict for value in values]
    assert verdicts == ["fail", "pass", "pass", "pass", "fail"]


def test_a_curve_is_not_blended_across_the_edge():
    case = plate_case()
    rows = with_stress(case, [(0, HALF_LENGTH * share) for share in (0.5, 0.98, 0.997, 1.003, 1.02, 2)])[:, 1:]
    check = judged(case, rows, CURVE)
    assert (check.verdict, check.points_compared) == ("pass", 6)
    rows[2, 1] = rows[2:4, 1].mean()
    assert judged(case, rows, CURVE, tolerance="5 %").verdict == "fail"


def test_a_singular_corner_is_left_out_with_its_reason():
    case = plate_case({"patch.shape": "rectangle"})
    corner = (HALF_WIDTH, -HALF_LENGTH, 500)
    check = judged(case, [*with_stress(case, [(1, 2), (3, 4)]), corner], model="polygon-inclusion")
    assert (check.verdict, check.points_compared, check.points_left_out) == ("pass", 2, 1)
    assert check.coverage == "2 of 3 points compared; left out: 1 on the patch's corners, where the stress is singular"
    assert judged(case, [corner], model="polygon-inclusion").verdict == "fail"


def test_a_solver_with_no_gauges_cannot_pass_on_the_points_that_it_reaches(monkeypatch):
    case, rose = plate_case(), MODELS["rose"]
    gives = {case.kind: tuple(each for each in rose.gives[case.kind] if each.name != "gauge_stress")}
    monkeypatch.setitem(MODELS._solvers, "rose", replace(rose, gives=gives))
    rows = with_stress(case, [(0, 0), (-20, 30), (300, 10)])
    assert judged(case, rows[:2]).verdict == "pass"
    with pytest.raises(CaseError, match=r"no value at 1 of the 3 points, such as \(300, 10\)"):
        judged(case, rows)


def test_a_twin_is_read_at_every_point_with_its_uncertainty():
    case = plate_case()
    rows = with_stress(case, [*scattered(40), (0, HALF_LENGTH), (0, HALF_LENGTH + 0.2)])
    check = judged(case, rows, model="fe-rigid-bond", tolerance="1 %", solution=fem.solve(case, "fe-rigid-bond"))
    assert (check.verdict, check.points_compared) == ("pass", 42)
    assert check.uncertainty > 0


def test_stations_and_other_curves_are_counted_and_never_extrapolated():
    case = crack_case({"crack.half_length": [5, 10, 20]})
    solution = analytic.solve(case, "rose-exact")
    keys = {"model": "rose-exact", "units": "MPa*m^0.5"}
    assert judged(case, [(5, solution.K[0]), (20, solution.K[2])], "K", **keys).points_compared == 2
    opening = solution.crack_opening[1, ::5]
    rows = np.column_stack([opening.x_over_a, opening])
    keys = {"model": "rose-exact", "units": "mm", "coordinate_units": "1", "at": 2}
    assert judged(case, rows, "crack_opening", **keys).coverage == "5 of 5 points compared"
    with pytest.raises(CaseError, match="gives crack_opening from x_over_a = "):
        judged(case, rows, "crack_opening", solution=solution.isel(x_over_a=slice(3, None)), **keys)


def test_the_count_is_in_the_json_and_the_report_and_older_checks_have_none():
    case = plate_case()
    check = replace(judged(case, with_stress(case, scattered(7))), reason="independent-calculation")
    assert asdict(check)["points_compared"] == 7
    assert "7 of 7 points compared" in pages.document([Outcome("plate", "plate", case.kind, checks=(check,))])
    folder = ROOT / "tests" / "stored" / "format-1"
    assert "points_compared" not in json.loads((folder / "results.json").read_text())["cases"][0]["checks"][0]
    assert {each.coverage for each in stored_folder.read_outcomes(folder)[0].checks} == {""}
