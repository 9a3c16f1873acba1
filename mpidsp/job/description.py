"""What a result says about its graph and its run, beside the rows."""

import json
import os
from dataclasses import replace
from typing import Any

import numpy as np

from .. import kernels
from ..arrays import Array
from ..checkpoint import TWINS
from ..formats.hdf5.details import datasets_of
from ..graph import Edges, Graph, Vertices, account
from ..graph.details import DemandDetails
from ..graph.exact import Survey
from ..parallel import launch
from ..parallel.meter import COUNTERS, peak_memory
from ..parallel.team import Team
from ..results.inputs import conversion_filters
from ..results.schema import FORMAT, version_of
from ..results.services import datasets_of_services
from ..storage.checksums import crc32
from ..text import printable
from ..version import __version__
from .plan import Plan


def identity(plan: Plan, survey: Survey) -> tuple[dict[str, object], dict[str, object]]:
    """All that the rows depend on: the inputs, and the options."""
    rows, digest = plan.problem.rows, 0
    for column in (rows.sources, rows.starts, rows.sinks):
        digest = crc32(column.astype("<i8").data, digest)
    inputs: dict[str, object] = {"the graph": survey.fingerprint}
    inputs["the sources and sinks"] = f"{rows.total} rows, {digest:08x}"
    if plan.problem.question.srlg and (groups := plan.problem.graph.details.groups):
        inputs["the risk groups"] = [crc32(table.astype("<i8").tobytes()) for table in groups[1:]]
    if audit := plan.problem.audit:
        inputs["the routes in service"] = crc32(repr(audit.services).encode())
    measures = plan.problem.graph.details.measures
    for limit in plan.problem.question.limit:
        if limit.name in measures:
            inputs[f"the column {limit.name!r}"] = crc32(measures[limit.name].values.tobytes())
    if plan.problem.own_limits is not None:
        inputs["the demands' limits"] = crc32(plan.problem.own_limits.tobytes())
    inputs[TWINS] = plan.problem.graph.link_table.digest()
    return inputs, _options(plan)


def _options(plan: Plan) -> dict[str, object]:
    return {"engine": plan.engine.name, **plan.problem.question.options(), "paths": plan.work.paths}


def attributes(plan: Plan, survey: Survey, ranks: int, command: str) -> dict[str, Any]:
    graph, question, request = plan.problem.graph, plan.problem.question, plan.request
    described = {
        "format": FORMAT,
        "version": version_of(question, plan.work.compact and graph.highest_number >= 2**31),
        **_options(plan),
        "graph": os.path.abspath(graph.origin) if os.path.exists(graph.origin) else graph.origin,
        "read_options": graph.read_options,
        "demands": os.path.abspath(request.rows_file) if request.rows_file else "",
        "fingerprint": survey.fingerprint,
        "vertices": graph.n,
        "edges": survey.edges,
        "directed": bool(graph.directed),
        "from_matrix": graph.is_matrix,
        "cost_name": graph.cost_name,
        "cost_scale": survey.scale.factor,
        "cost_resolution": 1 / survey.scale.factor,
        "ranks": ranks,
        "threads": plan.work.threads,
        "grid": " x ".join(map(str, plan.engine.grid(ranks) or ())),
        "kernel": kernels.instruction_set(),
        "command": command,
        "program_version": __version__,
        "mpi_version": launch.library(),
        "notes": "\n".join(plan.notes),
        "warnings": "\n".join(map(printable, plan.warnings)),
    }
    if plan.account:
        described["account"] = account.to_json(plan.account)
    if request.rows_file and (options := request.rows_options.given()):
        described["demands_options"] = json.dumps(options)
    if filters := conversion_filters(graph.origin):
        described["conversion_filters"] = json.dumps(filters)
    if plan.avoided:
        described["avoided"] = printable(plan.avoided.words)
    if not graph.vertices.on_earth:
        described["on_earth"] = False
    # A file name need not be valid UTF-8, but an HDF5 string must.
    return {
        name: value.encode(errors="replace").decode() if isinstance(value, str) else value
        for name, value in described.items()
    }


def datasets(plan: Plan, team: Team) -> dict[str, Array]:
    """On rank 0: the rows that were asked for, the graph's details, and every rank's timings."""
    readings = team.gather((team.meter.reading(), peak_memory()))
    if team.rank != 0:
        return {}
    phases = list(dict.fromkeys(phase for reading, _ in readings for phase in reading))
    found = {
        "timings/phase": np.array(phases, object),
        "timings/peak_memory": np.array([peak for _, peak in readings], np.int64),
    }
    for counter in COUNTERS:
        table = [[r.get(phase, {}).get(counter, 0) for phase in phases] for r, _ in readings]
        is_count = counter in ("bytes_sent", "messages")
        found[f"timings/{counter}"] = np.array(table, np.int64 if is_count else np.float64)
    vertices = _placed(plan.problem.graph)
    for name in ("name", "label", "x", "y", "transit"):
        if (column := getattr(vertices, name)) is not None:
            is_text = name in ("name", "label")
            found[f"vertices/{name}"] = np.array(column, object) if is_text else column
    demands = plan.demands
    about = demands.details._replace(limits={}) if demands else DemandDetails()  # rows have those
    found |= datasets_of(plan.problem.graph.details, about)
    if demands and (about.name is not None or about.volume is not None):
        found["traffic/pairs"] = demands.pairs.astype(np.int32)
        if demands.row is not None:
            found["traffic/row"] = demands.row
    if plan.own_columns:
        found |= plan.own_columns.datasets()
    if plan.avoided:
        left_out = plan.avoided.exclusions._asdict() | {"groups": np.array(plan.avoided.groups)}
        found |= {f"avoided/{name}": each for name, each in left_out.items() if len(each)}
    if plan.problem.audit:
        found |= datasets_of_services(plan.problem.audit)
    rows = plan.problem.rows
    found |= {"asked/sources": rows.sources, "asked/sinks": rows.sinks}
    found |= {"asked/offsets": rows.starts} if rows.listed else {}
    return found | ({"trees/source": rows.sources} if plan.work.compact else {})


def _placed(graph: Graph) -> Vertices:
    """Where only the links have places, each vertex lies at the end of one of its drawn routes."""
    edges, lines = graph.links, graph.details.lines
    if graph.vertices.x is not None or lines is None or not isinstance(edges, Edges):
        return graph.vertices
    first, end = lines.offsets[edges.ids()], lines.offsets[edges.ids() + 1]
    is_drawn, places = first < end, np.full((2, graph.n), np.nan)
    for vertex, point in ((edges.head, end - 1), (edges.tail, first)):
        places[:, vertex[is_drawn]] = lines.points[point[is_drawn]].T
    return replace(graph.vertices, x=places[0], y=places[1])
