"""Rows for a bond's corner and for the pull-off test.

A model-error tolerance is the worst error on that side that `benchmarks/local_error.py` finds, plus a fifth,
rounded up to a whole per cent and at least 2 %.
"""

from typing import Any

from ...cases import BondCorner, PullOff
from ...cases.files import units
from ...cases.kinds import bond_corner as corner
from ...cases.kinds import pull_off as pull
from ...cases.results.quantities import Quantity
from .row import Condition, Row


def _corner_floor(case: BondCorner, quantity: Quantity) -> float:
    """Shear and peel can cancel at the patch's corner, and either may be absent."""
    stress = max(abs(case.load.shear_stress), abs(case.load.peel_stress)) / 4
    energy = stress**2 * case.adhesive.thickness / (8 * case.adhesive.material.shear_modulus)
    return {units.STRESS: stress, units.LINE_LOAD: energy}.get(quantity.dimension, 0.0)


def _pull_floor(case: PullOff, quantity: Quantity) -> float:
    """The hydrostatic stress vanishes as the bond turns along the load."""
    return abs(case.load.stress) / 4


def _measured(model: str, quantity: Quantity, band: tuple[int, int], reason: str, **more: Any) -> Row:
    twin, floor = ("fe-solid", _pull_floor) if model == "constrained-layer" else ("fe-corner", _corner_floor)
    below, above = (each / 100 for each in band)
    return Row("model-error", (model,), (quantity,), twin, above, reason, floor=floor, tolerance_below=below, **more)


_UNIFORM = "The stress far from any edge is uniform, which the elements hold exactly."
_ONE_TERM = "2.178 is one term of a series, and cannot follow the corners' singularities."
_FITTED = "2.181, 2.183 and 2.184 are fits, and the terms for peel and shear can cancel at the patch's corner."
_RIM = "The rim, which is free to contract, is more sheared and less pressed than the middle."
_FEW_ANGLES = Condition.solvable_by("fe-solid")

ROWS = (
    Row("verification", ("corner-singularity",), (corner.ORDER,), "fe-corner", 0.001,
        "The order is read from a displacement over two decades of radius, deep inside the singular zone."),
    Row("verification", ("adhesive-triaxial-yield",), (corner.EQUIVALENT_SHEAR, corner.HYDROSTATIC), "fe-corner", 0.001,
        _UNIFORM, floor=_corner_floor),
    Row("verification", ("bond-failure-criteria",), (corner.RELEASE_II,), "fe-corner", 0.001, _UNIFORM,
        floor=_corner_floor),
    Row("verification", ("constrained-layer",), pull.LAYER, "fe-layer", 1e-5, _UNIFORM, floor=_pull_floor),

    _measured("free-edge-shear", corner.EDGE_SHEAR, (3, 18), _ONE_TERM),
    _measured("free-edge-shear", corner.PEAK_EDGE_SHEAR, (2, 9), _ONE_TERM),
    _measured("adherend-stress-concentration", corner.ADHEREND_STRESS, (2, 10), _ONE_TERM),
    _measured("corner-singularity", corner.ORDER_FIT, (2, 4), _FITTED, against_quantity=corner.ORDER),
    _measured("corner-singularity", corner.SKIN_CORNER, (4, 4), _FITTED),
    _measured("corner-singularity", corner.PATCH_CORNER, (7, 7), _FITTED),
    _measured("bond-failure-criteria", corner.RELEASE_I, (2, 138),
              "2.195 takes the adhesive's plain modulus, but a thin layer is constrained, and stores less."),
    _measured("constrained-layer", pull.VON_MISES, (22, 2), _RIM, when=_FEW_ANGLES),
    _measured("constrained-layer", pull.HYDROSTATIC, (12, 8), _RIM, when=_FEW_ANGLES),
    _measured("constrained-layer", pull.VON_MISES_ELASTIC, (11, 2), _RIM, when=_FEW_ANGLES,
              against_quantity=pull.VON_MISES),
    _measured("constrained-layer", pull.HYDROSTATIC_ELASTIC, (2, 4), _RIM, when=_FEW_ANGLES,
              against_quantity=pull.HYDROSTATIC),
)  # fmt: skip
