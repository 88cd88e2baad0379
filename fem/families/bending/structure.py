"""Plates, bonds and solid layers over one quadrant, assembled and supported."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ....cases.arrays import Floats, Mask
from ...elements import triangle as element
from ...mesh.sampling import Probe
from ...mesh.triangles import Mesh
from ...solvers import linear

PLATE = "xyzxy"
"""The directions of a plate's fields: its displacement, and then the rates of the in-plane one along z."""
# One shear stiffness for all cells would be too soft for the smallest, or drown the largest's bending in round-off.
_RIGID = 3e3


@dataclass(frozen=True, eq=False)
class Part:
    """A layer's forces are `stiffness` times its `strains`, less the `expansion` with which it would grow."""

    strains: Floats
    stiffness: Floats
    expansion: Floats
    deflection: Floats | None = None
    """Of a plate, whose slope can add to its first three strains."""

    @classmethod
    def plate(cls, fields: Floats, stiffness: Floats, shear: Floats | None, expansion: Floats | None = None) -> "Part":
        """With the forces (N, M, Q). `fields` has the weights of those of `PLATE`.

        It is Mindlin's with a `shear` stiffness (xz, yz), and Kirchhoff's without.
        """
        u, v, w, x, y = fields
        strains = np.concatenate([element.in_plane(u, v), element.in_plane(x, y), element.transverse(w, x, y)])
        whole = np.diag(np.append(np.zeros(6), (0, 0) if shear is None else shear))
        whole[:6, :6] = stiffness
        return cls(strains, whole, np.append(np.zeros(6) if expansion is None else expansion, [0, 0]), w)

    @property
    def constraint(self) -> Floats | None:
        """For Kirchhoff's plate, the form that holds its shear strain at zero, over a cell's area."""
        if self.deflection is None or self.stiffness[6:].any():
            return None
        return np.asarray(_RIGID * self.stiffness[4, 4] * np.tensordot(self.strains[6:], self.strains[6:], (0, 0)))

    @cached_property
    def form(self) -> Floats:
        return np.asarray(np.tensordot(self.strains, np.tensordot(self.stiffness, self.strains, 1), (0, 0)))


class Structure:
    """`directions` has a letter for each field: the axis along which it moves. `parts` are by region."""

    def __init__(self, mesh: Mesh, directions: str, parts: Mapping[str, Sequence[Part]]) -> None:
        self.mesh, self.directions, self.parts = mesh, np.array(list(directions)), parts
        self.elements = {region: element.Elements(mesh, region) for region in parts}
        self.shape = len(directions), mesh.size + len(mesh.cells)
        self.stiffness: Any = 0
        self.thermal, self.mechanical = np.zeros((2, *self.shape))
        self.remote = np.zeros(3)
        """The force per width on the outer edges."""
        for region, members in parts.items():
            elements = self.elements[region]
            self.stiffness += elements.stiffness(np.sum([each.form for each in members], axis=0))
            if constraints := [each.constraint for each in members if each.constraint is not None]:
                self.stiffness += elements.stiffness(np.sum(constraints, axis=0), over_area=True)
            self.thermal += sum(elements.load(np.tensordot(each.expansion, each.strains, 1)) for each in members)
        self._free = self.stiffness.diagonal().reshape(self.shape) > 0
        self._free[self.directions == "z", mesh.size :] = False
        self.cut = np.zeros(len(directions), bool)
        """The fields that the crack frees."""

    def hold(self, edge: str, fields: Iterable[int]) -> None:
        self._free[np.ix_(np.fromiter(fields, int), self.mesh.edge_nodes(edge))] = False

    def pin(self, field: int, node: int) -> None:
        self._free[field, node] = False

    def along(self, edge: str) -> Floats:
        """The load (size,) of a unit force per length."""
        rule = self.mesh.edge_quadrature(edge)
        return np.pad(rule.weights @ rule.interpolation, (0, len(self.mesh.cells)))

    def pull(self, force: Floats, x: Floats, y: Floats) -> None:
        """Load the side and the end by a force per width (xx, yy), which works on the displacements x and y."""
        self.remote = np.append(force, 0)
        self.mechanical += np.outer(force[0] * x, self.along("side")) + np.outer(force[1] * y, self.along("end"))

    def free(self, odd: str = "") -> Mask:
        """The unknowns of a motion that is symmetric about both axes, unless it is `odd` in "x", "y" or both."""
        free, mesh = self._free.copy(), self.mesh
        for axis, edge in (("x", "x=0"), ("y", "ligament"), ("y", "crack"))[: 2 + ("crack" in mesh.edges)]:
            held = ((self.directions == axis) != (axis in odd)) & ~(self.cut & (edge == "crack"))
            free[np.ix_(held, mesh.edge_nodes(edge))] = False
        if odd:
            # Such a motion could slide or spin in its plane.
            on_axis = mesh.edge_nodes("x=0")
            free[:2, on_axis[mesh.points[1, on_axis].argmax()]] = False
        return free.ravel()

    def solve(self) -> "State":
        """Under small deflections."""
        return State(self, linear.solve(self.stiffness, (self.thermal + self.mechanical).ravel(), self.free()))


class State:
    """A solved structure. With `is_large`, each plate is stretched by its slope, as von Kármán's is."""

    def __init__(self, structure: Structure, unknowns: Floats, *, is_large: bool = False) -> None:
        self.structure, self.mesh, self.is_large = structure, structure.mesh, is_large
        self.fields = unknowns.reshape(structure.shape)
        self.nodal, self.unknowns = self.fields[:, : self.mesh.size], int(structure.free().sum())

    def forces(self, part: Part, at: Probe) -> Floats:
        """(forces, points). A transverse shear force is not to be read from these."""
        strains = element.read(part.strains, at, self.nodal)
        if self.is_large and part.deflection is not None:
            strains[:3] += stretch(at.gradient(part.deflection @ self.nodal))
        return np.asarray(part.stiffness @ strains - part.expansion[:, None])

    def linear_forces(self, part: Part, region: str) -> Floats:
        """At a region's integration points, without the slope's stretch or the expansion."""
        return np.asarray(part.stiffness @ self.structure.elements[region].evaluate(part.strains, self.fields))


def stretch(slope: Floats) -> Floats:
    """The strain (xx, yy, xy) that a slope (2, points) adds."""
    return np.array([slope[0] ** 2 / 2, slope[1] ** 2 / 2, slope[0] * slope[1]])
