"""The graph file (docs/graph-file.md), also as MATLAB, Julia and Fortran write it."""

from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import h5py

from ...arrays import Array
from ...errors import InputError
from ...graph import Graph, account
from ...graph.details import DemandDetails
from ...storage.reading import checked_object, open_hdf5, reading
from ..building.assemble import matrix_graph
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from . import edge_list, values
from .matrix import Hdf5Matrix
from .opening import MATLAB, as_matlab, check_kind, locate, open_source, others
from .vertices import demands_in, found_in, stored_details


def read(source: Source, options: ReadOptions) -> Graph:
    with ExitStack() as stack, reading(source.path):
        file = stack.enter_context(open_source(source))
        check_kind(file)
        notes: list[str] = []
        name = locate(file, options.dataset, notes)
        holder: Any = checked_object(file, name)
        if source.head.startswith(MATLAB) or "MATLAB_class" in holder.attrs:
            options = as_matlab(holder, options, notes)
        graph = None
        if not isinstance(holder, h5py.Group):
            graph = _matrix_graph(source, file, name, options, notes)
        elif name == "/edges" and source.in_pieces:
            graph = edge_list.in_pieces(source, file, options, notes)
        if graph is None:
            return _with_history(edge_list.whole(file, name, options, notes), file, name)
        graph = _with_history(graph, file, name)
        stack.pop_all()  # the file now closes with the matrix or the edges
        return graph


def stored_demands(
    source: Source, one_based: bool | None
) -> tuple[Array | None, list[str] | None, DemandDetails]:
    """A graph file's demands: indices into its names, or without names the ids as stored."""
    with reading(source.path), open_source(source) as file:
        check_kind(file)
        names = values.words(file, "/vertices/name")
        is_matlab = source.head.startswith(MATLAB)
        first = int(is_matlab if one_based is None else one_based)
        pairs = demands_in(file, None if names is None else len(names), first, bool(first))
        if pairs is None:
            return None, names, DemandDetails()
        details = stored_details(file, bool(first)).demand_details(len(pairs))
        return (pairs + first if names is None else pairs), names, details


def original_options(path: str) -> str | None:
    """The keywords, as JSON, with which the original of a converted file was read."""
    with reading(path), open_hdf5(path) as file:
        return values.text_attribute(file, "read_options")


def _matrix_graph(
    source: Source, file: h5py.File, name: str, options: ReadOptions, notes: list[str]
) -> Graph:
    options.refuse(["tail_column", "head_column"], "a matrix")
    matrix = Hdf5Matrix(source, name, options, file)
    found = found_in(file, matrix.n, options, notes)
    if name == "/cost":
        found.details = stored_details(file, options.one_based).details(matrix.n, matrix.n**2)
        if found.details.link is not None:
            raise InputError("/links/first_arc is for a list of edges, but this is a matrix")
    return matrix_graph(found, matrix, options, values.text_attribute(file, "cost_name") or "given")


def _with_history(graph: Graph, file: h5py.File, name: str) -> Graph:
    """With the warnings and the account of the reading that the file was converted from."""
    earlier = (values.text_attribute(file, "warnings") or "").splitlines()
    if values.flag_attribute(file, "directed") is (not graph.directed):  # they may be out of date
        earlier = [f"when the file was converted: {warning}" for warning in earlier]
    warnings = *earlier, *graph.warnings
    try:
        stored = account.from_json(values.text_attribute(file, "account") or "[]")
    except ValueError:
        raise InputError("the attribute 'account' is damaged") from None
    # No option can act on a column that was not converted.
    original = (each._replace(advice="", file=account.ORIGINAL) for each in stored)
    return replace(
        graph,
        warnings=tuple(dict.fromkeys(warnings)),
        account=(*graph.account, *others(file, name), *original),
    )
