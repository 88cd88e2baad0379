"""The model `bonded-plates`, against solids from outside the project, closed forms and its twin."""

import numpy as np
import pytest

from bondline import analytic, cases
from bondline.analytic.bending.panel import Panel
from bondline.analytic.bending.section import TURN_Y, V
from bondline.analytic.bending.springs import Beam, bond_stiffness, strap_springs
from bondline.analytic.bending.waves import decaying_waves
from bondline.fem.catalogue import TWINS

BORON = {"E1": 193600, "E2": 18700, "nu12": 0.21, "G12": 5500, "G23": 6900, "alpha1": 4.3e-6, "alpha2": 21.4e-6}
REPAIR = {
    "kind": "patched-crack",
    "units": "mm-MPa",
    "bending": "linear",
    "skin": {"material": {"E": 72400, "nu": 0.33, "alpha": 22.5e-6}, "thickness": 1.6, "width": 1000, "length": 1500},
    "patch": {"material": BORON, "thickness": 0.792, "shape": "ellipse", "width": 100, "length": 150, "sides": 1},
    "adhesive": {"material": {"G": 460, "nu": 0.35}, "thickness": 0.127},
    "crack": {"half_length": [12.5]},
    "load": {"sigma_y": 120},
}
THICK_GLUE = {
    "skin.thickness": 0.8,
    "skin.width": 1200,
    "patch.thickness": 0.396,
    "patch.width": 120,
    "adhesive.material.G": 600,
    "adhesive.thickness": 0.5,
    "crack.half_length": 30,
}


def repair(changes):
    return cases.from_dict(REPAIR).replace(changes)


@pytest.mark.parametrize(("changes", "solid"), [({}, 14.876), (THICK_GLUE, 23.691)])
def test_k_is_that_of_a_solid_in_calculix(changes, solid):
    """CalculiX 2.20 with 20-node bricks. The requirement is 8 %, and two plates are known to be within 2 %."""
    assert analytic.solve(repair(changes), "bonded-plates").K_rms.item() == pytest.approx(solid, rel=0.02)


def test_long_waves_meet_the_springs_of_a_strap():
    """Those springs have no glue line and no transverse shear, so both are made negligible."""
    case = repair({"adhesive.thickness": 1e-3, "adhesive.material.G": 460e-3 / 0.127})
    stiffness, strains = (panel := Panel(case)).core.stiffness.copy(), panel.strains
    stiffness[12:16, 12:16] *= 1e3
    waves = [decaying_waves(strains.T @ stiffness @ strains, xi) for xi in (2e-3, 4e-3)]
    longer, shorter = (each.impedance @ each.moved([V, TURN_Y]) for each in waves)
    forces = 2 * longer - shorter  # The stiffness is linear in the wave number, and this is its value at zero.
    shear, peel = bond_stiffness(case.adhesive)
    beams = Beam.of(case.skin.laminate), Beam.of(case.patch.laminate)
    springs = strap_springs(*beams, shear=shear, peel=peel, coupled=True)
    assert np.linalg.inv(forces[[V, TURN_Y]]) * [[1, -1], [-1, 1]] == pytest.approx(springs.compliance, rel=0.01)


def test_a_cooled_and_tapered_octagon_under_large_deflection_follows_the_twin():
    """The undamaged stresses obey the same equations. K leaves out the crack's own large deflection."""
    octagon = {"patch.shape": "octagon", "patch.corner_cut": 25, "patch.steps": [[5, 0.264], [5, 0.528]]}
    panel = {"skin.width": 200, "skin.length": 400, "skin.ends": "clamped", "load.temperature_change": -60}
    case = repair(octagon | panel | {"bending": "large-deflection"})
    model, twin = analytic.solve(case, "bonded-plates"), TWINS["fe-two-plate"].function(case, 0.5)
    for name in ("skin_stress_under_patch", "skin_bending_stress", "patch_stress_at_centre", "patch_bending_stress"):
        assert model[name].item() == pytest.approx(twin[name].item(), abs=0.002 * case.load.sigma_y)
    assert model.K_max.item() == pytest.approx(twin.K_max.item(), rel=0.03)


def test_a_bond_that_yields_beside_the_crack_follows_the_twin():
    """The elastic shear is 2.5 times the strength. The model leaves out the slip along the crack, which yields too."""
    case = repair({"adhesive.material.yield_shear": 15, "crack.half_length": 20})
    with pytest.warns(cases.ValidityWarning, match="rising load"):
        model = analytic.solve(case, "bonded-plates")
    twin = TWINS["fe-two-plate"].function(case, 0.6)
    elastic = analytic.solve(case.replace({"adhesive.material.yield_shear": None}), "bonded-plates")
    assert model.peak_shear_stress == 15
    for name in ("K_rms", "peak_shear_strain", "peak_peel_stress", "patch_stress_over_crack"):
        assert model[name].item() == pytest.approx(twin[name].item(), rel=0.005)
        assert elastic[name].item() != pytest.approx(twin[name].item(), rel=0.015)


def test_a_crack_near_the_edge_of_the_patch_is_warned_of():
    with pytest.warns(cases.ValidityWarning) as caught:
        analytic.solve(repair({"crack.half_length": 47}), "bonded-plates")
    assert any("94% of its full-thickness width" in str(each.message) for each in caught)
