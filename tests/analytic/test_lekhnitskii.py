"""A laminated skin: the anisotropic inclusion, its plies' strains and the point-stress criterion."""

import numpy as np
import pytest
from bjsfm.lekhnitskii import UnloadedHole

from bondline import analytic, cases
from bondline.analytic.laminate.ellipse import Ellipse
from bondline.cases.results import laminate
from bondline.cases.results.notices import notices_of
from bondline.fem.catalogue import TWINS
from support import bundled

run = analytic.catalogue.run

QUASI_ISOTROPIC = "[0/+-45/90]s"
ALL_THREE = {"load.sigma_x": -40, "load.sigma_y": 200, "load.tau_xy": 70}


def hole_case(changes=None):
    return bundled("anisotropic-hole", changes or {})


def codes(solution):
    return [each.code for each in notices_of(solution)]


@pytest.mark.parametrize("layup", ["[0]4", "[+-45]s", "[0/+-45]s", "[0_2/30]s", "[20]4", QUASI_ISOTROPIC])
def test_an_open_hole_agrees_with_bjsfm(layup):
    case = hole_case({"skin.layup": layup} | ALL_THREE)
    skin, remote, radius = case.skin.laminate, np.array([-40.0, 200.0, 70.0]), case.hole.radius
    # bjsfm divides by the difference of the roots, so a quasi-isotropic skin must be nudged for it.
    compliance = np.linalg.inv(skin.A) * np.where(np.arange(9).reshape(3, 3) == 8, 1 + 1e-6, 1)
    theirs = UnloadedHole(skin.thickness * remote, 2 * radius, skin.thickness, compliance)
    angles = laminate.RIM_ANGLES[::2]
    x, y = (1 + 1e-9) * radius * np.array([np.cos(angles), np.sin(angles)])
    rim = theirs.stress(x, y)
    for scale in (1, 1.4, 3):
        field = remote + Ellipse(skin.A, radius, radius).disturbance(remote, scale * x[::20], scale * y[::20])
        assert field == pytest.approx(theirs.stress(scale * x[::20], scale * y[::20]), abs=0.01)

    found = run(case, "lekhnitskii")
    assert found.hole_edge_stress == pytest.approx(max(rim[:, 0] + rim[:, 1], key=abs), rel=1e-3)
    assert found.point_stress == pytest.approx(theirs.stress(np.array([radius + 1]), np.zeros(1))[0, 1], rel=1e-5)
    xx, yy, xy = compliance @ rim.T * skin.thickness
    for ply, angle in enumerate(np.radians(case.skin.layup)):
        along, across = np.array([[-np.sin(angle), np.cos(angle)], [-np.cos(angle), -np.sin(angle)]])
        for axes, first, second, factor in ((1, along, along, 1), (2, across, across, 1), (12, along, across, 2)):
            strain = factor * np.einsum("i,ijp,j->p", first, np.array([[xx, xy / 2], [xy / 2, yy]]), second)
            assert found[f"rim_ply_strain_{axes}"][ply] == pytest.approx(abs(strain).max(), rel=1e-3)


def test_a_quasi_isotropic_hole_has_kirschs_stresses():
    found, ratio = run(hole_case({"skin.layup": QUASI_ISOTROPIC}), "lekhnitskii"), 3.175 / 4.175
    assert found.hole_edge_stress == pytest.approx(600, rel=1e-6)
    assert found.point_stress_reserve == pytest.approx(3 * 2 / (2 + ratio**2 + 3 * ratio**4), rel=1e-6)


def test_a_crack_is_the_limit_of_a_flat_hole_in_any_laminate():
    case = bundled("anisotropic-crack", {"skin.layup": "[0_2/30]s", "crack.half_length": [6, 2]} | ALL_THREE)
    found, remote = run(case, "lekhnitskii"), np.array([-40.0, 200.0, 70.0])
    for number, a in enumerate((6, 2)):
        near, ahead = remote + Ellipse(case.skin.laminate.A, a, 0.0).disturbance(remote, [a + 1e-7, a + 1], 0.0)
        assert [found.K[number], found.K_II[number]] == pytest.approx(near[1:] * np.sqrt(2e-10 * np.pi), rel=1e-5)
        assert found.point_stress[number] == pytest.approx(ahead[1])


