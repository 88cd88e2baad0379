"""Who may import whom. A twin that could import its model could borrow its answer."""

import ast
import importlib.util
import re
from graphlib import CycleError, TopologicalSorter

import pytest

from support import ROOT, python

ALLOWED = {
    "cases": {"cases"},
    "analytic": {"cases", "analytic"},
    "fem": {"cases", "fem"},
    "validation": {"cases", "analytic", "fem", "validation"},
    "cli": {"cases", "analytic", "fem", "validation", "cli"},
}


def imported_names(path, root, walk):
    """The full dotted name of all that a file imports, in those nodes of its syntax tree that `walk` visits."""
    package = ".".join(["bondline", *path.relative_to(root).parts[:-1]])
    for node in walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imported_layers(path):
    names = imported_names(path, ROOT, ast.walk)
    return {match[1] for name in names if (match := re.match(r"bondline\.(\w+)", name))}


def nodes_that_run(node):
    """Every node, inside functions too, but for the body of an `if TYPE_CHECKING:`."""
    yield node
    is_for_types = isinstance(node, ast.If) and ast.unparse(node.test) in ("TYPE_CHECKING", "typing.TYPE_CHECKING")
    for child in node.orelse if is_for_types else ast.iter_child_nodes(node):
        yield from nodes_that_run(child)


def import_graph(root):
    """For each of Bondline's modules, the others that it imports when it runs."""
    paths = {
        ".".join(["bondline", *path.relative_to(root).with_suffix("").parts]).removesuffix(".__init__"): path
        for layer in ALLOWED
        for path in (root / layer).rglob("*.py")
    }
    graph = {}
    for module, path in paths.items():
        # An imported name is either a module, or something that a module defines.
        names = imported_names(path, root, nodes_that_run)
        graph[module] = {name if name in paths else name.rpartition(".")[0] for name in names} & paths.keys()
    return graph


def first_cycle(graph):
    """A list of modules in which each imports the next and the last is the first. It is empty if there is none."""
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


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
if "{layer}" == "fem":
    layer.catalogue._COARSEST = 2.0  # A coarse mesh needs the same modules as a fine one.
for name in layer.{solvers}(case):
    layer.solve(case, name)
print(*sys.modules)
"""
    assert not absent & set(python(script, cwd=tmp_path).split())


def test_no_modules_import_each_other_in_a_cycle():
    graph = import_graph(ROOT)
    assert "bondline.validation.result" in graph["bondline.validation.runner"]
    assert not (cycle := first_cycle(graph)), " imports ".join(cycle)


@pytest.mark.parametrize(
    ("source", "is_cycle"),
    [
        ("from .first import thing", True),
        ("import bondline.cases.first", True),
        ("def late():\n    from . import first", True),
        ("if TYPE_CHECKING:\n    from . import first", False),
        ("if typing.TYPE_CHECKING:\n    pass\nelse:\n    from . import first", True),
    ],
)
def test_a_cycle_is_found_however_its_import_is_written(tmp_path, source, is_cycle):
    (tmp_path / "cases").mkdir()
    (tmp_path / "cases/first.py").write_text("from . import second", "utf-8")
    (tmp_path / "cases/second.py").write_text(source, "utf-8")
    assert bool(first_cycle(import_graph(tmp_path))) == is_cycle
