"""What users may rely on. A release may add lines to `public.txt`, and may never remove or change one."""

import dataclasses
import importlib
import inspect
import pkgutil

import typer

from bondline.cases.schema.json_schema import json_schema
from bondline.cli.commands import app
from bondline.validation import solvers
from support import ROOT

RECORD = ROOT / "tests" / "project" / "public.txt"


def modules():
    for layer in ("cases", "analytic", "fem", "validation", "cli"):
        yield (package := importlib.import_module(f"bondline.{layer}"))
        found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        yield from (importlib.import_module(each.name) for each in found if not each.name.endswith("__main__"))


def described(value):
    if inspect.isfunction(value):
        parameters = inspect.signature(value).parameters.values()
        names = [each.name + "=" * (each.default is not each.empty) for each in parameters]
        return f"({', '.join(names)})"
    if dataclasses.is_dataclass(value):
        return f": {' '.join(each.name for each in dataclasses.fields(value))}"
    return ""


def surface():
    for module in modules():
        for name in getattr(module, "__all__", ()):
            yield f"python {module.__name__}.{name}{described(getattr(module, name))}"
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name} {' '.join(option for each in command.params for option in each.opts)}".rstrip()
    for name, solver in solvers.catalogue().items():
        if solver.function.__module__.startswith("bondline."):
            yield f"solver {name}: {' '.join(sorted({each.name for given in solver.gives.values() for each in given}))}"
    for name, table in json_schema()["definitions"].items():
        yield f"keys {name}: {' '.join(table['properties'])}"


def test_the_public_surface_is_the_recorded_one():
    assert sorted(surface()) == RECORD.read_text("utf-8").splitlines()
