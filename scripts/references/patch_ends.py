"""The stepped end of an elliptical patch: Duong and Wang (2007), section 7.4, and a solid by CalculiX."""

from itertools import pairwise

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import spsolve

from . import damage, deck, elements, plan, plies, sheets
from .inputs import Table, Values, skin_share


def beam_on_a_bar(case: Table) -> Values:
    """The section on x = 0, with the skin a bar and the patch a beam, on springs that act on the bond's mid-plane.

    A rigidly bonded membrane gives the skin's stress beyond the tip, and the patch's at 0.95 of its core's half length.
    The section is loaded by the first, and its layers are given the misfit at which the patch carries the second.
    """
    patch, bond, ta = case["patch"], case["adhesive"]["material"], case["adhesive"]["thickness"]
    lengths, steps = np.transpose(patch["steps"])
    edges, strain_at = np.r_[0, lengths.cumsum(), patch["length"] / 2], sheets.rigid_strain(case)
    of_skin, of_patch = (plies.plane_stiffness(case[key]["material"])[1] for key in ("skin", "patch"))
    load = of_skin @ strain_at(0, edges[-1] + 1e-3) * skin_share(case)
    patch_stress = of_patch @ (strain_at(0, 0.95 * (edges[-1] - edges[-2])) - plies.misfit(case, 0))
    skin = of_skin[1] * skin_share(case)
    misfit = patch_stress / of_patch[1] - (load - patch_stress * patch["thickness"]) / skin

    # The state is the slip; the patch's turn, deflection, force, moment about the bond and shear force; and 1.
    slip, turn, deflection, force, moment, across, one = np.eye(7)
    shear, peel, transfers = bond["G"] / ta * slip, bond["E"] / ta * deflection, []
    for (start, end), t in zip(pairwise(edges), (*steps, patch["thickness"]), strict=True):
        rise, count = (t + ta) / 2, int((end - start) / ta) + 1
        section = of_patch[1] * t * np.array([[1, rise], [rise, rise**2 + t**2 / 12]])
        stretch, curvature = np.linalg.solve(section, [force, moment])
        rates = [stretch - (load * one - force) / skin - misfit * one, curvature, -turn, shear, across, peel, 0 * one]
        transfers += [linalg.expm(np.array(rates) * (end - start) / count)] * count

    size = 7 * (len(transfers) + 1)
    continuity = sparse.block_diag([*transfers, np.zeros((0, 7))]) - sparse.eye(size - 7, size, 7)
    ends = sparse.eye(size, format="csr")[[6, 3, 4, 5, size - 7, size - 6, size - 2]]
    states = spsolve(sparse.vstack([ends, continuity], format="csc"), np.eye(1, size)[0]).reshape(-1, 7)
    return {"end_shear_stress": np.abs(states @ shear).max(), "end_peel_stress": (states @ peel).max()}


