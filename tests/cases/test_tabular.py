"""The table reader: a table comes back as it was saved, or is refused."""

import csv
import io
import random
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bondline.cases.files.tabular import Dialect, parse_table, read_table
from bondline.cases.growth.rate_table import RateTable
from bondline.cases.growth.spectrum_file import read_spectrum_file

NAMES = ("Time", "y", "S22", "Stress 1", "Peak load", "Größe", "da/dN", "COORD.COOR2")
UNITS = ("mm", "MPa", "s", "N/mm^1.5", "in", "ksi", "µm")
TITLES = ("Wing 7, lower skin", "Run 4", "2024-T3 sheet", "# made on 5 May", "Width:{0}25{0}mm", "25.12.2026", "")
# Each is a decimal mark, and the mark between thousands.
CONVENTIONS = ((".", ""), (".", ""), (",", ""), (".", ","), (",", "."), (",", "\u202f"), (".", "'"))


def random_table(chance):
    """Names, units, the values in rows, and a format for each column that keeps them exactly."""
    width, height = chance.randint(1, 5), chance.randint(2, 12)
    digits = [chance.choice((0, 1, 2, 3, 3, 6)) for _ in range(width)]
    sizes = [10.0 ** chance.randint(0, 7) for _ in range(width)]
    values = [
        [round(chance.uniform(-0.3, 1) * size, places) for size, places in zip(sizes, digits, strict=True)]
        for _ in range(height)
    ]
    forms = [chance.choice((f",.{places}f", f",.{places}f", ".14e")) for places in digits]
    return chance.sample(NAMES, width), chance.choices(UNITS, k=width), values, forms


def saved(chance, names, units, values, forms):
    """The bytes of the table in a random dialect, whether they show its units, and its separator and decimal mark."""
    separator = chance.choice(",;\t ")
    decimal, thousands = chance.choice(CONVENTIONS)
    marks = str.maketrans({".": decimal, ",": thousands})
    rows = [[format(value, form).translate(marks) for value, form in zip(row, forms, strict=True)] for row in values]
    style = chance.choice(("plain", "in brackets", "row of units"))
    top = [[f"{name} ({unit})" for name, unit in zip(names, units, strict=True)] if style == "in brackets" else names]
    top += [[f"[{unit}]" for unit in units]] if style == "row of units" else []
    if separator != " " and chance.random() < 0.2:
        top, rows = [["", *row] for row in top], [[str(index), *row] for index, row in enumerate(rows)]
    if chance.random() < 0.2:
        top, rows = [[*top[0], "Remarks"], *([*row, "-"] for row in top[1:])], [[*row, "checked"] for row in rows]
    text = io.StringIO()
    quoting = chance.choice((csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL))
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(top + rows)
    lines = text.getvalue().splitlines()
    if chance.random() < 0.2:
        lines[: len(top)] = [f"# {line}" for line in lines[: len(top)]]
    else:
        lines[:0] = [title.format(separator) for title in chance.sample(TITLES, chance.randint(0, 2))]
    if chance.random() < 0.2:
        lines.insert(-1, chance.choice(("", "# a remark", "   ")))
    encoding = chance.choice(("utf-8", "utf-8-sig", "utf-16", "utf-8" if thousands == "\u202f" else "cp1252"))
    raw = chance.choice(("\n", "\r\n", "\r")).join(lines).encode(encoding)
    return raw, style != "plain", Dialect(separator=separator, decimal=decimal)


def round_trip(seed, path):
    """Whether the table was read without help. With its separator and its decimal mark stated, it always is."""
    chance = random.Random(seed)
    names, units, values, forms = random_table(chance)
    raw, has_units, dialect = saved(chance, names, units, values, forms)
    path.write_bytes(raw)

    def read(stated):
        sheet = read_table(str(path), stated, NAMES.__contains__)
        columns = [sheet.column(name) for name in names]
        return np.column_stack([each.values for each in columns]).tolist(), [each.unit for each in columns]

    expected = values, units if has_units else [None] * len(units)
    assert read(dialect) == expected, raw
    try:
        found = read(None)
    except ValueError as error:
        assert "decimal = " in str(error), raw
        return False
    # With nothing to show otherwise, the point in 1.250 is a decimal point, and the comma in 1,250;3 a decimal comma.
    cells = read_table(str(path), dialect).grid.all_cells()
    if dialect.decimal in cells or ("," in cells and dialect.separator != ";"):
        assert found == expected, raw
    return True


