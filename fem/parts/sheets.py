"""Membranes and plates. Strains and forces are ordered (xx, yy, xy), with engineering shear strain."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...cases.arrays import Floats
from ..elements import Space, triangle
from .large_deflection import LargeDeflection
from .part import Elastic

PLATE = "xyzxy"
"""The directions of a plate's fields: its displacement, and then the rates of the in-plane one along z."""
# Kirchhoff's shear stiffness is this many times D over each cell's area. One value for all cells would be too soft for
# the smallest, or drown the largest's bending in round-off.
RIGID_IN_SHEAR = 3e3


def membrane(
    space: Space, region: str, fields: Floats, rigidity: Floats, expansion: Any = 0.0, tension: Floats | None = None
) -> Elastic:
    """A sheet or a plane solid whose two `fields` move along x and y. Given a `tension`, it takes large rotations."""
    strain = space.strain(region, triangle.in_plane(*fields))
    if tension is None:
        return Elastic(strain, rigidity, expansion)
    slopes = space.strain(region, triangle.slopes(*fields))
    return LargeDeflection(strain, rigidity, expansion, slopes=slopes, tension=tension)


def plate_strains(fields: Floats, curvatures: ArrayLike = (0.0, 0.0)) -> Floats:
    """The coefficients of a plate's strains and curvatures, from the weights of the five fields of `PLATE`.

    With `curvatures` along x and y it is Donnell's shallow shell, which is convex towards +z.
    """
    strains = np.concatenate([triangle.in_plane(*fields[:2]), triangle.in_plane(*fields[3:])])
    strains[:2] += triangle.values(*np.outer(np.asarray(curvatures), fields[2]))
    return strains


def plate(
    space: Space,
    region: str,
    fields: Floats,
    stiffness: Any,
    shear: Floats | None,
    expansion: Any = 0.0,
    tension: Floats | None = None,
    rigid: float = RIGID_IN_SHEAR,
    curvatures: ArrayLike = (0.0, 0.0),
) -> list[Elastic]:
    """A plate with a 6×6 `stiffness` from (ε, κ) to (N, M). Given a `tension`, it is von Kármán's.

    It is Mindlin's with a 2×2 `shear` stiffness (xz, yz), and Kirchhoff's without.
    """
    strain = space.strain(region, plate_strains(fields, curvatures))
    shearing = space.strain(region, triangle.transverse(*fields[2:]), per_cell=shear is None)
    across = Elastic(shearing, rigid * stiffness[4, 4] * np.eye(2) if shear is None else shear)
    if tension is None:
        return [Elastic(strain, stiffness, expansion), across]
    slopes = space.strain(region, triangle.slopes(fields[2]))
    return [LargeDeflection(strain, stiffness, expansion, slopes=slopes, tension=tension), across]
