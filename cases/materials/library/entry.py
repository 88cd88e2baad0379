"""What a file of materials holds."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StrictBool, model_validator

from ...errors import KeyProblem, suggest
from ...files import units
from ...schema.table import (
    Density,
    Expansion,
    Factor,
    Intensity,
    Modulus,
    Number,
    Poisson,
    Positive,
    Size,
    Strain,
    Strength,
    Table,
    Temperature,
    listed,
)

Family = Literal["skin", "composite", "glare", "adhesive"]
Words = Annotated[tuple[str, ...], BeforeValidator(listed)]
ROOM_TEMPERATURE = 21.0

_SHARED = ("density", "loss_factor")
_OF_A_PLY = ("E1", "E2", "nu12", "G12", "E3", "G13", "G23", "nu23", "alpha1", "alpha2", *_SHARED)
_PLY_STRENGTHS = ("strength1", "strength2", "yield_strength1", "yield_strength2")
PROPERTIES: dict[Family, tuple[str, ...]] = {
    "skin": ("E", "nu", "alpha", "strength", "yield_strength", "fracture_toughness", "failure_strain", *_SHARED),
    "composite": (*_OF_A_PLY, *_PLY_STRENGTHS),
    "glare": (*_OF_A_PLY, *_PLY_STRENGTHS),
    "adhesive": ("G", "E", "nu", "yield_shear", "failure_strain", *_SHARED),
}


class Doubted(Table):
    """A table that can mark some of its own values as doubtful."""

    doubtful: Words = ()
    """The keys whose values may be wrong."""
    doubt: str = ""
    """The reason for doubting them."""


class Condition(Doubted):
    """The values measured at one temperature or, for K_IC, in one orientation. A value that is not known is None."""

    temperature: Temperature = ROOM_TEMPERATURE
    wet: StrictBool = False
    E: Modulus | None = None
    G: Modulus | None = None
    nu: Poisson | None = None
    alpha: Expansion | None = None
    strength: Strength | None = None
    yield_strength: Strength | None = None
    fracture_toughness: Intensity | None = None
    E1: Modulus | None = None
    E2: Modulus | None = None
    E3: Modulus | None = None
    nu12: Number | None = None
    G12: Modulus | None = None
    G13: Modulus | None = None
    G23: Modulus | None = None
    nu23: Number | None = None
    alpha1: Expansion | None = None
    alpha2: Expansion | None = None
    strength1: Strength | None = None
    strength2: Strength | None = None
    yield_strength1: Strength | None = None
    yield_strength2: Strength | None = None
    yield_shear: Strength | None = None
    failure_strain: Strain | None = None
    density: Density | None = None
    loss_factor: Factor | None = None
    orientation: str | None = None
    product_thickness: str | None = None
    K_IC: Intensity | None = None
    """The plane-strain toughness of a thick product. It is shown, but never taken for a sheet's toughness."""


class Entry(Doubted):
    """One material of a library, with a `condition` for each temperature at which it was measured."""

    name: str
    family: Family
    aliases: Words = ()
    source: str = "not stated"
    cure: str | None = None
    correction: str | None = None
    """How the entry differs from its source."""
    thickness: Size | None = None
    """The thickness of one ply, or of the bond line."""
    specific_modulus: Size | None = None
    """The modulus over the weight of a unit volume."""
    relative_cost: Positive | None = None
    alpha1: Expansion | None = None
    """The expansion along the fibres, for a class of material of which the source gives no other property."""
    condition: tuple[Condition, ...] = ()

    @model_validator(mode="after")
    def _conditions_fit(self) -> Self:
        allowed = {*PROPERTIES[self.family], "temperature", "wet", "orientation", "product_thickness", "K_IC"}
        seen = set()
        for number, each in enumerate(self.condition, start=1):
            if unknown := each.model_fields_set - allowed - Doubted.model_fields.keys():
                key = min(unknown)
                mend = suggest(key, PROPERTIES[self.family])
                raise KeyProblem(f"condition[{number}].{key}", f'is no property of family = "{self.family}". {mend}')
            if each.K_IC is None and (each.temperature, each.wet) in seen:
                raise KeyProblem(f"condition[{number}]", "repeats a temperature. Merge the two.")
            seen.add((each.temperature, each.wet))
        return self

    @property
    def doubts(self) -> list[Doubted]:
        return [each for each in (self, *self.condition) if each.doubtful]


class MaterialFile(Table):
    units: Any = None
    material: tuple[Entry, ...]


def dimension_of(key: str) -> units.Dimension:
    """The physical dimension of the property of a `Condition` that has this key."""
    special = {"fracture_toughness": units.STRESS_INTENSITY, "K_IC": units.STRESS_INTENSITY, "density": units.DENSITY}
    if key.startswith(("nu", "failure_strain", "loss_factor")):
        return units.NUMBER
    return units.EXPANSION if key.startswith("alpha") else special.get(key, units.STRESS)
