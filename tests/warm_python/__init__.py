"""A stand-in for the program `python` that starts with Bondline and its libraries already imported.

Importing them takes some seconds, and the tests start hundreds of commands and workers. So `server.py` imports them
once, and forks for each process that is wanted. `client.py` is the small program that the caller really starts. It
hands the fork its arguments, environment, folder and open files, and ends as the fork ends.

Each fork is a process of its own, which sees nothing that a test or another fork has done. It is no stand-in where
the start of a process is itself under test: imports, `PYTHONPATH`, the locale, signals, limits or the seed of hashes.
"""

import contextlib
import os
import shlex
import socket
import subprocess
import sys
from pathlib import Path

_PROGRAM = "BONDLINE_TESTS_WARM_PYTHON"


def program():
    """The path of the stand-in, which takes `-m` or `-c`. Without a server, it is the real Python."""
    return os.environ.get(_PROGRAM, sys.executable)


@contextlib.contextmanager
def serving(folder):
    """Provide the stand-in to this process and to those that it starts. Only Linux can safely fork these libraries."""
    if sys.platform != "linux":
        yield
        return
    here, address = Path(__file__).parent, str(folder / "socket")
    script = write_program(folder / "python", sys.executable, "-I", "-S", here / "client.py", address)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()
        line = [sys.executable, "-P", here / "server.py", str(listener.fileno())]
        server = subprocess.Popen(
            line, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, pass_fds=[listener.fileno()], start_new_session=True
        )
    os.environ[_PROGRAM] = str(script)
    with server:  # It ends when its input is closed.
        yield
    del os.environ[_PROGRAM]


def write_program(path, *line):
    """Write a program that runs this command line, followed by its own arguments."""
    path.parent.mkdir(exist_ok=True)
    path.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, line))} "$@"\n', "utf-8")
    path.chmod(0o755)
    return path
