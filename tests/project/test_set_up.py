"""The steps of `make` that install things, against stand-ins for apt-get, pip and micromamba."""

import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest

from bondline.fem.mesh.toolchain import DEBIAN_PACKAGES, INSTALL_LIBRARIES
from support import ROOT, write

GMSH = """
import pathlib, types
if not pathlib.Path("installed").exists():
    raise OSError("libGLU.so.1: cannot open shared object file")
lib, __version__ = types.SimpleNamespace(gmshInitialize=None), "4"
"""


def set_up(folder, apt_get):
    write(folder / "gmsh.py", GMSH)
    write(folder / "bin/sudo", '#!/bin/sh\nshift\nexec "$@"\n').chmod(0o755)
    if apt_get:
        write(folder / "bin/apt-get", f"#!/bin/sh\n{apt_get}\n").chmod(0o755)
    return subprocess.run(
        [sys.executable, ROOT / "scripts/install_gmsh_libraries.py"],
        cwd=folder,
        env={"PATH": str(folder / "bin"), "PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )


def test_missing_libraries_are_installed(tmp_path):
    assert set_up(tmp_path, 'echo "$@" > installed').returncode == 0
    assert set(DEBIAN_PACKAGES) < set((tmp_path / "installed").read_text().split())


@pytest.mark.parametrize("apt_get", ["exit 100", None])
def test_where_they_cannot_be_the_message_gives_the_command(tmp_path, apt_get):
    run = set_up(tmp_path, apt_get)
    assert run.returncode == 2
    assert INSTALL_LIBRARIES in run.stderr


def test_the_environment_is_made_where_cvxopt_has_no_wheel(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert "cvxopt" not in str(project["dependencies"] + project["optional-dependencies"]["dev"])
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / ".venv").mkdir()
    write(tmp_path / ".venv/bin/python", '#!/bin/sh\ncase "$*" in *fast*) exit 1;; esac\n').chmod(0o755)
    run = subprocess.run(["make", ".venv/installed", "PYTHON=true"], cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, "slower solver" in run.stderr) == (0, True)
    assert (tmp_path / ".venv/installed").exists()


@pytest.mark.parametrize(("variables", "status"), [({}, 0), ({"CI": "true"}, 2)])
@pytest.mark.parametrize(("micromamba", "reason"), [(None, "is on the PATH"), ("exit 1", "could not install")])
def test_without_mystran_a_user_is_warned_and_ci_fails(tmp_path, variables, status, micromamba, reason):
    if micromamba:
        write(tmp_path / "bin/micromamba", f"#!/bin/sh\n{micromamba}\n").chmod(0o755)
    command = [sys.executable, ROOT / "scripts/install_mystran.py", tmp_path / "mystran"]
    run = subprocess.run(command, env={"PATH": str(tmp_path / "bin")} | variables, capture_output=True, text=True)
    assert run.returncode == status
    assert reason in run.stderr and "Install micromamba" in run.stderr


def test_every_requirement_has_a_lowest_version_to_pin():
    script = runpy.run_path(str(ROOT / "scripts/lowest_versions.py"))
    assert all("==" in each.split(";")[0] for each in script["pins"]())
    assert script["pinned"]("a[b]>=1.2,<3; os_name == 'nt'") == "a[b]==1.2; os_name == 'nt'"
    with pytest.raises(ValueError, match="no lowest version"):
        script["pinned"]("a")
