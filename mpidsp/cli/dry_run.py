"""`--dry-run`: what a solve would need on so many ranks. It makes no matrix and no file."""

import math
import os
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np
from mpi4py import MPI

from .. import kernels
from ..engines.sparse import SparseEngine
from ..estimate.cost import Cost, Machine
from ..estimate.workload import Workload
from ..graph import Graph
from ..graph.checks import MAX_EDGES
from ..graph.stored_edges import StoredEdges
from ..inputs import read
from ..job.plan import BUFFERS, Plan, choose_path_form, make_plan
from ..job.request import Request
from ..parallel.memory import allowance, describe_bytes
from ..parallel.meter import peak_memory
from ..parallel.team import Team
from ..paths.problem import Problem
from ..results.schema import Schema
from .summary import plan_fields, print_fields

_EMPTY_RESULT = 20_000  # bytes of attributes and HDF5's own
_LONG_LIST = 2**22  # edges, from which a list is neither paired nor searched
_BYTES_PER_EDGE = 16  # of a list in memory
_LOPSIDED = 4  # grid columns per row, from which a squarer grid is worth a note


def dry_run(path: str, reading: dict[str, Any], request: Request, ranks: int, output: str) -> None:
    """For one process to call."""
    graph: Graph = read(path, reading, in_pieces=True)
    may_spread = any(engine.spreads_lists for engine in request.candidate_engines())
    unread = graph.links.file.count if isinstance(graph.links, StoredEdges) else 0
    # Routes are looked up in the whole list, and reading it refuses numbers that are too high.
    may_stay = may_spread or not (request.question.existing or graph.highest_number >= MAX_EDGES)
    if is_long := may_stay and unread >= _LONG_LIST:
        graph = _as_listed(graph)
    elif not may_spread:
        graph = graph.whole()
    held = peak_memory()
    request = request._replace(threads=request.threads or (1 if ranks > 1 else None))
    plan = make_plan(graph, request, Team(MPI.COMM_SELF), in_file=is_long)
    if is_long and plan.engine.holds_whole(plan.work):
        held += _BYTES_PER_EDGE * unread
    has_room = BUFFERS + SparseEngine().memory(plan.work, 1) < allowance(1).bytes
    measures = has_room and not (graph.is_matrix or is_long)
    work, notes = choose_path_form(plan, measures, plan.problem.search if measures else None)
    size = os.path.getsize(graph.origin) if os.path.isfile(graph.origin) else 0
    work = work._replace(input_bytes=size, output_bytes=_output_bytes(plan.problem, work))
    machine = Machine(updates=_kernel_rate(work.distance_bytes)).for_job(ranks, work.threads)
    seconds = Cost.total(plan.engine.predict(work, ranks, machine).values()).seconds(machine)

    edges = (work.arcs - plan.problem.splitting.inner.shape[1]) // (1 if graph.directed else 2)
    added = describe_bytes(BUFFERS + plan.engine.memory(work, ranks))
    print_fields(
        *plan_fields(plan, ranks, edges),
        ("memory", f"{added} per rank, beside {describe_bytes(held)} for Python and the input"),
        ("output", f"about {describe_bytes(work.output_bytes)} in {output}, {work.paths} paths"),
        ("time", f"roughly {_describe_seconds(seconds)}, from a model; start-up is not included"),
        *(("note", note) for note in (*plan.notes, *notes, *_notes(plan, ranks))),
        *(("warning", warning) for warning in plan.warnings),
    )


def _as_listed(graph: Graph) -> Graph:
    """Finding the rows that are one link or identical would take a pass, and memory for each."""
    links = graph.links
    notes = ["the edges are not read or checked, so the lengths of the paths are a guess"]
    assert isinstance(links, StoredEdges)
    if links.is_unpaired:
        notes.append("a link that is listed in both directions is counted twice here")
    return replace(graph.with_remarks(notes, ()), links=links.paired().examined())


def _output_bytes(problem: Problem, work: Workload) -> float:
    longest = kernels.no_edge(_cost_type(work.cost_bytes)) * problem.graph.n
    schema = Schema(work.rows, work.sources, work.n, problem.question, work.compact, longest)
    datasets = schema.fixed() | schema.ragged(dict.fromkeys(schema.lists_per_row(), 0))
    fixed = sum(math.prod(extent) * dtype.itemsize for extent, dtype in datasets.values())
    vertices = problem.graph.vertices
    coordinates = sum(axis.nbytes for axis in (vertices.x, vertices.y) if axis is not None)
    return _EMPTY_RESULT + fixed + (not work.compact) * work.path_bytes + coordinates


def _notes(plan: Plan, ranks: int) -> list[str]:
    notes, (rows, columns) = [], plan.engine.grid(ranks) or (1, 1)
    if not plan.work.listed:
        notes.append("the edges and the cost type are judged from a few rows of the matrix")
    if (busy := plan.engine.workers(plan.work, ranks)) < ranks:
        notes.append(f"{plan.engine.why_idle}, so {busy} ranks would do as well")
    elif columns > _LOPSIDED * rows:
        square = math.isqrt(ranks) ** 2
        notes.append(
            f"a grid of {rows} x {columns} sends more than a square one, of {square} ranks"
        )
    return notes


def _cost_type(size: int) -> np.dtype:
    return next(dtype for dtype in kernels.COST_TYPES if dtype.itemsize == size)


def _kernel_rate(size: int) -> float:
    """(min, +) updates per second on this CPU: the best of a few millisecond-long products."""
    a, b, c = np.ones((3, 256, 256), _cost_type(size))
    best = math.inf
    for _ in range(5):
        started = perf_counter()
        kernels.dense().multiply(c, a, b)
        best = min(best, perf_counter() - started)
    return len(a) ** 3 / best


def _describe_seconds(seconds: float) -> str:
    """To two figures at most."""
    units = (86400, "days"), (3600, "h"), (60, "min")
    unit, name = next((each for each in units if seconds >= 2 * each[0]), (1, "s"))
    return f"{float(f'{max(seconds / unit, 0.1):.2g}'):,.10g} {name}"
