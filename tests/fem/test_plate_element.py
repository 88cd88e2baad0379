"""The plate element and Newton's method, on problems with known answers."""

import re

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from bondline import cases
from bondline.analytic.plates import isotropic_stiffness
from bondline.fem.elements import triangle
from bondline.fem.elements.space import Space
from bondline.fem.families.bending import crack, geometry
from bondline.fem.fracture.interaction import CrackTip
from bondline.fem.mesh.drawing import Curve, Refinement, generate, polyline
from bondline.fem.mesh.plan import Plan
from bondline.fem.parts import sheets
from bondline.fem.parts.part import Force
from bondline.fem.solvers import newton
from bondline.fem.structure import Structure
from support import bundled


def plate(mesh, thickness, nu=0.3, *, is_thin=False, tension=None, is_sheared=False):
    """With E = 1. Given a `tension` (xx, yy, xy) to expect, its deflection is large."""
    stiffness = np.kron(np.diag([thickness, thickness**3 / 12]), isotropic_stiffness(1.0, nu))
    shear = None if is_thin else np.eye(2) * 5 / 12 * thickness / (1 + nu)
    structure = Structure(space := Space(mesh, sheets.PLATE, is_sheared=is_sheared, bends=True), cut=5)
    expected = None if tension is None else np.reshape(tension, (3, 1))
    structure.parts += sheets.plate(space, "bare", space.fields, stiffness, shear, tension=expected)
    return structure


def disc():
    rim, (x_axis, y_axis) = Curve((1.0, 0.0), (0.0, 1.0), (1.0, 1.0)), polyline((1.0, 0.0), (0.0, 0.0), (0.0, 1.0))
    edges = {"ligament": [x_axis], "x=0": [y_axis], "rim": [rim]}
    return generate({"bare": [x_axis.reversed(), rim, y_axis.reversed()]}, edges, [Refinement(rim, 0.07)], 0.05)


def rectangle(half_length):
    return Plan("bare", {}, (0.5, half_length), 0.0).mesh([Refinement((0.0, 0.0), 0.06)], 0.01)


def clamped(structure, pressure, *edges):
    for edge in edges:
        structure.hold(structure.mesh.edge_nodes(edge), range(5))
    deflection = structure.space.strain("bare", triangle.values(np.eye(5)[2]))
    structure.parts.append(Force(deflection, np.array([[pressure]])))
    return structure


def at_centre(state):
    return state.moved(np.eye(5)[2:3], state.space.locate(0, 0)).item()


@pytest.mark.parametrize("thickness", [1e-1, 1e-2, 1e-3, 1e-4])
def test_a_clamped_circular_plate_does_not_lock(thickness):
    state = clamped(plate(disc(), thickness), 1.0, "rim").solve()
    exact = 12 * 0.91 / (64 * thickness**3) + 2.6 / (4 * 5 / 6 * thickness)
    assert at_centre(state) == pytest.approx(exact, rel=1e-4)


def test_without_a_shear_stiffness_the_plate_is_kirchhoffs():
    state = clamped(plate(disc(), 0.1, is_thin=True), 1.0, "rim").solve()
    assert at_centre(state) == pytest.approx(12 * 0.91 / 64e-3, rel=1e-4)


@pytest.mark.parametrize(("load", "deflection"), [(17.79, 0.237), (38.3, 0.471), (63.4, 0.695), (95.0, 0.912)])
def test_levys_clamped_square_plate(load, deflection):
    """Levy (1942), NACA Report 740. His truncated series is good to about 2 %."""
    state = clamped(plate(rectangle(0.5), 1e-3, 0.316, tension=np.zeros(3)), load * 1e-12, "side", "end").solve()
    assert at_centre(state) / 1e-3 == pytest.approx(deflection, rel=0.02)


