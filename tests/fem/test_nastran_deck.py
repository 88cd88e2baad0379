"""The Nastran decks, run in MYSTRAN as they are exported, against the twins."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from bondline import fem
from bondline.fem.exports import files
from bondline.fem.families.plates import cavity
from bondline.fem.families.plates.repair import Repair
from bondline.fem.mesh.sampling import probe
from bondline.validation.checks import calculix
from stiffness_ratio import greatest_ratio
from support import ROOT, bundled

pytestmark = pytest.mark.shares_solves

MYSTRAN = shutil.which("mystran", path=ROOT / ".venv/mystran/bin") or shutil.which("mystran")
needs_mystran = pytest.mark.skipif(not (MYSTRAN or os.getenv("CI")), reason="run `make checkers` to install MYSTRAN")
MSC_MAXRATIO = 1e7
CLAMPED_PANEL = {
    "skin.width": 300,
    "skin.length": 300,
    "skin.ends": "clamped",
    "cure": None,
    "load.sigma_y": 50,
    "load.temperature_change": -50,
}


def run_mystran(case, folder):
    """Exports the case and runs it. Returns MYSTRAN's printed output."""
    assert MYSTRAN, "MYSTRAN is not installed. Run `make checkers`."
    fem.export(case, folder / "deck.bdf")
    # It prints a counter for every row of every matrix. Through a pipe, that takes twice as long as the solution.
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    subprocess.run([MYSTRAN, "deck.bdf"], cwd=folder, check=False, **quiet)
    return (folder / "deck.F06").read_text("latin-1")


def displacements(case, folder):
    output = run_mystran(case, folder)
    assert not re.findall(r"\*(?:ERROR|WARNING).*", output)
    table = output.split("D I S P L A C E M E N T S")[1].split("MAX*")[0]
    return np.array(re.findall(r"^ +\d+ +\d+ +(\S+) +(\S+) +(\S+)", table, re.MULTILINE), float)


def limit_of(path):
    """The MAXRATIO that a deck sets, or else MSC Nastran's default."""
    given = re.search(r"^PARAM\* +MAXRATIO +(\S+)", path.read_text(), re.MULTILINE)
    return float(given[1]) if given else MSC_MAXRATIO


def assert_within_one_per_cent(found, wanted):
    assert np.abs(found - wanted).max() < 0.01 * np.abs(wanted).max()


@needs_mystran
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        pytest.param("two-sided-cold", {"crack.half_length": "1 in"}, id="a cold crack"),
        pytest.param("strap-double-cooled", {}, id="a flat strip"),
        pytest.param("doubler-one-sided", {"bending": "linear"}, id="a strip that bends"),
        pytest.param("bending-cure", {}, id="a cure that bends an infinite skin"),
        pytest.param("bending-cure", CLAMPED_PANEL, id="a clamped panel that bends"),
    ],
)
def test_mystran_agrees_with_the_twin(name, changes, tmp_path):
    case = bundled(name, changes)
    check, deck = calculix.planned(case), files.deck_of(case, ".bdf")
    found = deck.read(displacements(case, tmp_path))[check.quantity]
    assert_within_one_per_cent(found, fem.solve(case, check.model)[check.quantity].values.ravel())
    assert greatest_ratio(deck) < limit_of(tmp_path / "deck.bdf")


@needs_mystran
@pytest.mark.parametrize("changes", [{}, {"cavity.profile": "spherical", "cavity.filled": False}])
def test_the_skin_round_a_cavity_moves_as_the_twins_does(changes, tmp_path):
    case = bundled("cavity-flat", changes)
    x, y, z = files.deck_of(case, ".bdf").points.T
    nodes = np.flatnonzero((z == z.min()) & (np.hypot(x, y) < case.cavity.length))
    twin = cavity.on_springs(Repair(case, 0.7), case)
    wanted = probe(twin.mesh, x[nodes], y[nodes]).value(twin.nodal[:, :2].sum(axis=0))
    assert_within_one_per_cent(displacements(case, tmp_path)[nodes, :2].T, wanted)


@needs_mystran
def test_a_cure_held_flat_moves_the_skin_as_it_does_in_calculix(tmp_path):
    """Its twin gives stresses and no displacements, so the other solver stands in."""
    case = bundled("cure-free-rim")
    x, y, z = files.deck_of(case).points.T
    nodes = (z == z.min()) & (np.hypot(x, y) < case.patch.span[1])
    if not (calculix.is_installed() or os.getenv("CI")):
        pytest.skip("ccx is not installed")
    fem.export(case, tmp_path / "deck.inp")
    wanted = calculix.displacements(tmp_path / "deck.inp")
    assert_within_one_per_cent(displacements(case, tmp_path)[nodes], wanted[nodes])


@needs_mystran
def test_a_deck_with_large_deflection_is_refused_and_not_solved_as_linear(tmp_path):
    output = run_mystran(bundled("strap-single-cooled"), tmp_path)
    assert "INCORRECT SOLUTION" in output and "D I S P L A C E M E N T S" not in output


@pytest.mark.parametrize("name", ["circular-patch", "thin-wide-patch", "cure-free-rim", "cavity-flat"])
def test_a_flat_deck_is_well_within_the_default_ratio_and_does_not_raise_it(name, tmp_path):
    case = bundled(name)
    assert greatest_ratio(files.deck_of(case, ".inp")) > MSC_MAXRATIO, "the case no longer needs conditioning"
    assert greatest_ratio(files.deck_of(case, ".bdf")) < MSC_MAXRATIO / 10
    fem.export(case, tmp_path / "deck.bdf")
    assert limit_of(tmp_path / "deck.bdf") == MSC_MAXRATIO


def test_a_very_slender_strip_raises_the_limit_and_warns_of_round_off(tmp_path):
    case = bundled("doubler-thin", {"bending": "linear"})
    (warning,) = fem.export(case, tmp_path / "deck.bdf")
    assert "round-off" in warning
    assert MSC_MAXRATIO < greatest_ratio(files.deck_of(case, ".bdf")) < limit_of(tmp_path / "deck.bdf")


@needs_mystran
def test_mystran_opens_a_crack_between_riveted_stiffeners_as_far_as_the_twin(tmp_path):
    case = bundled("stiffeners-riveted", {"crack.half_length": 80})
    found = files.deck_of(case, ".bdf").read(displacements(case, tmp_path))["crack_opening"]
    assert_within_one_per_cent(found, fem.solve(case, "fe-two-sheet").crack_opening.values.ravel())
