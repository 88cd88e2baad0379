"""What a design leaves in its folder."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...cases.files.output import file_types
from ...cases.files.output.guard import cannot_write, require_outputs
from ...cases.files.output.writing import write_files
from ..notices import detail_of
from ..storage.documents import FORMAT, strict_json
from . import phrases
from .case_files import CASE_FILES, case_texts
from .margins import Design, SizedPatch


def outputs(folder: Path) -> list[tuple[Path, file_types.FileType]]:
    """Every file that a design may replace or rename in its folder."""
    cases = [(folder / f"{name}{ending}", file_types.CASE) for name in CASE_FILES for ending in ("", ".superseded")]
    return [*cases, (folder / "design.json", file_types.DESIGN), (folder / "report.html", file_types.DESIGN_REPORT)]


def write_design(outcome: Design, folder: str | Path) -> None:
    """Write `report.html` and `design.json`; and, if the patch passes, `design.toml` and its other cases.

    An older case that is not written again gets the suffix `.superseded`, so that it is not taken for the answer.
    """
    from ..report.design import design_report  # It loads matplotlib, which most commands have no use for.

    folder = Path(folder)
    texts = {"design.json": as_json(outcome), "report.html": design_report(outcome), **case_texts(outcome)}
    require_outputs(outputs(folder))
    try:
        write_files(
            {folder / name: text.encode("utf-8", "replace") for name, text in texts.items()},
            set_aside={folder / name: folder / f"{name}.superseded" for name in CASE_FILES if name not in texts},
        )
    except OSError as error:
        raise cannot_write(error) from None


def as_json(outcome: Design) -> str:
    return strict_json(
        {
            "format": FORMAT,
            "name": outcome.case.name,
            "passed": outcome.passed,
            "patch": _entry(outcome.patch),
            "alternatives": [_entry(each) for each in outcome.alternatives],
            "rejected": [_entry(each) for each in outcome.rejected],
            "warnings": outcome.warnings,
            "warning_details": [detail_of(each) for each in outcome.warnings],
            "case": outcome.case.to_dict(),
        }
    )


def _entry(patch: SizedPatch) -> dict[str, Any]:
    keys = (
        "passed",
        "material",
        "ply_thickness",
        "width",
        "length",
        "volume",
        "mass",
        "final_half_length",
        "solvers",
        "error",
    )
    entry = {key: getattr(patch, key) for key in keys}
    if not patch._layout.plies.design.damage.is_central:
        entry |= {"final_half_length": None, "final_length": patch.final_half_length}
    return entry | {
        "layup": phrases.layup(patch),
        "plies": [each._asdict() for each in patch.plies],
        "governing": asdict(patch.governing),
        "margins": [asdict(each) for each in patch.margins],
    }
