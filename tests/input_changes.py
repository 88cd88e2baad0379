"""Changes one input of a case at a time, and sees whether a solver's answer notices."""

import contextlib
import functools
import re
import tomllib
from typing import NamedTuple

import numpy as np

from bondline import cases
from bondline.cases import reading
from bondline.cases.results import disbond_failure, failure
from bondline.cases.results.notices import Notice
from bondline.cases.results.quantities import with_role
from bondline.cases.results.wanted import only_wanted
from bondline.cases.schema.json_schema import json_schema
from bondline.cases.schema.table import Table
from bondline.validation import solvers

# A twin is solved on one very coarse mesh, which shows whether a result depends on an input. These kinds need more.
COARSENESS = {"pull-off": 0.6, "sonic-panel": 1.0}
# The solid's plan is coarsened only as the square root.
SOLID_COARSENESS = 6.0
# These are quicker when they are asked for K alone.
LEAVE_OUT_THE_UNWANTED = (
    *("fe-solid", "fe-two-sheet", "fe-layered", "fe-disbond"),
    *("disbond-crack", "layered-crack", "multi-inclusion", "polygon-inclusion"),
)
# A joint is solved at many loads to find these.
AT_FAILURE = {
    each.name for each in (*failure.quantities(), *failure.FIRST, *failure.OF_BARS, *disbond_failure.QUANTITIES)
}

_NOT_PHYSICAL = re.compile(r".*\.(label|cautions)|growth\.(law|retardation)\.(type|data_range.*)")
LIMITS = re.compile(r".*\.material\.(.*strength\d?|(fracture_)?toughness|failure_strain\d*|G_II?c)")
# These matter only once they are reached, so a small change would prove nothing.
THRESHOLDS = re.compile(rf"{LIMITS.pattern}|.*\.(yield_shear|threshold|toughness)")
_VALUE = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?) (.+)")
_METAL = {"E": "70 GPa", "nu": 0.3, "alpha": "2e-5 1/degC"}

# Values for a key that a case lacks or leaves at zero, by the key's last parts. The first that is valid is used. Each
# limit is low enough to matter.
ADDED = {
    "alpha": ["20e-6 1/degC"],
    "alpha1": ["4e-6 1/degC"],
    "alpha2": ["20e-6 1/degC"],
    "density": ["2000 kg/m^3"],
    "loss_factor": [0.02],
    "E3": ["8.2 GPa"],
    "G13": ["4 GPa"],
    "G23": ["3 GPa"],
    "nu23": [0.25],
    "adhesive.material.nu": [0.3],
    "adhesive.material.G": ["500 MPa"],
    "adhesive.material.E": ["1500 MPa", "1000 MPa", "1 MPa"],
    "yield_shear": ["3 MPa", "10 MPa", "20 MPa"],
    "pressure_sensitivity": [0.5],
    "shear_curve": [[[1.0, "100 MPa"]]],
    "sigma_x": ["20 MPa"],
    "sigma_y": ["20 MPa"],
    "tau_xy": ["20 MPa"],
    "line_load": ["50 N/mm"],
    "shear_stress": ["5 MPa"],
    "peel_stress": ["5 MPa"],
    "temperature_change": ["-30 degC"],
    "valley_temperature_change": ["30 degC"],
    "edge_temperature": ["10 degC"],
    "stress_ratio": [0.2],
    "threshold": ["100 MPa*m^0.5"],
    "growth.toughness": ["1 MPa*m^0.5"],
    "constraint": [1.5],
    "law.toughness": [40.0],
    "limit": ["160 MPa"],
    "fail_safe": [{"waiver": "a stringer carries the load"}],
    **dict.fromkeys(("flights_per_block", "hours_per_block"), (0.5,)),
    "retardation": [{"type": "willenborg", "shut_off_ratio": 3, "constraint": 1}],
    "stress_to_flow": [0.3],
    "opening_share": [0.1],
    **dict.fromkeys(("skin.width", "skin.length"), tuple(f"{size} mm" for size in (100, 200, 400, 900))),
    "free_length": ["60 mm"],
    "gap": ["2 mm"],
    "tip_thickness": ["0.3 mm"],
    "taper_length": ["5 mm"],
    "ply_drop": ["1 mm"],
    "steps": [[["4 mm", "0.254 mm"]], [["4 mm", "0.26 mm"]], [["4 mm", "0.4 mm"]]],
    "fillet_angle": ["60 deg"],
    "transfer_length": ["5 mm"],
    "heated_radius": ["200 mm"],
    "cure.radius": ["600 mm"],
    "cure": [{"temperature": "80 degC"}],
    "hole": [{"diameter": "4 mm"}],
    "skin.radius": ["2000 mm"],
    "pressure": ["0.002 MPa"],
    "stiffener": [
        [{"along": "y", "position": f"{sign * x} mm", "area": "50 mm^2", "material": _METAL} for sign in (-1, 1)]
        for x in (70, 30)
    ],
    "stop_drill": ["2 mm"],
    "drilled_at": ["10 mm"],
    "flaw": ["0.5 mm"],
    "beyond_patch": [True],
    "characteristic_distance": ["1 mm"],
    "unnotched_strength": ["1 MPa"],
    "disbond": [{"length": "4 mm"}],
    "disbond.width": ["10 mm"],
    "disbond.exponent": [2.0],
    "neighbour": [{"x": "0 mm", "y": f"{y} mm"} for y in (150, 250, 400)],
    "neighbour.x": ["10 mm"],
    "neighbour.y": ["10 mm"],
    "gauge": [[{"x": "3 mm", "y": "4 mm"}]],
    "neighbour.patch": [
        {"material": _METAL, "thickness": "1 mm", "shape": "ellipse"}
        | {"width": "40 mm", "length": "40 mm", "sides": sides}
        for sides in (1, 2)
    ],
    "tests": [{"angle": ["0 deg", "45 deg"], "strength": ["40 MPa", "50 MPa"]}],
    "plies": [[[5, 3], [3, 5]], [[3, 1], [2, 3]]],
    **dict.fromkeys(("strength", "strength1", "strength2", "shear_strength", "tensile_strength"), ("0.01 MPa",)),
    **dict.fromkeys(("yield_strength1", "yield_strength2", "corner_strength"), ("0.01 MPa",)),
    "yield_strength": ["1 MPa"],
    **dict.fromkeys(("interlaminar_shear_strength", "interlaminar_tensile_strength"), ("0.01 MPa",)),
    "overlap": ["5 mm"],
    "sizing": [{"margin": 0.5}],
    "crack-growth skin.material.yield_strength": ["80 MPa"],
    "fracture_toughness": ["0.001 MPa*m^0.5"],
    **dict.fromkeys(("adhesive.material.toughness", "G_Ic", "G_IIc"), ("1e-6 N/mm",)),
    **dict.fromkeys(("failure_strain", "failure_strain1", "failure_strain2", "failure_strain12"), (1e-7,)),
}

