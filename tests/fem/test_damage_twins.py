"""The twins on edge cracks, holes, stop-drills, bare plates and laminated skins, against handbooks and known limits."""

import numpy as np
import pytest
from pytest import approx

from bondline import cases
from bondline.cases.results.wanted import only_wanted
from bondline.fem.catalogue import TWINS
from bondline.fem.parts.layers import smeared
from support import BORON

SHEET, SOLID = "fe-two-sheet", "fe-solid"
METAL = {"material": {"E": 72400, "nu": 0.33, "alpha": 22.5e-6}, "thickness": 2}
CARBON = {"E1": 140e3, "E2": 10e3, "nu12": 0.3, "G12": 5e3, "alpha1": -0.5e-6, "alpha2": 28e-6}
LAMINATE = {"material": CARBON, "thickness": None, "layup": "[0/45/-45/0]s", "ply_thickness": 0.125}
PATCH = {
    "material": BORON | {"E3": 18700, "G13": 5500, "G23": 6900},
    "thickness": 0.528,
    "shape": "rectangle",
    "width": 40,
    "length": 60,
    "sides": 2,
}
HOLE = {"diameter": 10}
PANEL = {"width": 120, "length": 200}


def plate(patch=None, skin=(), load=(), **tables):
    """A skin under 100 MPa. Given a `patch`, even an empty one, it has boron patches with those changes."""
    kind = "patched-crack" if "crack" in tables else "patched-cavity" if "cavity" in tables else "patched-plate"
    tables |= {"skin": METAL | dict(skin), "load": {"sigma_y": 100} | dict(load)}
    if patch is not None:
        tables |= {"patch": PATCH | patch, "adhesive": {"material": {"G": 460, "nu": 0.35}, "thickness": 0.127}}
    for name in tables.keys() & {"skin", "patch"}:
        tables[name] = {key: value for key, value in tables[name].items() if value is not None}
    return cases.from_dict({"kind": kind, "units": "mm-MPa"} | tables)


def solve(case, twin, coarseness=0.6, wanted=None):
    with only_wanted(wanted):
        found = TWINS.for_case(case, twin).function(case, coarseness)
    return {name: each.values for name, each in found.items()} | {"codes": [w.code for w in found.attrs["warnings"]]}


def nominal(length):
    """K in MPa√m of a crack of this half length in an infinite sheet under 100 MPa."""
    return 100 * np.sqrt(np.pi * np.asarray(length) / 1000)


@pytest.mark.parametrize("twin", [SHEET, SOLID])
def test_an_edge_crack_has_tadas_k(twin):
    """Tada, Paris and Irwin's formula, which is good to 0.5 %. The two shorter cracks share a factorisation."""
    lengths = np.array([10.0, 30.0, 50.0])
    share, angle = lengths / 100, np.pi * lengths / 200
    factor = np.sqrt(np.tan(angle) / angle) * (0.752 + 2.02 * share + 0.37 * (1 - np.sin(angle)) ** 3) / np.cos(angle)
    case = plate(skin={"width": 100}, crack={"origin": "edge", "length": lengths.tolist()})
    assert solve(case, twin, 0.42)["K"] == approx(factor * nominal(lengths), rel=0.01)


@pytest.mark.parametrize("twin", [SHEET, SOLID])
@pytest.mark.parametrize("count", [1, 2])
def test_cracks_at_a_hole_have_newmans_k(twin, count):
    """The fits in R / (R + c) to the refined solutions of Bowie's problem, as in scripts/references/handbook.py."""
    lengths = np.array([2.5, 5.0])
    fit = {1: (0.7071, 0.7548, 0.3415, 0.6420, 0.9196), 2: (1, 0.358, 1.425, -1.578, 2.156)}[count]
    factor = np.polynomial.Polynomial(fit)(5 / (5 + lengths))
    crack = {"origin": "hole", "count": count, "length": lengths.tolist()}
    found = solve(plate(skin={"thickness": 1}, hole=HOLE, crack=crack), twin, 0.42)
    assert found["K"] == approx(factor * nominal(lengths), rel=0.01)


@pytest.mark.parametrize("twin", [SHEET, SOLID])
def test_a_crack_across_half_of_a_strip_has_isidas_k(twin):
    found = solve(plate(skin={"width": 40}, crack={"half_length": 10}), twin, 0.42)
    assert found["K"] == approx([1.1867 * nominal(10)], rel=0.005)


