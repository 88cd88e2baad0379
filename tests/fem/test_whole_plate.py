import numpy as np
import pytest
from pytest import approx

from bondline import analytic
from bondline.fem.catalogue import TWINS
from support import bundled


def on_one_mesh(case, twin="fe-two-sheet"):
    return TWINS[twin].function(case, 0.6)


def polygon_case(vertices, changes=None):
    return bundled(
        "pentagon-lopsided", {"patch.vertices": vertices, "adhesive.material.yield_shear": None} | (changes or {})
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"crack.half_length": 42, "patch.steps": [[4, 0.3]], "load.temperature_change": -50},
        {"disbond": {"length": 8}, "skin.width": 150, "skin.length": 200},
    ],
    ids=["beyond-the-patch", "disbond"],
)
def test_the_whole_plate_agrees_with_the_quadrant(changes):
    corners = np.array([[30.0, 40], [-30, 40], [-30, -40], [30, -40]])
    quadrant = on_one_mesh(polygon_case(corners, changes))
    corners[0] += 0.002
    whole = on_one_mesh(polygon_case(corners, changes))
    assert whole.node_y.min() < 0 == quadrant.node_y.min()
    for name in (
        "K",
        "K_II",
        "crack_opening",
        "crack_sliding",
        "adhesive_shear",
        "peak_shear_stress",
        "edge_shear_stress",
    ):
        assert whole[name].values == approx(quadrant[name].values, abs=0.01 * float(abs(quadrant[name]).max())), name


def test_the_worse_tip_is_found_on_either_side():
    corners, changes = np.array([[14.0, 40], [-50, 40], [-50, -40], [14, -40]]), {"crack.half_length": 20}
    right, left = (on_one_mesh(polygon_case(sign * corners, changes)) for sign in (1, -1))
    assert [left.K.item(), left.K_II.item()] == approx([right.K.item(), right.K_II.item()], rel=3e-3)
    model = analytic.solve(polygon_case(corners, changes), "polygon-inclusion")
    assert right.K.item() > 1.2 * model.K.item()
    assert any("assumes a plan that is symmetric" in each for each in model.attrs["warnings"])


def test_an_outline_that_its_centre_cannot_see_all_of_is_solved_and_warned_of():
    hooked = [[-40, -40], [70, -40], [70, 70], [45, 70], [45, 25], [20, 25], [20, 50], [-40, 50]]
    case = polygon_case(hooked, {"gauge": [{"x": 57, "y": 50}, {"x": -80, "y": 90}]})
    model, twin = analytic.solve(case, "polygon-inclusion"), on_one_mesh(case, "fe-rigid-bond")
    assert model.skin_stress_under_patch == approx(float(twin.skin_stress_under_patch), rel=0.005)
    assert model.gauge_stress.values == approx(twin.gauge_stress.values, rel=0.02)
    assert any("not convex" in each for each in model.attrs["warnings"])


def test_a_side_of_the_patch_may_lie_along_the_crack_and_past_its_tip():
    def stepped(level):
        return polygon_case(
            [[-20, -30], [20, -30], [20, level], [50, level], [50, 30], [-20, 30]], {"crack.half_length": 35}
        )

    on_the_crack, just_above = on_one_mesh(stepped(0)), on_one_mesh(stepped(0.05))
    for name in ("K", "K_II", "crack_opening"):
        scale = float(abs(just_above[name]).max())
        assert on_the_crack[name].values == approx(just_above[name].values, abs=0.01 * scale), name
