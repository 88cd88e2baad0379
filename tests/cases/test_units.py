import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondline.cases.files import units
from bondline.cases.schema.table import Measure


@pytest.mark.parametrize("dimension", units.DIMENSIONS[1:], ids=lambda each: each.name)
def test_us_factors_agree_with_pint(dimension):
    us, metric = (
        unit.replace("degC", "delta_degC").replace("degF", "delta_degF") for unit in (dimension.us, dimension.metric)
    )
    assert dimension.us_in_metric == pytest.approx(pint.Quantity(1, us).to(metric).magnitude, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("71 GPa", units.STRESS, 71000),
        ("71GPa", units.STRESS, 71000),
        ("10 Msi", units.STRESS, 68947.57),
        ("5 N/mm²", units.STRESS, 5),
        ("5 mPa", units.STRESS, 5e-9),
        ("0.063 in", units.LENGTH, 1.6002),
        ("5 mil", units.LENGTH, 0.127),
        ("127 µm", units.LENGTH, 0.127),
        ("−135 °F", units.TEMPERATURE_CHANGE, -75),
        ("-135 F", units.TEMPERATURE_CHANGE, -75),
        ("-75 °C", units.TEMPERATURE_CHANGE, -75),
        ("-75 K", units.TEMPERATURE_CHANGE, -75),
        ("12.5e-6 /°F", units.EXPANSION, 22.5e-6),
        ("12.5e-6 in/in/degF", units.EXPANSION, 22.5e-6),
        ("22.5 ppm/K", units.EXPANSION, 22.5e-6),
        ("1 ksi√in", units.STRESS_INTENSITY, 1.098843),
        ("1 MPa*mm^0.5", units.STRESS_INTENSITY, 0.03162278),
        ("2.7 g/cm^3", units.DENSITY, 2700),
    ],
)
def test_a_value_carries_its_own_unit(text, dimension, expected):
    assert Measure(dimension).read(text) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "text", ["3 MPa", "1,5 mm", "1 500 mm", "1/16 in", "2 mm^9^9^9", "mm", "3 bananas", "1e999 mm"]
)
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(ValueError, match=r"unit|number|comma"):
        Measure(units.LENGTH).read(text)


@given(st.text("0123456789.e-+ */^()√°mMPainksCF%µ", max_size=14))
def test_any_text_gives_a_number_or_our_own_error(text):
    try:
        assert isinstance(Measure(units.STRESS).read("1" + text), float)
    except ValueError as error:
        assert str(error).endswith(".")
