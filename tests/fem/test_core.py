"""The finite-element core on problems with known answers, and no repair in sight."""

import numpy as np
import pytest

from bondline.cases import SolveError
from bondline.fem.elements.space import Space
from bondline.fem.families.plates import crack, geometry
from bondline.fem.families.plates.sheets import SKIN, Layer, sheets
from bondline.fem.fracture.interaction import CrackTip, Mode, stress_intensities
from bondline.fem.mesh.drawing import Curve, Refinement, generate, polyline
from bondline.fem.mesh.sampling import probe
from bondline.fem.model import Model
from bondline.fem.parts.sheets import membrane
from bondline.fem.structure import State

E, NU = 210e3, 0.3
STEEL = E / (1 - NU**2) * np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]])
ANISOTROPIC = np.array([[90.0, 20, 11], [20, 50, -7], [11, -7, 30]])


def solve(mesh, elasticity, load, held, prescribed=0.0):
    """`held` lists (edge, components)."""
    space, free = Space(mesh, "xy"), np.ones((2, mesh.size), bool)
    for edge, components in held:
        free[np.ix_(components, mesh.edge_nodes(edge))] = False
    known = np.where(free, 0, prescribed).ravel()
    model = Model([membrane(space, region, space.fields, elasticity) for region in mesh.regions], free)
    return (known + model.solver()(load - model.stiffness @ known)).reshape(2, -1)


def edge_load(mesh, edge, traction):
    space = Space(mesh, "xy")
    moved = space.along(edge, space.fields, np.ones((1, 2)))
    return moved.work(traction(moved.of(mesh.points.ravel())))


def stress(mesh, displacement, x, y, elasticity=STEEL):
    (xx, xy), (yx, yy) = probe(mesh, x, y).gradient(displacement)
    return elasticity @ [xx, yy, xy + yx]


def quarter_ring(inner, outer, size, growth):
    hole, rim = (Curve((a, 0.0), (0.0, b), (a, b)) for a, b in (inner, outer))
    bottom, left = Curve(hole.start, rim.start), Curve(rim.end, hole.end)
    edges = {"y=0": [bottom], "rim": [rim], "x=0": [left]}
    refinements = [Refinement(hole, size), Refinement(hole.start, size / 5)]
    return generate({"ring": [bottom, rim, left, hole.reversed()]}, edges, refinements, growth)


def test_patch_test_on_curved_irregular_cells():
    arc = Curve((2.0, 0.0), (0.0, 1.0), (2.0, 1.0))
    inner, outer = (
        polyline((0.0, 1.0), (0.0, 0.0), (2.0, 0.0)),
        polyline((2.0, 0.0), (3.0, 0.5), (2.5, 2.0), (0.0, 1.0)),
    )
    regions = {"in": [*inner, arc], "out": [*outer, arc.reversed()]}
    mesh = generate(regions, {"all": inner + outer}, [Refinement((0.0, 1.0), 0.03)], growth=0.3)
    gradient = np.array([[1.0, 0.4], [-0.7, 2.0]])
    exact = gradient @ mesh.points + [[0.3], [-0.2]]
    found = solve(mesh, ANISOTROPIC, np.zeros(2 * mesh.size), [("all", [0, 1])], exact)
    assert np.abs(found - exact).max() < 1e-11
    expected = ANISOTROPIC @ [1.0, 2.0, -0.3]
    assert pytest.approx(np.array([expected] * 2)) == stress(mesh, found, [0.5, 2.0], [0.4, 1.0], ANISOTROPIC).T


def test_a_manufactured_solution_converges_at_third_order_and_its_gradient_at_second():
    # u_i = sin(k_i · x), so −div σ_i = Σ_m C_ijml k_mj k_ml sin(k_m · x).
    waves, voigt = np.array([[1.3, 0.7], [-0.9, 1.6]]), np.array([[0, 2], [2, 1]])
    amplitudes = np.einsum("ijml,mj,ml->im", ANISOTROPIC[voigt[:, :, None, None], voigt], waves, waves)
    arc = Curve((2.0, 0.0), (0.0, 1.5), (2.0, 1.5))
    outline = [*polyline((0.0, 1.5), (0.0, 0.0), (2.0, 0.0)), arc]
    sizes, errors = [], []
    for size in (0.24, 0.12, 0.06, 0.03):
        mesh = generate({"all": outline}, {"all": outline}, [Refinement((0.0, 0.0), size)], growth=0)
        rule, basis = mesh.area_quadrature("all"), mesh.basis("all")
        phase = waves @ (mesh.points @ rule.interpolation.T)
        load = ((amplitudes @ np.sin(phase) * rule.weights) @ rule.interpolation).ravel()
        found = solve(mesh, ANISOTROPIC, load, [("all", [0, 1])], np.sin(waves @ mesh.points))
        gradient = np.array([basis.interpolate(each).grad.reshape(2, -1) for each in found])
        misses = found @ rule.interpolation.T - np.sin(phase), gradient - waves[..., None] * np.cos(phase)[:, None]
        errors.append([np.sqrt((miss**2 * rule.weights).sum()) for miss in misses])
        sizes.append(len(mesh.cells) ** -0.5)
    assert np.polyfit(np.log(sizes), np.log(errors), 1)[0] == pytest.approx([3, 2], abs=0.15)