def test_cooling_alone_strains_the_plies_of_a_bare_skin_as_if_it_had_no_hole():
    """The skin shrinks freely, so a ply's strain is the laminate's expansion less its own."""
    case = hole_case({"skin.layup": "[0/90]s", "load.sigma_y": 0, "load.temperature_change": -100})
    cross = 0.3 * 9000
    shared = ((138000 + cross) * -0.3e-6 + (9000 + cross) * 28e-6) / (138000 + 9000 + 2 * cross)
    with pytest.raises(cases.CaseError, match=r"skin\.material\.alpha2"):
        case.replace({"skin.material.alpha2": None})
    found = run(case, "lekhnitskii")
    assert found.rim_ply_strain_2.values == pytest.approx(100 * (28e-6 - shared))
    assert (found.hole_edge_stress, found.point_stress_reserve) == (0, laminate.GREATEST_RESERVE)


def test_a_patch_on_a_quasi_isotropic_skin_has_the_isotropic_inclusions_stresses():
    case = bundled("anisotropic-patched", {"skin.layup": QUASI_ISOTROPIC})
    found, isotropic = run(case, "lekhnitskii"), run(case, "rose")
    for name, values in found.items():
        assert values.values == pytest.approx(isotropic[name].values, rel=1e-5)


@pytest.mark.parametrize("name", ["anisotropic-hole", "anisotropic-patched-hole"])
def test_a_hole_in_an_unbalanced_skin_agrees_with_finite_elements(name):
    case = bundled(name, {"skin.layup": "[0/60]s"})
    found, twin = run(case, "lekhnitskii"), TWINS["fe-rigid-bond"].function(case, 0.4)
    for quantity, values in found.items():
        assert values.values == pytest.approx(twin[quantity].values, rel=5e-3)
    assert ("rigid-bond-at-hole" in codes(found)) == case.is_patched


def test_the_point_stress_and_the_plies_are_held_against_their_limits():
    found = run(hole_case({"load.sigma_y": 340, "skin.material.failure_strain1": 0.012}), "lekhnitskii")
    exceeded = {each.split(" = ")[0]: each.quantities for each in notices_of(found) if each.code == "limit-exceeded"}
    assert exceeded["skin.unnotched_strength"] == ("point_stress",) and found.point_stress_reserve < 1
    assert "rim_ply_strain_1" in exceeded["skin.material.failure_strain1"]


def test_it_warns_of_what_it_leaves_out():
    assert codes(run(hole_case(), "lekhnitskii")) == []
    assert codes(run(hole_case({"skin.width": 38}), "lekhnitskii")) == ["infinite-skin-width"]
    assert codes(run(hole_case({"skin.layup": [0, 90]}), "lekhnitskii")) == ["skin-lay-up-unsymmetric"]
    assert "large-hole" in codes(run(bundled("anisotropic-patched-hole", {"hole.diameter": 30}), "lekhnitskii"))


def test_it_is_recommended_for_an_unbalanced_skin():
    assert run(hole_case({"skin.layup": "[0/30]s"}), "recommended").attrs["stands_for"] == "lekhnitskii"


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"skin.material": {"E": 70e3, "nu": 0.3}}, "skin.characteristic_distance: is for a laminate"),
        ({"skin.characteristic_distance": None}, "skin.characteristic_distance: missing"),
        ({"skin.width": 8}, "skin.characteristic_distance: the hole"),
        ({"skin.unnotched_strength": -1}, "skin.unnotched_strength"),
    ],
)
def test_a_criterion_that_cannot_apply_is_refused_by_its_key(changes, key):
    with pytest.raises(cases.CaseError, match=key):
        hole_case(changes)


def test_a_patched_crack_is_refused():
    tables = bundled("anisotropic-patched").to_dict()
    case = cases.from_dict(tables | {"kind": "patched-crack", "crack": {"half_length": 5}})
    with pytest.raises(cases.CaseError, match=r"patch: .*recommended"):
        run(case, "lekhnitskii")
