"""`recommended` and `fe-fullest` on a crack at an edge or a hole, past its patch, or stop-drilled."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from twin_speed import Line, run

from bondline import analytic, cases

FULLEST = """
import sys
from bondline import cases, fem
case = cases.load(cases.bundled()[sys.argv[1]])
fem.solve(case.replace({"reference": None, f"crack.{case.crack.size_key}": max(case.crack.sizes)}), "fe-fullest")
"""
# Each bundled case, the range of sizes in mm, and any changes to it.
ONE_SIDED = {"patch.sides": 1, "bending": "large-deflection"}
CRACKS = (
    ("edge-crack", (2, 50), {}),
    ("hole-cracks", (1, 30), {}),
    ("crack-past-patch", (5, 50), {}),
    ("stop-drill", (6, 15), {}),
    ("edge-crack", (2, 50), ONE_SIDED),
    ("hole-crack-one-sided", (1, 12), {}),
)


def damage(folder: Path) -> Iterator[Line]:
    for name, span, changes in CRACKS:
        case = cases.load(cases.bundled()[name])
        sizes = {f"crack.{case.crack.size_key}": np.linspace(*span, 20).tolist(), "reference": None}
        case, times = case.replace(changes | sizes), []
        for _ in range(2):
            start = time.perf_counter()
            analytic.solve(case, "recommended")
            times.append(time.perf_counter() - start)
        label = f"{name} under one patch, with large deflection" if changes else name
        yield f"recommended on {label}, at 20 lengths", "under 1 s", f"{min(times):.2f} s", min(times) < 1
    for name in dict.fromkeys(name for name, *_ in CRACKS):
        whole = run([sys.executable, "-c", FULLEST, name], folder)
        found = f"{whole.seconds:.0f} s and {whole.gigabytes:.1f} GB"
        yield f"fe-fullest on {name}, at one length", "40 s and 3 GB", found, whole.seconds < 40 and whole.gigabytes < 3
