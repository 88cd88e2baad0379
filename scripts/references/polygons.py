"""The quadratic series for a rigidly bonded polygon: Duong and Wang (2007), 4.1 to 4.13 and 4.31 to 4.47.

The book's tensors are not used. The stress of an eigenstrain comes from Cauchy's integrals round the outline instead.
With e = ε_xx + ε_yy and g = ε_xx − ε_yy + iγ of the eigenstrain, which are zero outside the polygon,

    σ_xx + σ_yy = −E (e − Re T₁g) / 2,        σ_xx − σ_yy − 2iτ = E (T₁e − (conj g + T₂g) / 2) / 2,

where T₁ is Beurling's transform, and T₂ is that transform taken twice.
"""

from collections.abc import Callable

import numpy as np

from . import plies
from .inputs import Table, Values, corners, remote_stress, skin_share

# 1, x², y² and xy, each as the coefficients of w^m conj(w)^n by (m, n).
_ONE, _XY = {(0, 0): 1}, {(2, 0): -0.25j, (0, 2): 0.25j}
_XX, _YY = ({(2, 0): sign / 4, (1, 1): 0.5, (0, 2): sign / 4} for sign in (1, -1))
_TERMS = [(entry, shape) for entry in (0, 1) for shape in (_ONE, _XX, _YY)] + [(2, _XY)]
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(100)


def _contour(polygon: np.ndarray, z: complex) -> tuple[np.ndarray, np.ndarray]:
    """Points w and steps dw round the outline, which crowd towards z."""
    points, steps = [], []
    for start, end in zip(polygon, np.roll(polygon, -1), strict=True):
        along = (end - start) / abs(end - start)
        nearest = np.clip(((z - start) / along).real, 0, abs(end - start))
        distance = abs(start + nearest * along - z)
        low, high = np.arcsinh((np.array([0, abs(end - start)]) - nearest) / distance)
        u = (low + high + (high - low) * _POINTS) / 2
        points.append(start + along * (nearest + distance * np.sinh(u)))
        steps.append(along * distance * np.cosh(u) * _WEIGHTS * (high - low) / 2)
    return np.concatenate(points), np.concatenate(steps)


def _fields(material: Table, polygon: np.ndarray, z: complex) -> tuple[np.ndarray, np.ndarray]:
    """The stress and the eigenstrain at z, each (3, terms), for a unit amount of each term."""
    w, dw = _contour(polygon, z)
    inside, stresses, eigenstrains = round((dw / (w - z)).sum().imag / (2 * np.pi)), [], []
    for entry, shape in _TERMS:
        value = first = second = 0j
        for (m, n), factor in shape.items():
            p = w**m * w.conj() ** (n + 1) / (n + 1)
            q = p * w.conj() / (n + 2)
            value += factor * inside * z**m * z.conjugate() ** n
            first -= factor * (p * dw / (w - z) ** 2).sum() / (2j * np.pi)
            second -= factor * ((q + (z - w).conj() * p) * dw / (w - z) ** 3).sum() / (1j * np.pi)
            if inside and m:
                first += factor * m * z ** (m - 1) * z.conjugate() ** (n + 1) / (n + 1)
            if inside and m == 2:
                second += factor * z.conjugate() ** 2
        e, g = ((1, 1), (1, -1), (0, 1j))[entry]
        total = -material["E"] / 2 * (e * value - g * first).real
        deviator = material["E"] / 2 * (e * first - (np.conj(g * value) + g * second) / 2)
        stresses.append([(total + deviator.real) / 2, (total - deviator.real) / 2, -deviator.imag / 2])
        eigenstrains.append(value.real * np.eye(3)[entry])
    return np.transpose(stresses), np.transpose(eigenstrains)


def skin_stress(case: Table) -> Callable[[float, float], np.ndarray]:
    """The skin's stress (xx, yy, xy) as a function of x and y. The series is matched at the patch's centre."""
    material, size = case["skin"]["material"], case["patch"]["width"]
    polygon, moduli = corners(case["patch"]) @ [1, 1j] / size, plies.plane_stiffness(material)
    matrix, forces = plies.patch_section(case)
    remote = np.linalg.solve(moduli, remote_stress(case))

    def strain_and_residual(z: complex) -> tuple[np.ndarray, np.ndarray]:
        stress, eigenstrain = _fields(material, polygon, z)
        strain = np.linalg.solve(moduli, stress) + eigenstrain
        return strain, matrix[:3, :3] @ strain + skin_share(case) * moduli @ eigenstrain

    centre, across, along, diagonal = (strain_and_residual(2e-3 * each)[1] for each in (0j, 1 + 0j, 1j, 1 + 1j))
    equations = np.vstack([centre[:2], (across - centre)[:2], (along - centre)[:2], diagonal[2]])
    amounts = np.linalg.solve(equations, np.append((forces[:3] - matrix[:3, :3] @ remote)[:2], np.zeros(5)))
    return lambda x, y: moduli @ (remote + strain_and_residual(complex(x, y) / size)[0] @ amounts)


def quadratic_series(case: Table) -> Values:
    """The skin's σ_yy at the gauges."""
    stress = skin_stress(case)
    return {"gauge_stress": [stress(gauge["x"], gauge["y"])[1] for gauge in case["gauge"]]}
