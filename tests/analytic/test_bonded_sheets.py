"""The model `bonded-sheets`: in limits that are known exactly, at the patch's edge, and its refusals."""

import pytest
from pytest import approx

from bondline import analytic, cases
from bondline.analytic.catalogue import MODELS, run
from bondline.fem.catalogue import TWINS
from support import bundled, numbers

pytestmark = pytest.mark.shares_solves

RIGID = {"adhesive.material": {"G": 2e4}, "adhesive.thickness": 1e-3}


def test_under_a_stiff_bond_a_small_cavity_is_eshelbys():
    case = bundled("cavity-flat", RIGID | {"patch.width": 2000, "patch.length": 3000})
    names = "skin_stress_under_patch", "cavity_bottom_stress", "patch_stress_over_cavity"
    assert numbers(run(case, "bonded-sheets"), *names) == approx(numbers(run(case, "eshelby-cavity"), *names), rel=5e-3)


def test_a_hole_under_a_patch_of_no_stiffness_triples_the_stress():
    """Kirsch (1898)."""
    case = bundled("cavity-flat", {"skin.width": None, "skin.length": None})
    hole = {"profile": "flat", "width": 10, "length": 10, "depth": case.skin.full_thickness}
    limp = {"patch.material": {"E": 0.1, "nu": 0.3}, "adhesive.material": {"G": 1e-3}, "load": {"sigma_y": 100}}
    found = run(case.replace({"cavity": hole} | limp), "bonded-sheets")
    assert numbers(found, "cavity_side_stress", "cavity_end_stress") == approx([300, 0], abs=1.5)


def test_a_crack_feels_the_edges_of_a_narrow_patch_and_panel():
    case = bundled("circular-patch", {"patch.width": 40, "skin.width": 50, "skin.length": 400, "crack.half_length": 15})
    meshed = TWINS["fe-layered-sheets"].function(case, 0.6)
    assert run(case, "bonded-sheets").K.values == approx(meshed.K.values, rel=5e-3)
    assert run(case, "layered-crack").K.values < 0.98 * meshed.K.values


def test_a_bond_that_yields_round_a_hole_passes_less_load_to_the_patch():
    case = bundled("cavity-flat")
    case = case.replace({"cavity.depth": case.skin.full_thickness, "adhesive.material.yield_shear": 8})
    found, meshed = run(case, "bonded-sheets"), TWINS["fe-two-sheet"].function(case, 0.6)
    elastic = run(case.replace({"adhesive.material.yield_shear": None}), "bonded-sheets")
    names = "cavity_side_stress", "patch_stress_over_cavity"
    assert numbers(found, *names) == approx(numbers(meshed, *names), rel=5e-3)
    assert found.patch_stress_over_cavity < 0.98 * elastic.patch_stress_over_cavity
    assert found.cavity_shear_stress == 8


def test_it_warns_of_a_tip_at_the_patchs_edge():
    case = bundled("circular-patch")
    (warning,) = run(case.replace({"crack.half_length": case.patch.span[0] / 2 - 1}), "bonded-sheets").attrs["warnings"]
    assert "load-transfer length of the patch's edge" in warning


@pytest.mark.parametrize(
    ("name", "key"),
    [("sheared-disc", "load.tau_xy"), ("pentagon-lopsided", "patch.vertices"), ("neighbour-oblique", "neighbour")],
)
def test_what_it_refuses_falls_to_layered_crack(name, key):
    with pytest.raises(cases.CaseError, match=f"{key}: .* Use layered-crack"):
        analytic.solve(bundled(name), "bonded-sheets")
    assert MODELS.for_case(bundled(name), "recommended").stands_for == "layered-crack"
