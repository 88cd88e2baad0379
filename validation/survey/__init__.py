"""Validity maps: each model's error over its range, and from that the error to expect on a case."""
