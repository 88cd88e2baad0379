"""Sweeps: their points, their datasets, and what survives a failure or a kill."""

import csv
import os
import signal
import sqlite3
import subprocess
import time

import numpy as np
import pytest
import xarray as xr
from pytest import approx

from bondline import analytic, cases, fem, validation
from bondline.fem.solvers import linear
from bondline.validation.sweeps import run
from support import PLATE, bondline, bundled, command, crack_case, plate_case, python, write

FRAGILE = """
import os
from bondline import validation

@validation.register_model(
    "fragile", kind="patched-plate", quantities=["skin_stress_under_patch"], source="None.", validity="None.",
    checks=[validation.Against("fe-rigid-bond", 0.005, "It only tests what a sweep does with a failure.")],
)
def fragile(case):
    'It fails on two thicknesses.'
    if case.patch.thickness == 2:
        raise ArithmeticError("two is too many")
    if case.patch.thickness == 3:
        os._exit(7)
    return {"skin_stress_under_patch": (case.patch.thickness, "MPa")}
"""


def sweep(case, vary, models=("rose",), **options):
    return validation.sweep(case, vary, models, **{"jobs": 0} | options)


@pytest.fixture
def solved(monkeypatch):
    """The models that are really run."""
    names, original = [], run._solved
    monkeypatch.setattr(run, "_solved", lambda *given: names.append(given[1]) or original(*given))
    return names


def test_a_grid_has_a_dimension_for_each_key_and_the_values_of_solve():
    case = bundled("circular-patch")
    found = sweep(case, {"load.sigma_y": "50,0.1 GPa", "patch.thickness": "0.25:4:5:log"}, ["rose", "rose-exact"])
    assert found.K.dims == ("load.sigma_y", "patch.thickness", "model", "half_length")
    assert found["patch.thickness"].values.tolist() == [0.25, 0.5, 1, 2, 4]
    assert (found["load.sigma_y"].units, found.K.units) == ("MPa", "MPa*m^0.5")
    wanted = analytic.solve(case.replace({"load.sigma_y": 50, "patch.thickness": 2}), "rose-exact").K
    assert (found.K.sel({"load.sigma_y": 50, "patch.thickness": 2, "model": "rose-exact"}) == wanted).all()


def test_bare_numbers_are_in_the_cases_units_and_the_dataset_is_not():
    found = sweep(crack_case({"units": "in-ksi"}), {"crack.half_length": "0.1:0.3:3"})
    assert found.K.dims == ("crack.half_length", "model")
    assert found["crack.half_length"].values == approx([2.54, 5.08, 7.62])


def test_words_counts_and_lay_ups_can_be_varied(tmp_path):
    case = bundled("angle-ply-mixed-mode", {})
    vary = {"patch.layup": "[0]4,[0,90]s", "patch.sides": "1:2:2", "patch.shape": ["ellipse", "rectangle"]}
    found = sweep(case, vary, out=tmp_path / "words.nc")
    assert found["patch.layup"].values.tolist() == ["[0]4", "[0,90]s"]
    assert (found.status.sel({"patch.shape": "ellipse"}) == "ok").all()
    assert (found.status.sel({"patch.shape": "rectangle"}) == "invalid").all()
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "words.nc"), found)


def test_a_sample_is_seeded_and_fills_its_ranges():
    vary = {"patch.thickness": "0.1:10:log", "load.sigma_x": "-50:50:9"}
    first, again, other = (sweep(plate_case(), vary, samples=16, seed=seed) for seed in (0, 0, 1))
    xr.testing.assert_identical(first, again)
    assert first.skin_stress_under_patch.dims == ("sample", "model")
    assert not first["patch.thickness"].equals(other["patch.thickness"])
    assert np.histogram(np.log10(first["patch.thickness"]), 4, (-1, 1))[0].tolist() == [4] * 4


def test_an_invalid_point_has_its_reason_and_stops_no_other():
    found = sweep(crack_case(), {"patch.thickness": "-1:1:3"}).squeeze()
    assert found.status.values.tolist() == ["invalid", "invalid", "ok"]
    assert "patch.thickness: must be positive" in found.reason[0].item()
    assert np.isnan(found.K[:2]).all() and found.K[2] > 0


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"patch.thikness": "1:2:3"}, {}, "Did you mean 'thickness'"),
        ({"patch": "1:2:3"}, {}, "is a table"),
        ({"cure.temperature": "1:2:3"}, {}, "no table cure"),
        ({"patch.thickness": "1:2"}, {}, "needs the number of values"),
        ({"patch.thickness": "1:2:2.5"}, {}, "is not a range"),
        ({"patch.thickness": "0:2:3:log"}, {}, "cannot reach or cross zero"),
        ({"patch.thickness": "1 MPa:2:3"}, {}, "not a unit for a length"),
        ({"patch.thickness": "1,1"}, {}, "twice"),
        ({"patch.shape": "a:b:3"}, {}, "no range"),
        ({"patch.thickness": "1:2:999999999999", "skin.thickness": "1:2:9999999"}, {}, "limits are 1 and 1,000,000"),
        ({"patch.thickness": "1:2"}, {"samples": 10**12}, "limits are"),
        ({}, {}, "nothing to vary"),
    ],
)
def test_a_bad_request_is_refused_at_once(vary, options, message):
    with pytest.raises(cases.CaseError, match=message):
        sweep(plate_case(), vary, **options)


