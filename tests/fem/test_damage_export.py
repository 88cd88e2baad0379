"""The decks, meshes and outlines of edge cracks, holes, stop-drills and skins with no patch."""

import ezdxf
import meshio
import numpy as np
import pytest

from bondline import fem
from bondline.cases import CaseError
from bondline.fem.catalogue import TWINS
from bondline.fem.exports import files
from bondline.validation.checks import calculix
from support import bundled, needs_calculix

pytestmark = pytest.mark.shares_solves

SMALL_PATCH = {"patch.width": 24, "patch.length": 40}
BARE = {"patch": None, "adhesive": None, "skin.width": 60, "skin.length": 60}
GROWN = {"crack.count": 1, "crack.length": 7, "crack.stop_drill": 2, "crack.drilled_at": 4}


@needs_calculix
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        pytest.param("bare-edge-crack", {"crack.length": 30}, id="a bare edge"),
        pytest.param("edge-crack", SMALL_PATCH | {"crack.length": 30}, id="past a cooled patch at an edge"),
        pytest.param("hole-cracks", SMALL_PATCH | GROWN, id="one crack that has left a stop-drill"),
        pytest.param("stop-drill", SMALL_PATCH | {"crack.half_length": 20}, id="stop-drills beyond the patch"),
        pytest.param("bare-hole", {}, id="a bare hole"),
        pytest.param("grind-out-bending", BARE | {"cavity.profile": "spherical"}, id="a bare cavity that bends"),
    ],
)
def test_calculix_agrees_with_the_twin_on_one_mesh(name, changes, tmp_path):
    case = bundled(name, changes)
    check = calculix.planned(case)
    files.write_deck(deck := files.deck_of(case), name, tmp_path / "deck.inp")
    found = deck.read(calculix.displacements(tmp_path / "deck.inp"))[check.quantity]
    wanted = TWINS[check.model].function(case, 0.6)[check.quantity].values.ravel()
    assert np.ravel(found) == pytest.approx(wanted, abs=check.tolerance * wanted.max())


def test_the_edge_that_a_crack_starts_from_is_neither_gripped_nor_loaded():
    changes = {"patch.sides": 1, "bending": "linear", "skin.side_edges": "clamped", "crack.length": 10}
    deck = files.deck_of(bundled("edge-crack", SMALL_PATCH | changes))
    x, y, z = deck.points.T
    between_the_ends = (y > 0) & (y < y.max()) & (z <= 0)
    assert x.min() == 0 and np.isnan(deck.held[between_the_ends & (x == 0)]).all()
    assert (deck.held[between_the_ends & (x == 160), 2] == 0).all() and (x[deck.ties[:, 1]] == 160).all()
    assert deck.force.sum(axis=0) == pytest.approx([0, 120 * 3 * 160, 0])


def test_in_a_whole_deck_one_crack_parts_the_skin_on_one_side_of_its_hole():
    points = files.deck_of(bundled("bare-hole-one-crack", {"load.tau_xy": 20})).points
    x, copies = np.unique(points[(points[:, 1:] == 0).all(axis=1), 0], return_counts=True)
    assert np.array_equal(copies == 2, (x >= 3) & (x < 9))


def test_a_mesh_has_no_cells_in_a_hole_that_no_patch_spans(tmp_path):
    (warning,) = fem.export(bundled("bare-hole-one-crack"), tmp_path / "plan.msh")
    read = meshio.read(tmp_path / "plan.msh", "gmsh")
    crack = read.cells_dict["line3"][read.cell_data["gmsh:physical"][1] == read.field_data["crack"][0]]
    assert warning.startswith("crack.length: only the longest")
    assert np.hypot(*read.points[:, :2].T).min() == pytest.approx(3)
    assert np.ptp(read.points[crack, 0]) == pytest.approx(6)


def test_the_plies_at_an_edge_are_cut_as_halves_with_no_taper_along_it(tmp_path):
    patch = {"patch.thickness": None, "patch.layup": "[0]2", "patch.ply_thickness": 0.132, "patch.ply_drop": 3}
    fem.export(bundled("edge-crack", patch), tmp_path / "plies.dxf")
    space = ezdxf.readfile(tmp_path / "plies.dxf").modelspace()
    sizes = [np.ptp(each.get_points("xy"), axis=0) for each in space.query("LWPOLYLINE")]
    assert np.array(sizes) == pytest.approx(np.array([[60, 120], [57, 114]]))


@pytest.mark.parametrize(("name", "changes"), [("bare-hole", {"load.tau_xy": 10}), ("hole-crack-one-sided", {})])
def test_a_cross_check_that_the_deck_cannot_make_is_refused(name, changes):
    with pytest.raises(CaseError, match="cross_check: "):
        calculix.planned(bundled(name, changes))
