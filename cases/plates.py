"""The kinds `patched-plate` and `patched-crack`: a skin under a bonded patch.

The load and a 0° ply run along y, and the crack lies along x. Widths are along x and lengths along y.
"""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from . import outline, units
from .arrays import Floats
from .bonded_pair import AdherendShear, BondedPair
from .case import Case
from .cure import Cure
from .errors import KeyProblem
from .layers import USUAL_TEMPERATURE_CHANGE, Adhesive, Bending, Stack, require_expansion
from .table import Angle, Coordinate, Distance, Sides, Size, Stress, Table, TemperatureChange, Usual, listed, pairs

MOST_CRACK_LENGTHS = 1000
MOST_GAUGES = 10_000


class Skin(Stack):
    """The sheet under repair, with its whole thickness. It is infinite where a size is not given."""

    width: Size | None = None
    length: Size | None = None


class Patch(Stack):
    """One patch, centred on the origin. `width` and `length` are full sizes; a polygon has `vertices` instead."""

    shape: Literal["ellipse", "rectangle", "octagon", "polygon"]
    width: Size | None = None
    length: Size | None = None
    corner_cut: Distance | None = None
    vertices: Annotated[tuple[tuple[Coordinate, Coordinate], ...], BeforeValidator(pairs("x, y"))] | None = None
    sides: Sides

    @model_validator(mode="after")
    def _describes_its_shape(self) -> Self:
        wanted = {"octagon": ("width", "length", "corner_cut"), "polygon": ("vertices",)}.get(
            self.shape, ("width", "length")
        )
        for key in ("vertices", "width", "length", "corner_cut"):
            if (getattr(self, key) is None) == (key in wanted):
                fault = "missing" if key in wanted else "does not apply"
                raise KeyProblem(key, f'{fault}. With shape = "{self.shape}", give {" and ".join(wanted)}.')
        if self.corner_cut and self.corner_cut > min(self.width or 0, self.length or 0) / 2 * (1 + 1e-9):
            raise KeyProblem(
                "corner_cut", "is more than half of a side. It is measured along each side from the corner."
            )
        if len(self.vertices or ()) > outline.MOST_VERTICES:
            raise KeyProblem("vertices", f"has over {outline.MOST_VERTICES} points. Use fewer.")
        try:
            polygon = self.polygon
        except ValueError as error:
            raise KeyProblem("vertices", str(error)) from None
        if polygon is not None and not outline.is_star_shaped(polygon):
            raise KeyProblem(
                "vertices", "the origin must lie inside the outline, and see all of it. Centre it on (0, 0)."
            )
        return self

    @property
    def polygon(self) -> Floats | None:
        """The corners, anticlockwise; None for an ellipse."""
        if self.vertices:
            return outline.tidy(np.array(self.vertices))
        return None if self.shape == "ellipse" else outline.octagon(*self.span, self.corner_cut or 0.0)

    @property
    def span(self) -> tuple[float, float]:
        """Twice the distance from the origin to the outline, along x and along y."""
        if self.width and self.length:
            return self.width, self.length
        polygon = outline.tidy(np.array(self.vertices))
        return 2 * outline.reach(polygon, (1, 0)), 2 * outline.reach(polygon, (0, 1))

    @property
    def radius(self) -> float:
        """Of the least centred circle that holds it."""
        polygon = self.polygon
        return max(self.span) / 2 if polygon is None else float(np.hypot(*polygon.T).max())

    def share_of_the_way(self, x: float, y: float) -> float:
        """From the origin to the outline: under 1 for a point under the patch."""
        polygon, distance = self.polygon, float(np.hypot(x, y))
        if polygon is None or not distance:
            return float(np.hypot(*np.divide((2 * x, 2 * y), self.span)))
        return distance / outline.reach(polygon, (x / distance, y / distance))

    @property
    def extent(self) -> tuple[float, float]:
        """The width and the length of the least centred rectangle that holds it."""
        width, length = 2 * np.abs(self.vertices).max(axis=0) if self.vertices else self.span
        return float(width), float(length)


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


