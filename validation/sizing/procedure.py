"""The search for the lightest patch that the closed form, the refined models and the twin all accept."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from pydantic import ValidationError

from ...analytic.design.closed_form import ClosedForm
from ...analytic.design.criteria import COVER, CRACK_SPAN, CRITERIA, WIDTH, Criterion
from ...analytic.design.search import Corrections, Search
from ...cases import Case, CaseError, PatchDesign, SolveError
from ...cases.kinds.design.layout import Layout, Plies
from ...cases.materials.properties import Isotropic
from ...cases.results.notices import Notice
from .margins import Design, Margin, Method, SizedPatch
from .recheck import Recheck

MOST_ALTERNATIVES = 4
# Each alternative weighs at least this many times as much as the one before.
ALTERNATIVE_STEP = 1.1
MOST_TWIN_CHECKS, MOST_REFINED_CHECKS = 6, 40
# After a rejection the search aims this far inside the criterion, so as not to creep up on it.
_OVERCORRECTION = 1.02

Progress = Callable[[SizedPatch, Method], None]


def design(case: Case, on_check: Progress | None = None) -> Design:
    """Size a patch, or check the one that the case gives. This is preliminary sizing, and approves no repair.

    `on_check` is called with each patch, and the method that is about to check it.
    """
    if not isinstance(case, PatchDesign):
        raise CaseError(
            f'kind: a design needs "patch-design", not "{case.kind}". `bondline new patch-design` prints one.'
        )
    run = _Run(case, on_check or (lambda patch, method: None))
    outcome = run.search() if case.patch.layup is None else Design(case, run.check_given())
    return replace(
        outcome,
        warnings=tuple(
            dict.fromkeys(
                [*case.warnings, *outcome.warnings, *outcome.patch.warnings, *_patch_yield_warnings(outcome.patch)]
            )
        ),
    )


class _Run:
    """One design's search, with what it has learnt from the patches that were rejected."""

    def __init__(self, case: PatchDesign, on_check: Progress) -> None:
        self._case, self._on_check = case, on_check
        self._corrections: dict[Plies, dict[Criterion, float]] = {}
        self._relief: dict[Criterion, float] = {}
        self._refined: dict[Layout, SizedPatch] = {}
        self._least_weights: dict[Plies, float] = {}
        self._rejected: list[SizedPatch] = []
        self._counts = dict.fromkeys(("refined", "twin"), 0)

    def check_given(self) -> SizedPatch:
        rules = self._case.patch
        assert rules.layup and rules.width and rules.length
        layout = Layout(Plies(self._case, self._case.candidate[0], rules.layup), rules.width, rules.length)
        try:
            assert layout.patch.rings
        except ValidationError:
            mend = "Make the patch larger, or this smaller."
            raise CaseError(f"patch.taper_ratio: the taper leaves no full-thickness part. {mend}") from None
        return self._rechecked(self._rechecked(_in_closed_form(layout), "refined"), "twin")

    def search(self) -> Design:
        search = Search(self._case)
        trial = None if self._case.is_in_the_book else self._try_the_estimates(search)
        while self._counts["twin"] < MOST_TWIN_CHECKS and (patch := self._next(search, None) or trial):
            if trial and trial._layout.weight <= patch._layout.weight:
                patch, trial = trial, None
            patch = self._rechecked(patch, "twin")
            if patch.passed:
                rejected = tuple(self._rejected)
                return Design(self._case, patch, tuple(self._alternatives(search, patch)), rejected)
            self._reject(patch)
        if not self._rejected:
            return Design(self._case, _in_closed_form(search.nearest()))
        nearest = max(self._rejected, key=lambda each: (each.error is None, each.governing.margin))
        note = Notice(
            "search-not-exhaustive",
            "the search does not try every patch on the twin: it rules out those like the rejected ones. A much "
            "larger one may pass, and can be checked as a patch of your own.",
        )
        return Design(self._case, nearest, (), tuple(self._rejected), (note,))

    def _try_the_estimates(self, search: Search) -> SizedPatch | None:
        """Check the most promising patch by the refined model, and lower each estimate that proves too high.

        An estimate that is too low costs only a rejection, but one that is too high would hide a good patch. The
        result is that patch, if it passes.
        """
        passing = search.passing({})
        patch = self._by_the_refined_model(_in_closed_form(passing[0][1] if passing else search.nearest()))
        found = {each.criterion: each.margin for each in patch.margins}
        expected = {each.criterion: each.margin for each in patch._estimates}
        for each in CRITERIA:
            if each.load and -1 < expected.get(each.name, -1) < found.get(each.name, -1) < math.inf:
                self._relief[each] = (1 + expected[each.name]) / (1 + found[each.name])
        if patch.passed:
            return patch
        self._reject(patch)
        return None

    def _factors(self, search: Search) -> Corrections:
        return {each: self._relief | self._corrections.get(each, {}) for each in search.layups}

    def _by_the_refined_model(self, patch: SizedPatch) -> SizedPatch:
        if patch._layout not in self._refined:
            self._refined[patch._layout] = self._rechecked(patch, "refined")
        return self._refined[patch._layout]

    def _alternatives(self, search: Search, last: SizedPatch) -> Iterator[SizedPatch]:
        self._counts["refined"] = 0
        for _ in range(MOST_ALTERNATIVES):
            if (following := self._next(search, last)) is None:
                return
            yield (last := following)

    def _next(self, search: Search, after: SizedPatch | None) -> SizedPatch | None:
        """The lightest remaining patch that the refined models accept, and that is clearly heavier than `after`."""
        while self._counts["refined"] < MOST_REFINED_CHECKS:
            least = ALTERNATIVE_STEP * after._layout.weight if after else 0.0
            left = (
                _in_closed_form(layout)
                for weight, layout in search.passing(self._factors(search))
                if weight >= max(least, self._least_weights.get(layout.plies, 0.0))
            )
            patch = next(
                (
                    each
                    for each in left
                    if each.passed and (not after or self._size(each) >= ALTERNATIVE_STEP * self._size(after))
                ),
                None,
            )
            if patch is None or (patch := self._by_the_refined_model(patch)).passed:
                return patch
            self._reject(patch)
        return None

    def _size(self, patch: SizedPatch) -> float:
        return (patch.mass if self._case.is_by_mass else None) or patch.volume

    def _rechecked(self, patch: SizedPatch, method: Method) -> SizedPatch:
        """The patch with its margins by one more method, or with the error that stopped that method."""
        self._on_check(patch, method)
        self._counts[method] += 1
        recheck = Recheck(patch._layout, by_twin=method == "twin", expected_half_length=patch.final_half_length)
        try:
            margins = Margin.worst(recheck.limits(), method)
        except (SolveError, CaseError) as error:
            return replace(patch, error=f"the {method} check could not be finished: {error}")
        return replace(
            patch,
            margins=(*patch.margins, *margins),
            solvers={**patch.solvers, method: tuple(recheck.solvers)},
            final_half_length=recheck.final_half_length,
            # Only the last method's are kept, because each would say the same with slightly different figures.
            warnings=(*recheck.warnings, *recheck.law_warnings),
        )

    def _reject(self, patch: SizedPatch) -> None:
        """Record a rejected patch, and correct the closed form's demands for its lay-up by how far they were out."""
        self._rejected.append(patch)
        layout = patch._layout
        known = self._corrections.setdefault(layout.plies, {})
        expected = (*patch.margins, *patch._estimates)
        closed = {each.criterion: each.demand for each in expected if each.method == "closed-form"}
        for each in patch.margins:
            if -1 < each.margin < 0 < closed[each.criterion]:
                criterion = next(one for one in CRITERIA if one.name == each.criterion)
                known[criterion] = max(
                    known.get(criterion, self._relief.get(criterion, 1.0)),
                    _OVERCORRECTION * each.demand / closed[each.criterion],
                )
        has_no_correction = patch.error or patch.governing.margin <= -1
        self._least_weights[layout.plies] = layout.weight * (2.0 if has_no_correction else 1.001)


