"""Many cracks, or many loads, from one factorisation."""

import numpy as np
import pytest
import xarray as xr
from scipy import sparse
from skfem import BilinearForm

from bondline import fem
from bondline.fem.catalogue import TWINS
from bondline.fem.elements.assembly import assemble
from bondline.fem.elements.space import Space
from bondline.fem.families.plates import geometry
from bondline.fem.parts.sheets import membrane
from bondline.fem.solvers import linear, reuse
from support import bundled, crack_case


@pytest.fixture(params=["cholmod", "superlu"])
def solver(request, monkeypatch):
    if request.param == "cholmod":
        pytest.importorskip("cvxopt")
    monkeypatch.setenv("BONDLINE_SOLVER", request.param)


@pytest.fixture
def factorisations(monkeypatch):
    """The size of each matrix that is factorised."""
    pytest.importorskip("cvxopt")
    sizes, original = [], linear._cholmod_factors
    monkeypatch.setenv("BONDLINE_SOLVER", "cholmod")
    monkeypatch.setattr(
        linear, "_cholmod_factors", lambda matrix, **more: sizes.append(matrix.shape[0]) or original(matrix, **more)
    )
    return sizes


def test_releasing_unknowns_in_turn_is_solving_with_the_rest_held(solver):
    rng, line = np.random.default_rng(0), sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(15, 15))
    matrix, load, last = sparse.csr_array(sparse.kronsum(line, line)), rng.normal(size=225), rng.permutation(200)[:12]
    solve = linear.released_in_turn(matrix, load, np.arange(225) < 215, last)
    for count in (0, 5, 12):
        free = (np.arange(225) < 215) & ~np.isin(np.arange(225), last[count:])
        assert solve(count) == pytest.approx(linear.solve(matrix, load, free), abs=1e-11)


def test_both_ways_of_assembly_give_scikit_fems_matrix():
    mesh = geometry.patched_skin(crack_case(), 0.6)
    rigidity = np.array([[5.0, 1.0, 0.3], [1.0, 4.0, 0.7], [0.3, 0.7, 2.0]])
    form = BilinearForm(  # ε of v = (v, 0) against ε of u = (0, u).
        lambda u, v, _: np.einsum(
            "i...,ij,j...", [v.grad[0], 0 * v, v.grad[1]], rigidity, [0 * u, u.grad[1], u.grad[0]]
        )
    )
    space, theirs = Space(mesh, "xy"), form.assemble(mesh.basis("patched"))
    by_point = rigidity[..., None] * np.ones(mesh.cell_points("patched").dx.size)
    for coefficient in (rigidity, by_point):
        ours = assemble([membrane(space, "patched", space.fields, coefficient).term])
        assert abs(ours[: mesh.size, mesh.size :] - theirs).max() < 1e-8


@pytest.mark.parametrize("name", ["circular-patch", "angle-ply-mixed-mode", "octagon-cracked-cooled"])
def test_cracks_that_share_a_mesh_agree_with_each_alone(name):
    case = bundled(name, {"override": None})
    lengths = max(case.crack.half_length) * np.array([0.5, 1, 0.05, 0.25, 0.501])
    together = fem.solve(case.replace({"crack.half_length": lengths}), "fe-two-sheet")
    for index in (0, 2):
        alone = fem.solve(case.replace({"crack.half_length": lengths[index]}), "fe-two-sheet")
        doubt = float(together.K_uncertainty[index] + alone.K_uncertainty[0])
        assert doubt < 2e-3 * float(alone.K[0])
        assert float(together.K[index]) == pytest.approx(float(alone.K[0]), abs=doubt)
        for curve in ("crack_opening", "adhesive_shear"):
            assert together[curve][index].values == pytest.approx(
                alone[curve][0].values, abs=3e-3 * float(abs(alone[curve]).max())
            )


def test_twenty_cracks_take_one_more_factorisation_than_one(factorisations):
    TWINS["fe-two-sheet"].function(crack_case({"crack.half_length": np.linspace(2, 40, 20)}), 0.6)
    assert len(factorisations) == 3  # The undamaged skin, the longest crack, and all the others.


def test_a_crack_that_yields_the_bond_is_solved_on_its_own():
    case = bundled("yielding-bond", {"override": None, "crack.half_length": [0.05, 0.1, 20, 30]})
    together, alone = (
        TWINS["fe-two-sheet"].function(each, 0.6) for each in (case, case.replace({"crack.half_length": 20}))
    )
    assert together.K[2] == alone.K[0]


def test_other_loads_and_temperatures_reuse_the_factors_and_give_the_same_bits(factorisations):
    loads = [{"load.sigma_y": stress, "load.temperature_change": change} for stress, change in ((50, -80), (120, -20))]
    first, second = (bundled("two-sided-cold", load) for load in loads)
    with reuse.keeping(reuse.Store()):
        TWINS["fe-two-sheet"].function(first, 0.6)
        count = len(factorisations)
        reused = TWINS["fe-two-sheet"].function(second, 0.6)
    assert len(factorisations) == count
    xr.testing.assert_identical(reused, TWINS["fe-two-sheet"].function(second, 0.6))
    assert len(factorisations) == 2 * count
