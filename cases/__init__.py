"""What is analysed: the case schema, units, materials, laminates and the bundled case files."""

from .case import Case
from .errors import CaseError, MissingDependencyError, SolveError, ValidityWarning
from .plates import PatchedCrack, PatchedPlate
from .reading import bundled, from_dict, load

__all__ = [
    "Case",
    "CaseError",
    "MissingDependencyError",
    "PatchedCrack",
    "PatchedPlate",
    "SolveError",
    "ValidityWarning",
    "bundled",
    "from_dict",
    "load",
]
