"""The bond's stresses in a solid, as means through its thickness.

They are singular where the adhesive ends, so a peak is the greatest mean no nearer to a free edge or a crack than one
bond thickness. Elements that small would be too many along a whole rim. A rough solve therefore finds where the shear
peaks, and the mesh is refined at that spot alone.
"""

from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ....cases import PatchedCrack
from ....cases.arrays import Floats
from ....cases.geometry.outline import Outline
from ....cases.kinds import cavity
from ....cases.kinds.plates import PlateCase
from ....cases.results import bending
from ....cases.results import plate_quantities as q
from ....cases.results.quantities import Quantity
from ...structure import State
from ..bending import geometry
from ..layout import Layout
from .repair import Solids, Spot
from .stresses import BENDS, HAS_OUTLINE, IS_FLAT, ply_means

AT_THE_EDGE = tuple(each.only_if(HAS_OUTLINE) for each in (q.EDGE_SHEAR, q.TIP_BOND_SHEAR))
BESIDE_THE_CRACK = q.ADHESIVE_SHEAR.only_if(IS_FLAT)
OVER_THE_CRACK = (q.PEAK_SHEAR_STRESS, q.PEAK_SHEAR_STRAIN, bending.PEAK_PEEL.only_if(BENDS))
AT_THE_CAVITY = (cavity.RIM_SHEAR,)

# A peak is looked for at these multiples of the bond's thickness from its end.
_DISTANCES = np.geomspace(1, 12, 18)
# The coarseness of the solid that finds the spots. Its layers are of the first degree.
_ROUGH = 0.72


def at_the_edge(solids: Solids, state: State) -> dict[Quantity, ArrayLike]:
    """The peak shear at the patch's edge or at its steps, and the peak at the worse of its tips, in MPa."""
    anywhere, *at_tips = (_peak(solids, state, each) for each in edge_spots(solids.case))
    rings = list(solids.layout.rings[0].items())[1:]
    on_steps = [_shear(solids, state, ring.outline.samples[:, ::4], name).max() for name, ring in rings]
    largest = float(_capped(solids, np.max([anywhere, *at_tips, *on_steps])))
    return dict(zip(AT_THE_EDGE, (largest, max(at_tips)), strict=True))


def beside_the_crack(solids: Solids, case: PatchedCrack, state: State) -> dict[Quantity, ArrayLike]:
    """The shear τ_yz along x = 0. Stations that are nearer than one bond thickness are read at that distance."""
    y = np.asarray(q.FROM_CRACK.stations(case))
    y = np.maximum(y, y[0] + case.adhesive.thickness)
    shear = _stresses(solids, state, np.array([0 * y, y]))[1:]
    size = np.hypot(*shear)
    # The sheets' slip is the skin's motion less the patch's, which is the opposite of the layer's shear strain.
    return {BESIDE_THE_CRACK: -shear[1] * _capped(solids, size) / np.maximum(size, np.finfo(float).tiny)}


def over_the_crack(solids: Solids, case: PatchedCrack, state: State) -> dict[Quantity, ArrayLike]:
    """The peak shear and its strain beside the longest crack or its disbond, and the peel beside it on x = 0."""
    spots = crack_spots(case)
    places = [_inwards(solids, each) for each in spots]
    if _may_peak_anywhere(case):
        points = _beside_the_faces(case)
        places[-1] = points[:, points[0] == spots[-1].point[0]]
    middle, *others = (_stresses(solids, state, each) for each in places)
    elastic = max(np.hypot(*each[1:]).max() for each in (middle, *others))
    found = _capped(solids, elastic), elastic / case.adhesive.material.shear_modulus, middle[0, 0]
    return dict(zip(OVER_THE_CRACK, found, strict=True))


def on_the_axis(solids: Solids, state: State, y: Floats) -> tuple[Floats, Floats]:
    """The peel, and the size of the shear that an elastic bond would have, at points on x = 0."""
    peel, *shear = _stresses(solids, state, np.array([0 * y, y]))
    return peel, np.hypot(*shear)


def at_the_cavity(solids: Solids, state: State) -> dict[Quantity, ArrayLike]:
    """The peak shear round the cavity, or in the adhesive over its filler."""
    found = [_peak(solids, state, each) for each in cavity_spots(solids.case)]
    if (inside := solids.layout.round_the_cavity().get("cavity")) is not None:
        is_clear = solids.layout.damage()["cavity"].depth(*inside) >= solids.case.adhesive.thickness
        found.append(_shear(solids, state, inside[:, is_clear], "cavity").max())
    return {cavity.RIM_SHEAR: max(found)}


@lru_cache(maxsize=4)
def edge_spots(case: PlateCase) -> tuple[Spot, ...]:
    """The spot on the patch's edge where the bond's shear is greatest, and then those at the patch's tips."""
    rough, edge = Solids(case, _ROUGH), case.patch.outline
    peak = _most_sheared(rough, rough.solved(), edge, 1)
    return (peak, *(_spot(edge, np.array(tip), 1) for tip in case.tips))


