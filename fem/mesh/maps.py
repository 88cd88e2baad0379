"""A mesh and the fields on it, as variables of a dataset."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...cases.arrays import Floats
from .sampling import Probe, at_nodes
from .triangles import Mesh

if TYPE_CHECKING:
    import xarray as xr


class Map(NamedTuple):
    """A field over the mesh. `read` gives its values at a probe that lies wholly in the named region."""

    units: str
    meaning: str
    read: Callable[[Probe, str], Floats]


def rows(units: str, read: Callable[[Probe, str], Floats], meanings: Mapping[str, str]) -> dict[str, Map]:
    """A map for each row of what `read` gives. `meanings` has each map's name and meaning, in the rows' order."""
    read_once = lru_cache(maxsize=1)(read)  # `snapshot` reads every map of one region in turn.

    def of_row(row: int) -> Callable[[Probe, str], Floats]:
        return lambda at, region: read_once(at, region)[row]

    return {name: Map(units, meaning, of_row(row)) for row, (name, meaning) in enumerate(meanings.items())}


def snapshot(
    mesh: Mesh, maps: Mapping[str, Map], caption: str, window: tuple[float, ...], axes: tuple[str, str] = ("x", "y")
) -> xr.Dataset:
    """The mesh and its maps at the nodes. Each region has its own copy of shared nodes, so jumps are kept.

    The first map is the one that a report draws. `window` is the greatest x and y that are worth looking at, and then
    the least, if those are not the mesh's own.
    """
    import xarray as xr

    points, cells, region_numbers, offset = [], [], [], 0
    values: dict[str, list[Floats]] = {name: [] for name in maps}
    for number, (region, members) in enumerate(mesh.regions.items()):
        nodes, local = np.unique(mesh.cells[members].ravel(), return_inverse=True)
        corners = at_nodes(mesh, members)
        for name, field in maps.items():
            sums = np.bincount(local, np.broadcast_to(field.read(corners, region), local.shape))
            values[name].append(sums / np.bincount(local))
        points.append(mesh.points[:, nodes])
        cells.append(offset + local.reshape(-1, 6))
        region_numbers.append(np.full(len(members), number, np.int8))
        offset += len(nodes)

    def described(units: str, meaning: str, role: str = "mesh", **more: object) -> dict[str, object]:
        return {"units": units, "long_name": meaning, "role": role, **more}

    x, y = np.hstack(points)
    variables = {
        "node_x": ("node", x, described("mm", axes[0])),
        "node_y": ("node", y, described("mm", axes[1])),
        "cell_nodes": (("cell", "cell_node"), np.vstack(cells).astype(np.int32), described("1", "six-node triangles")),
        "cell_region": ("cell", np.hstack(region_numbers), described("1", "region", regions=" ".join(mesh.regions))),
    } | {name: ("node", np.hstack(values[name]), described(*field[:2], "map")) for name, field in maps.items()}
    return xr.Dataset(variables, attrs={"mesh_caption": caption, "mesh_window": np.array(window)})


def with_maps(result: xr.Dataset, maps: xr.Dataset, **attributes: object) -> xr.Dataset:
    """A twin's result with a `snapshot` and some attributes, such as the number of `unknowns`."""
    return result.assign(maps).assign_attrs(maps.attrs, **attributes)


def window_within(mesh: Mesh, reach: float) -> tuple[float, ...]:
    """The window for a `snapshot` of as much of the mesh as lies within `reach` of the origin along x and y."""
    return *np.minimum(reach, mesh.points.max(axis=1)), *np.maximum(-reach, mesh.points.min(axis=1))
