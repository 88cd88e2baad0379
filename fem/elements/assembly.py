"""The assembler, which sums terms of the form ∫ test · coefficient · trial into one sparse matrix."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...cases.arrays import Floats, Integers
from .space import CellStrain, Space
from .strain import Strain
from .triangle import Cells, numbering


class Term(NamedTuple):
    """The form ∫ test · coefficient · trial. The coefficient is a number or a matrix, uniform or by point."""

    test: Strain
    coefficient: Any
    trial: Strain


def assemble(terms: Iterable[Term]) -> Any:
    """The sum of one or more terms. Those that are uniform over a region take a way that is several times quicker."""
    forms: dict[Cells, Any] = {}
    tests, trials, matrices = [], [], []
    for test, coefficient, trial in terms:
        if isinstance(test, CellStrain) and isinstance(trial, CellStrain) and np.ndim(coefficient) == 2:
            space, forms[test.cells] = test.space, forms.get(test.cells, 0) + uniform_form(test, coefficient, trial)
        else:
            weighted = (coefficient[..., None] if np.ndim(coefficient) == 2 else coefficient) * test.weights
            tests.append(test.matrix)
            trials.append(trial.combined(weighted).matrix)
    if forms:
        matrices.append(_over_cells(space, forms))
    if tests:
        left, right = (sparse.vstack(each, format="csr") if len(each) > 1 else each[0] for each in (tests, trials))
        matrices.append(left.T.tocsr() @ right)
    return sum(matrices[1:], matrices[0])


def uniform_form(test: CellStrain, coefficient: Floats, trial: CellStrain) -> Floats:
    """The weights (operators, fields, operators, fields) that a uniform term puts on a scalar field's integrals."""
    pairs = zip(test.by_image, trial.by_image, strict=True)
    forms = [np.tensordot(left, np.tensordot(coefficient, right, 1), (0, 0)) for left, right in pairs]
    return np.asarray(sum(forms) / len(forms))


def _over_cells(space: Space, forms: dict[Cells, Floats]) -> Any:
    """The matrix of uniform terms. Each region has the sum of their `uniform_form`.

    Every pair of fields that is coupled has the same pattern of entries, so the matrix is filled in place.
    """
    columns, starts, entries = space.mesh.kept(("pattern", space.bends), lambda: _pattern(space))
    is_coupled = np.any([form.any(axis=(0, 2)) for form in forms.values()], axis=0)
    counts, lengths, size = is_coupled.sum(axis=1), np.diff(starts), space.shape[2]
    row_starts = np.append(0, np.outer(counts, lengths).cumsum()).astype(np.int32)
    data, indices = np.zeros(row_starts[-1], np.result_type(*forms.values())), np.empty(row_starts[-1], np.int32)
    row_start, row_length = starts[:-1].repeat(lengths), lengths.repeat(lengths)
    in_order = np.arange(len(columns), dtype=np.int32)

    for row, column in np.argwhere(is_coupled):
        block = np.zeros(len(columns), data.dtype)
        for cells, form in forms.items():
            if (weights := form[:, row, :, column]).any():
                places = _places(cells, entries, len(columns))
                block[places] += sum(weights[a, b] * _product(cells, a, b) for a, b in np.argwhere(weights).tolist())
        before = int(is_coupled[row, :column].sum())
        at = row_starts[row * size] + in_order + int(counts[row] - 1) * row_start + before * row_length
        data[at], indices[at] = block, columns + column * size
    matrix = sparse.csr_array((data, indices, row_starts), (len(counts) * size,) * 2)
    matrix.eliminate_zeros()
    return matrix


def _pattern(space: Space) -> tuple[Integers, Integers, Integers]:
    """The columns and the rows' starts of a scalar field's matrix, and where each cell's entries fall in it."""
    numbers = numbering(space.mesh, with_bubbles=space.bends).astype(np.int32)
    pairs = numbers.repeat(numbers.shape[1]), np.tile(numbers, numbers.shape[1]).ravel()
    pattern = sparse.csr_array((np.ones(len(pairs[0]), np.int32), pairs), (space.shape[2],) * 2)
    pattern.data[:] = np.arange(pattern.nnz)
    return pattern.indices, pattern.indptr, pattern[pairs].reshape(len(numbers), -1)


def _places(cells: Cells, entries: Integers, count: int) -> Any:
    """The entries of the pattern that a region reaches."""
    if "places" not in cells.integrals:
        is_reached = np.zeros(count, bool)
        is_reached[own := entries[cells.members].ravel()] = True
        cells.integrals["places"] = np.flatnonzero(is_reached)
        cells.integrals["entries"] = (is_reached.cumsum(dtype=np.int32) - 1)[own]
    return cells.integrals["places"]


def _product(cells: Cells, first: int, second: int) -> Floats:
    """The integral of one operator on a test function times another on a trial function, at a region's `_places`."""
    if (first, second) not in cells.integrals:
        local = (cells.operators[first] * cells.weights[:, None]) @ cells.operators[second].swapaxes(1, 2)
        cells.integrals[first, second] = np.bincount(cells.integrals["entries"], local.ravel())
    return cells.integrals[first, second]
