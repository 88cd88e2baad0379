"""Results as Abaqus, CalculiX and other programs write them."""

import shutil
import subprocess

import meshio
import numpy as np
import pytest

from bondline import analytic, fem
from bondline.cases import CaseError
from bondline.cases.files.tabular.understood import readings_noted
from bondline.cases.schema.outside import Outside
from bondline.validation.runner import Run
from support import ROOT, crack_case, plate_case

FILES = ROOT / "tests" / "outside_files"
ABOUT = {"models": "rose-exact", "tolerance": "5 %", "source": "a test", "evidence": "independent-calculation"}
PATH = {"quantity": "skin_stress_along_y", "units": "MPa", "coordinate_units": "mm"}
# The deck is a quarter, so the crack opens by twice the displacement of its face.
OPENING = {"quantity": "crack_opening", "units": "mm", "coordinate_units": None, "scale": 2}
OPENING |= {"field": "U", "component": 2, "line": [[0, 0, -3], [9, 0, -3]], "ends": [0, 0.9]}
REPORT = (FILES / "path.rpt").read_text()
REPORTED = [[0, 55.635], [20, 55.635], [100, 116.318]]
COLUMNS = {"columns": ["COORD.COOR2", "S.S22"]}


def given(file, keys):
    return {key: value for key, value in (ABOUT | PATH | {"file": str(file)} | keys).items() if value is not None}


def read(file, **keys):
    return plate_case().replace({"outside": [given(file, keys)]}).outside[0]


def rows(file, **keys):
    return [list(row) for row in read(file, **keys).rows]


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save


def test_a_field_report_is_read_without_its_summary(saved):
    assert rows(FILES / "path.rpt", **COLUMNS) == rows(FILES / "path.rpt", columns=[2, 4]) == REPORTED
    with pytest.raises(CaseError, match=r"line 24: .*NoValue"):
        read(FILES / "path.rpt", columns=["COORD.COOR2", "S.Max. Principal"])
    for row in ("               1     ", "               2     ", "               7     "):
        with pytest.raises(CaseError, match=r"line 2[345]"):
            read(saved("a.rpt", REPORT.replace(f"\n{row}", "\n   lost in transit ", 1)), **COLUMNS)


def test_frames_and_parts_of_a_report_are_chosen_by_the_case(saved):
    later = REPORT.replace("Increment      1", "Increment      2").replace("116.318", "120.")
    two_frames = saved("frames.rpt", REPORT + later)
    with pytest.raises(CaseError, match=r"frame: .* holds 2 frames.*1 \(Pull, Increment 1: .*2 \(Pull, Increment 2"):
        read(two_frames, **COLUMNS)
    assert [rows(two_frames, **COLUMNS, frame=frame)[-1][1] for frame in (1, 2)] == [116.318, 120]
    with pytest.raises(CaseError, match="holds 2 frames"):
        read(two_frames, **COLUMNS, frame=3)

    two_parts = saved("parts.rpt", REPORT + later[later.index("Field Output reported") :].replace("SKIN", "PATCH"))
    with pytest.raises(CaseError, match=r"region: .* SKIN-1 and PATCH-1"):
        read(two_parts, **COLUMNS)
    assert rows(two_parts, **COLUMNS, region="skin-1") == REPORTED
    assert rows(saved("variables.rpt", later.replace("S.S22", "U.U2 ") + REPORT), **COLUMNS) == REPORTED


def test_the_two_faces_of_a_shell_are_told_apart(saved):
    text = REPORT.replace("S.Max. Principal", "           S.S22").replace("@Loc 1\n-", "@Loc 2\n-")
    assert rows(saved("shell.rpt", text), columns=[2, "S.S22 @Loc 2"]) == REPORTED
    with pytest.raises(CaseError, match="no column"):
        read(saved("shell.rpt", text), **COLUMNS)


XY = """
                                   S:S11 PI: SKIN-1   S:S22 PI: SKIN-1
                X                        path               path

                 0.                  NoValue             55.635
                20.                   -1.5E-03           55.635
               100.                    2.               116.318

  MINIMUM                             -1.5E-03           55.635
  AT X =                              20.                 0.
"""


