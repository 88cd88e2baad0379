"""Verification rows for a bond's corner and for the pull-off test."""

from ...cases import BondCorner, PullOff
from ...cases.files import units
from ...cases.kinds import bond_corner as corner
from ...cases.kinds import pull_off as pull
from ...cases.results.quantities import Quantity
from .row import Row


def corner_floor(case: BondCorner, quantity: Quantity) -> float:
    """Shear and peel can cancel at the patch's corner, and either may be absent."""
    stress = max(abs(case.load.shear_stress), abs(case.load.peel_stress)) / 4
    energy = stress**2 * case.adhesive.thickness / (8 * case.adhesive.material.shear_modulus)
    return {units.STRESS: stress, units.LINE_LOAD: energy}.get(quantity.dimension, 0.0)


def pull_floor(case: PullOff, quantity: Quantity) -> float:
    """The hydrostatic stress vanishes as the bond turns along the load."""
    return abs(case.load.stress) / 4


_UNIFORM = "The stress far from any edge is uniform, which the elements hold exactly."

ROWS = (
    Row("verification", ("corner-singularity",), (corner.ORDER,), "fe-corner", 0.001,
        "The order is read from a displacement over two decades of radius, deep inside the singular zone."),
    Row("verification", ("adhesive-triaxial-yield",), (corner.EQUIVALENT_SHEAR, corner.HYDROSTATIC), "fe-corner", 0.001,
        _UNIFORM, floor=corner_floor),
    Row("verification", ("bond-failure-criteria",), (corner.RELEASE_II,), "fe-corner", 0.001, _UNIFORM,
        floor=corner_floor),
    Row("verification", ("constrained-layer",), pull.LAYER, "fe-layer", 1e-5, _UNIFORM, floor=pull_floor),
)  # fmt: skip
