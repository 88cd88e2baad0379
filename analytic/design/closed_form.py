"""The book's analysis of a repair, for many lay-ups and aspect ratios at once.

It follows Duong and Wang (2007), sections 9.2 and 10.2: a rigidly bonded ellipse on a skin that is held flat, then the
damage. The patch keeps its anisotropy, which the book drops at a cost under a biaxial load.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...cases.arrays import Floats, Numbers
from ...cases.files.units import ROOT_MM_IN_ROOT_M
from ...cases.kinds.design.layout import Plies
from ...cases.materials.laminate import ply_stiffness, ply_stresses, strain_rotation
from ..plates.cavity_series import cavity_strain
from ..plates.curing import heating_strain
from ..plates.inclusion import Inclusion, elliptical_inclusion, isotropic_stiffness
from ..plates.long_crack import LongCrack, long_crack
from . import criteria, life
from .criteria import Limit, Response


class ClosedForm:
    """For lay-ups of one candidate. Results have the shape (lay-ups, aspect ratios)."""

    def __init__(self, layups: Sequence[Plies], aspect_ratio: Numbers) -> None:
        self._layups, self._aspect_ratio = layups, aspect_ratio
        self.design, self._candidate = layups[0].design, layups[0].candidate
        self._skin_thickness = self.design.skin.full_thickness / self.design.patch.sides
        self._skin = isotropic_stiffness(self.design.metal.E, self.design.metal.nu)
        self._thickness = np.array([[each.laminate.thickness] for each in layups])
        self._patch = np.array([[each.laminate.A / each.laminate.thickness] for each in layups])

    @property
    def stiffness_ratio(self) -> Floats:
        moduli = np.array([[each.laminate.modulus] for each in self._layups])
        return np.asarray(moduli * self._thickness / (self.design.metal.E * self._skin_thickness))

    def limits(self, width: Numbers, length: Numbers) -> list[Limit]:
        """Every criterion, for patches of these sizes."""
        design, taper = self.design, np.array([[each.taper_length] for each in self._layups])
        limits = [*self._on_strength, *criteria.on_room(design, width, length)]
        for service in range(len(design.temperatures.service)):
            needed = self._overlap(service) + 2 * taper + design.damage.extent
            limits += criteria.in_service(design, service, Limit(criteria.LENGTH, needed, length))
            if design.damage.is_crack:
                limits += criteria.on_width(design, self.final_sizes[service], taper, width, service)
        return (
            limits
            if design.damage.is_crack
            else limits + criteria.on_width(design, design.damage.width / 2, taper, width, None)
        )

    @cached_property
    def _on_strength(self) -> list[Limit]:
        design, load, candidate = self.design, self.design.load, self._candidate
        limits = criteria.on_stiffness(design, self.stiffness_ratio)
        for service in range(len(design.temperatures.service)):
            limits += criteria.at_ultimate(design, candidate, service, self.response(load.ultimate, service))
            if load.fatigue:
                limits += criteria.in_fatigue(design, candidate, service, self.response(load.fatigue, service))
            if load.limit and not design.damage.is_crack:
                limits += criteria.at_limit(design, service, self.response(load.limit, service))
        return limits

    def first_stage(self, stress: float, temperature: float) -> Inclusion:
        metal = self.design.metal
        return elliptical_inclusion(
            skin_modulus=metal.E,
            skin_poisson=metal.nu,
            skin_thickness=self._skin_thickness,
            patch_stiffness=self._patch,
            patch_thickness=self._thickness,
            aspect_ratio=self._aspect_ratio,
            remote_stress=(self.design.load.biaxiality * stress, stress, 0.0),
            misfit_strain=self._misfit(temperature),
        )

    def _misfit(self, temperature: float) -> Floats:
        """The patch's free strain less the skin's. It corrects the sign of 9.24 and 10.12."""
        heat, alpha = self.design.temperatures, self.design.metal.alpha or 0.0
        in_cure = heating_strain(expansion=alpha, poisson=self.design.metal.nu) if heat.heating == "blanket" else alpha
        skin = alpha * (temperature - heat.ambient) - in_cure * (heat.cure - heat.ambient)
        patch = np.array([[each.laminate.free_strain(temperature - heat.cure)] for each in self._layups])
        return np.asarray(patch - skin * np.array([1, 1, 0]))

    def bridged(self, skin_stress: Floats, service: int) -> LongCrack:
        bond = self.design.adhesive.material[service]
        return long_crack(
            stress=skin_stress,
            skin_modulus=self.design.metal.E,
            skin_thickness=self._skin_thickness,
            skin_stiffness=self._skin[1, 1] * self._skin_thickness,
            patch_stiffness=self._patch[..., 1, 1] * self._thickness,
            adhesive_modulus=bond.shear_modulus,
            adhesive_thickness=self.design.adhesive.thickness,
            yield_shear=bond.yield_shear or np.inf,
        )

    def response(self, stress: float, service: int) -> Response:
        """A crack has the size that it reaches in the harshest service."""
        temperature = self.design.temperatures.service[service]
        first = self.first_stage(stress, temperature)
        under = first.skin_stress[..., 1]
        if self.design.damage.is_crack:
            damage = self._intensity(stress, service, np.max(self.final_sizes, axis=0)[..., None])[..., 0]
            over = first.patch_stress[..., 1] + under * self._skin_thickness / self._thickness
            fibres = self.fibres_over_crack(stress, temperature, over)
        else:
            strain = np.linalg.solve(self._skin, first.skin_stress[..., None])
            inside, *beside = ((each @ strain)[..., 0] for each in self._cavity_strains)
            places = beside if self.design.damage.type == "hole" else [inside, *beside]
            damage = np.abs(np.array(places) @ self._skin[:2].T).max(axis=(0, -1))
            fibres = self._fibre_stress(inside - self._misfit(temperature), temperature)
        # Chapter 10 takes the adhesive's strain at a cavity as that at a crack, which is higher (10.8).
        return Response(first.carried_stress[..., 1], damage, fibres, self.bridged(under, service).peak_shear_strain)

    def fibres_over_crack(self, stress: float, temperature: float, over: Numbers) -> Floats:
        """The greatest fibre stress, where the patch's σ_yy is `over`. A long crack adds no strain along itself."""
        before = self.first_stage(stress, temperature).patch_stress
        strain = np.linalg.solve(self._patch, before[..., None])[..., 0]
        strain[..., 1] += (over - before[..., 1]) / self._patch[..., 1, 1]
        return self._fibre_stress(strain, temperature)

    def _fibre_stress(self, strain: Floats, temperature: float) -> Floats:
        """`strain` counts from the laminate's free strain, at which crossed plies still stress each other."""
        material, change = self._candidate.material, temperature - self.design.temperatures.cure
        greatest = []
        for each, own in zip(self._layups, strain, strict=True):
            residual = ply_stresses(material, each.angles, np.zeros(3), change)[:, 0]
            greatest.append(
                np.abs(own @ (ply_stiffness(material)[0] @ strain_rotation(each.angles)).T + residual).max(-1)
            )
        return np.array(greatest)

    @cached_property
    def _cavity_strains(self) -> Floats:
        """In a flat, filled cavity and at the ends of its axes, for each remote strain: (3, lay-ups, 1, 3, 3)."""
        damage, left = self.design.damage, 1 - self.design.removed

        def at_three_places(plies: Plies, remote: Floats) -> list[Floats]:
            found = cavity_strain(
                remote,
                skin_rigidity=self._skin * self._skin_thickness,
                patch_rigidity=plies.laminate.A,
                aspect_ratio=damage.extent / damage.width,
                remaining=lambda radius: np.full_like(radius, left),
                truncated=True,  # The strain in it is uniform, so that nothing is lost.
            )
            return [found.inside(0, 0), found.outside(1, 0), found.outside(0, 1)]

        strains = [[at_three_places(each, remote) for remote in np.eye(3)] for each in self._layups]
        return np.einsum("lrps->plsr", strains)[:, :, None]

    def _intensity(self, stress: float, service: int, sizes: Floats, at_ambient: bool = False) -> Floats:
        """That of a long crack, but never more than if the patch did not bridge it."""
        heat = self.design.temperatures
        under = self.first_stage(stress, heat.ambient if at_ambient else heat.service[service]).skin_stress[..., 1]
        bridged = np.abs(self.bridged(under, service).stress_intensity)[..., None]
        unbridged = np.abs(under)[..., None] * np.sqrt(np.pi * np.minimum(sizes, 1e30))
        return np.asarray(np.sign(under)[..., None] * np.minimum(bridged, unbridged) * ROOT_MM_IN_ROOT_M)

    @cached_property
    def final_sizes(self) -> list[Floats]:
        """The crack's half length, if its whole life is spent at each service temperature."""
        design, sizes = self.design, life.crack_sizes(self.design)
        peak, ratio = design.load.fatigue, design.load.stress_ratio
        assert design.life is not None and peak is not None and ratio is not None
        return [
            life.final_size(
                design,
                self._intensity(peak, service, sizes),
                self._intensity(peak * ratio, service, sizes, design.life.valley_at_ambient),
            )
            for service in range(len(design.temperatures.service))
        ]

    def _overlap(self, service: int) -> Floats:
        """The elastic and the plastic zones on both sides of the damage (9.29, 10.18)."""
        design = self.design
        under = self.first_stage(design.load.ultimate, design.temperatures.service[service]).skin_stress[..., 1]
        plastic = np.abs(under) * self._skin_thickness / (design.adhesive.material[service].yield_shear or np.inf)
        return np.asarray(2 * (design.criteria.elastic_length / self.bridged(under, service).shear_lag_rate + plastic))
