"""Stress intensity factors from a solved model."""
