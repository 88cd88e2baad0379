"""The same work on a real Dask scheduler and two workers, on the loopback interface."""

import json
import socket
import subprocess

import pytest
import xarray as xr
from distributed import Client

import warm_python
from bondline import cases, validation
from support import bondline, command, write

VARY, MODELS = "0.5:2:10", ["rose", "fe-rigid-bond"]


def dask(*arguments, cwd):
    line = [warm_python.program(), "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    return subprocess.Popen([*line, "--dashboard-address", "127.0.0.1:0"], cwd=cwd, stderr=subprocess.DEVNULL)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, and the workers' processes. They run in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    file = ("--scheduler-file", str(folder / "scheduler.json"))
    started = [dask("scheduler", "--port", "0", *file, cwd=folder)]
    try:
        started += [dask("worker", *file, "--nthreads", "1", "--no-nanny", cwd=folder) for _ in range(2)]
        with Client(scheduler_file=file[1], timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_worker_killed_in_the_middle_leaves_the_sweep_complete_and_identical(cluster, tmp_path):
    client, workers = cluster
    write(tmp_path / "a.toml")
    arguments = ["sweep", "a.toml", "--vary", f"patch.thickness={VARY}", "--model", MODELS[0], "--model", MODELS[1]]
    arguments += ["--out", "s.nc", "--scheduler", client.scheduler.address]
    with subprocess.Popen(command(*arguments, warm=True), cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run:
        assert any(line.startswith("[") for line in run.stderr)
        assert all(client.processing().values()), "both workers should have tasks"
        workers[0].kill()
        run.stderr.read()
    assert run.returncode == 0 and len(client.nthreads()) == 1
    local = validation.sweep(cases.load(tmp_path / "a.toml"), {"patch.thickness": VARY}, MODELS, jobs=1)
    assert (local.status == "ok").all()
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "s.nc"), local)


@pytest.mark.shares_solves
def test_verify_brings_back_its_files_and_takes_its_baselines_along(cluster, tmp_path):
    write(tmp_path / "a.toml")
    options = "verify", "a.toml", "--no-solid", "--model", "rose", "--baseline", "kept", "--json"
    assert (
        bondline("verify", "a.toml", "--no-solid", "--baseline", "kept", "--update-baseline", cwd=tmp_path).returncode
        == 0
    )
    run = bondline(*options, "--out", "far", "--scheduler", cluster[0].scheduler.address, cwd=tmp_path)
    assert run.returncode == 0
    assert "regression" in {check["rung"] for check in json.loads(run.stdout)["cases"][0]["checks"]}
    assert validation.load(tmp_path / "far/a.nc").verdict == "pass"


def test_a_worker_with_other_solvers_is_refused(cluster, monkeypatch):
    monkeypatch.setenv("BONDLINE_SOLVER", "superlu")
    case = cases.load(cases.bundled()["circular-patch"])
    with pytest.raises(cases.MissingDependencyError, match="same environment"):
        validation.sweep(case, {"patch.thickness": "1,2"}, "rose", scheduler=cluster[0].scheduler.address)


def test_a_scheduler_that_is_not_there_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr(validation.workers, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:  # Bound, so that nobody else has the port, and not listening.
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(cases.CaseError, match="no Dask scheduler answers"):
            case = cases.load(cases.bundled()["circular-patch"])
            validation.sweep(case, {"patch.thickness": "1,2"}, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
