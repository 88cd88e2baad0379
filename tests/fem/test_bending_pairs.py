"""A skin that bends, with shear, a neighbour, a cavity or a yielding bond."""

import numpy as np
import pytest
from pytest import approx

from bondline import cases, fem
from bondline.fem.catalogue import TWINS
from bondline.fem.exports import files
from bondline.fem.families.bending import geometry
from bondline.fem.families.bending.two_plate import TwoPlates
from bondline.validation.checks import calculix
from bondline.validation.runner import Run
from support import bundled, needs_calculix

CRACK = {"crack.half_length": 12, "skin.width": 400, "skin.length": 600, "springs": None}
CAVITY = {"bending": "linear", "adhesive.material.nu": 0.35, "skin.width": 160, "skin.length": 200}
UNBALANCED = {"patch.thickness": None, "patch.layup": [0, 30, 0], "patch.ply_thickness": 0.22}
YIELDING = {"adhesive.material.yield_shear": 20}


def on_one_mesh(case, twin="fe-two-plate", coarseness=0.5):
    return TWINS.for_case(case, twin).function(case, coarseness)


def undamaged(changes):
    tables = {key: value for key, value in bundled("cavity-flat", CAVITY).to_dict().items() if key != "cavity"}
    return cases.from_dict(tables | {"kind": "patched-plate"}).replace(changes)


def hold_everywhere(monkeypatch, fields):
    assembled = TwoPlates.assembled

    def held(self, *arguments, **damage):
        structure = assembled(self, *arguments, **damage)
        structure.hold(np.arange(structure.space.shape[2]), fields)
        return structure

    monkeypatch.setattr(TwoPlates, "assembled", held)


def with_two_equal_patches(case):
    if hasattr(case, "cavity") and case.cavity.profile == "spherical":
        return case.replace({"bending": "restrained"})  # Half of a cap of twice the depth would be no cap.
    changes = {"patch.sides": 2, "bending": None, "skin.thickness": 2 * case.skin.thickness}
    return case.replace(changes | ({"cavity.depth": 2 * case.cavity.depth} if hasattr(case, "cavity") else {}))


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("bending-ellipse", CRACK | {"load.tau_xy": 80}),
        ("bending-ellipse", CRACK | UNBALANCED),
        ("bending-ellipse", CRACK | {"neighbour": {"x": 105, "y": 0}}),
        ("bending-ellipse", CRACK | {"neighbour": {"x": 0, "y": 155}, "load.tau_xy": 80}),
        ("bending-ellipse", CRACK | YIELDING),
        ("bending-ellipse", CRACK | YIELDING | {"load.tau_xy": 80, "disbond": {"length": 6}}),
        ("cavity-flat", CAVITY),
        ("cavity-flat", CAVITY | {"cavity.profile": "spherical", "load.tau_xy": 40}),
        ("cavity-flat", CAVITY | {"cavity.filled": False, "adhesive.material.yield_shear": 8}),
        ("cavity-flat", CAVITY | {"cavity.depth": 2.032}),
    ],
    ids=["shear", "unbalanced", "beside", "in-line", "yield", "all", "cavity", "spherical", "unfilled", "hole"],
)
def test_two_equal_patches_give_the_flat_result(name, changes, monkeypatch):
    """A patch on each face keeps the skin flat. The sheets of `fe-two-sheet` do not bend by themselves either."""
    hold_everywhere(monkeypatch, [2, 3, 4, 7, 8, 9])
    case = bundled(name, changes)
    plates = on_one_mesh(case).rename_vars({"K_membrane": "K"} if hasattr(case, "crack") else {})
    sheets = on_one_mesh(with_two_equal_patches(case), "fe-two-sheet")
    shared = [each.name for each in TWINS["fe-two-sheet"].quantities(case) if each.name in plates]
    assert len(shared) >= 6
    for each in shared:
        # A value that should be zero is judged by the main one of its kind.
        main = {"K_II": "K", "crack_sliding": "crack_opening"}.get(each, each)
        scale = max(float(abs(sheets[main]).max()), 50 if "skin" in each or "end_stress" in each else 0)
        assert plates[each].values == approx(sheets[each].values, abs=0.01 * scale), each


def test_shear_on_a_round_patch_is_tension_and_compression_on_the_diagonals():
    plate = undamaged({"skin.width": None, "skin.length": None})
    sheared, pulled = (
        TwoPlates(plate.replace({"load": load}), 0.4) for load in ({"tau_xy": 50}, {"sigma_x": -50, "sigma_y": 50})
    )
    twisting, bending = (
        each.skin_stresses(state := each.solved(), state.space.locate(0, 0), "patched")[:, 0]
        for each in (sheared, pulled)
    )
    assert abs(bending[4]) > 5
    assert twisting[[2, 5]] == approx(bending[[1, 4]], rel=5e-3)


@pytest.mark.parametrize("place", [(105, 0), (0, 155)], ids=["beside", "in-line"])
def test_half_a_plate_in_shear_and_large_deflection_agrees_with_the_whole(place):
    changes = CRACK | {"bending": "large-deflection", "load.tau_xy": 40}
    half, whole = (
        on_one_mesh(
            bundled("bending-ellipse", changes | {"neighbour": {"x": place[0] + off, "y": place[1] + off}}),
            coarseness=0.7,
        )
        for off in (0, 1e-3)
    )
    assert max(half.node_x.min(), half.node_y.min()) == 0 > max(whole.node_x.min(), whole.node_y.min())
    for name in ("K_membrane", "K_bending", "K_II", "crack_opening", "crack_sliding", "max_deflection"):
        assert half[name].values == approx(whole[name].values, abs=0.01 * float(abs(whole[name]).max())), name


