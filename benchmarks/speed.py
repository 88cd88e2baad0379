"""Measure the speed targets, on one thread. Exits 1 if any is missed."""

import subprocess
import sys
import time
import tracemalloc
import warnings
from collections.abc import Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from bondline import analytic, cases, fem
from bondline.analytic import plates
from bondline.fem.catalogue import MeshStudy

Line = tuple[str, str, str, bool]
DESIGNS = 1_000_000


def accuracy_for_size(case: cases.Case) -> Iterator[Line]:
    """The finest of the usual meshes that is within the limit, against the exact solution or a far finer mesh."""
    for twin, exact in (
        ("fe-two-stage", "rose-exact"),
        ("fe-line-spring", "crack-bridging"),
        ("fe-two-sheet", None),
    ):
        study = MeshStudy(case, twin)
        while study.refine():
            pass
        solution = study.solution
        reference = analytic.solve(case, exact)["K"] if exact else solution["K"]
        level = np.flatnonzero(solution["unknowns"] <= 10_000)[-1]
        error = float(abs(solution["K_by_mesh"][level] / reference - 1).max())
        against = exact or f"{int(solution['unknowns'][-1]):,} unknowns"
        found = f"{100 * error:.3f} % from {int(solution['unknowns'][level]):,}"
        yield f"K of {twin}, against {against}", "0.1 % from 10,000 unknowns", found, error <= 1e-3


def many_designs() -> np.ndarray:
    """K for a million repairs, in which every input varies."""
    rng = np.random.default_rng(0)

    def between(low: float, high: float) -> np.ndarray:
        return rng.uniform(low, high, DESIGNS)

    modulus, poisson, thickness = between(69e3, 73e3), between(0.3, 0.34), between(1, 4)
    patch, patch_thickness = plates.isotropic_stiffness(between(7e4, 2e5), between(0.2, 0.3)), between(0.5, 2)
    half_length = between(1, 50)
    stress = plates.elliptical_inclusion(
        skin_modulus=modulus,
        skin_poisson=poisson,
        skin_thickness=thickness,
        patch_stiffness=patch,
        patch_thickness=patch_thickness,
        aspect_ratio=between(0.5, 3),
        remote_stress=rng.uniform(0, 100, (DESIGNS, 3)),
        misfit_strain=np.outer(between(0, 1e-3), [1, 1, 0]),
    ).skin_stress[:, 1]
    long = plates.long_crack(
        stress=stress,
        skin_modulus=modulus,
        skin_thickness=thickness,
        skin_stiffness=modulus * thickness / (1 - poisson**2),
        patch_stiffness=patch[:, 1, 1] * patch_thickness,
        adhesive_modulus=between(400, 900),
        adhesive_thickness=between(0.1, 0.3),
        yield_shear=between(25, 45),
    )
    factor = plates.finite_crack_factor(long.spring_constant * half_length) * long.yield_factor
    return np.minimum(factor, 1) * stress * np.sqrt(np.pi * half_length)


def seconds(work) -> float:
    """The best of three runs."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def broadcasting(case: cases.Case) -> Iterator[Line]:
    tracemalloc.start()
    finite = bool(np.isfinite(many_designs()).all())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield (
        "Memory for a million designs, inputs included",
        "under 1 GB",
        f"{peak / 1e9:.2f} GB",
        finite and peak < 1e9,
    )

    one_crack = case.replace({"crack.half_length": 20.0, "reference": None})
    design, twin = seconds(many_designs) / DESIGNS, seconds(lambda: fem.solve(one_crack, "fe-two-sheet"))
    found = f"{twin / design:,.0f} times ({1e6 * design:.2f} µs against {twin:.2f} s)"
    yield (
        "One such design, against a solve of fe-two-sheet",
        "10,000 times cheaper",
        found,
        twin / design >= 1e4,
    )


def start_up() -> Iterator[Line]:
    command = [sys.executable, "-X", "importtime", "-m", "bondline.cli", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rsplit("|", 1)[-1].strip().split(".")[0] for line in log.splitlines()}
    heavy = sorted(imported & {"numpy", "scipy", "pandas", "xarray", "skfem", "gmsh", "matplotlib", "pint", "h5py"})
    elapsed = seconds(lambda: subprocess.run(command, capture_output=True, check=True))
    yield (
        "Numerical libraries that `bondline --help` imports",
        "none",
        f"{', '.join(heavy) or 'none'}, in {elapsed:.2f} s",
        not heavy,
    )


def main() -> int:
    case = cases.load(cases.bundled()["circular-patch"])
    with threadpool_limits(1), warnings.catch_warnings(action="ignore", category=cases.ValidityWarning):
        lines = [*accuracy_for_size(case), *broadcasting(case), *start_up()]
    print("| work | target | measured | met |\n|---|---|---|---|")
    for *cells, met in lines:
        print(f"| {' | '.join(cells)} | {'yes' if met else 'NO'} |")
    return int(not all(line[-1] for line in lines))


if __name__ == "__main__":
    sys.exit(main())
