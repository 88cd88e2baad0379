"""A symmetric matrix that is kept as its terms, and is only ever formed one cell at a time.

A solid has dozens of coupled fields at each node. Its sparse matrix would take far longer to build than to factorise.
"""

import hashlib
from collections.abc import Hashable, Iterable
from functools import cached_property

import numpy as np

from ...cases.arrays import Floats, Integers
from .assembly import Term, uniform_form
from .space import CellStrain
from .strain import times
from .triangle import Cells


class CellMatrix:
    """The sum of some terms, whose strains lie over regions of one space. A few `others` may lie along lines."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self.terms, by_cells = list(terms), dict[Cells, list[Term]]()
        self.others: list[Term] = []
        for term in (each for each in self.terms if np.any(each.coefficient)):
            assert term.trial is term.test
            if isinstance(term.test, CellStrain):
                self.space = term.test.space
                by_cells.setdefault(term.test.cells, []).append(term)
            else:
                self.others.append(term)
        self._by_cells = by_cells

    def __add__(self, other: "CellMatrix") -> "CellMatrix":
        return CellMatrix([*self.terms, *other.terms])

    def __matmul__(self, unknowns: Floats) -> Floats:
        return np.sum([test.work(times(each, trial.of(unknowns))) for test, each, trial in self.terms], axis=0)

    @cached_property
    def regions(self) -> list["RegionMatrix"]:
        return [RegionMatrix(cells, terms) for cells, terms in self._by_cells.items()]

    @cached_property
    def key(self) -> Hashable:
        """What is equal for two matrices of linear parts that are the same, on one mesh that has been kept."""
        over_cells = (
            (cells, *(hashlib.sha256(each.tobytes()).digest() for term in terms for each in _arrays_of(term)))
            for cells, terms in self._by_cells.items()
        )
        return *over_cells, *(unknowns.tobytes() + matrix.tobytes() for unknowns, matrix in self.at_points)

    @cached_property
    def at_points(self) -> list[tuple[Integers, Floats]]:
        """The unknowns and the dense matrix at each point of integration of the `others`."""
        found = []
        for strain, coefficient, _ in self.others:
            count = len(strain.weights)
            weighted = strain.combined(
                np.multiply(coefficient[..., None] if np.ndim(coefficient) == 2 else coefficient, strain.weights)
            )
            for point in range(count):
                rows, forces = strain.matrix[point::count], weighted.matrix[point::count]
                unknowns = np.unique(rows.indices)
                found.append((unknowns, rows[:, unknowns].toarray().T @ forces[:, unknowns].toarray()))
        return found

    def diagonal(self) -> Floats:
        """Stands in for the diagonal, where it matters only which entries are zero. All others are given as 1."""
        found = np.zeros((len(self.regions[0].is_coupled), self.space.shape[2]))
        for region in self.regions:
            found[np.ix_(region.is_coupled.diagonal(), region.cells.numbers.ravel())] = 1
        for unknowns, matrix in self.at_points:
            found.ravel()[unknowns[matrix.diagonal() != 0]] = 1
        return found.ravel()


def _arrays_of(term: Term) -> tuple[Floats, Floats]:
    assert isinstance(term.test, CellStrain)
    return term.test.by_image, term.coefficient


class RegionMatrix:
    """The terms over one region. `is_coupled` says which pairs of fields they join, over all modes."""

    def __init__(self, cells: Cells, terms: list[Term]) -> None:
        self.cells, self._varying = cells, list[tuple[Floats, Floats]]()
        shape = _arrays_of(terms[0])[0].shape[2:]
        self._form = np.zeros((*shape, *shape))
        is_coupled = np.zeros((shape[1], shape[1]), bool)
        for strain, coefficient, _ in terms:
            assert isinstance(strain, CellStrain)
            if np.ndim(coefficient) == 2:
                self._form += uniform_form(strain, coefficient, strain)
                continue
            by_cell = (coefficient * strain.weights).reshape(*coefficient.shape[:2], -1, *cells.weights.shape)
            self._varying.append((strain.by_image, by_cell.transpose(3, 2, 4, 0, 1)))
            is_used = strain.by_image.any(axis=(0, 1, 2))
            is_coupled |= np.outer(is_used, is_used)
        # Where the two images cancel, round-off is left, and must not join the modes.
        sizes = np.abs(self._form).max(axis=(0, 2))
        self.is_coupled = is_coupled | (sizes > 1e-13 * np.sqrt(np.outer(sizes.diagonal(), sizes.diagonal())))

    def of_fields(self, fields: Integers) -> "CellMatrices":
        form = self._form[:, fields][..., fields]
        varying = [(coefficients[..., fields], by_cell) for coefficients, by_cell in self._varying]
        return CellMatrices(self.cells, form, varying)


class CellMatrices:
    """The dense matrix of each cell in a region. Its rows run over the cell's nodes, and within those over fields."""

    def __init__(self, cells: Cells, form: Floats, varying: list[tuple[Floats, Floats]]) -> None:
        self._operators, self._fields = np.stack(cells.operators, axis=1), form.shape[1]
        first, second = np.nonzero(form.any(axis=(1, 3)))
        weighted = self._operators * cells.weights[:, None, None]
        self._integrals = np.einsum("cpiq,cpjq->cijp", weighted[:, first], self._operators[:, second], optimize=True)
        self._form = form[first, :, second].reshape(len(first), self._fields**2)
        self._varying = [(np.flatnonzero(each.any(axis=(0, 1, 2))), each, by_cell) for each, by_cell in varying]

    def __getitem__(self, cell: int) -> Floats:
        nodes, fields = self._operators.shape[2], self._fields
        by_nodes = (self._integrals[cell].reshape(nodes**2, -1) @ self._form).reshape(nodes, nodes, fields, fields)
        for used, coefficients, by_cell in self._varying:
            if used.size and by_cell[cell].any():
                # The strains of each image at each point, shaped (images, points, components, nodes × fields).
                strains = np.tensordot(self._operators[cell], coefficients[..., used], (0, 2)).transpose(2, 1, 3, 0, 4)
                strains = strains.reshape(*strains.shape[:3], -1)
                stresses = (by_cell[cell] @ strains).reshape(-1, strains.shape[3])
                own = (strains.reshape(stresses.shape).T @ stresses).reshape(nodes, len(used), nodes, len(used))
                by_nodes[:, :, used[:, None], used] += own.swapaxes(1, 2)
        return by_nodes.swapaxes(1, 2).reshape(nodes * fields, -1)
