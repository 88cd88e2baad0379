"""Checking one patch's criteria again, with stresses from the refined models or from the twins."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import xarray as xr

from ...analytic.catalogue import models
from ...analytic.design import criteria
from ...analytic.design.criteria import Criterion, Limit, Response
from ...cases import CrackGrowth, PatchedCrack
from ...cases.files import units
from ...cases.growth import driving, life
from ...cases.kinds.design.layout import Layout
from ...cases.results.notices import Notice, as_notice
from ...fem.catalogue import MeshStudy
from .analysis import ELASTIC, Analysis, uncertainty, upper_bound

# A crack's K is found this far beyond the size that it is expected to reach, and at most this often.
_HEADROOM, _MOST_PASSES = 1.05, 3
SOLID_MARGIN = 0.25
"""Below this margin of toughness, K comes from the solid. It is about thrice the error allowed to `recommended`."""


class _Unbounded(Exception):
    """A twin's K has no finite mesh uncertainty, so the crack's growth has no bound."""


class Recheck:
    """The check of one patch by the refined models or by the twins. A twin's demands include its mesh uncertainty."""

    def __init__(self, layout: Layout, *, by_twin: bool, expected_half_length: float | None = None) -> None:
        """`expected_half_length` is the crack's final size by the method before. It can save a round of solves.

        Sheets put K too low, so the twins never take the crack to be shorter than that.
        """
        self._layout, self._by_twin, self._expected_half_length = layout, by_twin, expected_half_length
        self._design, self._candidate = layout.plies.design, layout.plies.candidate
        self._analysis = Analysis(layout, by_twin=by_twin)
        self.solvers, self.warnings = self._analysis.solvers, self._analysis.warnings
        self.law_warnings: list[Notice] = []
        self.final_half_length: float | None = None

    def limits(self) -> list[Limit]:
        """The demand and the allowable of each criterion, at each service temperature."""
        design, load, limits = self._design, self._design.load, []
        services = range(len(design.temperatures.service))
        sizes: list[float] = []
        if design.grows:
            finals, taper = (
                [self._half_length_after_life(service) for service in services],
                self._layout.plies.taper_length,
            )
            for service, final in enumerate(finals):
                limits += criteria.on_width(design, final, taper, self._layout.width, service)
            self.final_half_length = max(*finals, (self._by_twin and self._expected_half_length) or 0.0)
            sizes = self._sizes_up_to(min(self.final_half_length, self._longest_crack))
        for service in services:
            limits += self._at_ultimate(service, sizes)
            if load.fatigue:
                limits += criteria.in_fatigue(
                    design, self._candidate, service, self._analysis.response(load.fatigue, service, sizes)
                )
            if load.limit and design.has_yield_criterion:
                limits += criteria.at_limit(design, service, self._analysis.greatest_skin_stress(load.limit, service))
            if self._by_twin and design.damage.type != "none":
                self._warn_of_edge_strain(service)
        if design.stiffener:
            self._warn_of_the_stiffeners(sizes)
        return [each for each in limits if each.criterion not in self._left_to_the_other_method]

    @cached_property
    def _left_to_the_other_method(self) -> set[Criterion]:
        """The criteria that this method cannot check in a laminated skin, for want of a solver of their structure."""
        left = set() if self._solves_sound_skin else {criteria.TIP}
        if self._design.damage.is_round_hole and not self._analysis.solves_cavity:
            left |= {criteria.PATCH_ULTIMATE, criteria.PATCH_FATIGUE}
            left |= {criteria.ADHESIVE_ULTIMATE, criteria.ADHESIVE_FATIGUE}
        return left

    @cached_property
    def _solves_sound_skin(self) -> bool:
        """Whether this method checks the patch's tip. On a laminate, the models take few outlines and no taper."""
        design = self._design
        return (
            self._by_twin or not design.is_laminated or bool(models(self._layout.sound_case(design.load.ultimate, 0)))
        )

    def _sizes_up_to(self, final: float) -> list[float]:
        """The sizes in mm at which K is held against the toughness. It can fall as a crack leaves a hole behind."""
        damage, first = self._design.damage, self._design.start
        if not (damage.diameter or damage.stop_drill) or final < 1.02 * first:
            return [final]
        return [first, float(np.sqrt(first * final)), final] if final > 2 * first else [first, final]

    def _at_ultimate(self, service: int, sizes: Sequence[float]) -> list[Limit]:
        """The criteria at ultimate load. In the twins' check, a K that is near the toughness comes from the solid."""
        design, stress = self._design, self._design.load.ultimate
        response = self._analysis.response(stress, service, sizes)
        if not design.is_in_the_book and self._solves_sound_skin:
            tip = upper_bound(self._analysis.sound(stress, service), "skin_stress_at_patch_tip")
            response = response._replace(tip_stress=tip)
        if self._by_twin and design.grows:
            by_model = Analysis(self._layout, by_twin=False).response(stress, service, sizes)
            # A negative margin has rejected the patch already.
            if 0 <= min(self._toughness_margin(each, service) for each in (response, by_model)) < SOLID_MARGIN:
                name = "K_max" if design.bends else "K"
                solid = MeshStudy(self._layout.case(stress, service, sizes), "fe-fullest", wanted=[name]).solution
                self._analysis.record(solid)
                response = response._replace(damage=upper_bound(solid, name))
        return list(criteria.at_ultimate(design, self._candidate, service, response))

    def _toughness_margin(self, response: Response, service: int) -> float:
        limits = criteria.at_ultimate(self._design, self._candidate, service, response)
        return next(float(each.margin.item()) for each in limits if each.criterion.name == "toughness")

    @property
    def _longest_crack(self) -> float:
        """The greatest size in mm that can pass, measured as the crack is. No solver is asked about a longer one."""
        design, layout = self._design, self._layout
        if layout.width >= design.widest:
            reach = design.longest_span / design.damage.halves
        else:
            reach = min(design.criteria.crack_share * layout.whole_width / 2, 0.9 * layout.patch.core.half_extent[0])
        return max(float(reach) - design.damage.mouth, design.start)

    def _half_length_after_life(self, service: int) -> float:
        """The crack's size after the required life, by the calculation of the kind `crack-growth`.

        K is solved only as far as the crack is expected to grow, and again further if it outgrows that.
        """
        design, first = self._design, self._design.start
        assert design.life is not None
        longest = max(self._longest_crack, _HEADROOM * first)
        final: float = self._expected_half_length or self._analysis.form.final_sizes[service].item()
        for attempt in range(1, _MOST_PASSES + 1):
            end = longest if attempt == _MOST_PASSES else min(_HEADROOM * final, longest)
            case = self._layout.growth_case(service, end)
            try:
                driver = self._driver(case, service)
            except _Unbounded:
                return np.inf
            found = driving.grown(case, driver)
            if found.blocks >= design.life.cycles:
                final = found.half_length_after(design.life.cycles, first)
                break
            # Past the longest crack the patch fails anyway. The last rate tells the search roughly by how much.
            rate = life.block_rate(driver, case.load.cycles, case.growth.law.rate, 0.0, np.array([case.end])).item()
            final = case.end + rate * (design.life.cycles - found.blocks)
            if end == longest:
                break
        at = units.show_temperature(design.temperatures.service[service], design.system)
        for each in map(as_notice, driving.law_warnings(case, driver, min(final, case.end))):
            self.law_warnings.append(Notice(each.code, f"life.law: at {at}, {each}", each.quantities))
        return final

    def _driver(self, case: CrackGrowth, service: int) -> life.Driver:
        """K against crack length as `crack-growth` finds it, with two allowances that both widen its range.

        One is a twin's mesh uncertainty. The other is for yield, as a bond that bends is solved as elastic.
        """
        names = ["K_membrane", "K_bending"] if self._design.bends else ["K"]
        valley, peak = (self._analysis.as_solved(case.repair(level)) for level in case.load.block)

        def with_allowances(repair: PatchedCrack) -> xr.Dataset:
            found, parts = self._analysis.as_solved(repair), {}
            factor = self._analysis.yield_factor(found, "peak_shear_stress", service)
            for name in names:
                spread = uncertainty(found, name)
                if found is valley:
                    # A valley's K may be so near zero that it has no trend. The peak's uncertainty then counts alone.
                    spread = -np.nan_to_num(spread, posinf=0.0)
                if not np.isfinite(factor + spread).all():
                    raise _Unbounded
                parts[name] = factor * found[name] + np.sign(peak[name].values - valley[name].values) * spread
            return found.assign(parts)

        return driving.patched_driver(case, with_allowances, names)[0]

    def _warn_of_the_stiffeners(self, sizes: Sequence[float]) -> None:
        """No criterion covers a stiffener or its rivets, so their loads are stated for the engineer to check."""
        design, names = self._design, {"stiffener_stress": units.STRESS, "rivet_load": units.FORCE}
        services = range(len(design.temperatures.service))
        found = [self._analysis.as_solved(self._layout.case(design.load.ultimate, each, sizes)) for each in services]
        worst = {name: max(abs(each[name].values).max() for each in found) for name in names if name in found[0]}
        loads = " and ".join(
            f"{name} is {units.show(each, names[name], design.system, 3)}" for name, each in worst.items()
        )
        sentence = f"no criterion covers the stiffeners. At ultimate load {loads}. Check them against their allowables."
        self.warnings.append(Notice("stiffeners-not-checked", sentence, list(worst)))

    def _warn_of_edge_strain(self, service: int) -> None:
        """Warn of a high shear strain at the patch's edge.

        No criterion covers it, as the book leaves it to the taper.
        """
        design = self._design
        as_a_case = self._layout.case if design.is_in_the_book else self._layout.sound_case
        case = as_a_case(design.load.ultimate, service).replace(ELASTIC | {"bending": "restrained"})
        strain = self._analysis.corrected_for_yield(
            abs(self._analysis.solve(case)["edge_shear_stress"].item()), service
        )[0]
        allowed = design.criteria.adhesive_ultimate * (design.adhesive.material[service].failure_strain or np.inf)
        if strain > allowed:
            temperature = units.show_temperature(design.temperatures.service[service], design.system)
            sentence = (
                f"at ultimate load and {temperature}, the adhesive's shear strain at the patch's edge is about "
                f"{strain:.2g}, above the {allowed:.2g} allowed at the damage. No criterion covers the edge. "
                "Taper it more gently, or round its corners."
            )
            self.warnings.append(Notice("bond-strain-at-edge", sentence, ["edge_shear_stress"]))