# A case has one of these, or else another key that says the same; or it is a whole table. They are changed where a case
# has them, or as the patch's own.
ALTERNATIVES = re.compile(
    r"(.*\.)?(thickness|layup|ply_thickness|corner_cut|vertices|spectrum|overall_sound_level|spectrum_level|step_count)"
    r"|(neighbour\.)?patch\.(width|length)|neighbour\.patch\.(ply_drop|sides)|patch|adhesive|crack|growth|inspection"
    r"|crack\.(origin|count)|(crack\.|growth\.(initial|final)_)(half_)?length"
)


@functools.cache
def starters_and_bundled_cases():
    kinds = [kind for kind in reading.KINDS if kind != "patch-design"]
    starters = {f"the starter {kind}": reading.build(tomllib.loads(reading.starter(kind))) for kind in kinds}
    bundled = {name: reading.read(path) for name, path in cases.bundled().items()}
    without_checks = dict.fromkeys(("reference", "override", "outside", "cross_check"))
    return {name: case.replace(without_checks) for name, case in (starters | bundled).items()}


def keys_of(table, prefix=""):
    """Every dotted key that a case has or could have, with its value or None, and the choices that it offers."""
    schema = next(filter(None, (_definitions().get(each.__name__) for each in type(table).__mro__)))["properties"]
    for key, value in table:
        if (not prefix and key in cases.Case.model_fields) or _NOT_PHYSICAL.fullmatch(prefix + key):
            continue
        if isinstance(value, Table):
            yield from keys_of(value, f"{prefix}{key}.")
        else:
            yield prefix + key, schema[key].get("enum")


@functools.cache
def _definitions():
    return json_schema()["definitions"]


def changed(case, key, choices):
    """Valid cases that differ from this one in the key alone: one for each other choice, or else one."""
    value = dict(case.inputs()).get(key)
    if choices:
        default = DEFAULT_CHOICES.get(key)
        tried = (_with(case, key, each) for each in choices if each != (value or default))
        return [each for each in tried if each]
    for candidate in _other_values(case, key, value):
        if other := _with(case, key, candidate):
            return [other]
    return []


DEFAULT_CHOICES = {
    "crack.origin": "centre",
    "bending": "restrained",
    "skin.axis": "x",
    "skin.ends": "pinned",
    "skin.side_edges": "free",
    "plate_theory": "reissner",
    "springs": "published",
    "disbond.criterion": "power-law",
}


def added_values(case, key):
    parts = key.split(".")
    endings = (f"{case.kind} {key}", *(".".join(parts[start:]) for start in range(len(parts))))
    return next((ADDED[each] for each in endings if each in ADDED), None)


