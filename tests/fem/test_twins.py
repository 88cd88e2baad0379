import numpy as np
import pytest

from bondline import analytic, cases, fem
from bondline.cases.results import closure
from bondline.cases.results.quantities import with_role
from bondline.fem.catalogue import TWINS
from bondline.fem.solvers import newton
from support import BORON, crack_case, plate_case

UNBALANCED = {"patch.material": BORON, "patch.thickness": None, "patch.layup": [0, 30], "patch.ply_thickness": 0.7}


def on_one_mesh(case, twin, coarseness=0.5):
    return TWINS[twin].function(case, coarseness)


def test_a_solution_holds_its_mesh_its_history_and_its_uncertainty():
    case = plate_case()
    solution = fem.solve(case, "fe-rigid-bond")
    assert (np.diff(solution["unknowns"]) > 0).all()
    assert all("units" in variable.attrs for variable in solution.data_vars.values())
    for name, values in with_role(solution, "quantity", "curve").items():
        assert (solution[f"{name}_by_mesh"][-1] == values).all()
        assert abs(values - analytic.solve(case, "rose")[name]).max() <= solution[f"{name}_uncertainty"] + 2e-3


def test_nodal_stresses_are_not_averaged_across_the_patchs_edge():
    solution = on_one_mesh(plate_case(), "fe-rigid-bond")
    at_tip = (solution["node_x"] == 0) & (solution["node_y"] == 76.2)
    assert sorted(solution["skin_stress_yy"].values[at_tip]) == pytest.approx([63.07, 129.1], rel=1e-3)


def test_an_unbalanced_patch_couples_the_modes_as_the_exact_solution_says():
    case = crack_case(UNBALANCED | {"crack.half_length": 15})
    twin, exact, uncoupled = (
        on_one_mesh(case, "fe-two-stage", 0.4),
        *(analytic.solve(case, m) for m in ("rose-exact", "rose")),
    )
    for name in ("K", "K_II", "crack_sliding", "adhesive_shear"):
        assert abs(twin[name] - exact[name]).max() < 3e-3 * abs(exact[name]).max()
    assert abs(uncoupled["K_II"] / exact["K_II"] - 1) > 0.1


def test_a_stiffer_bond_brings_two_sheets_to_the_rigid_bond():
    def gap(modulus):
        case = plate_case({"adhesive.material.G": modulus, "skin.width": 200, "skin.length": 300})
        sheets, rigid = (
            on_one_mesh(case, twin, 0.25)["skin_stress_under_patch"] for twin in ("fe-two-sheet", "fe-rigid-bond")
        )
        return float(sheets / rigid - 1)

    assert gap(400) / gap(6400) == pytest.approx(4, rel=0.15)


def test_a_yielding_bond_lifts_a_long_cracks_k_by_the_factor_3_35():
    elastic = crack_case({"patch.width": 2000, "patch.length": 2000, "crack.half_length": 300})
    plastic = elastic.replace({"adhesive.material.yield_shear": 32.4 / 3})
    low, high = (on_one_mesh(case, "fe-two-sheet", 0.7) for case in (elastic, plastic))
    assert high["K"] / low["K"] == pytest.approx(1.1386, rel=0.015)
    assert high["peak_shear_stress"] == pytest.approx(32.4 / 3)


def test_a_yielding_bond_gives_the_same_answer_whichever_way_the_shear_acts():
    case = crack_case({"adhesive.material.yield_shear": 15, "load.tau_xy": 80})
    right, left = (on_one_mesh(each, "fe-two-sheet", 0.8) for each in (case, case.replace({"load.tau_xy": -80})))
    assert (float(right["K"][0]), float(right["K_II"][0])) == pytest.approx(
        (float(left["K"][0]), -float(left["K_II"][0]))
    )
    assert right["K"] > 1.02 * on_one_mesh(case.replace({"load.tau_xy": 0}), "fe-two-sheet", 0.8)["K"]


def test_newton_that_does_not_converge_gives_no_number(monkeypatch):
    monkeypatch.setattr(newton, "MOST_TANGENTS", 1)
    with pytest.raises(cases.SolveError, match="did not converge"):
        on_one_mesh(crack_case({"adhesive.material.yield_shear": 8}), "fe-long-crack")


def test_k_rises_as_the_crack_reaches_and_leaves_the_patch():
    found = on_one_mesh(crack_case({"crack.half_length": [60, 100, 130]}), "fe-two-sheet", 0.7)["K"].values
    assert found[0] < found[1] < found[2] / 2 < 100 * np.sqrt(np.pi * 0.13) / 2


def test_for_a_growing_crack_a_closed_one_keeps_its_sign_and_warns():
    with closure.signed(), pytest.warns(cases.ValidityWarning, match="pressed shut"):
        solution = fem.solve(crack_case({"load.sigma_y": -100}), "fe-two-sheet")
    assert solution["K"] == pytest.approx(-5.83266, rel=1e-3)


def test_both_linear_solvers_agree(monkeypatch):
    pytest.importorskip("cvxopt")
    found = []
    for name in ("superlu", "cholmod"):
        monkeypatch.setenv("BONDLINE_SOLVER", name)
        found.append(float(on_one_mesh(crack_case(), "fe-two-sheet")["K"][0]))
    assert found[0] == pytest.approx(found[1], rel=1e-8)
    monkeypatch.setenv("BONDLINE_SOLVER", "mumps")
    with pytest.raises(cases.MissingDependencyError, match="superlu"):
        on_one_mesh(plate_case(), "fe-rigid-bond")
