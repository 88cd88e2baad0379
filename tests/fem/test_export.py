import json
import os
import subprocess
from pathlib import Path

import ezdxf
import meshio
import numpy as np
import pytest

from bondline import fem, validation
from bondline.cases import CaseError
from bondline.cases.kinds.design.layout import Layout, Plies
from bondline.fem.exports import files, plates
from bondline.fem.families.plates import cavity, geometry
from bondline.fem.families.plates.repair import Repair
from bondline.fem.families.plates.two_sheet import _solve
from bondline.validation.checks import calculix
from support import bondline, bundled, crack_case, design_case, needs_calculix, plate_case

pytestmark = pytest.mark.shares_solves

NASTRAN_READER = Path(__file__).parents[2] / ".venv/nastran/bin/python"
# CI has both, and must never skip.
needs_reader = pytest.mark.skipif(not (NASTRAN_READER.exists() or os.getenv("CI")), reason="run `make checkers`")


def run_deck(case, folder):
    fem.export(case, folder / "deck.inp")
    return files.deck_of(case), calculix.displacements(folder / "deck.inp")


@needs_calculix
@pytest.mark.parametrize("name", ["two-sided-cold", "bending-cure", "strap-single-boron", "strap-double-cooled"])
def test_calculix_agrees_with_the_twin_within_one_per_cent(name):
    case = bundled(name)
    check = calculix.planned(case)
    assert (check.tolerance, calculix.judge(check, case, fem.solve(case, check.model)).verdict) == (0.01, "pass")


@needs_calculix
def test_a_clamped_coupon_bends_as_its_twin_does():
    case = plate_case(
        {"bending": "linear", "patch.sides": 1, "adhesive.material.nu": 0.35, "skin.ends": "clamped"}
        | {"skin.width": 2 * plate_case().patch.width, "skin.length": 2 * plate_case().patch.length}
    )
    check = calculix.planned(case)
    assert calculix.judge(check, case, fem.solve(case, check.model)).verdict == "pass"


@needs_calculix
def test_the_cross_check_is_evidence_and_can_fail(monkeypatch):
    case, deck_of = crack_case({"cross_check": "calculix"}), calculix.deck_of
    monkeypatch.setattr(
        calculix, "deck_of", lambda case: deck_of(case.replace({"adhesive.thickness": 1.05 * case.adhesive.thickness}))
    )
    (check,) = (each for each in validation.verify(case, ["rose"], solid=False).checks if "CalculiX" in each.against)
    assert (check.rung, check.verdict) == ("evidence", "fail")


def test_without_calculix_the_cross_check_is_said_to_be_missing(monkeypatch):
    monkeypatch.setattr(calculix, "is_installed", lambda: False)
    result = validation.verify(crack_case({"cross_check": "calculix"}), ["rose"], solid=False)
    assert any("ccx) is not installed" in each for each in result.warnings)
    assert not any("CalculiX" in each.against for each in result.checks)


@needs_calculix
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("cavity-flat", {}),
        ("cavity-flat", {"cavity.profile": "spherical", "cavity.filled": False}),
        ("cavity-tapered", {}),
        ("angle-ply-mixed-mode", {}),
        ("pentagon-lopsided", {}),
        ("neighbours-in-line", {}),
    ],
)
def test_the_skin_moves_as_the_twins_does(name, changes, tmp_path):
    """For plans and loads with no displacement among the twin's results. Two points are compared."""
    case = bundled(name, changes)
    deck, moved = run_deck(case, tmp_path)
    repair = Repair(case, 0.7)
    if hasattr(case, "cavity"):
        twin, reach = cavity.on_springs(repair, case), case.cavity.length / 2
    else:
        tip = geometry.crack_tip(max(case.crack.half_length), repair.layer_width) if hasattr(case, "crack") else None
        twin, reach = _solve(repair, tip), 2.0 if tip else case.patch.span[1] / 2
    x, y, z = deck.points.T
    near = np.flatnonzero((z == z.min()) & (x >= 0) & (y > 0))
    node = near[np.hypot(x, y - reach)[near].argmin()]

    def by_the_twin(node):
        return twin.moved(twin.space.fields[:2], twin.space.locate(x[node], y[node]))[:, 0]

    if len(y[y < 0]) == 0:
        found, wanted = moved[node, :2], by_the_twin(node)
    else:
        # Half a turn about the origin cancels the drift; and along the line between them the spin does not show.
        other = np.hypot(np.hypot(x + x[node], y + y[node]), z - z.min()).argmin()
        line = deck.points[node, :2] - deck.points[other, :2]
        found, wanted = line @ (moved[node] - moved[other])[:2], line @ (by_the_twin(node) - by_the_twin(other))
    assert np.abs(found - wanted).max() < 0.01 * np.abs(wanted).max()


@needs_calculix
def test_the_deck_of_a_design_runs(tmp_path):
    design = design_case()
    case = Layout(Plies(design, design.candidate[0], (0.0,)), 56.6, 56.1).case(318.5, 0)
    deck, moved = run_deck(case, tmp_path)
    twin = fem.solve(case.replace({"adhesive.material.yield_shear": None}), "fe-two-sheet").crack_opening.values[0]
    assert deck.read(moved)["crack_opening"] == pytest.approx(twin, abs=0.01 * twin.max())
    assert "yield_shear is not in the deck" in (tmp_path / "deck.inp").read_text()


