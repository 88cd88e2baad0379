"""Flat repairs as membranes in plane stress, by finite elements of 8 nodes. Strains exclude the skin's free one."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.linalg import splu

from . import damage, elements, plan, plies
from .inputs import ROOT_MM, Table, Values, crack_sizes, remote_stress, skin_share

_AT, _WEIGHTS = elements.gauss(2)


def _unknowns(cells: np.ndarray) -> np.ndarray:
    return (2 * cells[:, :, None] + [0, 1]).reshape(len(cells), -1)


def _summed(blocks: np.ndarray, cells: np.ndarray, size: int) -> sparse.csc_array:
    rows, columns = np.broadcast_arrays(_unknowns(cells)[:, :, None], _unknowns(cells)[:, None, :])
    return sparse.csc_array((blocks.ravel(), (rows.ravel(), columns.ravel())), (size, size))


def _membrane(
    points: np.ndarray, cells: np.ndarray, stiffness: np.ndarray, thermal: np.ndarray
) -> tuple[sparse.csc_array, np.ndarray]:
    """The matrix and the load of cells. The stiffness broadcasts to (cells, points, 3, 3), and the force likewise."""
    operator, jacobian = elements.strain_operator(points[cells], _AT)
    weighted = operator.swapaxes(2, 3) * (jacobian * _WEIGHTS)[..., None, None]
    load = np.bincount(_unknowns(cells).ravel(), (weighted @ thermal[..., None]).sum(axis=1).ravel(), points.size)
    return _summed((weighted @ stiffness @ operator).sum(axis=1), cells, points.size), load


def _edge_load(case: Table, mesh: plan.Plan) -> np.ndarray:
    """The forces (points, 2) of the remote stress on the skin's edges."""
    xx, yy, xy = remote_stress(case) * skin_share(case)
    return sum(
        sign * np.outer(elements.nodal_lengths(mesh.points, mesh.cells, axis, sign * mesh.half_size[axis]), traction)
        for axis, traction in enumerate([(xx, xy), (xy, yy)])
        for sign in (1, -1)
    )


