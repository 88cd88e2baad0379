"""Units come from a list. Each has one meaning, and a trap is read rightly or refused by name.

The expected factors are from the units' definitions (NIST Special Publication 811, appendix B).
"""

import json
import math

import pytest
import xarray as xr
from pytest import approx

from bondline import cases, validation
from bondline.cases.files import unit_names, units
from bondline.cases.schema.stored import as_stored
from bondline.cases.schema.table import Measure, OnAScale
from support import ROOT

INCH, POUND, POUND_FORCE = 25.4, 0.45359237, 4.4482216152605
PSI = POUND_FORCE / INCH**2

SPELLINGS = [
    (units.LENGTH, 1, "mm|MM|millimeter|millimetres|Millimetres|mms"),
    (units.LENGTH, 1e-3, "um|µm|μm|micron|microns|micrometre"),
    (units.LENGTH, 100, "dm|decimeter"),
    (units.LENGTH, 1e-6, "nm|nanometres"),
    (units.LENGTH, INCH, 'in|in.|ins|inch|Inches|"'),
    (units.LENGTH, INCH / 1000, "mil|mils|MIL|thou|milliinch"),
    (units.LENGTH, INCH / 1e6, "µin|microinch|microinches"),
    (units.LENGTH, 36 * INCH, "yd|yards"),
    (units.STRESS, 1, "N/mm^2|N/mm²|N mm-2|N·mm⁻²|N.mm-2|MN/m2|megapascals|N/mm/mm|newtons per square millimetre"),
    (units.STRESS, 10, "daN/mm^2|daN/mm2|DAN/MM2|hbar|hectobar|kN/cm**2|decanewton/mm^2"),
    (units.STRESS, 9.80665, "kgf/mm^2|kp/mm²|kilopond/mm^2"),
    (units.STRESS, 0.1, "bar|bars|10^5 Pa"),
    (units.STRESS, 0.101325, "atm"),
    (units.STRESS, 1e-7, "dyn/cm^2"),
    (units.STRESS, PSI, "psi|lbf/in^2|lbf/in.²|lbf per square inch|lbf/sq in|lbf/inch squared"),
    (units.STRESS, 1e3 * PSI, "ksi|kpsi|kips/in^2|klbf/in2"),
    (units.STRESS, 1e6 * PSI, "Msi|msi|Mpsi|10⁶ psi"),
    (units.STRESS, PSI / 144, "psf|lbf/ft^2"),
    (units.STRESS_INTENSITY, 1, "MPa√m|MPa √m|MPa·√m|MPa-m^1/2|MPa.m^0.5|MPa.m1/2|MPa m0.5|MPa(m)^0.5|MPam^0.5"),
    (units.STRESS_INTENSITY, 1, "MPa m^{1/2}|MPa m^.5|MPa m^0,5|MPa·m¹ᐟ²|MPa m⁰·⁵|MPa root m|MPasqrt(m)"),
    (units.STRESS_INTENSITY, 1, "MN/m^1.5|MN/m^(3/2)|MN m^-3/2|MN m-3/2|MN·m⁻³/²|N/mm^2*m^0.5|N/mm²√m"),
    (units.STRESS_INTENSITY, math.sqrt(1e-3), "N/mm^1.5|N/mm^3/2|N/mm3/2|N/mm1.5|N/mm√mm|MPa√mm|N mm^(-1.5)"),
    (units.STRESS_INTENSITY, 1.0988435, "ksi sqrt(in)|ksi√in|ksi√in.|ksi-√in|ksi-root-in|ksi in.^0.5|ksi*in**0.5"),
    (units.EXPANSION, 1.8, "in/in-°F|in/in/°F|in./in./°F|in/in°F|in/in F|(in/in)/°F|in/in-R|1/°R|per deg F|1/deg. F"),
    (units.EXPANSION, 1.8e-6, "µin/in-°F|µin/in·°F|µin/(in °F)|microinch/inch/degF|10^-6/°F|ppm/°F|µε/°F"),
    (units.EXPANSION, 1e-6, "µm/m-°C|µm/m·K|µm/m.K|µm/m K|µm/mK|µm/m°C|µm/m/K|µm m⁻¹ K⁻¹|10⁻⁶ K⁻¹|µ/K|ppm per K"),
    (units.TEMPERATURE_CHANGE, 1, "K|°K|deg K|kelvins|C|C°|° C|degrees C|degrees Celsius|Δ°C|delta_degC"),
    (units.TEMPERATURE_CHANGE, 5 / 9, "°R|degR|deg R|rankine|degrees F|degrees Fahrenheit"),
    (units.DENSITY, 1000, "g/cc|g/cm3|g/mL|kg/L|kg/dm^3|t/m^3|Mg/m³|grams per cubic centimetre"),
    (units.DENSITY, 1e12, "t/mm^3|tonne/mm^3|N s^2/mm^4"),
    (units.DENSITY, POUND / (INCH / 1000) ** 3, "lb/in³|lbs/in3|lbm/in^3|lb/cu in|pounds per cubic inch"),
    (units.DENSITY, POUND / 0.3048**3, "pcf|lb/ft^3"),
    (units.LINE_LOAD, 1, "kN/m|kJ/m²|mJ/mm^2|MPa mm"),
    (units.LINE_LOAD, POUND_FORCE / INCH, "lbf/in|pli|in-lbf/in²|in·lbf/in^2"),
    (units.LINE_MOMENT, 1, "N|N-mm/mm|Nmm/mm|Nm/m|N·m/m"),
    (units.GROWTH_RATE, 1000, "m/cycle|m cycle^-1|m·cycle⁻¹|m cycles-1|m per cycle|m/cyc|M/CYCLE|m/(cycle)|m"),
    (units.GROWTH_RATE, 1e-3, "µm/cycle|mm/kcycle|mm/kilocycle|m/Mcycle|10^-6 m/cycle"),
    (units.GROWTH_RATE, INCH / 1000, "mil/cycle|mils per cycle"),
    (units.SPEED, 60, "mm/min|mm per minute"),
    (units.FREQUENCY, 1, "Hz|hertz|1/s|s^-1|cps|cycles/s|cycles per second"),
    (units.FREQUENCY, 1 / 60, "cycles/min|revolutions/min"),
    (units.FREQUENCY, 1 / math.tau, "rad/s|radians per second"),
    (units.SPECTRAL_DENSITY, math.tau, "mm^2/(rad/s)"),
    (units.ANGLE, 1, "°|degree|degrees|DEG"),
    (units.ANGLE, 0.18 / math.pi, "mrad|milliradians"),
    (units.NUMBER, 1, "-|cycles|cycle|mm/mm|in/in|strain|dimensionless"),
    (units.NUMBER, 1e-6, "ppm|µε|microstrain|µm/m|ustrain"),
    (units.NUMBER, 1e-3, "‰|mm/m|millistrain"),
    (units.NUMBER, 1000, "kcycles"),
]


