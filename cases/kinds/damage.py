"""The cracks and holes of a plate's skin: their tables, and where they lie.

Every crack lies on y = 0. A centre crack runs both ways from the origin. An edge crack starts at the origin, and the
skin then lies only at x ≥ 0. A hole is centred on the origin, and a single crack runs from its rim towards +x.
"""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from ..errors import KeyProblem
from ..geometry.outline import Outline
from ..schema.table import Size, Table, listed

MOST_CRACK_LENGTHS = 1000

Lengths = Annotated[tuple[Size, ...], BeforeValidator(listed)]


def require_distinct_and_few(key: str, lengths: tuple[float, ...]) -> None:
    if len(lengths) > MOST_CRACK_LENGTHS:
        raise KeyProblem(key, f"has over {MOST_CRACK_LENGTHS} values. Split them between cases.")
    if len(set(lengths)) < len(lengths):
        raise KeyProblem(key, "lists a value twice. Remove the repeat.")


def _read_count(given: Any) -> int:
    if isinstance(given, bool) or given not in (1, 2, "1", "2"):
        raise ValueError(f"{given!r} is impossible. Give 1, or 2 for equal cracks on both sides of the hole.")
    return int(given)


def starts_at_an_edge(tables: dict[str, Any]) -> bool:
    """Whether the tables of a case, which are not yet read, describe an edge crack."""
    crack = tables.get("crack")
    return (crack.get("origin") if isinstance(crack, dict) else getattr(crack, "origin", None)) == "edge"


class Hole(Table):
    """A circular hole through the skin alone, at the patch's centre. The patch spans it unbonded."""

    diameter: Size

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def outline(self) -> Outline:
        return Outline((self.radius, self.radius))


class CrackSite(Table):
    """Where a through crack in the skin starts, and whether its tips have been drilled out."""

    origin: Literal["centre", "edge", "hole"] | None = None
    """Where the crack starts. It is "centre" by default."""
    count: Annotated[Literal[1, 2], BeforeValidator(_read_count)] | None = None
    """The number of equal cracks at a hole."""
    stop_drill: Size | None = None
    """The diameter of a hole through the skin that is centred on each tip."""

    @model_validator(mode="after")
    def _counts_only_at_a_hole(self) -> Self:
        if self.origin == "hole" and self.count is None:
            raise KeyProblem("count", "missing. Give 1, or 2 for equal cracks on both sides of the hole.")
        if self.origin != "hole" and self.count is not None:
            raise KeyProblem("count", 'is for cracks at a hole. Remove it, or set origin = "hole".')
        return self

    @property
    def is_central(self) -> bool:
        return self.origin in (None, "centre")

    @property
    def size_key(self) -> str:
        """The name of the measure of this crack's size."""
        return "half_length" if self.is_central else "length"

    @property
    def signs(self) -> tuple[int, ...]:
        """The sign of x at each of the crack's tips."""
        return (1, -1) if self.is_central or self.count == 2 else (1,)

    def require_one_measure(self, table: Table, prefix: str = "") -> None:
        """Refuses a table that lacks this crack's measure of size under a prefix, or that has the other measure."""
        wanted, other = prefix + self.size_key, prefix + ("length" if self.is_central else "half_length")
        if getattr(table, other) is not None:
            start = {"edge": "the skin's edge", "hole": "the hole's rim"}.get(self.origin or "", "the crack's centre")
            mend = f"Give {wanted}, measured from {start}."
            if self.is_central:
                mend += ' For a crack from an edge or a hole, set crack.origin = "edge" or "hole".'
            raise KeyProblem(other, f"does not apply to this crack. {mend}")
        if getattr(table, wanted) is None:
            raise KeyProblem(wanted, "missing. Add it.")


class Crack(CrackSite):
    """A through crack in the skin. Each of its sizes is solved separately."""

    half_length: Lengths | None = None
    length: Lengths | None = None
    """The length of a crack at an edge or a hole, measured from the skin's edge or the hole's rim."""
    drilled_at: Size | None = None
    """The crack's size when it was stop-drilled, if it has since grown on from the far side of that hole."""

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        self.require_one_measure(self)
        require_distinct_and_few(self.size_key, self.sizes)
        if self.stop_drill is None:
            if self.drilled_at:
                raise KeyProblem(
                    "drilled_at", "needs stop_drill, the diameter of the hole. Add it, or remove this key."
                )
            return self
        whole = min(self.drilled_sizes) * (2 if self.is_central else 1)
        if self.stop_drill >= whole:
            raise KeyProblem("stop_drill", "is as wide as the crack is long, or wider. Give a smaller diameter.")
        if self.drilled_at and min(self.sizes) <= (self.drilled_at + self.stop_drill / 2) * (1 + 1e-4):
            raise KeyProblem(self.size_key, "must reach beyond the stop-drill, whose centre is at drilled_at.")
        return self

    @property
    def sizes(self) -> tuple[float, ...]:
        """The half lengths of a centre crack, or the lengths of any other, in mm."""
        return self.half_length or self.length or ()

    @property
    def is_blunt(self) -> bool:
        """Whether the crack ends in a stop-drill, so that it has no K."""
        return self.stop_drill is not None and self.drilled_at is None

    @property
    def drilled_sizes(self) -> tuple[float, ...]:
        """The sizes of the crack at which a stop-drill is centred."""
        if self.stop_drill is None:
            return ()
        return (self.drilled_at,) if self.drilled_at else self.sizes
