"""The models' errors against the twins, over a sweep."""

import io
from itertools import product

import numpy as np
import xarray as xr

from ...cases.files import units
from ...cases.results.quantities import with_role
from .. import solvers
from ..wording.values import in_reader_units
from .canvas import COLOURS, MARKERS, house_style, labelled, logarithmic, panels

_MOST_QUANTITIES = 6


def error_plot(sweep: xr.Dataset, system: units.System, file_format: str) -> bytes | None:
    """Plot the errors, with a panel for each quantity and key. It is None if no model and twin share a quantity."""
    errors, keys = _errors(sweep), sweep.attrs["varied"].split()
    if not errors:
        return None
    pairs = list(dict.fromkeys(pair for by_pair in errors.values() for pair in by_pair))
    with house_style():
        figure, grid = panels(len(errors) * len(keys), min(3, len(errors)) if len(keys) == 1 else len(keys), (4.0, 2.9))
        for axes, (name, key) in zip(grid, product(errors, keys), strict=True):
            along, unit = sweep[key], ""
            if along.dtype.kind == "f":
                shown, unit = in_reader_units(along, system)
                along = along.copy(data=shown)
            for pair, error in errors[name].items():
                x, number = along.broadcast_like(error).transpose(*error.dims).values.ravel(), pairs.index(pair)
                line = "-" if error.dims == (key,) and x.dtype.kind == "f" and (np.diff(x) > 0).all() else ""
                axes.plot(
                    x if x.dtype.kind == "f" else x.astype(str),
                    error.values.ravel(),
                    MARKERS[number % len(MARKERS)] + line,
                    color=COLOURS[number % len(COLOURS)],
                    fillstyle="none",
                    markersize=4,
                    linewidth=1,
                    label=pair,
                )
            if sweep[key].attrs.get("spacing") == "logarithmic" and (along > 0).all():
                logarithmic(axes, "x")
            axes.axhline(0, color="k", linewidth=0.5)
            axes.set(title=name, xlabel=labelled(key, unit), ylabel="error (%); low is negative")
            axes.grid(alpha=0.25)
        lines = {line.get_label(): line for axes in grid for line in axes.get_lines()}
        figure.legend([lines[pair] for pair in pairs], pairs, loc="outside upper center", ncols=min(2, len(grid)))
        drawn = io.BytesIO()
        figure.savefig(drawn, format=file_format, dpi=130)
    return drawn.getvalue()


def _errors(sweep: xr.Dataset) -> dict[str, dict[str, xr.DataArray]]:
    """The errors in per cent, by quantity and then by pair. The quantities that size a structure come first."""
    names = sweep["model"].values.tolist()
    twins = [name for name in names if solvers.is_twin(name)]
    models = [name for name in names if name not in twins]
    found: dict[str, dict[str, xr.DataArray]] = {}
    quantities = with_role(sweep, "quantity")
    for name in sorted(quantities, key=lambda name: (not name.startswith(("life", "K")), not name.startswith("peak"))):
        if f"{name}_uncertainty" not in sweep:
            continue
        for model, twin in product(models, twins):
            value, reference = (quantities[name].sel(model=each, drop=True) for each in (model, twin))
            # An error means nothing where the twin cannot tell its own value from zero.
            is_clear = np.isfinite(reference) & (
                abs(reference) > 3 * sweep[f"{name}_uncertainty"].sel(model=twin, drop=True) + 1e-9
            )
            if (error := 100 * (value / reference.where(is_clear) - 1)).notnull().any():
                found.setdefault(name, {})[f"{model} against {twin}"] = error
    return dict(list(found.items())[:_MOST_QUANTITIES])
