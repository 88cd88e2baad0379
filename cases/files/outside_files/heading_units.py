"""The units in a table's headings, beside those that the case states."""

import math
from collections.abc import Sequence

from ...errors import KeyProblem
from .. import units
from ..tabular import Column


def agreed_unit(key: str, stated: object, columns: Sequence[Column], scale: float = 1.0) -> object:
    """The unit of these columns: the one that the case states under `key`, or else that of their headings.

    The two must agree, unless the case's `scale` is what converts the one into the other.
    """
    agreed, holder = stated, "the case"
    for column in columns:
        if column.unit is None:
            continue
        if agreed is None:
            agreed, holder = column.unit, column.label
        elif isinstance(agreed, str) and not _agrees(key, column, agreed, scale):
            mend = "Correct the key, or remove it." if stated else "Give both in one unit."
            raise KeyProblem(key, f"{column.label} is in {column.unit}, but {holder} says {agreed}. {mend}")
    return agreed


def _agrees(key: str, column: Column, unit: str, scale: float) -> bool:
    if column.unit == unit:
        return True
    try:
        ratio = (units.parse(str(column.unit)) / units.parse(unit)).to_base_units()
    except ValueError as error:
        raise KeyProblem(key, f"{column.label} is in {column.unit}, and the case says {unit}: {error}") from None
    if not ratio.dimensionless:
        # A scale may turn one quantity into another, such as a force into a stress.
        return abs(scale) != 1
    return any(math.isclose(ratio.magnitude, factor, rel_tol=1e-3) for factor in (1, abs(scale)))
