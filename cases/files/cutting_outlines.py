"""The plies of a patch at full size, for a cutting table."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from .. import Case, CaseError
from ..geometry.outline import Outline
from ..geometry.patch import EdgePatch, Patch
from . import units

# In mm: how far a chord may stand off an ellipse. Few cutters read ellipses.
_CHORD_ERROR = 0.005


def write_outlines(case: Case, path: Path) -> list[str]:
    """Each ply has a layer for its outline, and one for its marks. Returns warnings."""
    from ezdxf import filemanagement
    from ezdxf import units as dxf_units

    patch = getattr(case, "patch", None)
    if not isinstance(patch, Patch) or patch.is_full_width:
        raise CaseError("patch: a .dxf needs a patch with an outline in plan, and this case has none.")
    scale, unit = units.for_reader(units.LENGTH.metric, case.system)
    document = filemanagement.new("R2010", units=dxf_units.IN if unit == "in" else dxf_units.MM)
    space, (width, length) = document.modelspace(), scale * np.array(patch.extent)
    size = min(width, length) / 25
    for index, (angle, rim) in enumerate(patch.ply_outlines):
        name, centre = f"PLY_{index + 1:02}", np.array([index % 5 * 1.15 * width, -(index // 5) * 1.15 * length])
        document.layers.add(name, color=index % 6 + 1)
        document.layers.add(f"{name}_MARKS", color=8)
        corners, middle, room = _corners(rim), 0.0, float(rim.depth(0, 0))
        if isinstance(patch, EdgePatch):
            corners, middle = _beside_the_edge(corners), rim.half_extent[0] / 2
            room = min(middle, float(rim.depth(middle, 0)))
        space.add_lwpolyline((scale * corners + centre).tolist(), close=True, dxfattribs={"layer": name})
        label = f"{index + 1}: {angle:g} deg"
        _mark(space, f"{name}_MARKS", np.add(centre, (scale * middle, 0)), angle, 0.6 * scale * room, label)
    document.layers.add("NOTES", color=8)
    note = (
        f"Full size, in {unit}. Arrows: fibres. 0 deg is the load, y. Ply 1 is on the bond. Cut {patch.sides} of each."
    )
    note += " The left side is flush with the skin's edge." if isinstance(patch, EdgePatch) else ""
    space.add_text(note, height=size, dxfattribs={"layer": "NOTES", "insert": (-width / 2, 0.56 * length)})
    document.saveas(path)
    warnings = [] if patch.layup else ["patch: it has no layup, so each step of its thickness is drawn as one ply."]
    return [*warnings, "neighbour: it is not drawn."] if getattr(case, "neighbour", None) else warnings


def _corners(rim: Outline) -> Any:
    if rim.polygon is not None:
        return rim.polygon
    count = 4 * int(np.ceil(np.pi / 4 * np.sqrt(rim.half_extent.max() / (2 * _CHORD_ERROR))))
    turns = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([np.cos(turns), np.sin(turns)]) * rim.half_extent


def _beside_the_edge(corners: Any) -> Any:
    """The corners of the half of an outline that lies at x ≥ 0."""
    far = 2 * np.abs(corners).max()
    return shapely.get_coordinates(shapely.Polygon(corners) & shapely.box(0, -far, far, far))[:-1]


def _mark(space: Any, layer: str, centre: Any, angle: float, reach: float, label: str) -> None:
    """An arrow along the fibres, which turn anticlockwise from y."""
    along = reach * np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    across, tip = along[::-1] * (1, -1), centre + along
    for start in (centre - along, tip - 0.2 * along + 0.08 * across, tip - 0.2 * along - 0.08 * across):
        space.add_line(start.tolist(), tip.tolist(), dxfattribs={"layer": layer})
    place = (centre - 0.5 * along + 0.25 * across).tolist()
    space.add_text(label, height=reach / 7, rotation=90 + angle, dxfattribs={"layer": layer, "insert": place})
