"""Pairs each model with its twins, judges their agreement, and stores and reports the outcome."""

from .checks.agreement import assert_agrees
from .checks.check import Check
from .plugins import Against, load_plugin, register_model, register_twin, stations
from .regression.diff import Diff, Drift, diff
from .result import Result
from .runner import verify
from .sizing.files import write_design
from .sizing.margins import Design, Margin, SizedPatch
from .sizing.procedure import design
from .storage.equivalent_stress import write_equivalent_stress
from .storage.store import load
from .survey.expected import ExpectedError, expected_error
from .sweeps.run import sweep

__all__ = [
    "Against",
    "Check",
    "Design",
    "Diff",
    "Drift",
    "ExpectedError",
    "Margin",
    "Result",
    "SizedPatch",
    "assert_agrees",
    "design",
    "diff",
    "expected_error",
    "load",
    "load_plugin",
    "register_model",
    "register_twin",
    "stations",
    "sweep",
    "verify",
    "write_design",
    "write_equivalent_stress",
]
