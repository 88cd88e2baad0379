"""Checking one patch's criteria again, with stresses from the refined models or from the twins."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ...analytic.design import criteria
from ...analytic.design.closed_form import ClosedForm
from ...analytic.design.criteria import Limit, Response
from ...cases import Case, CrackGrowth, PatchedCrack
from ...cases.arrays import Floats
from ...cases.files import units
from ...cases.growth import driving, life
from ...cases.kinds.design.layout import Layout
from ...cases.results.notices import Notice, as_notice, notices_of
from ...fem.catalogue import MeshStudy
from .. import solvers
from ..notices import SolverNotice

_ELASTIC = {"adhesive.material.yield_shear": None}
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
        self._form = ClosedForm([layout.plies], layout.length / layout.width)
        self._solutions: dict[Case, xr.Dataset] = {}
        self.solvers: list[str] = []
        self.warnings: list[Notice] = []
        self.law_warnings: list[Notice] = []
        self.final_half_length: float | None = None

    def limits(self) -> list[Limit]:
        """The demand and the allowable of each criterion, at each service temperature."""
        design, load, limits = self._design, self._design.load, []
        services = range(len(design.temperatures.service))
        sizes: list[float] = []
        if design.damage.is_crack:
            finals, taper = (
                [self._half_length_after_life(service) for service in services],
                self._layout.plies.taper_length,
            )
            for service, final in enumerate(finals):
                limits += criteria.on_width(design, final, taper, self._layout.width, service)
            self.final_half_length = max(*finals, (self._by_twin and self._expected_half_length) or 0.0)
            sizes = [min(self.final_half_length, self._longest_crack)]
        for service in services:
            limits += self._at_ultimate(service, sizes)
            if load.fatigue:
                limits += criteria.in_fatigue(
                    design, self._candidate, service, self._response(load.fatigue, service, sizes)
                )
            if load.limit and not design.damage.is_crack:
                limits += criteria.at_limit(design, service, self._response(load.limit, service, sizes))
            if self._by_twin:
                self._warn_of_edge_strain(service)
        return limits

    def _at_ultimate(self, service: int, sizes: Sequence[float]) -> list[Limit]:
        """The criteria at ultimate load. In the twins' check, a K that is near the toughness comes from the solid."""
        design, stress = self._design, self._design.load.ultimate
        response = self._response(stress, service, sizes)
        if self._by_twin and design.damage.is_crack:
            by_model = Recheck(self._layout, by_twin=False)._response(stress, service, sizes)
            # A negative margin has rejected the patch already.
            if 0 <= min(self._toughness_margin(each, service) for each in (response, by_model)) < SOLID_MARGIN:
                name = "K_max" if design.bends else "K"
                solid = MeshStudy(self._layout.case(stress, service, sizes), "fe-fullest", wanted=[name]).solution
                self._record(solid)
                response = response._replace(damage=_upper_bound(solid, name))
        return list(criteria.at_ultimate(design, self._candidate, service, response))

    def _toughness_margin(self, response: Response, service: int) -> float:
        limits = criteria.at_ultimate(self._design, self._candidate, service, response)
        return next(float(each.margin.item()) for each in limits if each.criterion.name == "toughness")

    def _solve(self, case: Case) -> xr.Dataset:
        if case not in self._solutions:
            twin = "fe-two-plate" if getattr(case, "bends", False) else "fe-two-sheet"
            self._solutions[case] = solvers.solve(case, twin if self._by_twin else "recommended")
            self._record(self._solutions[case])
        return self._solutions[case]

    def _record(self, solution: xr.Dataset) -> None:
        """Note which solver made a solution, and keep a twin's warnings."""
        name = solution.attrs.get("stands_for", solution.attrs["model"])
        if name not in self.solvers:
            self.solvers.append(name)
        if self._by_twin:
            self.warnings += [SolverNotice(name, each) for each in notices_of(solution)]

    def _response(self, stress: float, service: int, sizes: Sequence[float]) -> Response:
        """The stresses and strains that the criteria need, at a remote stress in MPa and one service temperature."""
        case = self._layout.case(stress, service, sizes)
        if not self._design.damage.is_crack:
            found, elastic = self._solve(case), self._solve(case.replace(_ELASTIC))
            stresses = [f"cavity_{where}_stress" for where in ("bottom", "side", "end")]
            return Response(
                _upper_bound(found, "skin_stress_at_patch_tip"),
                max(_upper_bound(found, name) for name in stresses if name in found),
                _upper_bound(found, "ply_stress_1_over_cavity"),
                self._corrected_for_yield(_upper_bound(elastic, "cavity_shear_stress"), service)[0],
            )
        flat = self._solve(case.replace({"bending": "restrained"}))
        if self._design.bends:
            found = self._solve(case.replace(_ELASTIC))
            strain, factor = self._corrected_for_yield(_upper_bound(found, "peak_shear_stress"), service)
            intensity = factor * _upper_bound(found, "K_max")
            over = _upper_bound(found, "patch_stress_over_crack") + _upper_bound(
                found, "patch_bending_stress_over_crack"
            )
        else:
            intensity, strain, over = (
                _upper_bound(flat, name) for name in ("K", "peak_shear_strain", "patch_stress_over_crack")
            )
        fibres = self._form.fibres_over_crack(stress, self._design.temperatures.service[service], over)
        return Response(_upper_bound(flat, "skin_stress_at_patch_tip"), intensity, fibres, strain)

    def _corrected_for_yield(self, elastic_shear: float, service: int) -> tuple[float, float]:
        """Correct an elastic bond's peak shear stress, in MPa, for yield.

        The results are the shear strain that stores the same energy, and the factor by which K grows. Both are exact
        beside a long crack that is held flat: Duong and Wang (2007), 3.33 and 3.35. Below, p is the elastic shear
        stress over the yield stress.
        """
        bond = self._design.adhesive.material[service]
        p = max(elastic_shear / (bond.yield_shear or np.inf), 1.0)
        if np.isinf(elastic_shear):
            return np.inf, np.inf
        strain = elastic_shear / bond.shear_modulus * (1 + p**2) / (2 * p)
        return strain, float(np.sqrt((p**3 + 3 * p - 1) / (3 * p**2)))

    @property
    def _longest_crack(self) -> float:
        """The longest half length in mm that can pass. No solver is asked about a longer one."""
        room = min(
            self._design.criteria.crack_share * self._layout.width, 0.9 * self._layout.patch.core.half_extent[0] * 2
        )
        return max(float(room), self._design.damage.width) / 2

    def _half_length_after_life(self, service: int) -> float:
        """The crack's half length after the required life, by the calculation of the kind `crack-growth`.

        K is solved only as far as the crack is expected to grow, and again further if it outgrows that.
        """
        design, first = self._design, self._design.damage.width / 2
        assert design.life is not None
        longest = max(self._longest_crack, _HEADROOM * first)
        final: float = self._expected_half_length or self._form.final_sizes[service].item()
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
        bends = self._design.bends
        names = ["K_membrane", "K_bending"] if bends else ["K"]

        def solve(repair: PatchedCrack) -> xr.Dataset:
            return self._solve(repair.replace(_ELASTIC) if bends else repair)

        valley, peak = (solve(case.repair(level)) for level in case.load.block)

        def with_allowances(repair: PatchedCrack) -> xr.Dataset:
            found, parts = solve(repair), {}
            factor = self._corrected_for_yield(_upper_bound(found, "peak_shear_stress"), service)[1] if bends else 1.0
            for name in names:
                spread = _uncertainty(found, name)
                if found is valley:
                    # A valley's K may be so near zero that it has no trend. The peak's uncertainty then counts alone.
                    spread = -np.nan_to_num(spread, posinf=0.0)
                if not np.isfinite(factor + spread).all():
                    raise _Unbounded
                parts[name] = factor * found[name] + np.sign(peak[name].values - valley[name].values) * spread
            return found.assign(parts)

        return driving.patched_driver(case, with_allowances, names)[0]

    def _warn_of_edge_strain(self, service: int) -> None:
        """Warn of a high shear strain at the patch's edge.

        No criterion covers it, as the book leaves it to the taper.
        """
        design = self._design
        case = self._layout.case(design.load.ultimate, service).replace(_ELASTIC | {"bending": "restrained"})
        strain = self._corrected_for_yield(abs(self._solve(case)["edge_shear_stress"].item()), service)[0]
        allowed = design.criteria.adhesive_ultimate * (design.adhesive.material[service].failure_strain or np.inf)
        if strain > allowed:
            temperature = units.show_temperature(design.temperatures.service[service], design.system)
            sentence = (
                f"at ultimate load and {temperature}, the adhesive's shear strain at the patch's edge is about "
                f"{strain:.2g}, above the {allowed:.2g} allowed at the damage. No criterion covers the edge. "
                "Taper it more gently, or round its corners."
            )
            self.warnings.append(Notice("bond-strain-at-edge", sentence, ["edge_shear_stress"]))


def _uncertainty(solution: xr.Dataset, name: str) -> Floats:
    return np.asarray(solution.get(f"{name}_uncertainty", 0.0))


def _upper_bound(solution: xr.Dataset, name: str) -> float:
    """The greatest magnitude of a quantity, with its mesh uncertainty added."""
    return float(np.max(np.abs(solution[name].values) + _uncertainty(solution, name)))
