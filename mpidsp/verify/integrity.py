"""Whether a result is whole: it has the rows that were asked for, and the bytes as written."""

import numpy as np

from ..arrays import Array, offsets_of
from ..parallel.team import Team
from ..results.data import DamagedResult, ResultData
from ..results.wording import name
from ..storage import checksums
from ..text import printable
from .findings import Fault, Findings
from .rows import StoredRows


class Asked:
    """The (source, sink) pairs that were asked for, numbered in order."""

    def __init__(self, result: ResultData) -> None:
        self._vertices, self._n = result.vertices, result.vertices.count
        self._rows = len(result)
        columns = {key: result.datasets[key][:] for key in ("asked/sources", "asked/sinks")}
        result.require_vertices(columns, *columns)
        self._sources, self._sinks = (column.astype(np.int64) for column in columns.values())
        self._keys, self._may_repeat = None, result.question.existing
        if "asked/offsets" in result.datasets:
            self._offsets = result.datasets["asked/offsets"][:]
            counts = np.diff(self._offsets)
            if self._offsets[0] or (counts < 0).any() or self._offsets[-1] != len(self._sinks):
                raise result.damage("/asked/offsets is damaged")
            self._may_repeat |= bool(result.question.limit)
            self._keys = np.repeat(self._sources, counts) * self._n + self._sinks
        else:
            self._offsets = offsets_of(len(self._sinks) - np.isin(self._sources, self._sinks))

    def check(self, rows: StoredRows, before: StoredRows, findings: Findings) -> None:
        """For rows that ascend: each was asked for, and follows on from the one before."""
        if self._may_repeat and self._keys is not None:
            keys = np.append(self._keys, -1).take(rows.numbers, mode="clip")
            other = keys != rows.source.astype(np.int64) * self._n + rows.sink
            findings.add(rows.numbers, other, lambda _: "it was not asked for in this place")
            return
        ends = [np.append(before.source, rows.source), np.append(before.sink, rows.sink)]
        below, is_asked = self._locate(*ends)
        due = np.append(0, below + is_asked)[len(before.sink) : -1]
        below, is_asked = below[len(before.sink) :], is_asked[len(before.sink) :]
        findings.add(rows.numbers, ~is_asked, lambda _: "it was not asked for")
        findings.add(rows.numbers, below > due, lambda i: f"before it, {self._lack(due[i])}")

    def check_end(self, last: StoredRows) -> tuple[Fault, ...]:
        """No pair was asked for beyond the result's last row, if it has one."""
        due = int(np.sum(self._locate(last.source, last.sink)))
        due = self._rows if self._may_repeat else due
        return (Fault(None, self._lack(due)),) if due < self._offsets[-1] else ()

    def _locate(self, source: Array, sink: Array) -> tuple[Array, Array]:
        """How many asked pairs come before each of these, and whether it is one of them."""
        if self._keys is not None:
            return _search(self._keys, source.astype(np.int64) * self._n + sink)
        index, is_source = _search(self._sources, source)
        place, is_sink = _search(self._sinks, sink)
        place -= (source < sink) & _search(self._sinks, source)[1]
        return self._offsets[index] + place * is_source, is_source & is_sink

    def _lack(self, number: int) -> str:
        index = int(self._offsets.searchsorted(number, "right")) - 1
        source = self._sources[index]
        if self._keys is None:
            sink = self._sinks[self._sinks != source][number - self._offsets[index]]
        else:
            sink = self._sinks[number]
        ends = (name(self._vertices, int(vertex)) for vertex in (source, sink))
        return "the row from {} to {} is missing".format(*ends)


def _search(ascending: Array, values: Array) -> tuple[Array, Array]:
    place = ascending.searchsorted(values)
    return place, ascending.searchsorted(values, "right") > place


def check_demand_rows(result: ResultData) -> tuple[Fault, ...]:
    """Where the result says which row answers each demand, that row has the demand's ends."""
    if "traffic/row" not in result.datasets:
        return ()
    try:
        demands = result.demands
    except DamagedResult as error:
        return (Fault(None, printable(error.cause)),)
    if demands is None:
        return ()
    ends = np.column_stack([result.datasets[f"pairs/{end}"][:] for end in ("source", "sink")])
    has_row = demands.pairs[:, 0] != demands.pairs[:, 1]
    is_right = np.array_equal(demands.row >= 0, has_row)
    if is_right and np.array_equal(ends[demands.row[has_row]], demands.pairs[has_row]):
        return ()
    return (Fault(None, "/traffic/row gives a demand a row with other ends, or none"),)


def check_checksums(result: ResultData, team: Team) -> tuple[Fault, ...]:
    """The ranks share the reading of every dataset that has a checksum."""
    recorded = result.checksums
    with team.together():
        terms = {
            name: checksums.of_dataset(result.datasets[name].stored, team.rank, team.size)
            for name in recorded
            if name in result.datasets
        }
    found = checksums.merge(team.allgather(terms))
    changed = ", ".join(f"/{name}" for name in recorded if found.get(name) != recorded[name])
    cause = f"the checksum is wrong for {changed}: the file has changed since the solve wrote it"
    return (Fault(None, cause),) if changed else ()
