"""Twins of a patched skin without bending."""
