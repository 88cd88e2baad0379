"""The plate element and Newton's method, on problems with known answers."""

import re

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from bondline import cases
from bondline.analytic.plates import isotropic_stiffness
from bondline.fem.elements import triangle as element
from bondline.fem.families.bending import crack, geometry
from bondline.fem.families.bending.structure import PLATE, Part, Structure
from bondline.fem.families.plates.geometry import CrackTip
from bondline.fem.mesh.drawing import Curve, Refinement, generate, polyline
from bondline.fem.mesh.plan import quadrant_plan
from bondline.fem.mesh.sampling import probe
from bondline.fem.solvers import newton
from support import bundled


def plate(mesh, thickness, nu=0.3, *, is_thin=False):
    """With E = 1."""
    stiffness = np.kron(np.diag([thickness, thickness**3 / 12]), isotropic_stiffness(1.0, nu))
    shear = None if is_thin else np.full(2, 5 / 12 * thickness / (1 + nu))
    return Structure(mesh, PLATE, {"bare": [Part.plate(np.eye(5), stiffness, shear)]})


def disc():
    rim, (x_axis, y_axis) = Curve((1.0, 0.0), (0.0, 1.0), (1.0, 1.0)), polyline((1.0, 0.0), (0.0, 0.0), (0.0, 1.0))
    edges = {"ligament": [x_axis], "x=0": [y_axis], "rim": [rim]}
    return generate({"bare": [x_axis.reversed(), rim, y_axis.reversed()]}, edges, [Refinement(rim, 0.07)], 0.05)


def rectangle(half_length):
    return quadrant_plan("bare", {}, (0.5, half_length), 0.0).mesh([Refinement((0.0, 0.0), 0.06)], 0.01)


def clamped(structure, pressure, *edges):
    for edge in edges:
        structure.hold(edge, range(5))
    structure.mechanical += pressure * structure.elements["bare"].load(element.values(np.eye(5)[2])[0])
    return structure


def at_centre(state):
    return probe(state.mesh, 0, 0).value(state.nodal[2])[0]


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
    state = newton.follow_the_load(clamped(plate(rectangle(0.5), 1e-3, 0.316), load * 1e-12, "side", "end"))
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
    state = newton.follow_the_load(clamped(plate(disc(), thickness, is_thin=True), 30 * thickness**4, "rim"))
    assert exact.success and exact.y[4, 0] > 1.5
    assert at_centre(state) / thickness == pytest.approx(exact.y[4, 0], rel=5e-4)


@pytest.mark.parametrize(("slenderness", "factor"), [(0.5, 0.8193), (2, 0.6997), (10, 0.6481)])
def test_a_bare_cracked_plate_in_bending(slenderness, factor):
    """Against Reissner's plate by its integral equation, for ν = 0.3."""
    skin = bundled("bending-strip", {"skin.material.E": 1.0, "skin.thickness": 1.0}).skin.laminate
    tip = CrackTip(slenderness, 0.4)
    structure = plate(geometry.cracked_plate(tip, 1.0, 0.3), 1.0)
    structure.cut[:] = True
    structure.pin(2, 0)
    structure.mechanical[4] = -structure.along("crack") / 6
    found = crack.intensity_factors(structure.solve(), skin, tip, face_stresses=lambda x: np.outer((0, 1), x**0))
    assert found / np.sqrt(np.pi * slenderness) == pytest.approx([0, factor], abs=1e-3)


@pytest.mark.parametrize("solver", ["cholmod", "superlu"])
@pytest.mark.parametrize("half_length", [0.5, 1.0], ids=["one-half-wave", "two-half-waves"])
def test_a_buckle_stops_the_solve_at_the_critical_load(half_length, solver, monkeypatch):
    if solver == "cholmod":
        pytest.importorskip("cvxopt")
    monkeypatch.setenv("BONDLINE_SOLVER", solver)
    structure = plate(rectangle(half_length), 1e-3)
    structure.hold("side", [2, 4])
    structure.hold("end", [2, 3])
    critical = 4 * np.pi**2 * 1e-9 / (12 * 0.91)
    structure.pull(np.array([0, -critical / 0.6]), *np.eye(5)[:2])
    with pytest.raises(cases.SolveError, match=r"the skin buckles beyond .* of the remote stress") as error:
        newton.follow_the_load(structure)
    assert float(re.findall(r"([\d.]+) %", str(error.value))[0]) == pytest.approx(60, abs=0.3)


def test_a_solve_that_does_not_converge_gives_no_result(monkeypatch):
    monkeypatch.setattr(newton, "_MOST_ITERATIONS", 0)
    with pytest.raises(cases.SolveError, match="does not converge beyond 0 % of the remote stress"):
        newton.follow_the_load(clamped(plate(disc(), 1e-2), 1e-7, "rim"))
