"""The stress in a thin layer between stiff adherends, and the pressure-sensitive yield criterion."""

from typing import NamedTuple

import numpy as np

from ...cases.arrays import Floats, Numbers


class Invariants(NamedTuple):
    von_mises: Floats
    hydrostatic: Floats
    """Positive in tension."""

    def yield_shear(self, pressure_sensitivity: Numbers) -> Floats:
        """The yield stress in pure shear that this state just reaches: σ_vm + α σ_m = √3 τ_Y.

        Lee et al. (2012), 1. It is Duong and Wang (2007), 2.191 with its sign corrected, for α = √3 μ; and as there,
        compression does not help.
        """
        return np.asarray((self.von_mises + pressure_sensitivity * np.maximum(self.hydrostatic, 0)) / np.sqrt(3))


def constrained_layer(
    *,
    normal_stress: Numbers,
    shear_stress: Numbers,
    poisson: Numbers,
    in_plane: tuple[Numbers, Numbers] = (0, 0),
) -> Invariants:
    """A layer that cannot strain in its plane, away from its rim. It broadcasts.

    Duong and Wang (2007), 2.188-2.192; Lee et al. (2012), 6-10. `in_plane` adds two stresses in the layer's plane, for
    adherends that stretch it.
    """
    normal, nu = np.asarray(normal_stress, float), np.asarray(poisson, float)
    first, second = (nu / (1 - nu) * normal + each for each in in_plane)
    deviation = ((first - second) ** 2 + (second - normal) ** 2 + (normal - first) ** 2) / 2
    return Invariants(np.sqrt(deviation + 3 * np.square(shear_stress)), (first + second + normal) / 3)