def test_k_does_not_depend_on_the_domain_where_a_sheared_bond_yields():
    case = bundled("bending-ellipse", CRACK | YIELDING | {"load.tau_xy": 80})
    plates, tip = TwoPlates(case, 0.4), geometry.crack_tip(case, 12.0)
    state = plates.solved(tip)
    small, large = (plates.at_the_crack(case, state, tip._replace(radius=each)) for each in (0.5, 8.0))
    for quantity in (each for each in small if each.name.startswith("K")):
        assert small[quantity] == approx(large[quantity], rel=3e-3), quantity.name


def test_a_cavity_of_no_depth_leaves_the_undamaged_stresses():
    found = on_one_mesh(
        bundled("cavity-flat", CAVITY | {"cavity.depth": 1e-6, "bending": "large-deflection"}), coarseness=0.3
    )
    assert float(found.cavity_bottom_stress) == approx(float(found.skin_stress_under_patch), rel=5e-3)
    assert float(found.cavity_bottom_bending_stress) == approx(float(found.skin_bending_stress), rel=5e-3)


def by_calculix(case, folder):
    """The deck's nodes on the skin's unpatched face, their displacements, and the twin's state."""
    fem.export(case, folder / "deck.inp")
    points, moved, plates = (
        files.deck_of(case).points,
        calculix.displacements(folder / "deck.inp"),
        TwoPlates(case, 0.4),
    )
    on_face = points[:, 2] == points[:, 2].min()
    return points[on_face, :2].T, moved[on_face].T, plates


def deflection(plates, points, **damage):
    state = plates.solved(None, **damage)
    return state.moved(state.space.fields[2:3], state.space.at(points))[0]


@needs_calculix
@pytest.mark.parametrize("profile", ["flat", "spherical"])
def test_plates_and_solids_bend_round_a_cavity_as_calculix_says(profile, tmp_path):
    changes = {"cavity.profile": profile, "cavity.filled": False, "cavity.width": 50, "cavity.length": 50}
    case = bundled("cavity-flat", CAVITY | changes)
    points, moved, plates = by_calculix(case, tmp_path)
    peak = np.abs(moved[2]).max()
    assert np.abs(deflection(plates, points, **plates.layout.damage()) - moved[2]).max() < calculix.TOLERANCE * peak
    assert np.abs(deflection(plates, points) - moved[2]).max() > 0.04 * peak  # Without the cavity it would fail.

    # The strain on the unpatched face at the centre, from a cubic through the displacements round it.
    near = np.hypot(*points) < 8
    xx, yy = (
        np.linalg.lstsq((own * [own**0, *points[:, near] ** 2]).T, u[near])[0][0]
        for own, u in zip(points[:, near], moved, strict=False)
    )
    material = case.skin.material
    expected = material.E / (1 - material.nu**2) * (yy + material.nu * xx)
    for found in (on_one_mesh(case, coarseness=0.3), on_one_mesh(case, "fe-solid", 0.42)):
        on_face = float(found.cavity_bottom_stress + found.cavity_bottom_bending_stress)
        assert on_face == approx(expected, rel=calculix.TOLERANCE), found.attrs["unknowns"]


@needs_calculix
def test_a_sheared_plate_with_a_neighbour_bends_as_calculix_says(tmp_path):
    case = undamaged(
        {"skin.width": 300, "neighbour": {"x": 90, "y": 0}, "load.tau_xy": 100, "skin.side_edges": "pinned"}
    )
    points, moved, plates = by_calculix(case, tmp_path)
    peak = np.abs(moved[2]).max()
    assert np.abs(deflection(plates, points) - moved[2]).max() < calculix.TOLERANCE * peak
    assert np.abs(deflection(TwoPlates(case.replace({"load.tau_xy": 0}), 0.4), points) - moved[2]).max() > 0.1 * peak


def test_an_elastic_model_is_verified_with_an_elastic_bond_and_judged_with_a_yielding_one():
    case = bundled("bending-ellipse", YIELDING | {"crack.half_length": 12})
    found = {(step.rung, step.unjudged.against) for step in Run(case, ["bonded-plates"]).steps()}
    assert found == {("verification", "fe-two-plate (elastic bond)"), ("model-error", "fe-fullest")}


@pytest.mark.parametrize(
    ("twin", "name", "changes", "cause"),
    [
        (
            "fe-two-plate",
            "bending-ellipse",
            {"bending": "large-deflection", "load.tau_xy": 5},
            r"skin\.length: .*diagonal",
        ),
        ("fe-two-plate", "bending-strip", {"load.tau_xy": 5}, r"load\.tau_xy: a full-width patch"),
        ("fe-plate-line-spring", "bending-ellipse", {"load.tau_xy": 5}, r"load\.tau_xy: .*Use fe-two-plate"),
        ("fe-laminated-plate", "bending-ellipse", {"neighbour": {"x": 105, "y": 0}}, "neighbour: .*Use fe-two-plate"),
    ],
)
def test_what_cannot_be_solved_is_refused(twin, name, changes, cause):
    with pytest.raises(cases.CaseError, match=cause):
        fem.solve(bundled(name, changes), twin)