def test_a_result_is_reused_only_for_the_same_case_model_and_versions(tmp_path, solved, monkeypatch):
    def count(case, models=("rose",), values="1,2"):
        solved.clear()
        sweep(case, {"patch.thickness": values}, models, out=tmp_path / "kept.nc")
        return len(solved)

    case = plate_case()
    assert (count(case), count(case), count(case, values="1,2,3")) == (2, 0, 1)
    assert count(case, ("rose", "rose-exact")) == 2
    assert count(case.replace({"skin.thickness": 3.001})) == 2
    monkeypatch.setenv("BONDLINE_SOLVER", "superlu")
    assert count(case) == 2


def test_loads_on_one_geometry_share_each_factorisation(monkeypatch):
    pytest.importorskip("cvxopt")
    calls, original = [], linear._cholmod_factors
    monkeypatch.setattr(linear, "_cholmod_factors", lambda matrix: calls.append(1) or original(matrix))
    case = bundled("cooled-disc", {})
    vary = {"load.sigma_y": "50,100", "load.temperature_change": "-80,-20"}
    found = sweep(case, vary, ["fe-rigid-bond"])
    swept = len(calls)
    alone = fem.solve(case.replace({"load.sigma_y": 100, "load.temperature_change": -20}), "fe-rigid-bond")
    assert swept <= len(calls) - swept + 2  # Another load may need another mesh or two to settle.
    assert found.skin_stress_under_patch[1, 1, 0] == alone.skin_stress_under_patch


def test_a_script_with_no_main_guard_can_use_processes(tmp_path):
    write(tmp_path / "a.toml")
    script = """
from bondline import cases, validation
print(validation.sweep(cases.load("a.toml"), {"patch.thickness": "1,2"}, "rose").status.values.ravel())
"""
    (tmp_path / "script.py").write_text(script)
    assert (
        python("import runpy; runpy.run_path('script.py', run_name='__main__')", cwd=tmp_path).strip() == "['ok' 'ok']"
    )


def test_a_solver_that_raises_or_dies_fails_only_its_own_points(tmp_path):
    write(tmp_path / "a.toml")
    (tmp_path / "fragile.py").write_text(FRAGILE)
    options = "--model", "fragile", "--plugin", "fragile.py", "--out", "s.nc", "--jobs", "1"
    assert bondline("sweep", "a.toml", "--vary", "patch.thickness=1:101:101", *options, cwd=tmp_path).returncode == 1
    found = xr.load_dataset(tmp_path / "s.nc").squeeze()
    assert np.flatnonzero(found.status != "ok").tolist() == [1, 2]
    assert "two is too many" in found.reason[1].item() and "exit code 7" in found.reason[2].item()


def test_after_a_kill_the_same_command_resumes_and_gives_the_same_dataset(tmp_path):
    write(tmp_path / "a.toml", PLATE.replace('"mm-MPa"', '"mm-MPa"\ntitle = "=1+1"'))
    arguments = ["sweep", "a.toml", "--vary", "patch.thickness=0.5:2:8", "--model", "rose", "--model", "fe-rigid-bond"]
    arguments += ["--out", "s.nc", "--csv", "s.csv", "--jobs", "1"]
    with subprocess.Popen(
        command(*arguments), cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as first:
        assert first.stderr.readline().startswith("[1/8]")
        first.kill()
    for _ in range(200):  # Its worker must not outlive it.
        if not subprocess.run(["ps", "-o", "stat=", "-s", str(first.pid)], capture_output=True).stdout.strip(
            b"Z \n<Nsl+"
        ):
            break
        time.sleep(0.1)
    else:
        os.killpg(first.pid, signal.SIGKILL)
        pytest.fail("a worker was left running")
    kept = sqlite3.connect(tmp_path / "s.nc.points").execute("select count(*) from points").fetchone()[0] // 2
    assert 0 < kept < 8 and not (tmp_path / "s.nc").exists()

    second = bondline(*arguments, cwd=tmp_path)
    assert second.returncode == 0 and f"{kept} reused" in second.stdout
    whole = sweep(cases.load(tmp_path / "a.toml"), {"patch.thickness": "0.5:2:8"}, ["rose", "fe-rigid-bond"], jobs=2)
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "s.nc"), whole)
    rows = list(csv.DictReader((tmp_path / "s.csv").open(encoding="utf-8-sig")))
    assert [float(row["skin_stress_under_patch (MPa)"]) for row in rows] == approx(
        whole.skin_stress_under_patch.values.ravel()
    )
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


def test_a_damaged_journal_or_a_clash_of_names_is_bad_input(tmp_path):
    write(tmp_path / "a.toml")
    (tmp_path / "s.nc.points").write_text("not a database, but long enough to be taken for one " * 9)
    for out, message in (("s.nc", "is damaged"), ("a.toml", "same path")):
        ran = bondline("sweep", "a.toml", "--vary", "patch.thickness=1,2", "--out", out, cwd=tmp_path)
        assert ran.returncode == 2 and message in ran.stderr and "Traceback" not in ran.stderr
    assert (tmp_path / "a.toml").read_text() == PLATE
