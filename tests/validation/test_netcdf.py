"""Bondline writes NetCDF files with h5py. They must hold just what xarray would have written."""

import io

import h5py
import numpy as np
import pytest
import xarray as xr

from bondline.validation.storage.netcdf import as_netcdf

ROOT = xr.Dataset(
    {"passed": ("check", [True, False]), "why": ("check", ["", "σ is high"]), "none": ("empty", np.zeros(0))},
    attrs={"format": 1, "name": "Riß", "nothing": ""},
)
SOLUTION = xr.Dataset(
    {
        "K": ("half_length", [1.5, np.nan, np.inf], {"units": "MPa*m^0.5", "peak": 2.5}),
        "field": (("y", "half_length"), np.arange(6.0).reshape(3, 2).T),
        "scalar": 4.0,
        "trend": ((), np.array("converging", object)),
        "cells": (("cell", "y"), np.ones((4, 2), np.int32)),
    },
    {"half_length": ("half_length", [5.0, 10, 20], {"units": "mm"}), "y": ["a", "b"], "tied": ("cell", np.arange(4))},
    {"window": np.array([1.0, 2.0]), "warnings": ["one", "two"]},
)
GROUPS = {"fe-twin (rigid)": SOLUTION, "another": SOLUTION.isel(half_length=[0]), "bare": xr.Dataset()}


@pytest.fixture
def ours_and_theirs():
    theirs = xr.DataTree.from_dict({"/": ROOT, **GROUPS}).to_netcdf(engine="h5netcdf")
    return io.BytesIO(as_netcdf(ROOT, GROUPS)), io.BytesIO(theirs)


def test_xarray_reads_back_the_same_values_in_the_same_types_and_order(ours_and_theirs):
    ours, theirs = (xr.load_datatree(each, engine="h5netcdf") for each in ours_and_theirs)
    xr.testing.assert_identical(ours, theirs)
    xr.testing.assert_equal(ours["fe-twin (rigid)"].to_dataset(inherit=False), SOLUTION)
    for our, their in zip(ours.subtree, theirs.subtree, strict=True):
        assert our.name == their.name
        assert [*our.to_dataset().dtypes.items()] == [*their.to_dataset().dtypes.items()]


def layout(content):
    """What NetCDF's own library reads of each object: its type, shape and dimensions, and its attributes' types."""
    found = {}

    def note(path, each):
        attributes = {name: (each.attrs.get_id(name).dtype, each.attrs.get_id(name).shape) for name in each.attrs}
        found[path] = attributes
        if isinstance(each, h5py.Dataset):
            scales = [scale.name for axis in each.dims for scale in axis.values()]
            found[path] = attributes, each.dtype, each.shape, scales, each.attrs.get("NAME")

    with h5py.File(content) as file:
        file.visititems(note)
    return found


def test_the_file_is_laid_out_as_xarray_lays_it_out(ours_and_theirs):
    ours, theirs = map(layout, ours_and_theirs)
    assert ours == theirs


def test_each_dimension_has_its_own_number_by_which_the_variables_name_it():
    with h5py.File(io.BytesIO(as_netcdf(ROOT, GROUPS))) as file:
        arrays = [each for group in (file, *map(file.get, GROUPS)) for each in group.values() if hasattr(each, "dims")]
        numbers = {each.name: each.attrs["_Netcdf4Dimid"] for each in arrays if each.is_scale}
        assert sorted(numbers.values()) == list(range(8))
        for each in (each for each in arrays if each.ndim and not each.is_scale):
            assert each.attrs["_Netcdf4Coordinates"].tolist() == [numbers[axis[0].name] for axis in each.dims]