def test_kirsch_hole():
    mesh = quarter_ring((1.0, 1.0), (200.0, 200.0), size=0.03, growth=0.1)
    load = edge_load(mesh, "rim", lambda points: np.array([0 * points[1], points[1] / 200]))
    found = solve(mesh, STEEL, load, [("y=0", [1]), ("x=0", [0])])
    r = np.array([1, 1.2, 2, 5])
    assert stress(mesh, found, r, 0)[1] == pytest.approx(1 + 0.5 / r**2 + 1.5 / r**4, rel=1e-3)
    assert stress(mesh, found, 0, 1)[0] == pytest.approx(-1, rel=5e-3)


def test_nafems_le1_elliptic_membrane():
    mesh = quarter_ring((2000.0, 1000.0), (3250.0, 2750.0), size=30, growth=0.1)

    def outward_pull(points):
        normal = points / np.array([[3250], [2750]]) ** 2
        return 10 * normal / np.hypot(*normal)

    found = solve(mesh, STEEL, edge_load(mesh, "rim", outward_pull), [("y=0", [1]), ("x=0", [0])])
    assert stress(mesh, found, 2000, 0)[1] == pytest.approx(92.7, rel=1e-3)


def bare_crack(extent, remote, on_faces=False):
    """K and K_II over √(πa), for a half length of 10."""

    def faces(x):
        return np.outer(remote[1:], np.ones_like(x))

    tip, skin = geometry.crack_tip(10.0, np.inf, extent), Layer(2 * STEEL, 2.0, np.zeros(3))
    sheet = sheets(geometry.cracked_sheet("bare", extent, 0.3, np.inf, tip), is_sheared=True)
    skin.add_to(sheet, SKIN, ["bare"])
    if on_faces:
        crack.load_faces(sheet, lambda x: 2 * faces(x))
    else:
        sheet.pull(2 * np.array(remote), sheet.space.fields)
    return crack.intensity_factors(sheet.solve(), skin, tip, faces if on_faces else None) / np.sqrt(np.pi * 0.01)


@pytest.mark.parametrize("on_faces", [False, True])
def test_a_bare_crack_in_an_infinite_sheet(on_faces):
    assert bare_crack((1500.0, 1500.0), [70.0, 100.0, -40.0], on_faces) == pytest.approx([100, -40], rel=1e-3)


@pytest.mark.parametrize("fraction", [0.2, 0.5, 0.7])
def test_a_bare_crack_in_a_finite_sheet(fraction):
    # The secant formula with Tada's correction, which is itself good to 0.1 % for a long strip.
    expected = (1 - 0.025 * fraction**2 + 0.06 * fraction**4) / np.sqrt(np.cos(np.pi * fraction / 2))
    assert bare_crack((10 / fraction, 60 / fraction), [0.0, 1.0, 0.0])[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("mode", Mode)
def test_k_of_an_imposed_field_does_not_depend_on_the_radius(mode):
    mesh = geometry.cracked_sheet("bare", (20.0, 10.0), 0.25, np.inf, CrackTip(10.0, 2.0))
    # The near-tip displacement from its complex potentials, which is not how the integral forms it.
    z, kappa, k = mesh.points[0] - 10 + 1j * np.abs(mesh.points[1]) + 1e-300, (3 - NU) / (1 + NU), 7 * (1, -1j)[mode]
    root = np.sqrt(z / (2 * np.pi))
    u = (1 + NU) / E * (kappa * k * root - k * root.conj() - 1j * z.imag * np.conj(k * root / z))
    sheet, unknowns = sheets(mesh, is_sheared=True), np.zeros((2, 2, mesh.size))
    Layer(STEEL, 1.0, np.zeros(3)).add_to(sheet, SKIN, ["bare"])
    # About y = 0 the opening field has the first mode's symmetry, and the sliding field the second's.
    unknowns[mode] = u.real, u.imag
    for radius in (2, 8):
        found = stress_intensities(State(sheet, unknowns.ravel()), mode, CrackTip(10, radius), STEEL)
        assert found == pytest.approx([7], rel=1e-3)


def test_a_point_outside_the_mesh_is_an_error_and_not_an_extrapolation():
    with pytest.raises(SolveError, match="outside"):
        probe(quarter_ring((1.0, 1.0), (3.0, 3.0), size=0.3, growth=0.3), [2.0, 0.5], [0.5, 0.5])
