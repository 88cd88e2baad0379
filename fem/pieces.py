"""What a twin of your own can be built from: a line of elements, or a gmsh mesh with scikit-fem's bases."""

from .elements import Line
from .mesh import Curve, Mesh, Refinement, generate, polyline, probe
from .solvers.linear import solve as solve_linear

__all__ = ["Curve", "Line", "Mesh", "Refinement", "generate", "polyline", "probe", "solve_linear"]
