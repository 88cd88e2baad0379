"""The harness rejects the joint models' equations as they are printed."""

import numpy as np
from pytest import approx

from bondline.analytic.catalogue import MODELS
from bondline.analytic.joints import hart_smith, spring_models, stepped_model, two_beams
from bondline.cases.materials.laminate import stack_plies
from bondline.validation.checks.pairing import pairings
from bondline.validation.runner import Run
from support import bundled


def rejected(name, model, quantity, changes=None):
    """The verification check's difference, once it has failed."""
    case = bundled(name, changes or {})
    (pairing,) = (
        each
        for each in pairings(case, MODELS[model])
        if (each.row.rung, each.quantity.name) == ("verification", quantity)
    )
    check = Run(case, [model]).judge(pairing)
    assert check.verdict == "fail"
    return check.difference


def test_equation_2_85(monkeypatch):
    def as_printed(skin, patch, in_series, lever):
        return skin * (1 + skin / patch + (1 + 3) ** 2 / (1 + 207 / 213))

    monkeypatch.setattr(hart_smith, "overlap_bending", as_printed)
    assert 1 / (1 + rejected("doubler-one-sided", "hart-smith", "tip_moment")) == approx(3, abs=0.2)


def test_equation_7_19_which_table_7_1_cannot_catch(monkeypatch):
    about = two_beams._Equations.about

    def as_printed(self, states):
        # The skin's arm takes the patch's tip thickness, in the term for the patch's rotation.
        forms, tip, skin = about(self, states), self.strip.patch.thickness[0, 0], self.strip.skin.full_thickness
        extra = self.strip.shear_stiffness * tip * (skin - tip) / 4
        forms[..., two_beams.M_SKIN, [two_beams.SLOPE, two_beams.TILT]] += extra
        return forms

    monkeypatch.setattr(two_beams._Equations, "about", as_printed)
    assert rejected("doubler-stepped", "duong-tapered", "tip_shear_stress") == approx(13.09 / 19.005 - 1, abs=0.002)
    table = Run(bundled("doubler-thin"), ["duong-tapered"])._evidence_checks()
    assert {step.judge().verdict for step in table} == {"pass"}


def test_equation_13_44(monkeypatch):
    right = spring_models.slip_compliance

    def as_printed(pair, method):
        whole, (patch, thickness) = right(pair, method), pair.patch
        return (whole - thickness / (3 * patch.shear_modulus)) ** 2 / whole

    monkeypatch.setattr(spring_models, "slip_compliance", as_printed)
    assert rejected("strap-double-cooled", "adherend-shear-spring", "gap_opening") < -0.1


def test_the_inverted_abd_matrix(monkeypatch):
    right, ply = stepped_model.stepped_shear_lag, bundled("stepped-lap-cross-ply").skin.material
    stacks = [stack_plies(ply, angles, 0.2) for angles in ([0, 90], [0])]
    curling = [np.linalg.inv(np.block([[each.A, each.B], [each.B, each.D]]))[1, 1] for each in stacks]
    printed = {"skin_compliance": curling, "patch_compliance": curling[::-1]}
    monkeypatch.setattr(stepped_model, "stepped_shear_lag", lambda **given: right(**given | printed))
    assert rejected("stepped-lap-cross-ply", "stepped-shear-lag", "peak_shear_strain") == approx(0.62, abs=0.005)
