"""What demands, routes and groups have in common: their options, their rows and their account."""

import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, option
from ..formats.building import where
from ..formats.building.attributes import Record, words_of
from ..formats.building.rows import Rows, title_in
from ..formats.detect import FORMATS, detect
from ..formats.parsing import headings, json_tree, roles
from ..formats.parsing.attributes import Attributes
from ..formats.parsing.book import book_of
from ..formats.parsing.dialect import IsHeader
from ..formats.parsing.heading_row import HeadedTable, ragged
from ..formats.parsing.numerals import plain
from ..formats.parsing.options import SIDE_OPTIONS, ReadOptions
from ..formats.parsing.source import Source, about
from ..formats.parsing.table import Table
from ..graph import Graph
from ..graph.account import Entry
from ..graph.checks import Place
from ..graph.measures import Limit
from . import frames
from .accounts import joined_account
from .steering import rerouted, spelt_for

_JOINERS = {"routes": " > ", "groups": ";"}
_TEXT = ("csv", "edges", "matrix", "metis")  # a short list of numbers may fit METIS by chance


class SideFile:
    """One reading of a file, a frame or an object. `table` is demands, routes or groups.

    `label` tells a file of groups from the others, where there are several.
    """

    def __init__(
        self,
        table: str,
        options: ReadOptions | None = None,
        graph: Graph | None = None,
        label: str = "",
    ) -> None:
        self.table, self.options = table, options or ReadOptions()
        self.graph, self._label = graph, label
        self.origin = f"the {table}"
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.account: list[Entry] = []
        self.rows: Rows | None = None
        """Those in use, with all their columns."""
        self.may_lack: Sequence[str] = ()
        """The ROLE=NAME that may be meant for another table."""
        self.limit_columns: list[tuple[str, str | None]] = []
        """Each title that the user named as a limit, with what stood after its colon, if any."""
        self.limits: dict[Limit, Array] = {}
        """Of routes: for each sum that some limit, the value of each that was returned."""
        self.own_columns: dict[str, list[str]] = {}
        """By title: a cell for each demand or route that was returned."""
        self.skipped = 0
        self._source: Source | None = None
        self._first_fault = ""
        self._table_notes: list[str] = []

    @contextmanager
    def reading(self, given: Any) -> Iterator[Source | None]:
        """Gives the source, if there is a file. All that is said meanwhile is about this input."""
        is_file = isinstance(given, str | os.PathLike)
        self.origin = os.fspath(given) if is_file else self.origin
        with spelt_for(partial(rerouted, self.table, self._label)), about(self.origin):
            self._check_options()
            self._source = Source(given, self.options.encoding) if is_file else None
            yield self._source
            self._close()

    def format(self) -> str:
        """Any text table is csv."""
        assert self._source is not None
        kind = self.options.format or detect(self._source)
        if kind not in FORMATS:
            raise InputError(f"unknown format {kind!r}; the formats are {', '.join(FORMATS)}")
        return "csv" if kind in _TEXT else kind

    @property
    def limit_texts(self) -> list[str]:
        """What the user gave the role of a limit. An empty one turns off the usual titles."""
        role = roles.LIMIT_ROLES.get(self.table)
        return [name for each, name in roles.columns(self.options.column) if each == role]

    def chosen_table(self, given: Any, is_header: IsHeader) -> Table:
        """Of a text, a workbook or a frame."""
        if self._source is None:
            book = frames.book_of(given, self.options, _JOINERS.get(self.table))
        else:
            book = book_of(self._source, self.options, is_header, is_ragged=self.table != "demands")
        table = book.choose(self.table, self.options.sheet, is_header)
        self._table_notes = table.notes
        sheets = book.account(self.origin)
        self._check_sheet(sheets)
        self.account += sheets
        self.warnings += book.warnings
        return table

    def document(self) -> Any:
        """What a file of routes or groups holds if it is JSON. None if this is a table."""
        source = self._source
        if source is None or (kind := self.format()) in ("csv", "workbook"):
            return None
        if kind != "json":
            raise InputError(
                f"this is {FORMATS[kind].what}, and no workbook or JSON; if it is a table, use "
                + option("format", "csv")
            )
        if source.suffix != ".json" and "]\n[" in source.text:  # a list on each line
            return None
        document = json_tree.parse(source.text)
        return {} if document is None else document

    def ragged_table(self, given: Any, has_usual_titles: IsHeader) -> HeadedTable:
        def is_header(cells: list[str]) -> bool:
            return self.has_named_title(cells) or has_usual_titles(cells)

        return ragged(self.chosen_table(given, is_header), self.options.header, is_header)

    def inherit_aliases(self, texts: Iterable[str]) -> None:
        """The graph's. Its vertices know their own, and a link that lost its id is not left out."""
        inherited = (text for text in texts if not re.match(r"site:|link:.*=\s*$", text))
        self.options = replace(self.options, alias=(*inherited, *self.options.alias))

    def has_named_title(self, cells: Sequence[str]) -> bool:
        """Whether a row has a title that the user named, which makes it the header."""
        names = [name for _, name in roles.columns(self.options.column)]
        names += (text.rpartition(":")[0] for text in self.limit_texts)
        names += (where.condition(text, "where").title for text in self.options.where)
        return any(headings.find(name, cells) for name in names if name and not name.isdecimal())

    def warn_of_header(self, found: HeadedTable) -> None:
        """Where its words are unknown."""
        self.warnings.append(
            f"{found.table.at(found.guessed or 0)} names no vertex, so it is taken as the header "
            f"({option('header', True)} confirms that)"
        )

    def record_rows(
        self, records: Sequence[Record], place: Place, whole: Collection[str] = ()
    ) -> Rows:
        """Objects as a table. Nested attributes are columns too, but for the `whole`."""
        self.options.refuse(("header", "delimiter", "decimal", "sheet"), "what is no table")
        words = words_of(records, self.table, whole)
        return self.open_rows(Attributes(self.table, len(records), words, place, parse=plain))

    def table_rows(self, found: HeadedTable) -> Rows:
        self.warnings += (*found.warnings, *found.about_marked("where", self.options.where))
        attributes = found.attributes(self.table)
        attributes.numbers = {
            title: partial(found.table.numbers, c, repr(title))
            for title, c in found.titles().items()
        }
        return self.open_rows(attributes)

    def open_rows(self, attributes: Attributes) -> Rows:
        attributes.file = self.origin
        column = [
            text
            for text in self.options.column
            if text not in self.may_lack or title_in(attributes, text.partition("=")[2])
        ]
        limit_role = roles.LIMIT_ROLES.get(self.table)
        limits = [_title_and_sum(text, attributes) for text in self.limit_texts if text]
        column = [text for text in column if text.partition("=")[0] != limit_role]
        column += (f"{limit_role}={title}" for title, name in limits if name != "")
        rows = self.rows = Rows(
            attributes, replace(self.options, column=tuple(column)), self.notes, self.warnings
        )
        asker = option("column", f"{limit_role}=NAME")
        self.limit_columns = [(rows.title(title, asker), name) for title, name in limits]
        return rows

    def filtered(self, rows: Rows, continues: Sequence[bool] = ()) -> list[int]:
        """Apply `where`, and give the positions of the rows that it keeps.

        A row that `continues` the one above goes with it, unless it has a value of its own.
        """
        where.apply(rows, self.options.where)
        every = np.arange(rows.attributes.count)
        if rows.kept is not None and any(continues):
            is_kept = np.isin(every, rows.kept)
            tested = [rows.listed_words(t) for t in rows.titles if "filter" in rows.roles(t)]
            for row in every[1:].tolist():
                if continues[row] and not any(column[row] for column in tested):
                    is_kept[row] = is_kept[row - 1]
            rows.kept = np.flatnonzero(is_kept)
        return rows.of(every).tolist()

    def own_words(self) -> dict[str, Sequence[str]]:
        """The columns that mean nothing to the solve, with a cell for each row of the file.

        A long list has none, as it is not read as text. Nor has an export, whose further columns
        are the answers of another solve.
        """
        rows = self.rows
        if rows is None or not rows.counts_values or {"source_id", "found"} <= {*rows.titles}:
            return {}
        titles = [title for title in rows.titles if set(rows.roles(title)) <= {"filter"}]
        return {title: words for title in titles if any(words := rows.listed_words(title))}

    def bad_row(self, fault: str, place: str, advice: str = "") -> None:
        """Refuse it, unless such rows are to be skipped."""
        if not self.options.skip_bad_rows:
            doubts = "".join(f" ({doubt})" for doubt in self._decoding_doubts)
            parts = fault + doubts, advice, f"{option('skip_bad_rows', True)} leaves it out"
            raise InputError("; ".join(filter(None, parts)), place) from None
        self._first_fault = self._first_fault or f"{place}: {fault}"
        self.skipped += 1

    def note_left_out(self, count: int, what: str) -> None:
        if count:
            self.notes.append(f"{count:,} of the {what} are left out with their sites or links")

    def _check_options(self) -> None:
        self.options.allow(SIDE_OPTIONS[self.table], f"the {self.table}")
        own = roles.ROLES[self.table]
        for role, _ in roles.columns(self.options.column):
            if role not in own and not (self.table == "groups" and role in roles.SITE_IN_GROUP):
                raise InputError(f"the {self.table} have no role {role}, but {', '.join(own)}")

    def _check_sheet(self, sheets: Sequence[Entry]) -> None:
        """In the graph's own workbook, the sheet of links looks much like one of demands."""
        if self.graph is None or self.options.sheet is not None:
            return
        joined = joined_account(self.graph.origin, (*self.graph.account, *sheets))
        own = [entry for entry in joined if entry.table == "sheets" and not entry.file]
        unused = [repr(entry.name) for entry in own if not entry.roles]
        for entry in own:
            if unused and self.table in entry.roles and entry.roles[0] in ("links", "sites"):
                raise InputError(
                    f"cannot tell which sheet has the {self.table}, as {entry.name!r} has the "
                    f"{entry.roles[0]}; choose it, or one of {headings.listing(unused, 40)}, with "
                    + option("sheet", "NAME")
                )

    @property
    def _decoding_doubts(self) -> list[str]:
        return self._source.warnings if self._source else []

    def _close(self) -> None:
        if self.skipped:
            self.warnings.append(
                f"what cannot be read is skipped ({self.skipped:,} in all), such as "
                + self._first_fault
            )
        if self.rows is not None:
            self.account[:0] = self.rows.account()
            self.notes += self._about_ids(self.rows)
        self.warnings = self._with_origin([*self._decoding_doubts, *self.warnings])
        self.notes = self._with_origin([*self._table_notes, *self.notes])

    def _about_ids(self, rows: Rows) -> Iterator[str]:
        """A first column that is unused, and differs in every row."""
        role = {"demands": "demand-id", "routes": "route-id"}.get(self.table)
        if not role or not rows.counts_values or not rows.titles or rows.roles(rows.titles[0]):
            return
        is_open = rows.named(role) is None and not any(role in rows.roles(t) for t in rows.titles)
        if is_open and len(rows.coded(title := rows.titles[0])[1]) == len(rows) > 1:
            yield f"if {title!r} names the {self.table}, use {option('column', f'{role}={title}')}"

    def _with_origin(self, remarks: Iterable[str]) -> list[str]:
        return [f"{self.origin}: {remark}" for remark in dict.fromkeys(remarks)]


def _title_and_sum(text: str, attributes: Attributes) -> tuple[str, str | None]:
    """The parts of TITLE or TITLE:SUM, either of which may itself hold a colon."""
    if text in attributes.words or ":" not in text:
        return text, None
    cuts = [(text[: colon.start()], text[colon.end() :]) for colon in re.finditer(":", text)]
    title, name = next((cut for cut in cuts[::-1] if title_in(attributes, cut[0])), cuts[-1])
    return title.strip(), name.strip()
