"""A twin's plane mesh, with named regions and edges."""

from pathlib import Path

import numpy as np

from ..mesh import Mesh
from .deck import anticlockwise


def write_mesh(mesh: Mesh, path: Path, extension: str) -> None:
    import meshio

    points, cells = np.pad(mesh.points.T, ((0, 0), (0, 1))), anticlockwise(mesh.points.T, mesh.cells)
    tags = np.zeros(len(cells), np.int32)
    for tag, members in enumerate(mesh.regions.values(), start=1):
        tags[members] = tag
    if extension == ".vtu":
        # The format has no names for groups, so each region is also an array of ones and zeros.
        masks = {name: [(tags == tag).astype(np.int32)] for tag, name in enumerate(mesh.regions, start=1)}
        meshio.write(path, meshio.Mesh(points, [("triangle6", cells)], cell_data={"region": [tags], **masks}), "vtu")
        return
    blocks, numbers = [("triangle6", cells)], [tags]
    names = {name: np.array([tag, 2]) for tag, name in enumerate(mesh.regions, start=1)}
    if edges := {name: lines for name, lines in mesh.edges.items() if len(lines)}:
        blocks.append(("line3", np.concatenate([*edges.values()])))
        numbers.append(np.repeat(len(names) + 1 + np.arange(len(edges), dtype=np.int32), [*map(len, edges.values())]))
        names |= {name: np.array([tag, 1]) for tag, name in enumerate(edges, start=len(names) + 1)}
    data = {"gmsh:physical": numbers, "gmsh:geometrical": numbers}
    # Left to the extension, meshio would write ANSYS's format; and its text format is broken under NumPy 2.
    meshio.write(path, meshio.Mesh(points, blocks, cell_data=data, field_data=names), "gmsh22", binary=True)