@pytest.mark.parametrize(("dimension", "factor", "spellings"), SPELLINGS, ids=[each[2][:12] for each in SPELLINGS])
def test_each_spelling_has_its_one_meaning(dimension, factor, spellings):
    found = {each: units.factor_to_metric(each, dimension) for each in spellings.split("|")}
    assert found == approx(dict.fromkeys(found, factor), rel=1e-7)


@pytest.mark.parametrize(
    ("unit", "dimension", "cause"),
    [
        ("ton/m^3", units.DENSITY, "'ton' can be a tonne, a short ton or a long ton"),
        ("Tons/m^3", units.DENSITY, "'Tons' can be a tonne"),
        ("ton_force/in^2", units.STRESS, "'ton_force' can be a tonne"),
        ("tsi", units.STRESS, "short or long tons"),
        ("rpm", units.FREQUENCY, "'rpm'.*differ by 2π"),
        ("mm/rev", units.GROWTH_RATE, "'rev' can be a load cycle or an angle"),
        ("lb/gal", units.DENSITY, "US or an imperial"),
        ("grad", units.ANGLE, "'grad' can be a degree"),
        ("mpsi", units.STRESS, "Write Msi"),
        ("furlong", units.LENGTH, "'furlong' is not known"),
        ("pc", units.LENGTH, "'pc' is not known"),
        ("MPas", units.STRESS, "'MPas' is not known"),
        ("mcycles", units.NUMBER, "'mcycles' is not known"),
        ("dB", units.NUMBER, "'dB' is not known"),
        ("pi", units.NUMBER, "'pi' is not known"),
        ("mil", units.ANGLE, "not a unit for an angle"),
        ("%", units.ANGLE, "not a unit for an angle"),
        ("deg", units.NUMBER, "not a unit for a pure number"),
        ("mm*deg", units.LENGTH, "not a unit for a length"),
        ("mm/cycle", units.LENGTH, "not a unit for a length"),
        ("mm*cycle", units.GROWTH_RATE, "not a unit for a growth rate"),
        ("m/rad", units.GROWTH_RATE, "not a unit for a growth rate"),
        ("m/revolution", units.GROWTH_RATE, "not a unit for a growth rate"),
        ("kg/mm^2", units.STRESS, "mass where a force belongs"),
        ("lb/in", units.LINE_LOAD, "mass where a force belongs"),
        ("1/K*ppm", units.EXPANSION, r"1e-06 1/degC if .* and 1e\+06 1/degC if .* parentheses"),
        ("((Tm^9)^9)^9", units.LENGTH, "exponents from -9 to 9"),
        ("mm^1/0", units.LENGTH, "is not known"),
    ],
)
def test_a_trap_is_refused_by_name(unit, dimension, cause):
    with pytest.raises(ValueError, match=cause):
        units.factor_to_metric(unit, dimension)


