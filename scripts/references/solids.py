"""Solids, solved by CalculiX on bricks of 20 nodes."""

import numpy as np

from . import damage, deck, elements, plan, plies
from .inputs import ROOT_MM, Table, Values, crack_sizes, skin_share


def _solved(
    case: Table, cut: damage.Damage, *, reads_the_bond: bool = False
) -> tuple[np.ndarray, list[deck.Part], *tuple[np.ndarray, ...]]:
    """The points, the parts, the displacements, and the strains of a cavity's skin or of a bond that is read."""
    skin, patch, bond, cavity = case["skin"], case["patch"], case["adhesive"], case.get("cavity")
    ts, ta, is_flat = skin_share(case), bond["thickness"], case.get("bending", "restrained") == "restrained"

    def size(x: float, y: float, rim: float) -> float:
        if cavity:
            from_the_rim = abs(np.hypot(x, y) - cavity["width"] / 2)
            return min(0.3 * ts + 0.4 * from_the_rim, 1.5 * ts + 0.5 * rim)
        if cut.tip_room() <= 0:  # There is no sharp tip, and a rim is read.
            return min(
                cut.size_at_the_holes(x, y, 0.08, 0.35), 0.6 * ts + 0.45 * cut.to_the_crack(x, y), 4 * ts + 0.6 * rim
            )
        in_the_middle = 0.15 * ta + 0.4 * np.hypot(x, max(y - 2 * ta, 0)) if reads_the_bond else np.inf
        at_the_tip = (0.2 if reads_the_bond else 0.01) * ts + 0.45 * np.hypot(x - cut.tip, y)
        elsewhere = 0.6 * ts + 0.45 * cut.to_the_crack(x, y), 4 * ts + 0.6 * rim, cut.size_at_the_holes(x, y, 0.3, 0.45)
        return min(at_the_tip, in_the_middle, *elsewhere)

    mesh = plan.mesh(case, size, cut)
    floor = 1 - cavity["depth"] / ts if cavity else 1.0
    in_the_skin = ts * np.array([0, floor / 2, floor, (1 + floor) / 2, 1] if cavity else [0, 0.5, 0.85, 1])
    in_the_bond = ts + ta * np.array([0.2, 0.8, 1] if reads_the_bond else [1])
    steps = np.unique(mesh.patch_thickness)[1:]
    tops = steps if len(steps) > 1 else steps * [0.3, 1]
    points, bricks = elements.extruded(mesh.points, mesh.cells, np.r_[in_the_skin, in_the_bond, ts + ta + tops])
    of_skin, of_bond, of_patch = np.split(bricks, [len(in_the_skin) - 1, -len(tops)])
    is_ground_out = np.outer(in_the_skin[1:] > floor * ts, mesh.is_in_the_cavity)
    of_skin = of_skin[mesh.has_skin & ~is_ground_out]
    # Strains are counted from the skin's free one, and the adhesive expands as the skin does.
    parts = [
        deck.Part(of_skin, plies.stiffness(skin["material"])),
        deck.Part(
            of_bond[:, mesh.is_bonded].reshape(-1, 20),
            plies.stiffness({"nu": 0.35, "E": 2.7 * bond["material"]["G"]} | bond["material"]),
        ),
        deck.Part(
            of_patch[tops[:, None] <= mesh.patch_thickness],
            plies.stiffness(patch["material"]),
            plies.solid_misfit(case, 0.0)[:3],
        ),
    ]

    (x, y, z), held, forces = points.T, np.full(points.shape, np.nan), np.zeros(points.shape)
    is_at_the_end = np.isclose(y, mesh.half_size[1])
    held[(x == 0) if cut.is_mirrored else (x + y - z).argmax(), 0] = 0
    held[(y == 0) & (~cut.is_cut(x) | (z > ts + ta - 1e-9)), 1] = 0
    held[(z == 0) & (is_flat | is_at_the_end), 2] = 0
    sides = [[n, (n + 1) % 4, (n + 1) % 4 + 4, n + 4, n + 8, (n + 1) % 4 + 16, n + 12, n + 16] for n in range(4)]
    faces = of_skin[:, sides].reshape(-1, 8)
    forces[:, 1] = case["load"]["sigma_y"] * elements.nodal_areas(
        points[:, ::2], faces[is_at_the_end[faces].all(axis=1)]
    )
    options = {"is_nonlinear": case.get("bending") == "large-deflection"}
    options["watched"] = 1 if reads_the_bond else 0 if cavity else None
    return points, parts, *deck.solve("C3D20R", points, parts, held, forces, **options)


