"""Faults in a radius, a pressure or a stiffener."""

import pytest

from bondline.cases import CaseError
from support import bundled

BAR = {"along": "y", "position": 100, "area": 100, "material": {"E": 71700, "nu": 0.33}}


@pytest.mark.parametrize(
    ("stiffeners", "message"),
    [
        ([BAR, BAR | {"position": 105}], r"stiffener\[2\]\.position: it overlaps stiffener\[1\]"),
        ([BAR | {"position": -400}], r"stiffener\[1\]\.position: lies on the skin's edge or outside"),
        ([BAR | {"pitch": 25}], r"stiffener\[1\]\.rivet_diameter: missing"),
        ([BAR | {"pitch": 4, "rivet_diameter": 5}], "the rivets would overlap"),
        ([BAR | {"along": "x", "broken": True}], "never crosses the crack's line"),
        ([BAR | {"offset": 10}], r"bending: must be stated, because stiffener\[1\]\.offset"),
    ],
)
def test_a_stiffener_that_cannot_be_is_refused(stiffeners, message):
    with pytest.raises(CaseError, match=message):
        bundled("stiffeners-riveted", {"stiffener": stiffeners})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"load.sigma_y": 50}, r"load\.sigma_y: runs round the cylinder"),
        ({"skin.radius": None}, r"skin\.width: missing, and a flat skin can carry a pressure only"),
        ({"skin.length": 2e4}, "more than its circumference"),
        ({"bending": None}, r"bending: must be stated, because skin\.radius"),
    ],
)
def test_a_load_or_a_size_that_no_cylinder_has_is_refused(changes, message):
    with pytest.raises(CaseError, match=message):
        bundled("cylinder-bulging", changes)


def test_a_pressure_gives_the_stresses_of_a_closed_cylinder_about_either_axis():
    assert bundled("cylinder-bulging", {"load.sigma_x": 10}).remote_stress == pytest.approx([45.625, 71.25, 0])
    assert bundled("cylinder-bulging", {"skin.axis": "y"}).remote_stress == pytest.approx([71.25, 35.625, 0])
