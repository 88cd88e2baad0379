"""One cracked sheet on a stored mesh, by one program: `python cracked_sheet.py bondline|ngsolve MESH.npz`.

It prints how far the crack's face moves at its centre. Each program imports only what it needs, since the whole
process is timed.
"""

import sys

import numpy as np

MODULUS, POISSON, STRESS = 71000.0, 0.3, 100.0
EDGES = ("x=0", "ligament", "crack", "end")


def by_bondline(stored) -> float:
    from bondline.fem.families.plates.sheets import SKIN, Layer, sheets
    from bondline.fem.mesh.triangles import Mesh

    mesh = Mesh.from_cells(stored["points"], {"bare": stored["cells"]}, {name: stored[name] for name in EDGES})
    rigidity = MODULUS / (1 - POISSON**2) * np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]])
    sheet = sheets(mesh)
    Layer(rigidity, 1.0, np.zeros(3)).add_to(sheet, SKIN, ["bare"])
    sheet.pull(np.array([0, STRESS, 0]), sheet.space.fields)
    return sheet.solve().nodal[0, 1, np.hypot(*mesh.points).argmin()]


def by_ngsolve(stored) -> float:
    import ngsolve as ng
    from netgen.meshing import Mesh

    corners = stored["cells"][:, :3]
    drawn = Mesh(dim=2)
    drawn.AddPoints(np.pad(stored["points"][: corners.max() + 1], ((0, 0), (0, 1))))
    drawn.AddElements(dim=2, index=drawn.AddRegion("bare", dim=2), data=corners.astype(np.int32), base=0)
    for name in EDGES:
        drawn.AddElements(dim=1, index=drawn.AddRegion(name, dim=1), data=stored[name][:, :2].astype(np.int32), base=0)
    mesh = ng.Mesh(drawn)
    space = ng.VectorH1(mesh, order=2, dirichletx="x=0", dirichlety="ligament")
    u, v = space.TnT()
    strain, virtual = ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))
    work = (1 - POISSON) * ng.InnerProduct(strain, virtual) + POISSON * ng.Trace(strain) * ng.Trace(virtual)
    stiffness = ng.BilinearForm(MODULUS / (1 - POISSON**2) * work * ng.dx, symmetric=True).Assemble()
    load, moved = ng.LinearForm(STRESS * v[1] * ng.ds("end")).Assemble(), ng.GridFunction(space)
    moved.vec.data = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * load.vec
    return moved(mesh(0, 0))[1]


def calculix_deck(stored) -> str:
    """Its plane-stress element is a thin solid, so the sheet is made very thin."""
    points, cells, end, thickness = stored["points"], stored["cells"], stored["end"], 0.001
    (ax, ay), (bx, by) = (points[cells[:, 1:3]] - points[cells[:, :1]]).transpose(1, 2, 0)
    cells = np.where((ax * by > ay * bx)[:, None], cells, cells[:, [0, 2, 1, 5, 4, 3]])
    shares = np.outer(np.ptp(points[end, 0], axis=1), [1 / 6, 1 / 6, 2 / 3])
    forces = STRESS * thickness * np.bincount(end.ravel(), shares.ravel())
    lines = [
        "*NODE",
        *(f"{number},{x:.12g},{y:.12g}" for number, (x, y) in enumerate(points, start=1)),
        "*ELEMENT,TYPE=CPS6,ELSET=SHEET",
        *(",".join(map(str, (number, *nodes))) for number, nodes in enumerate(cells + 1, start=1)),
        f"*NSET,NSET=CENTRE\n{np.hypot(*points.T).argmin() + 1}",
        f"*MATERIAL,NAME=SKIN\n*ELASTIC\n{MODULUS},{POISSON}\n*SOLID SECTION,ELSET=SHEET,MATERIAL=SKIN\n{thickness}",
        "*BOUNDARY",
        *(f"{node + 1},{axis}" for axis, name in enumerate(EDGES[:2], start=1) for node in np.unique(stored[name])),
        "*STEP\n*STATIC\n*CLOAD",
        *(f"{node + 1},2,{forces[node]:.12g}" for node in np.unique(end)),
        "*NODE PRINT,NSET=CENTRE\nU\n*END STEP\n",
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    print({"bondline": by_bondline, "ngsolve": by_ngsolve}[sys.argv[1]](np.load(sys.argv[2])))