def test_an_xy_report_is_read_with_its_wrapped_names(saved):
    assert rows(saved("xy.rpt", XY), columns=["X", "S:S22 PI: SKIN-1 path"]) == REPORTED
    plain = "\n        X          S22   \n\n         0.     55.635\n        20.     55.635\n       100.    116.318\n\n"
    assert rows(saved("plain.rpt", plain)) == REPORTED
    appended = saved("appended.rpt", plain.replace("55.635", "1.") + plain)
    with pytest.raises(CaseError, match="holds 2 frames"):
        read(appended)
    assert rows(appended, frame=2) == REPORTED


def test_reports_of_both_kinds_in_one_file_are_told_apart_by_their_lines(saved):
    both = saved("abaqus.rpt", REPORT + XY)
    with pytest.raises(CaseError, match="belong to none of the report's tables"):
        read(both, columns=[1, 3])
    assert rows(both, columns=[1, 3], first_line=REPORT.count("\n") + 1) == REPORTED
    assert rows(both, columns=[2, 4], last_line=REPORT.count("\n")) == REPORTED


def test_a_table_that_repeats_its_points_for_each_frame_needs_the_frame(saved):
    lines = [f"job.odb,Step-1,Increment {n},SKIN-1,{y},{n * s}" for n in (1, 2) for y, s in REPORTED]
    file = saved("abaqus.csv", "\n".join(["ODB Name,Step,Frame,Part Instance Name,Y,S-S22", *lines]))
    with pytest.raises(CaseError, match="holds 2 frames"):
        read(file, columns=["Y", "S-S22"])
    assert rows(file, columns=["Y", "S-S22"], frame=1) == REPORTED
    assert rows(saved("log.csv", "time,y,S22\n1,0,5\n2,20,6\n"), columns=["y", "S22"]) == [[0, 5], [20, 6]]


@pytest.mark.parametrize(
    "text",
    [
        ",y,S22\n0,0.0,5.5\n1,20.0,6.5\n",
        "Node Label,y,S22\n14,0.0,5.5\n9,20.0,6.5\n",
        "gauge,y,S22,remark\nroot,0.0,5.5,\ntip,20.0,6.5,came loose\n",
    ],
)
def test_columns_that_only_label_the_rows_are_ignored(saved, text):
    assert rows(saved("a.csv", text)) == [[0, 5.5], [20, 6.5]]


def test_headings_in_an_unusual_order_are_not_misread(saved):
    assert rows(saved("field.csv", "S22,y,x\n5.5,2.0,1.0\n")) == [[1, 2, 5.5]]
    with pytest.raises(CaseError, match=r"columns = \[2, 1\]"):
        read(saved("curve.csv", "stress,y\n5.5,2.0\n"))


@pytest.mark.parametrize("heading", ["y (in),stress [ksi]", "y,stress\n(in),(ksi)"])
def test_units_in_headings_are_used_and_a_clash_is_refused(saved, heading):
    file = saved("a.csv", f"{heading}\n1.0,8.0\n")
    found = read(file, units=None, coordinate_units=None)
    assert (found.units, found.coordinate_units) == ("ksi", "in")
    assert rows(file, units="kip/in^2", coordinate_units="inch") == [[1, 8]]
    with pytest.raises(CaseError, match=r"\.units: .*is in ksi, but the case says MPa"):
        read(file, coordinate_units="in")
    with pytest.raises(CaseError, match=r"coordinate_units: .*is in in, but the case says mm"):
        read(file, units="ksi")
    assert rows(file, coordinate_units="in", scale=6.895) == [[1, 8 * 6.895]]


def test_a_unit_must_be_given_somewhere_and_be_the_same_for_x_and_y(saved):
    with pytest.raises(CaseError, match="does not give the unit"):
        read(saved("a.csv", "y,stress\n1.0,8.0\n"), units=None)
    with pytest.raises(CaseError, match="Give both in one unit"):
        read(saved("a.csv", "x (mm),y (in),stress\n1.0,2.0,8.0\n"), coordinate_units=None)


