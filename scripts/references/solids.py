"""Solids, solved by CalculiX on bricks of 20 nodes."""

import numpy as np

from . import deck, elements, plan, plies
from .inputs import ROOT_MM, Table, Values, half_lengths, skin_share


def _solved(
    case: Table, a: float, *, reads_the_bond: bool
) -> tuple[np.ndarray, list[deck.Part], *tuple[np.ndarray, ...]]:
    """The points, the parts, the displacements and, if it is read on finer bricks, the adhesive's strains."""
    skin, patch, bond = case["skin"], case["patch"], case["adhesive"]
    ts, ta, tp, is_flat = skin_share(case), bond["thickness"], patch["thickness"], case.get("bending") != "linear"

    def size(x: float, y: float, rim: float) -> float:
        to_the_crack = np.hypot(max(x - a, 0), y)
        in_the_middle = 0.15 * ta + 0.4 * np.hypot(x, max(y - 2 * ta, 0)) if reads_the_bond else np.inf
        at_the_tip = (0.2 if reads_the_bond else 0.01) * ts + 0.45 * np.hypot(x - a, y)
        return min(at_the_tip, 0.6 * ts + 0.45 * to_the_crack, 4 * ts + 0.6 * rim, in_the_middle)

    mesh = plan.mesh(case, size, a)
    in_the_bond = [0.2, 0.8] if reads_the_bond else []
    heights = np.r_[
        ts * np.array([0, 0.5, 0.85, 1]), ts + ta * np.array(in_the_bond), ts + ta + tp * np.array([0, 0.3, 1])
    ]
    points, bricks = elements.extruded(mesh.points, mesh.cells, heights)
    of_skin, is_patched = bricks[:3].reshape(-1, 20), mesh.patch_thickness > 0
    # Strains are counted from the skin's free one, and the adhesive expands as the skin does.
    misfit = plies.expansion(patch["material"]) - plies.expansion(skin["material"])
    misfit *= case["load"].get("temperature_change", 0.0)
    parts = [
        deck.Part(of_skin, plies.stiffness(skin["material"])),
        deck.Part(
            bricks[3:-2, is_patched].reshape(-1, 20),
            plies.stiffness({"nu": 0.35, "E": 2.7 * bond["material"]["G"]} | bond["material"]),
        ),
        deck.Part(bricks[-2:, is_patched].reshape(-1, 20), plies.stiffness(patch["material"]), misfit[:3]),
    ]

    (x, y, z), held, forces = points.T, np.full(points.shape, np.nan), np.zeros(points.shape)
    is_at_the_end = np.isclose(y, mesh.half_size[1])
    held[x == 0, 0] = held[(y == 0) & ((x > a - 1e-7) | (z > ts + ta - 1e-9)), 1] = 0
    held[(z == 0) & (is_flat | is_at_the_end), 2] = 0
    sides = [[n, (n + 1) % 4, (n + 1) % 4 + 4, n + 4, n + 8, (n + 1) % 4 + 16, n + 12, n + 16] for n in range(4)]
    faces = of_skin[:, sides].reshape(-1, 8)
    forces[:, 1] = case["load"]["sigma_y"] * elements.nodal_areas(
        points[:, ::2], faces[is_at_the_end[faces].all(axis=1)]
    )
    return points, parts, *deck.solve("C3D20R", points, parts, held, forces, watched=1 if reads_the_bond else None)


def _intensity(case: Table, a: float) -> float:
    (points, parts, moved, _), skin, ts = _solved(case, a, reads_the_bond=False), case["skin"], skin_share(case)
    x, y, _ = points.T

    def energy(positions: np.ndarray) -> float:
        total = 0.0
        for cells, moduli, free in parts:
            near = cells[np.hypot(x - a, y)[cells].min(axis=1) < ts]
            total += elements.strain_energy(positions[near], moved[near], moduli, np.r_[free, 0, 0, 0], order=2)
        return total

    return (skin["material"]["E"] * 2 * plan.released(energy, points, a, ts) / ts) ** 0.5 * ROOT_MM


def cracked_repair(case: Table) -> Values:
    """A quarter of a unidirectional patch over a crack that cuts the skin and the adhesive.

    K is √(EG), where G is the mean over the skin's thickness of what a virtual extension of the front releases.
    """
    return {"K_rms" if case.get("bending") == "linear" else "K": [_intensity(case, a) for a in half_lengths(case)]}


