"""Evidence from a solver that is not ours: CalculiX runs the exported deck, and a twin is held to its displacements."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

from ...cases import Case, CaseError, PatchedCrack, PatchedPlate, SolveError
from ...cases.arrays import Floats
from ...cases.kinds.strips import StripCase
from ...fem.exports.files import deck_of, write_deck
from .. import solvers
from .check import Check
from .compare import compare

TOLERANCE = 0.01
ABSENT = "cross_check: CalculiX (ccx) is not installed, so it was not run."
_LONGEST_RUN = 1800


def is_installed() -> bool:
    return shutil.which("ccx") is not None


def planned(case: Case) -> Check:
    """The check against CalculiX, not yet judged. Raises `CaseError` if the case has no displacement to compare."""
    if isinstance(case, StripCase) and (case.bends or case.strip().far_end == "gap"):
        twin, quantity = "fe-continuum", "deflection" if case.bends else "gap_opening"
    elif isinstance(case, PatchedCrack) and not (case.has_shear or case.bends):
        twin, quantity = "fe-two-sheet", "crack_opening"
    elif isinstance(case, PatchedPlate) and case.bends:
        twin, quantity = "fe-two-plate", "deflection"
    else:
        raise CaseError("cross_check: it needs a flat crack with no shear, a strap, or a plate or strip that bends.")
    if twin == "fe-two-sheet" and (case.adhesive.material.yield_shear or getattr(case, "adherend_shear", None)):
        raise CaseError("cross_check: the deck has neither yield_shear nor adherend_shear. Remove those, or this key.")
    solvers.choose(case, [twin])
    return Check("evidence", twin, quantity, "CalculiX, on the exported deck", TOLERANCE, "independent-calculation")


def judge(check: Check, case: Case, solution: xr.Dataset) -> Check:
    deck = deck_of(case)
    with tempfile.TemporaryDirectory() as folder:
        write_deck(deck, case.name, path := Path(folder) / "deck.inp")
        values = deck.read(displacements(path))[check.quantity]
    if isinstance(case, PatchedCrack):
        solution = solution.isel({case.crack.size_key: [int(np.argmax(case.crack.sizes))]})
    own = solution[check.quantity]
    return compare(check, solution, own.copy(data=values.reshape(own.shape)).to_dataset())


def displacements(deck: Path) -> Floats:
    """Run a deck in its folder, and return the displacements in mm, with the shape (nodes, 3)."""
    try:
        run = subprocess.run(
            ["ccx", deck.stem], cwd=deck.parent, capture_output=True, text=True, timeout=_LONGEST_RUN, check=False
        )
    except subprocess.TimeoutExpired:
        raise SolveError(f"CalculiX did not finish in {_LONGEST_RUN // 60} minutes.") from None
    # It can stop on an error and still exit with 0.
    if run.returncode or "*ERROR" in run.stdout or "Job finished" not in run.stdout:
        said = run.stdout[run.stdout.find("*ERROR") :] if "*ERROR" in run.stdout else (run.stdout + run.stderr)[-300:]
        raise SolveError(f"CalculiX stopped: {' '.join(said.split())[:300]}")
    rows = deck.with_suffix(".dat").read_text().rsplit("displacements", 1)[1].splitlines()[1:]
    return np.loadtxt(rows)[:, 1:]
