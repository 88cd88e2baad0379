"""Who may import whom. A twin that could import its model could borrow its answer."""

import ast
import importlib.util
import re

import pytest

from support import ROOT, python

ALLOWED = {
    "cases": {"cases"},
    "analytic": {"cases", "analytic"},
    "fem": {"cases", "fem"},
    "validation": {"cases", "analytic", "fem", "validation"},
    "cli": {"cases", "analytic", "fem", "validation", "cli"},
}


def imported_layers(path):
    package = ".".join(["bondline", *path.relative_to(ROOT).parts[:-1]])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
        if isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{name}" for name in names]
        yield from (match[1] for name in names if (match := re.match(r"bondline\.(\w+)", name)))


@pytest.mark.parametrize("layer", ALLOWED)
def test_a_layer_imports_only_the_layers_below_it(layer):
    found = {each for path in (ROOT / layer).rglob("*.py") for each in imported_layers(path)}
    assert layer in found
    assert found <= ALLOWED[layer]


@pytest.mark.parametrize(
    ("layer", "solvers", "absent"),
    [("analytic", "models", {"bondline.fem", "gmsh", "skfem"}), ("fem", "twins", {"bondline.analytic"})],
)
def test_nothing_slips_in_at_run_time(tmp_path, layer, solvers, absent):
    script = f"""
import sys
from bondline import cases, {layer} as layer
case = cases.load(cases.bundled()["circular-patch"]).replace({{"crack.half_length": 5}})
for name in layer.{solvers}(case):
    layer.solve(case, name)
print(*sys.modules)
"""
    assert not absent & set(python(script, cwd=tmp_path).split())
