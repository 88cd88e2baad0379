"""Imports Bondline when the first client calls, and forks for each client, until its own input is closed."""

import atexit
import contextlib
import fcntl
import gc
import importlib
import marshal
import multiprocessing
import os
import pkgutil
import runpy
import select
import signal
import socket
import sys
import threading
from pathlib import Path

_MOST_DESCRIPTORS = 200
# Modules that Bondline or xarray imports only on first use.
_LIBRARIES = (
    "cvxopt.cholmod",
    "dask.array",
    "gmsh",
    "h5netcdf",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_svg",
    "meshio",
    "pint",
    "rich.table",
    "typer",
)


def import_everything():
    """All but `bondline.cli`, which looks at the terminal as it is imported."""
    for name in _LIBRARIES:
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    for layer in ("cases", "analytic", "fem", "validation"):
        package = importlib.import_module(f"bondline.{layer}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    sys.path.append(str(Path(__file__).parents[1]))
    importlib.import_module("shared_solves").install()
    sys.path.pop()
    gc.freeze()  # Otherwise each fork would copy all this memory, just to look in it for garbage.


def wait_for_a_client(listener):
    if sys.stdin in select.select([listener, sys.stdin], [], [])[0]:
        os._exit(0)


def fork_for_each_client(listener):
    """Returns only in a fork, with the connection to its client."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Nobody waits for these forks.
    while True:
        wait_for_a_client(listener)
        connection, _ = listener.accept()
        if os.fork() == 0:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            listener.close()
            return connection
        connection.close()


def fork_under_watch(connection):
    """Returns only in a second fork, with the client's request. The first stays to tell the client how that ends."""
    _, received, _, _ = socket.recv_fds(connection, 1, _MOST_DESCRIPTORS)
    with connection.makefile("rb") as stream:
        request = marshal.load(stream)
    if (child := os.fork()) == 0:
        connection.close()
        return received, *request
    for descriptor in received:
        os.close(descriptor)

    def end_with_the_client():
        connection.recv(1)
        os.kill(child, signal.SIGKILL)

    threading.Thread(target=end_with_the_client, daemon=True).start()
    # The child is not reaped, so its number cannot pass to another process while it may still be signalled.
    ending = os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
    status = ending.si_status if ending.si_code == os.CLD_EXITED else -ending.si_status
    with contextlib.suppress(OSError):
        connection.sendall(str(status).encode())
    os._exit(0)


def take_the_place_of_the_client(received, descriptors, process_id, folder, environment):
    # They are first moved out of the way, since one may have arrived under the number that another needs.
    moved = [fcntl.fcntl(each, fcntl.F_DUPFD, max(descriptors + received) + 1) for each in received]
    for descriptor in received:
        os.close(descriptor)
    for temporary, descriptor in zip(moved, descriptors, strict=True):
        os.dup2(temporary, descriptor)
        os.close(temporary)
    for descriptor, (name, mode) in enumerate((("stdin", "r"), ("stdout", "w"), ("stderr", "w"))):
        old = getattr(sys, name)
        stream = os.fdopen(descriptor, mode, encoding=old.encoding, errors=old.errors, closefd=False)
        stream.reconfigure(line_buffering=name == "stderr")
        setattr(sys, name, stream)
        setattr(sys, f"__{name}__", stream)
    # A pool knows a worker by the id of the process that it started. Under any other, a dead worker's task is lost.
    real_getpid, os.getpid = os.getpid, lambda: process_id
    os.register_at_fork(after_in_child=lambda: setattr(os, "getpid", real_getpid))
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    multiprocessing.set_executable(environment["BONDLINE_TESTS_WARM_PYTHON"])


def run(arguments):
    while arguments[0] not in ("-m", "-c"):  # multiprocessing repeats the flags of its interpreter.
        arguments = arguments[1:]
    option, target, *rest = arguments
    sys.argv = [option, *rest]
    sys.path.insert(0, str(Path.cwd()))
    if option == "-m":
        runpy.run_module(target, run_name="__main__", alter_sys=True)
    else:
        exec(target, {"__name__": "__main__"})


def end_at_once(status):
    """Python would now free every module, and so copy all the memory that it shares with the server."""
    if status:
        with contextlib.suppress(OSError, ValueError):  # Python's own ending deals with a stream that is broken.
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status[0])


def main():
    status = []
    atexit.register(end_at_once, status)  # The first to be registered is the last to run.
    listener = socket.socket(fileno=int(sys.argv[1]))
    wait_for_a_client(listener)
    gc.set_threshold(20_000)  # As in conftest.py.
    import_everything()
    *situation, arguments = fork_under_watch(fork_for_each_client(listener))
    take_the_place_of_the_client(*situation)
    try:
        run(arguments)
    except SystemExit as ending:
        if isinstance(ending.code, int | None):
            status.append(ending.code or 0)
        raise
    status.append(0)


if __name__ == "__main__":
    main()
