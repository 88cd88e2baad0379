"""What every twin does at a hole, a stop-drill or a crack from an edge: its element sizes, and the stress at a rim."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from ...cases.arrays import Floats
from ...cases.geometry.outline import Outline
from ...cases.kinds.plates import PlateCase
from ...cases.results import plate_quantities as q
from ...cases.results.notices import Notice
from ..mesh import Mesh, Plan, Probe, Refinement, window_within
from ..structure import State
from .layout import Layout, is_hole, surrounding

SkinStress = Callable[[Probe, str], Floats]
"""A function that gives the skin's mean stress (xx, yy, xy) in MPa, as (3, points), at a probe in a named region."""

SHUT = Notice(
    "crack-shut",
    "a crack is pressed shut, and contact is not modelled. Its faces overlap.",
    (*q.AT_THE_CRACK, q.K_RIGHT, q.K_LEFT, q.DRILL_STRESS),
)

# This is the size of a rim's elements over its radius, at unit coarseness, if its stress is not read.
_ON_A_DRAWN_RIM = 0.5
# A rim or a face that spans very many boundary layers gets this many elements at unit coarseness.
_MOST_ELEMENTS = 30.0


def refinements(
    layout: Layout,
    plan: Plan,
    zones: Mapping[str, Outline],
    size: float,
    coarseness: float,
    layer: float,
    on_a_read_rim: float = 0.06,
) -> Iterator[Refinement]:
    """The element sizes at any holes among the `zones`, and on the faces of any crack of this size but not at its tips.

    `layer` is the width in mm of the bond's boundary layer. `on_a_read_rim` is the size of a rim's elements over its
    radius, at unit coarseness, if its stress is read.
    """
    is_read = layout.is_blunt or layout.crack is None
    for name, rim in ((name, rim) for name, rim in zones.items() if is_hole(name)):
        x, radius = rim.centre[0], float(rim.half_extent[0])
        along = min((on_a_read_rim if is_read else _ON_A_DRAWN_RIM) * radius, max(layer, radius / _MOST_ELEMENTS))
        yield from (Refinement(curve, coarseness * along) for curve in plan.rims[name])
        # A narrow ligament between the rim and the skin's edge carries a steep stress.
        beside, above = layout.half_size[0] - abs(x) - radius, layout.half_size[1] - radius
        for sign in (1, -1):
            for point, gap in (((x + sign * radius, 0.0), beside), ((x, sign * radius), above)):
                if 0.3 * gap < along:
                    yield Refinement(point, coarseness * 0.3 * gap)
    if not size:
        return
    for start, end in layout.faces(size):
        along = min((end - start) / 3, max(layer, (end - start) / _MOST_ELEMENTS))
        lines = (line for line in plan.edges["crack"] if start < abs(line.start[0] + line.end[0]) / 2 < end)
        yield from (Refinement(line, coarseness * along) for line in lines)
    if layout.case.is_patched:
        # The bond is sheared most at the crack's mouth, and the patch is read halfway along.
        mouth = layout.faces(size)[0][0]
        for x in sorted({mouth, -mouth, layout.over_the_crack(size)[0]}):
            yield Refinement((x + 0.0, 0.0), coarseness * 0.15 * min(layer, size))
        yield from where_rims_cross(layout, layout.crack_end(size), coarseness, layer)


def where_rims_cross(layout: Layout, crack_end: float, coarseness: float, layer: float) -> Iterator[Refinement]:
    """Refines the points at which a crack passes under the patch's edge, since the bond is sheared most there."""
    for sign in layout.crack.signs if layout.crack and layout.rings and not layout.is_full_width else ():
        if (x := layout.case.patch.outline.reach((sign, 0))) < crack_end:
            yield Refinement((sign * x, 0.0), coarseness * 0.15 * min(layer, x))


def hoop_stress(layout: Layout, state: State, stress: SkinStress, size: float = 0.0) -> float:
    """The largest hoop stress in MPa on the rims of any hole, and of the stop-drills of a crack of this size."""
    found = []
    for name, rim in layout.holes(size).items():
        region, (cos, sin) = surrounding(name), (rim.samples.T - rim.centre).T / rim.half_extent[0]
        xx, yy, xy = stress(state.space.at(rim.samples, region), region)
        found.append(xx * sin**2 + yy * cos**2 - 2 * xy * sin * cos)
    return q.largest_hoop_stress(np.concatenate(found))


def caption(case: PlateCase) -> str:
    """What the maps of a damaged plate show."""
    damage = {"patched-crack": "longest crack", "patched-cavity": "cavity"}.get(case.kind, "hole")
    return f"the {'repair' if case.is_patched else 'bare skin'} with its {damage}"


def window(layout: Layout, mesh: Mesh) -> tuple[float, ...]:
    """The part of the mesh that is worth drawing."""
    end = layout.crack_end(max(layout.crack.sizes)) if layout.crack else 0.0
    return window_within(mesh, (1.3 if layout.case.is_patched else 3.0) * max(layout.patched_reach, end))
