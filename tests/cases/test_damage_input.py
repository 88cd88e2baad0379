"""Edge cracks, holes, stop-drills and plates with no patch: how they are read, and what is refused."""

import pytest

from bondline import analytic, cases, fem
from bondline.analytic.catalogue import MODELS
from bondline.cases import features
from support import bundled

NO_PATCH = {"patch": None, "adhesive": None}


@pytest.mark.parametrize(
    ("name", "changes", "key"),
    [
        ("edge-crack", {"crack.length": None, "crack.half_length": 5}, "crack.half_length"),
        ("edge-crack", {"crack.length": None}, "crack.length"),
        ("edge-crack", {"crack.length": 160}, "crack.length"),
        ("edge-crack", {"crack.count": 1}, "crack.count"),
        ("edge-crack", {"skin.width": None}, "skin.width"),
        ("edge-crack", {"patch.width": 160}, "patch.width"),
        ("edge-crack", {"patch.shape": "full-width", "patch.width": None}, "patch.shape"),
        ("edge-crack", {"load.sigma_x": 10}, "load.sigma_x"),
        ("edge-crack", {"load.tau_xy": 10}, "load.tau_xy"),
        ("edge-crack", {"disbond": {"length": 4}}, "disbond"),
        ("edge-crack", {"hole": {"diameter": 4}}, "crack.origin"),
        ("edge-crack", {"crack.length": 8, "crack.stop_drill": 8}, "crack.stop_drill"),
        ("edge-crack", {"crack.length": 59, "crack.stop_drill": 4}, "crack.stop_drill"),
        ("edge-crack", NO_PATCH | {"crack.length": 158, "crack.stop_drill": 6}, "crack.stop_drill"),
        ("edge-crack", {"crack.drilled_at": 5}, "crack.drilled_at"),
        ("edge-crack", {"crack.length": 8, "crack.drilled_at": 7, "crack.stop_drill": 3}, "crack.length"),
        ("edge-crack", {"patch": None}, "patch"),
        ("edge-crack", {"adhesive": None}, "adhesive"),
        ("hole-cracks", {"hole": None}, "hole"),
        ("hole-cracks", {"crack.count": None}, "crack.count"),
        ("hole-cracks", {"crack.count": 3}, "crack.count"),
        ("hole-cracks", {"crack.length": 147}, "crack.length"),
        ("hole-cracks", {"hole.diameter": 81}, "hole.diameter"),
        ("hole-cracks", NO_PATCH | {"hole.diameter": 300}, "hole.diameter"),
        ("crack-past-patch", {"crack.length": 5}, "crack.length"),
        ("crack-past-patch", {"crack.half_length": 2, "crack.stop_drill": 4}, "crack.stop_drill"),
        ("bare-hole", {"hole": None}, "patch"),
        ("grind-out-bending", NO_PATCH | {"bending": None}, "bending"),
        ("grind-out-bending", {"hole": {"diameter": 4}}, "hole"),
        (
            "stop-drilled-hole",
            {"growth.initial_length": None, "growth.initial_half_length": 8},
            "growth.initial_half_length",
        ),
        ("stop-drilled-hole", {"growth.final_length": 11}, "growth.final_length"),
        ("stop-drilled-hole", NO_PATCH | {"growth.final_length": 150}, "growth.final_length"),
        ("stop-drilled-hole", {"crack.stop_drill": None}, "growth.flaw"),
        ("stop-drilled-hole", {"crack.stop_drill": 8}, "crack.stop_drill"),
    ],
)
def test_bad_damage_is_refused_by_its_key(name, changes, key):
    with pytest.raises(cases.CaseError) as refusal:
        bundled(name, changes)
    assert str(refusal.value).startswith(f"{key}: ")


def test_a_patch_at_an_edge_is_half_of_one_that_is_twice_as_wide_and_has_no_taper_along_that_edge():
    case = bundled("edge-crack", {"patch.width": 20, "patch.steps": [[12, 0.3]], "crack.length": 5})
    assert (case.patch.outline.reach((1, 0)), case.patch.core.reach((1, 0))) == (20, 8)
    assert cases.from_dict(case.to_dict()) == case and case.to_dict()["patch"]["width"] == "20.0 mm"


def test_a_patch_that_was_read_for_another_crack_is_placed_again():
    at_an_edge, central = bundled("edge-crack", {}), bundled("crack-past-patch", {})
    for case, other, span in ((at_an_edge, central, 100), (central, at_an_edge, 60)):
        tables = {key: value for key, value in case if value is not None} | {"patch": other.patch}
        assert cases.PatchedCrack(**tables).patch.span[0] == span


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("edge-crack", {}),
        ("hole-cracks", {}),
        ("crack-past-patch", {"crack.half_length": 10, "crack.stop_drill": 3}),
        ("crack-past-patch", NO_PATCH),
        ("stop-drilled-hole", {}),
    ],
)
def test_a_solver_that_does_not_know_a_damage_never_answers_for_a_centre_crack(name, changes):
    case = bundled(name, changes)
    assert analytic.models(case) == ["damaged-panel"] and "fe-two-stage" not in fem.twins(case)
    with pytest.raises(cases.CaseError, match=r"rose does not solve .* Use recommended"):
        analytic.solve(case, "rose")


def test_a_published_model_still_answers_a_crack_past_its_patch_with_a_warning():
    case = bundled("crack-past-patch", {"patch.shape": "ellipse"})
    assert any("crack" in each for each in analytic.solve(case, "rose").attrs["warnings"])
    assert MODELS.for_case(case, "recommended").stands_for == "damaged-panel"


def test_a_plug_in_of_the_first_release_is_not_given_the_new_damage():
    assert not features.FIRST_RELEASE & features.ANY_DAMAGE
