"""Each tip's own K on a lopsided plan."""

import numpy as np
import pytest

from bondline import analytic
from bondline.analytic.plates.inclusion import isotropic_stiffness
from bondline.analytic.plates.two_sheets import Sheets, crack_equations
from bondline.cases.results.plate_quantities import at_the_worse_tip
from bondline.fem.catalogue import TWINS
from support import bundled

run = analytic.catalogue.run


def factor(a, bond, stress, *, is_odd):
    """K/√(πa) at the right tip in both modes, under two like sheets."""
    sheets = Sheets(72400.0, 0.33, 1.6, 1.6 * isotropic_stiffness(72400.0, 0.33), bond)
    crack = crack_equations(sheets, a, lambda x: np.array([stress(x / a)] * 2), is_odd=is_odd)
    return crack.net_stress(np.linalg.solve(crack.matrix, crack.driving.ravel()).reshape(2, -1))


def test_with_no_bond_an_odd_stress_gives_the_bare_cracks_k():
    """The weight function gives 1/2 for the stress x/a, and 3/8 for its cube."""
    assert factor(10, 1e-6, lambda s: s, is_odd=True) == pytest.approx(1 / 2, rel=1e-4)
    assert factor(10, 1e-6, lambda s: s**3, is_odd=True) == pytest.approx(3 / 8, rel=1e-4)


def test_the_longer_a_crack_is_the_less_its_tip_feels_the_stress_on_the_other_side():
    short, long = (1 - factor(a, 3600, np.abs, is_odd=True) / factor(a, 3600, np.abs, is_odd=False) for a in (5, 100))
    assert (long > 0).all() and (long < short / 10).all()


@pytest.mark.parametrize("damage", [{"adhesive.material.yield_shear": 9}, {"disbond": {"length": 10}}])
def test_a_patch_alongside_shields_the_nearer_tip_as_in_the_twin(damage):
    beside = {"neighbour.x": 88, "neighbour.y": 0, "neighbour.patch.thickness": 1.5, "neighbour.patch.length": 150}
    case = bundled("neighbour-oblique", beside | {"crack.half_length": 22, "load.tau_xy": 0} | damage)
    found, twin = run(case, "layered-crack"), TWINS["fe-layered"].function(case, 0.7)
    assert found.K == found.K_left > 1.15 * found.K_right
    for name in {"K", "K_right", "K_left", "K_by_disbond"} & {*found}:
        assert found[name].values == pytest.approx(twin[name].values, rel=5e-3)


def test_the_worse_tip_keeps_its_sign_and_a_tie_takes_the_right_ones():
    assert at_the_worse_tip([[1, -1, 2, -2], [-3, 1.001, 2.001, 1]]).tolist() == [-3, -1.001, 2.001, -2]
