"""K from a domain integral: the interaction of the solution with the near-tip field of unit K.

The crack lies on y = 0, with a tip at x = a and perhaps another at −a. Unlike J, the integral is linear in the
solution, so it keeps the sign of K and stays accurate where K is near zero.
"""

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...cases.arrays import Floats
from ...cases.quadrature import gauss_rule
from ..mesh import Mesh, probe
from ..structure import State

_POINTS_ON_A_FACE = 200
# For each entry of a 2×2 tensor, this gives its place in (xx, yy, xy).
_TENSOR = np.array([[0, 2], [2, 1]])


class Mode(IntEnum):
    OPENING = 0
    SLIDING = 1


class CrackTip(NamedTuple):
    """Where the crack ends, and the radius of the domain about it. No boundary but y = 0 may lie within that."""

    x: float
    radius: float
    signs: tuple[int, ...] = (1, -1)
    """The sign of x at each of the crack's tips."""


def virtual_advance(mesh: Mesh, tip: CrackTip) -> Floats:
    """At each node, how far it moves with the tip. That is 1 near the tip, and falls smoothly to 0 at the radius."""
    ramp = np.clip((1 - np.hypot(mesh.points[0] - tip.x, mesh.points[1]) / tip.radius) / 0.75, 0, 1)
    return np.asarray(ramp**2 * (3 - 2 * ramp))


def stress_intensities(
    state: State,
    mode: Mode,
    tip: CrackTip,
    rigidity: Floats,
    fields: Sequence[int] = (0, 1),
    *,
    free_strain: ArrayLike = 0.0,
    face_load: Callable[[Floats], Floats] | None = None,
) -> Floats:
    """K at each tip that symmetry leaves different, for two fields that obey the equations of an orthotropic membrane.

    The tip at positive x comes first. K is in the units of the forces that the 3×3 `rigidity` gives, times √mm.
    `free_strain` is one value, or those along x and y. `face_load` gives the force per length that drives the mode, at
    values of x on the face. The bond's force on the fields is included, since leaving it out puts K up to 27 % too
    high.
    """
    space, mesh = state.space, state.mesh
    if mode is Mode.SLIDING and not space.can_shear:
        return np.zeros(1)
    modulus, found = crack_moduli(rigidity)[mode], []
    # Each image is mirrored back onto the mesh, which reverses its shear. Their mean is the part that has this mode.
    to_mesh = space.images.T * (space.images.prod(axis=1) if mode is Mode.SLIDING else 1)
    expanded = np.reshape(free_strain, (-1, 1, 1)) * space.images.T[..., None] * mesh.points[:, None]
    moved = state.at_nodes(space.fields[list(fields)]) - expanded
    # Images across y = 0 are the two halves of one tip. Images across x = 0 each have a tip of their own.
    shares_of_images = [np.ones(len(space.images))] if space.is_mirrored[1] else list(np.eye(len(space.images)))
    tips = [(tip.x, each) for each in shares_of_images]
    if not space.is_mirrored[0] and -1 in tip.signs:
        tips.append((-tip.x, tips[0][1]))

    for x, shares in tips:
        weights = to_mesh * shares / shares.sum()
        advance, displacement = virtual_advance(mesh, tip._replace(x=x)), np.einsum("ks,ksn->kn", weights, moved)
        # A tip at negative x is seen with the plate turned half round, which leaves the displacement's gradient alone.
        integral, turn = 0.0, np.sign(x)
        for region in mesh.regions:
            is_near = advance[mesh.cell_points(region).nodes].max(axis=1) > 0
            if not is_near.any():
                continue
            at = mesh.cell_points(region).only(is_near)
            places, actual = at.value(mesh.points), at.gradient(displacement)
            unit = unit_gradient(turn * (places[0] - x), turn * places[1], mode, rigidity)
            stress, unit_stress = (np.tensordot(rigidity[_TENSOR][..., _TENSOR], each, 2) for each in (actual, unit))
            flux = (stress * unit[:, :1] + unit_stress * actual[:, :1]).sum(axis=0)
            flux[0] -= (stress * unit).sum(axis=(0, 1))
            force = np.einsum("ks,ksp->kp", weights, state.body_force(region, fields)).reshape(2, len(is_near), -1)
            integrand = (flux * at.gradient(advance) - force[:, is_near] * unit[:, 0] * at.value(advance)).sum(axis=0)
            integral += turn * (integrand * at.dx).sum() / (1 if space.is_mirrored[1] else 2)
        if face_load is not None:
            # The unit field opens the face by (4/E) √(r/2π). Integrating in √r removes its slope's singularity.
            root = np.sqrt(min(2 * tip.radius, tip.x)) / 2
            stations, face_weights = gauss_rule(_POINTS_ON_A_FACE)
            along = x - turn * (root * (1 + stations)) ** 2
            work = face_weights @ (face_load(along) * probe(mesh, along, 0).value(advance))
            integral += 4 / (modulus * np.sqrt(2 * np.pi)) * root * work
        found.append(modulus * integral)  # The integral over half of the plane equals K / E.
    return np.array(found)


def crack_moduli(rigidity: Floats) -> tuple[float, float]:
    """The E′ of each mode, with which G = K² / E′, for an orthotropic sheet with this 3×3 stiffness and in its units.

    They are those of Sih, Paris and Irwin (1965), for a crack along x. Both are Young's modulus in an isotropic sheet.
    """
    (xx, xy, _), (_, yy, _), (_, _, shear) = np.linalg.inv(rigidity)
    root = np.sqrt(np.sqrt(yy / xx) + (2 * xy + shear) / (2 * xx))
    return float(np.sqrt(2 / (xx * yy)) / root), float(np.sqrt(2) / (xx * root))


def unit_gradient(x: Floats, y: Floats, mode: Mode, rigidity: Floats) -> Floats:
    """∂u_i/∂x_j of the field with K = 1 in an orthotropic sheet, at points relative to the tip.

    Each of Lekhnitskii's two potentials goes as the root of x + μy, and together they leave the faces free.
    """
    (xx, xy, _), (_, yy, _), (_, _, shear) = np.linalg.inv(rigidity)
    if max(abs(yy - xx), abs(2 * xy + shear - 2 * xx)) <= 1e-6 * xx:
        return near_tip_gradient(x, y, mode, 1 / xx, -xy / xx)
    half = (2 * xy + shear) / (2 * xx)
    # Equal roots would divide by zero, so they are parted by far less than the mesh's error.
    spread = np.sqrt(half**2 - yy / xx + 0j) + 1e-7 * np.sqrt(yy / xx)
    roots = 1j * np.sqrt(half + np.array([spread, -spread]))
    shares = np.array([-1, 1]) * (roots[::-1] if mode is Mode.OPENING else 1) / (roots[0] - roots[1])
    moves = np.array([xx * roots**2 + xy, xy * roots + yy / roots])
    slopes = 1 / np.sqrt(2 * np.pi * (x + np.multiply.outer(roots, y)))
    return np.asarray(np.einsum("ik,jk,k...->ij...", moves * shares, np.array([roots**0, roots]), slopes).real)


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
