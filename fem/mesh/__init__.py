"""From a plan or a section to a mesh of curved triangles, and reading values at its points."""

from .drawing import Curve, Refinement, generate, polyline
from .maps import Map, rows, snapshot, window_within, with_maps
from .plan import Plan
from .sampling import Probe, at_nodes, probe
from .triangles import Mesh
