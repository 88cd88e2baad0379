import numpy as np
import pytest
from pytest import approx

from bondline import analytic, fem, validation
from bondline.analytic.plates.edge_layer import edge_shear
from bondline.cases.results import patch_end
from bondline.fem.catalogue import MeshStudy
from support import bundled, hard_case, numbers, verification_verdicts

# Skin σ_yy in per cent of the remote one, from a separate finite-element model, at 2.2, 2.5, 3, 4 and 6 radii.
IN_LINE = (66.6, 65.0, 63.4, 61.9, 60.8), (153.2, 143.9, 134.4, 126.7, 122.4)
SIDE_BY_SIDE = (58.4, 58.8, 59.2, 59.6, 59.8), (44.3, 51.1, 55.6, 58.3, 59.5)


@pytest.mark.parametrize(("centre", "expected"), [({"y": -240}, IN_LINE), ({"x": 240}, SIDE_BY_SIDE)])
def test_two_circles_interact_as_a_separate_calculation_has_it(centre, expected):
    solution = analytic.solve(bundled("neighbours-in-line", {"neighbour": centre}), "multi-inclusion")
    assert solution.spacing.values / 80 == approx([2.2, 2.5, 3, 4, 6], rel=1e-5)
    assert solution.centre_stress_by_spacing.values == approx(expected[0], abs=0.1)
    assert solution.facing_stress_by_spacing.values == approx(expected[1], abs=0.25)
    assert solution.skin_stress_facing_neighbour == approx(expected[1][2], abs=0.1)


def test_the_tip_that_faces_a_neighbour_is_the_one_reported():
    for y in (240, -240):
        solution = analytic.solve(bundled("neighbours-in-line", {"neighbour.y": y}), "multi-inclusion")
        assert solution.skin_stress_at_patch_tip == approx(134.4, abs=0.1)


@pytest.mark.parametrize(
    ("name", "detail", "plain"),
    [
        ("angle-ply-mixed-mode", lambda case: {"patch.steps": [[7, case.patch.full_thickness]]}, "rose-exact"),
        ("angle-ply-mixed-mode", lambda case: {"neighbour": {"x": 3e5, "y": 1e5}}, "rose-exact"),
        ("hexagon-cured", lambda case: {"patch.steps": [[7, case.patch.full_thickness]]}, "polygon-inclusion"),
    ],
)
def test_a_step_of_full_thickness_or_a_far_neighbour_changes_nothing(name, detail, plain):
    case = bundled(name, {"gauge": [{"x": 300, "y": -170, "angle": 20}, {"x": -9, "y": 14}]})
    expected, found = analytic.solve(case, plain), analytic.solve(case.replace(detail(case)), "multi-inclusion")
    for quantity in ("K", "skin_stress_under_patch", "gauge_stress", "skin_stress_at_patch_tip"):
        assert found[quantity].values == approx(expected[quantity].values, rel=1e-5 if plain == "rose-exact" else 3e-3)


def test_the_effective_modulus_gives_the_mean_and_not_the_stress_over_the_damage():
    case = bundled("taper-circle", {})
    rings, converged = (analytic.solve(case, model) for model in ("ring-average", "multi-inclusion"))
    uniform = case.replace({"patch.steps": None, "patch.material.E": float(rings.effective_modulus)})
    stand_in = float(analytic.solve(uniform, "rose").skin_stress_under_patch)
    assert stand_in == approx(float(rings.mean_skin_stress), rel=1e-4)
    assert stand_in == approx(float(converged.mean_skin_stress), rel=0.005)
    assert stand_in / converged.skin_stress_under_patch == approx(1.23, abs=0.01)


def test_ply_drops_are_steps_that_keep_the_plies_nearest_the_bond():
    dropped = bundled("octagon-tapered", {})
    stepped = dropped.replace({"patch.ply_drop": None, "patch.steps": [[4, 0.28], [4, 0.56], [4, 0.84]]})
    assert [ring.laminate.is_balanced for ring in dropped.patch.rings] == [True, False, True, True]
    assert analytic.solve(dropped, "multi-inclusion").K.values == approx(
        analytic.solve(stepped, "multi-inclusion").K.values
    )


