"""The one reader of tables of numbers, as people, spreadsheets and other programs save them.

A file passes through the modules in this order:

- `source` and `workbook` turn it into text;
- `lines` sets its titles and comments apart from its rows;
- `cells` finds the separator, and splits the rows into a `grid`;
- `headings` finds the names and the units of the columns;
- `numbers` finds the decimal mark, and reads a column when it is asked for.

`sheet` joins these steps. Nothing is guessed and no value is dropped: a file that can be read in two ways is refused,
and a key of the `Dialect` settles it. `understood` keeps a line for each file that says how it was read.
"""

from .dialect import DIALECT_KEYS as DIALECT_KEYS
from .dialect import Dialect as Dialect
from .sheet import Column as Column
from .sheet import Sheet as Sheet
from .sheet import parse_table as parse_table
from .sheet import read_table as read_table
from .source import naming as naming
from .source import read_text as read_text
from .understood import note_reading as note_reading
