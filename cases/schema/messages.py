"""Turns pydantic's findings into lines that name the key, the fault and the mend."""

import re

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..errors import KeyProblem, suggest

_MOST_LINES = 12


def explain(error: ValidationError) -> str:
    lines = list(dict.fromkeys(_line(detail) for detail in error.errors()))
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES} more."]
    return "\n".join(lines)


def _line(detail: ErrorDetails) -> str:
    path, context, given = list(detail["loc"]), detail.get("ctx", {}), detail["input"]
    cause = context.get("error")
    if isinstance(cause, KeyProblem):
        path.append(cause.key)
        message = cause.message
    elif cause is not None:
        message = str(cause)
    elif detail["type"] == "missing":
        message = "missing. Add it; `bondline new KIND` prints a complete case."
    elif detail["type"] == "literal_error":
        choices = re.split(r", | or ", context["expected"].replace("'", ""))
        message = f"{given!r} is not available. {suggest(str(given), choices)}"
    elif detail["type"] == "model_type":
        message = f"{given!r} is not a table. Give its keys, as `bondline new KIND` shows."
    elif detail["type"] == "tuple_type":
        message = f"must be a list of tables. Head each one [[{path[-1]}]], with double brackets."
    elif detail["type"] == "string_type":
        message = f"{given!r} is not text. Put it in quotes."
    else:
        message = f"{detail['msg']}, not {given!r}."
    # People count list entries from one.
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
    return f"{key.lstrip('.')}: {message}"
