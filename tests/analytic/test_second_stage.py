"""The crack solutions, against Duong and Wang (2007), their limits, and separately computed values."""

import numpy as np
import pytest
from scipy.integrate import quad

from bondline import cases
from bondline.analytic import plates

TABLE_3_1 = {
    "skin_modulus": 71000,
    "skin_thickness": 3,
    "skin_stiffness": 71000 * 3 / 0.91,
    "patch_stiffness": 207000 / 0.91,
    "adhesive_modulus": 1890 / 2.6,
    "adhesive_thickness": 0.2,
}
BOND = {"skin_modulus": 70000, "skin_thickness": 2, "adhesive_modulus": 700, "adhesive_thickness": 0.2}


def two_sheets(relative_lengths, stiffness_ratio=1.0, mode=0, **more):
    """The exact solution and its long-crack limit, for like sheets with ν = 0.3 under unit stress."""
    stiffness = plates.isotropic_stiffness(70000, 0.3)
    direct = 2 * stiffness[1 + mode, 1 + mode]
    limit = plates.long_crack(stress=1, skin_stiffness=direct, patch_stiffness=stiffness_ratio * direct, **BOND)
    a = np.array(relative_lengths) / limit.spring_constant
    crack = plates.two_sheet_crack(
        a,
        normal_stress=1 - mode,
        shear_stress=mode,
        skin_poisson=0.3,
        patch_stiffness=stiffness,
        patch_thickness=2 * stiffness_ratio,
        **BOND,
        **more,
    )
    return crack, crack.stress_intensity[:, mode] / np.sqrt(np.pi * a), limit


def test_table_3_1():
    long = plates.long_crack(stress=1, **TABLE_3_1)
    assert 1 / long.shear_lag_rate == pytest.approx(5.634, abs=5e-4)
    assert long.spring_constant == pytest.approx(0.096, abs=5e-4)


def test_equation_3_35_is_the_complementary_energy_of_3_33():
    def long(stress):
        return plates.long_crack(stress=stress, yield_shear=30, **TABLE_3_1)

    first_yield = 1 / long(1).yield_ratio
    release, _ = quad(lambda stress: 2 * 0.2 * long(stress).peak_shear_strain, 0, 3 * first_yield, points=[first_yield])
    assert long(3 * first_yield).stress_intensity == pytest.approx(np.sqrt(71000 * release))
    factors = long(first_yield * np.array([0, 0.2, 1, 1.5, 2, 3, -3])).yield_factor
    assert factors == pytest.approx([1, 1, 1, 1.0092, 1.0408, 1.1386, 1.1386], abs=1e-4)


def test_the_bond_carries_the_skins_load_whether_it_yields_or_not():
    for yield_shear in (np.inf, 20):
        long = plates.long_crack(stress=-100, yield_shear=yield_shear, **TABLE_3_1)
        assert quad(long.shear_stress, 0, 200, limit=200)[0] == pytest.approx(-100 * 3)


def test_the_limits_of_equation_3_37():
    assert plates.finite_crack_factor(0) == 1
    assert plates.finite_crack_factor(1e9) * np.sqrt(np.pi * 1e9) == pytest.approx(np.sqrt(np.tanh(1 / 0.3)))


@pytest.mark.parametrize(
    ("stiffness_ratio", "mode", "expected"),
    [
        (0.5, 0, [0.9492, 0.8004, 0.5267]),
        (1, 0, [0.9591, 0.8214, 0.5357]),
        (1e6, 0, [0.9733, 0.8630, 0.5629]),
        (1, 1, [0.9506, 0.8095, 0.5343]),
    ],
)
def test_two_sheets_against_a_separate_implementation(stiffness_ratio, mode, expected):
    assert two_sheets([0.1, 0.3, 1], stiffness_ratio, mode)[1] == pytest.approx(expected, abs=1e-4)


def test_two_sheets_reach_the_bare_crack_and_the_long_crack():
    distances = np.array([0, 0.5, 3, 10])
    crack, factor, limit = two_sheets([1e-4, 300], distances=distances)
    assert factor[0] == pytest.approx(1, abs=1e-6)
    assert crack.stress_intensity[1, 0] == pytest.approx(limit.stress_intensity, rel=3e-4)
    assert crack.adhesive_shear[1] == pytest.approx(limit.shear_stress(distances), rel=2e-3)
    assert crack.patch_force[1] == pytest.approx(2, rel=2e-3)


def test_a_crack_too_long_for_the_series_gets_no_number():
    with pytest.raises(cases.SolveError, match="K_limit"):
        two_sheets([1e6])


def test_equation_3_40_against_a_separate_implementation_and_its_limits():
    factor = plates.bridged_crack([0, 0.3, 1, 5, 1000]).factor
    assert factor == pytest.approx([1, 0.74363, 0.50877, 0.24785, 1 / np.sqrt(1000 * np.pi)], rel=1e-4)
    assert plates.bridged_crack(0).opening([0, 0.6]) == pytest.approx([1, 0.8])


def test_equation_3_42_lies_just_below_3_40_everywhere():
    length = np.geomspace(1e-3, 300, 200)
    error = plates.bridging_fit(length) / plates.bridged_crack(length).factor - 1
    assert -0.012 < error.min() < -0.011
    assert error.max() < 5e-4


def test_line_springs_are_ten_per_cent_unsafe_for_a_short_crack():
    error = plates.bridged_crack([0.3, 1, 5]).factor / two_sheets([0.3, 1, 5])[1] - 1
    assert error == pytest.approx([-0.10, -0.05, -0.01], abs=0.006)
