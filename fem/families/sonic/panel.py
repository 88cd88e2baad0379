"""The twins `fe-kirchhoff-plate` and `fe-sandwich-plate`: a quadrant of a panel, under steady and random pressure."""

import math
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ....cases import SonicPanel, features
from ....cases.arrays import Floats, Mask
from ....cases.kinds import sonic
from ....cases.results.quantities import Quantity, dataset
from ...catalogue import TWINS
from ...elements import Space, Term, assemble, triangle
from ...mesh import Map, Mesh, blocks, probe, snapshot
from ...model import Model
from ...parts import RIGID_IN_SHEAR, Elastic, plate, plate_strains
from ...solvers import linear
from ...solvers.modes import Modes

_GIVES = (*sonic.MODAL, *sonic.STATIC, *sonic.RESPONSE, sonic.RESPONSE_SPECTRUM)
_RESPONSE = "The response is that of all modes, over the whole spectrum from 1 Hz to 20 kHz, with small deflections."
# The fields: w; the in-plane displacement's rates along z; and then each face's own, if there are two.
_DIRECTIONS = np.array(list("zxyxyxy"))
_ORTHOTROPIC = np.kron(np.eye(2), [[1, 1, 0], [1, 1, 0], [0, 0, 1]])


@TWINS.register(
    "fe-kirchhoff-plate",
    summary="A bare thin panel: its static solution, its modes, and its response to sound",
    gives={sonic.KIND: tuple(each for each in _GIVES if each not in (sonic.STATIC_MEMBRANE, sonic.RMS_MEMBRANE))},
    assumptions=f"Kirchhoff's plate, with a complex modulus. {_RESPONSE}",
    unsupported_reason=SonicPanel.obstacle_to_bare,
    supports={features.END_OF_GROWTH},
)
@TWINS.register(
    "fe-sandwich-plate",
    summary="Skin and patch as thin plates on a damping layer: their static solution, modes, and response to sound",
    gives={sonic.KIND: _GIVES},
    assumptions=f"Two of Kirchhoff's plates with one deflection, on a core in shear, with complex moduli. {_RESPONSE}",
    unsupported_reason=SonicPanel.obstacle_to_sandwich,
    supports={features.END_OF_GROWTH},
)
def panel(case: SonicPanel, coarseness: float) -> xr.Dataset:
    model = _Plate(case, coarseness)
    static = model.readings(linear.solve(model.stiffness.real, model.pressure, model.free))
    modes = Modes(model.stiffness, model.mass, model.pressure, model.free)
    readings, first = np.transpose([model.readings(each) for each in modes.shapes.T]), modes.eigenvalues[0]
    frequency, shape = math.sqrt(first.real) / (2 * math.pi), (modes.shapes[: model.mesh.size, 0] / readings[0, 0]).real
    values: dict[Quantity, ArrayLike] = {
        sonic.NATURAL_FREQUENCY: frequency,
        sonic.LOSS_FACTOR: first.imag / first.real * case.is_damped,
        sonic.MODE_SHAPE: probe(model.mesh, 0, sonic.ACROSS.stations(case)).value(shape),
        **dict(zip(sonic.STATIC, (static[0], static[1:3], static[3:]), strict=True)),
    }
    if case.is_damped:

        def spectra(frequencies: Floats) -> Floats:
            return np.asarray(np.abs(readings @ modes.amplitudes(frequencies)) ** 2 * case.load.density(frequencies))

        grid = modes.frequencies(1.0, 20e3)
        rms = np.sqrt(np.trapezoid(spectra(grid), grid))
        values |= dict(zip(sonic.RESPONSE, (rms[0], rms[1:3], rms[3:]), strict=True))
        values[sonic.RESPONSE_SPECTRUM] = spectra(frequency * np.asarray(sonic.TUNING.stations(case)))[0]
    mode = Map("1", "first mode's deflection, over the centre's", lambda at, _: at.value(shape))
    maps = snapshot(model.mesh, {"mode_deflection": mode}, "a quarter of the panel", model.half)
    solution = dataset(case, values, sonic.response_warnings(case, values)).assign(maps)
    return solution.assign_attrs(maps.attrs, unknowns=int(model.free.sum()), refinement=blocks.cuts(coarseness))


