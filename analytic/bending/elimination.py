"""The equations of a Ritz series on blocks, solved by Cholesky's method from the outermost band inwards.

The terms that belong to one block alone are eliminated first. Each band then passes a dense stiffness on to the band
inside it. Any terms that are prescribed are never eliminated, so what is left at the end is their own stiffness.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, blas, lapack

from ...cases.arrays import Floats, Integers


class Group(NamedTuple):
    """Blocks that have the same fields. Their `matrices` (blocks, n, n) couple the terms of these `numbers`."""

    matrices: Floats
    numbers: Integers
    bands: Integers
    inner: int
    """How many of a block's terms, which come first, belong to it alone."""


class _Step(NamedTuple):
    """Some terms have been eliminated. Their stiffness is L Lᵀ, and their coupling with the `rest` is L W."""

    terms: Integers
    rest: Integers
    factor: Floats
    coupling: Floats


class _Condensed(NamedTuple):
    """The same for the inner terms of each block of a group, with the inverse of L."""

    terms: Integers
    rest: Integers
    inverses: Floats
    couplings: Floats


class Factors:
    """The terms from `free` up to `size` are prescribed, and the number `size` marks one that is held at zero.

    It raises `LinAlgError` if the free terms are not stable.
    """

    def __init__(self, groups: Sequence[Group], free: int, size: int) -> None:
        self._free, self._size, self._steps, self._condensed = free, size, list[_Step](), list[_Condensed]()
        by_band: dict[int, list[tuple[Integers, Floats]]] = {}
        innermost = np.full(size + 1, max(each.bands.max() for each in groups))
        for group in groups:
            outer = group.numbers[:, group.inner :]
            np.minimum.at(innermost, outer, group.bands[:, None])
            for band, terms, matrix in zip(group.bands.tolist(), outer, self._condense(group), strict=True):
                by_band.setdefault(band, []).append((terms, matrix))
        innermost[free:] = -1
        rest: Integers = np.zeros(0, int)
        stiffness: Floats = np.zeros((0, 0))
        for band, own in sorted(by_band.items(), reverse=True):
            present = np.setdiff1d(np.concatenate([rest, *(terms for terms, _ in own)]), size)
            done = innermost[present] == band
            order, places = np.concatenate([present[done], present[~done]]), np.full(size + 1, len(present))
            places[order] = np.arange(len(order))
            front = np.zeros((len(order) + 1,) * 2)
            for terms, matrix in ((rest, stiffness), *own):
                # A block at the centre has one term at several nodes, so repeated places must add up.
                np.add.at(front.ravel(), (places[terms, None] * len(front) + places[terms]).ravel(), matrix.ravel())
            rest, stiffness = self._eliminate(front[:-1, :-1], order, int(done.sum()))
        self.stiffness = stiffness
        """The stiffness of the prescribed terms, when all of the others are free to follow them."""

    def _condense(self, group: Group) -> Floats:
        matrices, numbers, _, inner = group
        is_free = numbers[:, :inner] < self._size
        own = matrices[:, :inner, :inner] * (is_free[:, None] & is_free[..., None])
        own[:, np.arange(inner), np.arange(inner)] += ~is_free
        inverses = np.array([lapack.dtrtri(each, lower=1)[0] for each in np.linalg.cholesky(own)])
        couplings = inverses @ (matrices[:, :inner, inner:] * is_free[..., None])
        self._condensed.append(_Condensed(numbers[:, :inner], numbers[:, inner:], inverses, couplings))
        return np.asarray(matrices[:, inner:, inner:] - couplings.swapaxes(1, 2) @ couplings)

    def _eliminate(self, front: Floats, order: Integers, count: int) -> tuple[Integers, Floats]:
        if not count:
            return order, front
        # The front is symmetric, and its transpose is stored as LAPACK wants it.
        factor, failed = lapack.dpotrf(front.T[:count, :count], lower=1)
        if failed:
            raise LinAlgError("the stiffness is not positive definite")
        coupling = blas.dtrsm(1.0, factor, front[:count, count:].T, side=1, lower=1, trans_a=1).T
        self._steps.append(_Step(order[:count], order[count:], factor, coupling))
        return order[count:], front[count:, count:] - coupling.T @ coupling

    def __call__(self, loads: Floats) -> Floats:
        """The coefficients (size, ...) under some loads (size, ...), with the prescribed terms at zero."""
        return self.expanded(self.reduced(loads.reshape(self._size, -1)), 0.0).reshape(loads.shape)

    def reduced(self, loads: Floats) -> Floats:
        """The forward half of a solve, for loads (size, n). Its rows at the prescribed terms are the loads on those."""
        found = np.vstack([loads, np.zeros(loads.shape[1])])
        for terms, rest, inverses, couplings in self._condensed:
            found[terms] = inner = inverses @ (found[terms] * (terms < self._size)[..., None])
            for column, passed in enumerate((inner.swapaxes(1, 2) @ couplings).swapaxes(0, 1)):
                found[:, column] -= np.bincount(rest.ravel(), passed.ravel(), len(found))
        for step in self._steps:
            found[step.terms] = own = _substituted(step.factor, found[step.terms], is_backwards=False)
            found[step.rest] -= step.coupling.T @ own
        return found[:-1]

    def expanded(self, reduced: Floats, prescribed: Floats | float) -> Floats:
        """The backward half of a solve, with the prescribed terms at these values."""
        found = np.vstack([reduced, np.zeros(reduced.shape[1])])
        found[self._free : self._size] = prescribed
        for step in self._steps[::-1]:
            own = found[step.terms] - step.coupling @ found[step.rest]
            found[step.terms] = _substituted(step.factor, own, is_backwards=True)
        for terms, rest, inverses, couplings in self._condensed:
            found[terms] = inverses.swapaxes(1, 2) @ (found[terms] - couplings @ found[rest])
        return found[:-1]


def _substituted(lower: Floats, loads: Floats, *, is_backwards: bool) -> Floats:
    """Solves with a lower triangle, or with its transpose. A single column has a far faster routine."""
    if loads.shape[1] == 1:
        return np.asarray(blas.dtrsv(lower, loads[:, 0], lower=1, trans=int(is_backwards))[:, None])
    return np.asarray(blas.dtrsm(1.0, lower, loads, lower=1, trans_a=int(is_backwards)))
