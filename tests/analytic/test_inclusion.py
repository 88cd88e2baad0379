"""The first stage, against the special cases in Duong and Wang (2007), chapter 3."""

import numpy as np
import pytest

from bondline.analytic import plates

E = 70000.0


def inclusion(stiffness_ratio, aspect, poisson, remote, **more):
    return plates.elliptical_inclusion(
        skin_modulus=E,
        skin_poisson=poisson,
        skin_thickness=2.0,
        patch_stiffness=plates.isotropic_stiffness(E, poisson),
        patch_thickness=2.0 * stiffness_ratio,
        aspect_ratio=aspect,
        remote_stress=remote,
        **more,
    )


def test_equations_3_18_and_3_21_in_one_broadcast_call():
    s, r, nu, biaxial = np.ix_([0.2, 1, 3], [0.1, 1, 2, 7], [0.25, 1 / 3], [-1, 0, 0.6])
    z = 3 * (1 + s) ** 2 + 2 * (1 + s) * (r + 1 / r + nu * s) + 1 - nu**2 * s**2
    phi = (4 + 2 * r + 2 / r + s * (3 + nu + 2 * r) + s * biaxial * (1 - nu - 2 * nu * r)) / z
    found = inclusion(s, r, nu, np.stack(np.broadcast_arrays(biaxial, 1, 0), axis=-1))
    assert found.skin_stress[..., 1] == pytest.approx(phi, rel=1e-12)
    assert found.carried_stress[..., 1] == pytest.approx((1 + s) * phi, rel=1e-12)


def test_equations_3_20_and_3_43_for_a_circle():
    remote = np.array([40.0, 100.0, -25.0])
    assert inclusion(1.5, 1, 1 / 3, remote).skin_stress == pytest.approx(remote * 3 / (3 + 2 * 1.5))


def test_a_wide_patch_is_a_doubler_and_a_long_one_a_stringer():
    assert inclusion(1.5, [1e-7, 1e7], 0.3, [0, 1, 0]).skin_stress[:, 1] == pytest.approx([1 / 2.5, 1], rel=0.07)
    assert inclusion(1.5, 1e-7, 0.0, [0, 1, 0]).skin_stress[1] == pytest.approx(1 / 2.5, rel=1e-5)


def test_equations_3_71_to_3_73_as_corrected():
    skin_poisson, patch_modulus, patch_poisson, misfit = 0.33, 193600, 0.21, (4.3e-6 - 22.5e-6) * -75
    s = patch_modulus * 0.79 / (E * 1.6)
    m = -misfit / (2 * (1 - patch_poisson) + (1 - skin_poisson**2) * s)
    found = plates.elliptical_inclusion(
        skin_modulus=E,
        skin_poisson=skin_poisson,
        skin_thickness=1.6,
        patch_stiffness=plates.isotropic_stiffness(patch_modulus, patch_poisson),
        patch_thickness=0.79,
        aspect_ratio=1,
        remote_stress=[0, 0, 0],
        misfit_strain=[misfit, misfit, 0],
    )
    assert found.carried_stress[:2] == pytest.approx([E * s * (1 - skin_poisson) * m] * 2)
    assert found.skin_stress[:2] == pytest.approx([-E * s * (1 + skin_poisson) * m] * 2)
    assert found.patch_stress[:2] == pytest.approx([2 * patch_modulus * m] * 2)


@pytest.mark.parametrize(("a", "b"), [(3.0, 1.0), (1.0, 1.0), (1.0, 2.5)])
def test_the_outside_field_joins_the_inside_one_and_the_remote_one(a, b):
    remote, angle = np.array([30.0, 100.0, 45.0]), np.linspace(0, 2 * np.pi, 37)
    inside = inclusion(1.3, b / a, 0.3, remote, misfit_strain=[1e-4, 9e-4, 3e-4])

    def outside(scale):
        x, y = scale * a * np.cos(angle), scale * b * np.sin(angle)
        return plates.stress_outside_ellipse(
            x, y, semi_width=a, semi_length=b, carried_stress=inside.carried_stress, remote_stress=remote
        )

    nx, ny = b * np.cos(angle), a * np.sin(angle)
    xx, yy, xy = (outside(1) - inside.carried_stress).T
    assert np.abs([xx * nx + xy * ny, xy * nx + yy * ny]).max() < 1e-9
    xx, yy, xy = np.linalg.solve(plates.isotropic_stiffness(E, 0.3), (outside(1) - inside.skin_stress).T)
    assert np.abs(xx * ny**2 + yy * nx**2 - xy * nx * ny).max() < 1e-14
    assert np.abs(outside(1e4) - remote).max() < 1e-4
