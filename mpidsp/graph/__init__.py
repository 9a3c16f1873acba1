"""The validated graph, its exact costs, its transformations and the generators."""

from .edges import Edges
from .matrix import ArrayMatrix, CostMatrix
from .model import Graph
from .vertices import Vertices

__all__ = ["ArrayMatrix", "CostMatrix", "Edges", "Graph", "Vertices"]
