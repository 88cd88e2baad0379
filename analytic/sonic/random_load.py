"""The response of one mode to sound, and a crack's growth under it: Duong and Wang (2007), 12.1 and 12.45-12.52."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...cases import SonicPanel
from ...cases.arrays import Floats
from ...cases.files.units import ROOT_MM_IN_ROOT_M
from ...cases.kinds import sonic
from ...cases.quadrature import gauss_rule
from ...cases.results import bending
from ...cases.results.notices import Notice
from ...cases.results.quantities import Quantity
from ..bending.springs import Beam, bond_stiffness, strap_springs
from ..bending.tension_and_bending import bridged_plate

EdgeStress = Callable[[Floats], Floats]
"""A function of x on the edge y = length/2. It returns the skin's membrane and bending stress for a unit pressure."""


def miles_factor(frequency: ArrayLike, loss_factor: ArrayLike) -> Floats:
    """Miles's factor √(π f / 2η) in √Hz, for a mode with this frequency in Hz and this loss factor. They broadcast.

    The root mean square of a response is its static value for a unit pressure, times this factor, times the root of the
    pressure's one-sided spectral density per Hz. The spectrum is taken as flat: Duong and Wang (2007), 12.1.
    """
    return np.sqrt(np.pi * np.asarray(frequency, float) / (2 * np.asarray(loss_factor, float)))


def rayleigh_rate(
    law: Callable[[Floats], Floats], rms: ArrayLike, *, cutoff: float, opening: float = 0.0, threshold: float = 0.0
) -> Floats:
    """The mean crack growth in a cycle of a narrow-band random load, in the unit that `law` returns.

    `law` maps the effective range of K to a growth rate. The peaks of K follow Rayleigh's distribution with this `rms`,
    up to `cutoff` times the rms. The crack opens at the share `opening` of that highest peak, and an effective range
    below `threshold` does no harm. This is Duong and Wang (2007), 12.47-12.51, without the stray factor of ½ in 12.47.
    """
    rms = np.maximum(np.asarray(rms, float), 1e-30)[..., None]
    points, weights = gauss_rule(80)
    start = np.minimum(opening * cutoff + threshold / rms, cutoff)
    peaks = start + (cutoff - start) * (1 + points) / 2
    return np.asarray(
        (cutoff - start) / 2 * law(rms * (peaks - opening * cutoff)) * peaks * np.exp(-(peaks**2) / 2) @ weights
    )


def response(case: SonicPanel, values: dict[Quantity, ArrayLike], stress: EdgeStress) -> dict[Quantity, ArrayLike]:
    """The response to sound, K and the growth rates, from `values` that hold the first mode and static solution."""
    frequency, loss = (float(np.asarray(values[each])) for each in (sonic.NATURAL_FREQUENCY, sonic.LOSS_FACTOR))
    found: dict[Quantity, ArrayLike] = {sonic.SPECTRUM_LEVEL: case.load.level(frequency)}
    if not case.is_damped or sonic.STATIC_DEFLECTION not in values:
        return found
    pressure = float(np.sqrt(case.load.density(frequency)) * miles_factor(frequency, loss))
    found |= {rms: pressure * np.abs(values[static]) for rms, static in zip(sonic.RESPONSE, sonic.STATIC, strict=True)}
    ratio = np.asarray(sonic.TUNING.stations(case))
    gain = np.square(values[sonic.STATIC_DEFLECTION]) / ((1 - ratio**2) ** 2 + (loss * ratio) ** 2)
    found[sonic.RESPONSE_SPECTRUM] = gain * case.load.density(ratio * frequency)
    if case.crack:
        parts = pressure * np.abs(np.transpose([_intensities(case, a, stress) for a in case.crack.half_length]))
        equivalent = np.asarray(bending.intensities(*parts)[bending.K_EQUIVALENT])
        found |= dict(zip(sonic.INTENSITIES, (*parts, equivalent), strict=True))
        if growth := case.growth:
            shares = {"cutoff": growth.peak_cutoff, "opening": growth.opening_share, "threshold": growth.threshold or 0}
            rate = rayleigh_rate(lambda effective: growth.law.rate(effective, 0 * effective), equivalent, **shares)
            found |= dict(zip(sonic.GROWTH, (rate, 3600 * frequency * rate), strict=True))
    return found


def warnings(case: SonicPanel, values: dict[Quantity, ArrayLike], k_error: str) -> Iterator[str]:
    """The warnings about the response, K and the rate law. `k_error` says how far the model's K was found to be off."""
    yield from sonic.response_warnings(case, values)
    if case.crack:
        yield Notice(
            "unchecked-sonic-crack",
            "K is only an estimate, from a crack in an infinite plate that is scaled by crack.edge_factor. Against "
            f"finite elements of the cracked panel, with the default factor, rms_K_equivalent was {k_error}. The "
            "growth rate magnifies that error. To solve this panel with its crack, use fe-fullest.",
            (*sonic.INTENSITIES, *sonic.GROWTH),
        )
    if growth := case.growth:
        highest = growth.peak_cutoff * (1 - growth.opening_share) * np.asarray(values[sonic.INTENSITIES[2]])
        yield from growth.law.warnings(highest, 0 * highest, case.system)


def _intensities(case: SonicPanel, half_length: float, stress: EdgeStress) -> Floats:
    """K_membrane and K_bending in MPa√m for a pressure of 1 MPa.

    The edge factor γ was measured on a real crack, so it is taken to include the factor by which Reissner's plate
    lowers K_bending. That factor is therefore divided out.
    """
    assert case.crack is not None
    skin = case.skin.laminate
    stiffness: Floats = np.zeros((2, 2))
    if case.patch and case.adhesive:
        core = case.adhesive
        # The layer is too thick to leave out of the faces' levers.
        beams = (Beam.of(each.laminate) for each in case.faces)
        shear, peel = bond_stiffness(core)
        springs = strap_springs(*(b._replace(arm=b.arm + core.thickness / 2) for b in beams), shear=shear, peel=peel)
        stiffness = springs.on_the_skin(skin.modulus, skin.thickness)
    cracked = partial(bridged_plate, poisson=skin.poisson_ratio, slenderness=half_length / skin.thickness)
    bridged = cracked(half_length * stiffness, load=lambda at: stress(half_length * at))
    scale = case.crack.edge_factor / cracked(0 * stiffness).factors[1, 1]
    return np.asarray(bridged.factors.sum(axis=1) * (1, scale) * np.sqrt(np.pi * half_length) * ROOT_MM_IN_ROOT_M)
