"""The bond at the stepped end of a flat, isotropic, elliptical patch: Duong and Wang (2007), section 7.4."""

from itertools import pairwise

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import spsolve

from . import plies, sheets
from .inputs import Table, Values, skin_share


def beam_on_a_bar(case: Table) -> Values:
    """The section on x = 0, with the skin a bar and the patch a beam, on springs that act on the bond's mid-plane.

    A rigidly bonded membrane gives the skin's stress beyond the tip, and the patch's at 0.95 of its core's half length.
    The section is loaded by the first, and its layers are given the misfit at which the patch carries the second.
    """
    patch, bond, ta = case["patch"], case["adhesive"]["material"], case["adhesive"]["thickness"]
    lengths, steps = np.transpose(patch["steps"])
    edges, strain_at = np.r_[0, lengths.cumsum(), patch["length"] / 2], sheets.rigid_strain(case)
    of_skin, of_patch = (plies.plane_stiffness(case[key]["material"])[1] for key in ("skin", "patch"))
    load = of_skin @ strain_at(0, edges[-1] + 1e-3) * skin_share(case)
    patch_stress = of_patch @ (strain_at(0, 0.95 * (edges[-1] - edges[-2])) - plies.misfit(case, 0))
    skin = of_skin[1] * skin_share(case)
    misfit = patch_stress / of_patch[1] - (load - patch_stress * patch["thickness"]) / skin

    # The state is the slip; the patch's turn, deflection, force, moment about the bond and shear force; and 1.
    slip, turn, deflection, force, moment, across, one = np.eye(7)
    shear, peel, transfers = bond["G"] / ta * slip, bond["E"] / ta * deflection, []
    for (start, end), t in zip(pairwise(edges), (*steps, patch["thickness"]), strict=True):
        rise, count = (t + ta) / 2, int((end - start) / ta) + 1
        section = of_patch[1] * t * np.array([[1, rise], [rise, rise**2 + t**2 / 12]])
        stretch, curvature = np.linalg.solve(section, [force, moment])
        rates = [stretch - (load * one - force) / skin - misfit * one, curvature, -turn, shear, across, peel, 0 * one]
        transfers += [linalg.expm(np.array(rates) * (end - start) / count)] * count

    size = 7 * (len(transfers) + 1)
    continuity = sparse.block_diag([*transfers, np.zeros((0, 7))]) - sparse.eye(size - 7, size, 7)
    ends = sparse.eye(size, format="csr")[[6, 3, 4, 5, size - 7, size - 6, size - 2]]
    states = spsolve(sparse.vstack([ends, continuity], format="csc"), np.eye(1, size)[0]).reshape(-1, 7)
    return {"end_shear_stress": np.abs(states @ shear).max(), "end_peel_stress": (states @ peel).max()}
