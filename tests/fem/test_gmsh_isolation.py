"""A twin's mesh depends on the case alone, and making it disturbs nobody."""

import asyncio
import multiprocessing
import signal
from concurrent.futures import ThreadPoolExecutor

import gmsh
import pytest

from bondline import cases
from bondline.fem.families.plates import geometry
from bondline.fem.mesh import gmsh_session
from support import ROOT, plate_case, python


def nodes(_=None):
    return geometry.patched_skin(plate_case(), 0.6).points.tolist()


@pytest.fixture(scope="module")
def expected():
    return nodes()


def test_many_threads_at_once(expected):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(nodes, range(8))) == [expected] * 8


def test_inside_a_running_event_loop_as_in_a_notebook(expected):
    async def cell():
        return nodes()

    handler = signal.getsignal(signal.SIGINT)
    assert asyncio.run(cell()) == expected
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_program_keeps_its_open_gmsh_and_its_options_do_not_leak(expected):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("theirs")
        gmsh.model.geo.addPoint(1, 2, 3)
        gmsh.model.geo.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeFactor", 5)
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        assert nodes() == expected
        assert (gmsh.model.getCurrent(), gmsh.model.getEntities()) == ("theirs", [(0, 1)])
        assert gmsh.option.getNumber("Mesh.MeshSizeFactor") == 5
    finally:
        gmsh.finalize()


def test_a_users_option_files_change_nothing(expected, tmp_path):
    for name in (".gmsh-options", ".gmshrc"):
        (tmp_path / name).write_text("Mesh.MeshSizeFactor = 5;\n")
    script = "import support\nfrom bondline.fem.families.plates import geometry\n"
    script += "print(geometry.patched_skin(support.plate_case(), 0.6).points.tolist())"
    home = {"HOME": str(tmp_path), "GMSH_HOME": str(tmp_path), "PYTHONPATH": str(ROOT / "tests")}
    assert python(script, cwd=tmp_path, env=home).strip() == str(expected)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_and_its_parent_mesh_side_by_side(expected):
    context = multiprocessing.get_context("fork")
    queue = context.SimpleQueue()
    child = context.Process(target=lambda: queue.put(nodes()))
    child.start()
    assert nodes() == queue.get() == expected
    child.join()


def test_a_gmsh_error_or_crash_is_our_error_and_the_next_mesh_is_sound(expected):
    with pytest.raises(cases.SolveError, match="gmsh failed"), gmsh_session.gmsh_session() as remote:
        remote.option.setNumber("No.Such", 1)
    with pytest.raises(cases.SolveError, match="process ended"), gmsh_session.gmsh_session() as remote:
        gmsh_session._server.process.kill()
        remote.model.add("too late")
    assert nodes() == expected


def test_a_crash_does_not_kill_a_program_that_no_longer_ignores_sigpipe(tmp_path):
    script = """
import signal
from bondline.cases import SolveError
from bondline.fem.mesh import gmsh_session
signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # As a program's own gmsh.initialize() does.
try:
    with gmsh_session.gmsh_session() as remote:
        server = gmsh_session._server.process
        server.kill()
        server.wait()
        server.poll = lambda: None  # As if it died just after we looked.
        remote.model.add("too late")
except SolveError as error:
    print(error)
"""
    assert "process ended" in python(script, cwd=tmp_path)
