"""Seeded random patches with tapers, the meshes that the twins would build for them, and a judge of those meshes."""

import math

import numpy as np

from bondline import cases
from bondline.cases.results import bending
from bondline.fem.families.bending import geometry as bent_geometry
from bondline.fem.families.bending.repair import Repair as BentRepair
from bondline.fem.families.layout import Layout
from bondline.fem.families.plates import geometry
from bondline.fem.families.plates.repair import Repair
from bondline.fem.mesh.sampling import RIM_SLIVER, probe
from bondline.fem.mesh.triangles import shape_functions
from support import BORON

SHAPES = ("ellipse", "rectangle", "octagon", "symmetric-concave", "lopsided-concave")


def tapered_case(patch, **tables):
    """A sound skin that is held flat, under six plies of boron, unless the arguments say otherwise."""
    usual = {
        "kind": "patched-crack" if "crack" in tables else "patched-plate",
        "units": "mm-MPa",
        "bending": "restrained",
        "skin": {"material": {"E": 72400, "nu": 0.33}, "thickness": 1.6},
        "patch": {"material": BORON, "layup": "[0]6", "ply_thickness": 0.132, "sides": 1} | patch,
        "adhesive": {"material": {"G": 460, "nu": 0.35}, "thickness": 0.127},
        "load": {"sigma_y": 120},
    }
    return cases.from_dict(usual | tables)


def random_case(shape, seed):
    """Raises `CaseError` if the taper that was drawn is too long for the outline."""
    rng = np.random.default_rng([SHAPES.index(shape), seed])

    def between(low, high):
        return round(math.exp(rng.uniform(math.log(low), math.log(high))), 2)

    width, length = between(30, 400), between(30, 400)
    patch = {"shape": shape, "width": width, "length": length}
    if shape == "octagon":
        patch["corner_cut"] = between(0.01, 0.5) * min(width, length)
    elif shape.endswith("concave"):
        corners = _concave_corners(rng, is_symmetric=shape == "symmetric-concave") * (width / 2, length / 2)
        patch = {"shape": "polygon", "vertices": corners.round(2).tolist()}
    patch |= {"layup": f"[0]{rng.integers(2, 8)}", "ply_drop": between(0.2, 5)}
    tables = {}
    if rng.random() < 0.5:
        tables["crack"] = {"half_length": between(0.1, 1.2) * width / 2}
    if rng.random() < 0.3:
        skin = {"material": {"E": 72400, "nu": 0.33}, "thickness": between(1, 6)}
        tables["skin"] = skin | {"width": between(1.01, 3) * width, "length": between(1.01, 3) * length}
    return tapered_case(patch, **tables)


def _concave_corners(rng, is_symmetric):
    count, turn = (rng.integers(2, 5), np.pi / 2) if is_symmetric else (rng.integers(5, 11), 2 * np.pi)
    angles = (np.arange(count) + rng.uniform(0.1, 0.9, count)) * turn / count
    corners = rng.uniform(0.35, 1, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    if not is_symmetric:
        return corners
    half = np.vstack([corners, corners[::-1] * (-1, 1)])
    return np.vstack([half, -half])


def twins_that_mesh(case):
    """The names that `twin_mesh` takes for this case."""
    names = ["fe-rigid-bond", "fe-two-sheet"]
    if bending.unsupported_reason(case.replace({"bending": "linear"})) is None:
        names += ["fe-laminated-plate", "fe-two-plate", "fe-solid"]
    return names


def twin_mesh(case, twin, level):
    """The twin's mesh of the whole repair at one level of its series, without solving on it."""
    coarseness = 0.6 / math.sqrt(2) ** level
    half_length = max(case.crack.half_length) if case.kind == "patched-crack" else None
    disbond = Layout(case).damage(half_length) if half_length else {}
    if twin == "fe-rigid-bond":
        return geometry.patched_skin(case, coarseness)
    if twin == "fe-two-sheet":
        layer, tip = Repair(case, coarseness).layer_width, None
        if half_length:
            tip = geometry.crack_tip(half_length, layer, geometry.skin_extent(case, coarseness, half_length))
        return geometry.patched_skin(case, coarseness, layer, tip, **disbond)
    case = case if case.bends else case.replace({"bending": "linear"})
    repair = BentRepair(case, coarseness)
    if twin == "fe-laminated-plate":
        return bent_geometry.patched_skin(case, 0.7 * coarseness, repair.tension_layer)
    rim, beside = repair.bond_layers
    cut = (bent_geometry.crack_tip(case, half_length), beside) if half_length else None
    coarseness = 1.2 * coarseness if twin == "fe-two-plate" else 0.9 * math.sqrt(coarseness)
    return bent_geometry.patched_skin(case, coarseness, rim, cut, **disbond)


def jacobians(mesh, region):
    """The determinant on a fine grid over each cell, as (cells, points)."""
    grid = np.array([(i, j) for i in range(9) for j in range(9 - i)]).T / 8
    nodes = mesh.points[:, mesh.cells[mesh.regions[region]]]
    (a, b), (c, d) = np.einsum("dcn,nep->decp", nodes - nodes[..., :1], shape_functions(grid)[1])
    return a * d - b * c


def assert_sound(mesh, case):
    """No cell is folded or turned over, and each step of the taper has the area of its outline."""
    for region in mesh.regions:
        determinant = jacobians(mesh, region)
        assert (determinant > 0).all() or (determinant < 0).all(), f"{region} is folded"
    images = 2 ** len(mesh.edges.keys() & {"x=0", "ligament"})
    inner = [name for name in ("disbond", "cavity") if name in mesh.regions]
    for name, ring in reversed(Layout(case).rings[0].items()):
        inner.append(name)
        area = images * sum(mesh.cell_points(each).dx.sum() for each in inner)
        assert math.isclose(area, ring.outline.area, rel_tol=5e-3), f"{name} has the wrong area"


def assert_rims_can_be_read(case, level):
    """`fe-two-sheet` reads the bond all round each rim of the undamaged skin, and raises where the mesh misses one."""
    coarseness = 0.6 / math.sqrt(2) ** level
    mesh = geometry.patched_skin(case, coarseness, Repair(case, coarseness).layer_width)
    for name, ring in Layout(case).rings[0].items():
        x, y = np.where(np.c_[list(Layout(case).is_mirrored)], np.abs(ring.outline.samples), ring.outline.samples)
        found = probe(mesh, x, y, name, RIM_SLIVER).value(mesh.points)
        assert np.allclose(found, [x, y], atol=1e-3)
