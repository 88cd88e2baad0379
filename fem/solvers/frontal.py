"""Cholesky's method, straight from the cells' own matrices: the multifrontal method of Duff and Reid (1983).

Cells are merged into ever larger dense fronts. Each front eliminates the nodes that no other front still holds, and
hands what is left to the next. With a solid's many fields at each node, nearly all of the work is LAPACK's, and the
whole is several times quicker than a sparse library, whose matrix would first have to be built and copied.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise

import numpy as np
import scipy  # It loads a subpackage only when that is first used.
from scipy import sparse
from scipy.linalg import blas, lapack
from threadpoolctl import ThreadpoolController

from ...cases.arrays import Floats, Integers, Mask
from ..elements import CellMatrix
from . import linear

# A front that would eliminate only so many nodes is merged into the next, since copying it costs more than it saves.
_FEW_NODES = 2


@dataclass(eq=False)
class _Cell:
    unknowns: Integers
    """The unknown of each row of its matrix, or −1 for one that is held."""
    matrix: Callable[[], Floats]
    nodes: set[int]


@dataclass(eq=False)
class _Front:
    parts: "list[_Front | _Cell]"
    pivots: list[int]
    """The nodes that it eliminates."""
    nodes: set[int]
    """The nodes that it hands on."""
    own: slice = field(init=False)
    """The places of its pivots' unknowns in the order of elimination."""
    rest: Integers = field(init=False)
    """The places of the unknowns that it hands on."""
    lower: Floats = field(init=False)
    below: Floats = field(init=False)


def solver(
    matrix: CellMatrix, free: Mask, leaders: Integers, last: Sequence[int] = (), *, is_tangent: bool = False
) -> Callable[..., Floats]:
    """Factorises a matrix, and returns its solution as a function of the load. It is zero where `free` is False.

    Each unknown moves with its leader, and the load must be on the leaders alone. Raises `Unstable` for a tangent
    that is not positive definite. The unknowns `last` are eliminated last, node by node. The function can then be told
    how many of them to release, and holds the rest, as in `linear.released_in_turn`.
    """
    linear.require_room(int(free.sum()))
    is_coupled = np.any([region.is_coupled for region in matrix.regions], axis=0)
    is_coupled |= bool(matrix.others)  # A term on a line may join any of the fields.
    count, groups = scipy.sparse.csgraph.connected_components(is_coupled)
    # Fields along one axis are held together, so side by side they leave long runs of free unknowns.
    by_axis = np.argsort(np.tile(matrix.space.directions, matrix.space.shape[0]), kind="stable")
    numbers = np.where(free[leaders], leaders, -1).reshape(len(by_axis), -1)
    with _blas().limit(limits=1), linear.singular_as_error():
        try:
            # The symmetric and the antisymmetric mode of a linear problem are two problems.
            factors = [_Factors(matrix, by_axis[groups[by_axis] == each], numbers, last) for each in range(count)]
        except ArithmeticError:
            if is_tangent:
                raise linear.Unstable from None
            raise

    def solve_for(load: Floats, released: int = len(last)) -> Floats:
        solution = np.zeros_like(load)
        with _blas().limit(limits=1):
            for each in factors:
                solution[each.order] = each.solve(load[each.order], np.isin(each.order, last[released:]))
        return linear.finite(solution)

    return solve_for


@cache
def _blas() -> ThreadpoolController:
    """Fronts are too small to gain from threads, which would only spin."""
    return ThreadpoolController()


