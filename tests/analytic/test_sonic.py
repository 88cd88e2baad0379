import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_bvp

from bondline import analytic, cases, validation
from bondline.analytic.bending import bridged_plate
from bondline.analytic.sonic import book, clamped_rectangle, miles_factor, nacelle_spectrum, rayleigh_rate
from bondline.analytic.sonic.closed_form import edge_coupling
from support import bundled, numbers

DAMPED, BARE = bundled("sonic-damped", {}), bundled("sonic-bare", {})
UNCRACKED = {"crack": None, "growth": None}


def test_the_nacelles_spectrum_sums_to_its_overall_level():
    total = quad(lambda log: 10 ** (log + nacelle_spectrum(10**log) / 10) * math.log(10), 0, 6)[0]
    assert total == approx(1, abs=1e-4)
    assert math.sqrt(DAMPED.load.density(250)) == approx(44.64e-6, rel=1e-3)


def test_miles_formula_is_the_integral_of_the_response_spectrum():
    solution = analytic.solve(BARE.replace({"load": {"spectrum_level": 110}}), "ritz-sandwich")
    area = np.trapezoid(solution.response_spectrum, solution.frequency_ratio * solution.frequency)
    assert math.sqrt(area) == approx(float(solution.rms_deflection), rel=0.01)
    exact = quad(lambda r: 250 / ((1 - r**2) ** 2 + (0.1 * r) ** 2), 0, np.inf)[0]
    assert miles_factor(250, 0.1) ** 2 == approx(exact)


@pytest.mark.parametrize(
    ("width", "deflection", "frequency", "moment"), [(200, 0.001265, 35.985, 0.05133), (100, 0.002533, 24.578, 0.05699)]
)
def test_a_clamped_plate_has_its_classical_values(width, deflection, frequency, moment):
    solution, rigidity = analytic.solve(BARE.replace({"skin.width": width}), "ritz-sandwich"), 70000 / 10.92
    assert solution.static_deflection * rigidity / width**4 == approx(deflection, rel=5e-4)
    assert 2 * math.pi * solution.frequency * width**2 * math.sqrt(2.7e-9 / rigidity) == approx(frequency, rel=1e-4)
    assert solution.static_bending_stress[0] / 6 / width**2 == approx(moment, rel=5e-4)
    for sides in ((width, 200), (200, width)):
        assert clamped_rectangle(*sides)[0] / width**4 == approx(deflection, rel=0.035)
        assert clamped_rectangle(*sides)[1] * width**2 == approx(frequency, rel=0.005)


@pytest.mark.parametrize(
    ("modulus", "ritz", "printed"),
    [(0.1, (193.7, 0.0274, 9668), (193.5, 0.0189, 6711)), (100, (647.9, 0.207, 2222), (632.8, 0.250, 731))],
)
def test_a_separate_solution_of_the_sandwich(modulus, ritz, printed):
    case = DAMPED.replace({"adhesive.material.G": modulus} | UNCRACKED)
    for model, wanted, scale in (("ritz-sandwich", ritz, 1), ("damped-sandwich", printed, 10.92 / 12)):
        solution = analytic.solve(case, model)
        found = *numbers(solution, "frequency", "loss_factor"), scale * float(solution.static_bending_stress[0])
        assert found == approx(wanted, rel=3e-3)
    assert "too low" in solution.warnings[0]


def test_the_beam_moduli_of_12_14_are_rejected(monkeypatch):
    right = book._Panel.rigidity
    monkeypatch.setattr(
        book._Panel, "rigidity", lambda self, core, damping: right(self, core, 0.91 * np.array(damping))
    )
    result = validation.verify(bundled("sonic-supported"), ["damped-sandwich"])
    verdicts = [each.verdict for each in result.checks if (each.rung, each.quantity) == ("verification", "frequency")]
    assert verdicts == ["fail"]


@pytest.mark.parametrize("span", [0.04, 0.06, 3, 30])
def test_the_membrane_strain_solves_12_12(span):
    x = np.linspace(0, 1, 400)

    def slopes(x, state):
        return [state[1], span**2 * (state[0] - 4 * x * (x**2 - 1))]

    solved = solve_bvp(slopes, lambda a, b: [a[0], b[0]], x, np.zeros((2, 400)), tol=1e-8, max_nodes=10**5)
    assert edge_coupling(span) == approx(solved.y[1, -1] / 8, rel=1e-5)


