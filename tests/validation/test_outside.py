import meshio
import numpy as np
import pytest

from bondline import analytic, validation
from bondline.cases import CaseError
from bondline.validation.report import pages
from bondline.validation.runner import Run
from bondline.validation.storage import store
from support import crack_case, plate_case

pytestmark = pytest.mark.shares_solves

ABOUT = {"models": "rose-exact", "tolerance": "1 %", "source": "a test", "evidence": "experiment"}
PATH = {"quantity": "skin_stress_along_y", "units": "ksi", "coordinate_units": "in"}


def judged(case, file, keys):
    run = Run(case.replace({"outside": [ABOUT | {"file": str(file)} | keys]}))
    return run.evidence[0].judge(analytic.solve(case, "rose-exact"))


def test_a_path_in_other_units_is_checked_plotted_and_stored(tmp_path):
    case = plate_case()
    curve = analytic.solve(case, "rose-exact").skin_stress_along_y[2::7]
    rows = "".join(
        f"7;{y / 25.4};{stress / 6.894757}\n" for y, stress in zip(curve.y.values, curve.values, strict=True)
    )
    (file := tmp_path / "path.csv").write_text("Run 4\nnode;y;S22\n" + rows.replace(".", ","))
    keys = PATH | {"columns": ["y", "S22"]}
    assert judged(case, file, keys | {"scale": 1.02}).verdict == "fail"
    result = validation.verify(
        case.replace({"outside": [ABOUT | {"file": str(file)} | keys]}), ["rose-exact"], solid=False
    )
    file.unlink()
    store.save(result, tmp_path / "result.nc")
    stored = validation.load(tmp_path / "result.nc")
    assert (stored.checks[-1].rung, stored.checks[-1].verdict, stored.case) == ("evidence", "pass", result.case)
    assert stored.solutions["outside-1"].skin_stress_along_y.values == pytest.approx(curve.values, rel=1e-6)
    assert "a test (outside-1)" in pages.case_page(stored, [])


def test_values_are_matched_to_their_cracks(tmp_path):
    case = crack_case({"crack.half_length": [5, 10, 20]})
    short, _, long = analytic.solve(case, "rose-exact").K.values
    keys = {"quantity": "K", "units": "MPa*m^0.5", "coordinate_units": "mm"}
    for rows, verdict in ((f"20,{long}\n5,{short}", "pass"), (f"5,{long}\n20,{short}", "fail")):
        (tmp_path / "k.csv").write_text(rows)
        assert judged(case, tmp_path / "k.csv", keys).verdict == verdict


def test_a_field_is_read_from_a_mesh(tmp_path):
    case = plate_case()
    field = analytic.solve(case, "rose-exact").skin_stress_field
    x, y = np.meshgrid(field.grid_x, field.grid_y)
    points = np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()])[x.ravel() >= 0]
    stress = np.column_stack([0 * field.values.ravel(), field.values.ravel()])[x.ravel() >= 0]
    meshio.write_points_cells(tmp_path / "s.vtu", points, [("vertex", np.arange(len(points))[:, None])], {"S": stress})
    keys = {"quantity": "skin_stress_field", "units": "MPa", "coordinate_units": "mm", "field": "S", "component": 2}
    assert [judged(case, tmp_path / "s.vtu", keys | {"scale": each}).verdict for each in (1, 1.02)] == ["pass", "fail"]
    for change, message in (
        ({"field": "s"}, "Did you mean 'S'"),
        ({"z": 5}, "yields 0 points"),
        ({"component": 3}, "has 2 of them"),
    ):
        with pytest.raises(CaseError, match=message):
            judged(case, tmp_path / "s.vtu", keys | change)


@pytest.mark.parametrize(
    ("name", "text", "keys", "message"),
    [
        ("a.csv", "1000.0,10.0", {}, "lies outside the domain"),
        ("a.csv", "1.0,10.0", {"units": "furlongs"}, r"outside\[1\]\.units"),
        ("a.csv", "1.0,10.0", {"coordinate_units": None}, "coordinate_units: missing"),
        ("a.csv", "y,stress\n", {}, "holds no numbers"),
        ("a.csv", "1.0,2.0,10.0", {}, "has 3 columns"),
        ("a.csv", "1.0,10.0\n1.0,11.0", {}, "two values"),
        ("a.vtu", "<VTKFile", {"field": "S"}, "meshio cannot read it"),
        ("a.py", "open('ran', 'w')", {"field": "S"}, "meshio cannot read it"),
    ],
)
def test_bad_results_are_errors(tmp_path, name, text, keys, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(CaseError, match=message):
        judged(plate_case(), tmp_path / name, PATH | keys)
