import numpy as np
import pytest
from pytest import approx

from bondline import analytic, cases, fem
from bondline.analytic import plates
from bondline.analytic.plates import bonded_patches
from bondline.cases.geometry import outline
from bondline.cases.materials.laminate import strain_rotation
from bondline.validation.runner import Run
from support import bundled, hard_case, verification_verdicts

OCTAGON = outline.octagon(101.6, 152.4, 20.32)
BORON = bundled("octagon-book-series").patch.laminate
GIVEN = {
    "skin_modulus": 72400,
    "skin_poisson": 0.33,
    "skin_thickness": 1.6,
    "patch_stiffness": BORON.A / BORON.thickness,
    "patch_thickness": 0.635,
    "remote_stress": (0, 1, 0),
}
POINTS = np.array([[50.8001, 0], [0, 76.2001], [52.07, 55.88], [30.48, 77.47]]).T  # The book's A, B, C and F.


@pytest.mark.parametrize(
    ("series", "printed"), [("constant", (0.662, 1.303, 0.690, 1.415)), ("quadratic", (0.644, 1.278, 0.680, 1.435))]
)
def test_table_4_1_follows_from_the_wrong_poisson_ratio(series, printed):
    slipped = np.array([[34410, 74810, 0], [74810, 356250, 0], [0, 0, 5500]])
    solved = plates.polygonal_inclusion(OCTAGON, **GIVEN | {"patch_stiffness": slipped}, series=series)
    assert solved.stresses(*POINTS)[0][:, 1] == approx(printed, rel=0.004)
    stated = plates.polygonal_inclusion(OCTAGON, **GIVEN, series=series).stresses(*POINTS)[0][:, 1]
    assert np.abs(stated / printed - 1).min() > 0.05


def test_a_polygon_of_many_sides_is_an_ellipse():
    angles = np.arange(48) * np.pi / 24
    given = GIVEN | {"remote_stress": (0.3, 1, 0.5), "misfit_strain": (1e-6, 2e-5, 0)}
    solved = plates.polygonal_inclusion(np.column_stack([40 * np.cos(angles), 70 * np.sin(angles)]), **given)
    exact = plates.elliptical_inclusion(aspect_ratio=70 / 40, **given)
    x, y = np.array([[60, 10], [-35, 90], [4000, -3000]]).T
    outside = plates.stress_outside_ellipse(
        x, y, semi_width=40, semi_length=70, carried_stress=exact.carried_stress, remote_stress=given["remote_stress"]
    )
    assert np.array(solved.stresses(5, -20)) == approx(np.array(exact[:2]), abs=2e-3)
    assert solved.stresses(x, y)[0] == approx(outside, abs=2e-3)
    assert np.isnan(solved.stresses(x, y)[1]).all()


def test_the_stress_at_a_rectangles_centre_has_settled(monkeypatch):
    def at_degree(degree):
        monkeypatch.setattr(bonded_patches, "DEGREE", degree)
        rectangle = [[40, 100], [-40, 100], [-40, -100], [40, -100]]
        given = GIVEN | {"patch_stiffness": plates.isotropic_stiffness(72400, 0.3), "patch_thickness": 3}
        return plates.polygonal_inclusion(rectangle, **given, misfit_strain=(2e-5, 2e-5, 0)).stresses(0, 0)[0][1]

    assert at_degree(18) == approx(at_degree(20), rel=1e-4)


def test_a_lopsided_patch_does_not_depend_on_the_origin_or_the_axes():
    polygon, (x, y) = np.array([[60, -10], [20, 70], [-50, 30], [-20, -60]]), np.array([[5, 5], [90, 20]]).T
    solved = plates.polygonal_inclusion(polygon, **GIVEN).stresses(x, y)[0]
    assert plates.polygonal_inclusion(polygon[::-1] + 8, **GIVEN).stresses(x + 8, y + 8)[0] == approx(solved, abs=1e-3)

    # Seen from the axes of a ply at −60°, which are the case's turned by 30°.
    turn, (c, s) = strain_rotation([-60])[0], (np.cos(np.pi / 6), np.sin(np.pi / 6))
    back, axes = np.linalg.inv(turn), np.array([[c, -s], [s, c]])
    turned = GIVEN | {"patch_stiffness": back.T @ GIVEN["patch_stiffness"] @ back, "remote_stress": back[1]}
    seen = plates.polygonal_inclusion(polygon @ axes, **turned).stresses(*(np.column_stack([x, y]) @ axes).T)[0]
    assert seen @ turn == approx(solved, abs=1e-6)


def test_the_force_across_an_edge_is_continuous():
    skin, patch = plates.polygonal_inclusion(OCTAGON, **GIVEN).stresses(10, [76.1999, 76.2001])
    assert skin[0, 1] + patch[0, 1] * 0.635 / 1.6 == approx(skin[1, 1], rel=0.01)


def test_the_peak_shear_is_found_away_from_the_cracks_middle():
    case = bundled("coupon-f1", {"crack.half_length": 36, "load.temperature_change": 0})
    model = analytic.solve(case, "polygon-inclusion")
    assert model.peak_shear_stress > 1.01 * model.adhesive_shear[0, 0]
    assert model.peak_shear_stress == approx(float(fem.solve(case, "fe-two-stage").peak_shear_stress), rel=3e-3)