def solid_that_bends(case: Table) -> Values:
    """A quarter of a stepped, unidirectional ellipse on one side, by CalculiX on bricks of 20 nodes.

    The skin's stresses at the tip are extrapolated from the bare bricks beside it. The bond's are means
    through its three bricks, one bond thickness inside the tip. The plies' are at their middles, one bond thickness
    short of the foot of the first step. Only that step's outer ply has its largest stress there.
    """
    skin, patch, bond = case["skin"], case["patch"], case["adhesive"]
    ts, ta, tip, (length, first) = skin["thickness"], bond["thickness"], patch["length"] / 2, patch["steps"][0]
    foot = tip - length

    def size(x: float, y: float, rim: float) -> float:
        at_the_tip, at_the_foot = 0.35 * ta + 0.45 * np.hypot(x, y - tip + ta), ta + 0.5 * np.hypot(x, y - foot)
        return min(at_the_tip, at_the_foot, 1.6 * ts + 0.6 * rim)

    mesh = plan.mesh(case, size, damage.Damage(0.0, 0.0, (), True))
    tops = np.unique(mesh.patch_thickness)[1:]
    heights = np.r_[ts * np.array([0, 0.75, 1]), ts + ta * np.array([0.2, 0.8, 1]), ts + ta + tops]
    points, bricks = elements.extruded(mesh.points, mesh.cells, heights)
    of_skin, of_bond = bricks[:2].reshape(-1, 20), bricks[2:5, mesh.is_bonded].reshape(-1, 20)
    of_patch = bricks[5:][tops[:, None] <= mesh.patch_thickness]
    in_skin, in_bond, in_patch = parts = [
        deck.Part(of_skin, plies.stiffness(skin["material"])),
        deck.Part(of_bond, plies.stiffness(bond["material"])),
        deck.Part(of_patch, plies.stiffness(patch["material"]), plies.solid_misfit(case, 0.0)[:3]),
    ]

    (x, y, z), held, forces = points.T, np.full(points.shape, np.nan), np.zeros(points.shape)
    is_at_the_end = np.isclose(y, mesh.half_size[1])
    held[x == 0, 0] = held[y == 0, 1] = held[is_at_the_end & (z == 0), 2] = 0
    sides = [[n, (n + 1) % 4, (n + 1) % 4 + 4, n + 4, n + 8, (n + 1) % 4 + 16, n + 12, n + 16] for n in range(4)]
    faces = of_skin[:, sides].reshape(-1, 8)
    areas = elements.nodal_areas(points[:, ::2], faces[is_at_the_end[faces].all(axis=1)])
    forces[:, 1] = case["load"]["sigma_y"] * areas
    moved = deck.solve("C3D20R", points, parts, held, forces, is_nonlinear=case["bending"] == "large-deflection")[0]

    def along_the_axis(part: deck.Part, near: tuple[float, float], at: float, top: float = np.inf) -> np.ndarray:
        """The stresses (2, 6) at y = `at` of a part below `top`, as a mean and a slope along z, by least squares.

        They are fitted to the bricks beside x = 0 whose middles lie in the range of y that is `near`.
        """
        (local, weights), middles = elements.gauss(3, 2), points[part.cells].mean(axis=1)
        is_near = (middles[:, 1] > near[0]) & (middles[:, 1] < near[1]) & (middles[:, 0] < near[1] - near[0])
        cells, (values, slopes) = part.cells[is_near & (middles[:, 2] < top)], elements.shapes(local)
        jacobian = np.einsum("cni,pnj->cpij", points[cells], slopes)
        gradient = moved[cells].swapaxes(1, 2)[:, None] @ slopes @ np.linalg.inv(jacobian)
        green = gradient + gradient.swapaxes(2, 3) + gradient.swapaxes(2, 3) @ gradient
        strains = green[..., [0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]] * [0.5, 0.5, 0.5, 1, 1, 1]
        stresses = ((strains - np.r_[part.free_strain, 0, 0, 0]) @ part.stiffness).reshape(-1, 6)
        _, along, up = ((values @ points[cells]).reshape(-1, 3) - [0, at, 0]).T
        up -= (points[cells, 2].min() + points[cells, 2].max()) / 2
        terms = np.column_stack([np.ones_like(up), up, along, along * up, along**2, along**2 * up])
        scale = np.sqrt(np.abs(np.linalg.det(jacobian)) * weights).reshape(-1, 1)
        return np.linalg.lstsq(scale * terms, scale * stresses)[0][:2]

    mean, slope = along_the_axis(in_skin, (tip, tip + 1.5 * ts), tip)[:, 1]
    in_the_bond = along_the_axis(in_bond, (tip - 1.7 * ta, tip - 0.4 * ta), tip - ta)[0]
    force, gradient = along_the_axis(in_patch, (foot, foot + 6 * ta), foot + ta, ts + ta + first)[:, 1]
    middles = np.arange(patch["ply_thickness"] / 2, first, patch["ply_thickness"]) - first / 2
    return {
        "skin_stress_at_patch_tip": mean,
        "skin_bending_stress_at_patch_tip": -slope * ts / 2,
        "end_shear_stress": abs(in_the_bond[3]),
        "end_peel_stress": in_the_bond[2],
        "ply_stress_1_at_end": force + gradient * middles,
    }