class _Factors:
    """The factors for some fields. `numbers` has the unknown of each field at each node, or −1 if that is held."""

    def __init__(self, matrix: CellMatrix, fields: Integers, numbers: Integers, last: Sequence[int]) -> None:
        size, cells = numbers.shape[1], []
        # Those of a node's unknowns that come last count as a node of their own, with a number above the mesh's.
        node_of = np.arange(numbers.size) % size
        node_of[list(last)] += size
        for region in matrix.regions:
            if (own := fields[region.is_coupled.diagonal()[fields]]).size:
                matrices = region.of_fields(own)
                for cell, unknowns in enumerate(numbers[own].T[region.cells.numbers]):
                    nodes = set(node_of[unknowns[unknowns >= 0]].tolist())
                    cells.append(_Cell(unknowns.ravel(), partial(matrices.__getitem__, cell), nodes))
        for columns, dense in matrix.at_points:
            unknowns = numbers.ravel()[columns]
            cells.append(_Cell(unknowns, dense.copy, set(node_of[unknowns[unknowns >= 0]].tolist())))
        self._fronts = _fronts(
            [each for each in cells if each.nodes], size, list(dict.fromkeys(node_of[list(last)].tolist()))
        )

        nodes_in_order = np.array([node for front in self._fronts for node in front.pivots], int)
        unknowns = fields * size + nodes_in_order[:, None] % size
        is_pivot = np.isin(unknowns, np.concatenate([[-1], *(each.unknowns for each in cells)]))
        is_pivot &= node_of[unknowns] == nodes_in_order[:, None]
        self.order = unknowns[is_pivot]
        self._places = np.full(numbers.size + 1, -1)  # The last stands for every unknown that is held.
        self._places[self.order] = np.arange(len(self.order))
        ends = np.append(0, is_pivot.sum(axis=1).cumsum())[np.cumsum([0, *(len(each.pivots) for each in self._fronts)])]
        for front, (start, stop) in zip(self._fronts, pairwise(ends.tolist()), strict=True):
            places = np.unique(np.concatenate([self._places_of(each) for each in front.parts]))
            front.own, front.rest = slice(start, stop), places[places >= stop]
        self._allocate()
        for front in self._fronts:
            if not front.nodes:
                self._eliminate(front)

    def solve(self, load: Floats, is_held: Mask) -> Floats:
        """The solution for a load, which is overwritten. It can hold some of the last unknowns. All are in order."""
        for front in self._fronts:
            load[front.own] = blas.dtrsv(front.lower, load[front.own], lower=True)
            load[front.rest] -= front.below @ load[front.own]
        load[is_held] = 0
        for front in reversed(self._fronts):
            left = load[front.own] - load[front.rest] @ front.below
            load[front.own] = blas.dtrsv(front.lower, left, lower=True, trans=1)
        return load

    def _places_of(self, part: _Front | _Cell) -> Integers:
        return part.rest if isinstance(part, _Front) else self._places[part.unknowns]

    def _allocate(self) -> None:
        """Gives all factors one block of memory, which the system can supply in large pages."""
        counts = [(front.own.stop - front.own.start, len(front.rest)) for front in self._fronts]
        block = np.zeros(sum(own * (own + rest) for own, rest in counts))
        for front, (own, rest) in zip(self._fronts, counts, strict=True):
            lower, below, block = np.split(block, [own * own, own * (own + rest)])
            front.lower, front.below = lower.reshape(own, own).T, below.reshape(own, rest).T

    def _eliminate(self, front: _Front) -> Floats:
        """Factorises a front after those that feed it, and returns the lower triangle of what it hands on."""
        handed_on = {each: self._eliminate(each) for each in front.parts if isinstance(each, _Front)}
        count, left = len(front.lower), np.zeros((len(front.rest),) * 2, order="F")
        for part in front.parts:
            matrix = handed_on.pop(part) if isinstance(part, _Front) else part.matrix().T
            runs = _runs(self._places_of(part), front)
            for number, (columns, to_columns, is_pivot_column) in enumerate(runs):
                for rows, to_rows, is_pivot_row in runs[number:]:
                    target = front.lower if is_pivot_row else front.below if is_pivot_column else left
                    target[to_rows, to_columns] += matrix[rows, columns]
        if lapack.dpotrf(front.lower, lower=True, overwrite_a=True, clean=False)[1]:
            raise ArithmeticError(f"a front of {count} unknowns is not positive definite")
        if not left.size:
            return left
        blas.dtrsm(1.0, front.lower, front.below, side=1, lower=True, trans_a=1, overwrite_b=True)
        return np.asarray(blas.dsyrk(-1.0, front.below, 1.0, left, lower=True, overwrite_c=True))


def _runs(places: Integers, front: _Front) -> list[tuple[slice, slice, bool]]:
    """The unbroken runs of a part's rows, in order: each with its rows in the front, and whether they are pivots."""
    count = len(front.lower)
    rows = np.where(places < front.own.stop, places - front.own.start, count + np.searchsorted(front.rest, places))
    rows[places < 0] = -2
    starts = np.flatnonzero((np.diff(rows, prepend=-9) != 1) | (rows == count))
    runs = []
    for row, start, stop in sorted(zip(rows[starts].tolist(), starts.tolist(), [*starts[1:], len(rows)], strict=True)):
        if row >= 0:
            first = row if row < count else row - count
            runs.append((slice(start, stop), slice(first, first + stop - start), row < count))
    return runs


def _fronts(cells: list[_Cell], size: int, last: list[int]) -> list[_Front]:
    """The fronts, each after those that feed it. The `last` nodes are numbered from `size`, and share one front."""
    holders: list[list[_Front | _Cell]] = [[] for _ in range(2 * size)]
    for cell in cells:
        for node in cell.nodes:
            holders[node].append(cell)
    members = [(number, node) for number, cell in enumerate(cells) for node in cell.nodes if node < size]
    incidence = sparse.csc_array((np.ones(len(members)), np.transpose(members).reshape(2, -1)), (len(cells), size))
    fronts: dict[_Front, None] = {}
    for node in linear.minimum_degree_order(incidence.T @ incidence + sparse.eye_array(size)).tolist():
        if not (parts := holders[node]):
            continue
        front = _Front([], [], set().union(*(each.nodes for each in parts)))
        for each in parts:
            if isinstance(each, _Front) and (len(each.pivots) <= _FEW_NODES or len(each.nodes) == len(front.nodes)):
                front.parts += each.parts
                front.pivots += each.pivots
                del fronts[each]
            else:
                front.parts.append(each)
        for member in sorted(front.nodes):
            others = [each for each in holders[member] if each not in parts]
            holders[member] = [*others, front] if others or member >= size else []
            if not holders[member]:
                front.pivots.append(member)
                front.nodes.remove(member)
        fronts[front] = None
    if parts := list(dict.fromkeys(each for node in last for each in holders[node])):
        fronts[_Front(parts, [node for node in last if holders[node]], set())] = None
    return list(fronts)