def test_the_plies_add_up_to_the_patch_and_keep_their_own_cure_stress():
    case = bundled("hexagon-cured", {})
    solution = analytic.solve(case, "polygon-inclusion")
    plies = np.array([solution[f"ply_stress_{axes}"] for axes in (1, 2, 12)]).T
    in_case_axes = np.einsum("pi,pij->pj", plies, strain_rotation(case.patch.layup))
    assert in_case_axes[:, 1].mean() == approx(float(solution.patch_stress_at_centre))

    # On a skin with no stiffness, cooling stretches a cross-ply across its fibres.
    changes = {"skin.material.E": 1e-3, "patch.layup": "[0/90]s", "load": {}, "adhesive.material.G": 1e-6}
    changes |= {"patch.shape": "ellipse", "patch.vertices": None, "patch.width": 100, "patch.length": 100}
    alone, ply = analytic.solve(case.replace(changes), "rose"), case.patch.material
    in_series = (1 + ply.nu12) / ply.E1 + (1 / ply.E2 + ply.nu12 / ply.E1)
    assert alone.ply_stress_2.values == approx([75 * (ply.alpha2 - ply.alpha1) / in_series] * 4, rel=1e-4)


def test_gauges_read_along_their_angle():
    far = [{"x": 1e5, "y": -1e5, "angle": angle} for angle in (0, 90, -45)]
    case = bundled("circular-patch", {"gauge": far, "load": {"sigma_y": 100, "tau_xy": 30}})
    solution = analytic.solve(case, "rose")
    assert solution.gauge_stress.values == approx([100, 0, 80], abs=1e-3)
    assert solution.gauge_strain.values * 71000 == approx([100, -30, 80 - 0.3 * 20], abs=1e-3)
    assert solution.gauge_stress_difference.values == approx([np.hypot(100, 60)] * 3, abs=1e-3)


SQUARE = [[50, 50], [-50, 50], [-50, -50], [50, -50]]


def polygon_case(vertices):
    return bundled("hexagon-cured", {"patch.vertices": vertices})


@pytest.mark.parametrize("vertices", [SQUARE[::-1], [*SQUARE, SQUARE[0]], [[50, 0], *SQUARE]])
def test_a_clockwise_closed_or_padded_outline_is_the_same_patch(vertices):
    rectangle = bundled(
        "hexagon-cured", {"patch.shape": "rectangle", "patch.vertices": None, "patch.width": 100, "patch.length": 100}
    )
    found, expected = (
        analytic.solve(case, "polygon-inclusion").K.values for case in (polygon_case(vertices), rectangle)
    )
    assert found == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("hexagon-cured", {"patch.vertices": [SQUARE[i] for i in (0, 2, 1, 3)]}, "patch.vertices: the outline crosses"),
        ("hexagon-cured", {"patch.vertices": [[0, 0], [1, 1], [2, 2]]}, "patch.vertices: the outline has no area"),
        ("hexagon-cured", {"patch.vertices": np.add(SQUARE, 60)}, "patch.vertices: the origin must lie inside"),
        ("hexagon-cured", {"patch.width": 10}, "patch.width: does not apply"),
        ("hexagon-cured", {"skin.width": 150}, "patch.vertices: the patch spans 160 mm"),
        (
            "hexagon-cured",
            {"cure.heated_radius": 80},
            "cure.heated_radius: does not cover the patch. Give at least 91.7",
        ),
        ("hexagon-cured", {"cure.edge": "free"}, "cure.radius: missing"),
        ("cure-free-rim", {"cure.radius": 100}, "cure.radius: must lie beyond"),
        ("cure-free-rim", {"cure.temperature": -75}, "cure.temperature: must be positive"),
        ("cure-free-rim", {"series": "constant"}, "series: does not apply"),
        ("octagon-cracked", {"patch.corner_cut": None}, "patch.corner_cut: missing"),
        ("octagon-cracked", {"patch.corner_cut": 60}, "patch.corner_cut: is more than half"),
        ("octagon-cracked", {"gauge": [{"x": -50.8, "y": 3}]}, r"gauge\[1\]: lies on the patch's edge"),
        ("coupon-f1", {"gauge": [{"x": 120, "y": 0}]}, r"gauge\[1\]: lies off the skin"),
        ("cavity-flat", {"cavity.depth": 3}, "cavity.depth: 3 mm is deeper than the skin's 2.032 mm"),
        ("cavity-flat", {"cavity.depth": 2.032, "cavity.profile": "spherical"}, "leaves no skin at the centre"),
        ("cavity-flat", {"cavity.length": 80}, "the cavity reaches the patch's edge"),
        (
            "cavity-book-series",
            {"cavity.width": 159, "cavity.length": 223, "patch.corner_cut": 60},
            "the cavity reaches the patch's edge",
        ),
    ],
)
def test_bad_input_names_its_key(name, changes, message):
    with pytest.raises(cases.CaseError, match=message):
        bundled(name, changes)


def test_solvers_refuse_an_outline_that_they_cannot_take():
    with pytest.raises(cases.CaseError, match="Use polygon-inclusion"):
        analytic.solve(polygon_case(SQUARE), "rose")
    assert "skin_stress_at_patch_tip" not in analytic.solve(
        polygon_case([[60, 0], [0, 90], [-60, 0], [0, -90]]), "polygon-inclusion"
    )


def test_the_middle_of_a_short_chamfer_is_resolved():
    run = Run(hard_case("short-chamfer"), ["polygon-inclusion"], solid=False)
    (step,) = (each for each in run.steps() if each.rung == "verification" and "edge_shear_stress" in each.name)
    assert run.decide(step).verdict == "pass"


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_ripple_near_an_edge_is_balanced(number):
    """Without the balance, each of these random octagons misses a verification tolerance."""
    assert verification_verdicts(f"rippled-edge-{number}", ["patch-end", "polygon-inclusion"]) == {"pass"}
