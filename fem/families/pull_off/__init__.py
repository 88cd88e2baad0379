"""Twins of the pull-off test."""
