"""Rows for a patched skin without bending.

A model-error tolerance, or a curve fit's, is the worst error that `benchmarks/model_error.py` finds, plus a fifth for
the designs that it did not draw, rounded up to a whole per cent. It is never less for a thermal misfit than for load
alone, nor for a yielding bond than for an elastic one. The survey covers the models' stated range of validity.
Outside it a check may fail, and should.
"""

from collections.abc import Iterator
from typing import Any

from ...cases.results import plate_quantities as q
from ...cases.results.quantities import Quantity
from ..checks.check import Rung
from . import plate_scope as scope
from .row import Condition, Row

ROSE, EXACT, BRIDGING = ("rose",), ("rose-exact",), ("crack-bridging",)
ALL = ROSE + EXACT + BRIDGING

Models = tuple[str, ...]
Quantities = tuple[Quantity, ...]

_ZERO_WITHOUT_SHEAR = (q.SKIN_SHEAR, q.K_II, q.K_II_FIT, q.K_II_LIMIT, q.SLIDING)


def rows(
    rung: Rung, models: Models, quantities: Quantities, *rest: Any, when: Condition | None = None, **more: Any
) -> Iterator[Row]:
    """One row; and a second for the quantities that there is no point in checking without shear."""
    for needs_shear, condition in ((False, when), (True, when & scope.SHEAR if when else scope.SHEAR)):
        chosen = tuple(each for each in quantities if (each in _ZERO_WITHOUT_SHEAR) == needs_shear)
        if chosen:
            options: dict[str, Any] = {"when": condition, "floor": scope.load_floor} | more
            yield Row(rung, models, chosen, *rest, **options)


def verified(
    models: Models, quantities: Quantities, against: str, percent: float, reason: str, **more: Any
) -> list[Row]:
    return list(rows("verification", models, quantities, against, percent / 100, reason, **more))


def measured(
    models: Models,
    quantities: Quantities,
    percents: tuple[float, ...],
    reason: str,
    when: Condition | None = None,
    **more: Any,
) -> Iterator[Row]:
    """Model error under load alone, with a thermal misfit and, if there is a third figure, with a yielding bond."""
    for regime, percent in zip((scope.LOAD_ONLY, scope.THERMAL, scope.YIELDS), percents, strict=False):
        condition = regime & when if when else regime
        yield from rows(
            "model-error", models, quantities, "fe-two-sheet", percent / 100, reason, when=condition, **more
        )


_INTEGRAL = "Same equations. A domain integral or an energy converges fast, so only a small mesh error remains."
_UNIFORM = "Same equations. The stress under an ellipse is uniform, which quadratic elements capture closely."
_POINTWISE = "Same equations. Pointwise values near an edge or a tip converge only as the element size squared."
_FIT_I = "3.37 is a fit for an isotropic patch with S = 1. It strays by up to 3.2 % over the range of validity."
_FIT_II = "3.37 is a fit to mode I. In mode II it is up to 11 % high, for a patch that is soft in shear."
_FIT_SPRINGS = "3.42 is a fit to 3.40, and lies up to 1.2 % below it."

_RIGID = "A real bond picks the load up over a few transfer lengths, so the patch acts as a smaller one."
_TIP = "As the stress under the patch. Load and cooling pull this stress opposite ways, which magnifies its error."
_TWO_STAGE = "The first stage's error, and the patch's edge as the crack nears it. Yielding is not modelled."
_FITTED = "The first stage's error, and that of the fit 3.37. The long-crack yield factor overstates short cracks."
_LINE_SPRINGS = "Line springs are too stiff for a short crack, which is unsafe. Yielding is not modelled."
_BOUND = "The long-crack limit overstates a finite crack, and the first stage's error adds to that."
_COOLED_PATCH = "After cooling, the patch's compression and the crack's load can cancel, which magnifies the error."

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
    *verified(ROSE, (q.K,), "rose-exact", 4, _FIT_I, when=scope.ELASTIC),
    *verified(ROSE, (q.K_II,), "rose-exact", 14, _FIT_II, when=scope.ELASTIC),
    *verified(EXACT, (q.K, q.K_II), "fe-two-stage", 0.1, _INTEGRAL),
    *verified(EXACT, (q.OPENING, q.SLIDING, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK), "fe-two-stage", 0.5, _POINTWISE),
    *verified(BRIDGING, (q.K, q.K_II), "fe-line-spring", 0.1, _INTEGRAL),
    *verified(BRIDGING, (q.OPENING, q.SLIDING), "fe-line-spring", 0.5, _POINTWISE),
    *verified(BRIDGING, (q.K_FIT,), "crack-bridging", 1.5, _FIT_SPRINGS, against_quantity=q.K),
    *verified(BRIDGING, (q.K_II_FIT,), "crack-bridging", 1.5, _FIT_SPRINGS, against_quantity=q.K_II),

    *measured(ALL, (q.SKIN_STRESS, q.SKIN_SHEAR), (5, 5, 7), _RIGID),
    *measured(ALL, (q.PATCH_STRESS,), (5, 10, 10), _RIGID),
    *measured(ALL, (q.TIP_STRESS,), (7, 31, 37), _TIP),
    *measured(ALL, _SKIN_CURVES, (3, 7, 8), _RIGID, region=scope.CLEAR_OF_THE_EDGE),
    *measured(ROSE, (q.K,), (5, 8, 18), _FITTED),
    *measured(ROSE, (q.K_II,), (13, 13, 15), _FITTED),
    *measured(ROSE, (q.PEAK_SHEAR_STRESS, q.PEAK_SHEAR_STRAIN), (17, 23, 26), _BOUND, scope.LONG_CRACK),
    *measured(ROSE, (q.PATCH_STRESS_OVER_CRACK,), (13, 43, 43), f"{_BOUND} {_COOLED_PATCH}", scope.LONG_CRACK),
    *measured(EXACT, (q.K, q.K_II), (5, 5, 15), _TWO_STAGE),
    *measured(EXACT, (q.OPENING, q.SLIDING, q.PEAK_SHEAR_STRAIN), (5, 6, 47), _TWO_STAGE),
    # Once the bond yields, an elastic stress exceeds the capped one by the yield ratio, which the warning gives.
    *measured(EXACT, (q.ADHESIVE_SHEAR, q.PEAK_SHEAR_STRESS), (5, 6), _TWO_STAGE),
    *measured(EXACT, (q.PATCH_STRESS_OVER_CRACK,), (4, 29, 29), f"{_TWO_STAGE} {_COOLED_PATCH}"),
    *measured(BRIDGING, (q.K, q.K_II), (14, 16, 17), _LINE_SPRINGS),
    *measured(BRIDGING, (q.OPENING, q.SLIDING), (26, 29, 47), _LINE_SPRINGS),
)  # fmt: skip
