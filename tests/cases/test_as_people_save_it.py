"""The same case, however it was saved or pasted; and a clear refusal where it cannot be read."""

import json
import re
import tomllib

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bondline import cases
from bondline.cases.files import units
from bondline.cases.files.layup import parse_layup
from bondline.cases.files.tabular import parse_table
from bondline.cases.reading import KINDS, starter
from bondline.cases.schema import spelling
from bondline.cases.schema.json_schema import json_schema
from bondline.cases.schema.table import Measure
from support import PLATE

TITLED = PLATE.replace("kind =", 'title = "Réparation à 20 °C – µ"\nkind =')


def load(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "un dossier é" / "a.toml"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return cases.load(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_any_encoding_and_line_end(tmp_path, encoding, line_end):
    assert load(tmp_path, TITLED.replace("\n", line_end), encoding) == load(tmp_path, TITLED)


@pytest.mark.parametrize(
    "name", ["two-sided-cold", "growth-bare", "sonic-damped", "cavity-book-series", "lap-hardening"]
)
def test_keys_and_choices_in_capitals(name):
    def shouted(value, key=""):
        if isinstance(value, dict):
            return {each.upper(): shouted(inner, each) for each, inner in value.items()}
        if isinstance(value, list):
            return [shouted(each, key) for each in value]
        is_choice = key in ("kind", "shape", "bending", "profile", "type", "models", "quantity", "evidence", "rung")
        return value.upper() if is_choice or value in ("mm-MPa", "in-ksi") else value

    tables = tomllib.loads(cases.bundled()[name].read_text("utf-8"))
    assert cases.from_dict(shouted(tables)) == cases.from_dict(tables)


def test_no_two_keys_differ_in_letter_case_alone():
    keys = {key for table in spelling.tables() for key in table.model_fields}
    assert len({key.lower() for key in keys}) == len(keys)


def test_bare_numbers_pasted_from_a_pdf(tmp_path):
    case = load(tmp_path, PLATE.replace("sigma_y = 100.0", "sigma_y =\xa0−1.5 × 10²"))
    assert case.load.sigma_y == -150


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("71\xa0GPa", units.STRESS, 71000),
        ("71\u202f000 MPa", units.STRESS, 71000),
        ("71 GPA", units.STRESS, 71000),
        ("71000 Mpa", units.STRESS, 71000),
        ("71000 N/mm2", units.STRESS, 71000),
        ("71000 mPa", units.STRESS, 71e-6),
        ("10 MSI", units.STRESS, 68947.57),
        ("1.0 × 10⁷ psi", units.STRESS, 68947.57),
        ("−180 °F", units.TEMPERATURE_CHANGE, -100),
        ("–100 ºc", units.TEMPERATURE_CHANGE, -100),
        ("-180℉", units.TEMPERATURE_CHANGE, -100),
        ("-180 DEG F", units.TEMPERATURE_CHANGE, -100),
        ("23×10⁻⁶ /°C", units.EXPANSION, 23e-6),
        ("23 x 10^-6 K⁻¹", units.EXPANSION, 23e-6),
        ("23×10−6 °C−1", units.EXPANSION, 23e-6),
        ("23 µm/(m·K)", units.EXPANSION, 23e-6),
        ("10 μin/in/°F", units.EXPANSION, 18e-6),
        ("10 µε/°F", units.EXPANSION, 18e-6),
        ("23 ppm/K", units.EXPANSION, 23e-6),
        ("127 µm", units.LENGTH, 0.127),
        ("3 MM", units.LENGTH, 3),
        ('0.5"', units.LENGTH, 12.7),
        ("0.5 in.", units.LENGTH, 12.7),
        ("10 ksi√in", units.STRESS_INTENSITY, 10.98843),
        ("10 KSI √IN", units.STRESS_INTENSITY, 10.98843),
        ("10 MPa m½", units.STRESS_INTENSITY, 10),
        ("10 MPa·m^(1/2)", units.STRESS_INTENSITY, 10),
        ("10 MPa sqrt(m)", units.STRESS_INTENSITY, 10),
        ("2.7 g/cm³", units.DENSITY, 2700),
        ("45°", units.ANGLE, 45),
    ],
)
def test_values_as_they_are_typed_and_pasted(text, dimension, value):
    assert Measure(dimension).read(text) == approx(value)


