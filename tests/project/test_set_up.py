"""The step of `make` that installs gmsh's system libraries, against a stand-in for apt-get."""

import subprocess
import sys

import pytest

from bondline.fem.toolchain import DEBIAN_PACKAGES, INSTALL_LIBRARIES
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