def _patch_yield_warnings(patch: SizedPatch) -> Iterator[Notice]:
    """Warn if the patch yields at ultimate load."""
    material = patch._layout.plies.candidate.material
    strength = material.yield_strength if isinstance(material, Isotropic) else material.yield_strength1
    stress = next((each.demand for each in reversed(patch.margins) if each.criterion == "patch_ultimate"), 0.0)
    if strength and stress > strength:
        yield Notice(
            "patch-yields",
            f"at ultimate load the patch's stress is {stress / strength:.2f} times its yield strength. Every analysis "
            "takes it as elastic, so K and the adhesive's strain read low there.",
            ["K", "peak_shear_strain"],
        )


def _in_closed_form(layout: Layout) -> SizedPatch:
    """The patch with its margins in closed form only.

    For damage that is not in the book, those are the margins on size and stiffness that need no analysis of it.
    """
    design, form = layout.plies.design, ClosedForm([layout.plies], layout.aspect_ratio)
    margins = Margin.worst(form.limits(layout.width, layout.length), "closed-form")
    if design.is_in_the_book:
        final = max(each.item() for each in form.final_sizes) if design.grows else None
        return SizedPatch(layout, tuple(margins), final_half_length=final)
    of_growth = (WIDTH, COVER, CRACK_SPAN) if design.grows else ()
    estimated = {each.name for each in CRITERIA if each.load or each in of_growth}
    return SizedPatch(
        layout,
        tuple(each for each in margins if each.criterion not in estimated),
        _estimates=tuple(each for each in margins if each.criterion in estimated),
    )