@pytest.mark.parametrize("twin", [SHEET, SOLID])
@pytest.mark.parametrize(
    ("load", "skin", "hoop"),
    [
        ({}, {}, 300),
        ({"sigma_y": -100}, {}, -300),
        ({"sigma_x": 100}, {}, 200),
        ({"sigma_y": 0, "tau_xy": 100}, {}, 400),
        ({}, {"width": 20}, 432),
    ],
)
def test_a_hole_has_the_hoop_stress_of_kirsch_and_howland(twin, load, skin, hoop):
    found = solve(plate(skin=skin | {"thickness": 1}, load=load, hole=HOLE), twin)
    assert found["hole_edge_stress"] == approx(hoop, rel=0.01)


def test_a_small_stop_drill_approaches_the_blunt_crack_of_creager_and_paris():
    """Their 2K / √(πρ) is for a parabola, and the round end of a narrow slit carries a little more."""
    drilled = [plate(crack={"half_length": 50, "stop_drill": 2 * radius}) for radius in (0.4, 0.1)]
    ratios = [
        solve(case, SHEET)["hole_edge_stress"][0] / (200 * np.sqrt(50 / radius))
        for case, radius in zip(drilled, (0.4, 0.1), strict=True)
    ]
    assert 1 < ratios[1] < ratios[0] < 1.15


def test_a_crack_that_has_grown_far_from_its_stop_drill_forgets_it():
    found = solve(plate(crack={"half_length": [5.502, 40], "stop_drill": 1, "drilled_at": 5}), SHEET)
    hoop = solve(plate(crack={"half_length": 5, "stop_drill": 1}), SHEET)["hole_edge_stress"][0]
    # The new crack of 0.002 mm is an edge crack in the hoop stress, which falls by a per cent over its length.
    assert found["K"][0] == approx(1.1215 * hoop / 100 * nominal(0.002), rel=0.02)
    assert found["K"][1] == approx(nominal(40), rel=0.003)


@pytest.mark.parametrize("twin", [SHEET, SOLID])
def test_a_bare_grind_out_that_is_held_flat_is_a_soft_inclusion(twin):
    """A circle with half of the thickness carries 1.5 times the remote stress, for ν = 1/3."""
    cavity = {"profile": "flat", "width": 100, "length": 100, "depth": 0.5}
    found = solve(plate(skin={"thickness": 1}, cavity=cavity, bending="restrained"), twin)
    assert found["cavity_bottom_stress"] == approx(150, rel=0.01)


@pytest.mark.parametrize("twin", [SHEET, "fe-layered-sheets", SOLID])
def test_a_bond_with_no_stiffness_leaves_the_k_of_no_patch(twin):
    damage = {"hole": HOLE, "crack": {"origin": "hole", "count": 1, "length": 5}}
    loose = plate({}, PANEL, **damage).replace({"adhesive.material.G": 1e-3})
    assert solve(loose, twin, wanted=["K"])["K"] == approx(solve(plate(None, PANEL, **damage), twin)["K"], rel=0.01)


def test_the_solid_meets_a_model_of_bricks_on_a_cooled_edge_crack_between_two_patches():
    """The reference is of 20-node bricks, with two meshes that agree within 0.2 %."""
    patch, skin = {"thickness": 0.66, "width": 60, "length": 120}, {"thickness": 3, "width": 160, "length": 480}
    case = plate(patch, skin, {"sigma_y": 120, "temperature_change": -60}, crack={"origin": "edge", "length": [8, 25]})
    assert solve(case, SOLID, wanted=["K"])["K"] == approx([8.473, 8.811], rel=0.01)


def test_the_solid_finds_the_bonds_peak_where_a_crack_leaves_the_patch():
    case = plate({}, PANEL, crack={"half_length": 35})
    solid, sheets = solve(case, SOLID, wanted=["K", "peak_shear_stress"]), solve(case, "fe-layered-sheets")
    assert solid["K"] == approx(sheets["K"], rel=0.02)
    assert solid["peak_shear_stress"] == approx(sheets["peak_shear_stress"], rel=0.1)
    assert solid["peak_shear_stress"] > 1.3 * np.abs(solid["adhesive_shear"]).max()


@pytest.mark.parametrize(
    ("damage", "names"),
    [
        ({"patch": {"sides": 1}, "crack": {"origin": "edge", "length": 10}}, ["K_rms", "patch_stress_over_crack"]),
        ({"patch": {"sides": 1}, "hole": HOLE, "bending": "large-deflection"}, ["hole_edge_stress"]),
        ({"patch": {"sides": 1}, "crack": {"half_length": 10, "stop_drill": 6}}, ["hole_edge_stress"]),
        ({"cavity": {"profile": "spherical", "width": 30, "length": 30, "depth": 1}}, ["cavity_bottom_bending_stress"]),
    ],
)
def test_two_plates_and_the_solid_agree_where_the_skin_bends(damage, names):
    case = plate(skin=PANEL, **{"bending": "linear"} | damage)
    plates, solid = solve(case, "fe-two-plate"), solve(case, SOLID, wanted=names)
    for name in names:
        assert plates[name] == approx(solid[name], rel=0.03)


