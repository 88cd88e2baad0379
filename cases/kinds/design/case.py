"""The kind `patch-design`."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from ...errors import CaseError, KeyProblem
from ...files import units
from ...files.layup import parse_layup
from ...materials.fabric import ply_form
from ...materials.layers import Bending, require_expansion
from ...materials.library import lookup
from ...materials.library.entry import ROOM_TEMPERATURE
from ...materials.library.shelf import find
from ...materials.properties import Isotropic
from ...schema.case import Case
from ...schema.table import Measure, OnAScale, current_system, listed
from ..plate_tables import Skin
from .tables import Bond, Candidate, Damage, DesignLoads, Factors, Life, PatchRules, Temperatures

MOST_CANDIDATES = 12
_SCALE = OnAScale(units.TEMPERATURE_CHANGE)


class PatchDesign(Case):
    """A damaged skin, its loads and its temperatures, and the rules by which a patch is sized for it."""

    kind: Literal["patch-design"] = "patch-design"
    bending: Bending | None = None
    skin: Skin
    damage: Damage
    load: DesignLoads
    life: Life | None = None
    temperatures: Temperatures
    adhesive: Bond
    candidate: tuple[Candidate, ...]
    patch: PatchRules
    criteria: Factors = Factors()

    @classmethod
    def _prepared(cls, given: dict[str, Any]) -> dict[str, Any]:
        try:
            service = [_SCALE.read(each) for each in listed(given["temperatures"]["service"])]
        except (KeyError, TypeError, ValueError):
            service = [ROOM_TEMPERATURE]  # Its own table says what is wrong with it.
        if isinstance(bond := given.get("adhesive"), dict) and "material" in bond:
            given = given | {"adhesive": _bond_in_service(bond, service)}
        if isinstance(candidates := given.get("candidate"), list | tuple):
            given = given | {"candidate": [_at_its_weakest(each, service) for each in candidates]}
        return given

    @field_validator("patch", mode="before")
    @classmethod
    def _plies_of_the_candidate(cls, given: Any, case: ValidationInfo) -> Any:
        """Whether a pair such as (0/90) is one ply or two depends on the candidate's material."""
        candidates = case.data.get("candidate")
        if not (candidates and isinstance(given, dict) and isinstance(given.get("layup"), str)):
            return given
        try:
            return given | {"layup": parse_layup(given["layup"], ply_form(candidates[0].material))}
        except ValueError as error:
            raise KeyProblem("layup", str(error)) from None

    @model_validator(mode="after")
    def _has_what_its_criteria_need(self) -> Self:
        if not isinstance(self.skin.material, Isotropic) or self.skin.layup:
            raise KeyProblem("skin.material", "the criteria are for a metal skin. Give E, nu and a thickness.")
        needed: dict[str, object] = {"skin.material.strength": self.metal.strength}
        if self.damage.is_crack:
            needed["skin.material.fracture_toughness"] = self.metal.fracture_toughness
            needed |= {
                "load.fatigue": self.load.fatigue,
                "load.stress_ratio": self.load.stress_ratio,
                "life": self.life,
            }
        else:
            needed |= {"skin.material.yield_strength": self.metal.yield_strength, "load.limit": self.load.limit}
        for key, value in needed.items():
            if value is None:
                raise KeyProblem(key, f"missing, and the criteria for a {self.damage.type} need it. Add it.")
        if not 1 <= len(self.candidate) <= (1 if self.patch.layup else MOST_CANDIDATES):
            raise KeyProblem("candidate", f"give one for a patch of your own, and otherwise 1 to {MOST_CANDIDATES}.")
        heat = self.temperatures
        if {heat.cure, *heat.service} != {heat.ambient}:
            require_expansion(skin=self.skin, **{f"candidate[{n}]": each for n, each in enumerate(self.candidate, 1)})
        return self

    @model_validator(mode="after")
    def _can_be_analysed(self) -> Self:
        for key in ("reference", "override", "outside", "cross_check"):
            if getattr(self, key):
                raise KeyProblem(key, "does not apply to a design. Remove it.")
        if (self.damage.depth or 0) >= self.skin.full_thickness:
            raise KeyProblem("damage.depth", 'leaves no skin. Give less than its thickness, or type = "hole".')
        if self.patch.sides == 1 and self.bending is None:
            raise KeyProblem(
                "bending",
                "must be stated for a patch on one side, because it changes K threefold. Put at the top of the case "
                'bending = "large-deflection", or "restrained" if the structure holds the skin flat.',
            )
        if self.bends and not self.damage.is_crack:
            raise KeyProblem(
                "bending",
                f"no model here bends a patched {self.damage.type}, and margins without bending would be unsafe. "
                'Patch both sides; or use "restrained", only if the structure holds the skin flat.',
            )
        if self.bends and any(each.missing_for_continuum() for each in self.adhesive.material):
            raise KeyProblem("adhesive.material.nu", "missing or above 0.49, and bending needs it. Give one.")
        return self

    @property
    def bends(self) -> bool:
        return self.patch.sides == 1 and self.bending != "restrained"

    @property
    def metal(self) -> Isotropic:
        assert isinstance(self.skin.material, Isotropic)
        return self.skin.material

    @property
    def removed(self) -> float:
        """The share of the skin's thickness that the damage takes."""
        return (self.damage.depth or self.skin.full_thickness) / self.skin.full_thickness

    @property
    def is_by_mass(self) -> bool:
        """Whether every candidate has a density, so that patches are ranked by mass and not by volume."""
        return all(each.material.density for each in self.candidate)

    def name_of(self, candidate: Candidate) -> str:
        label = candidate.material.label
        return label.split(" at ")[0] if label else f"candidate {self.candidate.index(candidate) + 1}"

    def inputs(self) -> Iterator[tuple[str, Any]]:
        """The inputs, with each candidate and each temperature's adhesive key by key, as `candidate[1].material.E1`."""
        for key, value in super().inputs():
            yield from _key_by_key(key, value)

    def slips(self, system: units.System) -> Iterator[str]:
        yield from super().slips(system)
        for number, each in enumerate(self.candidate, start=1):
            yield from (f"candidate[{number}].{slip}" for slip in each.slips(system))
        if len(self.candidate) > 1 and not self.is_by_mass:
            yield "candidate: not every material has a density, so patches are ranked by volume. Give each a density."
        if self.life and not self.damage.is_crack:
            yield f"life: it is not used. There is no crack to grow in a {self.damage.type}."
        if len(set(self.temperatures.service)) > 1 and len(set(self.adhesive.material)) == 1:
            yield "adhesive.material: it is alike at every service temperature, as no real one is. Give one for each."
        if not self.damage.is_crack and self.removed > 0.5:
            yield "damage: beyond half of the skin's depth, the models read its stress low. Rely on the twin's margins."


