"""All that one verification found."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from importlib import metadata

import xarray as xr

from ..cases import Case, MissingDependencyError
from ..fem.mesh.toolchain import require_gmsh
from ..fem.solvers import linear
from . import solvers
from .checks.check import Check, Verdict, overall


@dataclass(frozen=True, eq=False)
class Result:
    """A case, every model's and twin's solution of it, and the checks between them."""

    case: Case
    solutions: Mapping[str, xr.Dataset]
    checks: tuple[Check, ...]
    provenance: Mapping[str, str]
    """When it was run, and the versions of Bondline and its solvers."""

    @property
    def verdict(self) -> Verdict:
        """ "pass" only if there are checks and every one passed; else "fail" or "inconclusive"."""
        return overall(check.verdict for check in self.checks)

    @property
    def warnings(self) -> list[str]:
        return solvers.warnings_of(self.case, self.solutions)

    def _repr_html_(self) -> str:
        from .report.pages import templates

        return templates().get_template("result.html").render(result=self)

    def __repr__(self) -> str:
        return f"<Result of {self.case.name!r}: {self.verdict}, {len(self.checks)} checks>"


def provenance() -> dict[str, str]:
    return {"created": datetime.now(UTC).isoformat(timespec="seconds"), **versions()}


def versions() -> dict[str, str]:
    """Of Bondline and all that it solves with."""
    solver = linear.solver_name()
    packages = ["bondline", "gmsh", "scikit-fem", "numpy", "scipy", "xarray", *["cvxopt"] * (solver == "cholmod")]
    return {
        **{package: _version(package) for package in packages},
        "linear_solver": solver,
        "python": platform.python_version(),
    }


@cache
def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # conda and Debian install gmsh without package metadata.
        try:
            return require_gmsh() if package == "gmsh" else "unknown"
        except MissingDependencyError:
            return "absent"
