"""Sections across an edge: skin and patch as bars that move in both directions of the plane, on the bond's springs."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ....cases.arrays import Floats
from ....cases.geometry.grading import graded
from ...elements import Line
from ...parts import ShearLaw
from ...solvers import linear


def peak_shear(
    normals: Floats,
    skin: Floats,
    rigidities: Sequence[Floats],
    widths: Sequence[float],
    forces: Floats,
    springs: ShearLaw,
    coarseness: float,
) -> float:
    """The largest shear at any edge of a step, on any line, up to the bond's strength.

    The patch has a 3×3 rigidity on each step, and `widths` for all but the last. `forces` (steps, lines, 3) are its
    own under a rigid bond, which passes their jumps at the edges. Releasing those loads the springs.
    """
    x, y = normals.T
    across = np.array([[x, 0 * x], [0 * x, y], [y, x]]).transpose(2, 0, 1)
    stiffness = across.swapaxes(1, 2) @ np.array([skin, *rigidities])[:, None] @ across
    layers = np.sqrt(np.linalg.eigvalsh(stiffness) / springs.stiffness)
    edges = np.cumsum([0, *widths, 12 * layers[[0, -1]].max(axis=(1, 2)).min()])
    line, count = Line(graded(edges, 0.5 * coarseness * layers.min(), 0.7 * coarseness)), len(normals)

    # The unknowns run over sheets, lines, components and then nodes.
    everywhere = line.gauss()
    slip = np.kron([[1, -1], [-1, 1]], np.eye(2 * count))
    bond = everywhere.form(everywhere.quadratic(), springs.stiffness, everywhere.quadratic())
    matrix = sparse.kron(slip, bond, "csr")
    for start, end, patch in zip(edges, edges[1:], stiffness[1:], strict=False):
        at = line.gauss(start, end)
        sheets = sparse.block_diag([*stiffness[0], *patch])
        matrix += sparse.kron(sheets, at.form(at.quadratic(1), 1.0, at.quadratic(1)), "csr")
    load, nodes = np.zeros((2, count, 2, line.quadratic_size)), [2 * line.node(edge) for edge in edges[:-1]]
    jumps = np.diff(np.einsum("lic,sli->lcs", across, forces), prepend=0)
    load[..., nodes] = jumps, -jumps
    free = np.ones(load.shape, bool)
    free[0, ..., -1] = False
    moved = linear.solve(matrix, load.ravel(), free.ravel()).reshape(load.shape)[..., nodes]
    return min(springs.stiffness * float(np.linalg.norm(moved[0] - moved[1], axis=1).max()), springs.strength)
