"""`recommended` and `fe-fullest` on a pressurised bay, and the cost of a stiffener's rivets."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

from damage_speed import FULLEST
from twin_speed import Line, run

from bondline import analytic, cases


def _seconds(case: cases.Case) -> float:
    times = []
    for _ in range(2):
        start = time.perf_counter()
        analytic.solve(case, "recommended")
        times.append(time.perf_counter() - start)
    return min(times)


def structure(folder: Path) -> Iterator[Line]:
    seconds = _seconds(cases.load(cases.bundled()["fuselage-bay"]))
    yield "recommended on fuselage-bay", "under 2 s", f"{seconds:.2f} s", seconds < 2
    whole = run([sys.executable, "-c", FULLEST, "fuselage-bay"], folder)
    found = f"{whole.seconds:.0f} s and {whole.gigabytes:.1f} GB"
    yield "fe-fullest on fuselage-bay", "60 s and 3 GB", found, whole.seconds < 60 and whole.gigabytes < 3
    panel = cases.load(cases.bundled()["stiffeners-riveted"]).replace({"reference": None, "crack.half_length": 60})
    few, many = (_seconds(panel.replace({"skin.length": 25.0 * count})) for count in (100, 1000))
    yield (
        "stiffeners with 1,000 rivets each, over those with 100",
        "15 times",
        f"{many / few:.1f} times",
        many < 15 * few,
    )
