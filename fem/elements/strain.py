"""A strain as a linear function of a model's unknowns. It is all that a part needs to know of its elements."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...cases.arrays import Floats


class Strain:
    """Some components of strain, slip or displacement at integration points, shaped (components, points).

    The sparse `matrix` has a row for each component at every point in turn. `weights` integrate over the points,
    which may be those of a `region` of a plane mesh.
    """

    def __init__(self, matrix: Any, weights: Floats, region: str | None = None) -> None:
        self.matrix, self.weights, self.region = matrix, weights, region

    def of(self, unknowns: Floats) -> Floats:
        return np.asarray(self.matrix @ unknowns).reshape(-1, len(self.weights))

    def work(self, stress: Floats) -> Floats:
        """The force on each unknown, ∫ Bᵀ stress, of a stress that is (components, points) or (components, 1)."""
        return np.asarray(self._transposed @ (stress * self.weights).ravel())

    @cached_property
    def _transposed(self) -> Any:
        return self.matrix.T

    def combined(self, mix: Any) -> "Strain":
        """The strain whose components are a matrix times these. The matrix has any shape that `times` takes."""
        count = len(self.weights)
        if np.ndim(mix) < 2:
            scales = np.broadcast_to(mix, (self.matrix.shape[0] // count, count))
            return Strain(scaled_rows(self.matrix, scales.ravel()), self.weights, self.region)
        rows, columns = mix.shape[:2]
        entries = np.broadcast_to(mix.reshape(rows, columns, -1), (rows, columns, count)).swapaxes(1, 2).flatten()
        places = np.tile((np.arange(count)[:, None] + count * np.arange(columns)).astype(np.int32).ravel(), rows)
        mixing = sparse.csr_array((entries, places, columns * np.arange(rows * count + 1, dtype=np.int32)))
        mixing.eliminate_zeros()
        return Strain(mixing @ self.matrix, self.weights, self.region)


def scaled_rows(matrix: Any, scales: Floats) -> Any:
    """A sparse matrix with its rows multiplied by one number, or each by its own."""
    matrix = matrix.tocsr()
    scales = np.broadcast_to(scales, matrix.shape[:1]).repeat(np.diff(matrix.indptr))
    return sparse.csr_array((matrix.data * scales, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)


def times(coefficient: Any, values: Floats) -> Floats:
    """Multiplies (components, points) by a number or a matrix. Either may have a last axis over the points."""
    if np.ndim(coefficient) == 3:
        return np.asarray(np.einsum("ijp,jp->ip", coefficient, values))
    return np.asarray(coefficient @ values if np.ndim(coefficient) == 2 else coefficient * values)
