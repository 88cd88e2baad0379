"""The tables of the kind `crack-growth`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, PlainSerializer, PlainValidator, SerializeAsAny, model_validator

from ..arrays import Floats
from ..errors import CaseError, KeyProblem, suggest
from ..files import units
from ..geometry.patch import Neighbour, Patch
from ..kinds.cure import Cure
from ..kinds.plate_tables import Disbond, PlateLoad, Skin
from ..kinds.plates import PatchedCrack
from ..materials.bonded_pair import AdherendShear
from ..materials.layers import USUAL_TEMPERATURE_CHANGE, Adhesive, Bending
from ..schema.case import Case
from ..schema.table import Intensity, Number, Size, Table, TemperatureChange, Usual
from .laws import Constraint, Fit7075, Law, Newman, Paris, Walker
from .rate_table import RateTable
from .spectrum import Cycles, Spectrum, cycles_of, extremes_of, levels_of, read_spectrum

LAWS: dict[str, type[Law]] = {
    each.model_fields["type"].default: each for each in (Paris, Walker, Newman, Fit7075, RateTable)
}
# K is solved no further than this share of the way to the patch's edge, since a tip on the edge cannot be meshed.
_NEAREST_THE_EDGE = 0.97


def _choose_law(given: Any) -> Any:
    if isinstance(given, Law):
        return given
    if not isinstance(given, dict) or "type" not in given:
        raise ValueError(f'has no type. Write {{ type = "paris", C = …, m = … }}. The types are: {", ".join(LAWS)}.')
    if str(given["type"]) not in LAWS:
        raise KeyProblem("type", f"{given['type']!r} is not a rate law. {suggest(str(given['type']), LAWS)}")
    return LAWS[given["type"]].model_validate(given)


AnyLaw = Annotated[SerializeAsAny[Law], BeforeValidator(_choose_law)]


class Growth(Table):
    initial_half_length: Size
    final_half_length: Size
    law: AnyLaw
    threshold: Intensity | None = None
    """A cycle whose full range of K is no more than this does no harm."""
    toughness: Intensity | None = None
    constraint: Constraint | None = None
    """The constraint factor of the strip-yield models. It is 1 by default."""

    @model_validator(mode="after")
    def _grows(self) -> Self:
        if self.final_half_length <= self.initial_half_length * (1 + 1e-6):
            raise KeyProblem("final_half_length", "must exceed initial_half_length. Are the two swapped?")
        if self.final_half_length > 1e5 * self.initial_half_length:
            raise KeyProblem("initial_half_length", "is under 1e-5 of the final one. Check their units.")
        return self

    def usual_ranges(self) -> tuple[Usual, ...]:
        hint = "Is it in MPa√mm? A value can carry its own unit."
        return (
            Usual("threshold", units.STRESS_INTENSITY, 0.0, 15.0, hint),
            Usual("toughness", units.STRESS_INTENSITY, 5.0, 300.0, hint),
        )


class CyclicLoad(PlateLoad):
    """Stresses that rise and fall together. The temperature is constant, unless the valley is given its own."""

    stress_ratio: Number | None = None
    spectrum: Annotated[Spectrum, PlainValidator(read_spectrum), PlainSerializer(tuple, Any)] | None = None
    """Turning points or counted cycles, as fractions of the stresses. A file is read once, and its values kept."""
    valley_temperature_change: TemperatureChange | None = None
    """The temperature change at the lowest load. `temperature_change` is then that at the highest."""

    @model_validator(mode="after")
    def _cycles(self) -> Self:
        if self.sigma_y <= 0:
            raise KeyProblem("sigma_y", "must be a tension: the cycle's peak, or what a spectrum's 1 stands for.")
        if self.stress_ratio is None and self.spectrum is None:
            raise KeyProblem("stress_ratio", "missing. Give the valley over the peak, or a spectrum.")
        if self.stress_ratio is not None and self.spectrum is not None:
            raise KeyProblem("stress_ratio", "cannot stand beside spectrum. Remove one of them.")
        if (self.stress_ratio or 0) >= 1:
            raise KeyProblem("stress_ratio", "must be below 1. It is the valley over the peak.")
        return self

    @property
    def block(self) -> tuple[float, ...]:
        """The loads of one block, as fractions of the stresses. A counted cycle appears once, without its count."""
        return levels_of(self.spectrum) if self.spectrum else (self.stress_ratio or 0.0, 1.0)

    @property
    def extremes(self) -> tuple[float, float]:
        """The lowest load of the block and its highest, as fractions of the stresses."""
        return extremes_of(self.spectrum or self.block)

    @property
    def cycles(self) -> Cycles:
        return cycles_of(self.spectrum or self.block)

    @property
    def temperature_cycles(self) -> bool:
        """Whether the temperature at the lowest load differs from that at the highest."""
        return self.valley_temperature_change not in (None, self.temperature_change)

    def temperature_change_at(self, level: float) -> float:
        """The temperature change when the stresses are at this fraction of theirs.

        It is linear in the load between the block's lowest load and its highest, and constant beyond them.
        """
        if self.valley_temperature_change is None:
            return self.temperature_change
        return float(np.interp(level, self.extremes, (self.valley_temperature_change, self.temperature_change)))

    def usual_ranges(self) -> tuple[Usual, ...]:
        return *super().usual_ranges(), replace(USUAL_TEMPERATURE_CHANGE, key="valley_temperature_change")

    def slips(self, system: units.System) -> Iterator[str]:
        yield from super().slips(system)
        largest = max(map(abs, self.extremes))
        if self.spectrum and largest > 3 and largest * self.sigma_y > 700:
            yield f"spectrum: it reaches {largest:g}, but its values are fractions of sigma_y. Are they stresses?"


class CrackGrowth(Case):
    """A centre crack that grows under a repeated load, with a patch or without."""

    kind: Literal["crack-growth"] = "crack-growth"
    bending: Bending | None = None
    adherend_shear: AdherendShear | None = None
    series: Literal["constant", "quadratic"] | None = None
    springs: Literal["published", "coupled"] | None = None
    skin: Skin
    patch: Patch | None = None
    neighbour: Neighbour | None = None
    adhesive: Adhesive | None = None
    cure: Cure | None = None
    disbond: Disbond | None = None
    growth: Growth
    load: CyclicLoad

    @model_validator(mode="after")
    def _can_be_solved_at_each_length(self) -> Self:
        if 2 * self.end >= (self.skin.width or math.inf):
            raise KeyProblem("growth.final_half_length", "the crack would cut the skin in two. Make it shorter.")
        if self.patch is None:
            for key in ("neighbour", "cure", "disbond"):
                if getattr(self, key):
                    raise KeyProblem(key, "does not apply to a skin with no patch. Remove it.")
            return self
        if self.growth.initial_half_length >= 0.999 * self.patch_edge:
            raise KeyProblem(
                "growth.initial_half_length", "the crack already reaches the patch's edge. Widen the patch."
            )
        try:
            for level in reversed(self.load.extremes):
                self.repair(level)
        except CaseError as error:
            key, fault = str(error).splitlines()[0].split(": ", 1)
            raise KeyProblem(key.replace("crack.half_length", "growth.final_half_length"), fault) from None
        return self

    def slips(self, system: units.System) -> Iterator[str]:
        yield from super().slips(system)
        if not self.load.temperature_cycles:
            return
        if self.patch is None:
            yield "load.valley_temperature_change: it has no effect, because a skin with no patch expands freely."
        elif len(self.load.cycles.peak) > 1:
            yield (
                "load.valley_temperature_change: with a spectrum, the temperature is taken as linear in the load, from "
                "this value at the lowest load to temperature_change at the highest. So the small cycles change the "
                "temperature too. If they really occur at one temperature, their range of K and their R are wrong."
            )

    @property
    def patch_edge(self) -> float:
        """The half length at which the crack reaches the patch's edge. It is infinite if there is no such edge."""
        if self.patch is None or self.patch.is_full_width:
            return math.inf
        return min(self.patch.outline.reach((sign, 0)) for sign in (1, -1))

    @property
    def end(self) -> float:
        """The half length at which growth stops, if nothing stops it sooner."""
        return min(self.growth.final_half_length, self.patch_edge)

    def half_lengths(self, more: int = 0) -> Floats:
        """The half lengths at which K is solved. They are Chebyshev points in ln a, which a polynomial joins well."""
        start, edge = self.growth.initial_half_length, self.patch_edge
        span = math.log(min(self.end, max(_NEAREST_THE_EDGE * edge, start + 0.8 * (edge - start))) / start)
        count = 3 + math.ceil(1.5 * span - 1e-6) + more
        if self.end > 0.8 * edge:  # K changes fast as the tip nears the patch's edge.
            count += 3
        return start * np.exp(span * np.sin(np.linspace(0, np.pi / 2, count)) ** 2)

    def repair(self, level: float, half_lengths: ArrayLike | None = None) -> PatchedCrack:
        """The patched crack at the instant when the stresses are at this fraction of their given values."""
        load = self.load
        stresses = {key: f"{level * getattr(load, key)!r} MPa" for key in ("sigma_y", "sigma_x", "tau_xy")}
        lengths = np.atleast_1d(self.half_lengths() if half_lengths is None else half_lengths).tolist()
        shared = PatchedCrack.model_fields.keys() - {"kind", "load", "reference", "override", "requirement"}
        return PatchedCrack._checked(
            {key: value for key, value in self if key in shared and value is not None}
            | {
                "load": stresses | {"temperature_change": f"{load.temperature_change_at(level)!r} degC"},
                "crack": {"half_length": [f"{each!r} mm" for each in lengths]},
            }
        )
