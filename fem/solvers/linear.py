"""Sparse linear systems."""

import contextlib
import importlib.util
import os
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu, splu

from ...cases import MissingDependencyError, SolveError
from ...cases.arrays import Floats, Integers, Mask
from . import reuse

MOST_UNKNOWNS = 1_000_000

Substitution = Callable[[Any], Any]

_NO_PIVOTING = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
_WHOLE, _LOWER, _UPPER, _PERMUTE, _PERMUTE_BACK = 0, 4, 5, 7, 8  # CHOLMOD's numbers for its kinds of solve.
_cholmod_options = threading.Lock()


class Unstable(SolveError):
    """A tangent stiffness is not positive definite."""

    def __init__(self, message: str = "the tangent stiffness is not positive definite.") -> None:
        super().__init__(message)


@dataclass
class Workspace:
    """CHOLMOD's last matrix and its factors. The next matrix with the same pattern of entries overwrites both.

    That saves ordering the unknowns again, but spoils any earlier solver that was made in the same workspace.
    """

    pattern: tuple[bytes, bytes] | None = None
    matrix: Any = None
    factors: Any = None


def solver_name() -> str:
    """The solver to use: "cholmod" if cvxopt is installed, else "superlu". BONDLINE_SOLVER overrides the choice."""
    available = ["cholmod", "superlu"] if importlib.util.find_spec("cvxopt") else ["superlu"]
    name = os.environ.get("BONDLINE_SOLVER") or available[0]
    if name not in available:
        raise MissingDependencyError(
            f"BONDLINE_SOLVER={name} is not available. Use superlu; or cholmod, after `python -m pip install cvxopt`."
        )
    return name


def solve(matrix: Any, load: Floats, free: Mask) -> Floats:
    """Solve a sparse, symmetric, positive definite linear system in which some unknowns are fixed at zero.

    :param matrix: The stiffness matrix for all unknowns.
    :param load: The right-hand side for all unknowns.
    :param free: A Boolean mask that is False for each fixed unknown.
    :returns: The values of all unknowns, with zero for the fixed ones.
    :raises SolveError: If the factorisation finds the matrix singular.
    """
    return solver(matrix, free)(load)


def solver(matrix: Any, free: Mask) -> Substitution:
    """Factorises a symmetric positive definite matrix, and returns `solve` as a function of the load."""
    name = solver_name()
    reduced = _upper(matrix, free) if name == "cholmod" else _reduced(matrix, free)
    factorise = _cholmod_factors if name == "cholmod" else lambda each: _superlu_factors(each).solve
    with singular_as_error():
        return _on_all_unknowns(reuse.kept(name, reduced, lambda: factorise(reduced)), free)


def stable_solver(matrix: Any, free: Mask, workspace: Workspace | None = None) -> Substitution:
    """Factorises a symmetric tangent as `solver` does, and raises `Unstable` if it is not positive definite."""
    reduced = _upper(matrix, free) if solver_name() == "cholmod" else _reduced(matrix, free)
    with contextlib.suppress(ArithmeticError, RuntimeError):
        if solver_name() == "cholmod":
            return _on_all_unknowns(_cholmod_factors(reduced, workspace=workspace), free)
        if ((factors := _superlu_factors(reduced)).U.diagonal() > 0).all():
            return _on_all_unknowns(factors.solve, free)
    raise Unstable


def damped_solver(matrix: Any, free: Mask) -> Substitution:
    """Factorises a complex symmetric matrix whose real part is positive definite, for complex loads."""
    return _on_all_unknowns(_superlu_factors(_reduced(matrix, free)).solve, free)


def pivoting_solver(matrix: Any, free: Mask) -> Substitution:
    """Factorises any matrix. It is scaled to a unit diagonal first, since beams mix deflections and slopes."""
    reduced = _reduced(matrix, free)
    with singular_as_error():
        scale = sparse.diags_array(np.abs(reduced.diagonal()) ** -0.5)
        factors = splu(sparse.csc_array(scale @ reduced @ scale))
    return _on_all_unknowns(lambda load: scale @ factors.solve(scale @ load), free)


def solve_unsymmetric(matrix: Any, load: Floats, free: Mask) -> Floats:
    return pivoting_solver(matrix, free)(load)


def released_in_turn(matrix: Any, load: Floats, free: Mask, last: Integers) -> Callable[[int], Floats]:
    """A function that solves with only the first so many of the unknowns `last` free, from one factorisation.

    Eliminating them last and in order condenses the matrix onto them. A leading part of Cholesky's factor is the
    factor of the leading part, so holding the rest is a matter of zeroing them between the two substitutions.
    """
    is_inner = free.copy()
    is_inner[last] = False
    with singular_as_error():
        order = np.concatenate([np.flatnonzero(is_inner)[_sparing_order(_reduced(matrix, is_inner))], last])
        reduced = _reduced(matrix, order)
        forward, backward = reuse.kept(("halves", solver_name()), reduced, lambda: _substitutions(reduced))
    halfway = forward(load[order])

    def solve_for(count: int) -> Floats:
        solution, is_released = np.zeros_like(load), np.arange(len(order)) < len(order) - len(last) + count
        solution[order] = backward(np.where(is_released, halfway, 0))
        return finite(solution)

    return solve_for


def _on_all_unknowns(solve_free: Substitution, free: Mask) -> Substitution:
    def solve_for(load: Floats) -> Floats:
        solution = np.zeros_like(load)
        solution[free] = solve_free(load[free])
        return finite(solution)

    return solve_for


