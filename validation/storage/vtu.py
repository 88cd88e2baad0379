"""A twin's stored mesh and maps as a file for ParaView."""

from pathlib import Path

import numpy as np
import xarray as xr

from ...cases.arrays import Floats
from ...cases.results.quantities import with_role


def write_vtu(solution: xr.Dataset, path: Path) -> None:
    """Write a twin's mesh and maps for ParaView. Maps NAME_x and NAME_y are also joined as a vector NAME."""
    import meshio

    def spatial(x: Floats, y: Floats) -> Floats:
        return np.column_stack([x, y, np.zeros_like(x)])

    maps = {name: values.values for name, values in with_role(solution, "map").items()}
    stems = [name[:-2] for name in maps if name.endswith("_x") and f"{name[:-2]}_y" in maps]
    meshio.Mesh(
        spatial(solution["node_x"].values, solution["node_y"].values),
        [("triangle6", solution["cell_nodes"].values)],
        point_data=maps | {stem: spatial(maps[f"{stem}_x"], maps[f"{stem}_y"]) for stem in stems},
        cell_data={"region": [solution["cell_region"].values]},
    ).write(path, file_format="vtu")