def _key_by_key(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for inner, each in value.items():
            yield from _key_by_key(f"{key}.{inner}", each)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for number, each in enumerate(value, start=1):
            yield from _key_by_key(f"{key}[{number}]", each)
    else:
        yield key, value


def _bond_in_service(bond: dict[str, Any], service: list[float]) -> dict[str, Any]:
    """The table `[adhesive]`, with one material for each service temperature."""
    given = bond["material"]
    materials = list(given) if isinstance(given, list | tuple) else [given] * len(service)
    if len(materials) != len(service):
        raise KeyProblem("adhesive.material", "must be one material, or a list with one for each service temperature.")
    try:
        first = lookup.with_listed_thickness(bond | {"material": materials[0]}, "thickness")
    except KeyProblem as error:
        raise KeyProblem(f"adhesive.{error.key}", error.message) from None
    materials[0] = first["material"]
    return first | {"material": [_at_temperature(each, t) for each, t in zip(materials, service, strict=True)]}


def _at_temperature(material: Any, temperature: float) -> Any:
    """A named material at a service temperature in °C. If it states a different one, it gets a caution."""
    if not lookup.is_named(material):
        return material
    table = {"temperature": _SCALE.write(temperature)} | lookup.as_table(material)
    try:
        stated = _SCALE.read(table["temperature"])
    except ValueError:
        return table
    if abs(stated - temperature) > lookup.SAME_TEMPERATURE:
        taken, real = (units.show_temperature(each, current_system.get() or "mm-MPa") for each in (stated, temperature))
        caution = f"temperature: its values at {taken} are used for service at {real}, which may be unsafe."
        table["cautions"] = [*table.get("cautions", ()), caution]
    return table


def _at_its_weakest(candidate: Any, service: list[float]) -> Any:
    """The candidate, with its named material's least strength in service but its stiffness at room temperature."""
    if not isinstance(candidate, dict) or not lookup.is_named(candidate.get("material")):
        return candidate
    table = lookup.as_table(candidate["material"])
    try:
        key = "strength" if find(str(table["name"])).family == "skin" else "strength1"
    except CaseError:
        return candidate
    least = lookup.lowest(table, key, service)
    if least is None or "temperature" in table or least >= (lookup.lowest(table, key, [ROOM_TEMPERATURE]) or 0):
        return candidate
    return candidate | {"material": {key: Measure(units.STRESS).write(least)} | table}
