"""One pair at a time, from a network that is prepared once. It starts no MPI."""

from __future__ import annotations

from threading import local
from typing import Any
from warnings import warn

import numpy as np

from . import kernels
from .engines.risks.amending import Amendment, best_pair
from .engines.risks.limits import LimitSearch
from .engines.risks.network import RiskNetwork
from .engines.risks.search import RiskSearch
from .errors import InputError, InputWarning, option
from .graph import Graph
from .graph.avoidable import Avoidable
from .graph.exclusions import Exclusions
from .inputs.limits import parsed, resolved
from .job import doubts
from .job.request import Request
from .job.selection import chosen, select_rows
from .paths.problem import Problem, Rows
from .paths.question import Question
from .results.records import Cut, Pair, Protection
from .text import printable

_NO_ROWS = Rows(np.empty(0, np.int32), np.zeros(1, np.int64), np.empty(0, np.int32), listed=True)


class Router:
    """Finds the disjoint paths between two vertices. Several threads may call it at once.

    The options are those of `solve`, and so are the costs. Of several equally cheap pairs it may
    take another than `solve` does, but always the same one. A router can be pickled.

    Warns:
        InputWarning: For each doubt about the input.

    Raises:
        InputError: For a bad graph or bad options.
    """

    def __init__(
        self,
        graph: Graph,
        disjoint: str = "edge",
        *,
        k: int = 2,
        allow_shared: bool = False,
        srlg: bool = False,
        limit: object = None,
        shortest_first: bool = False,
        effort: float = 1.0,
        hubs: object = None,
        avoid: object = None,
        avoid_edge: object = None,
        avoid_group: object = None,
    ) -> None:
        Graph.require(graph, "Router")
        graph = graph.whole()
        question = Question.of(
            {
                "disjoint": disjoint,
                "k": k,
                "allow_shared": allow_shared,
                "srlg": srlg,
                "effort": effort,
                "limit": parsed(limit),
                "shortest_first": shortest_first,
            }
        )
        request = Request(question=question, hubs=hubs)
        request.check()
        if hubs is not None:
            question = question._replace(hubs=select_rows(graph, request, []).hubs)
        self._graph, self._avoidable = graph, Avoidable(graph)
        try:
            question = question._replace(limit=resolved(graph, question.limit))
            avoided = self._exclusions(avoid, avoid_edge, avoid_group, stacklevel=3)
        except InputError as error:
            raise self._named(error) from None
        self._prepare(question, avoided)
        for doubt in (*graph.warnings, *self._survey.warnings, *doubts.no_groups(graph, question)):
            warn(printable(doubt), InputWarning, stacklevel=2)

    def __getstate__(self) -> tuple[Graph, Question, Exclusions | None]:
        return self._graph, self._question, self._avoided

    def __setstate__(self, state: tuple[Graph, Question, Exclusions | None]) -> None:
        graph, question, avoided = state
        self._graph, self._avoidable = graph, Avoidable(graph)
        self._prepare(question, avoided)

    def _prepare(self, question: Question, avoided: Exclusions | None) -> None:
        graph, self._question, self._avoided = self._graph, question, avoided
        self._avoided_sites = frozenset(avoided.vertices.tolist() if avoided else ())
        self._problem = problem = Problem(
            avoided.applied(graph) if avoided else graph, question, _NO_ROWS
        )
        self._survey = problem.search.survey
        self._kernel = kernels.graphs.Router(
            problem.search.network,
            problem.splitting,
            question.k,
            question.allow_shared,
            self._survey.scale.factor,
            graph.is_matrix,
            graph.vertices.display,
        )
        self._has_groups = graph.details.groups is not None
        is_searched = question.has_limits or (question.srlg and self._has_groups)
        self._risks = RiskNetwork(problem, self._survey) if is_searched else None
        self._overlaps = doubts.overlaps_of(graph, question.disjoint)
        self._of_thread = local()

    def __repr__(self) -> str:
        return f"<Router: {self._question}, among {self._graph.n} vertices>"

    def pair(
        self,
        source: object = None,
        sink: object = None,
        *,
        avoid: object = None,
        avoid_edge: object = None,
        avoid_group: object = None,
        limit: object = None,
    ) -> Pair:
        """The paths between two vertices, given by id or label. With hubs, give only `sink`.

        What this call avoids, and its limits, add to those of the router.

        Warns:
            InputWarning: If the pair is not proved; or, without `srlg`, if it shares a risk group;
                or if its paths are drawn over the same points.
        """
        pair, avoided = self._plain(source, sink, avoid, avoid_edge, avoid_group)
        if not self._has_groups and self._risks is None and limit is None:
            return self._held_against_map(pair) if self._overlaps else pair
        pair, protection = self._protected(pair, avoided, limit)
        if not protection.proven:
            source, sink = (repr(self._graph.vertices.display(end)) for end in pair[:2])
            doubt = doubts.unproved(f"the pair to {sink} from {source} is", self._question)
            warn(doubt, InputWarning, stacklevel=2)
        elif protection.shared_groups and not self._question.srlg:
            warn(doubts.sharing_a_group("the paths"), InputWarning, stacklevel=2)
        return self._held_against_map(pair)

    def explained(
        self,
        source: object = None,
        sink: object = None,
        *,
        avoid: object = None,
        avoid_edge: object = None,
        avoid_group: object = None,
        limit: object = None,
    ) -> tuple[Pair, Protection]:
        """The same pair, with its proof and its risk groups in place of warnings about those."""
        plain = self._plain(source, sink, avoid, avoid_edge, avoid_group)
        pair, protection = self._protected(*plain, limit)
        return self._held_against_map(pair), protection

    def _held_against_map(self, pair: Pair) -> Pair:
        if self._overlaps and len(links := self._overlaps.in_paths(pair.edges)):
            doubt = doubts.overlapping("the paths", self._overlaps.called(links[0]))
            warn(printable(doubt), InputWarning, stacklevel=3)
        return pair

    def _plain(
        self, source: object, sink: object, avoid: object, avoid_edge: object, avoid_group: object
    ) -> tuple[Pair, Exclusions | None]:
        """The best paths if risk groups do not count, and what they avoid in this call."""
        avoided = None
        sites: Any = ()
        arcs: Any = ()
        try:
            start, end = self._ends(source, sink)
            if avoid is not None or avoid_edge is not None or avoid_group is not None:
                avoided = self._exclusions(avoid, avoid_edge, avoid_group, stacklevel=4)
            if avoided:
                sites = avoided.vertices.tolist()
                arcs = self._graph.link_table.arcs(avoided.edges) if len(avoided.edges) else ()
            if (sites or self._avoided_sites) and all(
                v in self._avoided_sites or v in sites for v in self._question.hubs or [start]
            ):
                raise InputError("the source is to be avoided; choose another")
        except InputError as error:
            raise self._named(error) from None
        pair = Pair._make(self._kernel.pair(start, end, sites, arcs))
        if pair.cuts:
            pair.cuts[:] = map(Cut._make, pair.cuts)
        return pair, avoided

    def _ends(self, source: object, sink: object) -> tuple[int, int]:
        vertices, hubs = self._graph.vertices, self._question.hubs
        if sink is None or (source is None and not hubs):
            raise InputError("give the sink, as `sink=`" if hubs else "give a source and a sink")
        end = vertices.index(sink, "sink")
        start = hubs[0] if source is None else vertices.index(source, "source")
        if hubs and start not in hubs:
            raise InputError(f"{option('hubs')} says where paths start; drop {option('source')}")
        if end == start or end in hubs:
            role = "a hub" if hubs else "the source"
            raise InputError(f"the sink {vertices.display(end)!r} is also {role}")
        return hubs[0] if hubs else start, end

    def _exclusions(
        self, sites: object, links: object, groups: object, stacklevel: int
    ) -> Exclusions | None:
        vertices = chosen(self._graph, sites, "vertex to avoid", may_be_empty=True).tolist()
        if (found := self._avoidable.find(vertices, links, groups)) is None:
            return None
        for doubt in found.warnings:
            warn(printable(doubt), InputWarning, stacklevel=stacklevel)
        return found.exclusions

    def _named(self, error: InputError) -> InputError:
        return InputError(printable(f"{self._graph.origin}: {error}"))

    def _protected(
        self, pair: Pair, avoided: Exclusions | None, limit: object
    ) -> tuple[Pair, Protection]:
        """A plain pair that shares no group is the answer. Only the others are searched."""
        question, protection = self._asked(limit), Protection.of(pair, self._problem.groups)
        shares_a_group = question.srlg and protection.shared_groups
        if not shares_a_group and not question.has_limits:
            return pair, protection
        network, risk_search, limit_search = self._searches(question, avoided)
        if shares_a_group:
            cuts = ((cut.tail, cut.edge) for cut in pair.cuts)
            best = best_pair(network, risk_search, ends=pair[:2], cuts=cuts, plain_cost=pair.cost)
        else:
            best = Amendment.plain(network, zip(pair.paths, pair.edges, strict=True))
        limits = np.array([each.value for each in question.limit])
        if limit_search:
            best = limit_search.pair(best, pair.source, pair.sink, limits)
        pair, protection = self._amended(pair, best, network)
        if limit_search and question.limit:
            least = limit_search.least(pair.source, np.array([pair.sink]))[0]
            sums = map(network.weights.sums, best.paths)
            protection = protection.with_sums(question, limits, sums, least)
        return pair, protection

    def _asked(self, limit: object) -> Question:
        if limit is None:
            return self._question
        try:
            limits = resolved(self._graph, (*self._question.limit, *parsed(limit)))
        except InputError as error:
            raise self._named(error) from None
        question = self._question._replace(limit=limits)
        Request(question=question).check()
        return question

    def _amended(
        self, pair: Pair, best: Amendment, network: RiskNetwork
    ) -> tuple[Pair, Protection]:
        finder, routes = self._problem.groups, list(map(network.route, best.paths))
        paths = [vertices.tolist() for vertices, _ in routes]
        pair = pair._replace(
            found=len(routes),
            cost=best.cost,
            paths=paths,
            names=[list(map(self._graph.vertices.display, path)) for path in paths],
            edges=[edges[1:].tolist() for _, edges in routes],
            costs=best.costs,
        )
        protection = Protection.of(pair, finder).with_reasons(
            unavoidable=[finder.names[group] for group in sorted(best.outcome.unavoidable)],
            blocking=[finder.names[group] for group in sorted(best.outcome.reason)],
        )
        return pair, protection._replace(proven=bool(best.outcome.is_proven), bound=best.bound)

    def _searches(
        self, question: Question, avoided: Exclusions | None
    ) -> tuple[RiskNetwork, RiskSearch, LimitSearch | None]:
        """This thread's. Exclusions and other sums need a network, kept until they change."""
        sums = [each.name for each in question.limit]
        key, kept = (avoided and [each.tolist() for each in avoided], sums), self._of_thread
        if getattr(kept, "key", None) != key:
            network = self._risks
            if network is None or avoided or len(sums) > len(self._question.limit):
                graph = avoided.applied(self._problem.graph) if avoided else self._problem.graph
                network = RiskNetwork(Problem(graph, question, _NO_ROWS), self._survey)
            for doubt in network.weights.warnings:
                warn(printable(doubt), InputWarning, stacklevel=4)
            limit_search = LimitSearch(network, question) if question.has_limits else None
            kept.searches, kept.key = (network, RiskSearch(network, question), limit_search), key
        return kept.searches
