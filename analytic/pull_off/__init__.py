"""The off-normal pull-off test, as functions of numbers, in any consistent units."""

from .tilted_layer import fit_criterion, tilted_layer

__all__ = ["fit_criterion", "tilted_layer"]
