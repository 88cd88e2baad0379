"""A design's warnings are sentences, and each also has a code."""

import json
import pickle
from dataclasses import replace

import pytest

from bondline import validation
from bondline.cases.results.notices import UNCODED, Notice, add_warnings
from bondline.validation import solvers
from bondline.validation.sizing import files, recheck
from support import design_case

pytestmark = pytest.mark.shares_solves

GIVEN = {"patch.layup": "[0]", "patch.width": 60, "patch.length": 70.3, "patch.taper_ratio": 0}


def with_models_for_twins(monkeypatch, edge_shear_stress):
    """The refined model answers in the twin's place, with a warning and a stress at the patch's edge added."""
    solve = solvers.solve

    def by_model(case, name):
        if not solvers.is_twin(name):
            return solve(case, name)
        solution = solve(case, "disbond-crack" if case.adhesive.material.yield_shear else "polygon-inclusion")
        solution = solution.assign_attrs(model=name)
        add_warnings(solution, [Notice("made-up", "a sentence of the twin.", ["K"])])
        return solution.assign(edge_shear_stress=edge_shear_stress)

    monkeypatch.setattr(solvers, "solve", by_model)
    monkeypatch.setattr(recheck, "SOLID_MARGIN", 0.0)


def test_every_warning_of_a_design_has_a_code_in_python_and_in_json(monkeypatch):
    with_models_for_twins(monkeypatch, edge_shear_stress=900.0)
    outcome = validation.design(design_case(GIVEN | {"load.stress_ratio": -1, "load.ultimate": 400}))
    entry = json.loads(files.as_json(outcome))
    details = entry["warning_details"]

    assert entry["warnings"] == list(outcome.warnings)
    assert entry["warnings"] == [": ".join([*each["solvers"], each["message"]]) for each in details]
    codes = [each["code"] for each in details]
    assert codes == [each.code for each in outcome.warnings]
    assert {"doubtful-input", "bond-strain-at-edge", "patch-yields"} <= set(codes)
    assert UNCODED not in codes
    assert [each for each in details if each["message"].startswith("life.law: at ")]
    of_the_twin = {"code": "made-up", "message": "a sentence of the twin.", "quantities": ["K"]}
    assert of_the_twin | {"solvers": ["fe-two-sheet"]} in details

    copied = replace(outcome, warnings=pickle.loads(pickle.dumps(outcome.warnings)))
    assert json.loads(files.as_json(copied))["warning_details"] == details
