"""What the commands do to files, and what they do when nobody can read what they print."""

import contextlib
import json
import os
import shutil
import stat
import subprocess
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bondline import cases, fem, validation
from bondline.cases import reading
from bondline.cases.files.output import file_types
from bondline.cli.commands import app
from bondline.validation import solvers, suite, workers
from bondline.validation.sizing import procedure
from bondline.validation.sweeps.run import Sweep
from support import PLATE, ROOT, bondline, command, write

pytestmark = pytest.mark.shares_solves

LAP = (ROOT / "tests/stored/format-1/case.toml").read_text("utf-8")
LIFE = reading.starter("crack-growth").replace("stress_ratio = 0.05", 'spectrum = "block.csv"')
WRONG_REFERENCE = """
[[reference]]
models = ["shear-lag"]
quantity = "peak_shear_stress"
value = 99.0
units = "MPa"
tolerance = "1 %"
evidence = "exact"
source = "a guess"
"""
SOLVE = "solve life.toml --model rose"
SWEEP = "sweep life.toml --model rose --vary load.sigma_y=100,110"
UPDATE = "verify cases --baseline baselines --update-baseline"


@contextlib.contextmanager
def in_this_process(folder):
    """Yields a function that runs a command line in the folder, with no worker processes."""
    here = workers.Workers(0)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr("signal.signal", lambda *_: None)
        patch.setattr(workers, "Workers", lambda *_: here)
        yield lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs")
    write(folder / "cases/lap.toml", LAP)
    write(folder / "life.toml", LIFE)
    write(folder / "block.csv", "0.1\n1.0\n0.2\n0.8\n")
    write(folder / "gusts.csv", "0.3\n1.0\n")
    write(folder / "sizing.toml", reading.starter("patch-design"))
    write(folder / "notes.txt", "mine")
    with in_this_process(folder) as run:
        assert run(UPDATE).exit_code == 0
    return folder


@pytest.fixture
def run(first_run, tmp_path):
    with in_this_process(shutil.copytree(first_run, tmp_path / "copy")) as run:
        yield run


@pytest.fixture
def no_solving(monkeypatch):
    """Every command stops, with the status 77, where it would start to solve."""

    def stop(*_, **__):
        raise SystemExit(77)

    work = (solvers, "solve"), (Sweep, "run"), (procedure, "design"), (fem, "export"), (suite, "_verify_one")
    for owner, name in work:
        monkeypatch.setattr(owner, name, stop)


def contents(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("line", "link"),
    [
        (f"{SOLVE} --equivalent-stress life.toml", None),
        (f"{SOLVE} --equivalent-stress cases/../block.csv", None),
        (f"{SOLVE} --equivalent-stress notes.txt", None),
        (f"{SOLVE} --equivalent-stress s.csv", ("s.csv", "block.csv")),
        (f"{SWEEP} --out s.nc --csv block.csv", None),
        (f"{SWEEP} --out block.csv", None),
        (f"{SWEEP} --vary load.spectrum=block.csv,gusts.csv --out s.nc --csv gusts.csv", None),
        (f"{SWEEP} --out results/lap.nc", None),
        (f"{SWEEP} --out s.nc", ("s.nc.points", "block.csv")),
        (f"{SWEEP} --out s.nc --model fe-two-sheet", ("s.png", "life.toml")),
        ("diff results results --html results/results.json", None),
        ("diff results results --html results/lap.nc", None),
        ("diff results results --html results/report.html", None),
        ("diff results results --html cases/lap.toml", None),
        ("design sizing.toml --out results", None),
        ("design sizing.toml --out .", ("design.toml.superseded", "sizing.toml")),
        ("export life.toml --force --out a.inp", ("a.inp", "block.csv")),
        ("verify life.toml --out .", ("life.nc", "block.csv")),
        ("verify life.toml --out .", ("life.fe-two-sheet.vtu", "block.csv")),
        ("verify cases --baseline baselines --out .", ("results.json", "baselines/lap.baseline.json")),
        ("verify cases --baseline . --update-baseline", ("lap.baseline.json", "cases/lap.toml")),
        ("report results", ("results/report.html", "results/lap.nc")),
    ],
)
def test_no_command_replaces_an_input_or_a_file_of_another_type(run, no_solving, line, link):
    for make_link in (Path.symlink_to, Path.hardlink_to):
        if link:
            Path(link[0]).unlink(missing_ok=True)
            make_link(Path(link[0]), Path(link[1]).absolute())
        before = contents()
        refused = run(line)
        assert (refused.exit_code, refused.stdout, "overwrite" in refused.stderr) == (2, "", True)
        assert contents() == before


