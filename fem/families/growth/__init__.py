"""Twins of a growing crack: one with no patch, and one with yielded strips."""
