"""What the refined models or the twins find in one repair: the stresses and strains that its criteria need."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ...analytic.design.closed_form import ClosedForm
from ...analytic.design.criteria import Response
from ...cases import Case, PatchedCrack, SolveError
from ...cases.arrays import Floats, Numbers
from ...cases.kinds.design.layout import Layout
from ...cases.materials.laminate import Laminate
from ...cases.results import closure
from ...cases.results.notices import Notice, notices_of
from .. import solvers
from ..notices import SolverNotice

ELASTIC = {"adhesive.material.yield_shear": None}
# The length, over a hole's radius, of the cracks whose K shows how its rim's stress varies through the skin.
_PROBE = 0.25


class Analysis:
    """The solutions of one patch by the refined models or the twins. A twin's values include its mesh uncertainty."""

    def __init__(self, layout: Layout, *, by_twin: bool) -> None:
        self._layout, self._by_twin, self._design = layout, by_twin, layout.plies.design
        self.form = ClosedForm([layout.plies], layout.aspect_ratio)
        self._solutions: dict[Case, xr.Dataset] = {}
        self.solvers: list[str] = []
        self.warnings: list[Notice] = []

    @property
    def solves_cavity(self) -> bool:
        """Whether this method checks the patch and the bond at a hole. The twins take no cavity in a laminate."""
        return not (self._by_twin and self._design.is_laminated)

    def solve(self, case: Case) -> xr.Dataset:
        if case not in self._solutions:
            twin = "fe-two-plate" if getattr(case, "bends", False) else "fe-two-sheet"
            with closure.signed():
                self._solutions[case] = solvers.solve(case, twin if self._by_twin else "recommended")
            self.record(self._solutions[case])
        return self._solutions[case]

    def record(self, solution: xr.Dataset) -> None:
        """Note which solver made a solution, and keep its warnings.

        A model's are kept only where it gives the first margins, which is for damage that is not in the book.
        """
        name = solution.attrs.get("stands_for", solution.attrs["model"])
        if name not in self.solvers:
            self.solvers.append(name)
        if self._by_twin or not self._design.is_in_the_book:
            self.warnings += [SolverNotice(name, each) for each in notices_of(solution)]

    def sound(self, stress: float, service: int) -> xr.Dataset:
        """The solution of the patch on sound skin that is held flat, with an elastic bond."""
        return self.solve(self._layout.sound_case(stress, service).replace(ELASTIC))

    def as_solved(self, case: Case) -> xr.Dataset:
        """The solution of a case. Its bond is elastic if the skin bends, and the caller then allows for yield."""
        return self.solve(case.replace(ELASTIC) if self._design.bends else case)

    def yield_factor(self, found: xr.Dataset, shear: str, service: int) -> float:
        """What a result of `as_solved` must be multiplied by for the bond's yield, judged by the stress so named."""
        return self.corrected_for_yield(upper_bound(found, shear), service)[1] if self._design.bends else 1.0

    def response(self, stress: float, service: int, sizes: Sequence[float]) -> Response:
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
        if not (damage.diameter and self.solves_cavity):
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
            tip = upper_bound(self.solve(case.replace({"bending": "restrained"})), "skin_stress_at_patch_tip")
        found = self.solve(case.replace(ELASTIC if design.bends else {"bending": "restrained"}))
        over = upper_bound(found, "patch_stress_over_crack")
        if design.bends:
            strain, factor = self.corrected_for_yield(upper_bound(found, "peak_shear_stress"), service)
            severity = factor * upper_bound(found, "K_max")
            if "patch_bending_stress_over_crack" in found:
                over += upper_bound(found, "patch_bending_stress_over_crack")
            else:
                self._warn_of_a_mean("the patch's stress over the crack", "patch_stress_over_crack")
        else:
            strain = upper_bound(found, "peak_shear_strain")
            severity = upper_bound(found, "point_stress" if design.is_laminated else "K")
        if not design.is_in_the_book:
            # The solvers read the patch at the crack's middle. It carries more where the crack is widest open, as at
            # the skin's edge, and far more in a thin step of its taper.
            step = self._thinnest_step(max(sizes, default=design.start))
            over = max(over, self.form.patch_stress_for_slip(stress, service, strain, step).item())
        return Response(tip, severity, self._fibre_stress(stress, service, over), strain)

    def _thinnest_step(self, size: float) -> Laminate:
        """The thinnest part of the patch that lies over a crack of this size."""
        tip, rings = self._design.damage.mouth + size, self._layout.patch.rings
        return next((each for each in reversed(rings) if each.outline.reach((1, 0)) >= tip), rings[0]).laminate

    def _at_the_round_hole(self, stress: float, service: int) -> Response:
        """The patch and the bond are read from a cavity through the skin, which is the same structure."""
        design, skin = self._design, np.nan
        if design.is_laminated:
            skin = upper_bound(self.solve(self._layout.case(stress, service)), "point_stress")
        elif design.damage.target_stress and stress == design.load.fatigue:
            skin = float(self.greatest_skin_stress(stress, service))
        if not self.solves_cavity:
            return Response(np.nan, skin, np.nan, np.nan)
        return self._at_the_cavity(stress, service)._replace(damage=skin)

    def _at_the_cavity(self, stress: float, service: int) -> Response:
        """The response of the design's cavity, or of its round hole as a cavity through the skin."""
        case = self._layout.cavity_case(stress, service)
        found, elastic = self.as_solved(case), self.solve(case.replace(ELASTIC))
        places = [upper_bound(found, f"cavity_{where}_stress") for where in ("side", "end")]
        if not case.is_through:
            bending = upper_bound(found, "cavity_bottom_bending_stress") if case.bends else 0.0
            places.append(upper_bound(found, "cavity_bottom_stress") + bending)
        if case.bends:
            self._warn_of_a_mean("the patch's stress over the hole or the cavity", "patch_stress_over_cavity")
        if case.bends and self._design.damage.is_cavity:
            self._warn_of_a_mean("the skin's stress beside the cavity", "cavity_side_stress")
        if "ply_stress_1_over_cavity" in found:
            fibres: Numbers = upper_bound(found, "ply_stress_1_over_cavity")
        else:
            fibres = self._fibre_stress(stress, service, upper_bound(found, "patch_stress_over_cavity"))
        return Response(
            upper_bound(found, "skin_stress_at_patch_tip") if self._design.is_in_the_book else np.nan,
            max(places) * self.yield_factor(elastic, "cavity_shear_stress", service),
            fibres,
            self.corrected_for_yield(upper_bound(elastic, "cavity_shear_stress"), service)[0],
        )

    def _on_sound_skin(self, stress: float, service: int) -> Response:
        """The skin's greatest stress on the axes of the area to be relieved, and the bond's strain at the patch's edge.

        If the skin bends or is stiffened, the stresses at the centre are those on the worse face, and the skin's varies
        over the area by as much as it would if it were flat and plain.
        """
        damage, flat = self._design.damage, self.sound(stress, service)
        centre, shear = upper_bound(flat, "skin_stress_under_patch"), upper_bound(flat, "edge_shear_stress")
        area = flat.sel(x=slice(damage.size), y=slice(damage.extent / 2))
        skin = max(centre, *(upper_bound(area, f"skin_stress_along_{axis}") for axis in "xy"))
        fibres: Numbers = upper_bound(flat, "ply_stress_1")
        if self._design.bends or self._design.stiffener:
            real = self.as_solved(self._layout.case(stress, service))
            parts = {"skin_stress_under_patch": "skin_bending_stress", "patch_stress_at_centre": "patch_bending_stress"}
            in_the_skin, in_the_patch = (
                upper_bound(real, mean) + (upper_bound(real, bent) if self._design.bends else 0.0)
                for mean, bent in parts.items()
            )
            skin, fibres = skin + in_the_skin - centre, self._fibre_stress(stress, service, in_the_patch)
        return Response(np.nan, skin, fibres, self.corrected_for_yield(shear, service)[0])

    def greatest_skin_stress(self, stress: float, service: int) -> Numbers:
        """The skin's greatest stress in MPa at a cavity, or at the rim of a hole or a stop-drill.

        The solvers give a rim's stress as a mean through the skin. If the skin bends, that is raised to the worse face
        in the ratio of K_max to K_membrane of a short crack at the same place.
        """
        design, layout = self._design, self._layout
        if design.damage.is_cavity:
            return self._at_the_cavity(stress, service).damage
        case = layout.case(stress, service)
        mean = upper_bound(self.as_solved(case), "hole_edge_stress")
        if not design.bends:
            return mean
        if design.damage.is_crack:
            cracked = self.as_solved(layout.case(stress, service, [design.start]))
        else:
            crack = {"origin": "hole", "count": 2, "length": f"{_PROBE * design.damage.size!r} mm"}
            cracked = self.as_solved(PatchedCrack._checked(case.to_dict() | {"kind": "patched-crack", "crack": crack}))
        to_the_face = 1 + upper_bound(cracked, "K_bending") / abs(cracked["K_membrane"].item())
        return mean * to_the_face * self.yield_factor(cracked, "peak_shear_stress", service)

    def _warn_of_a_mean(self, what: str, quantity: str) -> None:
        sentence = f"{what} is a mean through its thickness. Bending adds to it on one face, so its margins read high."
        self.warnings.append(Notice("mean-stress-in-bending", sentence, [quantity]))

    def _fibre_stress(self, stress: float, service: int, patch_stress: float) -> Floats:
        """The greatest fibre stress in MPa, where a solver has found this σ_yy in the patch."""
        return self.form.fibres_over_crack(stress, self._design.temperatures.service[service], patch_stress)

    def corrected_for_yield(self, elastic_shear: float, service: int) -> tuple[float, float]:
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


def uncertainty(solution: xr.Dataset, name: str) -> Floats:
    return np.asarray(solution.get(f"{name}_uncertainty", 0.0))


def upper_bound(solution: xr.Dataset, name: str) -> float:
    """The greatest magnitude of a quantity, with its mesh uncertainty added."""
    if name not in solution:
        raise SolveError(f"{solution.attrs.get('stands_for', solution.attrs['model'])} does not give {name} here.")
    return float(np.max(np.abs(solution[name].values) + uncertainty(solution, name)))
