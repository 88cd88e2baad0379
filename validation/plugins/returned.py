"""Checking the values that a plug-in returns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ...cases import Case, SolveError
from ...cases.results.quantities import Quantity, dataset


def as_solution(case: Case, wanted: list[Quantity], returned: Any, is_twin: bool) -> xr.Dataset:
    """Check what a plug-in returned, and label it as our own solvers' results are. Raises `SolveError` if it is bad."""
    if not isinstance(returned, Mapping):
        raise SolveError(f"it returned a {type(returned).__name__}. Return a dataset, or {{name: (values, units)}}.")
    extras, values = {**getattr(returned, "attrs", {}), **returned}, {}
    for quantity in wanted:
        name, metric = quantity.name, quantity.dimension.metric
        if (given := returned.get(name)) is None:
            raise SolveError(f"it declares {name}, and did not return it.")
        if isinstance(given, xr.DataArray):
            value, unit = given.values, given.attrs.get("units")
        else:
            value, unit = given if isinstance(given, tuple) and len(given) == 2 else (given, None)
        if not isinstance(unit, str) or unit != metric:
            raise SolveError(
                f"it gave {name} in {unit if isinstance(unit, str) else 'no units'}. Give it in {metric}, and say so."
            )
        places = {axis.name: np.asarray(axis.stations(case), float) for axis in quantity.axes}
        if np.shape(value) != (shape := tuple(map(len, places.values()))):
            raise SolveError(f"{name} has the shape {np.shape(value)}. It needs {shape}, along {list(places)}.")
        for axis, dim in zip(places, getattr(given, "dims", ()), strict=False):
            if dim in given.coords and not np.allclose(given[dim], places[axis]):
                raise SolveError(f"{name} is not at the stations of {axis}. `validation.stations` gives them.")
        if np.iscomplexobj(value) or not (quantity.is_life or np.isfinite(value).all()):
            raise SolveError(f"{name} is not a finite real number.")
        values[quantity] = value
    if is_twin and "unknowns" not in extras:
        raise SolveError('a twin must also return "unknowns", the size of its system.')
    warnings = extras.get("warnings", ())
    solution = dataset(case, values, [warnings] if isinstance(warnings, str) else map(str, warnings))
    return solution.assign_attrs(unknowns=int(extras["unknowns"])) if is_twin else solution
