"""The two ways in which the tests save time must never hide a fault."""

import os
import signal
import subprocess
import uuid

import numpy as np
import pytest

import shared_solves
import warm_python
from bondline.fem.catalogue import TWINS
from support import plate_case, python


@pytest.fixture
def inverse():
    """A shared function, whose attribute `calls` lists the arguments that it has really worked on."""
    name, calls = uuid.uuid4().hex, []

    def work(value):
        calls.append(value)
        return 1 / np.array([value])

    function = shared_solves.shared(work, lambda value: (name, value))
    function.calls = calls
    return function


@pytest.mark.shares_solves
def test_a_marked_test_shares_only_with_equal_arguments_and_gets_its_own_copy(inverse):
    inverse(2.0)[0] = inverse(2.0)[0] = 99
    assert (inverse(2.0), inverse(2.0 + 1e-15) < 0.5) == (0.5, True)
    assert inverse.calls == [2.0, 2.0 + 1e-15]


def test_an_unmarked_test_shares_nothing(inverse):
    assert (inverse(2.0), inverse(2.0), inverse.calls) == (0.5, 0.5, [2.0, 2.0])


@pytest.mark.shares_solves
def test_a_test_that_can_spoil_a_solver_shares_nothing(inverse, monkeypatch):
    assert (inverse(2.0), inverse(2.0), inverse.calls) == (0.5, 0.5, [2.0, 2.0])


@pytest.mark.shares_solves
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_numerical_warning_is_not_lost_in_a_shared_result(inverse):
    for _ in range(2):
        with pytest.raises(RuntimeWarning):
            inverse(0.0)


@pytest.mark.shares_solves
def test_solutions_of_another_case_twin_or_mesh_are_kept_apart():
    solves = [("fe-rigid-bond", 100, 2.0), ("fe-rigid-bond", 100.001, 2.0), ("fe-rigid-bond", 100, 1.5)]
    stresses = {
        TWINS[twin].function(plate_case({"load.sigma_y": load}), coarseness).skin_stress_under_patch.item()
        for twin, load, coarseness in [*solves, ("fe-two-sheet", 100, 2.0)]
    }
    assert len(stresses) == 4


def test_a_warm_process_has_its_callers_folder_and_environment_and_nothing_of_an_earlier_one(tmp_path):
    script = "import os; from bondline import fem; print(os.getcwd(), os.getenv('A'), hasattr(fem, 'a')); fem.a = 1"
    for value in ("one", None):
        printed = python(script, cwd=tmp_path, env=value and {"A": value}, warm=True)
        assert printed == f"{tmp_path.resolve()} {value} False\n"


@pytest.mark.parametrize(
    ("script", "status", "message"),
    [
        ("raise SystemExit(3)", 3, ""),
        ("1 / 0", 1, "Traceback"),
        ("import signal; signal.raise_signal(9)", -signal.SIGKILL, ""),
    ],
)
def test_a_warm_process_fails_as_a_new_one_would(script, status, message):
    run = subprocess.run([warm_python.program(), "-c", script], capture_output=True, text=True)
    assert (run.returncode, message in run.stderr) == (status, True)


def test_a_warm_process_has_the_id_that_its_caller_knows_and_stops_when_that_is_killed():
    script = "import os, time; print(os.getpid(), flush=True); time.sleep(20); print('finished')"
    with subprocess.Popen([warm_python.program(), "-c", script], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == f"{process.pid}\n"
        os.kill(process.pid, signal.SIGKILL)
        assert process.stdout.read() == ""
