"""Making two runs that share a folder take turns. The system frees a lock when its process ends, however it ends."""

import contextlib
import errno
import os
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

_LONGEST_WAIT_SECONDS = 60.0


@contextlib.contextmanager
def locked(folders: Iterable[Path]) -> Iterator[None]:
    """Hold these folders against every other thread and process. Raises `TimeoutError` if one stays busy."""
    # Every run takes its locks in the same order, so that no two runs can wait for each other.
    by_identity = {(folder.stat().st_dev, folder.stat().st_ino): folder for folder in folders}
    with contextlib.ExitStack() as held:
        for _, folder in sorted(by_identity.items()):
            deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
            while not _try_to_lock(folder, held):
                if time.monotonic() > deadline:
                    raise TimeoutError(errno.ETIMEDOUT, "another program keeps the folder locked", str(folder))
                time.sleep(0.02)
        yield


if sys.platform == "win32":

    def _try_to_lock(folder: Path, held: contextlib.ExitStack) -> bool:
        """Windows cannot lock a folder. The lock is a file in it, which Windows deletes when it is closed."""
        try:
            descriptor = os.open(folder / ".bondline-lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except (FileExistsError, PermissionError):  # The second means that the file is being deleted.
            return False
        held.callback(os.close, descriptor)
        return True

else:
    import fcntl

    def _try_to_lock(folder: Path, held: contextlib.ExitStack) -> bool:
        try:
            descriptor = os.open(folder, os.O_RDONLY)
        except PermissionError:
            return True  # A folder that can be written but not listed cannot be locked.
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            return False
        except OSError:
            pass  # Some network file systems have no locks. Each file is still replaced whole.
        held.callback(os.close, descriptor)
        return True