@needs_reader
@pytest.mark.parametrize("name", ["two-sided-cold", "angle-ply-mixed-mode", "coupon-s1-peak", "strap-single-cooled"])
def test_pynastran_reads_back_the_whole_model(name, tmp_path):
    case = bundled(name)
    fem.export(case, tmp_path / "deck.bdf")
    subprocess.run(
        [NASTRAN_READER, Path(__file__).with_name("read_bdf.py"), "deck.bdf", "read.json"], cwd=tmp_path, check=True
    )
    read, deck = json.loads((tmp_path / "read.json").read_text()), files.deck_of(case, ".bdf")
    assert (read["rejected"], read["solution"]) == ([], 400 if deck.is_large else 101)
    assert np.allclose(read["points"], deck.points, rtol=1e-8)
    assert read["force"] == pytest.approx(deck.force.sum(axis=0), abs=1e-6 * np.abs(deck.force).sum())
    assert (read["held"], read["ties"]) == (np.isfinite(deck.held).sum(), len(deck.ties))
    assert read["temperature"] == pytest.approx(deck.temperature)
    assert read["worst_midside"] < 0.2 and read["least_size"] > 0
    for block, section in zip(deck.blocks, read["sections"], strict=True):
        order = [0, 1, 2, 3, 5, 4]
        assert section["elements"] == len(block.cells)
        assert np.allclose(section["stiffness"], block.substance.stiffness[np.ix_(order, order)], rtol=1e-8)
        assert np.allclose(
            np.multiply(section["expansion"], deck.temperature), block.substance.free_strain[:2], atol=1e-12
        )
        assert section["angle"] == pytest.approx((block.angle + 180) % 360 - 180, abs=1e-6)


@pytest.mark.parametrize("extension", ["msh", "vtu"])
def test_a_mesh_has_named_regions(extension, tmp_path):
    case = bundled("disbond")
    fem.export(case, tmp_path / f"plan.{extension}")
    read, mesh = meshio.read(tmp_path / f"plan.{extension}", "gmsh" if extension == "msh" else None), plates.plan(case)
    assert np.array_equal(read.points[:, :2], mesh.points.T)
    for name, cells in mesh.regions.items():
        mask = (
            read.cell_data["gmsh:physical"][0] == read.field_data[name][0]
            if extension == "msh"
            else read.cell_data[name][0]
        )
        assert np.array_equal(np.flatnonzero(mask), cells)
    assert set(mesh.regions) == {"bare", "patched", "disbond"}


@pytest.mark.parametrize(("system", "code", "scale"), [("mm-MPa", 4, 1.0), ("in-ksi", 1, 25.4)])
def test_each_ply_is_drawn_at_full_size_with_its_fibres(system, code, scale, tmp_path):
    patch = {
        "material": "boron 5521",
        "layup": "[0/45/90]",
        "shape": "ellipse",
        "width": 80,
        "length": 120,
        "ply_drop": 3,
        "sides": 2,
    }
    fem.export(crack_case({"patch": patch}).replace({"units": system}), tmp_path / "plies.dxf")
    drawing = ezdxf.readfile(tmp_path / "plies.dxf")
    assert (drawing.units, drawing.audit().errors) == (code, [])
    for index, angle in enumerate((0, 45, 90)):
        (outline,) = drawing.modelspace().query(f'*[layer=="PLY_{index + 1:02}"]')
        assert outline.closed
        assert scale * np.ptp(outline.get_points("xy"), axis=0) == pytest.approx([80 - 6 * index, 120 - 6 * index])
        arrow = drawing.modelspace().query(f'LINE[layer=="PLY_{index + 1:02}_MARKS"]')[0].dxf
        assert (arrow.end - arrow.start).angle_deg % 360 == pytest.approx(90 + angle)


def test_a_file_is_overwritten_only_by_force_and_never_by_a_failure(tmp_path):
    (path := tmp_path / "plies.dxf").write_text("mine")
    refused = bondline("export", "circular-patch", "--out", path, cwd=tmp_path)
    assert (refused.returncode, "--force" in refused.stderr) == (2, True)
    assert bondline("export", "strap-double", "--out", path, "--force", cwd=tmp_path).returncode == 2
    assert (path.read_text(), list(tmp_path.iterdir())) == ("mine", [path])
    assert bondline("export", "circular-patch", "--out", path, "--force", cwd=tmp_path).returncode == 0
    assert ezdxf.readfile(path).layers.has_entry("PLY_01")


@pytest.mark.parametrize(
    ("name", "file", "message"), [("circular-patch", "a.stl", "Use one of"), ("sonic-bare", "a.inp", "has no deck")]
)
def test_what_cannot_be_written_is_explained(name, file, message, tmp_path):
    with pytest.raises(CaseError, match=message):
        fem.export(bundled(name), tmp_path / file)