def bond_over_crack(case: Table) -> Values:
    """The bond's greatest shear and peel on x = 0, as means through it, from one bond thickness off the longest crack.

    The adhesive is three bricks thick. A polynomial in the plan is fitted to the means of its columns of bricks.
    """
    (points, (_, bond, _), _, strains), ta = (
        _solved(case, max(half_lengths(case)), reads_the_bond=True),
        case["adhesive"]["thickness"],
    )
    stresses = strains.mean(axis=1)[:, [0, 1, 2, 5, 4, 3]] * [1, 1, 1, 2, 2, 2] @ bond.stiffness
    means = np.tensordot([0.2, 0.6, 0.2], stresses.reshape(3, -1, 6), 1)
    x, y = points[bond.cells[: len(means), :4], :2].mean(axis=1).T / ta
    near = (x < 1) & (y > 0.6) & (y < 2.4)
    fit = np.linalg.lstsq(np.column_stack([np.vander(y[near], 5), x[near] ** 2]), means[near][:, [3, 2]])[0]
    shear, peel = (np.vander(np.linspace(1, 2, 21), 5) @ fit[:5]).T
    return {"peak_shear_stress": np.abs(shear).max(), "peak_peel_stress": peel.max()}


def _pulled_off(case: Table, angle: float) -> tuple[float, float]:
    radius, slope = case["stub"]["diameter"] / 2, np.tan(np.radians(angle))
    depth = case["adhesive"]["thickness"] / np.cos(np.radians(angle))
    from_rim = np.r_[radius, np.geomspace(radius / 2, case["adhesive"]["thickness"] / 10, 7), 0]
    polar, quads = elements.grid(radius - from_rim, np.linspace(0, np.pi, 7))
    quads[polar[quads, 0] == 0] = 0  # The innermost cells close on the axis.
    disc = polar[:, :1] * np.column_stack([np.cos(polar[:, 1]), np.sin(polar[:, 1])])
    upper = np.r_[depth * np.array([0.02, 0.35, 0.5]), depth / 2 + np.geomspace(depth, 6 * radius * (1 + slope / 2), 6)]
    points, bricks = elements.extruded(disc, quads, np.r_[-upper[::-1], upper])
    points[:, 2] += slope * points[:, 0]
    middle, glue, stub = len(upper) - 1, *(plies.stiffness(case[key]["material"]) for key in ("adhesive", "stub"))
    layers = np.abs(np.arange(len(bricks)) - middle)
    chosen = ((layers == 0, glue), ((layers > 0) & (layers < 3), glue), (layers >= 3, stub))
    parts = [deck.Part(bricks[which].reshape(-1, 20), moduli) for which, moduli in chosen]

    held, forces = np.full(points.shape, np.nan), np.zeros(points.shape)
    held[np.abs(points[:, 1]) < 1e-9, 1] = held[0, [0, 2]] = held[-len(disc), 0] = 0
    forces[-len(disc) :, 2] = case["load"]["stress"] * elements.nodal_areas(disc, quads)
    forces[: len(disc), 2] = -forces[-len(disc) :, 2]
    strains = deck.solve("C3D20R", points, parts, held, forces, watched=0)[1]

    stress = strains[..., [0, 1, 2, 5, 4, 3]] * [1, 1, 1, 2, 2, 2] @ glue
    mean = stress[..., :3].mean(axis=2, keepdims=True)
    von_mises = np.sqrt(1.5 * ((stress[..., :3] - mean) ** 2).sum(axis=2) + 3 * (stress[..., 3:] ** 2).sum(axis=2))
    areas = elements.strain_operator(points[parts[0].cells], elements.gauss(3, 2)[0])[1]
    return np.average(von_mises, weights=areas), np.average(mean[..., 0], weights=areas)


def pull_off(case: Table) -> Values:
    """Half of the rod. The invariants are averaged by area over a thin layer of bricks on the bond's mid-plane."""
    found = np.transpose([_pulled_off(case, angle) for angle in case["joint"]["angle"]])
    return dict(zip(("von_mises_stress", "hydrostatic_stress"), found, strict=True))
