import numpy as np
import pytest
from pytest import approx

from bondline import analytic, fem
from bondline.analytic import plates
from bondline.fem.families.plates.cure import disc_mesh
from support import bundled, numbers

STRESSES = "cavity_bottom_stress", "cavity_side_stress", "cavity_end_stress"


def test_a_flat_cavity_in_isotropic_layers_is_an_elliptical_inclusion():
    stiffness, remote = plates.isotropic_stiffness(70000, 0.3), np.array([20.0, 100, 35])
    solved = plates.cavity_strain(
        np.linalg.solve(stiffness, remote),
        skin_rigidity=2 * stiffness,
        patch_rigidity=stiffness,
        aspect_ratio=1.7,
        remaining=lambda radius: np.full_like(radius, 0.25),
    )
    exact = plates.elliptical_inclusion(
        skin_modulus=70000,
        skin_poisson=0.3,
        skin_thickness=3,
        patch_stiffness=stiffness,
        patch_thickness=-1.5,
        aspect_ratio=1.7,
        remote_stress=remote,
    )
    side = plates.stress_outside_ellipse(
        1, 0, semi_width=1, semi_length=1.7, carried_stress=exact.carried_stress, remote_stress=remote
    )
    assert stiffness @ solved.inside(0.3, 0.6) == approx(exact.skin_stress)
    assert stiffness @ solved.outside(1, 0) == approx(side)


def test_a_hole_under_a_vanishing_patch_is_kirschs():
    case = bundled("cavity-flat", {"cavity.depth": 2.032, "patch.thickness": 1e-6})
    solution = analytic.solve(case, "eshelby-cavity")
    assert numbers(solution, *STRESSES[1:]) == approx([300, 0], abs=0.01)
    assert "cavity_bottom_stress" not in solution
    assert any("unsafe" in each for each in solution.warnings)


@pytest.mark.parametrize(
    ("changes", "printed"),
    [
        ({"cavity.profile": "flat"}, (145.8, 144.3, 93.4)),
        ({"cavity.filled": False}, (157.2, 125.6, 97.0)),
        ({"cavity.depth": 4.064}, (199.9, 116.3, 96.0)),
        ({"cavity.depth": 4.064, "cavity.profile": "flat", "cavity.filled": False}, (180.4, 174.1, 75.4)),
    ],
)
def test_the_books_series_gives_tables_6_3_and_6_4(changes, printed):
    assert numbers(analytic.solve(bundled("cavity-book-series", changes), "eshelby-cavity"), *STRESSES) == approx(
        printed, rel=0.01
    )


@pytest.mark.parametrize("changes", [{"cavity.filled": False}, {"cavity.depth": 5.08}], ids=["unfilled", "hole"])
def test_a_stiff_bond_approaches_the_rigid_one(changes):
    case = bundled("cavity-cooled", changes | {"load.sigma_y": 100, "patch.width": 50, "patch.length": 50})
    rigid = float(fem.solve(case, "fe-rigid-bond").patch_stress_over_cavity)
    soft, stiff = (
        float(fem.solve(case.replace({"adhesive.thickness": thickness}), "fe-two-sheet").patch_stress_over_cavity)
        for thickness in (0.016, 0.001)
    )
    assert (soft - rigid) / (stiff - rigid) == approx(4, rel=0.15)


@pytest.mark.parametrize(
    ("cure", "printed"),
    [
        ({"edge": "free", "radius": 4 * 127}, (46.4, -136.7)),
        ({"edge": "free", "radius": 7 * 127}, (43.6, -131.1)),
        ({}, (36.8, -111.8)),
    ],
)
def test_table_4_7(cure, printed):
    solution = analytic.solve(bundled("cure-free-rim", {"cure": {"temperature": 75} | cure}), "cured-disc")
    assert numbers(solution, "skin_residual_stress", "patch_residual_stress") == approx(printed, rel=0.005)


def test_a_warm_rim_and_a_wide_blanket_agree_with_the_twin():
    cure = {"temperature": 75, "edge": "clamped", "radius": 600, "heated_radius": 200, "edge_temperature": 20}
    case, names = bundled("cure-free-rim", {"cure": cure}), ("skin_residual_stress", "patch_residual_stress")
    assert numbers(analytic.solve(case, "cured-disc"), *names) == approx(
        numbers(fem.solve(case, "fe-cured-disc"), *names), rel=1e-4
    )


def test_an_oven_cure_is_a_uniform_cooling_and_adds_to_the_service_temperature():
    case = bundled("two-sided-cold", {"units": "mm-MPa", "load.temperature_change": -130})
    oven = {"temperature": 100, "edge": "free", "radius": 5000, "edge_temperature": 100}
    cured = case.replace({"cure": oven, "load.temperature_change": -30})
    for model in analytic.models(case):
        expected, found = analytic.solve(case, model), analytic.solve(cured, model)
        assert found.K.values == approx(expected.K.values)
        assert found.ply_stress_2.values == approx(expected.ply_stress_2.values)


def test_cooling_puts_the_patch_stress_in_doubt():
    warned = [
        any("can cancel" in each for each in analytic.solve(bundled(name), "eshelby-cavity").warnings)
        for name in ("cavity-flat", "cavity-cooled")
    ]
    assert warned == [False, True]


def test_a_patch_that_is_nearly_a_circle_leaves_a_thin_ring_that_can_be_meshed():
    case = bundled("cure-free-rim", {"patch.width": 161.1, "patch.length": 161.55})
    mesh = disc_mesh(case, 0.42)
    assert mesh.cell_points("1").dx.sum() == approx(np.pi / 16 * (161.55**2 - 161.1**2), rel=1e-3)
