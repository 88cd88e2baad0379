"""A model's bond peak carries its value at one bond thickness from the bond's end, where a solid is read."""

import numpy as np
import pytest
import xarray as xr
from pytest import approx
from scipy.integrate import solve_bvp

from bondline.analytic.bending.springs import Beam, strap_springs
from bondline.analytic.catalogue import models, run
from bondline.analytic.plates.edge_layer import EdgeShear, edge_shear
from bondline.validation.storage.netcdf import as_netcdf
from support import bundled

pytestmark = pytest.mark.shares_solves

PEAKS = {
    *("peak_shear_stress", "peak_shear_strain", "peak_peel_stress"),
    *("edge_shear_stress", "bond_shear_at_patch_tip", "cavity_shear_stress"),
}


def inside(values):
    return values.attrs["at_one_bond_thickness"]


@pytest.mark.parametrize("name", ["sheared-disc", "disbond", "taper-circle", "cavity-flat", "bending-strip"])
def test_every_peak_of_an_elastic_bond_has_fallen_a_little(name):
    case = bundled(name)
    solutions = [run(case, model) for model in models(case)]
    peaks = [solution[each] for solution in solutions for each in PEAKS & set(solution)]
    assert peaks and all(0.7 < inside(each) / each < 1 for each in peaks)


@pytest.mark.parametrize(("model", "curve"), [("rose", "adhesive_shear_limit"), ("rose-exact", "adhesive_shear")])
def test_beside_a_crack_it_lies_on_the_models_own_curve(model, curve):
    case = bundled("circular-patch", {"crack.half_length": 10})
    solution = run(case, model)
    on_curve = solution[curve].interp(distance=case.adhesive.thickness, method="cubic").item()
    assert inside(solution.peak_shear_stress) == approx(on_curve, rel=1e-3)


def test_in_a_yielded_zone_the_stress_stays_and_the_strain_falls_as_the_slip_does():
    case = bundled("yielding-bond")
    solution, bond = run(case, "rose"), case.adhesive.material
    assert inside(solution.peak_shear_stress) == bond.yield_shear
    p, turn = solution.yield_ratio.item(), case.adhesive.thickness / solution.load_transfer_length.item()
    fall = bond.yield_shear / bond.shear_modulus * (p * turn - turn**2 / 2)
    assert inside(solution.peak_shear_strain) == approx(solution.peak_shear_strain.item() - fall)


def test_beyond_a_short_yielded_zone_the_edge_shear_decays_from_yield():
    layer = EdgeShear(np.array([[31.5]]), np.array([31.5 * np.exp(-0.2)]))
    assert layer.peak(30).at_one_bond_thickness == approx(30 * np.exp(0.05 - 0.2))


def test_the_shear_is_continuous_across_a_step():
    skin, rigidities = 1e5 * np.eye(3), [3e4 * np.eye(3), 9e4 * np.eye(3)]
    forces = np.array([[[0.0, 60, 10]], [[0.0, 120, 30]]])
    for step, inset in enumerate((0, 2)):
        layer = edge_shear(np.array([[0.0, 1.0]]), skin, rigidities, [2], forces, 3e3, inset)
        assert layer.inside == approx(layer.at_steps[step])


def test_the_coupled_springs_follow_a_direct_solution_of_their_equations():
    skin, patch, shear, peel = Beam(2e5, 1.5e5, 1.5), Beam(2e5, 2e4, 0.5), 3e3, 1e4
    alpha = sum(1 / each.axial + each.arm**2 / each.bending for each in (skin, patch))
    delta, rho = skin.arm / skin.bending - patch.arm / patch.bending, 1 / skin.bending + 1 / patch.bending

    def slopes(y, state):
        force, slip, moment, lateral, gap, turn = state
        return np.array(
            [-shear * slip, delta * moment - alpha * force, lateral, -peel * gap, turn, rho * moment - delta * force]
        )

    def ends(cut, far):
        return np.array([cut[0] - 1, cut[2] - skin.arm, cut[3], far[0], far[2], far[3]])

    direct = solve_bvp(slopes, ends, np.linspace(0, 60, 200), np.zeros((6, 200)), tol=1e-8, max_nodes=10_000).sol(0.3)
    springs = strap_springs(skin, patch, shear=shear, peel=peel, coupled=True, inset=0.3)
    assert springs.inside[:, 0] == approx([shear * direct[1], peel * direct[4]], rel=1e-4)


def test_it_is_kept_in_a_file(tmp_path):
    solution = run(bundled("circular-patch"), "rose").drop_attrs(deep=False)
    (tmp_path / "peak.nc").write_bytes(as_netcdf(solution))
    assert inside(xr.load_dataset(tmp_path / "peak.nc").edge_shear_stress) == inside(solution.edge_shear_stress)
