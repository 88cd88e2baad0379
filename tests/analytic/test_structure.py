"""`damaged-panel` on cylinders, stiffened skins and bays that buckle, against values from outside."""

import math

import numpy as np
import pytest
from pytest import approx

from bondline import cases
from bondline.analytic.catalogue import run
from bondline.cases.results.notices import notices_of
from support import bundled

pytestmark = pytest.mark.shares_solves

SKIN = {"material": {"E": 72400, "nu": 0.3}, "thickness": 1.0}


def solved(case):
    return run(case, "recommended")


def codes(case):
    return {each.code for each in notices_of(solved(case))}


def square_bay(load, **skin):
    skin = SKIN | {"width": 400, "length": 400, "side_edges": "pinned"} | skin
    return cases.from_dict({"kind": "patched-plate", "units": "mm-MPa", "skin": skin, "load": load})


@pytest.mark.parametrize(
    ("load", "edges", "coefficient"),
    [({"sigma_y": -1}, "pinned", 4.0), ({"tau_xy": 1}, "pinned", 9.34), ({"sigma_y": -1}, "clamped", 10.07)],
)
def test_a_square_plate_buckles_at_the_classical_stress(load, edges, coefficient):
    """Timoshenko and Gere (1961), sections 9.2, 9.7 and 9.8."""
    unit = math.pi**2 * 72400 / (12 * (1 - 0.3**2)) / 400**2
    found = solved(square_bay(load, ends=edges, side_edges=edges)).buckling_factor.item()
    assert found / unit == approx(coefficient, rel=0.005)


def test_a_panel_that_buckles_first_says_at_what_load_and_gives_no_number():
    with pytest.raises(cases.SolveError, match=r"buckles at 40\.9 % of its mechanical load"):
        solved(square_bay({"sigma_y": -4}))


def test_a_cavity_lowers_the_buckling_load_and_a_patch_raises_it():
    patched = bundled("bay-buckling", {})
    bare = patched.replace({"patch": None, "adhesive": None})
    cavity = {"profile": "flat", "width": 50, "length": 50, "depth": 0.8}
    ground = cases.from_dict(bare.to_dict() | {"kind": "patched-cavity", "bending": "linear", "cavity": cavity})
    factors = [solved(each).buckling_factor.item() for each in (ground, bare, patched)]
    assert factors[0] < 0.99 * factors[1] and factors[1] < 0.9 * factors[2]


@pytest.mark.parametrize("reach", [0.5, 2.0, 3.0])
def test_a_crack_in_a_cylinder_bulges_by_the_linear_shell_factor(reach):
    """The fit of Tada, Paris and Irwin (2000) to the results of Erdogan and Kibler (1969), in a / √(Rt)."""
    a = reach * math.sqrt(1900 * 1.6)
    found = solved(bundled("cylinder-bulging", {"bending": "linear", "crack.half_length": a})).K_membrane.item()
    factor = math.sqrt(1 + 1.25 * reach**2) if reach <= 1 else 0.6 + 0.9 * reach
    assert found == approx(factor * 0.06 * 1900 / 1.6 * math.sqrt(math.pi * a / 1000), rel=0.03)


def test_the_hoop_tension_limits_the_bulge():
    linear = solved(bundled("cylinder-bulging", {"bending": "linear"})).K_rms.item()
    slight, full = (solved(bundled("cylinder-bulging", {"load.pressure": p})).K_rms.item() for p in (6e-5, 0.06))
    assert 1000 * slight == approx(linear, rel=0.01) and full < 0.9 * linear


def test_a_very_large_radius_gives_the_flat_skin():
    curved = bundled("cylinder-bulging", {"bending": "linear", "skin.radius": 1e7, "load.pressure": 1.6e-5})
    assert solved(curved).K_membrane.item() == approx(100 * math.sqrt(math.pi * 0.06), rel=0.003)


def test_a_whole_stiffener_lowers_k_and_a_broken_one_raises_it():
    panel = bundled("stiffeners-riveted", {"crack.half_length": 60})
    whole = [each | {"broken": False} for each in panel.to_dict()["stiffener"]]
    K = [solved(panel.replace({"stiffener": each})).K.item() for each in (whole, None)] + [solved(panel).K.item()]
    assert K[0] < 0.85 * K[1] and K[1] < 0.85 * K[2]


def test_the_life_in_a_cylinder_is_the_integral_of_its_standing_cracks():
    case, sizes = bundled("cylinder-growth", {}), np.linspace(20, 35, 4)
    found = solved(case.repair(1.0, sizes))
    cycles_per_mm = 1 / case.growth.law.rate(found.K_equivalent.values, 0 * sizes)
    assert solved(case).life_cycles.item() == approx(15 * cycles_per_mm @ [1, 3, 3, 1] / 8, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"skin.radius": 120, "crack.half_length": 8}, "shell-too-thick"),
        ({"bending": "restrained"}, "cylinder-held-flat"),
    ],
)
def test_a_cylinder_outside_the_theory_gets_a_warning(changes, code):
    assert code in codes(bundled("cylinder-bulging", changes)) - codes(bundled("cylinder-bulging", {}))
