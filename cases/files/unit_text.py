"""The text of a unit, as it is typed or pasted, read as a product of named units and their exponents."""

import re
from dataclasses import dataclass

from . import pasted

LONGEST_UNIT = 60
_LARGEST_EXPONENT = 10

_LOOK_ALIKES = str.maketrans(
    {"µ": "u", "μ": "u", "º": "°", "˚": "°", "℃": "°C", "℉": "°F", "\u212a": "K", "\u212b": "Å", "ϵ": "ε"}
    | {"⁄": "/", "∕": "/", "ᐟ": "/", "{": "(", "}": ")", "∆": "Δ"}
    | dict.fromkeys("·⋅∙•×", "*")
)
_SCALE = r"(?:celsius|centigrade|fahrenheit|kelvin|rankine|[CFKR])(?![^\W\d])"
# These rewrite words and loose typing as symbols, in this order.
_REWRITES = tuple(
    (re.compile(pattern, re.IGNORECASE), symbols)
    for pattern, symbols in (
        (r"\*\*", "^"),
        (r"^[\"″”]$|\bin\.(?![\w°√])", "in"),
        (r"^-$", "1"),
        (r"\b([CF])°", r"°\1"),
        (rf"(?:°|\bdeg(?:rees?)?\.?) ?(?={_SCALE})", "°"),
        (r"°(?=celsius|centigrade|fahrenheit|kelvin|rankine)|Δ", ""),
        (r"(?<=m/)(?-i:mK)\b", "m*K"),  # As in µm/mK, where nobody means a millikelvin.
        (r"\b(?-i:(k|da|M)?N(mm|cm|m))\b", r"(\1N*\2)"),
        (r"(?<![^\W\d])(?-i:(MPa|ksi|psi))(?=(?:mm|m|in)(?:[\^½]|1/2|0\.5))", r"\1*"),
        (r"(?:^|[ -])per[ -]", "/"),
        (r"\b(?:square|sq\.?) ([^\W\d]+)", r"\1^2"),
        (r"\b(?:cubic|cu\.?) ([^\W\d]+)", r"\1^3"),
        (r" squared\b", "^2"),
        (r" cubed\b", "^3"),
        (r"(?:sqrt|root|\brt\b)[ .-]?", "√"),
        (r"\^?½", "^0.5"),
        (r"(?<=\d)\*\^(?=5(?!\d))", "."),  # A raised 0·5.
        (r"(?<=\^[13])/\^2|(?<=\^-[13])/\^2", "/2"),  # A raised fraction.
    )
)

_NAME = re.compile(r"°?[^\W\d]+|[°%‰]")
_NUMBER = r"[-+]?(?:[13]/2|\d+(?:[.,]\d+)?|\.\d+)"
# An exponent that has lost its raising, as in mm2 or m1/2, is read only if it is one that units have.
_EXPONENT = re.compile(rf" ?\^ ?(?:\(({_NUMBER})\)|({_NUMBER}))|(-?(?:[13]/2|[01]\.5|[1-4]))(?![\d.])")
_POWER_OF_TEN = re.compile(r"10(?:\^\(([-+]?\d\d?)\)|\^([-+]?\d\d?)|(-\d\d?))(?![\d.]) ?\*? ?")
_DIVIDED = re.compile(r" ?/ ?")
_TIMES = re.compile(r" ?\* ?|[-.](?=[^\W\d]|[°√(])| |(?=[°√(])|(?<=\))(?=[^\W\d])")

Factors = tuple[tuple[str, float], ...]
"""Each name as it was written, with its exponent."""


@dataclass(frozen=True)
class WrittenUnit:
    scale: float
    """The power of ten in front of the unit, as in 10⁻⁶/K."""
    readings: tuple[Factors, ...]
    """The one or two ways to read the unit. The first goes from left to right, as arithmetic does.

    There is a second if a product follows a slash. It puts that whole product under the line, as data sheets do in
    µm/m·K.
    """


def read_unit(unit: str) -> WrittenUnit:
    """Splits a unit into names and exponents, without looking the names up. Raises `ValueError` if it cannot."""
    if len(unit) > LONGEST_UNIT:
        raise ValueError(f"the unit is over {LONGEST_UNIT} characters long. Write it as in mm, GPa or 1/degF.")
    text = pasted.with_carets(" ".join(pasted.plain(unit).split())).translate(_LOOK_ALIKES)
    for pattern, symbols in _REWRITES:
        text = pattern.sub(symbols, text)
    scale = 1.0
    if power := _POWER_OF_TEN.match(text):
        scale, text = float(f"1e{power[power.lastindex or 0]}"), text[power.end() :] or "1"
    readings = (_Reader(text, unit, slash_takes_the_rest).whole() for slash_takes_the_rest in (False, True))
    return WrittenUnit(scale, tuple(dict.fromkeys(readings)))


class _Reader:
    """A recursive-descent parser of a unit. Each method reads one part and moves `position` past it."""

    def __init__(self, text: str, original: str, slash_takes_the_rest: bool) -> None:
        self.text, self.original, self.position = text, original, 0
        self.slash_takes_the_rest = slash_takes_the_rest

    def unreadable(self) -> ValueError:
        return ValueError(
            f"the unit {self.original!r} is not known. Write it as in mm, GPa or 1/degF, with exponents from -9 to 9."
        )

    def whole(self) -> Factors:
        factors = self.product()
        if self.position < len(self.text):
            raise self.unreadable()
        return factors

    def product(self) -> Factors:
        starts_with_one = self.skip("1") or self.text.startswith("/", self.position)
        factors = () if starts_with_one else self.power()
        sign = 1
        while True:
            if self.take(_DIVIDED):
                sign = -1
            elif not self.take(_TIMES):
                return factors
            elif not self.slash_takes_the_rest:
                sign = 1
            factors += _raised(self.power(), sign)

    def power(self) -> Factors:
        is_root = self.skip("√ ") or self.skip("√")
        if self.skip("("):
            factors = self.product()
            if not self.skip(")"):
                raise self.unreadable()
        elif name := self.take(_NAME):
            factors = ((name[0], 1.0),)
        else:
            raise self.unreadable()
        if written := self.take(_EXPONENT):
            above, _, below = written[written.lastindex or 0].replace(",", ".").partition("/")
            factors = _raised(factors, float(above) / float(below or 1))
        if any(abs(exponent) >= _LARGEST_EXPONENT for _, exponent in factors):
            raise self.unreadable()
        return _raised(factors, 0.5) if is_root else factors

    def skip(self, literal: str) -> bool:
        is_there = self.text.startswith(literal, self.position)
        if is_there:
            self.position += len(literal)
        return is_there

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.position)
        if match:
            self.position = match.end()
        return match


def _raised(factors: Factors, power: float) -> Factors:
    return tuple((name, exponent * power) for name, exponent in factors)
