from dataclasses import replace

import numpy as np
import pytest

from bondline import cases, validation
from bondline.analytic.catalogue import MODELS
from bondline.cases.results import plate_quantities as q
from bondline.cases.results.quantities import dataset
from bondline.fem.catalogue import MOST_MESHES, TWINS
from bondline.validation import tolerances
from bondline.validation.runner import Run
from bondline.validation.tolerances.row import Row
from support import coarser_meshes, crack_case, plate_case

pytestmark = pytest.mark.shares_solves

STRESS = "skin_stress_under_patch"
REFERENCE = {"models": ["rose"], "quantity": STRESS, "value": 63.0718, "units": "MPa", "tolerance": "0.05 %"} | {
    "evidence": "experiment",
    "source": "a test",
}
OVERRIDE = {"models": ["rose"], "quantity": STRESS, "rung": "model-error", "tolerance": "0.01 %", "reason": "A test."}


@pytest.fixture
def toy(monkeypatch):
    """Verify a new model that says 100 against a new twin, with nothing added but the two and one row."""

    def verify(twin_value):
        def twin(case, coarseness):
            return dataset(case, {q.SKIN_STRESS: twin_value(coarseness)}).assign_attrs(
                unknowns=int(100 / coarseness**2)
            )

        description = {"summary": "", "assumptions": "", "gives": {"patched-plate": (q.SKIN_STRESS,)}}
        for registry in (MODELS, TWINS):
            monkeypatch.setattr(registry, "_solvers", dict(registry))
        MODELS.register("toy", **description)(lambda case: dataset(case, {q.SKIN_STRESS: 100}))
        TWINS.register("fe-toy", **description)(twin)
        monkeypatch.setattr(
            tolerances, "table", lambda: (Row("verification", ("toy",), (q.SKIN_STRESS,), "fe-toy", 0.005, ""),)
        )
        result = validation.verify(plate_case(), ["toy"])
        return result, result.solutions["fe-toy"].sizes["mesh"] if "fe-toy" in result.solutions else 0

    return verify


@pytest.mark.parametrize(
    ("twin_value", "verdict", "meshes"),
    [
        (lambda h: 100 + 0.5 * h**2, "pass", 3),
        (lambda h: 100 + 4 * h**2, "pass", 4),
        (lambda h: 103 + 0.5 * h**2, "fail", 3),
        (lambda h: 100 + 3 * h, "inconclusive", MOST_MESHES),
        # Equal to the model on the third mesh, and on its way to infinity.
        (lambda h: 30 / h, "inconclusive", MOST_MESHES),
        (lambda h: np.nan, "fail", 0),
    ],
)
def test_meshes_are_added_only_while_the_verdict_is_open(toy, twin_value, verdict, meshes):
    result, used = toy(twin_value)
    assert (result.verdict, used) == (verdict, meshes)


def test_a_finer_mesh_that_cannot_be_solved_leaves_the_check_open(toy):
    def twin_value(coarseness):
        if coarseness < 0.29:
            raise cases.SolveError("too many unknowns")
        return 100 + 4 * coarseness**2

    result, meshes = toy(twin_value)
    assert (result.verdict, meshes) == ("inconclusive", 3)
    assert "too many unknowns" in result.warnings[-1]


@pytest.mark.parametrize(
    ("registry", "name"), [(MODELS, "crack-bridging"), (TWINS, "fe-line-spring")], ids=["model", "twin"]
)
def test_a_solver_that_raises_fails_its_own_checks_and_no_others(monkeypatch, registry, name):
    monkeypatch.setitem(registry._solvers, name, replace(registry[name], function=lambda *_: 1 / 0))
    checks = validation.verify(crack_case(), ["rose", "crack-bridging"], solid=False).checks
    assert {check.verdict for check in checks} == {"pass", "fail"}
    for check in checks:
        assert (
            ("ZeroDivisionError" in check.problem)
            == (check.verdict == "fail")
            == (name in (check.model, check.against))
        )


def test_references_are_checks_in_any_unit():
    references = [
        REFERENCE,
        REFERENCE | {"value": 9.14779, "units": "ksi", "tolerance": "2 psi", "models": ["rose", "fe-rigid-bond"]},
        REFERENCE | {"value": 63.2},
        REFERENCE | {"value": 63.2, "tolerance": "0.1 MPa"},
    ]
    result = validation.verify(plate_case({"reference": references}), solid=False)
    evidence = [check for check in result.checks if check.rung == "evidence"]
    assert [check.verdict for check in evidence] == ["pass", "pass", "pass", "fail", "fail"]
    assert evidence[2].uncertainty > 0
    assert result.verdict == "fail"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reference": [REFERENCE | {"models": ["roze"]}]}, r"reference\[1\].models: .*'rose'"),
        ({"reference": [REFERENCE | {"quantity": "KK"}]}, r"reference\[1\].quantity: .*'K'"),
        ({"reference": [REFERENCE | {"units": "mm"}]}, r"reference\[1\].units: .*MPa"),
        ({"reference": [REFERENCE | {"tolerance": "1 mm"}]}, r"reference\[1\].tolerance: .*MPa"),
        ({"reference": [REFERENCE | {"value": [1, 2]}]}, r"reference\[1\].value: .*Give one"),
        ({"override": [OVERRIDE | {"models": ["roze"]}]}, r"override\[1\].models: .*'rose'"),
        ({"override": [OVERRIDE | {"quantity": "KK"}]}, r"override\[1\].quantity: .*'K'"),
        ({"override": [OVERRIDE | {"reason": " "}]}, r"override\[1\].reason: "),
        ({"bending": "linear", "load.tau_xy": 5}, "load.tau_xy: this solver does not bend"),
    ],
)
def test_a_check_that_could_never_run_is_bad_input(changes, message):
    with pytest.raises(cases.CaseError, match=message):
        validation.verify(crack_case(changes))


def test_an_override_changes_one_tolerance_and_shows_its_reason():
    case = plate_case({"override": [OVERRIDE | {"rung": "verification", "tolerance": "7 %"}]})
    (check,) = (each for each in validation.verify(case, solid=False).checks if each.overridden)
    assert (check.model, check.quantity, check.rung, check.tolerance) == ("rose", STRESS, "verification", 0.07)
    assert check.reason == "A test. (The table has 0.1 %.)"


def test_on_a_finite_skin_only_the_fullest_twin_sees_its_size():
    run = Run(plate_case({"skin.width": 160, "skin.length": 300}), ["rose"])
    with coarser_meshes():
        verification, model_error = (
            run.decide(step)
            for rung in ("verification", "model-error")
            for step in run.steps()
            if (step.rung, step.unjudged.quantity) == (rung, STRESS)
        )
    assert (verification.against, verification.verdict) == ("fe-rigid-bond (infinite skin)", "pass")
    assert (model_error.against, model_error.verdict, model_error.fitness) == ("fe-fullest", "pass", "conservative")


def test_a_case_with_no_load_cannot_pass():
    assert validation.verify(plate_case({"load.sigma_y": 0}), solid=False).verdict == "inconclusive"


def test_cooling_a_patch_of_the_skins_own_metal_is_no_load_and_no_failure():
    metal = {"E": 72400, "nu": 0.33, "alpha": 22.5e-6}
    case = plate_case({"load": {"temperature_change": -100}, "patch.material": metal})
    with coarser_meshes():
        result = validation.verify(case, ["rose", "recommended"])
    assert result.verdict != "fail"
    assert "no thermal misfit" in result.warnings[0]