def test_a_random_table_in_a_random_dialect_comes_back_equal_or_is_refused(tmp_path):
    read_without_help = [round_trip(seed, tmp_path / "table.txt") for seed in range(600)]
    assert np.mean(read_without_help) > 0.9


def columns_of(text, **stated):
    return [(each.name, each.unit, each.values.tolist()) for each in parse_table(text, Dialect(**stated)).columns]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('y,S22\n0.0,"8,069"\n20.0,"16,871"\n', [8069, 16871]),
        ("y;S22\n0,0;8.069\n20,0;16.871\n", [8069, 16871]),
        ("y;S22\n0;8,069\n20;16,871\n", [8.069, 16.871]),
        ("y;S22\n0;1 200,5\n20;950\n", [1200.5, 950]),
        ("y\tS22\n0\t1,200.5\n20\t950\n", [1200.5, 950]),
        ("y S22\n0.0 1,200.5\n20.0 950.0\n", [1200.5, 950]),
        ("y,S22\n0,−1.2×10⁻³\n20,1.5D+02\n", [-1.2e-3, 150]),
        ("y,S22\n0,120\n20,150\n", [120, 150]),
    ],
)
def test_decimal_and_thousands_marks(text, values):
    assert columns_of(text)[1][2] == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('y,S22\n0,"8,069"\n20,"16,871"\n', "line 2: '8,069' could be 8.069 or 8069"),
        ("y\tS22\n0\t8,069\n20\t16,871\n", "line 2: '8,069' could be 8.069 or 8069"),
        ("y;S22\n0;950\n20;1.050\n", "line 3: '1.050' could be 1.050 or 1050"),
        ("y;S22\n0.5;0,25\n", "both decimal points"),
        ("y,S22\n0,1_0\n", "line 2: '1_0' is not"),
        ('y,S22\n0,"1\n20,2\n40,3\n', "line 2: a quote is not closed"),
        ("y (mm),S22\n(in),(MPa)\n0,1\n", "Make them agree"),
    ],
)
def test_what_could_be_misread_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        columns_of(text)


@pytest.mark.parametrize(
    "heading",
    [
        "y (in),skin stress [ksi]",
        '"y, in","skin stress, ksi"',
        "y / in;skin stress / ksi",
        "y_in,skin stress in ksi",
        "# y (in) skin stress (ksi)",
        "y,skin stress\nin,ksi",
        "Details,Values\ny,skin stress\n(in),(ksi)",
        "y（in）,skin stress（ksi）",
    ],
)
def test_units_in_headings(heading):
    rows = "0 1.5\n" if "#" in heading else "0;1.5\n" if ";" in heading else "0,1.5\n"
    assert columns_of(f"{heading}\n{rows}") == [("y", "in", [0]), ("skin stress", "ksi", [1.5])]


@pytest.mark.parametrize("remark", ["# 200 cycles", "# mean 50 MPa, range 0 to 1", "# gusts to 3.5 g", "Wing (A, B)"])
@pytest.mark.parametrize("row", ["1", "1 2", "1,2.0", "1 2 3"])
def test_a_sentence_is_no_heading(remark, row):
    headings = parse_table(f"{remark}\n{row}\n").headings
    assert headings is None or not (headings.is_comment or any(each.unit for each in headings.cells))


def test_rows_keep_their_line_numbers():
    sheet = parse_table('Title\n"y\n(mm)",S22\n\n0,1\n# remark\n2,3\n4,5\nEnd', Dialect(last_line=8), start=11)
    assert sheet.lines.tolist() == [15, 17, 18]


@pytest.mark.parametrize("row", ['"a",2', '"a,b",2', '"a""b",2', 'a"b",2', '"a"b,2', '"",2', ' "a" ,"2"', '"é",2'])
def test_quotes_are_read_by_the_rules_of_csv(row):
    (expected,) = csv.reader([row], skipinitialspace=True)
    sheet = parse_table(f'"1","1"\n{row}\n', Dialect(separator=","))
    assert sheet.cells(1) == [cell.strip() for cell in expected]


