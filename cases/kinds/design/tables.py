"""The tables of a `patch-design` case."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, StrictBool, model_validator

from ...errors import KeyProblem
from ...files import units
from ...growth.case import AnyLaw
from ...materials.layers import Layup
from ...materials.library.lookup import with_listed_thickness
from ...materials.properties import AdhesiveMaterial, Isotropic, Material
from ...schema.table import Factor, Number, Positive, Sides, Size, Strength, Table, Temperature, Usual, listed, within

MOST_TEMPERATURES = 8

Share = Annotated[Positive, AfterValidator(within(0, 1))]


class Damage(Table):
    """The damage under the patch's centre. `width` is its full size across the load: for a crack, from tip to tip."""

    type: Literal["crack", "grind-out", "hole"]
    width: Size
    length: Size | None = None
    """The full size along the load. It equals the width by default."""
    depth: Size | None = None
    profile: Literal["flat", "spherical"] | None = None
    filled: StrictBool | None = None

    @model_validator(mode="after")
    def _describes_its_type(self) -> Self:
        known = {"crack": (), "hole": ("length", "filled"), "grind-out": ("length", "filled", "depth", "profile")}
        for key in known["grind-out"]:
            if getattr(self, key) is not None and key not in known[self.type]:
                raise KeyProblem(key, f"does not apply to a {self.type}. Remove it.")
        if self.type == "grind-out" and self.depth is None:
            raise KeyProblem("depth", "missing. Give the depth of the grind-out at its centre.")
        if self.profile == "spherical" and (self.depth or 0) > self.width / 2:
            raise KeyProblem("depth", "is more than half of the width, which no spherical cap is. Check both.")
        return self

    @property
    def is_crack(self) -> bool:
        return self.type == "crack"

    @property
    def extent(self) -> float:
        """The full size along the load, which is zero for a crack."""
        return 0.0 if self.is_crack else self.length or self.width


class DesignLoads(Table):
    """Remote tensile stresses along y."""

    ultimate: Strength
    limit: Strength | None = None
    fatigue: Strength | None = None
    """The peak stress of a fatigue cycle."""
    stress_ratio: Annotated[Number, AfterValidator(within(-10, 0.99))] | None = None
    biaxiality: Annotated[Number, AfterValidator(within(-2, 2))] = 0.0
    """The ratio σ_x/σ_y, which is the same at every load."""

    @model_validator(mode="after")
    def _ultimate_is_highest(self) -> Self:
        for key in ("limit", "fatigue"):
            if (getattr(self, key) or 0) > self.ultimate:
                raise KeyProblem(key, "is above the ultimate load. Are the two swapped?")
        return self

    def usual_ranges(self) -> tuple[Usual, ...]:
        return (Usual("ultimate", units.STRESS, 20.0, 2000.0, "Is it in another unit?"),)


class Life(Table):
    cycles: Positive
    law: AnyLaw
    valley_at_ambient: StrictBool = False
    """Whether each cycle's valley is on the ground, so that the service temperature cycles with the load."""


class Temperatures(Table):
    ambient: Temperature
    cure: Temperature
    """The temperature at which the bond sets."""
    service: Annotated[tuple[Temperature, ...], BeforeValidator(listed)]
    heating: Literal["blanket", "oven"] = "blanket"
    """How the cure is heated. The cold structure round a blanket restrains the skin, and an oven leaves it free."""

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if self.cure < self.ambient:
            raise KeyProblem("cure", "is below the ambient temperature. Give the temperature itself, not its rise.")
        if len(self.service) > MOST_TEMPERATURES:
            raise KeyProblem("service", f"has over {MOST_TEMPERATURES} values. The coldest and the hottest govern.")
        return self

    @property
    def is_cured_under_a_blanket(self) -> bool:
        """Whether the cure heats a part of the skin only, and so leaves a stress of its own."""
        return self.heating == "blanket" and self.cure > self.ambient


class Bond(Table):
    material: tuple[AdhesiveMaterial, ...]
    """The adhesive at each service temperature."""
    thickness: Size

    @model_validator(mode="after")
    def _has_its_strengths(self) -> Self:
        for each in self.material:
            for key in ("yield_shear", "failure_strain"):
                if getattr(each, key) is None:
                    raise KeyProblem(f"material.{key}", "missing, and the adhesive's criteria need it. Add it.")
        return self

    def slips(self, system: units.System) -> Iterator[str]:
        yield from dict.fromkeys(f"material.{slip}" for each in self.material for slip in each.slips(system))


class Candidate(Table):
    """A material for the patch. A sheet of Glare or of metal counts as one ply."""

    material: Material
    ply_thickness: Size

    @model_validator(mode="before")
    @classmethod
    def _plies_as_listed(cls, given: Any) -> Any:
        return with_listed_thickness(given, "ply_thickness")

    @model_validator(mode="after")
    def _has_a_strength(self) -> Self:
        if not self.strength:
            key = "strength" if isinstance(self.material, Isotropic) else "strength1"
            raise KeyProblem(f"material.{key}", "missing, and the patch's criteria need it. Add it.")
        return self

    @property
    def strength(self) -> float:
        return (self.material.strength if isinstance(self.material, Isotropic) else self.material.strength1) or 0.0

    @property
    def is_tape(self) -> bool:
        """Whether the material is over three times as stiff along its fibres as across them."""
        return not isinstance(self.material, Isotropic) and self.material.E1 > 3 * self.material.E2


class PatchRules(Table):
    """The rules for sizing a patch. With `layup`, `width` and `length`, that one patch is checked instead."""

    shape: Literal["ellipse", "rectangle", "octagon"]
    sides: Sides
    taper_ratio: Factor = 20.0
    """How far each ply ends short of the one beneath it, in ply thicknesses."""
    cross_plies: StrictBool | None = None
    """Whether tape gets plies at 90°, in proportion to the biaxiality. By default it does, except over a crack."""
    max_width: Size | None = None
    max_length: Size | None = None
    layup: Layup | None = None
    width: Size | None = None
    length: Size | None = None

    @model_validator(mode="after")
    def _all_or_none(self) -> Self:
        missing = [key for key in ("layup", "width", "length") if getattr(self, key) is None]
        if 0 < len(missing) < 3:
            mend = "To check a patch, give layup, width and length. To limit the search, give max_width or max_length."
            raise KeyProblem(missing[0], f"missing. {mend}")
        return self


class Factors(Table):
    """The factors in the design criteria. The defaults are those of Duong and Wang (2007), sections 9.3 and 10.3."""

    least_stiffness_ratio: Positive | None = None
    """The least ratio of patch to skin stiffness. By default it is 1 over a crack, or the share of thickness lost."""
    most_stiffness_ratio: Positive | None = None
    """The greatest ratio of patch to skin stiffness. By default it is 2 over a crack, and otherwise unlimited."""
    tip_concentration: Positive = 1.3
    toughness: Positive = 0.8
    skin_yield: Positive = 1.0
    patch_ultimate: Positive = 0.83
    patch_fatigue: Positive = 0.4
    adhesive_ultimate: Positive = 0.8
    adhesive_fatigue: Positive = 2.0
    elastic_length: Positive = 5.0
    """The length of elastic bond on each side of the damage, in load-transfer lengths."""
    crack_share: Share = 0.8
    """The share of the patch's width that the final crack may span."""
