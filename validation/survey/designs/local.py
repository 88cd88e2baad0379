"""The end of a bond, and the pull-off test."""

from .... import cases
from ....analytic.bond_ends import models as corner
from ....analytic.pull_off import model as stub
from .chance import Chance, Design, Seed


def bond_corner(seed: Seed) -> Design:
    """A fifth have shear alone, and a fifth peel alone."""
    chance = Chance(seed)
    shear, peel = [(1, 0), (0, 1), *[(1, chance.rng.uniform(-0.5, 2.3))] * 3][seed[1] % 5]
    tables = {
        "kind": "bond-corner",
        "units": "mm-MPa",
        "adhesive": {"material": {"E": 2000, "nu": chance.size(*corner.POISSON_RANGE)}, "thickness": 0.2},
        "joint": {"transfer_length": 0.2 * chance.size(corner.SHORTEST_TRANSFER, 200)},
        "load": {"shear_stress": 20 * shear, "peel_stress": 20 * peel},
    }
    return cases.from_dict(tables), []


def pull_off(seed: Seed) -> Design:
    chance = Chance(seed)
    material = {"E": 70000 * chance.size(1 / 200, stub.STIFFEST), "nu": chance.size(0.3, 0.4)}
    tables = {
        "kind": "pull-off",
        "units": "mm-MPa",
        "stub": {"material": {"E": 70000, "nu": 0.33}, "diameter": 12},
        "adhesive": {"material": material, "thickness": 12 * chance.size(1 / 250, stub.THICKEST_BOND)},
        "joint": {"angle": stub.STEEPEST * chance.rng.beta(0.5, 0.5)},
        "load": {"stress": 1},
    }
    return cases.from_dict(tables), []
