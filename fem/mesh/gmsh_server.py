"""The program that `gmsh_session` starts: it answers pickled calls to gmsh until its input closes."""

import os
import pickle
import signal
import sys
from operator import attrgetter


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever gmsh prints must not land among the replies.
    sys.path[:] = pickle.load(requests)
    import gmsh

    reply: tuple[str | None, object]
    try:
        while True:
            name, arguments, keywords = pickle.load(requests)
            try:
                reply = None, attrgetter(name)(gmsh)(*arguments, **keywords)
            except Exception as error:  # gmsh raises the bare class.
                reply = str(error) or type(error).__name__, None
            pickle.dump(reply, replies)
            replies.flush()
    except (EOFError, BrokenPipeError):
        os._exit(0)


if __name__ == "__main__":
    main()
