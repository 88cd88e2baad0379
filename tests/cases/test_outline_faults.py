"""Vertices that all but coincide, and tapers that do not fit their outlines."""

import numpy as np
import pytest
from pytest import approx
from random_plans import tapered_case

from bondline import analytic, cases
from bondline.cases.geometry import outline
from bondline.cases.schema.stored import as_stored

RECTANGLE = np.array([[50.0, -75], [50, 75], [-50, 75], [-50, -75]])
PENTAGON = np.array([[48.0, -52], [55, 30], [25, 58], [-45, 55], [-42, -56]])
DIRECTIONS = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]


def polygon_case(vertices, **patch):
    return tapered_case({"shape": "polygon", "vertices": np.asarray(vertices).tolist()} | patch)


def mirrored(quadrant):
    half = np.vstack([quadrant, np.multiply(quadrant, (-1, 1))[::-1]])
    return np.vstack([half, -half])


def edge_shear(case):
    return float(analytic.solve(case, "polygon-inclusion").edge_shear_stress)


DUMBBELL = mirrored([[90, 40], [30, 40], [30, 8]])
CROSS = mirrored([[90, 8], [30, 8], [30, 40]])


@pytest.mark.parametrize("miss", [1e-7, 1e-6, 1e-4, 0.02])
@pytest.mark.parametrize("corners", [RECTANGLE, PENTAGON], ids=["rectangle", "pentagon"])
def test_a_last_vertex_that_misses_the_first_is_dropped(corners, miss):
    for direction in DIRECTIONS:
        case = polygon_case([*corners, corners[0] + miss * np.array(direction)], ply_drop=2)
        assert case.patch.outline.area == approx(polygon_case(corners).patch.outline.area, rel=1e-8)
        assert [len(ring.outline.polygon) for ring in case.patch.rings] == [len(corners)] * 6


@pytest.mark.parametrize("miss", [1e-6, 0.02])
@pytest.mark.parametrize("is_before", [False, True])
def test_a_stray_vertex_anywhere_leaves_a_rectangle_symmetric(miss, is_before):
    for corner in range(4):
        for direction in DIRECTIONS:
            stray = RECTANGLE[corner] + miss * np.array(direction)
            case = polygon_case(np.insert(RECTANGLE, corner + (not is_before), stray, axis=0))
            assert case.patch.polygon == approx(RECTANGLE, abs=2e-6)
            assert case.is_symmetric


def test_a_run_of_stray_vertices_round_the_start_is_one_corner():
    strays = PENTAGON[0] + 1e-4 * np.array([[1, 0], [0, 1], [-1, -1]])
    assert polygon_case([PENTAGON[0], strays[0], *PENTAGON[1:], *strays[1:]]).patch.polygon == approx(PENTAGON)


def test_a_stray_vertex_does_not_change_the_shear_at_the_edge():
    stray = polygon_case([*PENTAGON, np.add(PENTAGON[0], (-1e-6, -1e-6))])
    assert edge_shear(stray) == edge_shear(polygon_case(PENTAGON))


@pytest.mark.parametrize(("cut", "sides"), [(1e-6, 4), (0.01, 4), (0.2, 8), (49.8, 8), (50 - 1e-5, 6)])
def test_an_octagon_has_no_sliver_of_a_side(cut, sides):
    case = tapered_case({"shape": "octagon", "width": 100, "length": 150, "corner_cut": cut})
    assert len(case.patch.polygon) == sides
    assert case.patch.extent == (100, 150)
    assert case.is_symmetric


def test_slivers_at_every_corner_merge_symmetrically():
    case = polygon_case(mirrored([[50, 74.99], [49.99, 75]]))
    assert len(case.patch.polygon) == 4
    assert case.is_symmetric


def test_a_finely_drawn_fillet_is_kept():
    angles = np.linspace(0, np.pi / 2, 40)
    fillet = np.column_stack([49 + np.cos(angles), 74 + np.sin(angles)])
    shape = polygon_case(mirrored(fillet)).patch.outline
    assert shape.is_symmetric
    assert shape.area == approx(100 * 150 - 4 + np.pi, abs=0.01)


def test_an_outline_that_really_crosses_itself_is_still_refused():
    with pytest.raises(cases.CaseError, match=r"patch.vertices: the outline crosses itself"):
        polygon_case([*RECTANGLE, np.add(RECTANGLE[0], (1, 1))])
    with pytest.raises(ValueError, match="crosses itself"):
        outline.tidy(PENTAGON[[0, 2, 1, 3, 4]])


@pytest.mark.parametrize(
    ("vertices", "drop", "reason"),
    [
        (DUMBBELL, 2, "pinches the outline in two at a neck.* from 10 mm to under 7.99"),
        (np.add(DUMBBELL, (60, 0)), 2, "pinches the outline in two at a neck.* from 10 mm to under (8|7.99)"),
        (np.add(mirrored([[90, 40], [0.5, 6]]), (60, 0)), 2, "pinches the outline in two at a neck"),
        (CROSS, 2, "uses up the whole width of a narrow arm.* from 10 mm to under (8|7.99)"),
        (DUMBBELL, 9, "leaves no full-thickness part at the centre"),
        (np.add(RECTANGLE, (45, 0)), 2, "leaves no full-thickness part at the centre.* to under 4.99"),
    ],
    ids=["centre-in-neck", "centre-in-lobe", "hourglass", "arm", "nothing-left", "centre-near-edge"],
)
def test_a_taper_that_does_not_fit_is_refused_for_its_true_reason(vertices, drop, reason):
    with pytest.raises(cases.CaseError, match=f"patch.ply_drop: the taper {reason}"):
        polygon_case(vertices, ply_drop=drop)
    assert len(polygon_case(vertices, ply_drop=0.98).patch.rings) == 6


def test_sides_that_pass_through_each_other_are_refused_unless_the_case_was_stored():
    """Moved in by 20 mm, the sides of this H form a polygon again, which overlaps the outline."""
    letter_h, steps = mirrored([[61, 45], [33, 45], [29, 5]]), [[20, 0.132]]
    with pytest.raises(cases.CaseError, match=r"patch.steps: the taper leaves no full-thickness part"):
        polygon_case(letter_h, steps=steps)
    with as_stored():
        assert len(polygon_case(letter_h, steps=steps).patch.rings) == 2


def test_a_stored_outline_with_a_sliver_opens_with_its_vertices_as_given():
    tables = polygon_case([*PENTAGON, np.add(PENTAGON[0], (-1e-4, -1e-4))]).to_dict()
    with as_stored():
        stored = cases.from_dict(tables)
    assert stored.to_dict() == tables
    assert len(stored.patch.vertices) == 6