def known_spots(case: PatchedCrack) -> tuple[Spot, ...]:
    """Those of `crack_spots` that it takes no solve to find: the middle of a plain centre crack with a whole bond."""
    return () if case.other_damage_key or case.disbond else (Spot((0.0, 0.0), (0.0, 1.0)),)


@lru_cache(maxsize=4)
def crack_spots(case: PatchedCrack) -> tuple[Spot, ...]:
    """Any spot beside the longest crack on x = 0, and then that of the greatest shear, if it may lie elsewhere."""
    if not (case.disbond or _may_peak_anywhere(case)):
        return known_spots(case)
    rough, longest = Solids(case, _ROUGH), max(case.crack.sizes)
    state = rough.solved(geometry.crack_tip(case, longest), **rough.layout.damage(longest))
    if case.disbond:
        rim = case.disbond.outline(longest)
        return Spot((0.0, case.disbond.length / 2), (0.0, 1.0)), _most_sheared(rough, state, rim, -1)
    points = _beside_the_faces(case)
    shear = _shear(rough, state, points)
    x = points[0, shear >= (1 - 1e-4) * shear.max()].max()  # Mirror images tie to round-off.
    return *known_spots(case), Spot((float(x), 0.0), (0.0, 1.0))


def _may_peak_anywhere(case: PatchedCrack) -> bool:
    """Whether a whole bond's peak may lie off x = 0, as it does unless a centre crack is under the full thickness."""
    if case.disbond:
        return False
    return bool(case.other_damage_key) or max(case.crack.sizes) > min(case.patch.core.reach((x, 0)) for x in (1, -1))


def _beside_the_faces(case: PatchedCrack) -> Floats:
    """Points (2, n) beside the longest crack that lie at least one bond thickness from every end of the bond."""
    layout, longest, glue = Layout(case), max(case.crack.sizes), case.adhesive.thickness
    steps, along = glue * np.outer([1, -1], _DISTANCES).ravel(), []
    for sign, (start, end) in product(case.crack.signs, layout.faces(longest)):
        last = min(max(end, start + 2 * glue), case.patch.outline.reach((sign, 0)))
        x = np.concatenate([np.linspace(start, last, 60), start + steps, last + steps])
        along.append(sign * x[(start <= x) & (x <= last)])
    x, y = (each.ravel() for each in np.meshgrid(np.concatenate(along), steps))
    depths = [case.patch.outline.depth(x, y), *(-rim.depth(x, y) for rim in layout.holes(longest).values())]
    clearance = np.min([*depths, x] if case.is_at_an_edge else depths, axis=0)
    return np.asarray(np.array([x, y])[:, clearance >= glue * (1 - 1e-9)])


@lru_cache(maxsize=4)
def cavity_spots(case: PlateCase) -> tuple[Spot, ...]:
    """The spot on the cavity's rim where the bond's shear is greatest."""
    rough = Solids(case, _ROUGH, has_cavity=True)
    damage = rough.layout.damage()
    return (_most_sheared(rough, rough.solved(None, **damage), damage["cavity"], -1),)


def _most_sheared(rough: Solids, state: State, rim: Outline, side: int) -> Spot:
    """The spot of greatest shear on a rim. The bond lies inside the rim if `side` is 1, and outside if it is −1."""
    points = rim.samples
    shear = _shear(rough, state, points, rough.layout.bonded[0] if side > 0 else "patched")
    # Mirror images tie to round-off, so the choice between them goes by position.
    tied = points[:, shear >= (1 - 1e-4) * shear.max()]
    return _spot(rim, tied[:, np.lexsort(tied.round(6))[-1]], side)


def _spot(rim: Outline, point: Floats, side: int) -> Spot:
    angles = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    steps, length = np.array([np.cos(angles), np.sin(angles)]), 1e-3 * rim.half_extent.min()
    gains = side * (rim.depth(*(point[:, None] + length * steps)) - rim.depth(*point)) / length
    (x, y), (dx, dy) = point.round(9).tolist(), (steps[:, gains.argmax()] / gains.max()).round(9).tolist()
    return Spot((x, y), (dx, dy))


def _inwards(solids: Solids, spot: Spot) -> Floats:
    """The points (2, n) at which a peak is looked for."""
    return np.array(spot.point)[:, None] + np.outer(spot.inwards, solids.case.adhesive.thickness * _DISTANCES)


def _peak(solids: Solids, state: State, spot: Spot) -> float:
    return float(_capped(solids, _shear(solids, state, _inwards(solids, spot)).max()))


def _stresses(solids: Solids, state: State, points: Floats, region: str | None = None) -> Floats:
    """The means (σ_zz, τ_xz, τ_yz) through the adhesive at points (2, n), as an elastic bond would have them."""
    glue = solids.glue_plies(region or "patched")[0]
    at = state.space.at(points, region, side=1 if (points[1] >= 0).all() else 0)
    return np.asarray(ply_means(state, glue, at)[0, 3:])


def _shear(solids: Solids, state: State, points: Floats, region: str | None = None) -> Floats:
    return np.asarray(np.hypot(*_stresses(solids, state, points, region)[1:]))


def _capped(solids: Solids, shear: ArrayLike) -> Floats:
    return np.asarray(np.minimum(shear, solids.case.adhesive.material.yield_shear or np.inf))
