"""Closed-form and semi-analytical models, a subpackage for each family.

`solve` runs a model on a case. The theory under it is plain functions, such as those of `analytic.plates`.
"""

from . import plates
from .catalogue import models, solve

__all__ = ["models", "plates", "solve"]
