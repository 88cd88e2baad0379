"""The kinds `patched-plate` and `patched-crack`: a skin under a bonded patch.

The load and a 0° ply run along y, and the crack lies along x. Widths are along x and lengths along y.
"""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from . import units
from .bonded_pair import AdherendShear, BondedPair
from .case import Case
from .errors import KeyProblem
from .layers import USUAL_TEMPERATURE_CHANGE, Adhesive, Bending, Stack, require_expansion
from .table import Sides, Size, Stress, Table, TemperatureChange, Usual, listed

MOST_CRACK_LENGTHS = 1000


class Skin(Stack):
    """The sheet under repair, with its whole thickness. It is infinite where a size is not given."""

    width: Size | None = None
    length: Size | None = None


class Patch(Stack):
    """One patch, centred on the origin. `width` and `length` are full sizes."""

    shape: Literal["ellipse"]
    width: Size
    length: Size
    sides: Sides


class Crack(Table):
    """A through crack in the skin, centred under the patch. Each half length is solved separately."""

    half_length: Annotated[tuple[Size, ...], BeforeValidator(listed)]

    @model_validator(mode="after")
    def _distinct_and_few(self) -> Self:
        if len(self.half_length) > MOST_CRACK_LENGTHS:
            raise KeyProblem("half_length", f"has over {MOST_CRACK_LENGTHS} values. Split them between cases.")
        if len(set(self.half_length)) < len(self.half_length):
            raise KeyProblem("half_length", "lists a value twice. Remove the repeat.")
        return self


class PlateLoad(Table):
    """Remote stresses in the skin, and a uniform temperature change from the stress-free state."""

    sigma_y: Stress = 0.0
    sigma_x: Stress = 0.0
    tau_xy: Stress = 0.0
    temperature_change: TemperatureChange = 0.0

    def usual_ranges(self) -> tuple[Usual, ...]:
        stresses = (
            Usual(key, units.STRESS, 0.0, 2000.0, "No skin stays elastic there. Is it in Pa or psi?")
            for key in ("sigma_y", "sigma_x", "tau_xy")
        )
        return *stresses, USUAL_TEMPERATURE_CHANGE


class PlateCase(Case):
    """What the patched plates share."""

    bending: Bending | None = None
    adherend_shear: AdherendShear | None = None
    skin: Skin
    patch: Patch
    adhesive: Adhesive
    load: PlateLoad

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.patch.sides == 1 and self.bending is None:
            raise KeyProblem(
                "bending",
                "must be stated for a patch on one side, because it changes K threefold. Put "
                'bending = "restrained" at the top of the case if the structure holds the skin flat.',
            )
        for key in ("width", "length"):
            self._must_fit(f"patch.{key}", "the patch", getattr(self.patch, key), key)
        if self.load.temperature_change:
            require_expansion(skin=self.skin, patch=self.patch)
        if self.adherend_shear == "variational" and (problem := self.adhesive.material.missing_for_continuum()):
            raise KeyProblem(*problem.split(": ", 1))
        return self

    @property
    def bonded_pair(self) -> BondedPair:
        return BondedPair.of(self.skin, self.patch, self.adhesive, self.patch.sides)

    def _must_fit(self, key: str, part: str, size: float, direction: str) -> None:
        room = getattr(self.skin, direction)
        if room is not None and size >= room:
            size_text, room_text = (units.show(value, units.LENGTH, self.system) for value in (size, room))
            raise KeyProblem(
                key,
                f"{part} spans {size_text} and does not fit inside the skin's {direction} of {room_text}. "
                f"Make it smaller, or enlarge skin.{direction}.",
            )

    def slips(self, system: units.System) -> Iterator[str]:
        yield from super().slips(system)
        if not (self.load.sigma_x or self.load.sigma_y or self.load.tau_xy or self.has_thermal_misfit):
            yield "load: there is no stress and no thermal misfit, so every result is zero."

    @property
    def has_thermal_misfit(self) -> bool:
        """Whether the temperature change would strain a free skin and a free patch differently."""
        skin, patch = (part.laminate.free_strain(self.load.temperature_change) for part in (self.skin, self.patch))
        return bool(abs(patch - skin).max() > 1e-9 * abs(skin).max())

    @property
    def has_shear(self) -> bool:
        """Whether anything shears the skin on its axes: the load, or an unbalanced patch."""
        return self.load.tau_xy != 0 or not self.patch.laminate.is_balanced

    def obstacle_to_flat_isotropic_skin(self) -> str | None:
        """Why a solver that needs an isotropic skin with no bending cannot take this case, if it cannot."""
        if self.patch.sides == 1 and self.bending != "restrained":
            return (
                f'bending: "{self.bending}" is not modelled, and ignoring it can put K three times too low. '
                'Set bending = "restrained" only if the structure holds the skin flat.'
            )
        if not self.skin.laminate.is_isotropic:
            return "skin.material: the skin must be isotropic in its plane. Give E and nu, or a quasi-isotropic layup."
        return None


class PatchedPlate(PlateCase):
    """An undamaged skin under a patch."""

    kind: Literal["patched-plate"] = "patched-plate"


class PatchedCrack(PlateCase):
    """A skin with a centre crack under a patch."""

    kind: Literal["patched-crack"] = "patched-crack"
    crack: Crack

    @model_validator(mode="after")
    def _crack_fits(self) -> Self:
        self._must_fit("crack.half_length", "the crack", 2 * max(self.crack.half_length), "width")
        return self
