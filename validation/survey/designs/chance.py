"""What every family of random cases shares."""

from typing import Any

import numpy as np

from ....cases import Case

Seed = tuple[int, ...]
"""That of the survey, and the design's number."""
Design = tuple[Case, list[str]]
"""A case, and the models to check on it. None means all that apply."""
Tables = dict[str, Any]

BORON = {"E1": 193600, "E2": 18700, "nu12": 0.21, "G12": 5500, "alpha1": 4.3e-6, "alpha2": 21.4e-6}
CARBON = {"E1": 142000, "E2": 10300, "nu12": 0.27, "G12": 7200, "alpha1": 0.0, "alpha2": 28e-6}


class Chance:
    def __init__(self, seed: Seed) -> None:
        self.rng = np.random.default_rng(seed)

    def size(self, low: float, high: float) -> float:
        """On a logarithmic scale, and crowded towards the two ends, where the errors are largest."""
        return float(low * (high / low) ** self.rng.beta(0.5, 0.5))

    def one_in(self, chances: int) -> bool:
        return bool(self.rng.integers(chances) == 0)
