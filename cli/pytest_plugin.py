"""`pytest --bondline FOLDER` makes a test of each check of each case. Unless asked, it imports no more.

pytest loads this module in every run, whatever the project. Until it is asked, it must use nothing that pytest 6 lacks.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("bondline")
    add = group.addoption
    add(
        "--bondline",
        action="append",
        default=[],
        metavar="FOLDER",
        help="collect the cases in this folder, or this case",
    )
    add("--bondline-plugin", action="append", default=[], metavar="FILE", help="a file that adds models or twins")
    add(
        "--bondline-require",
        choices=("accurate", "conservative"),
        help="fail unless each case's recommended model is this fit",
    )
    add("--bondline-no-solid", action="store_true", help="leave out the solid of a patched plate, which is slow")


def pytest_configure(config: pytest.Config) -> None:
    paths, files = _paths(config, "bondline"), _paths(config, "bondline_plugin")
    if not (paths or files):
        return
    if getattr(pytest, "version_tuple", (6,)) < (7,):
        raise pytest.UsageError(f"--bondline needs pytest 7 or later, and this is {pytest.__version__}. Upgrade it.")
    from ..cases import CaseError
    from ..validation.plugins.loading import load_plugins
    from .case_list import find_cases
    from .pytest_items import CaseCollector

    if problems := load_plugins(files):
        raise pytest.UsageError("\n".join(problems))
    try:
        found = find_cases(paths) if paths else []
    except CaseError as error:
        raise pytest.UsageError(str(error)) from None
    config.pluginmanager.register(CaseCollector(found))
    if paths:
        named = config.getoption("file_or_dir")
        config.args = list(dict.fromkeys([*named, *map(str, paths)]))


@pytest.fixture
def bondline_case(request: pytest.FixtureRequest) -> Callable[[str], Any]:
    """A function that loads a case by its path from the test's own folder, or a bundled case by its name."""
    from .. import cases

    def load(name: str) -> cases.Case:
        # pytest 6 has only `fspath`.
        test_file = request.path if hasattr(request, "path") else Path(request.node.fspath)
        path = test_file.parent / name
        return cases.load(path if path.exists() else cases.bundled().get(name, path))

    return load


def _paths(config: pytest.Config, option: str) -> list[Path]:
    return [config.invocation_params.dir / each for each in config.getoption(option)]
