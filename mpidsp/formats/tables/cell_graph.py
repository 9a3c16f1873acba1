"""The cells of a sheet or a frame, read by the rules of every table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...graph import Graph
from ..building.node_file import Beside
from ..parsing import cells
from ..parsing.options import ReadOptions
from .csv_graph import from_text


def from_cells(
    columns: Sequence[Sequence[Any]],
    options: ReadOptions,
    reword: cells.Reword,
    nodes: Beside | None = None,
) -> Graph:
    """`reword` is applied to all that is said about it."""
    if len(columns) == 1:  # lines of text that were pasted in, and never split
        text = "\n".join(map(cells.word, columns[0])) + "\n"
    else:
        options.refuse(["delimiter"], "cells in several columns")
        text, decimal = cells.text_of(columns, options.decimal)
        options = replace(options, delimiter=",", decimal=decimal)
    with cells.reworded(reword):
        return with_reworded_remarks(from_text(text, options, nodes), reword)


def with_reworded_remarks(graph: Graph, reword: cells.Reword) -> Graph:
    notes, warnings = (tuple(map(reword, said)) for said in (graph.notes, graph.warnings))
    return replace(graph, notes=notes, warnings=warnings)