def test_the_optimum_core_damps_most():
    case = DAMPED.replace(UNCRACKED)
    best, most = numbers(analytic.solve(case, "damped-sandwich"), "optimum_core_modulus", "optimum_loss_factor")
    cores = (case.replace({"adhesive.material.G": best * share}) for share in (0.98, 1, 1.02))
    below, at, above = (float(analytic.solve(each, "damped-sandwich").loss_factor) for each in cores)
    assert below < at > above
    assert at == approx(most) == approx(0.5267, abs=2e-4)


def test_the_curve_of_damping_passes_through_the_cases_own():
    for model in ("ritz-sandwich", "damped-sandwich"):
        solution = analytic.solve(DAMPED.replace(UNCRACKED), model)
        assert solution.loss_factor_by_core.sel(core_modulus=10, method="nearest") == approx(
            float(solution.loss_factor), rel=1e-4
        )


def test_rayleigh_growth_is_the_mean_over_sampled_peaks():
    assert rayleigh_rate(lambda k: k**3, 1, cutoff=12) == approx(2**1.5 * math.gamma(2.5))
    assert rayleigh_rate(lambda k: k**3, 1, cutoff=3.75, opening=0.3) == approx(0.40594, rel=1e-4)
    peaks = np.random.default_rng(0).rayleigh(2, 2_000_000)
    sampled = np.where((peaks < 8) & (peaks - 1.6 > 1), (peaks - 1.6) ** 3, 0).mean()
    assert rayleigh_rate(lambda k: k**3, 2, cutoff=4, opening=0.2, threshold=1) == approx(sampled, rel=0.005)


def test_a_load_that_varies_along_a_bare_crack_has_its_weight_functions_k():
    crack = bridged_plate(np.zeros((2, 2)), poisson=0.3, slenderness=1e-3, load=lambda x: np.array([x**2, 1 - x**4]))
    assert crack.factors.diagonal() == approx([1 / 2, 5 / 8], rel=5e-3)


def test_a_varying_load_and_springs_give_one_k_by_the_weight_function_and_by_the_tip():
    given = {"poisson": 0.3, "slenderness": 5, "load": lambda x: np.array([1 - x**2, 1 - x**2 / 2])}
    springs = [[2, -1], [-1, 3]]
    assert bridged_plate(springs, **given).factors == approx(
        bridged_plate(springs, terms=150, **given).factors, abs=2e-4
    )


@pytest.mark.parametrize("model", ["clamped-panel", "ritz-sandwich"])
def test_a_short_bare_crack_follows_12_46_and_grows_at_the_panels_frequency(model):
    solution = analytic.solve(BARE.replace({"crack.half_length": 0.5, "crack.edge_factor": 0.7}), model).squeeze()
    intensity = 0.7 * float(solution.rms_bending_stress[0]) * math.sqrt(math.pi * 5e-4)
    assert numbers(solution, "rms_K_bending", "rms_K_equivalent") == approx([intensity, intensity / 3**0.5], rel=1e-3)
    rate = 2.234e-7 * (2**0.5 * intensity / 3**0.5) ** 3.135 * math.gamma(1 + 3.135 / 2)
    assert solution.growth_per_hour == approx(rate * 3600 * float(solution.frequency), rel=2e-3)


def test_a_stiffer_core_bridges_the_crack_more():
    def share(modulus):
        solution = analytic.solve(DAMPED.replace({"adhesive.material.G": modulus}), "damped-sandwich")
        return float(solution.rms_K_bending[0] / solution.rms_bending_stress[0]) / math.sqrt(math.pi * 5e-3)

    assert share(1e-6) == approx(0.8, rel=0.02)
    assert share(100) < share(1) < share(1e-6)


def test_an_undamped_panel_has_a_frequency_and_no_response():
    case = BARE.replace({"skin.material.loss_factor": None} | UNCRACKED)
    assert "rms_deflection" not in analytic.solve(case, "ritz-sandwich")
    assert "nothing is damped" in case.warnings[0]
    assert validation.verify(case).verdict == "pass"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"patch.material.density": None}, "patch.material.density: missing"),
        ({"adhesive": None}, "adhesive: missing"),
        ({"load.spectrum_level": 120}, "give either"),
        ({"load.overall_sound_level": "160 Pa"}, "Use dB"),
        ({"crack.half_length": 100}, "longer than"),
        ({"adhesive.material.nu": None}, "peel needs it"),
        ({"skin.edges": "simply-supported"}, "clamped edge"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(cases.CaseError, match=message):
        DAMPED.replace(changes)
