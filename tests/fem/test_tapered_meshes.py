"""Every tapered patch must mesh without a fold, for each twin and at each level of its series."""

import numpy as np
import pytest
from pytest import approx
from random_plans import (
    SHAPES,
    assert_rims_can_be_read,
    assert_sound,
    random_case,
    tapered_case,
    twin_mesh,
    twins_that_mesh,
)

from bondline import cases, fem
from bondline.cases.geometry import outline
from bondline.fem.families.layout import Layout
from bondline.fem.mesh import drawing as meshing
from bondline.fem.mesh.triangles import Mesh

LONG_ELLIPSE = {"shape": "ellipse", "width": 100, "length": 300, "ply_drop": 1}
# Of the first fifty seeds, those whose coarsest meshes fold unless they are refined. In 7, 8 and 9 the fold lies
# between the integration points, where it gives no error.
FOLDING_ELLIPSES = [0, 4, 7, 8, 9, 11, 13, 14, 15, 16, 17, 19, 34, 35, 41, 46, 48]


def one_cell(bulge):
    """A triangle of height 1, whose base bulges towards its apex."""
    points = np.array([[0, 0], [2, 0], [1, 1], [1, bulge], [1.5, 0.5], [0.5, 0.5]])
    return Mesh.from_cells(points, {"cell": np.arange(6)[None]}, {})


@pytest.mark.parametrize("bulge", [0, 0.1, 0.3, 0.6])
def test_the_scaled_jacobian_of_a_bulging_cell(bulge):
    """At a corner the base has the slope 2 × bulge, and the next side the slope 1. The cell folds when they cross."""
    assert one_cell(bulge).scaled_jacobians == approx([1 - 2 * bulge])


@pytest.mark.parametrize("level", range(5))
@pytest.mark.parametrize("twin", ["fe-laminated-plate", "fe-two-plate", "fe-solid"])
def test_a_long_ellipse_with_short_ply_drops_meshes(twin, level):
    case = tapered_case(LONG_ELLIPSE, bending="linear", crack={"half_length": 12.5})
    assert_sound(twin_mesh(case, twin, level), case)


def test_a_twin_that_bends_solves_the_long_ellipse():
    """Steps of 0.2 mm remove little of the patch, so the stress at its centre is nearly that with no taper."""
    tapered, plain = (
        fem.solve(
            tapered_case(LONG_ELLIPSE | {"layup": "[0]3", "ply_drop": drop}, bending="linear"), "fe-laminated-plate"
        )
        for drop in (0.2, None)
    )
    assert float(tapered.skin_stress_under_patch) == approx(float(plain.skin_stress_under_patch), rel=2e-3)


@pytest.mark.parametrize("seed", FOLDING_ELLIPSES)
def test_an_ellipse_whose_steps_would_fold_meshes(seed):
    case = random_case("ellipse", seed)
    for twin in ("fe-laminated-plate", "fe-two-plate", "fe-solid"):
        assert_sound(twin_mesh(case, twin, 0), case)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_random_tapered_outline_meshes(shape, seed):
    case = random_case(shape, seed)
    for twin in twins_that_mesh(case):
        assert_sound(twin_mesh(case, twin, 0), case)


def test_a_step_that_is_hooked_inside_a_star_shaped_edge_meshes():
    """Sorted by their angles, this core's corners give a rim that crosses itself, on which gmsh never returns."""
    case = random_case("symmetric-concave", 55)
    core = case.patch.core.polygon
    assert outline.is_star_shaped(case.patch.polygon) and not outline.is_star_shaped(core)
    rim = Layout(case).plan((500.0, 500.0)).rims["patched"]
    corners = np.array([each.start for each in rim if min(each.start) > 0])
    assert corners == approx(np.array([[45.25, 7.24], [22.58, 1.93], [17.11, 68.34]]), abs=0.01)
    assert_sound(twin_mesh(case, "fe-two-plate", 0), case)


@pytest.mark.parametrize(
    ("width", "length", "drop"),
    [(203, 22.1, 2.23), (95, 22, 2.14), (215, 16.4, 1.36), (219, 15.5, 1.75), (172, 23, 1.91), (19.8, 578, 0.942)],
)
def test_the_sharp_inner_rims_of_a_slender_ellipse_can_be_read(width, length, drop):
    patch = {"shape": "ellipse", "width": width, "length": length, "layup": "[0]4", "ply_drop": drop}
    assert_rims_can_be_read(tapered_case(patch), 0)


def test_a_mesh_with_no_fold_is_left_as_gmsh_made_it(monkeypatch):
    case = random_case("ellipse", 2)
    mesh = twin_mesh(case, "fe-two-plate", 0)
    assert 0 < mesh.scaled_jacobians.min() < 0.2
    monkeypatch.setattr(meshing, "_without_folds", lambda draw, refinements: draw(refinements))
    assert np.array_equal(twin_mesh(case, "fe-two-plate", 0).points, mesh.points)


def test_a_fold_that_remains_is_an_error_that_says_where(monkeypatch):
    monkeypatch.setattr(meshing, "_MOST_REMESHINGS", 0)
    with pytest.raises(cases.SolveError, match=r"the mesh folds near x = [\d.]+ mm, y = [\d.]+ mm"):
        twin_mesh(random_case("ellipse", 0), "fe-two-plate", 0)
