"""A cure under a heater blanket, which leaves a residual stress of its own."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from ..errors import KeyProblem
from ..files import units
from ..schema.table import Measure, Size, Table, TemperatureChange, Usual


class Cure(Table):
    """The skin is heated bare, bonded, and cooled again. Temperatures are rises above the ambient one.

    A circle around the patch is at `temperature`. With a `radius`, the heat then falls off as it would by conduction,
    to `edge_temperature` at a rim that is restrained as `edge` says.
    """

    temperature: Annotated[float, Measure(units.TEMPERATURE_CHANGE, positive=True)]
    edge: Literal["infinite", "free", "clamped"] = "infinite"
    heated_radius: Size | None = None
    radius: Size | None = None
    edge_temperature: TemperatureChange = 0.0

    @model_validator(mode="after")
    def _has_a_rim(self) -> Self:
        if self.edge != "infinite" and self.radius is None:
            raise KeyProblem("radius", f"missing. A {self.edge} edge needs its distance from the patch's centre.")
        if self.edge_temperature and self.radius is None:
            raise KeyProblem("radius", "missing, and edge_temperature needs it. Add it.")
        if not 0 <= self.edge_temperature <= self.temperature:
            raise KeyProblem("edge_temperature", "must lie between 0, the ambient temperature, and the cure's.")
        return self

    def usual_ranges(self) -> tuple[Usual, ...]:
        hint = "It is the rise above the ambient temperature."
        return (Usual("temperature", units.TEMPERATURE_CHANGE, 0.0, 200.0, hint),)
