"""gmsh, in a process of its own.

gmsh is one global state: two threads crash it, it changes signal handlers, and its options belong to whoever
set them last. In a private process it cannot disturb a program that has gmsh open, or be disturbed by one.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...cases import SolveError
from .toolchain import require_gmsh


class _Server:
    """gmsh's process. It starts on first use, and again after anything has interrupted a call."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self.lock = threading.Lock()
        self.process: subprocess.Popen[bytes] | None = None

    def call(self, name: str, *arguments: Any, **keywords: Any) -> Any:
        try:
            process = self.process or self._start()
            if process.poll() is not None:
                raise EOFError
            self._send((name, arguments, keywords))
            assert process.stdout
            error, value = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError) as cause:
            raise SolveError(f"gmsh's process ended during {name}.") from cause
        if error:
            raise SolveError(f"gmsh failed in {name}: {error}")
        return value

    def stop(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            with contextlib.suppress(OSError), process, self._their_end, self._requests:
                process.kill()

    def _start(self) -> subprocess.Popen[bytes]:
        # Both ends stay open here. A program that has run gmsh itself no longer ignores SIGPIPE, so writing
        # to a pipe with no reader would kill it.
        read, write = os.pipe()
        self._their_end, self._requests = os.fdopen(read, "rb"), os.fdopen(write, "wb")
        command = [sys.executable, "-P", str(Path(__file__).with_name("gmsh_server.py"))]
        self.process = subprocess.Popen(command, stdin=self._their_end, stdout=subprocess.PIPE)
        self._send([str(entry) for entry in sys.path])
        return self.process

    def _send(self, message: object) -> None:
        pickle.dump(message, self._requests)
        self._requests.flush()


class _Remote:
    """Stands for the module `gmsh`, or for a name inside it."""

    def __init__(self, path: str = "") -> None:
        self._path = path

    def __getattr__(self, name: str) -> "_Remote":
        return _Remote(f"{self._path}.{name}".lstrip("."))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return _server.call(self._path, *arguments, **keywords)


_server = _Server()
atexit.register(_server.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_server.forget)  # A forked child must not talk on its parent's pipes.


@contextlib.contextmanager
def gmsh_session() -> Iterator[Any]:
    """A fresh, silent gmsh with default options and the usual API, except callbacks. Threads take turns."""
    require_gmsh()
    with _server.lock:
        if _server.process is not None and _server.process.poll() is not None:
            _server.stop()
        gmsh = _Remote()
        try:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("General.NumThreads", 1)
            yield gmsh
            gmsh.finalize()
        except BaseException:
            _server.stop()
            raise
