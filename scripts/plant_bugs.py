"""Plant bugs, one at a time, in a temporary copy of Bondline, and show that `verify` catches each with no baseline.

    python scripts/plant_bugs.py [WORD ...]

With words, only the bugs whose description or file has one of them are planted. It exits with status 1 unless every
run passes without its bug, and fails a reference or a verification check with it.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[1]
PACKAGES = ("cases", "analytic", "fem", "validation", "cli")

# A solver that raises also fails its checks, but a crash is no wrong number, so only a measured difference counts.
_VERIFY = """
import json, math, pathlib, sys, warnings
from bondline import cases, validation

assert pathlib.Path.cwd() in pathlib.Path(cases.__file__).resolve().parents, "the copy was not the one imported"
warnings.simplefilter("ignore")
for name, model in json.loads(sys.argv[1]):
    result = validation.verify(cases.load(cases.bundled()[name]), [model], solid=False)
    failed = [each for each in result.checks if each.verdict == "fail" and math.isfinite(each.difference)]
    found = [
        f"{each.rung}: {each.model} {each.quantity} {each.amount(each.difference, signed=True)}"
        for each in failed
        if each.rung in ("evidence", "verification")
    ]
    print(json.dumps({"verdict": result.verdict, "caught_by": found}))
"""


class Bug(NamedTuple):
    """A change of one text in one file, with the bundled case and the model whose run must catch it."""

    what: str
    file: str
    right: str
    wrong: str
    case: str
    model: str

    def planted_in(self, source: str) -> str:
        if (count := source.count(self.right)) != 1:
            raise LookupError(
                f'{self.file} has the text of "{self.what}" {count} times, and must have it once. '
                "Bring scripts/planted_bugs.toml up to date."
            )
        return source.replace(self.right, self.wrong)


def bugs() -> list[Bug]:
    listed = tomllib.loads((ROOT / "scripts" / "planted_bugs.toml").read_text("utf-8"))
    return [Bug(**each) for each in listed["bug"]]


def _verify(folder: Path, runs: Iterable[tuple[str, str]], *, is_planted: bool) -> list[dict[str, Any]]:
    """The outcome of each case and model, in a new process. A planted file's bytecode is not kept for a later run."""
    command = [sys.executable, *(["-B"] if is_planted else []), "-c", _VERIFY, json.dumps(list(runs))]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    if run.returncode:
        return [{"verdict": f"an error: {run.stderr.strip().splitlines()[-1:]}", "caught_by": []}]
    return [json.loads(line) for line in run.stdout.splitlines()]


def main(words: list[str]) -> int:
    chosen = [bug for bug in bugs() if not words or any(word in bug.what + bug.file for word in words)]
    if not chosen:
        sys.exit(f"No bug has any of the words {', '.join(words)}.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        for package in PACKAGES:
            shutil.copytree(ROOT / package, folder / "bondline" / package, ignore=shutil.ignore_patterns("__pycache__"))
        sources = {bug.file: (folder / "bondline" / bug.file).read_text("utf-8") for bug in chosen}
        planted = [bug.planted_in(sources[bug.file]) for bug in chosen]

        runs = list(dict.fromkeys((bug.case, bug.model) for bug in chosen))
        outcomes = _verify(folder, runs, is_planted=False)
        if len(outcomes) != len(runs):
            sys.exit(f"Without a bug, the runs end in {outcomes[0]['verdict']}")
        if unsound := [(*run, each) for run, each in zip(runs, outcomes, strict=True) if each["verdict"] != "pass"]:
            sys.exit(f"These runs do not pass without a bug, so their failure would prove nothing: {unsound}")
        print(f"All {len(runs)} runs pass without a bug.", flush=True)

        missed = 0
        for bug, source in zip(chosen, planted, strict=True):
            path = folder / "bondline" / bug.file
            path.write_text(source, "utf-8")
            (outcome,) = _verify(folder, [(bug.case, bug.model)], is_planted=True)
            path.write_text(sources[bug.file], "utf-8")
            if outcome["verdict"] == "fail" and outcome["caught_by"]:
                rungs = {each.split(":")[0]: each for each in reversed(outcome["caught_by"])}
                print(f"caught  {bug.what}\n        {bug.case}, {'; '.join(rungs.values())}", flush=True)
            else:
                missed += 1
                print(f"MISSED  {bug.what}\n        {bug.case} with {bug.model} gave {outcome['verdict']}", flush=True)
    print(f"{len(chosen) - missed} of {len(chosen)} bugs were caught.")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
