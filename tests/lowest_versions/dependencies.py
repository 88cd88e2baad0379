"""A short tour of the command that uses every dependency. `make lowest` runs it with their lowest versions."""

import importlib.metadata
import json
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
import xarray as xr
from distributed import LocalCluster
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from bondline import cases

ROOT = Path(__file__).parents[2]
PINS = [Requirement(each) for each in runpy.run_path(str(ROOT / "scripts/lowest_versions.py"))["pins"]()]
imported = set()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tour")


@pytest.fixture
def bondline(folder):
    """Runs the command, requires that it succeed, and notes the modules that it imported."""

    def run(*arguments, **variables):
        command = [sys.executable, "-X", "importtime", "-m", "bondline.cli", *arguments]
        done = subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, encoding="utf-8")
        imported.update(re.findall(r"^import time:.*\| +(\w+)", done.stderr, re.MULTILINE))
        assert done.returncode == 0, done.stdout[-2000:] + re.sub(r"import time:.*\n", "", done.stderr)
        return done.stdout

    return run


def test_the_lowest_versions_are_the_ones_installed():
    assert [str(pin) for pin in PINS if importlib.metadata.version(pin.name) not in pin.specifier] == []


def test_help_and_schema(bondline):
    assert "--baseline" in bondline("verify", "--help")
    assert "patched-crack" in json.dumps(json.loads(bondline("schema")))


def test_a_crack_and_a_joint_verify_against_their_baselines(bondline, folder):
    names = ("octagon-cracked", "strap-double")
    bondline("verify", *names, "--no-solid", "--baseline", str(ROOT / "baselines"), "--out", "two", "--jobs", "2")
    assert len(json.loads((folder / "two/results.json").read_text("utf-8"))["cases"]) == 2


def test_a_plate_is_verified_with_scipys_solver_and_printed(bondline, folder):
    bondline("verify", "boron-load-attraction", "--out", "plate", "--jobs", "1", BONDLINE_SOLVER="superlu")
    bondline("report", "plate", "--pdf")
    assert (folder / "plate/report.pdf").read_bytes().startswith(b"%PDF")


def test_a_spectrum_in_a_workbook_gives_the_life_of_the_same_list(bondline, folder):
    text = cases.bundled()["growth-spectrum"].read_text("utf-8")
    loads = re.search(r"^spectrum = (.*)$", text, re.MULTILINE)[1]
    workbook = openpyxl.Workbook()
    for load in json.loads(loads):
        workbook.active.append([load])
    workbook.save(folder / "loads.xlsx")
    (folder / "growth.toml").write_text(text.replace(loads, '"loads.xlsx"'), "utf-8")
    from_workbook, from_list = (
        json.loads(bondline("solve", case, "--model", "rose", "--json"))["cases"][0]["results"]
        for case in ("growth.toml", "growth-spectrum")
    )
    assert from_workbook == from_list


def test_a_sweep_runs_on_a_cluster(bondline, folder):
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        options = ("--vary", "patch.thickness=0.5,1", "--model", "rose", "--scheduler", cluster.scheduler_address)
        bondline("sweep", "boron-load-attraction", *options, "--out", "sweep.nc")
    with xr.open_dataset(folder / "sweep.nc") as sweep:
        thin, thick = sweep.skin_stress_under_patch.values.ravel()
    assert thin > thick > 0


def test_a_patch_is_designed_and_exported(bondline, folder):
    (folder / "wanted.toml").write_text(bondline("new", "patch-design"), "utf-8")
    bondline("design", "wanted.toml", "--out", "design")
    for name, mark in [("plies.dxf", b"PLY_01"), ("plan.msh", b"$MeshFormat"), ("deck.bdf", b"CPENTA")]:
        bondline("export", "design/design.toml", "--out", name)
        assert mark in (folder / name).read_bytes()


def test_the_tour_used_every_dependency():
    owners = importlib.metadata.packages_distributions()
    used = {canonicalize_name(owner) for module in imported for owner in owners.get(module, ())}
    # Every twin uses gmsh, but in a process of its own whose imports are not seen here.
    assert {canonicalize_name(pin.name) for pin in PINS} - used <= {"gmsh"}