class Gauge(Table):
    """A point on the undamaged skin. It reads along y, turned anticlockwise by `angle`."""

    x: Coordinate
    y: Coordinate
    angle: Angle = 0.0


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
    series: Literal["constant", "quadratic"] | None = None
    skin: Skin
    patch: Patch
    adhesive: Adhesive
    load: PlateLoad
    cure: Cure | None = None
    gauge: tuple[Gauge, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.patch.sides == 1 and self.bending is None:
            raise KeyProblem(
                "bending",
                "must be stated for a patch on one side, because it changes K threefold. Put "
                'bending = "restrained" at the top of the case if the structure holds the skin flat.',
            )
        for key, size in zip(("width", "length"), self.patch.extent, strict=True):
            self._must_fit("patch.vertices" if self.patch.vertices else f"patch.{key}", "the patch", size, key)
        if self.series and self.kind != "patched-cavity" and self.patch.shape == "ellipse":
            raise KeyProblem("series", "does not apply: an ellipse has an exact solution. Remove it.")
        if self.series == "constant" and self.kind == "patched-cavity":
            raise KeyProblem("series", 'the book\'s series for a cavity is "quadratic". Give that, or remove the key.')
        if self.load.temperature_change or self.cure:
            require_expansion(skin=self.skin, patch=self.patch)
        if self.adherend_shear == "variational" and (problem := self.adhesive.material.missing_for_continuum()):
            raise KeyProblem(*problem.split(": ", 1))
        return self

    @model_validator(mode="after")
    def _blanket_covers_the_patch(self) -> Self:
        if self.cure:
            heated, rim = self.cure_radii
            if heated < self.patch.radius * (1 - 1e-6):
                least = units.show(self.patch.radius, units.LENGTH, self.system)
                raise KeyProblem("cure.heated_radius", f"does not cover the patch. Give at least {least}.")
            if rim < 1.01 * heated:
                raise KeyProblem("cure.radius", "must lie beyond the heated circle. Make it larger.")
        return self

    @model_validator(mode="after")
    def _gauges_are_on_the_skin(self) -> Self:
        if len(self.gauge) > MOST_GAUGES:
            raise KeyProblem("gauge", f"has over {MOST_GAUGES:,} entries. Split them between cases.")
        for number, gauge in enumerate(self.gauge, start=1):
            if 2 * abs(gauge.x) > (self.skin.width or np.inf) or 2 * abs(gauge.y) > (self.skin.length or np.inf):
                raise KeyProblem(f"gauge[{number}]", "lies off the skin. x and y count from the patch's centre.")
            if abs(self.patch.share_of_the_way(gauge.x, gauge.y) - 1) < 1e-3:
                raise KeyProblem(f"gauge[{number}]", "lies on the patch's edge, where the stress jumps. Move it off.")
        return self

    @property
    def has_gauge_near_a_corner(self) -> bool:
        """Within a quarter of the patch's radius."""
        corners, points = self.patch.polygon, np.array([(gauge.x, gauge.y) for gauge in self.gauge])
        if corners is None or not self.gauge:
            return False
        return bool(np.linalg.norm(points[:, None] - corners, axis=-1).min() < self.patch.radius / 4)

    @property
    def cure_radii(self) -> tuple[float, float]:
        """Of the heated circle, and of the rim. In an infinite skin neither matters, so both have defaults."""
        assert self.cure is not None
        heated = self.cure.heated_radius or self.patch.radius
        return heated, self.cure.radius or 2 * heated

    @property
    def patch_temperature_change(self) -> float:
        """From the temperature at which the patch's plies were free of stress."""
        return self.load.temperature_change - (self.cure.temperature if self.cure else 0.0)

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
        """Whether a cure or the temperature change would strain a free skin and a free patch differently."""
        skin, patch = (part.laminate.free_strain(self.load.temperature_change) for part in (self.skin, self.patch))
        return self.cure is not None or bool(abs(patch - skin).max() > 1e-9 * abs(skin).max())

    @property
    def has_shear(self) -> bool:
        """Whether anything shears the skin on its axes: the load, or an unbalanced patch."""
        return self.load.tau_xy != 0 or not self.patch.laminate.is_balanced

    def obstacle(self) -> str | None:
        """Why a solver that needs a symmetric patch on a flat isotropic skin cannot take this case, if it cannot."""
        polygon = self.patch.polygon
        if polygon is not None and not outline.is_doubly_symmetric(polygon):
            return "patch.vertices: the outline must be symmetric about both axes. Mirror one quadrant into the others."
        if self.patch.sides == 1 and self.bending != "restrained":
            return (
                f'bending: "{self.bending}" is not modelled, and ignoring it can put K three times too low. '
                'Set bending = "restrained" only if the structure holds the skin flat.'
            )
        if not self.skin.laminate.is_isotropic:
            return "skin.material: the skin must be isotropic in its plane. Give E and nu, or a quasi-isotropic layup."
        return None

    def obstacle_to_cured_disc(self) -> str | None:
        if self.cure is None:
            return "cure: missing. This model gives the stress that a cure leaves. Add a [cure] table."
        if self.patch.shape != "ellipse" or not np.isclose(*self.patch.span) or not self.patch.laminate.is_balanced:
            return (
                "patch: this model needs a circle with a balanced lay-up. Every other plate model takes the cure too."
            )
        return self.obstacle()

    def obstacle_to_ellipse(self) -> str | None:
        if self.patch.shape != "ellipse":
            return f'patch.shape: this model needs an ellipse, not "{self.patch.shape}". Use polygon-inclusion.'
        return self.obstacle()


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
