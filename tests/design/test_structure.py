"""Designs for a curved or a stiffened skin."""

import pytest
from pytest import approx

from bondline.analytic import catalogue
from bondline.cases import CaseError
from bondline.cases.kinds.design.layout import Layout, Plies
from bondline.validation.sizing import procedure
from support import design_case

pytestmark = pytest.mark.shares_solves

LOADS = {"ultimate": 210, "limit": 140, "fatigue": 85, "stress_ratio": 0.1}
PLAIN = {"load": LOADS, "temperatures.heating": "oven", "temperatures.service": [21], "patch.shape": "ellipse"}
BAR = {"along": "y", "position": 0, "area": 80, "material": "2024-T3 clad", "pitch": 20, "rivet_diameter": 4}
CYLINDER = {"skin.radius": 1900, "bending": "large-deflection"}


def layout_of(changes):
    case = design_case(PLAIN | changes)
    return Layout(Plies(case, case.candidate[0], (0.0,)), 80, 100)


def refined(layout):
    patch = procedure._Run(layout.plies.design, lambda *_: None)._rechecked(
        procedure._in_closed_form(layout), "refined"
    )
    assert patch.error is None
    return patch, {each.criterion: each.demand for each in patch.margins if each.method == "refined"}


@pytest.mark.parametrize(
    ("changes", "stresses"),
    [({}, (105, 210)), ({"load": LOADS | {"biaxiality": 0.2}}, (42, 210)), ({"skin.axis": "y"}, (0, 210))],
)
def test_a_pressure_gives_the_hoop_stress_of_each_load(changes, stresses):
    layout = layout_of(CYLINDER | changes)
    for case in (layout.case(210, 0), layout.sound_case(210, 0), layout.growth_case(0, 20).repair(210 / 85)):
        assert case.remote_stress[:2] == approx(stresses)


def test_a_broken_stiffener_raises_the_demand_and_its_loads_are_stated():
    (_, whole), (patch, broken) = (
        refined(layout_of({"stiffener": [BAR | {"broken": each}]})) for each in (False, True)
    )
    assert broken["toughness"] > 1.1 * whole["toughness"]
    (warning,) = (each for each in patch.warnings if each.code == "stiffeners-not-checked")
    assert "stiffener_stress is " in warning and "rivet_load is " in warning


def test_a_patch_on_a_sound_cylinder_is_judged_on_the_worse_face_of_the_skin():
    layout = layout_of(CYLINDER | {"damage": {"type": "none", "width": 2, "target_stress": 75}, "life": None})
    found = catalogue.run(layout.case(85, 0).replace({"adhesive.material.yield_shear": None}), "recommended")
    on_a_face = found.skin_stress_under_patch.item() + abs(found.skin_bending_stress.item())
    assert refined(layout)[1]["target_stress"] == approx(on_a_face, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stiffener": [BAR, BAR | {"position": 3}]}, r"stiffener\[2\]\.position: it overlaps"),
        ({"stiffener": [BAR], "damage": {"type": "hole", "diameter": 16}}, "it passes over the damage"),
        ({"skin.radius": 1900, "patch.sides": 2, "bending": None}, r"bending: must be stated, because skin\.radius"),
    ],
)
def test_a_structure_that_cannot_be_is_refused_before_the_search(changes, message):
    with pytest.raises(CaseError, match=message):
        design_case(PLAIN | changes)