def test_every_listed_spelling_is_a_unit():
    exact, any_case = unit_names._spellings()
    for name in {*exact.values(), *any_case.values()}:
        assert units._registry().Quantity(1, name).to_root_units().magnitude > 0


@pytest.mark.parametrize("text", ["20 degC", "20 °c", "68 degrees F", "293.15 kelvin", "527.67 °R", "527.67 deg R"])
def test_a_temperature_on_each_scale(text):
    assert OnAScale(units.TEMPERATURE_CHANGE).read(text) == approx(20)


def test_a_data_sheets_expansion():
    for text in ("13.1 µin/in-°F", "23.58 µm/m-°C", "23.58 µm/m·K", "13.1e-6 in/in-°F", "13.1 × 10⁻⁶ /°R"):
        assert Measure(units.EXPANSION).read(text) == approx(23.58e-6)


def test_a_cycle_is_no_angle_in_a_rate_law():
    case = cases.load(cases.bundled()["growth-bare"])
    law = {"type": "paris", "C": 1e-10, "m": 3, "K_unit": "MPa√m", "rate_unit": "m cycle^-1"}
    assert case.replace({"growth.law": law}).growth.law.factors == approx((1000, 1))


@pytest.mark.parametrize(
    ("unit", "dimension", "factor"),
    [
        ("furlong/cycle", units.GROWTH_RATE, 201168.4023),
        ("m/revolution", units.GROWTH_RATE, 1000 / math.tau),
        ("rpm", units.FREQUENCY, math.tau / 60),
        ("ton_force/in^2", units.STRESS, 2000 * PSI),
    ],
)
def test_a_stored_unit_keeps_the_meaning_that_it_was_solved_with(unit, dimension, factor):
    with as_stored():
        assert units.factor_to_metric(unit, dimension) == approx(factor)
    with pytest.raises(ValueError, match="unit"):
        units.factor_to_metric(unit, dimension)


def test_stored_results_open_with_a_unit_that_is_now_refused(tmp_path):
    tables = cases.load(cases.bundled()["growth-bare"]).to_dict()
    tables["growth"]["law"] |= {"rate_unit": "furlong/cycle", "C": 5e-13}
    with pytest.raises(cases.CaseError, match="'furlong' is not known"):
        cases.from_dict(tables)
    with xr.open_datatree(ROOT / "tests/stored/format-1/case.nc", engine="h5netcdf") as stored:
        stored.attrs["case"] = json.dumps(tables)
        stored.to_netcdf(tmp_path / "case.nc", engine="h5netcdf")
    case = validation.load(tmp_path / "case.nc").case
    assert (case.to_dict(), case.warnings) == (tables, [])
