"""Elements turn a model's unknowns into strains at integration points."""

from .assembly import Term, assemble
from .cell_matrix import CellMatrix
from .line import Line, Points
from .space import CellStrain, Space
from .strain import Strain, scaled_rows, times
