"""The tables of a patched plate, other than its patch, its cracks and its holes."""

from typing import Literal, Self

from pydantic import model_validator

from ..errors import KeyProblem
from ..files import units
from ..geometry.outline import Outline
from ..materials.layers import USUAL_TEMPERATURE_CHANGE, Stack
from ..materials.properties import Orthotropic
from ..schema.table import Angle, Coordinate, Size, Strength, Stress, Table, TemperatureChange, Usual


class Skin(Stack):
    """The sheet under repair, with its whole thickness. It is infinite where a size is not given."""

    width: Size | None = None
    length: Size | None = None
    ends: Literal["pinned", "clamped"] | None = None
    """How the loaded ends are held, if it bends. They are pinned by default."""
    side_edges: Literal["free", "pinned", "clamped"] | None = None
    """How the other two edges are held. They are free by default, as a coupon's are."""
    characteristic_distance: Size | None = None
    """How far ahead of a hole or a crack the point-stress criterion of a laminate reads σ_yy. Tests fix it."""
    unnotched_strength: Strength | None = None
    """The mean σ_yy at which the laminate breaks with no notch, in tension or in compression as it is loaded."""

    @model_validator(mode="after")
    def _criterion_is_for_a_laminate(self) -> Self:
        for key in ("characteristic_distance", "unnotched_strength"):
            if getattr(self, key) and not self.is_laminated:
                raise KeyProblem(
                    key, "is for a laminate. For a metal, remove it and give the material a strength or a toughness."
                )
        if self.unnotched_strength and self.characteristic_distance is None:
            raise KeyProblem(
                "characteristic_distance", "missing, and unnotched_strength needs it. It is often about 1 mm."
            )
        return self

    @property
    def is_laminated(self) -> bool:
        """Whether it is made of orthotropic plies, or is one orthotropic layer. Its lay-up may be quasi-isotropic."""
        return isinstance(self.material, Orthotropic)

    def usual_ranges(self) -> tuple[Usual, ...]:
        return (
            *super().usual_ranges(),
            Usual("characteristic_distance", units.LENGTH, 0.1, 10.0, "It is often about 1 mm. Is it in another unit?"),
            Usual("unnotched_strength", units.STRESS, 20.0, 4000.0, "Is it in another unit?"),
        )


class Disbond(Table):
    """An ellipse about the crack in which the bond carries nothing. Without a `width`, it runs from tip to tip."""

    length: Size
    width: Size | None = None

    def outline(self, half_length: float) -> Outline:
        """The disbond's ellipse about a crack of this half length."""
        return Outline(((self.width or 2 * half_length) / 2, self.length / 2))


class Gauge(Table):
    """A strain gauge on the undamaged skin. It reads along the y axis turned anticlockwise by `angle`."""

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
