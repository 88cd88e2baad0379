"""Asks the server to run these arguments of Python as if in this process, and then ends as that run ended."""

import marshal
import os
import signal
import socket
import sys


def is_open(descriptor):
    try:
        os.fstat(descriptor)
    except OSError:  # The listing of descriptors has one of its own.
        return False
    return True


address, *arguments = sys.argv[1:]
descriptors = [each for each in map(int, os.listdir("/dev/fd")) if is_open(each)]  # noqa: PTH208
with socket.socket(socket.AF_UNIX) as connection:
    connection.connect(address)
    socket.send_fds(connection, [b"."], descriptors)
    # This program must start quickly, so it does without pathlib and json.
    request = descriptors, os.getpid(), os.getcwd(), dict(os.environ), arguments  # noqa: PTH109
    connection.sendall(marshal.dumps(request))
    status = int(connection.recv(16))
if status < 0:
    if status != -signal.SIGKILL:
        signal.signal(-status, signal.SIG_DFL)
    signal.raise_signal(-status)
sys.exit(status)
