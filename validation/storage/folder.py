"""Safe names for the files in an output folder."""

import re
from collections.abc import Iterable


def unique_stems(names: Iterable[str]) -> list[str]:
    """File names that stay inside the folder and differ from each other, even where letter case is ignored."""
    stems: dict[str, str] = {}
    for name in names:
        base = stem = re.sub(r"[^\w-]+", "-", name)[:50].strip("-") or "case"
        copy = 1
        while stem.casefold() in stems:
            copy += 1
            stem = f"{base}-{copy}"
        stems[stem.casefold()] = stem
    return list(stems.values())
