"""The vocabulary of results, so that a model and its twin give the same names on the same coordinates."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from warnings import warn

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .case import Case
from .errors import ValidityWarning
from .units import Dimension


@dataclass(frozen=True)
class Axis:
    """A coordinate of results, and the stations at which a case samples it."""

    name: str
    dimension: Dimension
    label: str
    stations: Callable[[Any], ArrayLike]


@dataclass(frozen=True)
class Quantity:
    """A named result: one number, one for each station of `each`, or a curve `along` an axis."""

    name: str
    dimension: Dimension
    meaning: str
    each: Axis | None = None
    along: Axis | None = None
    is_demand: bool = True
    """Whether a larger magnitude is worse for the structure, so that a model that reads low is unsafe."""

    @property
    def axes(self) -> tuple[Axis, ...]:
        return tuple(axis for axis in (self.each, self.along) if axis is not None)


def dataset(
    case: Case,
    values: Mapping[Quantity, ArrayLike],
    warnings: Iterable[str] = (),
    stations: Mapping[Axis, ArrayLike] | None = None,
) -> xr.Dataset:
    """Label a solver's values, which are in mm-MPa. `stations` replaces an axis's usual ones."""
    coordinates, variables = {}, {}
    for quantity, value in values.items():
        for axis in quantity.axes:
            points = stations[axis] if stations and axis in stations else axis.stations(case)
            attributes = {"units": axis.dimension.metric, "long_name": axis.label}
            coordinates[axis.name] = (axis.name, np.asarray(points, dtype=float), attributes)
        attributes = {
            "units": quantity.dimension.metric,
            "long_name": quantity.meaning,
            "role": "curve" if quantity.along else "quantity",
        }
        # Adding zero turns −0.0 into 0.0.
        variables[quantity.name] = (
            [axis.name for axis in quantity.axes],
            np.asarray(value, float) + 0.0,
            attributes,
        )
    return xr.Dataset(variables, coordinates, {"warnings": list(warnings)})


def announce_warnings(solution: xr.Dataset) -> xr.Dataset:
    """Issue a solution's warnings through Python's own channel, to the caller of `solve`."""
    for message in solution.attrs["warnings"]:
        warn(f"{solution.attrs['model']}: {message}", ValidityWarning, stacklevel=3)
    return solution


def with_role(solution: xr.Dataset, *roles: str) -> dict[str, xr.DataArray]:
    """A solution's variables that play one of these roles: "quantity", "curve", "map" and so on."""
    return {str(name): array for name, array in solution.data_vars.items() if array.attrs.get("role") in roles}
