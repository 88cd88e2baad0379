"""Measure the error of the models of a skin that bends, over their stated range of validity, on random repairs.

    python benchmarks/bending_error.py [--designs 150] [--seed 1] [--check]

It takes about 15 minutes on two cores. It prints the errors, and the table `_MEASURED` that follows from them for
`validation/tolerances/bending.py`. With `--check` it judges by the present table instead; use another seed.
"""

from patch_error import survey

from bondline.validation.survey.designs.bending import one_sided
from bondline.validation.tolerances import bending

if __name__ == "__main__":
    survey(__doc__, 150, one_sided, bending)
