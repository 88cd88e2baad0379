"""Handbook solutions for a skin with no patch under σ_y. Each strip is endless, and each other skin infinite.

None of the original papers was opened. Each formula is as the second-hand source in its docstring quotes it, and the
finite elements of `sheets.py` check it in the same bundled case.
"""

import numpy as np

from .inputs import ROOT_MM, Table, Values, crack_sizes

# The hole's diameter over the strip's width, and the hoop stress over the remote stress.
_HOWLAND = {0.1: 3.03, 0.2: 3.14, 0.3: 3.36, 0.4: 3.74, 0.5: 4.32}


def _intensity(case: Table, factors: np.ndarray) -> Values:
    return {"K": factors * case["load"]["sigma_y"] * np.sqrt(np.pi * crack_sizes(case)) * ROOT_MM}


def edge_crack(case: Table) -> Values:
    """Tada's formula of 1973, said to hold within 0.5 % for any length, as the source of Easigrow quotes it."""
    share = crack_sizes(case) / case["skin"]["width"]
    x = np.pi * share / 2
    return _intensity(case, np.sqrt(np.tan(x) / x) / np.cos(x) * (0.752 + 2.02 * share + 0.37 * (1 - np.sin(x)) ** 3))


def centre_crack(case: Table) -> Values:
    """Tada's form of 1973 of Koiter's fit to Isida's series, said to hold within 0.3 %, as Easigrow quotes it."""
    share = 2 * crack_sizes(case) / case["skin"]["width"]
    return _intensity(case, (1 - 0.5 * share + 0.370 * share**2 - 0.044 * share**3) / np.sqrt(1 - share))


def cracks_at_a_hole(case: Table) -> Values:
    """Fits to the refined solutions of Bowie's problem, as N. Smith's notes for AE 737 at Wichita State quote them.

    That for two cracks is the polynomial in Newman and Raju's factor g2, which stands for Newman's collocation of 1971
    in NASA TN D-6376. That for one crack is the one that AFGROW and NASGRO use.
    """
    radius = case["hole"]["diameter"] / 2
    terms = {1: (0.7071, 0.7548, 0.3415, 0.6420, 0.9196), 2: (1, 0.358, 1.425, -1.578, 2.156)}[case["crack"]["count"]]
    return _intensity(case, np.polynomial.polynomial.polyval(radius / (radius + crack_sizes(case)), terms))


def hole(case: Table) -> Values:
    """Kirsch's 3 σ_y − σ_x; or in a strip, Howland's table as the validation manual of CB-Geo MPM quotes it."""
    load, skin = case["load"], case["skin"]
    if "width" not in skin:
        return {"hole_edge_stress": 3 * load["sigma_y"] - load.get("sigma_x", 0.0)}
    return {"hole_edge_stress": _HOWLAND[case["hole"]["diameter"] / skin["width"]] * load["sigma_y"]}


def blunt_crack(case: Table) -> Values:
    """Creager and Paris's 2 K / √(πρ), from memory, with the K of a sharp crack to the stop-drill's far side."""
    radius = case["crack"]["stop_drill"] / 2
    return {"hole_edge_stress": 2 * case["load"]["sigma_y"] * np.sqrt(1 + crack_sizes(case) / radius)}
