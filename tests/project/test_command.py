import json

import pytest
from typer.testing import CliRunner

from bondline import analytic, fem
from bondline.cli.commands import app
from support import PLATE, bondline, python, write


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command in this process, which is quicker where a test needs no process of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    return lambda *arguments: CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_a_new_case_solves_with_every_model_that_applies(run, tmp_path):
    write(tmp_path / "repair.toml", run("new", "patched-crack").stdout)
    solved = run("solve", "repair.toml", "--json")
    document = json.loads(solved.stdout)
    (case,) = document["cases"]
    assert (solved.exit_code, document["format"]) == (0, 1)
    assert " ".join(case) == "name kind warnings results warning_details stands_for left_out free_skin"
    assert (case["name"], list(case["results"])) == (
        "repair",
        ["bonded-sheets", "crack-bridging", "layered-crack", "rose", "rose-exact", "recommended"],
    )
    assert case["warnings"][0] in solved.stderr


def test_json_is_metric_and_the_terminal_follows_the_case(run):
    results = json.loads(run("solve", "two-sided-cold", "--model", "rose", "--json").stdout)["cases"][0]["results"]
    assert results["rose"]["K"].pop("expected_error").keys() == {"low", "high"}
    assert results["rose"]["K"] == {"value": pytest.approx([10.3754, 10.9991], rel=1e-5), "units": "MPa*m^0.5"}
    text = run("solve", "two-sided-cold", "--model", "rose").stdout
    assert "K in ksi√in" in text
    assert "9.4421" in text


def test_a_twin_is_solved_by_name_and_shows_its_uncertainty(run):
    assert "63.072 ± " in run("solve", "boron-load-attraction", "--model", "fe-rigid-bond", "--model", "rose").stdout


def test_the_catalogue_lists_every_model_and_twin(run):
    names = [*analytic.models(), *fem.twins()]
    assert [each["name"] for each in json.loads(run("models", "--json").stdout)["models"]] == names
    text = run("models").stdout
    assert all(f" {name} " in text for name in names)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("solve", "bad.toml"), "bad.toml: skin.thickness: must be positive"),
        (("verify", "bad.toml"), "bad.toml: skin.thickness: must be positive"),
        (("solve", "bent.toml"), "bent.toml: load.tau_xy: "),
        (("verify", "bent.toml"), "bent.toml: load.tau_xy: "),
        (("solve", "god.toml"), "Did you mean 'good.toml'?"),
        (("solve", "empty"), "empty: cannot be read"),
        (("solve", "good.toml", "--model", "roze"), "Did you mean 'rose'?"),
        (("solve", "good.toml", "--model", "crack-bridging"), "not patched-plate"),
        (("verify", "good.toml", "--model", "fe-two-sheet"), "is a twin"),
        (("verify", "empty"), "no .toml files"),
        (("verify", "good.toml", "--out", "bad.toml"), "cannot write bad.toml"),
        (("verify", "good.toml", "--update-baseline"), "--baseline DIR"),
        (("verify", "good.toml", "--jobs", "0"), "--jobs"),
        (("new", "bracket"), "patched-crack"),
    ],
)
def test_bad_input_exits_2_with_its_cause_and_writes_nothing(run, tmp_path, arguments, message):
    write(tmp_path / "good.toml")
    write(tmp_path / "bad.toml", PLATE.replace("3.0", "-3.0"))
    write(tmp_path / "bent.toml", PLATE.replace("restrained", "linear") + "tau_xy = 5.0")
    (tmp_path / "empty").mkdir()
    outcome = run(*arguments)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
    assert not (tmp_path / "results").exists()


def test_a_slip_is_solved_with_a_warning(run, tmp_path):
    write(tmp_path / "slip.toml", PLATE.replace("71000.0", "71.0"))
    outcome = run("solve", "slip.toml")
    assert outcome.exit_code == 0
    assert "warning: slip.toml: skin.material.E: 71 MPa is very small" in outcome.stderr


def test_a_solve_that_reaches_no_answer_exits_1_and_keeps_the_others(run, tmp_path):
    write(tmp_path / "a.toml", PLATE.replace("patched-plate", "patched-crack") + "[crack]\nhalf_length = 1e6\n")
    outcome = run("solve", "a.toml", "--json")
    assert outcome.exit_code == 1
    assert list(json.loads(outcome.stdout)["cases"][0]["results"]) == ["rose", "strip-patch"]


@pytest.mark.parametrize(
    "error", ["ModuleNotFoundError('gmsh')", "OSError('libGLU.so.1: cannot open shared object file')"]
)
def test_without_gmsh_models_solve_and_verify_says_what_to_install(tmp_path, error):
    write(tmp_path / "broken/gmsh.py", f"raise {error}")
    options = {"cwd": tmp_path, "env": {"PYTHONPATH": str(tmp_path / "broken")}}
    assert bondline("solve", "circular-patch", **options).returncode == 0
    for arguments in (("verify",), ("solve", "circular-patch", "--model", "fe-two-sheet")):
        outcome = bondline(*arguments, **options)
        assert (outcome.returncode, outcome.stdout) == (2, "")
        assert "pip install gmsh" in outcome.stderr
        assert "libglu1-mesa" in outcome.stderr


def test_help_imports_no_numerical_library(tmp_path):
    script = """
import sys
from bondline.cli.commands import app
for arguments in (["--help"], ["verify", "--help"]):
    app(arguments, standalone_mode=False)
print({"numpy", "scipy", "xarray", "pandas", "gmsh", "skfem", "matplotlib", "pint"} & set(sys.modules))
"""
    assert python(script, cwd=tmp_path).endswith("set()\n")
