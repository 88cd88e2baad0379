"""Models from outside, and Bondline as a plug-in of pytest."""

import json
import subprocess
import sys

import pytest

from bondline import analytic, validation
from support import PLATE, bondline, plate_case, python, write

pytestmark = pytest.mark.shares_solves

MODEL = """
from bondline import validation

@validation.register_model(
    "mine", kind="patched-plate", quantities=["skin_stress_under_patch"], source="Us", validity="Any",
    checks=[validation.Against("fe-rigid-bond", 0.01, "A reason.")],
)
def mine(case):
    return {"skin_stress_under_patch": (case.load.sigma_y, "MPa")}
"""
WRONG = """
[[reference]]
models = "rose"
quantity = "stiffness_ratio"
value = 77
units = "1"
tolerance = "1 %"
evidence = "exact"
source = "a guess"
"""


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ('"MPa"', '"ksi"', 1, "the plug-in mine: it gave skin_stress_under_patch in ksi"),
        ("case.load.sigma_y", "1 / 0", 1, "the plug-in mine raised ZeroDivisionError: division by zero, at line 9"),
        ("case.load.sigma_y", "[1, 2]", 1, "has the shape (2,)"),
        ('"mine"', '"rose"', 2, "plug-in mine.py: the name 'rose' is taken"),
        ('"fe-rigid-bond"', '"fe-rigid"', 2, "Did you mean 'fe-rigid-bond'"),
        ("def mine", "def mine mine", 2, "plug-in mine.py raised SyntaxError"),
    ],
)
def test_a_bad_plug_in_is_named_and_the_others_run(tmp_path, old, new, status, message):
    write(tmp_path / "mine.py", MODEL.replace(old, new))
    run = bondline("solve", write(tmp_path / "case.toml"), "--plugin", "mine.py", "--json", cwd=tmp_path)
    assert (run.returncode, message in run.stderr) == (status, True), run.stderr
    assert "rose" in json.loads(run.stdout)["cases"][0]["results"]


def test_an_installed_package_needs_no_option_and_a_case_loads_nothing(tmp_path):
    write(tmp_path / "ours.py", MODEL)
    write(tmp_path / "ours-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: ours\nVersion: 1\n")
    write(tmp_path / "ours-1.dist-info/entry_points.txt", "[bondline.plugins]\nours = ours\n")
    (tmp_path / "work").mkdir()
    assert '"mine"' in bondline("models", "--json", cwd=tmp_path / "work", env={"PYTHONPATH": str(tmp_path)}).stdout
    case = write(tmp_path / "work/case.toml", f'plugin = "../ours.py"\n{PLATE}')
    assert "plugin: unknown key" in bondline("solve", case, cwd=tmp_path / "work").stderr


def run_pytest(folder, *arguments):
    return subprocess.run(
        [sys.executable, "-m", "pytest", *arguments], cwd=folder, capture_output=True, encoding="utf-8"
    )


def test_pytest_makes_an_item_of_each_check(tmp_path):
    write(tmp_path / "cases/plate.toml", PLATE + WRONG)
    write(tmp_path / "cases/broken.toml", "kind = 1")
    write(tmp_path / "cases/ours.toml", '[[material]]\nname = "a"\nfamily = "skin"')
    chosen = "stiffness_ratio or broken or (verification and skin_stress_under_patch)"
    run = run_pytest(tmp_path, "--bondline", "cases", "-k", chosen, "-n", "2", "--junitxml", "out.xml")
    assert (run.returncode, "2 failed, 3 passed" in run.stdout) == (1, True), run.stdout
    assert all(each in run.stdout for each in ("value:", "reference:  77", "tolerance:  1.00 %", "reason:"))
    assert "verification-rose-skin_stress_under_patch-against-fe-rigid-bond" in (tmp_path / "out.xml").read_text()


def test_unasked_it_does_nothing_but_its_fixture_is_there(tmp_path):
    write(tmp_path / "case.toml")
    write(
        tmp_path / "test_it.py",
        "import sys\ndef test_light(): assert not {'numpy', 'typer', 'pydantic'} & set(sys.modules)\n"
        "def test_fixture(bondline_case): assert bondline_case('case.toml').kind != bondline_case('disbond').kind\n",
    )
    assert "2 passed" in run_pytest(tmp_path).stdout
    assert python("import sys, bondline.cli.pytest_plugin; print('numpy' in sys.modules)", cwd=tmp_path) == "False\n"


def test_assert_agrees_fails_as_verify_would():
    solution = analytic.solve(plate_case(), "rose")
    stress = solution.skin_stress_under_patch.item()
    validation.assert_agrees(solution, 1.005 * stress, "skin_stress_under_patch", 0.01)
    for reference, quantity in (
        (1.02 * stress, "skin_stress_under_patch"),
        (float("nan"), "skin_stress_under_patch"),
        (solution, "K"),
    ):
        with pytest.raises(AssertionError, match="fail: "):
            validation.assert_agrees(solution, reference, quantity, 0.01)


def test_a_quantity_that_no_check_covers_is_not_shown_as_verified(tmp_path):
    model = MODEL.replace('["skin_stress_under_patch"]', '{"skin_stress_under_patch": "MPa", "my_guess": "mm"}')
    model = model.replace('"MPa")}', '"MPa"), "my_guess": (1e9, "mm")}').replace("0.01,", "0.9,")
    write(tmp_path / "mine.py", model)
    run = bondline("verify", write(tmp_path / "case.toml"), "--plugin", "mine.py", "--model", "mine", cwd=tmp_path)
    assert "not verified: mine my_guess" in run.stdout
    assert "mine: not verified, since no verification check covers it: my_guess" in run.stderr
    assert json.loads((tmp_path / "results/results.json").read_text())["cases"][0]["unverified"] == {
        "mine": ["my_guess"]
    }
    for _ in ("as verify wrote it", "as it is rebuilt"):
        assert "in part. Not verified: my_guess" in (tmp_path / "results/report.html").read_text("utf-8")
        bondline("report", "results", "--plugin", "mine.py", cwd=tmp_path)