def _intensity(case: Table, size: float) -> float:
    cut, skin, ts = damage.of(case, size), case["skin"], skin_share(case)
    points, parts, moved, _ = _solved(case, cut)
    (x, y, _), radius = points.T, min(ts, 0.8 * cut.tip_room())

    def energy(positions: np.ndarray) -> float:
        total = 0.0
        for cells, moduli, free in parts:
            near = cells[np.hypot(x - cut.tip, y)[cells].min(axis=1) < radius]
            if len(near):
                total += elements.strain_energy(positions[near], moved[near], moduli, np.r_[free, 0, 0, 0], order=2)
        return total

    return (skin["material"]["E"] * 2 * plan.released(energy, points, cut.tip, radius) / ts) ** 0.5 * ROOT_MM


def cracked_repair(case: Table) -> Values:
    """A unidirectional patch over a crack that cuts the skin and the adhesive. It spans any hole unbonded.

    K is √(EG), where G is the mean over the skin's thickness of what a virtual extension of the front releases.
    """
    return {"K_rms" if case.get("bending") == "linear" else "K": [_intensity(case, a) for a in crack_sizes(case)]}


def rim_stress(case: Table) -> Values:
    """σ_yy on y = 0 at the far side of the stop-drill, or else of the hole, as a mean through the skin."""

    def at(size: float) -> float:
        cut, (heights, weights), force = damage.of(case, size), elements.gauss(1), 0.0
        points, (skin, *_), moved, _ = _solved(case, cut)
        is_on_the_line = np.hypot(points[:, 0] - sum(cut.holes[-1]), points[:, 1]) < 1e-6
        bricks, corners = np.nonzero(is_on_the_line[skin.cells[:, :4]])
        for nodes, corner in zip(skin.cells[bricks], corners, strict=True):
            local = np.column_stack([np.tile(elements.QUAD[corner], (3, 1)), heights])
            strains = elements.strain_operator(points[None, nodes], local)[0][0] @ moved[nodes].ravel()
            force += np.ptp(points[nodes, 2]) / 2 * weights @ strains @ skin.stiffness[1]
        return force / np.ptp(points[skin.cells[bricks], 2], axis=1).sum()

    return {"hole_edge_stress": [at(size) for size in (crack_sizes(case) if "crack" in case else [0.0])]}


def open_grind_out(case: Table) -> Values:
    """σ_yy at the centre of a flat, circular, unfilled cavity under one patch: its mean, and its linear part.

    A polynomial in the plan, times a straight line through the floor, is fitted to the middle half of the floor.
    """
    points, (skin, *_), _, strains = _solved(case, damage.of(case))
    stress = strains[..., [0, 1, 2, 5, 4, 3]] * [1, 1, 1, 2, 2, 2] @ skin.stiffness[1]
    x, y, z = np.moveaxis(elements.shapes(elements.gauss(3, 2)[0])[0] @ points[skin.cells], -1, 0)
    near, below = np.hypot(x, y) < case["cavity"]["width"] / 4, 1 - 2 * z / (skin_share(case) - case["cavity"]["depth"])
    terms = np.stack([through * along for through in (below**0, below) for along in (1, x**2, y**2)], axis=-1)
    fit = np.linalg.lstsq(terms[near], stress[near])[0]
    return {"cavity_bottom_stress": fit[0], "cavity_bottom_bending_stress": fit[3]}


def bond_over_crack(case: Table) -> Values:
    """The bond's greatest shear and peel on x = 0, as means through it, from one bond thickness off the longest crack.

    The adhesive is three bricks thick. A polynomial in the plan is fitted to the means of its columns of bricks.
    """
    (points, (_, bond, _), _, strains), ta = (
        _solved(case, damage.of(case, max(crack_sizes(case))), reads_the_bond=True),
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
