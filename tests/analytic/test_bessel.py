"""The tables of Bessel functions, against SciPy's values one by one."""

import numpy as np
import pytest
from scipy.special import jn_zeros, jv, yv

from bondline.analytic import bessel


@pytest.mark.parametrize("highest", [0, 1, 2, 7, 200])
def test_each_order_agrees_with_scipy_from_tiny_arguments_to_huge_ones(highest):
    """The whole numbers are where the recurrence changes direction, and a zero of J_0 would spoil a ratio to it."""
    x = np.concatenate([np.geomspace(1e-9, 1e8, 100), np.arange(1, 2 * highest + 5, 1.5), jn_zeros(0, 3)])
    orders = np.arange(highest + 1)[:, None]
    found, wanted = bessel.first_kind(highest, x), jv(orders, x)
    assert np.abs(found - wanted).max() < 1e-12
    is_small = (orders > x) & (wanted > 1e-250)
    assert found[is_small] == pytest.approx(wanted[is_small], rel=1e-11, abs=0)
    beyond = x[x > highest]
    assert np.abs(bessel.second_kind(highest, beyond) - yv(orders, beyond)).max() < 1e-11
