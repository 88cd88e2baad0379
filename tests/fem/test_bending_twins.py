"""The twins of a skin that bends, on one mesh each."""

import numpy as np
import pytest

from bondline import cases, fem
from bondline.cases.results.wanted import only_wanted
from bondline.fem.catalogue import TWINS
from bondline.fem.families.bending import two_plate
from support import BORON, bundled, numbers

CENTRE = "skin_stress_under_patch", "skin_bending_stress"


def on_one_mesh(twin, name, changes, coarseness=0.6):
    return TWINS.for_case(case := bundled(name, changes), twin).function(case, coarseness)


def test_two_plates_keep_the_glue_line_in_a_strips_lever_arm():
    solution = on_one_mesh("fe-two-plate", "bending-strip", {"crack.half_length": 5})
    axial, height = np.array([71000 * 3, 207000 * 1]), np.array([0, 1.5 + 0.2 + 0.5])
    centre = axial @ height / axial.sum()
    curvature = -300 * centre / (axial @ (np.array([9, 1]) / 12 + (height - centre) ** 2))
    expected = 71000 * (300 / axial.sum() - curvature * centre), -71000 * curvature * 1.5
    assert numbers(solution, *CENTRE) == pytest.approx(expected, rel=2e-4)


def test_a_slight_load_bends_a_plate_as_linear_theory_says():
    slight = {"load.sigma_y": 2e-4, "load.temperature_change": -1e-4, "crack.half_length": 20}
    linear, large = (
        on_one_mesh("fe-two-plate", "coupon-s1-peak", slight | {"bending": each})
        for each in ("linear", "large-deflection")
    )
    for name in ("K_membrane", "K_bending", "max_deflection"):
        assert large[name].values == pytest.approx(linear[name].values, rel=2e-3)


def test_starting_from_a_rough_mesh_ends_where_load_steps_do():
    plates = two_plate.TwoPlates(bundled("coupon-s1-valley", {}), 0.6)
    stepped, started = plates.assembled().solve(), plates.solved()
    assert started.nodal[0, 2] == pytest.approx(stepped.nodal[0, 2], abs=1e-5 * np.abs(stepped.nodal[0, 2]).max())


def test_clamps_take_the_mean_curvature_out_of_a_strip():
    changes = {"skin.length": 3000, "skin.ends": "clamped", "crack.half_length": 5}
    held, pinned = (on_one_mesh("fe-laminated-plate", "bending-strip", each) for each in (changes, {}))
    bare, patched = 71000 * 27 / 12, 71000 * 27 / 12 + 207000 / 12 + 4 / (1 / 213000 + 1 / 207000)
    left = (1000 / bare) / (1000 / bare + 500 / patched)
    assert float(held.skin_bending_stress / pinned.skin_bending_stress) == pytest.approx(left, rel=1e-4)


def test_a_disbond_raises_k_and_moves_the_bonds_peak_to_its_rim():
    whole, loose = (
        on_one_mesh("fe-two-plate", "bending-ellipse", {"crack.half_length": 12, "disbond": each})
        for each in (None, {"length": 10})
    )
    assert 1.05 < float(loose.K_rms[0] / whole.K_rms[0]) < 1.6
    assert 0.3 < float(loose.peak_shear_stress / whole.peak_shear_stress) < 1


def test_the_solid_and_the_plates_agree_on_a_cooled_stepped_laminate():
    patch = {"patch.thickness": None, "patch.layup": "[0/90/0/0]", "patch.ply_thickness": 0.2, "patch.material": BORON}
    changes = patch | {"crack.half_length": 12, "patch.steps": [[10, 0.4]], "load.temperature_change": -100}
    with only_wanted(["K_rms"]):
        solid = on_one_mesh("fe-solid", "bending-ellipse", changes, 0.42)
    plates = on_one_mesh("fe-two-plate", "bending-ellipse", changes)
    for name in ("K_membrane", "K_rms", "crack_opening"):
        assert solid[name].values == pytest.approx(plates[name].values, rel=0.03)
    assert float(solid.K_bending[0]) == pytest.approx(float(plates.K_bending[0]), abs=0.03 * float(plates.K_rms[0]))


def test_a_solid_with_next_to_no_patch_has_the_bare_cracks_k():
    changes = {"patch.material.E": 1e-2, "adhesive.material.E": 1e-2, "crack.half_length": 20}
    solid = on_one_mesh("fe-solid", "bending-strip", changes, 0.42)
    assert float(solid.K_rms[0]) == pytest.approx(100 * np.sqrt(np.pi * 0.02), rel=5e-3)
    assert float(solid.K_bending[0]) == pytest.approx(0, abs=0.01)


def test_a_coupon_in_compression_says_how_far_it_got():
    with pytest.raises(cases.SolveError, match=r"beyond [\d.]+ % of the remote stress, so there is no result"):
        on_one_mesh("fe-two-plate", "coupon-s1-peak", {"load.sigma_y": -60})


@pytest.mark.parametrize(
    ("twin", "name", "changes", "cause"),
    [
        ("fe-two-plate", "bending-strip-tensioned", {"load.sigma_y": -10}, r"skin\.length: .*buckles"),
        ("fe-two-plate", "bending-ellipse", {"bending": "restrained"}, "bending: "),
        ("fe-two-plate", "bending-ellipse", {"adhesive.material.nu": None}, r"adhesive\.material"),
        ("fe-solid", "bending-strip-tensioned", {"load.sigma_y": -10}, r"skin\.length: .*buckles"),
        ("fe-two-sheet", "bending-ellipse", {}, "bending: "),
    ],
)
def test_a_twin_refuses_what_it_cannot_represent(twin, name, changes, cause):
    with pytest.raises(cases.CaseError, match=cause):
        fem.solve(bundled(name, changes), twin)
