"""Demands as they are written, in each kind of file and of object that may hold them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, option
from ..formats import gnpy, json_graph, net2plan, node_link, sndlib, tntp
from ..formats.building import names
from ..formats.building.records import Demand
from ..formats.building.rows import Rows
from ..formats.detect import FORMATS
from ..formats.hdf5.reader import stored_demands
from ..formats.parsing import headings
from ..formats.parsing.numerals import line_at
from ..formats.parsing.source import Source
from ..formats.parsing.table import SAMPLE_ROWS
from ..graph import Vertices
from ..graph.account import Entry
from ..graph.checks import Place
from ..graph.details import DemandDetails
from . import demand_tables, hub_demands
from .demand_tables import ENDS, Listed
from .lists import is_list
from .side_file import SideFile
from .steering import named_ends, naming
from .words import SiteWords


class DemandFormats:
    """With hubs, a demand may name only its sink."""

    def __init__(
        self, vertices: Vertices, side: SideFile, sites: SiteWords, has_hubs: bool
    ) -> None:
        self._vertices, self._side, self._sites, self._has_hubs = vertices, side, sites, has_hubs

    def from_file(self, source: Source) -> Listed:
        side, kind = self._side, self._side.format()
        if kind == "csv" and tntp.is_trips(source.text[: 2**16]):
            kind = "tntp"
        what = FORMATS[kind].what
        if kind != "n2p":
            side.options.refuse(["layer"], what)
        if kind in ("csv", "workbook"):
            return self.from_table(source)
        if kind == "hdf5":
            return self._from_graph_file(source)
        if kind == "tntp":
            if not tntp.is_trips(source.text):
                raise InputError("this TNTP file has no `Origin` lines; give the _trips file")
            return self._from_format(tntp.trips(source.text), lambda at: line_at(source.text, at))
        if kind == "sndlib":
            return self._from_format(sndlib.parse(source.text)[0].demands, "line {}".format)
        if kind == "n2p":
            demands = net2plan.demands(source.text, side.options.layer)
            return self._from_format(demands, "line {}".format)
        if kind == "json":
            return self._from_json(json_graph.parse(source.text))
        raise InputError(f"{what} has no demands; if it is a table, use {option('format', 'csv')}")

    def from_table(self, given: Any) -> Listed:
        return demand_tables.read(given, self._side, self._sites, self._has_hubs)

    def from_objects(self, given: Any) -> Listed:
        """Pairs, or mappings with the columns of a table."""
        items = list(given) if isinstance(given, Iterable) else [given]
        place = "item {}".format
        if items and all(isinstance(item, Mapping) for item in items):
            rows = self._side.record_rows(items, place)
            ends = [rows.titles[c] for c in headings.ends(rows.titles) or ()]
            return self._from_records(rows, ends, rows.titles)
        codes: dict[str, int] = {}
        pairs = map(self._with_source, items) if self._has_hubs else items
        try:
            coded = [codes.setdefault(str(end), len(codes)) for s, t in pairs for end in (s, t)]
        except (TypeError, ValueError):
            fault = "demands must be a file, a frame, True, or (source, sink) pairs"
            raise InputError(fault) from None
        by_row = np.array(coded, np.int64).reshape(-1, 2)
        return demand_tables.of_codes(by_row, list(codes), DemandDetails(), place, self._side)

    def from_graph(self) -> Listed:
        graph = self._side.graph
        assert graph is not None and graph.demands is not None
        pairs, used = names.from_integers(graph.demands)
        words = list(map(graph.vertices.id, used.tolist()))
        place = "item {}".format
        return demand_tables.of_codes(pairs, words, graph.demand_details, place, self._side)

    def _with_source(self, item: Any) -> Any:
        """A site alone is a sink. A site may be a tuple."""
        if not is_list(item) or self._sites.has(str(item)):
            return "", item
        return ["" if end is None else end for end in item]

    def _from_json(self, document: Any) -> Listed:
        if isinstance(document, list):
            return self.from_objects(document)
        requests = gnpy.requests_in(document, self._vertices)
        if requests is None:
            return self._from_format(node_link.collect(document)[0].demands, str)
        if "synchronization" in document:  # it says which requests are to be mutually disjoint
            self._side.account.append(Entry("demands", "synchronization", file=self._side.origin))
        return self._from_format(requests, str)

    def _from_format(self, demands: Sequence[Demand], place: Place) -> Listed:
        """The format says what the ends, ids and volumes are."""
        records = [
            {"source": each.source, "sink": each.sink}
            | ({} if each.id is None else {"id": each.id})
            | ({} if each.volume is None else {"volume": each.volume})
            for each in demands
        ]
        for record, demand in zip(records, demands, strict=True):
            record |= {name: value for name, value in demand.others.items() if name not in record}
        rows = self._side.record_rows(records, lambda row: place(demands[row].where))
        return self._from_records(rows, ("source", "sink"), ("id", "volume"))

    def _from_records(
        self, rows: Rows, usual_ends: Sequence[str], candidates: Sequence[str]
    ) -> Listed:
        """Only the `candidates` are taken for ids, volumes or limits unasked."""
        if not len(rows):
            return Listed(rows, np.empty((0, 2), np.int64), [])
        titles = [title for title in rows.titles if title in candidates]
        samples = {title: rows.listed_words(title) for title in titles}
        if self._has_hubs:
            ends = [title for role in ENDS for title in rows.named(role) or ()] or usual_ends
            first_cells = {title: cells[:SAMPLE_ROWS] for title, cells in samples.items()}
            ends = ends or hub_demands.site_titles(first_cells, self._sites)
            ends = list(map(rows.use, ends, ENDS[-len(ends) :]))
        elif not (ends := named_ends(rows, ENDS, usual_ends)):
            how = naming(*((role, "NAME") for role in ENDS))
            raise InputError(
                f"cannot tell which of {headings.listing(rows.titles)} are the ends; use {how}"
            )
        codes, words = demand_tables.coded(map(rows.listed_words, ends))
        name, volumes = demand_tables.id_and_volumes(rows, samples)
        return Listed(rows, codes, words, id=name, volumes=volumes, limits=titles)

    def _from_graph_file(self, source: Source) -> Listed:
        pairs, words, details = stored_demands(source, self._side.options.one_based)
        if pairs is None:
            raise InputError("the file has no /demands")
        if words is None:
            pairs, ids = names.from_integers(pairs)
            words = list(map(str, ids.tolist()))
        return demand_tables.of_codes(pairs, words, details, "/demands[{}]".format, self._side)
