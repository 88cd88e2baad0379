"""Twins of a skin that bends under a patch on one side."""
