"""The solid of a patched skin, against CalculiX and against the twins whose assumptions it can be given."""

import numpy as np
import pytest
from pytest import approx

from bondline import analytic, cases
from bondline.fem.catalogue import TWINS
from support import BORON, bundled

TAPE = BORON | {"E3": 18700, "G13": 5500, "G23": 6900}


def on_one_mesh(case, twin="fe-solid", coarseness=0.6):
    return TWINS.for_case(case, twin).function(case, coarseness)


def repair(skin, patch, adhesive, half_length, **more):
    """Boron on aluminium under 120 MPa. Skin and patch are (thickness, width, length), and the bond is (G, t)."""
    sizes = ("thickness", "width", "length")
    tables = {
        "kind": "patched-crack",
        "units": "mm-MPa",
        "bending": "restrained",
        "skin": {"material": {"E": 72400, "nu": 0.33, "alpha": 22.5e-6}} | dict(zip(sizes, skin, strict=True)),
        "patch": {"material": TAPE, "shape": "ellipse", "sides": 1} | dict(zip(sizes, patch, strict=True)),
        "adhesive": {"material": {"G": adhesive[0], "nu": 0.35}, "thickness": adhesive[1]},
        "crack": {"half_length": half_length},
        "load": {"sigma_y": 120},
    }
    return cases.from_dict(tables).replace(more)


COOLED_PAIR = {"patch.sides": 2, "load.temperature_change": -75}
THIN = (1.6, 1000, 1500)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (repair(THIN, (0.396, 100, 150), (460, 0.127), 12.5, **COOLED_PAIR), [8.119]),
        (repair((12, 2000, 3000), (2.64, 200, 300), (460, 0.127), [10, 25], **COOLED_PAIR), [13.677, 14.85]),
        (repair(THIN, (0.792, 100, 150), (800, 0.1), 12.5), [5.15]),
        (repair(THIN, (0.792, 100, 150), (460, 0.127), 12.5, bending="linear"), [14.876]),
        (repair((0.8, 1200, 1500), (0.396, 120, 150), (600, 0.5), 30, bending="linear"), [23.691]),
    ],
    ids=["thin", "thick", "stiff-bond", "one-sided", "thick-glue"],
)
def test_k_is_that_of_a_model_of_bricks(case, expected):
    """The values are √(EG) from CalculiX 2.20, on 20-node bricks with the adhesive cut along the crack."""
    found = on_one_mesh(case)["K_rms" if case.bends else "K"].values
    assert found == approx(expected, rel=0.02 if case.bends else 0.015)


PANEL = {"crack.half_length": 12, "skin.width": 400, "skin.length": 600, "springs": None}
# Neither layer can then shear through its thickness, and a soft bond leaves the crack's front little to constrain it.
AS_SHEETS = {"patch.material.G13": 1e7, "patch.material.G23": 1e7, "adhesive.material.G": 60, "bending": "restrained"}


@pytest.mark.parametrize(
    "changes",
    [
        {"load.tau_xy": 80, "adhesive.material.yield_shear": 8},
        {"disbond": {"length": 20}, "load.sigma_y": -200},
    ],
    ids=["shear-and-yield", "disbond-in-compression"],
)
def test_with_a_soft_bond_and_no_shear_in_its_plies_a_flat_solid_is_two_sheets(changes):
    case = bundled("bending-ellipse", PANEL | AS_SHEETS | changes)
    solid, sheets = on_one_mesh(case), on_one_mesh(case, "fe-two-sheet")
    for name in ("K", "K_II", "crack_opening") if case.has_shear else ("K", "crack_opening"):
        assert solid[name].values == approx(sheets[name].values, abs=0.02 * float(abs(sheets[name]).max())), name


@pytest.mark.parametrize(
    "changes",
    [
        {"bending": "large-deflection", "adhesive.material.yield_shear": 20},
        {"patch.shape": "polygon", "patch.width": None, "patch.length": None}
        | {"patch.vertices": np.array([[50, 60], [-14, 60], [-14, -60], [50, -60]])},
    ],
    ids=["large-deflection-and-yield", "worse-tip-on-the-left"],
)
def test_a_solid_that_bends_agrees_with_two_plates(changes):
    case = bundled("bending-ellipse", PANEL | changes)
    solid, plates = on_one_mesh(case), on_one_mesh(case, "fe-two-plate")
    for name in ("K_membrane", "K_bending", "K_rms"):
        assert solid[name].values == approx(plates[name].values, abs=0.03 * float(plates.K_rms[0])), name


@pytest.mark.parametrize("bending", ["restrained", "linear"])
def test_the_solid_can_drive_a_cracks_growth(bending):
    growing = bundled("growth-coupon-s8", {"patch.shape": "ellipse", "patch.width": 80, "bending": bending})
    assert TWINS["fe-solid"].refusal(growing) is None


def test_a_flat_solids_plies_carry_what_laminate_theory_says():
    layup = {"patch.thickness": None, "patch.layup": "[0/45/-45/90/0]", "patch.ply_thickness": 0.132}
    tables = bundled("bending-ellipse", layup | {"springs": None, "bending": "restrained"}).to_dict()
    case = cases.from_dict({key: value for key, value in tables.items() if key != "crack"} | {"kind": "patched-plate"})
    solid, model = on_one_mesh(case), analytic.solve(case, "rose")
    for name in ("skin_stress_under_patch", "patch_stress_at_centre", "ply_stress_1", "ply_stress_2", "ply_stress_12"):
        assert solid[name].values == approx(model[name].values, rel=0.01, abs=0.01 * case.load.sigma_y), name


@pytest.mark.parametrize("changes", [{"cavity.profile": "spherical"}, {"cavity.depth": 2.032}], ids=["filled", "hole"])
def test_a_solid_cavity_in_large_deflection_agrees_with_two_plates(changes):
    panel = {"bending": "large-deflection", "adhesive.material.nu": 0.35, "skin.width": 160, "skin.length": 200}
    case = bundled("cavity-flat", panel | changes)
    solid, plates = on_one_mesh(case), on_one_mesh(case, "fe-two-plate")
    for name in (name for name in plates if "cavity" in name and name in solid):
        assert float(solid[name]) == approx(float(plates[name]), abs=0.03 * case.load.sigma_y), name


def test_an_adhesive_with_only_a_shear_modulus_gets_a_typical_poisson_ratio_and_a_note():
    case = bundled("boron-load-attraction", {})
    assumed, given = (on_one_mesh(each) for each in (case, case.replace({"adhesive.material.nu": 0.35})))
    assert assumed.skin_stress_under_patch == given.skin_stress_under_patch
    assert [each.code for each in assumed.warnings] == ["assumed-poisson-ratio"]
    assert given.warnings == []