@pytest.mark.parametrize(("twin", "sides"), [(SHEET, 2), ("fe-layered-sheets", 2), ("fe-two-plate", 1), (SOLID, 2)])
def test_the_tip_that_has_left_a_lopsided_patch_has_the_greater_k(twin, sides):
    def tips(sign):
        corners = [[-10 * sign, -30], [30 * sign, -30], [30 * sign, 30], [-10 * sign, 30]]
        patch = {"shape": "polygon", "width": None, "length": None, "vertices": corners, "sides": sides}
        case = plate(patch, PANEL, crack={"half_length": 15}, bending="linear")
        found = solve(case, twin, 0.7, ["K_right"])
        return found["K_right"][0], found["K_left"][0], found["K" if sides == 2 else "K_rms"][0]

    right, left, worse = tips(1)
    assert worse == left > 1.05 * right
    assert tips(-1)[:2] == approx((left, right), rel=0.03)


@pytest.mark.parametrize("twin", [SHEET, SOLID])
def test_a_drilled_crack_in_compression_warns_that_it_is_shut(twin):
    case = plate(load={"sigma_y": -100}, crack={"half_length": 10, "stop_drill": 4})
    assert "crack-shut" in solve(case, twin)["codes"]


def test_two_plates_give_a_growing_edge_crack_the_bare_life_of_one_sheet():
    growth = {"initial_length": 6, "final_length": 7, "law": {"type": "paris", "C": 1e-7, "m": 3}}
    tables = {"kind": "crack-growth", "crack": {"origin": "edge"}, "growth": growth, "bending": "linear"}
    patched = solve(plate({"sides": 1}, PANEL, {"stress_ratio": 0.1}, **tables), "fe-two-plate", 0.8)
    bare = solve(plate(None, PANEL, {"stress_ratio": 0.1}, **tables), SHEET, 0.8)
    assert patched["bare_life_cycles"] == approx(bare["life_cycles"])
    assert patched["life_cycles"] > bare["life_cycles"]


@pytest.mark.parametrize("twin", [SHEET, SOLID])
def test_a_crack_in_an_infinite_laminate_has_the_isotropic_k_and_stress_ahead(twin):
    """Sih, Paris and Irwin (1965): on the crack's line, neither depends on the material."""
    skin, load = LAMINATE | {"characteristic_distance": 1}, {"tau_xy": 50, "temperature_change": -100}
    found = solve(plate(None, skin, load, crack={"half_length": 10}), twin)
    assert [*found["K"], *found["K_II"]] == approx([nominal(10), nominal(10) / 2], rel=0.015)
    assert found["point_stress"] == approx([100 * 11 / np.sqrt(11**2 - 10**2)], rel=0.01)


@pytest.mark.parametrize("twin", [SHEET, SOLID])
def test_a_hole_in_a_unidirectional_skin_has_lekhnitskiis_concentration(twin):
    found = solve(plate(skin=LAMINATE | {"layup": "[0]8"}, hole=HOLE), twin)
    hoop = 100 * (1 + np.sqrt(2 * (np.sqrt(14) - 0.3) + 28))
    assert found["hole_edge_stress"] == approx(hoop, rel=0.005)
    assert found["rim_ply_strain_1"] == approx(hoop / 140e3, rel=0.005)


def test_a_smeared_skin_has_its_laminates_stiffness_in_plane_stress():
    skin = plate(skin=LAMINATE, hole=HOLE).skin
    compliance = np.linalg.inv(smeared(skin.material, skin.layup))
    assert np.linalg.inv(compliance[:3, :3]) == approx(skin.laminate.A / skin.full_thickness, abs=1e-6)


@pytest.mark.parametrize("twin", [SHEET, "fe-layered-sheets", SOLID])
def test_an_unbalanced_skin_is_refused_and_an_unsymmetric_one_gets_a_warning(twin):
    assert TWINS[twin].refusal(plate(skin=LAMINATE | {"layup": "[0/45]s"}, hole=HOLE)).startswith("skin.layup: ")
    case = plate(skin=LAMINATE | {"layup": "[0/0/90/90]"}, hole=HOLE)
    assert "skin-lay-up-unsymmetric" in solve(case, twin, 1.0)["codes"]