@pytest.mark.parametrize(("name", "keys"), [("face.frd", {}), ("face.dat", {"region": "FACE"})])
def test_calculix_results_are_read_in_the_frame_that_the_case_names(name, keys):
    with pytest.raises(CaseError, match=r"frame: .* holds 2 frames"):
        read(FILES / name, **OPENING | keys)
    case, verdicts = crack_case(), []
    for frame in (1, 2):
        (evidence,) = Run(case.replace({"outside": [given(FILES / name, OPENING | keys | {"frame": frame})]})).evidence
        verdicts.append(evidence.judge(analytic.solve(case, "rose-exact")).verdict)
    assert verdicts == ["pass", "fail"]  # The second step has half the load.
    first = rows(FILES / name, **OPENING | keys, frame=1)[0]
    assert first == pytest.approx([0, 2 * 7.139634e-3], rel=1e-6)


def test_components_go_by_name_and_run_together_numbers_are_split(saved):
    keys = OPENING | {"field": "STRESS", "component": "sxx", "frame": 1, "scale": 1}
    assert rows(FILES / "face.frd", **keys)[0] == [0, -28.0963]
    head, records = (FILES / "face.frd").read_text().split("    2C")
    windows = head + "    2C" + records.replace("E+", "E+0").replace("E-", "E-0")
    assert rows(saved("windows.frd", windows), **keys) == rows(FILES / "face.frd", **keys)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: text.rindex("    1PSTEP")], "may not have finished"),
        (lambda text: text[: text.rindex(" -3")], "has no end"),
        (lambda text: text.replace("7.13963E-03", "***********"), r"line \d+ is not a node"),
        (lambda text: text.replace(" 7.13963E-03", ""), "The file is damaged"),
        (lambda text: text.replace("           1\n -4", "           2\n -4"), "is binary"),
    ],
)
def test_a_damaged_frd_file_is_refused(saved, damage, message):
    with pytest.raises(CaseError, match=message):
        read(saved("a.frd", damage((FILES / "face.frd").read_text())), **OPENING, frame=1)


def test_printed_results_need_their_set_their_nodes_and_global_axes(saved):
    keys = OPENING | {"frame": 1}
    with pytest.raises(CaseError, match="FACE and MIDDLE"):
        read(FILES / "face.dat", **keys)
    with pytest.raises(CaseError, match="GLOBAL=YES"):
        read(FILES / "face.dat", **keys | {"field": "E"})
    alone = saved("alone.dat", (FILES / "face.dat").read_text())
    with pytest.raises(CaseError, match=r"nodes: .*has no coordinates"):
        read(alone, **keys, region="FACE")
    by_frd, by_deck = (rows(alone, **keys, region="FACE", nodes=str(FILES / n)) for n in ("face.frd", "face.inp"))
    assert np.array(by_frd) == pytest.approx(np.array(by_deck), rel=1e-5)
    with pytest.raises(CaseError, match="node 2 has results but no coordinates"):
        read(alone, **keys, region="FACE", nodes=str(saved("other.inp", "*NODE\n1, 0., 0., -3.\n")))


def test_printed_stresses_lie_at_their_integration_points():
    found = rows(FILES / "face.dat", field="S", component="syy", frame=1, z=-2.661895)
    assert len(found) == 3
    assert found[0] == [5440.069, 376.3266, 99.99931]
    assert len(rows(FILES / "face.dat", field="S", columns=["integ.pnt.", "syy"], frame=1)) == 9


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_both_files_of_a_run_of_our_own_deck_are_read_as_they_are(tmp_path):
    case = crack_case()
    fem.export(case, tmp_path / "job.inp")
    subprocess.run(["ccx", "job"], cwd=tmp_path, check=True, capture_output=True)
    run = Run(case.replace({"outside": [given(tmp_path / name, OPENING) for name in ("job.frd", "job.dat")]}))
    checks = [each.judge(analytic.solve(case, "rose-exact")) for each in run.evidence]
    assert [check.verdict for check in checks] == ["pass", "pass"]
    assert checks[0].points_compared == checks[1].points_compared > 5


def write_mesh(path, points, values=None, cell="vertex", **options):
    points = np.array(points, float)
    cells = np.arange(len(points)).reshape((-1, 1) if cell == "vertex" else (1, -1))
    values = np.arange(len(points), dtype=float) if values is None else values
    meshio.write_points_cells(path, points, [(cell, cells)], {"S": values}, **options)
    return path


