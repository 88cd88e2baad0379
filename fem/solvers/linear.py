"""Sparse linear systems."""

import contextlib
import importlib.util
import os
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu, splu

from ...cases import MissingDependencyError, SolveError
from ...cases.arrays import Floats, Integers, Mask
from . import reuse

MOST_UNKNOWNS = 1_000_000

Substitution = Callable[[Floats], Floats]

_NO_PIVOTING = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
_WHOLE, _LOWER, _UPPER, _PERMUTE, _PERMUTE_BACK = 0, 4, 5, 7, 8  # CHOLMOD's numbers for its kinds of solve.
_cholmod_options = threading.Lock()


def solver_name() -> str:
    """ "cholmod" if cvxopt is installed, else "superlu". The variable BONDLINE_SOLVER overrides the choice."""
    available = ["cholmod", "superlu"] if importlib.util.find_spec("cvxopt") else ["superlu"]
    name = os.environ.get("BONDLINE_SOLVER") or available[0]
    if name not in available:
        raise MissingDependencyError(
            f"BONDLINE_SOLVER={name} is not available. Use superlu; or cholmod, after `python -m pip install cvxopt`."
        )
    return name


def solve(matrix: Any, load: Floats, free: Mask) -> Floats:
    """The solution that is zero wherever `free` is False, for a symmetric positive definite matrix."""
    return solver(matrix, free)(load)


def solver(matrix: Any, free: Mask) -> Substitution:
    """`solve` for many loads."""
    with _singular_as_error():
        factors = _factors(_reduced(matrix, free))

    def solve_for(load: Floats) -> Floats:
        solution = np.zeros_like(load)
        solution[free] = factors(load[free])
        return _finite(solution)

    return solve_for


def released_in_turn(matrix: Any, load: Floats, free: Mask, last: Integers) -> Callable[[int], Floats]:
    """`solve` with only the first so many of the unknowns `last` free, from one factorisation for any such count.

    Eliminating them last and in order condenses the matrix onto them. A leading part of Cholesky's factor is the
    factor of the leading part, so holding the rest is a matter of zeroing them between the two substitutions.
    """
    is_inner = free.copy()
    is_inner[last] = False
    with _singular_as_error():
        order = np.concatenate([np.flatnonzero(is_inner)[_sparing_order(_reduced(matrix, is_inner))], last])
        reduced = _reduced(matrix, order)
        forward, backward = reuse.kept(("halves", solver_name()), reduced, lambda: _substitutions(reduced))
    halfway = forward(load[order])

    def solve_for(count: int) -> Floats:
        solution = np.zeros_like(load)
        solution[order] = backward(halfway * (np.arange(len(order)) < len(order) - len(last) + count))
        return _finite(solution)

    return solve_for


def factorised(matrix: Any, free: Mask) -> Callable[[Floats], Floats] | None:
    """`solve` for many loads; or None if the symmetric matrix is not positive definite."""
    reduced = _reduced(matrix, free)
    try:
        if solver_name() == "cholmod":
            method = _cholmod_factors(reduced)
        elif ((factors := _superlu_factors(reduced)).U.diagonal() > 0).all():
            method = factors.solve
        else:
            return None
    except (ArithmeticError, RuntimeError):
        return None

    def solve_for(load: Floats) -> Floats:
        solution = np.zeros_like(load)
        solution[free] = method(load[free])
        return solution

    return solve_for


def factorised_damped(matrix: Any, free: Mask) -> Callable[[Any], Any]:
    """`solve` for many loads, and for a complex symmetric matrix whose real part is positive definite."""
    factors = _superlu_factors(_reduced(matrix, free))

    def solve_for(load: Any) -> Any:
        solution = np.zeros(len(free), complex)
        solution[free] = factors.solve(load[free])
        return solution

    return solve_for


def solve_unsymmetric(matrix: Any, load: Floats, free: Mask) -> Floats:
    """`solve` for any matrix. It is scaled to a unit diagonal first, since beams mix deflections and slopes."""
    reduced, solution = _reduced(matrix, free), np.zeros_like(load)
    with _singular_as_error():
        scale = sparse.diags_array(np.abs(reduced.diagonal()) ** -0.5)
        solution[free] = scale @ splu(sparse.csc_array(scale @ reduced @ scale)).solve(scale @ load[free])
    return _finite(solution)


def _reduced(matrix: Any, free: Mask | Integers) -> Any:
    chosen = np.flatnonzero(free) if free.dtype == bool else free
    if len(chosen) > MOST_UNKNOWNS:
        raise SolveError(f"the mesh has {len(chosen):,} unknowns, over the limit of {MOST_UNKNOWNS:,}.")
    reduced = sparse.csr_array(matrix)[chosen].tocsc()[:, chosen]
    reduced.eliminate_zeros()
    return reduced


@contextlib.contextmanager
def _singular_as_error() -> Iterator[None]:
    try:
        yield
    except (SolveError, MissingDependencyError):
        raise
    except (ArithmeticError, RuntimeError) as error:
        raise SolveError("the stiffness matrix is singular. Check the case for values of an absurd size.") from error


def _finite(solution: Floats) -> Floats:
    if not np.isfinite(solution).all():
        raise SolveError("the solution is not finite. Check the case for values of an absurd size.")
    return solution


def _factors(matrix: Any) -> Substitution:
    def factorise() -> Substitution:
        return _cholmod_factors(matrix) if solver_name() == "cholmod" else _superlu_factors(matrix).solve

    return reuse.kept(solver_name(), matrix, factorise)


def _sparing_order(matrix: Any) -> Integers:
    """An order of elimination that fills in little."""
    if solver_name() == "cholmod":
        from cvxopt import amd

        return np.asarray(amd.order(_for_cholmod(matrix))).ravel()
    # Dropping every entry leaves only the cost of the ordering.
    return np.argsort(spilu(matrix, drop_tol=1, fill_factor=1, permc_spec="MMD_AT_PLUS_A", **_NO_PIVOTING).perm_c)


def _substitutions(matrix: Any) -> tuple[Substitution, Substitution]:
    """The forward and the backward one, with the unknowns eliminated in their own order."""
    if solver_name() == "cholmod":
        steps = _cholmod_factors(matrix, in_order=True)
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


def _for_cholmod(matrix: Any) -> Any:
    import cvxopt

    lower = sparse.tril(matrix, format="coo")
    return cvxopt.spmatrix(lower.data, *lower.coords, matrix.shape)


def _cholmod_factors(matrix: Any, *, in_order: bool = False) -> Callable[..., Floats]:
    import cvxopt
    from cvxopt import cholmod

    given = _for_cholmod(matrix)
    with _cholmod_options:
        theirs = cholmod.options
        try:
            cholmod.options = {"nmethods": 1} if in_order else {}
            order = {"p": cvxopt.matrix(np.arange(matrix.shape[0]))} if in_order else {}
            factors = cholmod.symbolic(given, **order)
        finally:
            cholmod.options = theirs
    cholmod.numeric(given, factors)

    def solve_for(load: Floats, systems: tuple[int, ...] = (_WHOLE,)) -> Floats:
        solution = cvxopt.matrix(load)
        for system in systems:
            cholmod.solve(factors, solution, sys=system)
        return np.array(solution).ravel()

    return solve_for
