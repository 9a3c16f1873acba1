"""Small lists that stay in their files."""

from unittest.mock import patch

import h5py

from mpidsp.graph import edges
from mpidsp.graph.stored_edges import StoredEdges
from mpidsp.inputs import read


def in_pieces(path, piece=2):
    with patch.object(edges, "PIECE", piece):
        graph = read(path, {}, in_pieces=True)
    assert isinstance(graph.links, StoredEdges)
    return graph


def write_list(path, graph):
    """As another program would: nothing says which rows are one link."""
    with h5py.File(path, "w") as file:
        file.attrs["directed"], file.attrs["vertices"] = graph.directed, graph.n
        for name in ("tail", "head", "cost"):
            file[f"edges/{name}"] = getattr(graph.links, name)
        if graph.vertices.transit is not None:
            file["vertices/transit"] = graph.vertices.transit
    return path


def never_whole():
    def refuse(_):
        raise AssertionError("the whole list was read")

    return patch.object(StoredEdges, "whole", property(refuse))