@pytest.mark.parametrize("form", ["{} {}", "{}   {}", "{};{}", '"{}","{}"'])
def test_a_table_of_many_blocks_comes_back_whole_and_a_late_fault_has_its_line(form):
    values = np.random.default_rng(0).normal(size=(12_000, 2))
    rows = [form.format(*row) for row in values.tolist()]
    sheet = parse_table("\n".join(rows))
    assert np.array_equal(np.column_stack([each.values for each in sheet.columns]), values)
    assert np.array_equal(sheet.all_values(), values.ravel())

    rows[11_000] = form.format("0.5", "1e")
    with pytest.raises(ValueError, match="line 11001: '1e' is not"):
        columns_of("\n".join(rows))


def test_a_stated_encoding_recovers_the_names(tmp_path):
    (tmp_path / "a.csv").write_bytes("Время;Нагрузка\n0;1\n".encode("cp1251"))
    assert read_table(str(tmp_path / "a.csv"), Dialect(encoding="cp1251")).column("нагрузка").number == 2


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return str(path)


def test_a_workbook_is_read_from_its_one_sheet_of_numbers(tmp_path):
    rows = [["Wing"], [], [None, "Stress\n(MPa)", "n"], [None, 1.234, 950], [None, 0.1 + 0.7, "12"]]
    sheet = read_table(workbook(tmp_path / "a.xlsx", Notes=[["Made in May"]], Data=rows))
    assert [(each.name, each.unit) for each in sheet.columns] == [("Stress", "MPa"), ("n", None)]
    assert [each.values.tolist() for each in sheet.columns] == [[1.234, 0.1 + 0.7], [950, 12]]
    assert (sheet.lines.tolist(), sheet.dialect.sheet) == ([4, 5], "Data")


def test_one_of_several_sheets_must_be_chosen(tmp_path):
    name = workbook(tmp_path / "a.xlsx", Wing=[[1], [0]], Fin=[[2], [0]])
    with pytest.raises(ValueError, match=r"'Wing', 'Fin'\. Choose one"):
        read_table(name)
    with pytest.raises(ValueError, match=r"no sheet 'Fim'\. Did you mean 'Fin'"):
        read_table(name, Dialect(sheet="Fim"))
    assert read_table(name, Dialect(sheet="fin")).all_values().tolist() == [2, 0]


@pytest.mark.parametrize(("cell", "message"), [("=A1/2", "a formula has no saved value"), ("#DIV/0!", "'#DIV/0!'")])
def test_a_cell_of_a_workbook_is_never_dropped(tmp_path, cell, message):
    with pytest.raises(ValueError, match=f"line 3: {message}"):
        read_table(workbook(tmp_path / "a.xlsx", Data=[[1], [0], [cell]])).all_values()


def test_a_workbook_that_cannot_be_read_says_why(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    with pytest.raises(ValueError, match=r"not a whole \.xlsx workbook"):
        read_table(str(tmp_path / "a.ods"))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ValueError, match=r"bondline\[xlsx\]"):
        read_table(str(tmp_path / "a.ods"))


PIECES = [*'0123456789 ,,;.\t\n\n\n-+e×⁻⁶^/()[]%µ#"=|\xa0\0', "max", "min", "count", "mean", "range", "time", "load"]
PIECES += ["dK", "Kmax", "da/dN", "R", "R=0.1", "(MPa)", "(mm/cycle)", "0.5", "1e-7", "1,000", "####", "#NV", "nan"]


def read_in_every_way(text, path):
    """Any error but a plain `ValueError` with a whole sentence escapes."""
    path.write_text(text, "utf-8")
    law = {"file": str(path), "rate_unit": "mm/cycle", "K_unit": "MPa*m^0.5"}
    for read in (
        lambda: [each.values for each in parse_table(text).columns],
        lambda: read_spectrum_file({"file": str(path)}, 100.0),
        lambda: read_spectrum_file({"file": str(path), "layout": "range-mean"}, 100.0),
        lambda: read_spectrum_file({"file": str(path), "layout": "turning-points"}, 100.0),
        lambda: RateTable._from_a_file(law),
        lambda: RateTable._from_a_file(law | {"stress_ratio": 0.1}),
    ):
        try:
            assert len(read())
        except ValueError as error:
            assert type(error).__name__ in ("ValueError", "KeyProblem") and str(error).endswith((".", "?")), text


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
@example("\u2028")
def test_any_text_gives_a_table_or_our_own_error(tmp_path_factory, text):
    read_in_every_way(text, tmp_path_factory.getbasetemp() / "noise.txt")
