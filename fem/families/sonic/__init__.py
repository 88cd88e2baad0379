"""Twins of a panel in a random sound field."""
