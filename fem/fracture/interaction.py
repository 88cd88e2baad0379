"""K from a domain integral: the interaction of the solution with the near-tip field of unit K.

The crack lies on y = 0 between the origin and its tip. If the mesh covers only y ≥ 0, the solution is symmetric
(mode I) or antisymmetric (mode II) about that line. Unlike J, the integral is linear in the solution, so it keeps the
sign of K and stays accurate where K is near zero.
"""

from collections.abc import Callable, Mapping
from enum import IntEnum

import numpy as np

from ...cases.arrays import Floats
from .. import membrane
from ..mesh.sampling import probe
from ..mesh.triangles import Mesh

_FACE_RULE = np.polynomial.legendre.leggauss(200)


class Mode(IntEnum):
    OPENING = 0
    SLIDING = 1

    @property
    def component(self) -> int:
        """The displacement that jumps across the crack."""
        return 1 - self


def stress_intensity(
    mesh: Mesh,
    displacement: Floats,
    mode: Mode,
    *,
    tip: float,
    radius: float,
    elasticity: Floats,
    body_force: Mapping[str, Floats] | None = None,
    face_traction: Callable[[Floats], Floats] | None = None,
    is_whole: bool = False,
) -> float:
    """K in an isotropic sheet in plane stress, whose 3×3 stress-strain matrix is `elasticity`.

    `displacement` excludes free thermal expansion. No boundary but y = 0 may lie within `radius` of the tip.
    `body_force` is per volume, at each region's integration points: leaving out an adhesive's puts K up to
    27 % too high. `face_traction` gives the stress that drives the mode, at values of x on the face.
    """
    poisson = elasticity[0, 1] / elasticity[0, 0]
    modulus = elasticity[0, 0] * (1 - poisson**2)
    # The virtual advance of the crack: 1 near the tip, falling smoothly to 0 at the radius.
    ramp = np.clip((1 - np.hypot(mesh.points[0] - tip, mesh.points[1]) / radius) / 0.75, 0, 1)
    advance = ramp**2 * (3 - 2 * ramp)

    # A tip at negative x is seen with the plate turned half round, which leaves the displacement's gradient alone.
    integral, turn = 0.0, np.sign(tip)
    for region in mesh.regions:
        is_near = advance[mesh.cell_points(region).nodes].any(axis=1)
        if not is_near.any():
            continue
        at = mesh.cell_points(region).only(is_near)
        (x, y), actual = at.value(mesh.points), at.gradient(displacement)
        unit = near_tip_gradient(turn * (x - tip), turn * y, mode, modulus, poisson)
        stress, unit_stress = (membrane.tensor(np.tensordot(elasticity, membrane.strain(g), 1)) for g in (actual, unit))

        flux = np.einsum("ij...,i...->j...", stress, unit[:, 0]) + np.einsum(
            "ij...,i...->j...", unit_stress, actual[:, 0]
        )
        flux[0] -= np.einsum("ij...,ij...->...", stress, unit)
        integrand = (flux * at.gradient(advance)).sum(axis=0)
        if body_force and region in body_force:
            force = body_force[region].reshape(2, len(is_near), -1)[:, is_near]
            integrand -= (force * unit[:, 0]).sum(axis=0) * at.value(advance)
        integral += turn * (integrand * at.dx).sum() / (1 + is_whole)

    if face_traction is not None:
        # The unit field opens the face by (4/E) √(r/2π). Integrating in √r removes its slope's singularity.
        root = np.sqrt(min(2 * radius, tip)) / 2
        x = tip - (root * (1 + _FACE_RULE[0])) ** 2
        work = _FACE_RULE[1] @ (face_traction(x) * probe(mesh, x, 0).value(advance))
        integral += 4 / (modulus * np.sqrt(2 * np.pi)) * root * work
    # The whole plane gives twice the integral, and that equals 2 K / E.
    return float(modulus * integral)


def near_tip_gradient(x: Floats, y: Floats, mode: Mode, modulus: float, poisson: float) -> Floats:
    """∂u_i/∂x_j of the plane-stress field with K = 1, at points relative to the tip.

    Duong and Wang (2007), 1.2, with the sign of cos(3θ/2) in the mode II u_y corrected.
    """
    kappa, r, theta = (3 - poisson) / (1 + poisson), np.hypot(x, y), np.arctan2(y, x)
    # u = (1 + ν)/E √(r/2π) f(θ). A tiny imaginary step in θ gives f and its exact slope at once.
    cos, sin, c, s = x / r, y / r, np.cos(theta / 2), np.sin(theta / 2)
    c, s, whole = c - 0.5e-30j * s, s + 0.5e-30j * c, cos - 1e-30j * sin
    if mode is Mode.OPENING:
        f = np.array([c, s]) * (kappa - whole)
    else:
        f = np.array([s * (kappa + 2 + whole), -c * (kappa - 2 + whole)])
    radial, angular = f.real / 2, f.imag * 1e30
    gradient = np.stack([radial * cos - angular * sin, radial * sin + angular * cos], axis=1)
    return np.asarray(gradient * (1 + poisson) / (modulus * np.sqrt(2 * np.pi * r)))
