"""Eigenproblems, by Arnoldi's method: the lowest buckle, and the damped modes that one load excites."""

from typing import Any

import numpy as np
from scipy.linalg import eig
from scipy.sparse.linalg import LinearOperator, eigs

from ...cases.arrays import Floats, Mask
from . import linear

_VECTORS = 24


def buckle(solve: linear.Substitution, stress_stiffness: Any, size: int) -> tuple[float, Floats]:
    """The least positive λ at which K + λ `stress_stiffness` is singular, and its mode. `solve` inverts K."""
    operator = LinearOperator((size, size), lambda vector: -solve(stress_stiffness @ vector), dtype=float)
    start = operator @ np.random.default_rng(0).normal(size=size)
    (inverse,), shapes = eigs(operator, 1, which="LR", v0=start, ncv=16, tol=1e-8)
    shape = shapes[:, 0].real
    return 1 / inverse.real if inverse.real > 0 else np.inf, shape / shape[np.abs(shape).argmax()]


class Modes:
    """Modes from Arnoldi's vectors. These start with the static solution, so the modes left out still act statically.

    The stiffness is complex and symmetric, which is not Hermitian, so the small problem is a general one.
    """

    def __init__(self, stiffness: Any, mass: Any, load: Floats, free: Mask) -> None:
        solve, pushed = linear.damped_solver(stiffness, free), load + 0j
        basis, weighted = np.zeros((2, _VECTORS, len(load)), complex)
        for number in range(_VECTORS):
            vector = solve(pushed)
            for _ in range(2):
                vector = vector - (weighted[:number] @ vector.conj()).conj() @ basis[:number]
            basis[number] = vector / np.sqrt(np.vdot(vector, mass @ vector).real)
            weighted[number] = pushed = mass @ basis[number]
        eigenvalues, vectors = eig(basis.conj() @ (stiffness @ basis.T))
        order = np.argsort(np.abs(eigenvalues))
        self.eigenvalues, self.shapes = eigenvalues[order], basis.T @ vectors[:, order]
        """Each mode's ω² (1 + iη) in rising order, and its shape as a column."""
        self._forces = np.linalg.solve(vectors[:, order], basis.conj() @ load)

    def amplitudes(self, frequencies: Floats) -> Any:
        """Each mode's complex amplitude under the load at frequencies in Hz, shaped (modes, frequencies)."""
        return self._forces[:, None] / (self.eigenvalues[:, None] - (2 * np.pi * frequencies) ** 2)

    def frequencies(self, low: float, high: float) -> Floats:
        """Points for an integral over the spectrum, which resolve each peak however narrow it is."""
        centres, losses = np.sqrt(self.eigenvalues.real) / (2 * np.pi), self.eigenvalues.imag / self.eigenvalues.real
        reach = np.arcsinh(1 / np.maximum(losses, 1e-9))
        near = centres * (1 + losses / 2 * np.sinh(np.linspace(-reach, reach, 801)))
        return np.union1d(np.geomspace(low, high, 2000), near[(near > low) & (near < high)])