def _solve(matrix: sparse.csc_array, load: np.ndarray, is_held: np.ndarray) -> np.ndarray:
    free, moved = np.flatnonzero(~is_held.ravel() & (matrix.diagonal() > 0)), np.zeros(len(load))
    factors = splu(matrix[free][:, free], "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    moved[free] = factors.solve(load[free])
    return moved.reshape(-1, 2)


def _strain_at(mesh: plan.Plan, moved: np.ndarray, *point: float) -> np.ndarray:
    """The strain in the cell that holds a point."""
    positions = mesh.points[mesh.cells]
    for cell in np.linalg.norm(positions.mean(axis=1) - point, axis=1).argsort()[:30]:
        found = optimize.root(
            lambda at, nodes: elements.shapes(at[None])[0][0] @ nodes - point, (0, 0), (positions[cell],)
        )
        if np.abs(found.x).max() < 1 + 1e-9 and np.abs(found.fun).max() < 1e-8:
            operator = elements.strain_operator(positions[[cell]], found.x[None])[0]
            return operator[0, 0] @ moved[mesh.cells[cell]].ravel()
    raise ValueError(f"no cell holds {point}.")


def _cavity_depth(cavity: Table, points: np.ndarray) -> np.ndarray:
    """The depth of a circular cavity that is a spherical cap."""
    sphere = cavity["depth"] / 2 + cavity["width"] ** 2 / (8 * cavity["depth"])
    radius = np.minimum(np.linalg.norm(points, axis=-1), cavity["width"] / 2)
    return np.sqrt(sphere**2 - radius**2) - (sphere - cavity["depth"])


def _tip(patch: Table) -> float:
    return patch["length"] / 2 if "length" in patch else max(y for _, y in patch["vertices"])


def rigid_strain(case: Table) -> Callable[[float, float], np.ndarray]:
    """The strain by x and y of one membrane that has the stiffness of skin and patch together."""
    tip, moduli = _tip(case["patch"]), plies.plane_stiffness(case["skin"]["material"])
    read = np.array([(0, 0), (0, tip), *((gauge["x"], gauge["y"]) for gauge in case.get("gauge", []))])
    mesh = plan.mesh(case, lambda x, y, rim: min(3 + 0.2 * rim, 0.4 + 0.2 * np.hypot(*(read - (x, y)).T).min()))
    thicknesses, which = np.unique(mesh.patch_thickness, return_inverse=True)
    sections = [plies.patch_section(case, each) if each else (np.zeros((6, 6)), np.zeros(6)) for each in thicknesses]
    added, thermal = (np.array(each)[which, None] for each in zip(*sections, strict=True))
    skin = np.full((len(mesh.cells), len(_AT)), skin_share(case))
    if "cavity" in case:
        skin -= _cavity_depth(case["cavity"], elements.shapes(_AT)[0] @ mesh.points[mesh.cells])
    matrix, load = _membrane(
        mesh.points, mesh.cells, skin[..., None, None] * moduli + added[..., :3, :3], thermal[..., :3]
    )
    is_held = np.zeros(mesh.points.shape, bool)
    is_held[mesh.points.sum(axis=1).argmin()] = is_held[mesh.points.sum(axis=1).argmax(), 0] = True
    return partial(_strain_at, mesh, _solve(matrix, load + _edge_load(case, mesh).ravel(), is_held))


def rigid_bond(case: Table) -> Values:
    """The stresses of that membrane at the patch's centre, just beyond its tip, and at the gauges."""
    strain_at, moduli = rigid_strain(case), plies.plane_stiffness(case["skin"]["material"])
    found = plies.in_a_flat_patch(case, strain_at(0, 0))
    # The upper tip faces a neighbour that is in line with the load.
    name = "skin_stress_facing_neighbour" if "neighbour" in case else "skin_stress_at_patch_tip"
    found[name] = moduli[1] @ strain_at(0, _tip(case["patch"]) + 1e-3)
    if "cavity" in case:
        return {"cavity_bottom_stress": found["skin_stress_under_patch"]}
    for gauge in case.get("gauge", []):
        strain, along = strain_at(gauge["x"], gauge["y"]), plies.axes(gauge.get("angle", 0.0))[:2, 0]
        stress, strain = (each[[[0, 2], [2, 1]]] for each in (moduli @ strain, strain * [1, 1, 0.5]))
        found.setdefault("gauge_strain", []).append(along @ strain @ along)
        found.setdefault("gauge_stress", []).append(along @ stress @ along)
        found.setdefault("gauge_stress_difference", []).append(np.ptp(np.linalg.eigvalsh(stress)))
    return found


def _on_springs(case: Table, cut: damage.Damage) -> tuple[plan.Plan, np.ndarray, Callable[[np.ndarray], float]]:
    """The plan, the skin's displacements, and the change of the potential energy if the points lay elsewhere."""

    def size(x: float, y: float, rim: float) -> float:
        sizes = [1.5 + 0.3 * rim if "patch" in case else np.inf, cut.size_at_the_holes(x, y, 0.04, 0.15)]
        if cut.tip:
            sizes += [0.8 + 0.25 * cut.to_the_crack(x, y)]
            sizes += [0.001 + 0.25 * np.hypot(x - cut.tip, y)] if cut.tip_room() > 0 else []
        return min(sizes)

    mesh, values = plan.mesh(case, size, cut), elements.shapes(_AT)[0]
    count, skin = len(mesh.points), plies.plane_stiffness(case["skin"]["material"]) * skin_share(case)

    def system(points: np.ndarray) -> tuple[sparse.csc_array, np.ndarray]:
        """The matrix and the thermal load, with the patch's points after the skin's."""
        of_skin = _membrane(points, mesh.cells[mesh.has_skin], skin, np.zeros(3))[0]
        if "patch" not in case:
            return sparse.block_diag([of_skin, 0 * of_skin], format="csc"), np.zeros(4 * count)
        (section, thermal), bonded = plies.patch_section(case), mesh.cells[mesh.is_bonded]
        of_patch, load = _membrane(points, mesh.cells[mesh.patch_thickness > 0], section[:3, :3], thermal[:3])
        areas = elements.strain_operator(points[bonded], _AT)[1] * _WEIGHTS
        bond = case["adhesive"]["material"]["G"] / case["adhesive"]["thickness"]
        blocks = np.einsum("cp,pi,pj,ab->ciajb", bond * areas, values, values, np.eye(2), optimize=True)
        springs = _summed(blocks, bonded, 2 * count)
        matrix = sparse.block_array([[of_skin + springs, -springs], [-springs, of_patch + springs]], format="csc")
        return matrix, np.append(0 * load, load)

    is_held = np.tile((mesh.points == 0) & (cut.is_mirrored, True), (2, 1))
    is_held[:count, 1] &= ~cut.is_cut(mesh.points[:, 0])
    is_held[mesh.points.sum(axis=1).argmax(), 0] |= not cut.is_mirrored
    matrix, load = system(mesh.points)
    moved = _solve(matrix, load + np.append(_edge_load(case, mesh), np.zeros(2 * count)), is_held).ravel()

    def potential(points: np.ndarray) -> float:
        new_matrix, new_load = system(points)
        return moved @ ((new_matrix - matrix) @ moved) / 2 - (new_load - load) @ moved

    return mesh, moved.reshape(-1, 2)[:count], potential


def _two_sheet_intensity(case: Table, size: float) -> float:
    cut = damage.of(case, size)
    mesh, _, potential = _on_springs(case, cut)
    # Under a disbond, the moved points must lie so near the tip that the bond's own edge releases nothing.
    rate = 2 * plan.released(potential, mesh.points, cut.tip, 0.05) / skin_share(case)
    return (case["skin"]["material"]["E"] * rate) ** 0.5 * ROOT_MM


def two_sheets(case: Table) -> Values:
    """The skin and any patch as membranes joined by shear springs. K = √(EG), by a virtual extension of the crack."""
    return {"K": [_two_sheet_intensity(case, size) for size in crack_sizes(case)]}


def rim_stress(case: Table) -> Values:
    """The hoop stress of those membranes on y = 0, at the far side of the stop-drill or else of the hole."""

    def at(size: float) -> float:
        cut = damage.of(case, size)
        mesh, moved, _ = _on_springs(case, cut)
        strain = _strain_at(mesh._replace(cells=mesh.cells[mesh.has_skin]), moved, sum(cut.holes[-1]), 0.0)
        return case["skin"]["material"]["E"] * strain[1]

    return {"hole_edge_stress": [at(size) for size in (crack_sizes(case) if "crack" in case else [0.0])]}
