"""Checking one patch's criteria again, with stresses from the refined models or from the twins."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import xarray as xr

from ...analytic.catalogue import models
from ...analytic.design import criteria
from ...analytic.design.closed_form import ClosedForm
from ...analytic.design.criteria import Criterion, Limit, Response
from ...cases import Case, CrackGrowth, PatchedCrack, SolveError
from ...cases.arrays import Floats, Numbers
from ...cases.files import units
from ...cases.growth import driving, life
from ...cases.kinds.design.layout import Layout
from ...cases.materials.laminate import Laminate
from ...cases.results.notices import Notice, as_notice, notices_of
from ...fem.catalogue import MeshStudy
from .. import solvers
from ..notices import SolverNotice

_ELASTIC = {"adhesive.material.yield_shear": None}
# A crack's K is found this far beyond the size that it is expected to reach, and at most this often.
_HEADROOM, _MOST_PASSES = 1.05, 3
# The length, over a hole's radius, of the cracks whose K shows how its rim's stress varies through the skin.
_PROBE = 0.25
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
        self._form = ClosedForm([layout.plies], layout.aspect_ratio)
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
                    design, self._candidate, service, self._response(load.fatigue, service, sizes)
                )
            if load.limit and design.has_yield_criterion:
                limits += criteria.at_limit(design, service, self._greatest_skin_stress(load.limit, service))
            if self._by_twin and design.damage.type != "none":
                self._warn_of_edge_strain(service)
        return [each for each in limits if each.criterion not in self._left_to_the_other_method]

    @cached_property
    def _left_to_the_other_method(self) -> set[Criterion]:
        """The criteria that this method cannot check in a laminated skin, for want of a solver of their structure."""
        left = set() if self._solves_sound_skin else {criteria.TIP}
        if self._design.damage.is_round_hole and not self._solves_cavity:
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

    @property
    def _solves_cavity(self) -> bool:
        """Whether this method checks the patch and the bond at a hole. The twins take no cavity in a laminate."""
        return not (self._by_twin and self._design.is_laminated)

    def _sizes_up_to(self, final: float) -> list[float]:
        """The sizes in mm at which K is held against the toughness. It can fall as a crack leaves a hole behind."""
        damage, first = self._design.damage, self._design.start
        if not (damage.diameter or damage.stop_drill) or final < 1.02 * first:
            return [final]
        return [first, float(np.sqrt(first * final)), final] if final > 2 * first else [first, final]

    def _at_ultimate(self, service: int, sizes: Sequence[float]) -> list[Limit]:
        """The criteria at ultimate load. In the twins' check, a K that is near the toughness comes from the solid."""
        design, stress = self._design, self._design.load.ultimate
        response = self._response(stress, service, sizes)
        if not design.is_in_the_book and self._solves_sound_skin:
            tip = _upper_bound(self._sound(stress, service), "skin_stress_at_patch_tip")
            response = response._replace(tip_stress=tip)
        if self._by_twin and design.grows:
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
        """Note which solver made a solution, and keep its warnings.

        A model's are kept only where it gives the first margins, which is for damage that is not in the book.
        """
        name = solution.attrs.get("stands_for", solution.attrs["model"])
        if name not in self.solvers:
            self.solvers.append(name)
        if self._by_twin or not self._design.is_in_the_book:
            self.warnings += [SolverNotice(name, each) for each in notices_of(solution)]

    def _sound(self, stress: float, service: int) -> xr.Dataset:
        """The solution of the patch on sound skin that is held flat, with an elastic bond."""
        return self._solve(self._layout.sound_case(stress, service).replace(_ELASTIC))

    def _as_solved(self, case: Case) -> xr.Dataset:
        """The solution of a case. Its bond is elastic if the skin bends, and the caller then allows for yield."""
        return self._solve(case.replace(_ELASTIC) if self._design.bends else case)

    def _yield_factor(self, found: xr.Dataset, shear: str, service: int) -> float:
        """What a result of `_as_solved` must be multiplied by for the bond's yield, judged by the stress so named."""
        return self._corrected_for_yield(_upper_bound(found, shear), service)[1] if self._design.bends else 1.0

    def _response(self, stress: float, service: int, sizes: Sequence[float]) -> Response:
        """The stresses and strains that the criteria need, at a remote stress in MPa and one service temperature.

        For damage that is not in the book the stress at the patch's tip is NaN, as it takes a solve of its own.
        """
        damage = self._design.damage
        if damage.type == "none":
            return self._on_sound_skin(stress, service)
        if damage.is_cavity:
            return self._at_the_cavity(stress, service)
        if damage.is_round_hole:
            return self._at_the_round_hole(stress, service)
        found = self._at_the_crack(stress, service, sizes)
        if not (damage.diameter and self._solves_cavity):
            return found
        # Beside a short crack, the patch and the bond can be worse off over the hole itself.
        at_the_hole = self._at_the_cavity(stress, service)
        return found._replace(
            fibre_stress=np.maximum(found.fibre_stress, at_the_hole.fibre_stress),
            shear_strain=np.maximum(found.shear_strain, at_the_hole.shear_strain),
        )

    def _at_the_crack(self, stress: float, service: int, sizes: Sequence[float]) -> Response:
        design, case, tip = self._design, self._layout.case(stress, service, sizes), np.nan
        if design.is_in_the_book:
            tip = _upper_bound(self._solve(case.replace({"bending": "restrained"})), "skin_stress_at_patch_tip")
        found = self._solve(case.replace(_ELASTIC if design.bends else {"bending": "restrained"}))
        over = _upper_bound(found, "patch_stress_over_crack")
        if design.bends:
            strain, factor = self._corrected_for_yield(_upper_bound(found, "peak_shear_stress"), service)
            severity = factor * _upper_bound(found, "K_max")
            if "patch_bending_stress_over_crack" in found:
                over += _upper_bound(found, "patch_bending_stress_over_crack")
            else:
                self._warn_of_a_mean("the patch's stress over the crack", "patch_stress_over_crack")
        else:
            strain = _upper_bound(found, "peak_shear_strain")
            severity = _upper_bound(found, "point_stress" if design.is_laminated else "K")
        if not design.is_in_the_book:
            # The solvers read the patch at the crack's middle. It carries more where the crack is widest open, as at
            # the skin's edge, and far more in a thin step of its taper.
            step = self._thinnest_step(max(sizes, default=design.start))
            over = max(over, self._form.patch_stress_for_slip(stress, service, strain, step).item())
        return Response(tip, severity, self._fibre_stress(stress, service, over), strain)

    def _thinnest_step(self, size: float) -> Laminate:
        """The thinnest part of the patch that lies over a crack of this size."""
        tip, rings = self._design.damage.mouth + size, self._layout.patch.rings
        return next((each for each in reversed(rings) if each.outline.reach((1, 0)) >= tip), rings[0]).laminate

    def _at_the_round_hole(self, stress: float, service: int) -> Response:
        """The patch and the bond are read from a cavity through the skin, which is the same structure."""
        design, skin = self._design, np.nan
        if design.is_laminated:
            skin = _upper_bound(self._solve(self._layout.case(stress, service)), "point_stress")
        elif design.damage.target_stress and stress == design.load.fatigue:
            skin = float(self._greatest_skin_stress(stress, service))
        if not self._solves_cavity:
            return Response(np.nan, skin, np.nan, np.nan)
        return self._at_the_cavity(stress, service)._replace(damage=skin)

    def _at_the_cavity(self, stress: float, service: int) -> Response:
        """The response of the design's cavity, or of its round hole as a cavity through the skin."""
        case = self._layout.cavity_case(stress, service)
        found, elastic = self._as_solved(case), self._solve(case.replace(_ELASTIC))
        places = [_upper_bound(found, f"cavity_{where}_stress") for where in ("side", "end")]
        if not case.is_through:
            bending = _upper_bound(found, "cavity_bottom_bending_stress") if case.bends else 0.0
            places.append(_upper_bound(found, "cavity_bottom_stress") + bending)
        if case.bends:
            self._warn_of_a_mean("the patch's stress over the hole or the cavity", "patch_stress_over_cavity")
        if case.bends and self._design.damage.is_cavity:
            self._warn_of_a_mean("the skin's stress beside the cavity", "cavity_side_stress")
        if "ply_stress_1_over_cavity" in found:
            fibres: Numbers = _upper_bound(found, "ply_stress_1_over_cavity")
        else:
            fibres = self._fibre_stress(stress, service, _upper_bound(found, "patch_stress_over_cavity"))
        return Response(
            _upper_bound(found, "skin_stress_at_patch_tip") if self._design.is_in_the_book else np.nan,
            max(places) * self._yield_factor(elastic, "cavity_shear_stress", service),
            fibres,
            self._corrected_for_yield(_upper_bound(elastic, "cavity_shear_stress"), service)[0],
        )

    def _on_sound_skin(self, stress: float, service: int) -> Response:
        """The skin's greatest stress on the axes of the area to be relieved, and the bond's strain at the patch's edge.

        If the skin bends, the stresses at the centre are those on the worse face, and the skin's varies over the area
        by as much as it would if it were flat.
        """
        damage, flat = self._design.damage, self._sound(stress, service)
        centre, shear = _upper_bound(flat, "skin_stress_under_patch"), _upper_bound(flat, "edge_shear_stress")
        area = flat.sel(x=slice(damage.size), y=slice(damage.extent / 2))
        skin = max(centre, *(_upper_bound(area, f"skin_stress_along_{axis}") for axis in "xy"))
        fibres: Numbers = _upper_bound(flat, "ply_stress_1")
        if self._design.bends:
            bent = self._as_solved(self._layout.case(stress, service))
            skin += _upper_bound(bent, "skin_stress_under_patch") + _upper_bound(bent, "skin_bending_stress") - centre
            patch = _upper_bound(bent, "patch_stress_at_centre") + _upper_bound(bent, "patch_bending_stress")
            fibres = self._fibre_stress(stress, service, patch)
        return Response(np.nan, skin, fibres, self._corrected_for_yield(shear, service)[0])

    def _greatest_skin_stress(self, stress: float, service: int) -> Numbers:
        """The skin's greatest stress in MPa at a cavity, or at the rim of a hole or a stop-drill.

        The solvers give a rim's stress as a mean through the skin. If the skin bends, that is raised to the worse face
        in the ratio of K_max to K_membrane of a short crack at the same place.
        """
        design, layout = self._design, self._layout
        if design.damage.is_cavity:
            return self._at_the_cavity(stress, service).damage
        case = layout.case(stress, service)
        mean = _upper_bound(self._as_solved(case), "hole_edge_stress")
        if not design.bends:
            return mean
        if design.damage.is_crack:
            cracked = self._as_solved(layout.case(stress, service, [design.start]))
        else:
            crack = {"origin": "hole", "count": 2, "length": f"{_PROBE * design.damage.size!r} mm"}
            cracked = self._as_solved(PatchedCrack._checked(case.to_dict() | {"kind": "patched-crack", "crack": crack}))
        to_the_face = 1 + _upper_bound(cracked, "K_bending") / abs(cracked["K_membrane"].item())
        return mean * to_the_face * self._yield_factor(cracked, "peak_shear_stress", service)

    def _warn_of_a_mean(self, what: str, quantity: str) -> None:
        sentence = f"{what} is a mean through its thickness. Bending adds to it on one face, so its margins read high."
        self.warnings.append(Notice("mean-stress-in-bending", sentence, [quantity]))

    def _fibre_stress(self, stress: float, service: int, patch_stress: float) -> Floats:
        """The greatest fibre stress in MPa, where a solver has found this σ_yy in the patch."""
        return self._form.fibres_over_crack(stress, self._design.temperatures.service[service], patch_stress)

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
        names = ["K_membrane", "K_bending"] if self._design.bends else ["K"]
        valley, peak = (self._as_solved(case.repair(level)) for level in case.load.block)

        def with_allowances(repair: PatchedCrack) -> xr.Dataset:
            found, parts = self._as_solved(repair), {}
            factor = self._yield_factor(found, "peak_shear_stress", service)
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
        as_a_case = self._layout.case if design.is_in_the_book else self._layout.sound_case
        case = as_a_case(design.load.ultimate, service).replace(_ELASTIC | {"bending": "restrained"})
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
    if name not in solution:
        raise SolveError(f"{solution.attrs.get('stands_for', solution.attrs['model'])} does not give {name} here.")
    return float(np.max(np.abs(solution[name].values) + _uncertainty(solution, name)))