@pytest.mark.parametrize("thickness", [1e-2, 1e-4])
def test_large_deflection_matches_the_axisymmetric_equations(thickness):
    def slopes(r, y):
        # The slope and the radial force, each with its rate; then the deflection. Lengths are in R and t.
        slope, turning, force, change, _ = y
        bending = slope / r**2 - turning / r + 12 * 0.91 * (force * slope + 30 * r / 2)
        return [turning, bending, change, -3 * change / r - slope**2 / (2 * r**2), slope]

    def ends(centre, rim):
        return [centre[0] - 1e-4 * centre[1], centre[3], rim[0], rim[3] + 0.7 * rim[2], rim[4]]

    r = np.linspace(1e-4, 1, 200)
    exact = solve_bvp(slopes, ends, r, np.zeros((5, 200)), tol=1e-6, max_nodes=10**5)
    state = clamped(plate(disc(), thickness, is_thin=True, tension=np.zeros(3)), 30 * thickness**4, "rim").solve()
    assert exact.success and exact.y[4, 0] > 1.5
    assert at_centre(state) / thickness == pytest.approx(exact.y[4, 0], rel=5e-4)


@pytest.mark.parametrize(("slenderness", "factor"), [(0.5, 0.8193), (2, 0.6997), (10, 0.6481)])
def test_a_bare_cracked_plate_in_bending(slenderness, factor):
    """Against Reissner's plate by its integral equation, for ν = 0.3."""
    skin = bundled("bending-strip", {"skin.material.E": 1.0, "skin.thickness": 1.0}).skin.laminate
    tip = CrackTip(slenderness, 0.4)
    structure = plate(geometry.cracked_plate(tip, 1.0, 0.3), 1.0)
    structure.hold(0, [2])
    loads = np.array([[0], [1 / 6]])
    structure.parts.append(Force(structure.space.crack_face(crack.opening(structure.space)), loads))
    found = crack.intensity_factors(structure.solve(), skin, tip, lambda x: loads * x**0)
    assert found / np.sqrt(np.pi * slenderness) == pytest.approx([0, factor], abs=1e-3)


@pytest.mark.parametrize("solver", ["cholmod", "superlu"])
@pytest.mark.parametrize("half_length", [0.5, 1.0], ids=["one-half-wave", "two-half-waves"])
def test_a_buckle_stops_the_solve_at_the_critical_load(half_length, solver, monkeypatch):
    if solver == "cholmod":
        pytest.importorskip("cvxopt")
    monkeypatch.setenv("BONDLINE_SOLVER", solver)
    assert buckling_factor(rectangle(half_length), (0, -1, 0), 4) == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize(("half_length", "coefficient"), [(0.5, 9.34), (1.5, 5.84)], ids=["even", "odd"])
def test_a_plate_in_shear_buckles_at_the_critical_load(half_length, coefficient):
    """The handbook coefficients. The longer plate's buckle changes sign when it is turned half round."""
    assert buckling_factor(rectangle(half_length), (0, 0, 1), coefficient) == pytest.approx(1, abs=0.01)


def buckling_factor(mesh, direction, coefficient):
    """Where the solve of a simply supported plate of unit width stops, over the load with this buckling coefficient."""
    force = np.array(direction) * coefficient * np.pi**2 * 1e-9 / (12 * 0.91) / 0.6
    structure = plate(mesh, 1e-3, tension=force, is_sheared=bool(direction[2]))
    structure.hold(mesh.edge_nodes("side"), [2, 4])
    structure.hold(mesh.edge_nodes("end"), [2, 3])
    structure.pull(force, np.eye(2, 5))
    with pytest.raises(cases.SolveError, match=r"the skin buckles beyond .* of the remote stress") as error:
        structure.solve()
    return float(re.findall(r"([\d.]+) %", str(error.value))[0]) / 60


def test_a_solve_that_does_not_converge_gives_no_result(monkeypatch):
    monkeypatch.setattr(newton, "LOOSE_TOLERANCE", -1)
    monkeypatch.setattr(newton, "_TANGENTS_IN_A_LOAD_STEP", 1)
    with pytest.raises(cases.SolveError, match="does not converge beyond 0 % of the remote stress"):
        clamped(plate(disc(), 1e-2, tension=np.zeros(3)), 1e-7, "rim").solve()