def test_a_taper_that_uses_up_the_corner_cuts_is_verified():
    case = bundled(
        "taper-circle", {"patch.shape": "octagon", "patch.corner_cut": 10, "patch.steps": [[12, 0.5], [12, 1]]}
    )
    assert [len(ring.outline.polygon) for ring in case.patch.rings] == [8, 8, 4]
    checks = validation.verify(case, ["multi-inclusion"], solid=False).checks
    assert {check.verdict for check in checks if check.rung == "verification"} == {"pass"}


def test_the_layer_across_a_stepped_edge_is_a_doubler_of_bars():
    strip_case = patch_end.doubler(bundled("taper-circle", {"patch.steps": [[3, 0.2], [2, 1.1]]}))
    expected = fem.solve(strip_case.replace({"load.line_load": 160}), "fe-bars").peak_shear_stress
    skin = strip_case.skin.laminate.A
    rigidities = [skin * thickness / 1.6 for thickness in (0.2, 1.1, 1.6)]
    forces = np.array([[[0, 160 * each[1, 1] / (skin + each)[1, 1], 0]] for each in rigidities])
    found = edge_shear(np.array([[0.0, 1.0]]), skin, rigidities, [3, 2], forces, 460 / 0.127).at_steps.max()
    assert found == approx(float(expected), rel=1e-4)


def test_a_patch_of_endless_width_ends_as_a_doubler_does():
    case = bundled("taper-circle", {"patch.width": 2e6, "patch.steps": None, "load.sigma_x": 33})
    found = analytic.solve(case, "patch-end")
    expected = analytic.solve(patch_end.doubler(case).replace({"load.line_load": 160}), "coupled-beams")
    assert numbers(found, "end_shear_stress", "end_peel_stress") == approx(
        numbers(expected, "peak_shear_stress", "peak_peel_stress"), rel=1e-3
    )


def test_steps_relieve_the_peel_at_the_end():
    square, stepped = (
        analytic.solve(bundled("taper-circle", changes), "patch-end") for changes in ({"patch.steps": None}, {})
    )
    assert stepped.end_peel_stress < 0.5 * square.end_peel_stress


def test_the_books_thermal_correction_at_the_end_is_a_third_low():
    case = bundled("cooled-disc", {"adhesive.material.nu": 0.35})
    strip_case, disc = patch_end.doubler(case), analytic.solve(case, "rose")
    strip = strip_case.strip()
    in_a_strip = strip.misfit / (1 / strip.skin.alone.axial + 1 / strip.patch.alone.axial) / strip.skin.full_thickness
    printed = analytic.solve(strip_case, "coupled-beams").peak_shear_stress * abs(
        disc.skin_stress_under_patch / in_a_strip
    )
    right = analytic.solve(case, "patch-end").end_shear_stress
    assert printed / right == approx((1 + case.skin.material.nu) / 2, rel=1e-4)


def test_the_end_warns_of_a_bond_that_fails():
    weak = {"adhesive.material.yield_shear": 3, "adhesive.material.failure_strain": 0.01}
    solution = analytic.solve(bundled("taper-circle", weak | {"patch.steps": None}), "patch-end")
    assert solution.end_shear_stress == approx(3)
    assert any("above its failure_strain" in each for each in solution.attrs["warnings"])


def test_wide_steps_on_an_octagon_are_resolved():
    """With steps of degree 14, the peel at this patch's end is 2 % low."""
    assert verification_verdicts("steep-steps", ["patch-end"]) == {"pass"}


def test_a_station_beside_the_neighbours_tip_is_resolved():
    """One lies 1.3 mm from it. Unless the mesh is graded there, five meshes leave the curve 1.1 % uncertain."""
    twin = MeshStudy(hard_case("station-by-a-neighbour"), "fe-rigid-bond", settles=False).solution
    assert twin.skin_stress_along_y_uncertainty < 0.004 * twin.skin_stress_along_y.max()
