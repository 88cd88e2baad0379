"""The list of units that Bondline knows, each with one meaning, and the names that it refuses as ambiguous.

Each spelling stands for a unit of Pint's, which holds the conversion factors.
"""

from collections.abc import Iterator
from functools import cache

CYCLE = "count"
"""A load cycle is something counted. Pint's own `cycle` is an angle of 2π."""

_PREFIXES = {
    "pico": "p",
    "nano": "n",
    "micro": "u",
    "milli": "m",
    "centi": "c",
    "deci": "d",
    "deca": "da",
    "deka": "da",
    "hecto": "h",
    "kilo": "k",
    "mega": "M",
    "giga": "G",
    "tera": "T",
}

# Pint's name, and then its symbols and its other names. A symbol keeps its letter case, and a name can be in any.
_WITH_ANY_PREFIX = {
    "meter": ("m", "metre"),
    "gram": ("g", "gramme"),
    "second": ("s sec", ""),
    "liter": ("l L", "litre"),
    "newton": ("N", ""),
    "force_gram": ("gf", "gram_force pond"),
    "dyne": ("dyn", ""),
    "pascal": ("Pa", ""),
    "bar": ("bar", ""),
    "joule": ("J", ""),
    "hertz": ("Hz", ""),
    "kelvin": ("K", ""),
    "radian": ("rad", ""),
    "strain": ("ε strain", ""),
    "inch": ("inch", "inches"),
    "force_pound": ("lbf", "pound_force"),
    "psi": ("psi", "pound_force_per_square_inch"),
    "degree": ("deg", ""),
}

# Pint's name, and then its other spellings. All of them can be in any letter case.
_WITHOUT_PREFIX = {
    # Lengths, areas and volumes.
    "inch": "in international_inch",
    "microinch": "uin microin",
    "nanoinch": "nin",
    "thou": "mil th mil_length",
    "foot": "ft feet international_foot",
    "yard": "yd international_yard",
    "mile": "mi international_mile",
    "micron": "",
    "angstrom": "Å ångström",
    "square_inch": "sq_in square_inches sqin",
    "square_foot": "sq_ft square_feet sqft",
    "square_yard": "sq_yd",
    "cubic_inch": "cu_in",
    "cubic_foot": "cu_ft cubic_feet",
    "cubic_yard": "cu_yd",
    "cubic_centimeter": "cc",
    # Masses and densities.
    "metric_ton": "tonne",
    "short_ton": "US_ton",
    "long_ton": "UK_ton",
    "pound": "lb lbm",
    "kilopound": "klb",
    "ounce": "oz",
    "slug": "",
    "slinch": "blob",
    "pcf": "",
    # Forces and energies.
    "kip": "",
    "force_kilogram": "kgf kilogram_force kp",
    "force_metric_ton": "tf metric_ton_force",
    "force_short_ton": "short_ton_force US_ton_force",
    "force_long_ton": "long_ton_force UK_ton_force",
    "force_ounce": "ozf ounce_force",
    "poundal": "pdl",
    "pli": "",
    "erg": "",
    "foot_pound": "ft_lb footpound",
    # Stresses and pressures.
    "ksi": "kip_per_square_inch",
    "Msi": "",
    "psf": "",
    "ksf": "",
    "standard_atmosphere": "atm atmosphere",
    "technical_atmosphere": "",
    "torr": "",
    "barye": "",
    "millimeter_Hg": "mmHg",
    "centimeter_Hg": "cmHg",
    "inch_Hg": "inHg",
    # Times and speeds.
    "minute": "min",
    "hour": "h hr",
    "day": "",
    "week": "",
    "year": "yr",
    "mile_per_hour": "mph",
    "kilometer_per_hour": "kph",
    "meter_per_second": "mps",
    "foot_per_second": "fps",
    "counts_per_second": "cps",
    # Changes of temperature. Nobody here means coulombs, farads or the gas constant.
    "delta_degC": "C °C degC degreeC celsius centigrade degree_Celsius delta_celsius delta_degree_Celsius",
    "delta_degF": "F °F degF degreeF fahrenheit degree_Fahrenheit delta_fahrenheit delta_degree_Fahrenheit",
    "kelvin": "°K degK degreeK degree_Kelvin",
    "rankine": "R °R degR degreeR degree_Rankine",
    # Angles and pure numbers.
    "degree": "° deg arcdeg arcdegree angular_degree",
    "arcminute": "arcmin arc_minute",
    "arcsecond": "arcsec arc_second",
    "gon": "gradian",
    "turn": "revolution",
    "percent": "% pct",
    "permille": "‰",
    "ppm": "",
    "dimensionless": "",
    CYCLE: "cycle cyc",
    f"kilo{CYCLE}": "kilocycle kcycle kcyc",
    f"mega{CYCLE}": "megacycle",
}

