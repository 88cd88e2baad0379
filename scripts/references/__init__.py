"""Calculations that make the bundled references again. None imports Bondline, or shares a line of code with it.

A recipe is a function from a case's tables, as `inputs.read` gives them, to values by the name of their quantity. They
are in mm, MPa and seconds, with K in MPa√m. A reference's `source` ends with its recipe, as `lives.py:bare_crack`.
"""
