"""Print how the band of the recommended model's K fares against the solid, on the survey's fresh repairs.

It exits with 1 if they miss a target. The solids' answers are stored with the survey, so nothing is solved.
"""

import sys

from bondline.cli.display import new_console, new_table
from bondline.validation.survey import coverage


def main() -> int:
    rows, table = coverage.coverage(), new_table(*coverage.HEADINGS)
    for cells in (*(each.cells() for each in rows), coverage.TARGETS):
        table.add_row(*cells)
    new_console().print(table)
    return 0 if rows[-1].meets_the_targets else 1


if __name__ == "__main__":
    sys.exit(main())