# In another letter case, these would mean something else. A lone µ is a millionth, as in µ/K.
_IN_ONE_CASE = {
    "t": "metric_ton",
    "d": "day",
    "u": "ppm",
    "at": "technical_atmosphere",
    "Mcycle": f"mega{CYCLE}",
    "Mcycles": f"mega{CYCLE}",
}

# In any letter case, these symbols can mean nothing else in a case. mPa is the exception, and stays a millipascal.
_IN_ANY_CASE = "mm cm m um Pa kPa MPa GPa N daN kN kg g K Hz kHz rad psi kpsi Mpsi lbf bar sec kJ ustrain"

OWN_DEFINITIONS = (
    "Msi = 1000 * ksi = msi",
    "psf = force_pound / foot ** 2",
    "ksf = kip / foot ** 2",
    "pli = force_pound / inch",
    "pcf = pound / foot ** 3",
)
"""The units of the list that Pint lacks."""

_TON = "can be a tonne, a short ton or a long ton, as a mass or as a force. Use kg, tonne, kN or kip"
_AMBIGUOUS = {
    "Mm": "is a thousand kilometres. Write mm",
    "mpsi": "is a thousandth of a psi, but is often typed for a million. Write Msi",
    "ton": _TON,
    "tonf": _TON,
    "ton_force": _TON,
    "force_ton": _TON,
    "tsi": "can be in short or long tons. Use ksi or MPa",
    "rpm": "can be a frequency or an angular speed, which differ by 2π. Use Hz, cycles/min or rad/s",
    "rps": "can be a frequency or an angular speed, which differ by 2π. Use Hz or rad/s",
    "rev": "can be a load cycle or an angle of 2π. Write cycle or deg",
    "grad": "can be a degree, as in German, or a 400th of a turn. Write deg or gon",
    "gal": "can be a US or an imperial gallon. Use L or in^3",
    "gallon": "can be a US or an imperial one. Use L or in^3",
    "month": "has no one length. Use h or day",
}


def pint_name(word: str) -> str:
    """Pint's name for one spelling. Raises `ValueError`, naming the word, if it is ambiguous or not on the list."""
    for singular in (word, word.removesuffix("s")):
        folded = singular if singular in ("Mm", "Mpsi") else singular.lower()
        if folded in _AMBIGUOUS:
            raise ValueError(f"the unit {word!r} {_AMBIGUOUS[folded]}.")
    exact, any_case = _spellings()
    if name := exact.get(word) or any_case.get(word.lower()):
        return name
    raise ValueError(f"the unit {word!r} is not known. Use a usual one, such as mm, in, MPa, ksi, degF or cycle.")


@cache
def _spellings() -> tuple[dict[str, str], dict[str, str]]:
    """Pint's names, by the spellings whose letter case matters, and by the lower case of those where it does not."""
    exact = dict(_IN_ONE_CASE)
    any_case: dict[str, str] = {}
    for name, (symbols, other_names) in _WITH_ANY_PREFIX.items():
        for prefix, letter in {"": "", **_PREFIXES}.items():
            for word in (name, *other_names.split(), *symbols.split()):
                exact |= dict.fromkeys((*_with_plural(letter + word), *_with_plural(prefix + word)), prefix + name)
            for word in (name, *other_names.split()):
                any_case |= dict.fromkeys(_with_plural(prefix + word), prefix + name)
    for name, spellings in _WITHOUT_PREFIX.items():
        for word in (name, *spellings.split()):
            any_case |= dict.fromkeys(_with_plural(word.lower()), name)
    for symbol in _IN_ANY_CASE.split():
        any_case[symbol.lower()] = exact[symbol]
    return exact, any_case


def _with_plural(spelling: str) -> Iterator[str]:
    yield spelling
    # After a symbol of one letter, or after N or Pa, an s stands for a second: ms, kNs, MPas.
    if len(spelling) > 1 and not spelling.endswith(("s", "N", "Pa", "J", "K")):
        yield spelling + "s"
