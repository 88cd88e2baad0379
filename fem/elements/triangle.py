"""Triangles for scalar fields: the quadratic one, and for bending MITC7 (Bathe, Brezzi and Cho, 1989).

A displacement is given by its weights on the fields. A strain is given by its coefficients (operators, fields), where
the seven operators are a field's value, its slopes along x and y, and its four tied values. MITC7 adds a cubic bubble
in every cell, and ties an in-plane vector by projecting it onto the space that holds a deflection's slope. Their sum,
the transverse shear strain, can then vanish in a thin plate, which therefore does not lock.
"""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from ...cases.arrays import Floats, Integers
from ..mesh.triangles import Mesh, integration_rule, shape_functions

OPERATORS = 7


def values(*displacements: Floats) -> Floats:
    """The coefficients of displacements themselves, such as the slip of a bond."""
    strains = np.zeros((len(displacements), OPERATORS, len(displacements[0])))
    strains[:, 0] = displacements
    return strains


def slopes(*displacements: Floats) -> Floats:
    """The coefficients of each displacement's slope along x and along y."""
    strains = np.zeros((len(displacements), 2, OPERATORS, len(displacements[0])))
    strains[:, 0, 1] = strains[:, 1, 2] = displacements
    return strains.reshape(-1, *strains.shape[2:])


def in_plane(x: Floats, y: Floats) -> Floats:
    """The coefficients of the strains (xx, yy, xy) of a vector, with engineering shear strain."""
    xx, xy, yx, yy = slopes(x, y)
    return np.array([xx, yy, xy + yx])


def transverse(deflection: Floats, x: Floats, y: Floats) -> Floats:
    """The coefficients of the shear strains (xz, yz), where x and y are the in-plane displacement's rates along z."""
    strains = slopes(deflection)
    strains[0, 3:5] = strains[1, 5:7] = x, y
    return strains


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of one region at their integration points."""

    members: Integers
    numbers: Integers
    """The unknowns of one field in each cell, shaped (cells, shape functions)."""
    operators: tuple[Floats, ...]
    """What each operator makes of each shape function, shaped (cells, shape functions, points)."""
    weights: Floats
    """The area that each point stands for, shaped (cells, points)."""
    integrals: dict[object, Any] = field(default_factory=dict, init=False)
    """What the assembler has worked out for these cells, kept for the next model on the same mesh."""


def numbering(mesh: Mesh, *, with_bubbles: bool) -> Integers:
    """The unknowns of one field in each cell of the mesh. The bubbles follow all the nodes."""
    return np.column_stack([mesh.cells, mesh.size + np.arange(len(mesh.cells))]) if with_bubbles else mesh.cells


def quadratic(mesh: Mesh, region: str, order: int) -> Cells:
    at = mesh.cell_points(region, order)
    operators = np.broadcast_to(at.shapes, at.gradients.shape[1:]), *at.gradients
    return Cells(mesh.regions[region], at.nodes, operators, at.dx)


def mitc7(mesh: Mesh, region: str) -> Cells:
    weights, members = mesh.cell_points(region).dx, mesh.regions[region]
    corners = mesh.points[:, mesh.cells[members]]
    corners = corners - corners[..., :1]
    (samples, tying), (shapes, gradients) = _tying(), _shapes(integration_rule(4)[0])
    sampled, sampled_gradients = _shapes(samples)
    jacobian, at_samples = (np.einsum("dcn,nip->cpdi", corners, each[:6]) for each in (gradients, sampled_gradients))
    inverse = np.linalg.inv(jacobian)
    tied = np.einsum("cqid,qipj,cpej,np->decnq", inverse, tying, at_samples, sampled, optimize=True)
    along = np.einsum("cqid,niq->dcnq", inverse, gradients, optimize=True)
    derived = (np.ascontiguousarray(each) for each in (*along, *tied[0], *tied[1]))
    operators = np.broadcast_to(shapes, along.shape[1:]), *derived
    return Cells(members, numbering(mesh, with_bubbles=True)[members], operators, weights)


def _shapes(local: Floats) -> tuple[Floats, Floats]:
    """The shape functions of MITC7, shaped (7, points), and their gradients, shaped (7, 2, points)."""
    (x, y), (shapes, gradients) = local, shape_functions(local)
    bubble_gradient = 27 * np.array([[y * (1 - 2 * x - y), x * (1 - x - 2 * y)]])
    return np.vstack([shapes, 27 * x * y * (1 - x - y)]), np.vstack([gradients, bubble_gradient])


@cache
def _tying() -> tuple[Floats, Floats]:
    """Sample points, and the map (points, 2, samples, 2) from a covariant vector there to its projection.

    The projection keeps the tangential part at two Gauss points of each side, and the mean over the cell.
    """
    (inside, weights), along = integration_rule(4), (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
    samples = np.hstack([[along, 0 * along], [0 * along, along], [1 - along, along], inside])
    kept = np.zeros((8, samples.shape[1], 2))
    kept[range(6), range(6)] = np.repeat([[1, 0], [0, 1], [-1, 1]], 2, axis=0)
    kept[6, 6:, 0] = kept[7, 6:, 1] = weights

    def space(points: Floats) -> Floats:
        (x, y), zero, one = points, 0 * points[0], 1 + 0 * points[0]
        return np.array([[one, x, y, zero, zero, zero, x * y, y * y], [zero, zero, zero, one, x, y, -x * x, -x * y]])

    inverse = np.linalg.inv(np.einsum("kpj,jbp->kb", kept, space(samples)))
    return samples, np.einsum("ibq,bk,kpj->qipj", space(inside), inverse, kept)
