"""Quadrilaterals of 8 nodes and bricks of 20, with CalculiX's order of nodes."""

from functools import cache
from itertools import product

import numpy as np

QUAD = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)])
BRICK = np.array(
    [(*QUAD[n], z) for nodes in (range(4), range(4, 8)) for z in (-1, 1) for n in nodes] + [(*n, 0) for n in QUAD[:4]]
)
# For each strain, the pairs of a displacement and the coordinate by which it is differentiated.
_STRAINS = {2: [(0, 0), (1, 1), (0, 1)], 3: [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]}


def shapes(at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shape functions (points, nodes) and their slopes (points, nodes, axes) at local points (points, axes)."""
    nodes = QUAD if at.shape[1] == 2 else BRICK
    powers = np.array([each for each in product(range(3), repeat=at.shape[1]) if each.count(2) < 2])
    inverse = np.linalg.inv((nodes[:, None] ** powers).prod(axis=2))
    slopes = [
        powers @ axis * (at[:, None] ** np.maximum(powers - axis, 0)).prod(axis=2) @ inverse
        for axis in np.eye(at.shape[1], dtype=int)
    ]
    return (at[:, None] ** powers).prod(axis=2) @ inverse, np.stack(slopes, axis=2)


@cache
def gauss(axes: int, order: int = 3) -> tuple[np.ndarray, np.ndarray]:
    """Gauss's points (points, axes) and weights, with the first coordinate running fastest."""
    points, weights = (np.array(list(product(each, repeat=axes))) for each in np.polynomial.legendre.leggauss(order))
    return points[:, ::-1], weights.prod(axis=1)


def strain_operator(positions: np.ndarray, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For cells with these positions (cells, nodes, axes): B (cells, points, strains, unknowns), and the Jacobians."""
    slopes, axes = shapes(at)[1], at.shape[1]
    jacobian = np.einsum("cni,pnj->cpij", positions, slopes)
    gradients = slopes @ np.linalg.inv(jacobian)
    operator = np.zeros((*gradients.shape[:2], len(_STRAINS[axes]), gradients.shape[2], axes))
    for row, (i, j) in enumerate(_STRAINS[axes]):
        operator[:, :, row, :, i], operator[:, :, row, :, j] = gradients[..., j], gradients[..., i]
    return operator.reshape(*operator.shape[:3], -1), np.abs(np.linalg.det(jacobian))


def strain_energy(
    positions: np.ndarray, moved: np.ndarray, moduli: np.ndarray, free: np.ndarray, order: int = 3
) -> float:
    """The energy of cells of one material, whose nodes have moved by (cells, nodes, axes)."""
    at, weights = gauss(positions.shape[2], order)
    operator, jacobian = strain_operator(positions, at)
    strain = np.einsum("cpsu,cu->cps", operator, moved.reshape(len(moved), operator.shape[3])) - free
    return float(((strain @ moduli * strain).sum(axis=2) * jacobian * weights).sum() / 2)


def nodal_areas(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Each point's share of a uniform traction on these quadrilaterals, whose points (points, 2) lie in a plane."""
    at, weights = gauss(2)
    areas = (strain_operator(points[faces], at)[1] * weights) @ shapes(at)[0]
    return np.bincount(faces.ravel(), areas.ravel(), len(points))


def nodal_lengths(points: np.ndarray, cells: np.ndarray, axis: int, level: float) -> np.ndarray:
    """Each point's share of a uniform traction on the cells' straight sides that have a coordinate at this level."""
    sides = cells[:, [[0, 4, 1], [1, 5, 2], [2, 6, 3], [3, 7, 0]]].reshape(-1, 3)
    sides = sides[np.isclose(points[sides, axis], level).all(axis=1)]
    lengths = np.ptp(points[sides, 1 - axis], axis=1)
    return np.bincount(sides.ravel(), np.outer(lengths, [1 / 6, 2 / 3, 1 / 6]).ravel(), len(points))


def with_midpoints(edges: np.ndarray) -> np.ndarray:
    return np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges)


def grid(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points and the quadrilaterals between these lines, with y running fastest. Some points belong to no cell."""
    points = np.array(list(product(with_midpoints(x), with_midpoints(y))))
    centres = np.array(list(product(range(1, 2 * len(x) - 1, 2), range(1, 2 * len(y) - 1, 2))))
    return points, (centres[:, None] + QUAD) @ [2 * len(y) - 1, 1]


def extruded(plan: np.ndarray, quads: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points, level by level, and the bricks (layers, cells, 20) between these heights over a plan."""
    levels = with_midpoints(heights)
    points = np.column_stack([np.tile(plan, (len(levels), 1)), levels.repeat(len(plan))])
    lowest = quads[:, [0, 1, 2, 3] * 2 + [4, 5, 6, 7] * 2 + [0, 1, 2, 3]] + len(plan) * (BRICK[:, 2] + 1)
    return points, lowest + 2 * len(plan) * np.arange(len(heights) - 1)[:, None, None]
