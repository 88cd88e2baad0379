"""A field at the nodes of any mesh that meshio reads.

Of several frames, meshio keeps the first or the last without a word. Each format that can hold several is therefore
looked into here.
"""

import contextlib
import io
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import KeyProblem, suggest
from .frames import choose_frame
from .nodal import NodalField

# meshio 5.3 reads these cells, among them the prism of our own decks, and then fails for want of their dimension.
_CELLS_WITHOUT_DIMENSION = {"wedge15": 3, "pyramid13": 3, "quad5": 2, "triangle7": 2, "tetra4": 3, "hexahedron9": 3}


def is_mesh(name: str) -> bool:
    """Whether meshio knows a file by the end of its name."""
    import meshio

    return name.lower().endswith(tuple(meshio.extension_to_filetypes))


def read_mesh(path: Path, field: str | None, frame: int | None) -> NodalField:
    suffix = path.suffix.lower()
    if suffix == ".msh":
        mesh, which = _gmsh_frame(path, str(field), frame)
    elif suffix in (".xdmf", ".xmf") and re.search(rb"CollectionType\s*=\s*[\"']Temporal", path.read_bytes()):
        mesh, which = _xdmf_frame(path, frame)
    else:
        if suffix in (".dat", ".tec") and len(re.findall(rb"(?im)^[ \t]*ZONE\b", path.read_bytes())) > 1:
            raise ValueError("holds several zones, and meshio reads the first alone. Save the one that you want.")
        mesh, (_, which) = _read(path), choose_frame([""], frame)
    if not len(mesh.points):
        raise ValueError("has no nodes.")
    if field not in mesh.point_data:
        if field in mesh.cell_data:
            raise KeyProblem("field", f"{field} is given in the cells. Save it at the nodes.")
        mend = suggest(str(field), mesh.point_data) if mesh.point_data else "It has none at its nodes."
        raise KeyProblem("field", f"the file has no field {field!r}. {mend}")
    points = np.pad(np.asarray(mesh.points, float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    values = np.asarray(mesh.point_data[field], float).reshape(len(points), -1)
    return NodalField(str(field), points, values, (), f"a mesh, {which}" if which else "a mesh")


@contextlib.contextmanager
def _meshio() -> Iterator[Any]:
    """Yields meshio with its output silenced, and turns each of its failures into a `ValueError`."""
    import meshio

    for cell, dimension in _CELLS_WITHOUT_DIMENSION.items():
        meshio._mesh.topological_dimension.setdefault(cell, dimension)
    said = io.StringIO()
    try:
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            yield meshio
    except KeyProblem:
        raise
    except ModuleNotFoundError as error:
        raise ValueError(
            f"meshio needs the package {error.name} to read it. Install that, or save it as .vtu."
        ) from None
    except (Exception, SystemExit) as error:  # meshio exits on a file that it cannot read.
        raise ValueError(f"meshio cannot read it ({type(error).__name__}). Save it as .vtu, or as CSV.") from None
    # This warning is the only sign that an Exodus file has several frames.
    if "Skipping some time data" in " ".join(said.getvalue().split()):
        raise ValueError("holds several frames, and meshio reads the first alone. Save the one that you want.")


def _read(path: Path) -> Any:
    with _meshio() as meshio:
        return meshio.read(path)


def _xdmf_frame(path: Path, frame: int | None) -> tuple[Any, str]:
    with _meshio() as meshio, meshio.xdmf.TimeSeriesReader(path) as series:
        points, cells = series.read_points_cells()
        times = [series.read_data(number)[0] for number in range(series.num_steps)]
        position, which = choose_frame([f"time {time:g}" for time in times], frame)
        _, point_data, cell_data = series.read_data(position)
        return meshio.Mesh(points, cells, point_data, cell_data), which


def _gmsh_frame(path: Path, field: str, frame: int | None) -> tuple[Any, str]:
    """The mesh with one frame of a field, and words that say which.

    Each frame is a section $NodeData of its own, so meshio is handed a copy of the file with only the chosen one.
    """
    raw = path.read_bytes()
    before, *sections = re.split(rb"(?m)^(?=\$NodeData\s*$)", raw)
    own = [section for section in sections if _gmsh_tags(section)[0] == field]
    if not own:
        return _read(path), ""
    position, which = choose_frame([_gmsh_tags(section)[1] for section in own], frame)
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder) / "frame.msh").write_bytes(before + own[position])
        mesh = _read(copy)
    # meshio takes a text file's values in the order of the nodes, whatever numbers they carry.
    if version := re.match(rb"\s*\$MeshFormat\s+(2\S*|4\.1) 0 ", raw):
        values = np.reshape(mesh.point_data[field], (len(mesh.points), -1))
        words = own[position].split(b"$EndNodeData")[0].split()
        numbers = np.array(words[-len(values) * (1 + values.shape[1]) :: 1 + values.shape[1]]).astype(int)
        nodes = _gmsh_node_numbers(before, is_version_2=version[1].startswith(b"2"))
        if sorted(nodes) != sorted(numbers.tolist()):
            raise ValueError(f"does not give {field} once at each of its nodes.")
        mesh.point_data[field] = values[np.argsort(numbers)][np.searchsorted(np.sort(numbers), nodes)]
    return mesh, which


def _gmsh_tags(section: bytes) -> tuple[str, str]:
    """The name and the time of a section $NodeData: the first of its text tags, and the first of its real ones."""
    lines = [line.decode("utf-8", "replace").strip() for line in section[:2000].splitlines()]
    try:
        real_tags = 2 + int(lines[1])
        return lines[2].replace('"', ""), f"time {lines[real_tags + 1]}" if int(lines[real_tags]) else ""
    except (ValueError, IndexError):
        raise ValueError("has a damaged section $NodeData.") from None


def _gmsh_node_numbers(text: bytes, *, is_version_2: bool) -> list[int]:
    """The nodes' numbers, in the order of the section $Nodes."""
    words = text.split(b"$Nodes")[1].split(b"$EndNodes")[0].split()
    if is_version_2:
        return [int(word) for word in words[1::4]]
    # After four words of heading, each block has four of its own, its nodes' numbers, and then their coordinates.
    numbers, start = list[int](), 4
    while start < len(words):
        count = int(words[start + 3])
        numbers += map(int, words[start + 4 : start + 4 + count])
        start += 4 + 4 * count
    return numbers