def _other_values(case, key, value):
    if isinstance(value, bool):
        return [not value]
    if key.endswith("layup") and value:
        return [[45, -45, *value[2:-2], -45, 45][: len(value)], [90, *value[1:-1], 90][: len(value)]]
    if key.endswith("_unit"):
        return ["in/cycle", "ksi*in^0.5"]
    if key.endswith(".vertices") and value:
        return [[[_scaled(x, 0.9), y] for x, y in value]]  # In an infinite skin only the shape matters.
    if key == "stiffener" and value:
        return [[each | {"area": _scaled(each["area"], 0.9)} for each in value]]
    if key.endswith(".steps") and value:
        return [[[_scaled(length, 0.9), thickness] for length, thickness in value]]
    if THRESHOLDS.fullmatch(key) and value:
        return [*added_values(case, key), _scaled(value, 0.9)]
    if not value or (isinstance(value, str) and float(_VALUE.fullmatch(value)[1]) == 0):
        return added_values(case, key) or ()
    return [_scaled(value, factor) for factor in (0.9, 1.1)]


def _scaled(value, factor):
    if isinstance(value, list):
        return [_scaled(each, factor) for each in value]
    if isinstance(value, dict):
        return {key: _scaled(each, factor) for key, each in value.items()}
    if isinstance(value, str):
        number, unit = _VALUE.fullmatch(value).groups()
        return f"{float(number) * factor!r} {unit}"
    return value + (1 if factor > 1 else -1) if isinstance(value, int) else value * factor


def _with(case, key, value):
    with contextlib.suppress(cases.CaseError):
        other = case.replace({key: value})
        return other if other != case else None
    return None


class Answer(NamedTuple):
    case: cases.Case
    values: dict
    solution: object
    warnings: list

    def differs_from(self, other):
        if self.values.keys() != other.values.keys():
            return True
        return any(
            mine.shape != other.values[name].shape or not np.allclose(mine, other.values[name], rtol=1e-11, atol=0)
            for name, mine in self.values.items()
        )


def quickest_results(case, solver):
    """Sets of quantities to ask for, which take ever longer to solve. The last is None, which stands for all."""
    given, sets = {each.name for each in solver.quantities(case)}, []
    if solver.name == "fe-solid":
        sets.append(("skin_stress_under_patch",))
    if case.kind == "patched-crack" and solver.name in LEAVE_OUT_THE_UNWANTED:
        sets.append(("K", "K_rms"))
    if given & AT_FAILURE:
        sets.append(tuple(sorted(given - AT_FAILURE)))
    return [*(each for each in sets if given.intersection(each)), None]


def answer(case, solver, wanted=None):
    """The solver's results and warnings, as `solve` shows them; None if it refuses the case or fails on it."""
    if solver.refusal(case):
        return None
    coarseness = [COARSENESS.get(case.kind, 2.0)] if solvers.is_twin(solver.name) else []
    if solver.name == "fe-solid" and case.kind != "pull-off":
        coarseness = [SOLID_COARSENESS]
    try:
        with only_wanted(wanted):
            solution = solver.function(case, *coarseness)
    except cases.SolveError:
        return None
    assert all(isinstance(each, Notice) for each in solution.attrs["warnings"]), "Every warning needs a code."
    values = {name: each.values for name, each in with_role(solution, "quantity", "curve", "field").items()}
    return Answer(case, values, solution, [*case.warnings, *solution.attrs["warnings"]])


def effort(case):
    """Sorts cases by how long they take to solve, without a clock, so that the choice of cases is repeatable."""
    given = dict(case.inputs())
    costly = ("adhesive.material.yield_shear", "patch.ply_drop", "patch.steps", "neighbour.x", "disbond.length")
    is_plate = "patch.shape" in given
    return is_plate * (
        4 * (case.kind == "crack-growth")
        + 8 * (given.get("bending") == "large-deflection")
        + 2 * sum(key in given for key in costly)
        + (given.get("patch.shape") != "ellipse")
        + 4 * (getattr(case, "may_buckle", False) and 1 + 2 * case.has_shear)
    )


@functools.cache
def quickest_first():
    """The starters and the bundled cases, each with one crack, after four small repairs that hold most keys."""
    found = dict(starters_and_bundled_cases())
    for name, case in found.items():
        if case.kind == "patched-crack":
            found[name] = case.replace({f"crack.{case.crack.size_key}": f"{case.crack.sizes[-1]} mm"})
    plies = {"patch.thickness": None, "patch.layup": [0, 90, 90, 0], "patch.ply_thickness": 0.2}
    bent = found["bending-ellipse"].replace(plies | {"crack.half_length": 10, "patch.length": 110})
    flat = bent.replace({"bending": "restrained", "springs": None, "patch.layup": [0, 45, -45, 0]})
    small = {"a small repair": flat, "a small repair that bends": bent}
    small["a small tapered repair"] = flat.replace({"patch.steps": [[5, 0.4]]})
    small["a small repair that shears"] = flat.replace({"adherend_shear": "variational"})
    return small | dict(sorted(found.items(), key=lambda item: effort(item[1])))
