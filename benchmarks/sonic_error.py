"""Measure the error of the models of a panel in sound, over their stated range of validity, on random panels.

    python benchmarks/sonic_error.py [--designs 120] [--seed 1] [--check]

It takes about 15 minutes on two cores. It prints the errors, and the table `_MEASURED` that follows from them for
`validation/tolerances/sonic.py`. With `--check` it judges by the present table instead; use another seed.
"""

from patch_error import survey

from bondline.validation.survey.designs.sonic import panel
from bondline.validation.tolerances import sonic

if __name__ == "__main__":
    survey(__doc__, 120, panel, sonic)
