import composipy
import numpy as np
import pytest

from support import BORON, plate_case

# composipy's first axis is the 0° direction, which is our y. Turning by 90° swaps the normals and negates the shear.
TURN = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]])


def laminate(layup):
    return plate_case({"patch.thickness": None, "patch.layup": layup, "patch.ply_thickness": 0.13}).patch.laminate


@pytest.mark.parametrize("angles", [[0], [0, 0, 0, 90], [0, 45, -45, 90, 90, -45, 45, 0], [30, 0, -60, 15, 15]])
def test_stiffnesses_agree_with_composipy(angles):
    ply = composipy.OrthotropicMaterial(BORON["E1"], BORON["E2"], BORON["nu12"], BORON["G12"], 0.13)
    theirs, ours = composipy.LaminateProperty(angles, ply), laminate(angles)
    for name in "ABD":
        assert getattr(ours, name) == pytest.approx(TURN @ getattr(theirs, name) @ TURN.T, abs=1e-6)


def test_fibres_run_along_y_and_nu12_is_the_major_ratio():
    ply = laminate([0])
    assert (ply.modulus, ply.poisson_ratio) == pytest.approx((193600, 0.21))
    assert ply.free_strain(1) == pytest.approx([21.4e-6, 4.3e-6, 0])


def test_a_positive_angle_turns_the_fibres_from_y_towards_minus_x():
    # The matrix expands more than the fibres, so the diagonal across them, through +x and +y, lengthens most.
    assert laminate([45]).free_strain(1) == pytest.approx([12.85e-6, 12.85e-6, 17.1e-6])


def test_a_cross_ply_expands_as_its_force_balance_says():
    e1, e2, nu, alpha1, alpha2 = (BORON[key] for key in ("E1", "E2", "nu12", "alpha1", "alpha2"))
    expected = ((e1 + nu * e2) * alpha1 + (1 + nu) * e2 * alpha2) / (e1 + (1 + 2 * nu) * e2)
    assert laminate("[0/90]s").free_strain(1) == pytest.approx([expected, expected, 0])


@pytest.mark.parametrize(
    ("layup", "balanced", "isotropic"),
    [("[0/90]s", True, False), ("[0/+-45/90]s", True, True), ("[0/+-60]", True, True), ("[0/45]", False, False)],
)
def test_symmetries_are_recognised(layup, balanced, isotropic):
    assert (laminate(layup).is_balanced, laminate(layup).is_isotropic) == (balanced, isotropic)
