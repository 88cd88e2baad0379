"""Verification rows for a patched skin without bending."""

from collections.abc import Iterator
from typing import Any

from ...cases.results import plate_quantities as q
from ...cases.results.quantities import Quantity
from ...cases.results.requirements import ZERO_WITHOUT_SHEAR
from ..checks.check import Rung
from . import plate_scope as scope
from .row import Condition, Row

ROSE, EXACT, BRIDGING = ("rose",), ("rose-exact",), ("crack-bridging",)
ALL = ROSE + EXACT + BRIDGING

Models = tuple[str, ...]
Quantities = tuple[Quantity, ...]


def rows(
    rung: Rung, models: Models, quantities: Quantities, *rest: Any, when: Condition | None = None, **more: Any
) -> Iterator[Row]:
    """One row; and a second for the quantities that there is no point in checking without shear."""
    for needs_shear, condition in ((False, when), (True, when & scope.SHEAR if when else scope.SHEAR)):
        chosen = tuple(each for each in quantities if (each in ZERO_WITHOUT_SHEAR) == needs_shear)
        if chosen:
            options: dict[str, Any] = {"when": condition, "floor": scope.load_floor} | more
            yield Row(rung, models, chosen, *rest, **options)


def verified(
    models: Models, quantities: Quantities, against: str, percent: float, reason: str, **more: Any
) -> list[Row]:
    return list(rows("verification", models, quantities, against, percent / 100, reason, **more))


_INTEGRAL = "Same equations. A domain integral or an energy converges fast, so only a small mesh error remains."
_UNIFORM = "Same equations. The stress under an ellipse is uniform, which quadratic elements capture closely."
_POINTWISE = "Same equations. Pointwise values near an edge or a tip converge only as the element size squared."

_INFINITE = {"idealised": scope.INFINITE_SKIN}
_SKIN_CURVES = (q.SKIN_STRESS_ALONG_X, q.SKIN_STRESS_ALONG_Y)

ROWS = (
    *verified(ALL, (q.SKIN_STRESS, q.SKIN_SHEAR, q.PATCH_STRESS), "fe-rigid-bond", 0.1, _UNIFORM, **_INFINITE),
    *verified(ALL, q.PLY_STRESSES, "fe-rigid-bond", 0.2, _UNIFORM, **_INFINITE),
    *verified(ALL, q.GAUGES, "fe-rigid-bond", 0.5, _POINTWISE, **_INFINITE),
    *verified(ALL, (q.TIP_STRESS,), "fe-rigid-bond", 0.2, _POINTWISE, **_INFINITE),
    *verified(ALL, _SKIN_CURVES, "fe-rigid-bond", 0.5, _POINTWISE, **_INFINITE),
    *verified(ALL, (q.TRANSFER_LENGTH, q.SPRING_CONSTANT, q.SPRING_CONSTANT_II), "fe-long-crack", 0.1, _INTEGRAL,
              floor=lambda case, quantity: 0.0),
    *verified(ALL, (q.YIELD_RATIO,), "fe-long-crack", 0.1, _INTEGRAL,
              when=scope.MAY_YIELD, floor=lambda case, quantity: 0.1),
    *verified(ROSE, (q.K_LIMIT, q.K_II_LIMIT, *q.OVER_THE_CRACK), "fe-long-crack", 0.1, _INTEGRAL),
    *verified(ROSE, (q.ADHESIVE_SHEAR_LIMIT,), "fe-long-crack", 0.2, _POINTWISE),
    *verified(EXACT, (q.K, q.K_II), "fe-two-stage", 0.1, _INTEGRAL),
    *verified(EXACT, (q.OPENING, q.SLIDING, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK), "fe-two-stage", 0.5, _POINTWISE),
    *verified(BRIDGING, (q.K, q.K_II), "fe-line-spring", 0.1, _INTEGRAL),
    *verified(BRIDGING, (q.OPENING, q.SLIDING), "fe-line-spring", 0.5, _POINTWISE),
)  # fmt: skip