@pytest.mark.parametrize(
    ("line", "files"),
    [
        (f"{SOLVE} --equivalent-stress stress.txt", ["stress.txt"]),
        (f"{SWEEP} --out dataset --csv table.dat", ["dataset", "table.dat"]),
        ("diff results results --html page", ["page"]),
        ("report results", ["results/report.html"]),
        ("export life.toml --force --out plies.dxf", ["plies.dxf"]),
        (UPDATE, ["results/lap.nc", "results/results.json", "results/junit.xml", "baselines/lap.baseline.json"]),
    ],
)
def test_a_command_replaces_its_own_output_and_keeps_its_permissions(run, line, files):
    if not Path(files[0]).exists():
        assert run(line).exit_code == 0
    for name in files:
        Path(name).chmod(0o640)
        os.utime(name, (0, 0))
    assert run(line).exit_code == 0
    for status in map(os.stat, files):
        assert (stat.S_IMODE(status.st_mode), status.st_mtime > 0) == (0o640, True)
    assert not list(Path().rglob("unfinished-*"))


def test_a_report_is_recognised_whatever_its_title(run):
    assert CliRunner().invoke(app, ["report", "results", "--title", "Patch design: wing"]).exit_code == 0
    assert file_types.type_of(Path("results/report.html")) == file_types.REPORT


def test_the_public_functions_refuse_a_file_of_another_type(run):
    case, before = cases.load("life.toml"), contents()
    Path("a.dxf").symlink_to("life.toml")
    for write_over_the_case in (
        lambda: validation.write_equivalent_stress(case, solvers.solve(case, "rose"), "life.toml"),
        lambda: validation.sweep(case, {"load.sigma_y": [100]}, ["rose"], out="life.toml", jobs=0),
        lambda: fem.export(case, "a.dxf", overwrite=True),
    ):
        with pytest.raises(cases.CaseError, match="holds a case"):
            write_over_the_case()
    Path("a.dxf").unlink()
    assert contents() == before


@pytest.mark.parametrize(
    ("line", "failing"), [("diff results results --html page.html", 1), (f"{SWEEP} --out s.nc --csv s.csv", 2)]
)
def test_a_full_disk_leaves_every_old_file_as_it_was(run, monkeypatch, line, failing):
    assert run(line).exit_code == 0
    before, written = contents(), []

    def fill_up(descriptor):
        written.append(descriptor)
        if len(written) == failing:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_up)
    refused = run(line.replace("110", "120").replace("diff results", "diff cases/../results"))
    assert (refused.exit_code, refused.stdout, "No space left" in refused.stderr) == (2, "", True)
    journal = {Path("s.nc.points"): None}
    assert contents() | journal == before | journal


def test_a_baseline_whose_case_has_left_the_folder_fails(run):
    shutil.copy("baselines/lap.baseline.json", "baselines/gone.baseline.json")
    whole = run("verify cases --baseline baselines --json")
    assert (whole.exit_code, "the case gone has vanished" in whole.stderr) == (1, True)
    assert [each["verdict"] for each in json.loads(whole.stdout)["cases"]] == ["pass", "fail"]
    assert run("report results").exit_code == 1
    assert run("verify cases/lap.toml --baseline baselines").exit_code == 0


@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        ("a plug-in that fails", 2, "no baseline will be written"),
        ("a plug-in that is not given", 1, "mine every quantity against its baseline: it is not loaded"),
        ("a check that fails", 1, "its baseline was not written"),
    ],
)
def test_an_update_that_would_spoil_a_baseline_leaves_it_as_it_was(run, fault, status, message):
    write(Path("broken.py"), "import a_module_that_is_absent")
    write(Path("cases/lap.toml"), LAP.replace("400.0", "410.0") + (WRONG_REFERENCE if "check" in fault else ""))
    if "not given" in fault:
        baseline = Path("baselines/lap.baseline.json")
        write(baseline, baseline.read_text().replace('"shear-lag"', '"mine"'))
    before = contents("baselines")
    refused = run(f"{UPDATE} --plugin broken.py" if fault == "a plug-in that fails" else UPDATE)
    assert (refused.exit_code, message in refused.stdout + refused.stderr) == (status, True)
    assert contents("baselines") == before


def test_a_plug_in_that_fails_only_in_a_worker_fails_the_case_and_writes_no_baseline(run):
    write(Path("shy.py"), "import multiprocessing\nassert multiprocessing.parent_process() is None")
    ended = bondline(*UPDATE.replace("baselines", "new").split(), "--plugin", "shy.py", cwd=Path.cwd())
    assert (ended.returncode, "shy.py raised AssertionError" in ended.stderr) == (1, True)
    assert not contents("new")


