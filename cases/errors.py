"""The errors and the warning that every layer of Bondline shares."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, Self


class CaseError(ValueError):
    """Bad input. Each line of the message names a key, what is wrong with it, and how to mend it."""

    def in_file(self, file: object) -> "CaseError":
        """The same error, with the file's name in front of each line."""
        return CaseError("\n".join(f"{file}: {line}" for line in str(self).splitlines()))


class MissingInput(str):
    """A solver's reason to refuse a case that lacks one input. It reads as "key: explanation", and keeps the key.

    The key is that of a value, such as `adhesive.material.E`. A part that the structure lacks, such as a cure, is no
    missing input, and its refusal is a plain string.
    """

    key: str
    explanation: str

    def __new__(cls, key: str, explanation: str) -> Self:
        reason = super().__new__(cls, f"{key}: {explanation}")
        reason.key, reason.explanation = key, explanation
        return reason

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.key, self.explanation)


class MissingDependencyError(RuntimeError):
    """A program or library that the work needs cannot be loaded. The message says what to install."""


class SolveError(RuntimeError):
    """A model or twin could not reach an answer that it can stand behind."""


class ValidityWarning(UserWarning):
    """An input looks like a slip, or a model is used outside its range of validity."""


class KeyProblem(ValueError):
    """Raised by a table's validator to blame one of its keys rather than the whole table."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(f"{key}: {message}")
        self.key = key
        self.message = message


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that suggests the known name nearest to an unknown one, or else lists all the known names."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean {by_lower_case[nearest[0]]!r}?"
    return f"Use one of: {', '.join(by_lower_case.values())}."
