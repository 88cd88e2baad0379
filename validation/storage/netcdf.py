"""Datasets as the bytes of a NetCDF-4 file, which is an HDF5 file whose dimensions are HDF5's dimension scales.

A result has hundreds of small variables, and xarray takes five times as long to write each as h5py does. So this module
writes them with h5py, in the layout that xarray gives them. They are read back with xarray.
"""

import io
from collections.abc import Hashable, Mapping
from typing import Any

import h5py
import numpy as np
import xarray as xr

# NetCDF knows a dimension that has no coordinate by this name, which ends in the dimension's size.
_BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable.{:10d}"
_TEXT = h5py.string_dtype()


def as_netcdf(root: xr.Dataset, groups: Mapping[str, xr.Dataset] | None = None) -> bytes:
    """The bytes of a file with one dataset at its root, and any others as groups. They share no dimensions.

    The values may be numbers, Booleans or text. The file is built in memory, since HDF5 does not survive a full disk.
    """
    content = io.BytesIO()
    with h5py.File(content, "w", track_order=True) as file:
        dimensions = _write(file, root, 0)
        for name, dataset in (groups or {}).items():
            dimensions += _write(file.create_group(name, track_order=True), dataset, dimensions)
        file.attrs["_NCProperties"] = np.bytes_(f"version=2,hdf5={h5py.version.hdf5_version},h5py={h5py.__version__}")
    return content.getvalue()


def _write(group: h5py.Group, dataset: xr.Dataset, first_id: int) -> int:
    """Write a dataset, and return how many dimensions it has. Their numbers in the file start at `first_id`."""
    encoded = xr.backends.InMemoryDataStore()
    dataset.dump_to_store(encoded)  # This names, in attributes, the coordinates that are not dimensions.
    variables = encoded.get_variables()
    _set_attributes(group, encoded.get_attrs())
    written = {name: _variable(group, str(name), variable) for name, variable in variables.items()}

    scales, ids = {}, {name: np.int32(first_id + number) for number, name in enumerate(dataset.sizes)}
    for name, size in dataset.sizes.items():
        scales[name] = written[name] if name in written else group.create_dataset(name, (size,), ">f4")
        scales[name].make_scale(name if name in written else _BARE_DIMENSION.format(size))
        scales[name].attrs["_Netcdf4Dimid"] = ids[name]
    for name, variable in variables.items():
        if variable.dims:
            _set_attributes(written[name], {"_Netcdf4Coordinates": [ids[each] for each in variable.dims]})
        for axis, dimension in enumerate(variable.dims if name not in scales else ()):
            h5py.h5ds.attach_scale(written[name].id, scales[dimension].id, axis)
    return len(scales)


def _variable(group: h5py.Group, name: str, variable: xr.Variable) -> h5py.Dataset:
    values, attributes, missing = variable.values, dict(variable.attrs), None
    if values.dtype.kind == "b":
        values, attributes["dtype"] = values.astype(np.int8), "bool"  # NetCDF has no Booleans.
    elif values.dtype.kind == "f":
        missing = attributes["_FillValue"] = values.dtype.type(np.nan)
    written = group.create_dataset(name, data=_storable(values), fillvalue=missing, track_order=True)
    _set_attributes(written, attributes)
    return written


def _set_attributes(holder: h5py.HLObject, attributes: Mapping[Hashable, Any]) -> None:
    """NetCDF keeps a single text as it is, and a single number as a list of one."""
    for name, value in attributes.items():
        values = _storable(np.array(value, object) if isinstance(value, str) else np.atleast_1d(value))
        # `holder.attrs` does the same, but first looks for an older value to replace, which takes most of its time.
        kind, space = h5py.h5t.py_create(values.dtype, logical=True), h5py.h5s.create_simple(values.shape)
        h5py.h5a.create(holder.id, str(name).encode(), kind, space).write(values)


def _storable(values: np.ndarray) -> np.ndarray:
    """The values in a type that h5py takes. Text is of any length, in UTF-8."""
    return values.astype(object).astype(_TEXT) if values.dtype.kind in "UO" else np.asarray(values, order="C")
