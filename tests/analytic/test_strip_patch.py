"""A crack that reaches or passes the edge of a strip of patch."""

import numpy as np
import pytest

from bondline import analytic, cases
from bondline.analytic.plates import two_sheet_crack
from bondline.analytic.plates.inclusion import isotropic_stiffness
from bondline.analytic.plates.strip_crack import strip_crack
from bondline.cases.results.notices import notices_of
from support import bundled

run = analytic.catalogue.run

SKIN = isotropic_stiffness(72400.0, 0.33)
PATCHES = {
    "boron": np.array([[18780.0, 3944, 0], [3944, 194430, 0], [0, 0, 5500]]),
    "angle-ply": np.array([[60800.0, 49800, 0], [49800, 60800, 0], [0, 0, 51300]]),
    "isotropic": SKIN,
}


def solve(a, width, patch=PATCHES["boron"], **options):
    given = {"stress": np.ones_like, "skin_rigidity": 1.6 * SKIN, "skin_thickness": 1.6, "bond": 3600.0} | options
    return strip_crack(a, strip_width=width, patch_rigidity=0.8 * patch, **given)


@pytest.mark.parametrize("nothing", [{"patch": 1e-12 * PATCHES["boron"]}, {"bond": 1e-6}], ids=["patch", "bond"])
@pytest.mark.parametrize("a", [15, 20, 30])
def test_with_no_patch_it_is_the_bare_crack(a, nothing):
    found = solve(a, 40, **nothing)
    assert found.stress_intensity == pytest.approx(np.sqrt(np.pi * a), rel=1e-4)
    assert found.opening == pytest.approx(4 * a / 72400, rel=1e-3)


@pytest.mark.parametrize("patch", PATCHES.values(), ids=PATCHES)
def test_a_wide_strip_is_the_infinite_sheet(patch):
    def stress(x):
        return 1 + (x / 20) ** 2

    layers = {"skin_modulus": 72400, "skin_poisson": 0.33, "skin_thickness": 1.6, "patch_thickness": 0.8}
    endless = two_sheet_crack(
        12, normal_stress=stress, patch_stiffness=patch, adhesive_modulus=360, adhesive_thickness=0.1, **layers
    )
    found = solve(12, 600, patch, stress=stress)
    assert found.stress_intensity == pytest.approx(endless.stress_intensity[0, 0], rel=1e-3)
    assert found.opening == pytest.approx(endless.displacement_jump[0, 0], rel=1e-3)


def test_k_is_continuous_as_the_tip_passes_the_edge_and_then_rises():
    inside, at, outside, beyond = (solve(a, 40).stress_intensity for a in (19.999, 20, 20.001, 25))
    assert [inside, outside] == pytest.approx([at, at], rel=1e-3)
    assert beyond > 1.2 * at
    assert solve(25, 40, fineness=2).stress_intensity == pytest.approx(beyond, rel=5e-4)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"adhesive.material.yield_shear": 15}, "bond-taken-as-elastic"),
        ({"patch.shape": "ellipse"}, "patch-is-no-strip"),
        ({"crack.half_length": 35}, "crack-far-past-patch"),
    ],
)
def test_it_warns_outside_its_range(changes, code):
    assert code in [each.code for each in notices_of(run(bundled("strip-patch-outgrown", changes), "strip-patch"))]


@pytest.mark.parametrize("changes", [{"load.tau_xy": 10}, {"crack.half_length": 10}, {"patch.steps": [[3, 0.2]]}])
def test_it_refuses_by_its_key_what_is_no_crack_near_the_edge_of_a_plain_strip(changes):
    with pytest.raises(cases.CaseError, match=f"^{next(iter(changes))}: "):
        run(bundled("strip-patch-outgrown", changes), "strip-patch")