class _Plate:
    def __init__(self, case: SonicPanel, coarseness: float) -> None:
        self.case, self.half = case, (case.skin.width / 2, case.skin.length / 2)
        self.mesh = mesh = self._mesh(coarseness)
        self.count = 7 if case.patch else 3
        space, core = Space(mesh, "".join(_DIRECTIONS[: self.count]), bends=True), case.adhesive
        fields = np.eye(7)[:, : self.count]
        (w, *turning), own, parts = fields[:3], fields[3:].reshape(2, 2, -1), []
        faces = [np.array([*in_plane, w, *turning]) for in_plane in own]
        rigid = RIGID_IN_SHEAR * (30 if core else 1)  # The faces must be far stiffer in shear than any core.
        for face, moving in zip(case.faces, faces, strict=False):
            stiffness = _ORTHOTROPIC * face.laminate.stiffness * (1 + 1j * (face.material.loss_factor or 0))
            parts += plate(space, "skin", moving, stiffness, None, rigid=rigid)
        if core:
            lever = core.thickness + sum(each.full_thickness for each in case.faces) / 2
            slip = space.strain("skin", triangle.values(*(own[1] - own[0] - lever * np.array(turning))))
            bond = core.material.shear_modulus * (1 + 1j * (core.material.loss_factor or 0)) / core.thickness
            parts.append(Elastic(slip, bond * np.eye(2)))
        deflection, model = space.strain("skin", triangle.values(w)), Model(parts, self._free(space.shape[2]))
        self.stiffness, self.free, self.pressure = model.stiffness, model.free, deflection.work(np.ones((1, 1)))
        self.mass = assemble([Term(deflection, np.array([[case.mass]]), deflection)])
        self._skin_strains = plate_strains(faces[0])[:, :3]
        self._points = probe(mesh, [0, 0, self.half[0]], [0, self.half[1], 0])

    def _mesh(self, coarseness: float) -> Mesh:
        """It crowds towards the edges, where a clamp keeps the core from shearing."""
        case, first = self.case, min(self.half) / (100 if self.case.is_clamped else 3)
        if case.adhesive and case.is_clamped:
            core, softest = case.adhesive, sum(each.laminate.D.diagonal()[:2].min() for each in case.faces)
            lever = core.thickness + sum(each.full_thickness for each in case.faces) / 2
            first = min(first, 0.12 * math.sqrt(softest * core.thickness / core.material.shear_modulus) / lever)
        along, across = (
            blocks.spacings(np.array([0, end]), np.array([end]), first, 0.9, coarseness)[0] for end in self.half
        )
        places = (0, 0), (self.half[0], 0), self.half, (0, self.half[1])
        corners = [blocks.Corner(number, *place) for number, place in enumerate(places)]
        return blocks.generate([blocks.Block("skin", corners, along, across)])[0]

    def _free(self, size: int) -> Mask:
        """On a simple support the faces slide across the edge, but not along it."""
        directions, free = _DIRECTIONS[: self.count], np.ones((self.count, size), bool)
        free[0, self.mesh.size :] = False
        for axis, at, end in zip("xy", self.mesh.points, self.half, strict=True):
            free[np.ix_(directions == axis, np.flatnonzero(at < 1e-9 * end))] = False
            free[np.ix_((directions != axis) | self.case.is_clamped, np.flatnonzero(at > (1 - 1e-9) * end))] = False
        return free.ravel()

    def readings(self, unknowns: Any) -> Any:
        """The centre's deflection; the skin's bending stress across each edge; and its mean stress there."""
        nodal, at, skin = unknowns.reshape(self.count, -1)[:, : self.mesh.size], self._points, self.case.skin.laminate
        operated, t = np.concatenate([at.value(nodal)[:, None], at.gradient(nodal)], axis=1), skin.thickness
        forces = (_ORTHOTROPIC * skin.stiffness) @ np.einsum("kaf,fap->kp", self._skin_strains, operated)
        return np.hstack(
            [self._points.value(nodal[0])[0], -6 / t**2 * forces[[4, 3], [1, 2]], forces[[1, 0], [1, 2]] / t]
        )
