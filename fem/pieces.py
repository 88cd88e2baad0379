"""What a twin of your own can be built from: a line of elements, or a gmsh mesh with scikit-fem's bases."""

from .elements.line import Line
from .mesh.drawing import Curve, Refinement, generate, polyline
from .mesh.sampling import probe
from .mesh.triangles import Mesh
from .solvers.linear import solve as solve_linear

__all__ = ["Curve", "Line", "Mesh", "Refinement", "generate", "polyline", "probe", "solve_linear"]