@pytest.mark.parametrize(
    "text", ["2×103 mm", "3 Mm", "1,500 mm", "3 mm^9^9^9", "3 mm^99", "1-2 mm", "1/16 in", "1 16 mm"]
)
def test_what_is_not_clear_is_never_guessed(text):
    with pytest.raises(ValueError, match=r"unit|comma|exponent"):
        Measure(units.LENGTH).read(text)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"ellipse"', "“ellipse”", "line 13.*curly quotes"),
        ('"ellipse"', '"ellipse”', "line 13.*curly quotes"),
        ("= 3.0", "= 3,0", "line 8.*decimal comma"),
        ("= 3.0", '= "3,0 mm"', "line 8.*decimal comma"),
        ("71000.0, nu = 0.3", "71000.0, nu = 0,3", "line 7.*decimal comma"),
        ("= 3.0", "= [2,5, 7,5]", "line 8.*decimal comma"),
        ("= 3.0", "= 3 mm", "line 8.*needs quotes"),
        ("= 3.0", "= .5", "line 8.*digit on each side"),
        ("= 3.0", "= 3.0\nThickness = 4.0", "given twice"),
        ("= 3.0", "= " + "[" * 100_000, "nested over 20"),
        ("= 3.0", "= " + "[" * 30 + '""' + "]" * 30, "nested over 20"),
        ("= 3.0", "= 3.0\n" + "a." * 1_000_000 + "b = 1", "nested over 20"),
        ("= 3.0", "= 3.0" + " " * 5_000_000, "over 5 MB"),
        ("= 3.0", '= "3 ' + "m*" * 1000 + 'm"', "over 60 characters"),
        ("thickness = 1.0", 'layup = "[0]999999999"\nply_thickness = 0.1', "over 1000 plies"),
    ],
    ids=lambda each: each[:24],
)
def test_a_refusal_names_its_cause(tmp_path, old, new, cause):
    with pytest.raises(cases.CaseError, match=cause):
        load(tmp_path, PLATE.replace(old, new, 1))


def test_a_table_takes_pasted_numbers_and_refuses_unclear_thousands():
    assert parse_table("Spectre é\n\ncharge\n−0,5;\n1,2×10⁻³;\n").all_values().tolist() == [-0.5, 1.2e-3]
    with pytest.raises(ValueError, match=r"line 2.*one number or two"):
        parse_table("5\n1\u202f200\n")


SYMBOLS = '0123456789 ,;.\t\n-+eE×⁻⁶^*/()[]_s±°√µ#"=\xa0'
NOISE = st.lists(st.sampled_from([*SYMBOLS, "10", "mm", "MPa", "in", "F", "R", "nan", "999999999"]), max_size=30).map(
    "".join
) | st.text(max_size=30)
FUZZ = settings(max_examples=400, deadline=None, derandomize=True)


@FUZZ
@given(NOISE, st.sampled_from(units.DIMENSIONS))
def test_any_text_gives_a_value_or_our_own_error(text, dimension):
    for each in (text, f"1 {text}"):
        try:
            assert abs(Measure(dimension).read(each)) <= 1e30
        except ValueError as error:
            assert type(error) is ValueError and str(error).endswith(".")


@FUZZ
@given(NOISE)
def test_any_text_gives_a_lay_up_or_a_table_or_our_own_error(text):
    for parse in (parse_layup, lambda text: parse_table(text).all_values()):
        for each in (text, f"[{text}]s"):
            try:
                assert len(parse(each))
            except ValueError as error:
                assert type(error) is ValueError and str(error).endswith(".")


@FUZZ
@given(st.sampled_from([*KINDS]), st.floats(0, 1), st.integers(0, 8), NOISE)
def test_any_edit_of_a_case_gives_a_case_or_our_own_error(tmp_path_factory, kind, where, length, text):
    whole = re.sub(r"\s*#.*", "", starter(kind))
    start = int(where * len(whole))
    try:
        assert load(tmp_path_factory.getbasetemp(), whole[:start] + text + whole[start + length :]).kind in KINDS
    except cases.CaseError as error:
        assert "a.toml: " in str(error)


def test_the_schema_takes_every_case_that_ships_and_catches_a_typing_error():
    jsonschema.Draft7Validator.check_schema(schema := json.loads(json.dumps(json_schema())))
    validator = jsonschema.Draft7Validator(schema)
    for text in (*map(starter, KINDS), *(path.read_text("utf-8") for path in cases.bundled().values())):
        validator.validate(tomllib.loads(text))
    for old, new in (("thickness", "thikness"), ('"ellipse"', '"oval"'), ("sides = 1", "")):
        assert not validator.is_valid(tomllib.loads(PLATE.replace(old, new)))
