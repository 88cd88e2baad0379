"""A result as one NetCDF file.

The root holds the checks, and the case and the provenance as attributes. Each solution is a group.
"""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ...cases import Case, CaseError
from ...cases.reading import build
from ...cases.schema.stored import as_stored
from ..checks.check import Check
from ..regression.record import contents
from ..result import NOT_JUDGED, Result
from .netcdf import as_netcdf

FORMAT = 1


def save(result: Result, path: Path, from_plugins: Mapping[str, Any] | None = None) -> None:
    """Write a new file.

    `from_plugins` is what the case's page of the report needs of plug-ins, so that it can be drawn without them.
    """
    columns: dict[str, Any] = {}
    for column in fields(Check):
        values = [getattr(check, column.name) for check in result.checks]
        columns[column.name] = (
            "check",
            np.array([json.dumps(each) for each in values] if column.name in ("at", "pairs") else values),
        )
    attributes = {
        "format": FORMAT,
        "name": result.case.name,
        "verdict": result.verdict,
        "fitness": result.fitness,
        "fitness_reason": result.fitness_reason,
        "twins_left_out": json.dumps(result.twins_left_out),
        "case": json.dumps(result.case.to_dict()),
        "files_read": json.dumps(result.case.files_read),
        "provenance": json.dumps(result.provenance),
        "contents": json.dumps({name: contents(each) for name, each in result.solutions.items()}),
    }
    optional = {"tested": result.tested, "from_plugins": from_plugins}
    attributes |= {key: json.dumps(value) for key, value in optional.items() if value}
    # NetCDF attributes cannot hold a list of one string, or of none.
    groups = {
        name: each.assign_attrs(warnings=json.dumps(each.attrs["warnings"])) for name, each in result.solutions.items()
    }
    path.write_bytes(as_netcdf(xr.Dataset(columns, attrs=attributes), groups))


def load(path: str | os.PathLike[str]) -> Result:
    """Read the result of one case from the NetCDF file that `bondline verify` wrote for it.

    :param path: The path of the `.nc` file.
    :raises CaseError: If the file cannot be read or is not such a result.
    """
    return load_with(path, build)[0]


def load_with(path: str | os.PathLike[str], build: Callable[[Any], Case]) -> tuple[Result, dict[str, Any]]:
    """A stored result, whose case this function builds from its tables; and what `save` kept `from_plugins`."""
    try:
        with xr.open_datatree(path, engine="h5netcdf") as opened:
            tree = opened.load()
        require_format(tree.attrs["format"])
        root = tree.to_dataset()
        columns = {name: values.values.tolist() for name, values in root.data_vars.items()}
        columns["at"] = [json.loads(each) for each in columns["at"]]
        columns |= {"pairs": [json.loads(each) for each in columns["pairs"]]} if "pairs" in columns else {}
        checks = tuple(
            Check(**dict(zip(map(str, columns), row, strict=True))) for row in zip(*columns.values(), strict=True)
        )
        solutions = {
            name: group.to_dataset(inherit=False).assign_attrs(warnings=json.loads(group.attrs["warnings"]))
            for name, group in tree.children.items()
        }
        with as_stored():
            case = build(json.loads(root.attrs["case"]))
        case = case.with_files_read(json.loads(root.attrs.get("files_read", "[]")))
        result = Result(
            case,
            solutions,
            checks,
            json.loads(root.attrs["provenance"]),
            root.attrs.get("fitness", "unknown"),
            root.attrs.get("fitness_reason", NOT_JUDGED),
            tuple(json.loads(root.attrs.get("twins_left_out", "[]"))),
            json.loads(root.attrs.get("tested", "{}")),
        )
        return result, json.loads(root.attrs.get("from_plugins", "{}"))
    except CaseError as error:
        raise error.in_file(path) from None
    except (OSError, LookupError, TypeError, ValueError, AttributeError, RuntimeError) as error:
        raise CaseError(f"{path}: is not a complete Bondline result ({error}). Run `bondline verify` again.") from None


def require_format(stored: Any) -> None:
    if isinstance(stored, bool) or not isinstance(stored, int | np.integer):
        raise ValueError("its format is not a whole number")
    if stored != FORMAT:
        raise CaseError(f"format: the file has format {stored}, and this Bondline reads {FORMAT}. Upgrade Bondline.")