def _reduced(matrix: Any, free: Mask | Integers) -> Any:
    """The rows and columns that are free, or that are listed, in that order."""
    chosen = np.flatnonzero(free) if free.dtype == bool else free
    require_room(len(chosen))
    reduced = sparse.csr_array(matrix)[chosen].tocsc()[:, chosen]
    reduced.eliminate_zeros()
    return reduced


def _upper(matrix: Any, free: Mask) -> Any:
    """The upper triangle of `_reduced`, which is all that Cholesky's method needs, with far less copying."""
    matrix, count = sparse.csr_array(matrix), int(free.sum())
    require_room(count)
    renumbered, lengths = np.where(free, free.cumsum() - 1, -1).astype(np.int32), np.diff(matrix.indptr)
    columns = renumbered[matrix.indices]
    kept = np.flatnonzero(columns >= np.where(free, renumbered, np.int32(count)).repeat(lengths))
    starts = np.append(np.searchsorted(kept, matrix.indptr[:-1][free]), len(kept)).astype(np.int32)
    return sparse.csr_array((matrix.data[kept], columns[kept], starts), (count, count))


def require_room(unknowns: int) -> None:
    if unknowns > MOST_UNKNOWNS:
        raise SolveError(f"the mesh has {unknowns:,} unknowns, over the limit of {MOST_UNKNOWNS:,}.")


@contextlib.contextmanager
def singular_as_error() -> Iterator[None]:
    try:
        yield
    except (SolveError, MissingDependencyError):
        raise
    except (ArithmeticError, RuntimeError) as error:
        raise SolveError(
            "the stiffness matrix is singular. Check the case for values that are far too large or too small."
        ) from error


def finite(solution: Floats) -> Floats:
    if not np.isfinite(solution).all():
        raise SolveError("the solution is not finite. Check the case for values that are far too large or too small.")
    return solution


def _sparing_order(matrix: Any) -> Integers:
    """An order of elimination that fills in little."""
    if solver_name() == "cholmod":
        from cvxopt import amd

        return np.asarray(amd.order(_for_cholmod(sparse.triu(matrix, format="csr")))).ravel()
    return minimum_degree_order(matrix)


def minimum_degree_order(matrix: Any) -> Integers:
    """SuperLU's order of elimination. Dropping every entry of its factors leaves only the cost of the ordering."""
    factors = spilu(sparse.csc_array(matrix), drop_tol=1, fill_factor=1, permc_spec="MMD_AT_PLUS_A", **_NO_PIVOTING)
    return np.argsort(factors.perm_c)


def _substitutions(matrix: Any) -> tuple[Substitution, Substitution]:
    """The forward and the backward substitution, with the unknowns eliminated in their own order."""
    if solver_name() == "cholmod":
        steps = _cholmod_factors(sparse.triu(matrix, format="csr"), in_order=True)
        forwards, backwards = ((_PERMUTE, half, _PERMUTE_BACK) for half in (_LOWER, _UPPER))
        return partial(steps, systems=forwards), partial(steps, systems=backwards)
    factors = splu(matrix, permc_spec="NATURAL", **_NO_PIVOTING)
    lower, place = factors.L, factors.perm_c

    def forward(load: Floats) -> Floats:
        return np.asarray(factors.U @ factors.solve(load)[np.argsort(place)])[place]

    return forward, lambda halfway: factors.solve((lower @ halfway[np.argsort(place)])[place])


def _superlu_factors(matrix: Any) -> Any:
    # Without pivoting, and ordered for a symmetric matrix, this is two to three times faster than the default.
    return splu(matrix, permc_spec="MMD_AT_PLUS_A", **_NO_PIVOTING)


def _for_cholmod(upper: Any) -> Any:
    import cvxopt

    # The rows of an upper triangle are the columns of the lower one, which is what CHOLMOD reads.
    columns = np.arange(upper.shape[0]).repeat(np.diff(upper.indptr))
    # cvxopt reads indices far quicker from its own matrices of 64-bit integers.
    triplets = (cvxopt.matrix(each) for each in (upper.data, upper.indices.astype(np.int64), columns))
    return cvxopt.spmatrix(*triplets, upper.shape)


def _analysed(upper: Any, *, in_order: bool) -> tuple[Any, Any]:
    """CHOLMOD's copy of a matrix, and the order and the pattern of its factors."""
    import cvxopt
    from cvxopt import cholmod

    given = _for_cholmod(upper)
    with _cholmod_options:
        theirs = cholmod.options
        try:
            cholmod.options = {"nmethods": 1} if in_order else {}
            order = {"p": cvxopt.matrix(np.arange(upper.shape[0]))} if in_order else {}
            return given, cholmod.symbolic(given, **order)
        finally:
            cholmod.options = theirs


def _cholmod_factors(
    upper: Any, *, in_order: bool = False, workspace: Workspace | None = None
) -> Callable[..., Floats]:
    import cvxopt
    from cvxopt import cholmod

    if workspace is None:
        given, factors = _analysed(upper, in_order=in_order)
    else:
        upper.sort_indices()  # CHOLMOD's copy has its entries in this order.
        if (pattern := (upper.indptr.tobytes(), upper.indices.tobytes())) == workspace.pattern:
            workspace.matrix.V = cvxopt.matrix(upper.data)
        else:
            workspace.pattern, (workspace.matrix, workspace.factors) = pattern, _analysed(upper, in_order=in_order)
        given, factors = workspace.matrix, workspace.factors
    cholmod.numeric(given, factors)

    def solve_for(load: Floats, systems: tuple[int, ...] = (_WHOLE,)) -> Floats:
        solution = cvxopt.matrix(load)
        for system in systems:
            cholmod.solve(factors, solution, sys=system)
        return np.array(solution).reshape(load.shape)

    return solve_for