def test_an_update_mends_a_damaged_baseline(run):
    before = contents("baselines")
    write(Path("baselines/lap.baseline.json"), '{"format": 1, "na')
    assert (run(UPDATE).exit_code, contents("baselines")) == (0, before)


@pytest.mark.parametrize(
    "line",
    [
        "solve slip.toml",
        "verify cases slip.toml",
        "sweep slip.toml --vary load.sigma_y=1,2 --out s.nc",
        "sweep plate.toml --vary skin.material.E=71000,71e9 --out s.nc",
        "export slip.toml --out a.inp",
        "design sizing.toml",
    ],
)
def test_a_modulus_in_pascals_is_pointed_out_before_any_solving(run, no_solving, line):
    in_pascals = (
        "{ E = 72e9, nu = 0.33, alpha = 22e-6, strength = 420, yield_strength = 310, fracture_toughness = 100 }"
    )
    write(Path("plate.toml"))
    write(Path("slip.toml"), PLATE.replace("71000.0", "71e9"))
    write(Path("sizing.toml"), reading.starter("patch-design").replace('"2024-T3 clad"', in_pascals, 1))
    stopped = run(line)
    assert (stopped.exit_code, stopped.stderr.count("skin.material.E: ")) == (77, 1)


def run_with_streams(line, *, warm=False, **streams):
    return subprocess.run(command(*line.split(), warm=warm), **{"stderr": subprocess.PIPE} | streams, text=True)


@pytest.fixture
def closed_pipe():
    """The writing end of a pipe whose reader has left, as `head` does."""
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("verify cases --out again --jobs 1", "again/results.json"),
        ("diff results results --html page.html", "page.html"),
        (f"{SWEEP} --out s.nc --csv s.csv --jobs 1", "s.csv"),
        ("design sizing.toml", "design/design.toml"),
    ],
)
def test_files_are_written_and_the_status_stands_when_nobody_reads(run, closed_pipe, line, file):
    # The other commands start afresh, which shows what a new interpreter and its workers do with such streams.
    warm = line.startswith(("sweep", "design"))
    assert run_with_streams(line, warm=warm, stdout=closed_pipe, stderr=closed_pipe).returncode == 0
    assert Path(file).stat().st_size > 0


def test_streams_that_are_closed_from_the_start_do_no_harm(run):
    ended = run_with_streams("verify cases --out again --jobs 1", preexec_fn=lambda: os.closerange(1, 3))
    assert (ended.returncode, validation.diff("results", "again").passed) == (0, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="This system has no device that is always full.")
@pytest.mark.parametrize("line", ["--help", "new lap", "diff results results"])
def test_a_full_disk_under_standard_output_exits_2_with_its_cause(run, line):
    with Path("/dev/full").open("w") as full:
        ended = run_with_streams(line, stdout=full)
    assert (ended.returncode, ended.stderr) == (2, "error: cannot write to standard output: No space left on device.\n")


def test_names_outside_ascii_work_in_the_c_locale(run):
    write(Path("Fälle/Flügel.toml"), LAP)
    write(Path("Böen.csv"), Path("block.csv").read_text())
    write(Path("Rißlänge.toml"), LIFE.replace("block.csv", "Böen.csv"))
    options = {"cwd": Path.cwd(), "env": {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}}
    for line in (
        "verify Fälle --out Prüfung --baseline Maße --update-baseline --jobs 1",
        "report Prüfung --author Müller",
        "diff Prüfung Prüfung --html Änderung.html",
        "sweep Rißlänge.toml --model rose --vary load.sigma_y=100,110 --out Größe.nc --csv Größe.csv --jobs 1",
    ):
        ended = bondline(*line.split(), **options)
        assert ended.returncode == 0, ended.stderr
    assert validation.load("Prüfung/Flügel.nc").case.name == "Flügel"
    assert "Müller" in Path("Prüfung/report.html").read_text("utf-8")
    assert run("verify Fälle --baseline Maße").exit_code == 0


def test_a_name_in_another_encoding_is_verified(run):
    Path("cases/lap.toml").rename(os.fsdecode("cases/Flügel.toml".encode("cp1252")))
    assert json.loads(run("verify cases --json").stdout)["cases"][0]["files"] == ["Flügel.nc"]


def test_a_terminal_without_a_minus_sign_still_shows_the_sign(run):
    write(Path("plate.toml"))
    shown = bondline("solve", "plate.toml", cwd=Path.cwd(), env={"PYTHONIOENCODING": "ascii"}).stdout
    signs = run("solve plate.toml").stdout.count("−")
    assert signs > 0
    assert sum(word[0] == "-" and word[1:2].isdigit() for word in shown.split()) >= signs
