"""Twins of the strips: doublers, straps, laps and stepped laps."""
