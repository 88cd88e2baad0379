"""The one table of pairings and tolerances. It drives the checks, the docs and the report.

Each family of models keeps its `ROWS` in a module here, and needs no listing.
"""

import importlib
import pkgutil
from functools import cache

from .row import Row

# The regression rung's tolerances and their reasons, which hold for every model and twin.
ROUND_OFF = 1e-9, "An analytical model repeats itself to round-off."
SAME_MESH = (
    1e-6,
    "On the same mesh a twin repeats itself to round-off, which the matrix's conditioning amplifies.",
)


@cache
def table() -> tuple[Row, ...]:
    modules = (importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__))
    return tuple(row for module in modules for row in getattr(module, "ROWS", ()))
