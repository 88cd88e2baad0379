"""The files that ship: one for each family of cases, and one with what is fitted to them."""

import json
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent / "data"
_FITTED = FOLDER / "fitted.json"

Point = dict[str, Any]
"""One case: its "number", "places", "misses" and "models". A model has its "features", and by quantity its "errors":
an error and its uncertainty at each place, or at the first alone for a single number. Both are None where the value is
too small to map. A miss is something that went wrong, with its "kind" and its "message"."""


def write_family(name: str, provenance: dict[str, str], parts: dict[str, list[Point]]) -> None:
    """A line for each case. Names stand once, in a list, and the cases give their numbers."""
    names: dict[str, int] = {}

    def numbered(name: str) -> int:
        return names.setdefault(name, len(names))

    def packed(point: Point) -> str:
        models = [
            [
                numbered(model),
                [*map(numbered, each["features"])],
                [[numbered(q), *chain(*pairs)] for q, pairs in each["errors"].items()],
            ]
            for model, each in point["models"].items()
        ]
        places = point["places"]
        groups = [[numbered(group), *(each[group] for each in places)] for group in next(iter(places), ())]
        return json.dumps([point["number"], groups, models, point["misses"]], separators=(",", ":"))

    blocks = [f'"{part}": [\n' + ",\n".join(map(packed, points)) + "\n]" for part, points in parts.items()]
    head = [f'"provenance": {json.dumps(provenance)}', f'"names": {json.dumps([*names], ensure_ascii=False)}']
    (FOLDER / f"{name}.json").write_text("{\n" + ",\n".join([*head, *blocks]) + "\n}\n", "utf-8")
    family.cache_clear()


@cache
def family(name: str) -> dict[str, Any]:
    """Read a family's "provenance", its "points", and the "fresh" points that played no part in any map."""
    file = json.loads((FOLDER / f"{name}.json").read_bytes())
    names = file.pop("names")

    def unpacked(number: int, groups: list[Any], models: list[Any], misses: list[dict[str, str]]) -> Point:
        by_model = {
            names[model]: {
                "features": [names[n] for n in features],
                "errors": {names[q]: [*zip(both[::2], both[1::2], strict=True)] for q, *both in errors},
            }
            for model, features, errors in models
        }
        numbers, *columns = zip(*groups, strict=True) if groups else [()]
        places = [{names[n]: value for n, value in zip(numbers, column, strict=True)} for column in columns]
        return {"number": number, "places": places, "models": by_model, "misses": misses}

    return file | {part: [unpacked(*each) for each in file[part]] for part in ("points", "fresh")}


def family_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.json") if path != _FITTED)


@cache
def fitted() -> dict[str, Any]:
    """Read each model's "families", and for each of its "quantities" the "summary" and the groups' "weights"."""
    return json.loads(_FITTED.read_bytes())


def write_fitted(by_model: dict[str, Any]) -> None:
    lines = (f"{json.dumps(model)}: {json.dumps(each, ensure_ascii=False)}" for model, each in sorted(by_model.items()))
    _FITTED.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
    fitted.cache_clear()
