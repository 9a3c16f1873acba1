"""A result's routes in service and their present backups are those that it was given."""

import os
from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..graph import Graph
from ..graph.details import Route, Service
from ..results.result import Result
from ..text import printable
from .findings import Fault, Findings
from .network import Network
from .resolution import ABSENT
from .risks import Row
from .rows import StoredRows


def given_services(graph: Graph, result: Result) -> tuple[Sequence[Service], tuple[Fault, ...]]:
    """In the order of the rows, if their file is still there; or the fault of not fitting it."""
    path = str(result.attributes.get("demands", ""))
    if not result.question.existing or not os.path.isfile(path):
        return (), ()
    from ..inputs.routes import read_routes

    try:
        services = read_routes(path, graph, [])
    except InputError as error:
        return (), (Fault(None, printable(f"the routes can no longer be read: {error}")),)
    if len(services) != len(result):
        cause = f"there are {len(result)} rows, but {len(services)} routes in {path}"
        return (), (Fault(None, printable(cause)),)
    return sorted(services, key=lambda s: (s.route.vertices[0], s.route.vertices[-1])), ()


def check_services(
    rows: StoredRows,
    given: Sequence[Service],
    result: Result,
    network: Network,
    findings: Findings,
) -> None:
    for i, number in enumerate(rows.numbers.tolist()):
        if findings.is_faulty(number):
            continue
        name, backup = result.service(number)
        route = Route(*(part.tolist() for part in Row(rows, i, network).paths[0]))
        if given and given[number] != (name, route, backup):
            path = result.attributes["demands"]
            cause = f"its route, name or present backup is not that of {given[number].name!r}"
            findings.add_one(number, printable(f"{cause} in {path}"))
        cost = np.inf
        if backup is not None:
            vertices, edges = map(np.array, backup)
            steps = network.steps(vertices[:-1], vertices[1:], edges)[0]
            if ABSENT in steps or (vertices[0], vertices[-1]) != (rows.source[i], rows.sink[i]):
                findings.add_one(number, "its present backup is no path from source to sink")
            cost = steps.sum() / network.resolution.scale
        if (claimed := rows.columns["pairs/given_backup_cost"][i]) != cost:
            findings.add_one(number, f"given_backup_cost is {claimed}, but should be {cost}")
