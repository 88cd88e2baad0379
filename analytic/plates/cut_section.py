"""A section across a very long crack, in plane elasticity, and the shear springs that hold the crack as firmly.

The skin, the adhesive and the patch are three layers in plane strain, with y along the load and z through the
thickness. The crack cuts the skin and the adhesive at y = 0. The skin's far face, or its mid-plane between two
patches, stays flat and is free to slide. Nothing is assumed about how the stresses vary through the thickness, so the
section includes the shear of skin and patch, the patch's bending and peel, and the adhesive's free cut end.

The opening b(z) acts as an eigenstrain ε_yy = b δ(y) in uncut layers. A Fourier transform along y leaves, for each
wavenumber η, a problem in z alone, which Ritz's method solves with polynomials. The energy is then ½ bᵀ S b, with

    S = 1/π ∫ (A − Bᵀ K⁻¹ B) dη over η > 0,

where K is the layers' stiffness at that wavenumber, A is that against the eigenstrain, and B couples the two.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.interpolate import CubicSpline

from ...cases.arrays import Floats
from ...cases.materials.bonded_pair import BondedPair, UniformLayer
from ...cases.materials.properties import ASSUMED_POISSON_RATIO
from ...cases.quadrature import gauss_rule
from ..joints.adherend_shear import stretch_compliance

# The shear beside the cut needs this degree to come within 0.1 %. Half of it would do for the springs.
_DEGREE = 20
# Natural logarithms of η times the skin's thickness. The integrand is analytic in ln η, so the trapezoid rule converges
# geometrically.
_STEP = 0.4
_LOG_ETA = np.arange(-14.0, 16.0, _STEP)


class CutSection(NamedTuple):
    face_flexibility: float
    """The mean displacement of one cut face of the skin per unit of uniform force on it, in mm²/N."""
    slip_compliance: float
    """The slip per unit shear, in mm/MPa, of springs between two bars whose cut opens as far as the section's.

    Two bars on springs of compliance c have the face flexibility √(c A0), where A0 is the sum of their 1/(E' t). A long
    crack releases the work of its stress on that opening, so equal flexibilities give equal values of K.
    """
    concentration: float
    """The adhesive's mean shear over that of those springs, at one bond thickness from the cut.

    The springs spread the load over the whole transfer length. A stiff bond takes more of it close to the cut.
    """


def cut_section(pair: BondedPair) -> CutSection:
    thicknesses = pair.skin.thickness, pair.adhesive.thickness, pair.patch.thickness
    stiffnesses = _adherend_stiffness(pair.skin), _adhesive_stiffness(pair), _adherend_stiffness(pair.patch)
    flexibility, strain = _opened(thicknesses, tuple(tuple(each.tolist()) for each in stiffnesses))
    shear, rate = pair.adhesive.material.shear_modulus * strain, stretch_compliance(pair) / flexibility
    # Under an absurdly soft patch, the springs' own shear has died out within the bond's thickness.
    of_springs = rate * math.exp(-min(rate * pair.adhesive.thickness, 5.0))
    return CutSection(flexibility, flexibility / rate, abs(shear) / of_springs)


@lru_cache(maxsize=64)
def _opened(thicknesses: tuple[float, float, float], stiffnesses: tuple[tuple[float, ...], ...]) -> tuple[float, float]:
    """The face flexibility, and the adhesive's mean shear strain at one bond thickness from the cut under a unit force.

    The layers are the skin, the adhesive and the patch. Every load and crack length of a repair has the same section.
    """
    points, weights = gauss_rule(_DEGREE + 1)
    values, slopes = _shapes(points, thicknesses)
    lengths = np.outer(thicknesses, weights / 2).ravel()
    along, cross, through, shear = np.repeat(stiffnesses, len(points), axis=0).T

    def form(test: Floats, modulus: Floats, trial: Floats) -> Floats:
        return np.asarray(test.T * (lengths * modulus) @ trial)

    # The displacement along y is v(z) sin ηy, and that along z is w(z) cos ηy, with w = 0 on the flat face.
    v, dv, w, dw = values, slopes, values[:, 1:], slopes[:, 1:]
    opening = values[:, : 2 * _DEGREE]  # The patch is whole, so the opening ends at its underside.
    eta = np.exp(_LOG_ETA)[:, None, None] / thicknesses[0]
    mixed = eta * (form(v, cross, dw) - form(dv, shear, w))
    stiffness = np.block(
        [
            [eta**2 * form(v, along, v) + form(dv, shear, dv), mixed],
            [mixed.swapaxes(1, 2), eta**2 * form(w, shear, w) + form(dw, through, dw)],
        ]
    )
    # With v measured from b/η, which cancels the eigenstrain, only the shear strain b'/η is left to drive the layers.
    # That form has no round-off at short waves, and the direct one has none at long waves.
    d_opening = slopes[:, : 2 * _DEGREE]
    unit = np.ones_like(eta)
    is_short = eta * thicknesses[0] > 1
    coupling = np.where(
        is_short,
        np.concatenate([form(dv, shear, d_opening) / eta, -unit * form(w, shear, d_opening)], axis=1),
        np.concatenate([eta * form(v, along, opening), unit * form(dw, cross, opening)], axis=1),
    )
    held = np.where(is_short, form(d_opening, shear, d_opening) / eta**2, form(opening, along, opening))
    moved = np.linalg.solve(stiffness, coupling)
    relaxed = held - coupling.swapaxes(1, 2) @ moved
    springs = _STEP / np.pi * (eta * relaxed).sum(axis=0)
    mean = weights / 2 @ opening[: len(points)]
    opened = np.linalg.solve(springs, mean)
    flexibility = float(mean @ opened / 2)

    # The adhesive's mean shear strain is ∂v/∂z + ∂w/∂y, which goes as sin ηy.
    eta, is_short = eta[:, 0], is_short[:, 0]
    slope, lift, by_opening = (weights / 2 @ each[len(points) : 2 * len(points)] for each in (dv, w, d_opening))
    of_v, of_w = np.split(moved @ opened, [len(slope)], axis=1)
    strain = (of_v @ slope)[:, None] - eta * (of_w @ lift)[:, None]
    strain = np.where(is_short, by_opening @ opened / eta - strain, strain)[:, 0]
    return flexibility, _sine_transform(eta[:, 0], strain, thicknesses[1])


def _sine_transform(eta: Floats, table: Floats, y: float) -> float:
    """1/π ∫ f sin ηy dη, integrated by parts. It is exact for f linear between closely spaced points."""
    fine = np.exp(np.arange(math.log(eta[0]), math.log(eta[-1]), 0.01))
    rises = np.diff(CubicSpline(np.log(eta), table)(np.log(fine)))
    return float(
        rises @ (np.cos((fine[1:] + fine[:-1]) / 2 * y) * np.sinc(np.diff(fine) * y / (2 * np.pi))) / (np.pi * y)
    )


def _shapes(points: Floats, thicknesses: tuple[float, float, float]) -> tuple[Floats, Floats]:
    """Continuous polynomials and their slopes along z, as (points of each layer in turn, shapes).

    The shapes are numbered upwards: one for a layer's underside, then those that vanish on both of its faces.
    """
    series = np.zeros((_DEGREE + 1, _DEGREE + 1))
    series[:2, 0], series[:2, -1] = (0.5, -0.5), (0.5, 0.5)
    for order in range(2, _DEGREE + 1):
        series[[order - 2, order], order - 1] = -1, 1
    values, slopes = np.zeros((2, 3, len(points), 3 * _DEGREE + 1))
    for layer, thickness in enumerate(thicknesses):
        own = slice(layer * _DEGREE, (layer + 1) * _DEGREE + 1)
        values[layer, :, own] = legendre.legval(points, series).T
        slopes[layer, :, own] = legendre.legval(points, legendre.legder(series)).T * 2 / thickness
    return np.concatenate(values), np.concatenate(slopes)


def _adherend_stiffness(layer: UniformLayer) -> Floats:
    """C_yy, C_yz, C_zz and the shear modulus, in MPa."""
    solid = layer.solid
    cross = solid.coupling / solid.compliance
    return np.array([solid.modulus + solid.coupling * cross, cross, 1 / solid.compliance, solid.shear_modulus])


def _adhesive_stiffness(pair: BondedPair) -> Floats:
    """The same four. An adhesive that gives only its shear modulus takes the usual Poisson ratio."""
    material = pair.adhesive.material
    nu = ASSUMED_POISSON_RATIO if material.poisson_ratio is None else material.poisson_ratio
    modulus = material.youngs_modulus or 2 * material.shear_modulus * (1 + nu)
    scale = modulus / ((1 + nu) * (1 - 2 * nu))
    return np.array([scale * (1 - nu), scale * nu, scale * (1 - nu), material.shear_modulus])
