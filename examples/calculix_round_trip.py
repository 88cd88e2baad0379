"""Export a case, solve it in CalculiX, and judge Bondline's models against that result. It needs `ccx` on the path.

Any solver that leaves a mesh file with fields, or a CSV table, can stand in for CalculiX.
"""

import subprocess
from pathlib import Path

from bondline import cases, fem, validation

HALF_LENGTH = 12.5
case = cases.load(cases.bundled()["circular-patch"]).replace({"crack.half_length": HALF_LENGTH, "reference": None})

folder = Path("round-trip")
fem.export(case, folder / "repair.inp", overwrite=True)
subprocess.run(["ccx", "repair"], cwd=folder, check=True, capture_output=True)

# The deck is a quarter, so the crack opens by twice the displacement of its face along y.
underside = -case.skin.laminate.thickness
outside = {
    "file": str(folder / "repair.frd"),
    "field": "U",
    "component": 2,
    "scale": 2,
    "line": [[0, 0, underside], [0.9 * HALF_LENGTH, 0, underside]],
    "ends": [0, 0.9],
    "quantity": "crack_opening",
    "units": "mm",
    "models": ["rose-exact", "fe-two-sheet"],
    "tolerance": "5 %",
    "evidence": "independent-calculation",
    "source": "CalculiX",
}
result = validation.verify(case.replace({"outside": [outside]}), ["rose-exact"], solid=False)
for check in result.checks:
    if check.rung == "evidence":
        print(check.verdict, check)
raise SystemExit(result.verdict != "pass")
