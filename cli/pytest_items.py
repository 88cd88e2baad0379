"""A case file and its checks, as pytest sees them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pytest

from ..cases import CaseError, reading
from ..validation.checks.agreement import explained
from ..validation.checks.fitness import in_words
from ..validation.runner import Run, Step


class CaseCollector:
    """The hook that collects the chosen case files. It is registered only on request, since pytest 6 refuses it."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._paths = {each.resolve() for each in paths}

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
        return CaseFile.from_parent(parent, path=file_path) if file_path.resolve() in self._paths else None


class CaseFile(pytest.File):
    run: Run

    def collect(self) -> Iterator[pytest.Item]:
        try:
            require, no_solid = map(self.config.getoption, ("bondline_require", "bondline_no_solid"))
            self.run = Run(reading.read(self.path), require=require, solid=not no_solid)
        except CaseError as error:
            yield BadCase.from_parent(self, name="input", problem=str(error))
            return
        steps, seen = self.run.steps(), Counter[str]()
        if not steps:
            yield BadCase.from_parent(self, name="checks", problem=f"{self.path}: nothing checks this case.")
        for step in steps:
            name = "-".join(step.name.replace(":", "").split())
            seen[name] += 1
            unique_name = f"{name}-{seen[name]}" if seen[name] > 1 else name
            yield CheckItem.from_parent(self, name=unique_name, step=step)

    def teardown(self) -> None:
        if hasattr(self, "run"):
            self.run.forget()


class CheckItem(pytest.Item):
    def __init__(self, *, step: Step, **options: Any) -> None:
        super().__init__(**options)
        self._step = step

    def runtest(self) -> None:
        assert isinstance(self.parent, CaseFile)
        check = self.parent.run.decide(self._step)
        if check.fitness:
            self.user_properties.append(("fitness", check.fitness))
        if check.is_void:
            pytest.skip(f"The fitness is unknown. {in_words(check)}")
        if check.verdict == "discrepancy":
            pytest.skip(f"Known discrepancy: {check} {check.cause}")
        if check.verdict != "pass":
            pytest.fail(explained(check), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.path.name}: {self._step.name}"


class BadCase(pytest.Item):
    """The test that stands for a bad case. It fails alone, whereas an error of collection would stop every case."""

    def __init__(self, *, problem: str, **options: Any) -> None:
        super().__init__(**options)
        self._problem = problem

    def runtest(self) -> None:
        pytest.fail(self._problem, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.path.name
