"""Finite-element twins: gmsh meshes and scikit-fem models of the cases that the analytical models solve."""

from . import pieces
from .catalogue import solve, twins
from .exports.files import export

__all__ = ["export", "pieces", "solve", "twins"]
