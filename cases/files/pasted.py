"""Numbers as they come out of a PDF or a word processor."""

import re

_DASHES = "−–‒‐‑﹣－"
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
SPACES = "\xa0\u2007\u2009\u202f"
"""The no-break and the thin spaces."""
_PLAIN = str.maketrans(dict.fromkeys(_DASHES, "-") | dict.fromkeys(SPACES, " ") | dict.fromkeys("\u200b\u2060\ufeff"))
# An exponent that has lost its raising is clear only if it has a sign: 10-6 is, but 103 is not.
_POWER_OF_TEN = re.compile(
    r"(?<=[\d.]) ?[×xX*·⋅] ?10 ?(?:([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|\^ ?([-+]?\d+)|\^ ?[({]([-+]?\d+)[)}]|(-\d+))"
)


def plain(text: str) -> str:
    """The text with plain spaces and minus signs, and with a number such as 23×10⁻⁶ written as 23e-6."""
    text = text if text.isascii() else text.translate(_PLAIN)
    return _POWER_OF_TEN.sub(lambda found: "e" + found[found.lastindex or 0].translate(_SUPERSCRIPTS), text)


def with_carets(unit: str) -> str:
    """The unit with each raised exponent written after a caret, so that °C⁻¹ becomes °C^-1."""
    return re.sub(r"⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: "^" + found[0].translate(_SUPERSCRIPTS), unit)
