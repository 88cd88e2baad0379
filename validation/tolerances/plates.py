"""Rows for a patched skin without bending.

Every model-error and curve-fit tolerance is the worst error of `benchmarks/model_error.py`, rounded up. That
survey covers the models' stated range of validity; outside it a check may fail, and should.
"""

from functools import partial

from ...cases import plate_quantities as q
from .plate_scope import CLEAR_OF_THE_EDGE, ELASTIC, INFINITE_SKIN, LONG_CRACK, SHEAR, YIELDS, load_floor
from .row import Condition, Row

ROSE, EXACT, BRIDGING = ("rose",), ("rose-exact",), ("crack-bridging",)
ALL = ROSE + EXACT + BRIDGING

verification = partial(Row, "verification", floor=load_floor)
model_error = partial(Row, "model-error", against="fe-two-sheet", floor=load_floor)
first_stage = partial(verification, ALL, against="fe-rigid-bond", idealised=INFINITE_SKIN)

_INTEGRAL = "Same equations. A domain integral or an energy converges fast, so only a small mesh error remains."
_SMOOTH = "Same equations. The stress under an ellipse is uniform, which quadratic elements capture closely."
_POINTWISE = "Same equations. Pointwise values near an edge or a tip converge only as the element size squared."

ROWS = (
    first_stage((q.SKIN_STRESS, q.PATCH_STRESS), tolerance=0.001, reason=_SMOOTH),
    first_stage((q.SKIN_SHEAR,), tolerance=0.001, reason=_SMOOTH, when=SHEAR),
    first_stage((q.TIP_STRESS,), tolerance=0.002, reason=_POINTWISE),
    first_stage((q.SKIN_STRESS_ALONG_X, q.SKIN_STRESS_ALONG_Y), tolerance=0.005, reason=_POINTWISE),
    Row("verification", ALL, (q.TRANSFER_LENGTH, q.SPRING_CONSTANT), "fe-long-crack", 0.001, _INTEGRAL),
    Row("verification", ALL, (q.YIELD_RATIO,), "fe-long-crack", 0.001, _INTEGRAL,
        when=Condition("the case gives yield_shear", lambda case, _: bool(case.adhesive.material.yield_shear)),
        floor=lambda case, quantity: 0.1),
    verification(ROSE, (q.K_LIMIT, *q.OVER_THE_CRACK), "fe-long-crack", 0.001, _INTEGRAL),
    verification(ROSE, (q.K_II_LIMIT,), "fe-long-crack", 0.001, _INTEGRAL, when=SHEAR),
    verification(ROSE, (q.ADHESIVE_SHEAR_LIMIT,), "fe-long-crack", 0.002, _POINTWISE),
    verification(ROSE, (q.K,), "rose-exact", 0.9, "fit", when=ELASTIC),
    verification(ROSE, (q.K_II,), "rose-exact", 0.9, "fit", when=ELASTIC & SHEAR),
    verification(EXACT, (q.K,), "fe-two-stage", 0.001, _INTEGRAL),
    verification(EXACT, (q.K_II,), "fe-two-stage", 0.001, _INTEGRAL, when=SHEAR),
    verification(EXACT, (q.OPENING, q.ADHESIVE_SHEAR, *q.OVER_THE_CRACK), "fe-two-stage", 0.005, _POINTWISE),
    verification(EXACT, (q.SLIDING,), "fe-two-stage", 0.005, _POINTWISE, when=SHEAR),
    verification(BRIDGING, (q.K,), "fe-line-spring", 0.001, _INTEGRAL),
    verification(BRIDGING, (q.K_II,), "fe-line-spring", 0.001, _INTEGRAL, when=SHEAR),
    verification(BRIDGING, (q.OPENING,), "fe-line-spring", 0.005, _POINTWISE),
    verification(BRIDGING, (q.SLIDING,), "fe-line-spring", 0.005, _POINTWISE, when=SHEAR),
    verification(BRIDGING, (q.K_FIT,), "crack-bridging", 0.015, "fit", against_quantity=q.K),
    verification(BRIDGING, (q.K_II_FIT,), "crack-bridging", 0.015, "fit", against_quantity=q.K_II, when=SHEAR),
    model_error(ALL, (q.SKIN_STRESS, q.TIP_STRESS, q.PATCH_STRESS), tolerance=0.9, reason="x"),
    model_error(ALL, (q.SKIN_SHEAR,), tolerance=0.9, reason="x", when=SHEAR),
    model_error(ALL, (q.SKIN_STRESS_ALONG_X, q.SKIN_STRESS_ALONG_Y), tolerance=0.9, reason="x", region=CLEAR_OF_THE_EDGE),
    model_error(EXACT, (q.ADHESIVE_SHEAR, q.PEAK_SHEAR_STRESS), tolerance=0.9, reason='x', when=ELASTIC),
    *(r for c in (ELASTIC, YIELDS) for r in (
    model_error(ALL, (q.K, q.OPENING), tolerance=0.9, reason="x", when=c),
    model_error(ALL, (q.K_II, q.SLIDING), tolerance=0.9, reason="x", when=c & SHEAR),
    model_error(EXACT, (q.PEAK_SHEAR_STRAIN, q.PATCH_STRESS_OVER_CRACK), tolerance=0.9, reason="x", when=c),
    model_error(ROSE, q.OVER_THE_CRACK, tolerance=0.9, reason="x", when=c & LONG_CRACK))),
)  # fmt: skip
