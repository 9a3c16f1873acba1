"""`solve` for Python programs. It raises exceptions, and never prints or exits."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from .checkpoint.journal import Progress
from .errors import MpidspError
from .graph import Graph
from .inputs.limits import parsed
from .job.agreement import require_same_options
from .job.plan import make_plan
from .job.request import CHECKPOINT_SECONDS, Request
from .job.run import run
from .parallel import launch
from .paths.question import Question
from .result import Result, open_quietly, with_warnings_issued
from .results.targets import MemoryTarget
from .storage.atomic import PathLike, refresh

if TYPE_CHECKING:
    from mpi4py import MPI


def solve(
    graph: Graph,
    source: object = None,
    sinks: object = None,
    *,
    all_pairs: bool = False,
    demands: PathLike | Iterable[Any] | bool | None = None,
    demands_options: dict[str, Any] | None = None,
    existing_options: dict[str, Any] | None = None,
    column: object = None,
    engine: str = "auto",
    disjoint: str = "edge",
    k: int = 2,
    allow_shared: bool = False,
    srlg: bool = False,
    limit: object = None,
    shortest_first: bool = False,
    effort: float = 1.0,
    hubs: object = None,
    existing: PathLike | Iterable[Any] | None = None,
    avoid: object = None,
    avoid_edge: object = None,
    avoid_group: object = None,
    threads: int | None = None,
    paths: str = "auto",
    checkpoint: PathLike | None = None,
    checkpoint_every: float = CHECKPOINT_SECONDS,
    output: PathLike | None = None,
    progress: Progress | None = None,
    comm: MPI.Intracomm | None = None,
) -> Result:
    """Find, for each (source, sink), the k disjoint paths of least total cost.

    Every rank of `comm` makes the same call with the same graph, and every rank gets the result.
    Ranks that differ in the graph or the options are refused.
    A vertex is given by its id or its unique label; in a graph without names, by its index.

    Args:
        graph: From `read_graph` or one of the `Graph.from_*` methods.
        source: One vertex or several. By default the graph's own, else its first vertex.
        sinks: One vertex or several. By default the graph's own, else all other vertices.
        all_pairs: Make every vertex a source.
        demands: The rows to solve: (source, sink) pairs, a file, a pandas or Polars frame, or
            True for the graph's own. A column `max_NAME` is a demand's own limit.
        demands_options: Keywords of `read_graph`, such as `sheet` or `where`, for the demands.
        existing_options: The same for the routes in service.
        column: Which column of the demands or routes has a role, as {"demand-volume": "Gbps"}.
        engine: "auto", "summa", "cannon", "frontier", "sparse", "stepping", "risks" or
            "backups".
        disjoint: "edge" or "vertex".
        k: Paths per sink.
        allow_shared: Where there are too few disjoint paths, take those that share least.
        srlg: The paths may not share a risk group.
        limit: The most that a column, "cost" or "hops" may add up to on each path, as
            {"delay": "12 ms"} or as one or more texts such as "delay=12".
        shortest_first: Take the cheapest path that has a backup, and then its cheapest backup.
        effort: Multiplies the work that one row may take before it is left unproved.
        hubs: Two or more vertices. The paths start at different ones, and pass through none.
            With `demands`, those give the sinks.
        existing: Routes in service, as a file or as lists of vertices: find each one's backup.
        avoid: Vertices to leave out of the graph.
        avoid_edge: Links to leave out: ids, edge numbers, or a list of (tail, head) tuples. Where
            ids are numbers too, write an edge number as "#4".
        avoid_group: Risk groups whose links and sites to leave out.
        threads: In each rank. By default, the rank's share of the CPUs that it may use.
        paths: "full", "compact" (the trees only), or "auto" for full unless that is huge.
        checkpoint: A folder in which to save progress, and from which to resume.
        checkpoint_every: Seconds between saves.
        output: Stream the result to this file, instead of holding it on every rank.
        progress: Is called now and then with an activity and the fraction of it that is done. On
            several ranks, an error in it is raised when the solve ends.
        comm: By default `MPI.COMM_WORLD`, which without `mpirun` is this process alone.

    Warns:
        InputWarning: On rank 0, for each doubt about the input.

    Raises:
        InputError: For a bad graph or bad options, or a job that will not fit in memory.
        RunError: If the run fails, for instance on a full disk.
        Stopped: If USR1 stopped a run with a checkpoint.
    """
    demands = None if demands is False else demands
    path = None if output is None else os.fspath(output)
    with launch.private_team(comm) as team, ExitStack() as cleanup:
        cleanup.push(lambda kind, *_: _abort_at_exit(kind, team.size))
        with team.together():
            Graph.require(graph, "solve")
            question = Question.of(
                {
                    "disjoint": disjoint,
                    "k": k,
                    "allow_shared": allow_shared,
                    "srlg": srlg,
                    "effort": effort,
                    "limit": parsed(limit),
                    "shortest_first": shortest_first,
                    "existing": existing is not None,
                }
            )
            request = Request(
                source=source,
                sinks=sinks,
                all_pairs=bool(all_pairs),
                demands=demands,
                demands_options=demands_options,
                existing_options=existing_options,
                column=column,
                engine=engine,
                question=question,
                paths=paths,
                checkpoint=checkpoint,
                checkpoint_every=checkpoint_every,
                hubs=hubs,
                existing=existing,
                avoid=avoid,
                avoid_edge=avoid_edge,
                avoid_group=avoid_group,
                threads=threads,
            )
            request.check()
            if path is not None and team.rank == 0:
                request.check_output(path, graph.origin)
        require_same_options(team, request, path)
        failures: list[Exception] = []
        if progress is not None and team.size > 1:
            progress = _deferring(progress, failures)
        target = run(make_plan(graph, request, team), team, path, "mpidsp.solve", progress).target
        with team.together():
            if failures:
                raise failures[0]
            if isinstance(target, MemoryTarget):
                result = Result(target.datasets, target.attributes)
            else:
                refresh(str(path))
                result = open_quietly(str(path))
        is_first = team.rank == 0
    return with_warnings_issued(result) if is_first else result


def _deferring(progress: Progress, failures: list[Exception]) -> Progress:
    """The other ranks would not know that a callback had failed, so its error waits for the end."""

    def report(activity: str, fraction: float) -> None:
        try:
            if not failures:
                progress(activity, fraction)
        except Exception as error:
            failures.append(error)

    return report


def _abort_at_exit(kind: type[BaseException] | None, ranks: int) -> None:
    """After an error that the other ranks do not know of, leaving must end them, not await them."""
    if kind is not None and ranks > 1 and not issubclass(kind, MpidspError):
        from mpi4py.run import set_abort_status

        set_abort_status(1)
