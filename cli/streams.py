"""Standard output and standard error that cannot stop a command, whatever happens at their far end."""

import codecs
import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator

from .common import BAD_INPUT, FAILED, PASSED

# For a terminal or a locale that lacks these signs. A minus sign that became "?" would change a number.
_IN_ASCII = {"−": "-", "–": "-", "±": "+/-", "×": "x", "√": "sqrt ", "°": "deg ", "≤": "<=", "≥": ">=", "²": "^2"}


class _Stream(io.TextIOWrapper):
    """A stream that remembers its first failure, and discards all that is written after it."""

    failure: OSError | None = None

    def write(self, text: str) -> int:
        try:
            return super().write(text)
        except OSError as error:
            self._give_up(error)
            return len(text)

    def flush(self) -> None:
        try:
            super().flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        self.failure = self.failure or error
        _discard(self.fileno())


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """Run a command to its end even if nobody reads what it prints.

    A reader that leaves early, as `head` does, has had all that it wanted, so the command keeps its own exit status.
    Results that are lost in any other way, as on a full disk, make the status 2.
    """
    codecs.register_error("bondline-ascii", _spelled_in_ascii)
    output = _replace("stdout", 1)
    _replace("stderr", 2)
    try:
        yield
    except SystemExit as ending:
        sys.stdout.flush()
        if output is None or output.failure is None or _reader_has_left(output.failure):
            raise
        print(f"error: cannot write to standard output: {output.failure.strerror}.", file=sys.stderr)
        raise SystemExit(BAD_INPUT if ending.code in (None, PASSED, FAILED) else ending.code) from None


def _replace(name: str, descriptor: int) -> _Stream | None:
    original = getattr(sys, name)
    if original is None:
        # It was closed before the start. Left so, its number would go to the next file that is opened.
        _discard(descriptor)
        stream = _Stream(io.FileIO(descriptor, "w", closefd=False), "utf-8", "replace")
    elif original is getattr(sys, f"__{name}__"):
        original.flush()
        stream = _Stream(
            original.buffer,
            original.encoding,
            "bondline-ascii",
            line_buffering=original.line_buffering,
            write_through=original.write_through,
        )
    else:
        return None  # A program that calls the command has put a stream of its own there.
    setattr(sys, name, stream)
    return stream


def _discard(descriptor: int) -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    if nowhere != descriptor:
        os.dup2(nowhere, descriptor)
        os.close(nowhere)
    os.set_inheritable(descriptor, True)


def _reader_has_left(error: OSError) -> bool:
    return isinstance(error, ConnectionError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def _spelled_in_ascii(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":  # A byte of a file's name that the locale could not decode.
        return bytes([ord(character) - 0xDC00]), error.start + 1
    return _IN_ASCII.get(character, "?"), error.start + 1
