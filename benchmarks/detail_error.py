"""Measure the error for tapers, neighbours, lopsided outlines, disbonds and a patch's edge, on random repairs.

    python benchmarks/detail_error.py [--designs 180] [--seed 1] [--check]

It takes about 30 minutes on two cores. It prints the errors, and the table `_MEASURED` that follows from them for
`validation/tolerances/details.py`. With `--check` it judges by the present table instead; use another seed.
"""

from patch_error import survey

from bondline.validation.survey.designs.details import detail
from bondline.validation.tolerances import details

if __name__ == "__main__":
    survey(__doc__, 180, detail, details)
