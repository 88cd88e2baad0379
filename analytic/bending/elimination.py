"""The equations of a Ritz series on blocks, solved by Cholesky's method from the outermost band inwards.

The terms that belong to one block alone are eliminated first. Each band then passes a dense stiffness on to the band
inside it. Any terms that are prescribed are never eliminated, so what is left at the end is their own stiffness.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, blas, lapack

from ...cases.arrays import Floats, Integers


class _Step(NamedTuple):
    """Some terms have been eliminated. Their stiffness is L Lᵀ, and their coupling with the `rest` is L W."""

    terms: Integers
    rest: Integers
    factor: Floats
    coupling: Floats


class Factors:
    """`matrices` (blocks, n, n) couple the terms that have these `numbers` (blocks, n), and `bands` has each block's.

    The terms from `free` up to `size` are prescribed, and the number `size` marks one that is held at zero.
    A block's first `inner` terms are its own. It raises `LinAlgError` if the free terms are not stable.
    """

    def __init__(self, matrices: Floats, numbers: Integers, bands: Integers, inner: int, free: int, size: int) -> None:
        self._free, self._size, self._steps = free, size, list[_Step]()
        self._inner, self._outer = numbers[:, :inner], numbers[:, inner:]
        condensed = self._condense(matrices, inner)
        innermost = np.full(size + 1, bands.max())
        np.minimum.at(innermost, self._outer, bands[:, None])
        innermost[free:] = -1
        rest: Integers = np.zeros(0, int)
        stiffness: Floats = np.zeros((0, 0))
        for band in np.unique(bands)[::-1]:
            own = self._outer[bands == band]
            present = np.setdiff1d(np.union1d(rest, own), size)
            done = innermost[present] == band
            order, places = np.concatenate([present[done], present[~done]]), np.full(size + 1, len(present))
            places[order] = np.arange(len(order))
            front = np.zeros((len(order) + 1,) * 2)
            front[np.ix_(places[rest], places[rest])] = stiffness
            for terms, matrix in zip(places[own], condensed[bands == band], strict=True):
                # A block at the centre has one term at several nodes, so repeated places must add up.
                np.add.at(front.ravel(), (terms[:, None] * len(front) + terms).ravel(), matrix.ravel())
            rest, stiffness = self._eliminate(front[:-1, :-1], order, int(done.sum()))
        self.stiffness = stiffness
        """The stiffness of the prescribed terms, when all of the others are free to follow them."""

    def _condense(self, matrices: Floats, inner: int) -> Floats:
        is_free = self._inner < self._size
        own = matrices[:, :inner, :inner] * (is_free[:, None] & is_free[..., None])
        own[:, np.arange(inner), np.arange(inner)] += ~is_free
        self._inverses = np.array([lapack.dtrtri(each, lower=1)[0] for each in np.linalg.cholesky(own)])
        self._couplings = self._inverses @ (matrices[:, :inner, inner:] * is_free[..., None])
        return np.asarray(matrices[:, inner:, inner:] - self._couplings.swapaxes(1, 2) @ self._couplings)

    def _eliminate(self, front: Floats, order: Integers, count: int) -> tuple[Integers, Floats]:
        if not count:
            return order, front
        factor, failed = lapack.dpotrf(front[:count, :count], lower=1)
        if failed:
            raise LinAlgError("the stiffness is not positive definite")
        coupling = blas.dtrsm(1.0, factor, front[:count, count:], lower=1)
        self._steps.append(_Step(order[:count], order[count:], factor, coupling))
        return order[count:], front[count:, count:] - coupling.T @ coupling

    def __call__(self, loads: Floats) -> Floats:
        """The coefficients (size, ...) under some loads (size, ...), with the prescribed terms at zero."""
        return self.expanded(self.reduced(loads.reshape(self._size, -1)), 0.0).reshape(loads.shape)

    def reduced(self, loads: Floats) -> Floats:
        """The forward half of a solve, for loads (size, n). Its rows at the prescribed terms are the loads on those."""
        found = np.vstack([loads, np.zeros(loads.shape[1])])
        inner = self._inverses @ (found[self._inner] * (self._inner < self._size)[..., None])
        found[self._inner] = inner
        for column, passed in enumerate((inner.swapaxes(1, 2) @ self._couplings).swapaxes(0, 1)):
            found[:, column] -= np.bincount(self._outer.ravel(), passed.ravel(), len(found))
        for step in self._steps:
            found[step.terms] = own = blas.dtrsm(1.0, step.factor, found[step.terms], lower=1)
            found[step.rest] -= step.coupling.T @ own
        return found[:-1]

    def expanded(self, reduced: Floats, prescribed: Floats | float) -> Floats:
        """The backward half of a solve, with the prescribed terms at these values."""
        found = np.vstack([reduced, np.zeros(reduced.shape[1])])
        found[self._free : self._size] = prescribed
        for step in self._steps[::-1]:
            own = found[step.terms] - step.coupling @ found[step.rest]
            found[step.terms] = blas.dtrsm(1.0, step.factor, own, lower=1, trans_a=1)
        found[self._inner] = self._inverses.swapaxes(1, 2) @ (found[self._inner] - self._couplings @ found[self._outer])
        return found[:-1]
