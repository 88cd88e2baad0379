"""Make the calculated references of the bundled cases again, without Bondline, and compare them with the case files.

    python scripts/remake_references.py [CASE ...]

It exits with status 1 if a value differs by more than half of its reference's tolerance. Some recipes need `ccx`.
"""

import importlib
import re
import sys
import tomllib
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from references import inputs

BUNDLED = Path(__file__).parents[1] / "cases" / "bundled"
RECIPE = re.compile(r"scripts/references/(\w+)\.py:(\w+)$")


class Calculated(NamedTuple):
    """A `[[reference]]` whose source ends with a recipe."""

    path: Path
    block: inputs.Table
    module: str
    function: str

    @property
    def recipe(self) -> Callable[[inputs.Table], inputs.Values]:
        return getattr(importlib.import_module(f"references.{self.module}"), self.function)

    def remade(self) -> np.ndarray:
        values = np.atleast_1d(_run(self.recipe, self.path)[self.block["quantity"]])
        return values[np.atleast_1d(self.block["at"]) - 1] if "at" in self.block else values

    def share_of_tolerance(self) -> float:
        """The greatest difference between the stated and the remade values, over the reference's tolerance."""
        stated, (size, unit) = np.atleast_1d(self.block["value"]), self.block["tolerance"].split()
        allowed = float(size) * (np.abs(stated) / 100 if unit == "%" else 1)
        return float((np.abs(self.remade() - stated) / allowed).max())

    def is_remade(self) -> bool:
        return self.share_of_tolerance() <= 0.5


@cache
def _run(recipe: Callable[[inputs.Table], inputs.Values], path: Path) -> inputs.Values:
    return recipe(inputs.read(path))


def calculated(paths: list[Path]) -> Iterator[Calculated]:
    for path in paths:
        for block in tomllib.loads(path.read_text("utf-8")).get("reference", []):
            if found := RECIPE.search(block["source"]):
                yield Calculated(path, block, *found.groups())


def main(names: list[str]) -> int:
    paths = [BUNDLED / f"{name}.toml" for name in names] or sorted(BUNDLED.glob("*.toml"))
    if missing := [path.stem for path in paths if not path.is_file()]:
        sys.exit(f"There is no bundled case named {', '.join(missing)}.")
    if not (references := list(calculated(paths))):
        sys.exit("These cases have no calculated reference.")
    for each in references:
        values = ", ".join(f"{value:.6g}" for value in each.remade())
        share = f"{each.share_of_tolerance():.2f} of the tolerance"
        print(
            f"{'ok' if each.is_remade() else 'DIFFERS':8}{each.path.stem} {each.block['quantity']}: {values} ({share})",
            flush=True,
        )
    count = sum(each.is_remade() for each in references)
    print(f"{count} of {len(references)} references were made again.")
    return int(count < len(references))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
