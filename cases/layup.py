"""Lay-ups as engineers write them: `[0]10`, `[0_3/90]s`, `[0/±45/90]2s`, `[(0/90)2/+-45]s`."""

import re

MOST_PLIES = 1000
_LONGEST_TEXT = 10_000
_DEEPEST_NESTING = 8

_CLOSING = {"[": "]", "(": ")"}
_ANGLE = re.compile(r"\s*(±|∓|\+|-)?\s*(\d+(?:\.\d+)?)°?(?:_(\d{1,9}))?\s*")
_AFTER_GROUP = re.compile(r"\s*_?(\d{1,9})?([sStT])?\s*")
_SIGNS = {None: (1,), "+": (1,), "-": (-1,), "±": (1, -1), "∓": (-1, 1)}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₛ−", "0123456789s-")


def parse_layup(text: str) -> tuple[float, ...]:
    """The ply angles in degrees, from the bond outwards. `2s` repeats first and then mirrors."""
    if len(text) > _LONGEST_TEXT:
        raise ValueError(f"the lay-up is over {_LONGEST_TEXT} characters long. Shorten it with repeat counts.")
    plain = re.sub(r"[₀-₉]+", r"_\g<0>", text).translate(_SUBSCRIPTS)
    plain = re.sub(r"-/?\+", "∓", re.sub(r"\+/?-", "±", plain))
    reader = _Reader(plain, text)
    plies = reader.sequence(depth=0)
    if reader.position < len(plain):
        raise reader.unreadable()
    return tuple(plies)


class _Reader:
    def __init__(self, text: str, original: str) -> None:
        self.text, self.original, self.position = text, original, 0

    def unreadable(self) -> ValueError:
        rest = self.text[self.position :]
        return ValueError(
            f"cannot read the lay-up {self.original[:80]!r} at {repr(rest[:12]) if rest else 'its end'}. "
            'Write it as "[0]10", "[0_3/90]s" or "[0/+-45/90]2s".'
        )

    def sequence(self, depth: int) -> list[float]:
        plies = self.item(depth)
        while self.text.startswith(("/", ","), self.position):
            self.position += 1
            plies = _repeat(plies + self.item(depth), 1)
        return plies

    def item(self, depth: int) -> list[float]:
        while self.text.startswith(" ", self.position):
            self.position += 1
        closing = _CLOSING.get(self.text[self.position : self.position + 1])
        return self.group(closing, depth + 1) if closing else self.ply()

    def group(self, closing: str, depth: int) -> list[float]:
        if depth > _DEEPEST_NESTING:
            raise ValueError(f"the lay-up nests over {_DEEPEST_NESTING} brackets deep. Flatten it.")
        self.position += 1
        plies = self.sequence(depth)
        if not self.text.startswith(closing, self.position):
            raise self.unreadable()
        self.position += 1
        count, symmetry = self.take(_AFTER_GROUP)
        plies = _repeat(plies, int(count or 1))
        return _repeat(plies + plies[::-1], 1) if symmetry in ("s", "S") else plies

    def ply(self) -> list[float]:
        sign, angle, count = self.take(_ANGLE)
        # A subscript that lost its formatting turns 0₂ into 02 and 45₂ into 452.
        if re.match(r"0\d", angle) or float(angle) > 180:
            raise ValueError(f"{angle} is not a ply angle. Write a repeat count after an underscore, as 0_2 or 45_2.")
        return _repeat([each * float(angle) + 0.0 for each in _SIGNS[sign]], int(count or 1))

    def take(self, pattern: re.Pattern[str]) -> tuple[str, ...]:
        match = pattern.match(self.text, self.position)
        if match is None:
            raise self.unreadable()
        self.position = match.end()
        return match.groups()


def _repeat(plies: list[float], count: int) -> list[float]:
    if count == 0:
        raise ValueError("a repeat count of 0 leaves no plies. Remove the group, or count from 1.")
    if len(plies) * count > MOST_PLIES:
        raise ValueError(f"the lay-up has over {MOST_PLIES} plies. Check its repeat counts.")
    return plies * count
