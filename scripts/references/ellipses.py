"""A rigidly bonded ellipse on an infinite skin. Its strain and its curvature are uniform, so these are exact.

With the stiffness A outside and a polarisation τ inside, the strain inside is ε∞ − P τ. P is the mean round the ellipse
of Γ(n) = B (Bᵀ A B)⁻¹ Bᵀ, where B turns a wave's amplitude into strain. Just outside, the strain is greater by Γ(n) τ.
"""

import numpy as np

from . import plies
from .inputs import Table, Values, remote_stress, skin_share


def _gamma(outside: np.ndarray, x: float, y: float, *, bends: bool = False) -> np.ndarray:
    wave = np.array([[x * x], [y * y], [2 * x * y]]) if bends else np.array([[x, 0], [0, y], [y, x]])
    return wave @ np.linalg.solve(wave.T @ outside @ wave, wave.T)


def _hill(outside: np.ndarray, shape: Table, *, bends: bool = False) -> np.ndarray:
    turns = np.linspace(0, np.pi, 90, endpoint=False)
    normals = zip(np.cos(turns) / shape["width"], np.sin(turns) / shape["length"], strict=True)
    return np.mean([_gamma(outside, x, y, bends=bends) for x, y in normals], axis=0)


def _skin(case: Table) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The skin's moduli, the membrane stiffness of its share under one patch, and its remote strain."""
    moduli = plies.plane_stiffness(case["skin"]["material"])
    return moduli, moduli * skin_share(case), np.linalg.solve(moduli, remote_stress(case))


def _flat_strain(case: Table, added: np.ndarray, thermal: np.ndarray) -> np.ndarray:
    _, outside, remote = _skin(case)
    hill = _hill(outside, case["patch"])
    return np.linalg.solve(np.eye(3) + hill @ added, remote + hill @ thermal)


def _tip_stress(case: Table, polarisation: np.ndarray, strain: np.ndarray) -> float:
    moduli, outside, _ = _skin(case)
    return moduli[1] @ (strain + _gamma(outside, 0, 1) @ polarisation)


def flat(case: Table) -> Values:
    """A skin that is held flat."""
    matrix, forces = plies.patch_section(case)
    added, thermal = matrix[:3, :3], forces[:3]
    strain = _flat_strain(case, added, thermal)
    tip = _tip_stress(case, added @ strain - thermal, strain)
    return plies.in_a_flat_patch(case, strain) | {"skin_stress_at_patch_tip": tip}


def bending(case: Table) -> Values:
    """A skin that bends, in Kirchhoff's linear theory. The residual stresses hold for a case with only a cure."""
    (moduli, outside, remote), thickness = _skin(case), case["skin"]["thickness"]
    hill = np.zeros((6, 6))
    hill[:3, :3] = _hill(outside, case["patch"])
    hill[3:, 3:] = _hill(outside * thickness**2 / 12, case["patch"], bends=True)
    added, thermal = plies.patch_section(case)
    state = np.linalg.solve(np.eye(6) + hill @ added, np.append(remote, [0, 0, 0]) + hill @ thermal)
    mean, free_face = moduli[1] @ state[:3], -moduli[1] @ state[3:] * thickness / 2
    found = {"skin_stress_under_patch": mean, "skin_bending_stress": free_face}
    if not any(case["load"].values()):
        found |= {"skin_residual_stress": mean, "skin_residual_bending_stress": free_face}
    return found


def cavity(case: Table) -> Values:
    """A flat cavity, as a second ellipse in an infinite patched skin: Duong and Wang (2007), 6.7 to 6.28."""
    (moduli, skin, _), (matrix, forces) = _skin(case), plies.patch_section(case)
    hill = _hill(skin + matrix[:3, :3], case["cavity"])
    around = _flat_strain(case, matrix[:3, :3], forces[:3])
    strain = np.linalg.solve(np.eye(3) - hill @ moduli * case["cavity"]["depth"], around)
    return {"cavity_bottom_stress": moduli[1] @ strain}


def averaged_rings(case: Table) -> Values:
    """A stepped patch whose rings each strain as a whole patch would: Duong and Wang (2007), 13.1 to 13.14."""
    (moduli, outside, remote), patch = _skin(case), case["patch"]
    lengths, thicknesses = np.transpose(patch["steps"])
    insets = 2 * np.append(0, lengths.cumsum())
    areas = np.append((patch["width"] - insets) * (patch["length"] - insets), 0)
    added = np.array([plies.patch_section(case, each)[0][:3, :3] for each in (*thicknesses, None)])
    strains = np.linalg.solve(np.eye(3) + _hill(outside, patch) @ added, remote[:, None])[..., 0]
    shares = -np.diff(areas) / areas[0]
    mean, force = shares @ strains, shares @ np.einsum("rij,rj->ri", added, strains)
    return {
        "skin_stress_under_patch": moduli[1] @ strains[-1],
        "mean_skin_stress": moduli[1] @ mean,
        "skin_stress_at_patch_tip": _tip_stress(case, force, mean),
    }
