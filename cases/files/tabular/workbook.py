"""Turns a sheet of an .xlsx workbook into tab-separated text, in which each line is a row of the sheet."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ...errors import KeyProblem, suggest

_LARGEST_UNPACKED = 500_000_000
_MOST_ROWS = 1_048_576
_MOST_CELLS = 20_000_000
_UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose value was never saved. It is refused as a spreadsheet's own errors are."""


def sheet_as_text(raw: bytes, wanted: str | None) -> tuple[str, str]:
    """The title and the text of the sheet that is wanted, or else of the only one that holds numbers."""
    try:
        import openpyxl
    except ImportError:
        raise ValueError(
            "is a workbook, and reading one needs openpyxl. Run pip install 'bondline[xlsx]', or save it as CSV."
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(each.file_size for each in archive.infolist()) > _LARGEST_UNPACKED:
                raise OverflowError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, which are not read.
            values = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(raw), read_only=True)
            titles = [each.title for each in values.worksheets]
            texts = {
                title: "\n".join(_rows(values[title], formulas[title]))
                for title in titles
                if wanted is None or title.casefold() == wanted.casefold()
            }
    except OverflowError:
        raise ValueError("is too large a workbook. Save the table as CSV.") from None
    except Exception as error:  # A damaged archive raises many unrelated types.
        raise ValueError(
            f"is not a whole .xlsx workbook ({type(error).__name__}). Save it again as .xlsx, or as CSV."
        ) from None
    if not texts:
        raise KeyProblem("sheet", f"has no sheet {wanted!r}. {suggest(str(wanted), titles)}")
    with_numbers = [title for title, text in texts.items() if _holds_a_number(text)] or list(texts)[:1]
    if len(with_numbers) > 1:
        listed = ", ".join(map(repr, with_numbers))
        raise ValueError(f'has numbers on the sheets {listed}. Choose one, as with sheet = "{with_numbers[0]}".')
    return with_numbers[0], texts[with_numbers[0]]


def _holds_a_number(text: str) -> bool:
    """Whether any cell of a sheet's text looks like a number."""
    cells = (cell for line in text.split("\n") for cell in line.split("\t"))
    return any(cell.strip("-+0123456789.,eE% ") == "" and any(map(str.isdigit, cell)) for cell in cells)


def _rows(values: Any, formulas: Any) -> Iterator[str]:
    """Yield each row of a sheet as text, from the sheet opened once for its values and once for its formulas.

    Raises `OverflowError` if the sheet is too large to read.
    """
    # Some programs record a wrong size for the sheet, and openpyxl would leave out the rows beyond it.
    values.reset_dimensions()
    formulas.reset_dimensions()
    cells = 0
    for number, (row, as_typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True)):
        cells += len(row)
        if number >= _MOST_ROWS or cells > _MOST_CELLS:
            raise OverflowError
        yield "\t".join(map(_cell_text, row, as_typed))


def _cell_text(cell: Any, as_typed: Any) -> str:
    """The text of a cell's saved value. `as_typed` is the same cell with its formula, if it has one."""
    value = cell.value
    if value is None:
        is_uncalculated = as_typed.data_type == "f" and cell.data_type not in ("s", "str")
        return _UNCALCULATED if is_uncalculated else ""
    if type(value) not in (int, float):
        return " ".join(str(value).split())
    if "%" in cell.number_format:
        return f"{100 * value:.15e}%"
    # With an exponent, the point of 1.234 cannot be taken for a mark between thousands.
    text = repr(value)
    return f"{text}e0" if "." in text and "e" not in text else text
