"""The fields of a plate on a mesh of a quarter, a half or the whole of it.

A mesh with the edge "x=0" is mirrored about that line, and one with the edge "ligament" about y = 0. The displacement
is then a sum of modes. The first is symmetric about every mirror. Shear, from the load or from unbalanced plies, adds
a second that is antisymmetric about every mirror. The mesh then stands for two images of the plate, which see the sum
and the difference of the modes. That is exact for any material and any deflection. Parts and readings are written for
the plate as it really lies, and only this module knows of modes.
"""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...cases.arrays import Floats, Mask
from ..mesh import Mesh
from ..mesh.sampling import RIM_SLIVER, Probe, probe
from . import triangle
from .strain import Strain

# Whether each operator changes sign in the mirror x = 0, and in the mirror y = 0.
_ODD_OPERATORS = np.array([[0, 1, 0, 0, 1, 1, 0], [0, 0, 1, 0, 1, 1, 0]], bool)


class Space:
    """Scalar fields on a mesh. The unknowns run over the modes, the fields, and then the nodes and any bubbles.

    `directions` has a letter for each field, which is the axis along which it moves. A space that `bends` is of MITC7
    triangles, and any other of quadratic ones, integrated exactly to the given `order`. Any `spare` fields come last.
    They serve parts that lie along a line, and no other part need know of them.
    """

    def __init__(
        self,
        mesh: Mesh,
        directions: str,
        *,
        is_sheared: bool = False,
        bends: bool = False,
        order: int = 4,
        spare: str = "",
    ) -> None:
        self.mesh, self.directions, self.bends, self._order = mesh, np.array(list(directions + spare)), bends, order
        self.fields = np.eye(len(directions))
        """Each field as a displacement. Sums and multiples of these rows are displacements too."""
        self.is_mirrored = np.array(["x=0" in mesh.edges, "ligament" in mesh.edges])
        self.odd_modes, self.images = np.zeros((1, 2), bool), np.ones((1, 2))
        if is_sheared and self.is_mirrored.any():
            self.odd_modes = np.array([(False, False), self.is_mirrored])
            self.images = np.array([(1.0, 1.0), (1.0, -1.0) if self.is_mirrored[1] else (-1.0, 1.0)])
        self.shape = len(self.odd_modes), len(self.directions), mesh.size + (len(mesh.cells) if bends else 0)

    @property
    def can_shear(self) -> bool:
        """Whether the fields can hold what a shear or a twist does. A single symmetric mode cannot."""
        return len(self.images) == 2 or not self.is_mirrored.any()

    @cached_property
    def is_odd(self) -> Mask:
        """Whether a value changes sign in a mirror, shaped (mirrors, operators, modes, fields)."""
        along = self.directions == np.array([["x"], ["y"]])
        return _ODD_OPERATORS[:, :, None, None] ^ self.odd_modes.T[:, None, :, None] ^ along[:, None, None]

    def signs(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The factors (operators, modes, fields, images) that carry values to images with these signs of x and y."""
        return np.where(self.is_odd[0, ..., None], x, 1.0) * np.where(self.is_odd[1, ..., None], y, 1.0)

    def padded(self, weights: Floats) -> Floats:
        """Weights on the fields, which lie on the last axis, with zeros added for any spare ones that they lack."""
        lacking = self.shape[1] - weights.shape[-1]
        return np.concatenate([weights, np.zeros((*weights.shape[:-1], lacking))], axis=-1) if lacking else weights

    def strain(self, region: str, coefficients: Floats, *, per_cell: bool = False) -> "CellStrain":
        """A strain over a region. With `per_cell`, every cell counts as a unit of area."""
        build = triangle.mitc7 if self.bends else partial(triangle.quadratic, order=self._order)
        cells = self.mesh.kept(("cells", region, self.bends, self._order), lambda: build(self.mesh, region))
        if per_cell:
            cells = replace(cells, weights=cells.weights / cells.weights.sum(axis=1, keepdims=True))
        return CellStrain(self, region, cells, self.padded(coefficients))

    def points(self, region: str) -> Floats:
        """Where the points of a strain over a region lie on the plate, shaped (2, points)."""
        points = self.mesh.cell_points(region, self._order).value(self.mesh.points).reshape(2, 1, -1)
        return (self.images.T[..., None] * points).reshape(2, -1)

    def along(self, edge: str, displacements: Floats, signs: Floats) -> Strain:
        """Displacements along an edge of the mesh, with the `signs` (modes, fields) of one image."""
        rule = self.mesh.edge_quadrature(edge)
        rule.interpolation.resize((len(rule.weights), self.shape[2]))
        weights = (self.padded(displacements)[:, None] * signs).reshape(len(displacements), -1)
        return Strain(sparse.kron(weights, rule.interpolation, format="csr"), rule.weights)

    def on_a_line(
        self, edge: str, axis: int, values: Floats, slopes: Floats | None = None, share: float = 1.0
    ) -> Strain:
        """A strain at the `line_points` of a straight edge, which counts for a `share` of its length.

        `values` and `slopes` are the weights (components, fields) of the fields and of their rates along the `axis`.
        """
        rule, signs = self.mesh.line_quadrature(edge, axis), self.signs(*self.images.T)
        blocks = []
        for weights, operator, sign in ((values, rule[0], signs[0]), (slopes, rule[1], signs[1 + axis])):
            if weights is not None:
                operator.resize((operator.shape[0], self.shape[2]))
                signed = np.einsum("kf,mfs->ksmf", weights, sign).reshape(-1, np.prod(self.shape[:2]))
                blocks.append(sparse.kron(sparse.csr_array(signed), operator, format="csr"))
        return Strain(sum(blocks[1:], blocks[0]), np.tile(rule[2], len(self.images)) * share / len(self.images))

    def line_points(self, edge: str, axis: int) -> Floats:
        """Where the points of a strain on a straight edge lie along it. They run over the images and then the edge."""
        return np.outer(self.images[:, axis], self.mesh.line_quadrature(edge, axis)[0] @ self.mesh.points[axis]).ravel()

    def crack_face(self, displacements: Floats) -> Strain:
        """Half of the jump in some displacements across a crack that lies in the mirror y = 0."""
        return self.along("crack", displacements, self.is_odd[1, 0])

    def at(self, points: ArrayLike, region: str | None = None, side: int = 0) -> Probe:
        """Locates points that are shaped (2, n), as `locate` does."""
        x, y = np.asarray(points)
        return self.locate(x, y, region, side)

    def locate(self, x: ArrayLike, y: ArrayLike, region: str | None = None, side: int = 0) -> Probe:
        """Points anywhere on the plate. A `side` of 1 or −1 puts those on y = 0 on the crack's upper or lower face.

        On a mirror, a value that is odd about it reads as exactly zero, which cancels what is only the mesh's error.
        """
        points = np.array(np.broadcast_arrays(np.atleast_1d(x), y), float)
        sides = np.sign(points)
        sides[1, points[1] == 0] = side
        sides[~self.is_mirrored], points[self.is_mirrored] = 1, np.abs(points[self.is_mirrored])
        cells: Any = region
        if side and region is None and not self.is_mirrored[1]:
            cells = np.flatnonzero((side * self.mesh.points[1, self.mesh.cells]).max(axis=1) > 0)
        return replace(probe(self.mesh, points[0], points[1], cells, RIM_SLIVER), sides=sides)


class CellStrain(Strain):
    """A strain with the same `coefficients` (components, operators, fields) throughout a region.

    Its points run over the images, the cells and each cell's own points. Its sparse matrix is built only if needed.
    """

    region: str

    def __init__(self, space: Space, region: str, cells: triangle.Cells, coefficients: Floats) -> None:
        self.space, self.region, self.cells, self.coefficients = space, region, cells, coefficients
        self.weights = np.tile(cells.weights.ravel(), len(space.images)) / len(space.images)
        signed = np.einsum("kaf,amfs->skamf", coefficients, space.signs(*space.images.T))
        self.by_image = signed.reshape(*signed.shape[:3], -1)[:, :, : len(cells.operators)]
        """The coefficients on each mode's fields, shaped (images, components, operators, modes × fields)."""
        self._operators = np.flatnonzero(coefficients.any(axis=(0, 2)))

    def of(self, unknowns: Floats) -> Floats:
        used = np.flatnonzero(self.by_image.any(axis=(0, 1, 2)))
        local = unknowns.reshape(-1, self.space.shape[2])[used].T[self.cells.numbers].swapaxes(1, 2)
        operated = np.array([local @ self.cells.operators[each] for each in self._operators])
        found = np.tensordot(self.by_image[:, :, self._operators][..., used], operated, ((2, 3), (0, 2)))
        return found.swapaxes(0, 1).reshape(len(self.coefficients), -1)

    def work(self, stress: Floats) -> Floats:
        used, cells, images = np.flatnonzero(self.by_image.any(axis=(0, 1, 2))), self.cells, len(self.by_image)
        by_image = np.broadcast_to(stress, (len(stress), images)) if stress.shape[1] == 1 else stress
        coefficients = self.by_image[:, :, self._operators][..., used] / images
        density = np.tensordot(coefficients, by_image.reshape(len(stress), images, -1), ((1, 0), (0, 1)))
        weighted = (density * cells.weights.ravel()).reshape(len(density), len(used), *cells.weights.shape)
        local = sum(
            cells.operators[a] @ each.transpose(1, 2, 0) for a, each in zip(self._operators, weighted, strict=True)
        )
        forces = np.zeros((self.by_image.shape[3], self.space.shape[2]))
        for field, on_cells in zip(used, np.reshape(local, (-1, len(used))).T, strict=True):
            forces[field] = np.bincount(cells.numbers.ravel(), on_cells, forces.shape[1])
        return forces.ravel()

    def combined(self, mix: Any) -> Strain:
        if np.ndim(mix) != 2:
            return super().combined(mix)
        return CellStrain(self.space, self.region, self.cells, np.tensordot(mix, self.coefficients, 1))

    @cached_property
    def matrix(self) -> Any:
        operators, blocks = np.array([self.cells.operators[each] for each in self._operators]), []
        by_component = self.by_image[:, :, self._operators].swapaxes(0, 1)
        for own in by_component.reshape(-1, *by_component.shape[2:]):
            used = np.flatnonzero(own.any(axis=0))
            entries = np.tensordot(operators, own[:, used], (0, 0)).transpose(0, 2, 3, 1)
            columns = (self.space.shape[2] * used[:, None] + self.cells.numbers[:, None, None]).astype(np.int32)
            starts = np.arange(self.cells.weights.size + 1, dtype=np.int32) * entries[0, 0].size
            arrays = entries.ravel(), np.broadcast_to(columns, entries.shape).ravel(), starts
            blocks.append(sparse.csr_array(arrays, (self.cells.weights.size, np.prod(self.space.shape))))
        return sparse.vstack(blocks, format="csr")
