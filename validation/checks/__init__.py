"""Comparing a model with a twin or with a value from outside, and the verdict that follows."""