def test_the_prism_of_our_own_decks_is_read(saved):
    coordinates = " ".join(f"0 {y} 0" for y in range(15))
    numbers = " ".join(map(str, range(15)))
    text = f"""# vtk DataFile Version 4.2
One prism
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 15 double
{coordinates}
CELLS 1 16
15 {numbers}
CELL_TYPES 1
26
POINT_DATA 15
SCALARS S double 1
LOOKUP_TABLE default
{numbers}
"""
    found = rows(saved("prism.vtk", text), field="S", line=[[0, 0, 0], [0, 2, 0]], ends=[0, 2])
    assert found == [[0, 0], [1, 1], [2, 2]]


def test_rounded_coordinates_do_not_drop_nodes_from_a_line_or_a_plane(tmp_path):
    exact = np.linspace([100, 200, 0], [110, 207, 0], 22)
    file = write_mesh(tmp_path / "line.vtu", [[float(f"{each:.5e}") for each in point] for point in exact])
    assert len(rows(file, field="S", line=exact[[0, -1]].tolist(), ends=[0, 1])) == 22
    file = write_mesh(tmp_path / "plane.vtu", [[0, 0, 0], [10, 0, 1e-14], [0, 10, -2e-14]])
    assert len(rows(file, field="S", z=0)) == len(rows(file, field="S")) == 3


@pytest.mark.parametrize("cut", [{"z": 0}, {"line": [[0, 0, 0], [0, 20, 0]], "ends": [0, 20]}])
def test_a_node_that_only_just_misses_a_cut_is_never_dropped_in_silence(tmp_path, cut):
    file = write_mesh(tmp_path / "a.vtu", [[0, 0, 0], [0, 10, 0.004], [0, 20, 0], [0, 0, 0.01], [0, 20, 3]])
    with pytest.raises(CaseError, match=r"takes 2 of the nodes, and only just misses 1 more.*within = 0\.0044"):
        read(file, field="S", **cut)
    assert [len(rows(file, field="S", within=each, **cut)) for each in (0.0044, 0.002)] == [3, 2]


def test_frames_of_a_gmsh_file_are_chosen_and_its_values_follow_their_nodes(saved):
    text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 0 20 0\n$EndNodes\n"
    text += "$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n"
    for time in (1, 2):
        text += f'$NodeData\n1\n"S"\n1\n{time}.0\n3\n{time - 1}\n1\n2\n2 {time}2\n1 {time}1\n$EndNodeData\n'
    file = saved("a.msh", text)
    with pytest.raises(CaseError, match=r"1 \(time 1\.0\), 2 \(time 2\.0\)"):
        read(file, field="S")
    assert rows(file, field="S", frame=1) == [[0, 0, 11], [0, 20, 12]]


def test_frames_of_an_xdmf_file_are_chosen(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with meshio.xdmf.TimeSeriesWriter("a.xdmf") as writer:
        writer.write_points_cells(np.eye(3)[:, :2], [("triangle", np.array([[0, 1, 2]]))])
        for time in (1.0, 2.0):
            writer.write_data(time, point_data={"S": np.full(3, 10 * time)})
    with pytest.raises(CaseError, match="holds 2 frames"):
        read(tmp_path / "a.xdmf", field="S")
    assert rows(tmp_path / "a.xdmf", field="S", frame=2)[0] == [1, 0, 20]


def test_a_tecplot_mesh_is_read_unless_it_has_several_zones(tmp_path):
    file = write_mesh(tmp_path / "a.dat", [[0, 0, 0], [1, 0, 0], [0, 1, 0]], cell="triangle")
    assert rows(file, field="S")[2] == [0, 1, 2]
    text = file.read_text()
    file.write_text(text + text[text.index("ZONE") :])
    with pytest.raises(CaseError, match="several zones"):
        read(file, field="S")


def test_each_file_says_what_was_understood():
    with readings_noted() as lines:
        Outside.model_validate(given(FILES / "path.rpt", COLUMNS))
        Outside.model_validate(given(FILES / "face.frd", OPENING | {"frame": 2}))
    assert "Abaqus's field output report, SKIN-1, Pull, Increment 1" in lines[0]
    assert "coordinate from 'COORD.COOR2', value from 'S.S22'; values in MPa, coordinates in mm; 3 rows" in lines[0]
    assert "frame 2 of 2 (step 2, increment 1, " in lines[1]
    assert "points lie on the line" in lines[1]
    assert "DISP, component D2" in lines[1]
