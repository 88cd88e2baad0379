"""Stiffened panels, cylinders and buckling bays, solved by CalculiX on rectangular grids."""

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from . import deck, elements, plan, plies
from .inputs import ROOT_MM, Table, Values, crack_sizes

# A long cylinder is modelled over this many times √(R t) each way from the crack.
_HALF_LENGTH = 25


def _spaced(stops: Iterable[float], size: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Lines through all the stops, with cells of about the size that a function gives."""
    lines = [0.0]
    for start, end in pairwise(sorted({0.0, *stops})):
        at = start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, 2001))) / 2
        cells = np.append(0, np.cumsum(np.diff(at) / size((at[1:] + at[:-1]) / 2)))
        lines += [*np.interp(np.linspace(0, cells[-1], int(cells[-1] + 0.6) + 1)[1:-1], cells, at), end]
    return np.array(lines)


def _riveted_panel(case: Table, a: float) -> tuple[float, float, float]:
    skin, stress = case["skin"], case["load"]["sigma_y"]
    t, modulus, end = skin["thickness"], skin["material"]["E"], skin["length"] / 2
    bars = [each for each in case["stiffener"] if each["position"] >= 0]
    pitch, diameter = bars[0]["pitch"], bars[0]["rivet_diameter"]
    rivets, places = np.arange(pitch, end, pitch), np.array([each["position"] for each in bars])
    rim = np.array([-0.5, 0.5]) * diameter
    x = _spaced(
        [a, *places, *abs(np.add.outer(places, rim)).ravel(), skin["width"] / 2],
        lambda at: np.minimum(0.05 + 0.4 * abs(at - a), diameter + 0.5 * abs(at[:, None] - places).min(axis=1)),
    )
    y = _spaced(
        [*rivets, *np.add.outer(rivets, rim).ravel(), end], lambda at: np.minimum(0.05 + 0.4 * at, diameter + 0.05 * at)
    )
    points, cells = elements.grid(x, y)
    held, forces = np.full((len(points), 3), np.nan), np.zeros(points.shape)
    held[points[:, 0] == 0, 0] = held[(points[:, 1] == 0) & (points[:, 0] >= a), 1] = 0
    # CalculiX gives a plane element a thickness of 1 mm, so every force and spring is divided by the skin's.
    forces[:, 1] = stress * elements.nodal_lengths(points, cells, 1, end)
    swift = modulus * diameter / (5 + 0.8 * 2 * diameter / t)
    springs, chains, sheet = [], [], np.unique(cells)
    for each in bars:
        share, stations = (0.5 if each["position"] == 0 else 1.0) / t, np.r_[0, rivets, end]
        own, stiffness = len(points) + np.arange(len(stations)), each["material"]["E"] * each["area"]
        on_skin = [sheet[np.hypot(*(points[sheet] - (each["position"], at)).T) < 0.51 * diameter] for at in rivets]
        points = np.vstack([points, np.column_stack([np.full(len(own), each["position"]), stations])])
        held, forces = np.vstack([held, [(0, np.nan, 0)] * len(own)]), np.vstack([forces, np.zeros((len(own), 2))])
        held[own[0], 1], forces[own[-1], 1] = np.nan if each.get("broken") else 0, share * stiffness * stress / modulus
        springs += zip(own[:-1], own[1:], share * stiffness / np.diff(stations), strict=True)
        for node, disc in zip(own[1:-1], on_skin, strict=True):
            springs += [(node, other, share * swift / len(disc)) for other in disc]
        chains.append((own, on_skin, each["material"]["E"] / np.diff(stations)))
    moved = deck.solve(
        "CPS8", points, [deck.Part(cells, plies.stiffness(skin["material"]))], held, forces, springs=springs
    )[0]
    in_plane = np.linalg.inv(np.linalg.inv(plies.stiffness(skin["material"]))[np.ix_([0, 1, 5], [0, 1, 5])])
    radius = 0.5 * abs(a - places).min()
    near = cells[np.hypot(points[:, 0] - a, points[:, 1])[cells].min(axis=1) < radius]
    released = plan.released(lambda at: elements.strain_energy(at[near], moved[near], in_plane, 0.0), points, a, radius)
    stresses = max((np.diff(moved[own, 1]) * rates).max() for own, _, rates in chains)
    rivet_nodes = (pair for own, on_skin, _ in chains for pair in zip(own[1:-1], on_skin, strict=True))
    loads = max(swift * abs(moved[node, 1] - moved[disc, 1].mean()) for node, disc in rivet_nodes)
    return (2 * modulus * released) ** 0.5 * ROOT_MM, stresses, loads


def riveted_panel(case: Table) -> Values:
    """A bare sheet in plane stress, with stiffeners along y that are chains of springs.

    Each rivet is a spring of Swift's flexibility, which is shared among the sheet's nodes within its diameter.
    """
    found = np.transpose([_riveted_panel(case, a) for a in crack_sizes(case)])
    return dict(zip(("K", "stiffener_stress", "rivet_load"), found, strict=True))


def _green_energy(positions: np.ndarray, moved: np.ndarray, moduli: np.ndarray, *, is_large: bool) -> float:
    at, weights = elements.gauss(3, 2)
    slopes = elements.shapes(at)[1]
    jacobian = np.einsum("cni,pnj->cpij", positions, slopes)
    gradient = np.einsum("cni,pnj->cpij", moved, slopes) @ np.linalg.inv(jacobian)
    twice = gradient + gradient.swapaxes(2, 3) + is_large * gradient.swapaxes(2, 3) @ gradient
    strain = twice[..., [0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]] * [0.5, 0.5, 0.5, 1, 1, 1]
    return float(((strain @ moduli * strain).sum(axis=2) * abs(np.linalg.det(jacobian)) * weights).sum() / 2)


def _cylinder(case: Table, a: float) -> float:
    skin, pressure, patch, bars = case["skin"], case["load"]["pressure"], case.get("patch"), case.get("stiffener", [])
    t, radius, material = skin["thickness"], skin["radius"], skin["material"]
    end, quarter = _HALF_LENGTH * (radius * t) ** 0.5, np.pi / 2 * radius
    # A stiffener is a blade on the inner face, whose depth follows from its offset. All have one section.
    depth = 2 * bars[0]["offset"] - t if bars else 0.0
    sides = [
        [
            each["position"] + sign * each["area"] / depth / 2
            for each in bars
            if each["position"] > 0 and each["along"] == along
            for sign in (-1, 1)
        ]
        for along in "yx"
    ]
    rim = (patch["width"] / 2, patch["length"] / 2) if patch else (end, quarter)
    x = _spaced(
        [a, rim[0], *sides[0], end],
        lambda at: np.minimum(0.02 * t + 0.7 * abs(at - a), 2 * t + 0.7 * abs(at - rim[0]) if patch else 200),
    )
    y = _spaced(
        [rim[1], *sides[1], quarter],
        lambda at: np.minimum(np.minimum(0.02 * t + 0.7 * at, 2 * t + 0.7 * abs(at - rim[1]) if patch else 200), 130),
    )
    in_plan, quads = elements.grid(x, y)
    glue, top = (case["adhesive"]["thickness"], patch["thickness"]) if patch else (1.0, 1.0)
    heights = np.r_[-t / 2 - (depth or 1.0), t * np.array([-0.5, 0, 0.35, 0.5]), t / 2 + glue, t / 2 + glue + top]
    flat, bricks = elements.extruded(in_plan, quads, heights)
    middles = in_plan[quads].mean(axis=1).T
    is_frame, is_stringer = (np.searchsorted(sorted(own), at) % 2 == 1 for own, at in zip(sides, middles, strict=True))
    is_patched = (rim > middles.T).all(axis=1)
    parts = [deck.Part(cells, plies.stiffness(material)) for cells in (bricks[1], np.concatenate(bricks[2:4]))]
    if bars:
        parts.append(deck.Part(bricks[0, is_frame | is_stringer], plies.stiffness(bars[0]["material"])))
    if patch:
        parts.append(deck.Part(bricks[4, is_patched], plies.stiffness(case["adhesive"]["material"])))
        parts.append(deck.Part(bricks[5, is_patched], plies.stiffness(patch["material"])))

    (along, arc, z), held, forces = flat.T, np.full(flat.shape, np.nan), np.zeros(flat.shape)
    outwards = np.column_stack([0 * arc, np.sin(arc / radius), np.cos(arc / radius)])
    points = flat * (1, 0, 0) + (radius + z)[:, None] * outwards
    held[along == 0, 0] = held[np.isclose(arc, quarter), 2] = 0
    held[(arc == 0) & ((along >= a) | (z > t / 2 + glue - 1e-9) | (z < -t / 2 - 1e-9)), 1] = 0
    axial, hoop = pressure * radius / t * np.array([0.5, 1.0])
    ratio = bars[0]["material"]["E"] / material["E"] if bars else 0.0
    in_a_stringer, in_a_frame = ratio * (np.array([axial, hoop]) - material["nu"] * np.array([hoop, axial]))
    for cells, stress in ((np.concatenate(bricks[1:4]), axial), (bricks[0, is_stringer], in_a_stringer)):
        faces = cells[:, [1, 2, 6, 5, 9, 18, 13, 17]]
        faces = faces[np.isclose(along[faces], end).all(axis=1)]
        forces[:, 0] += stress * elements.nodal_areas(flat[:, 1:], faces) if len(faces) else 0
    if is_frame.any():  # A frame gets the pressure of its own that strains it as the skin is.
        under = bricks[1, is_frame][:, [0, 1, 2, 3, 8, 9, 10, 11]]
        forces += in_a_frame * depth / radius * elements.nodal_areas(flat[:, :2], under)[:, None] * outwards
    is_large = case["bending"] == "large-deflection"
    moved = deck.solve("C3D20R", points, parts, held, forces, is_nonlinear=is_large, pressure=pressure)[0]

    def energy(shifted: np.ndarray) -> float:
        positions, total = points + (shifted - flat), 0.0
        for cells, moduli, _ in parts:
            near = cells[np.hypot(along - a, arc)[cells].min(axis=1) < t]
            total += _green_energy(positions[near], moved[near], moduli, is_large=is_large)
        return total

    return (material["E"] * 2 * plan.released(energy, flat, a, t) / t) ** 0.5 * ROOT_MM


def pressurised_cylinder(case: Table) -> Values:
    """An eighth of a true closed cylinder in bricks, under a pressure that follows its face.

    Any patch is an isotropic rectangle, and any stiffeners are solid blades. K is √(EG), by a virtual extension.
    """
    return {"K_rms": [_cylinder(case, a) for a in crack_sizes(case)]}


def buckling_bay(case: Table) -> Values:
    """A whole bay in bricks under σ_y, with a rectangular patch on each face. Its edges cannot deflect."""
    skin, patch, glue = case["skin"], case["patch"], case["adhesive"]["thickness"]
    t, half_size, rim = skin["thickness"], *(np.array([each["width"], each["length"]]) / 2 for each in (skin, patch))
    halves = (
        _spaced(pair, lambda at, edge=pair[0]: np.minimum(3 * t + 0.8 * abs(at - edge), 14))
        for pair in zip(rim, half_size, strict=True)
    )
    in_plan, quads = elements.grid(*(np.r_[-each[:0:-1], each] for each in halves))
    upper = np.cumsum([t / 2, glue, patch["thickness"]])
    points, bricks = elements.extruded(in_plan, quads, np.r_[-upper[::-1], upper])
    is_patched = (abs(in_plan[quads].mean(axis=1)) < rim).all(axis=1)
    layers = (
        (bricks[2], skin),
        (bricks[[1, 3]][:, is_patched], case["adhesive"]),
        (bricks[[0, 4]][:, is_patched], patch),
    )
    parts = [deck.Part(cells.reshape(-1, 20), plies.stiffness(each["material"])) for cells, each in layers]
    held, forces = np.full(points.shape, np.nan), np.zeros(points.shape)
    held[np.isclose(abs(points[:, :2]), half_size).any(axis=1), 2] = 0
    first, second = (np.linalg.norm(points - (0, y, 0), axis=1).argmin() for y in (0, half_size[1]))
    held[first, :2] = held[second, 0] = 0
    for sign, nodes in ((1, [2, 3, 7, 6, 10, 19, 14, 18]), (-1, [0, 1, 5, 4, 8, 17, 12, 16])):
        faces = bricks[2][:, nodes]
        faces = faces[np.isclose(points[faces, 1], sign * half_size[1]).all(axis=1)]
        forces[:, 1] += sign * case["load"]["sigma_y"] * elements.nodal_areas(points[:, ::2], faces)
    return {"buckling_factor": deck.buckling_factor("C3D20R", points, parts, held, forces)}
