"""A thin bond that is tilted to the load, and the yield criterion that tests on it imply."""

import numpy as np

from ...cases.arrays import Numbers
from ..bond_ends.triaxial import Invariants, constrained_layer


def tilted_layer(
    angle: Numbers,
    *,
    poisson: Numbers,
    stress: Numbers = 1.0,
    modulus_ratio: Numbers = 0.0,
    stub_poisson: Numbers = 0.0,
) -> Invariants:
    """The adhesive's stress away from the rim, for a load at `angle` degrees to the bond's normal. It broadcasts.

    Lee et al. (2012), 4-10, for rigid stubs. `stress` is the load over the stub's cross-section. With a
    `modulus_ratio`, the adhesive's over the stubs', the layer takes the stubs' strain in its plane, which the
    source leaves out.
    """
    cos, sin, nu = np.cos(np.radians(angle)), np.sin(np.radians(angle)), np.asarray(poisson, float)
    along, across = sin**2 - stub_poisson * cos**2, -np.asarray(stub_poisson, float)
    stretched = np.multiply(stress, modulus_ratio) / (1 - nu**2)
    return constrained_layer(
        normal_stress=stress * cos**2,
        shear_stress=stress * sin * cos,
        poisson=nu,
        in_plane=(stretched * (along + nu * across), stretched * (across + nu * along)),
    )


def fit_criterion(angle: Numbers, strength: Numbers, *, poisson: float) -> tuple[float, float]:
    """The yield stress in shear and the pressure sensitivity α, from tests at two or more angles.

    Lee et al. (2012), section 5.1: the least-squares line of σ_vm on σ_m at failure, whose slope is −α. Raises
    `ValueError` if the tests all have one σ_m.
    """
    state = tilted_layer(angle, poisson=poisson, stress=np.asarray(strength, float))
    if np.ptp(state.hydrostatic) <= 1e-9 * np.abs(state.hydrostatic).max():
        raise ValueError("the tests all failed at one hydrostatic stress, so they cannot show its effect")
    slope, intercept = np.polyfit(state.hydrostatic, state.von_mises, 1)
    return float(intercept / np.sqrt(3)), float(-slope)
