"""Demands whose paths start at hubs, so that each needs to name only its sink."""

import re
from collections.abc import Mapping, Sequence

from ..errors import InputError
from ..formats.parsing import headings
from ..formats.parsing.cells import RaggedTable
from ..formats.parsing.dialect import IsHeader
from ..formats.parsing.heading_row import HeadedTable, headed, is_value, ragged, sample_of
from ..formats.parsing.numerals import is_number
from ..formats.parsing.options import ReadOptions
from ..formats.parsing.table import Table
from ..formats.tables import edge_list
from ..formats.tables.stray_rows import without_strays
from .lists import MOST_TITLES, SITE_WORDS
from .side_file import SideFile
from .steering import naming
from .words import SiteWords

_SITE = re.compile(
    rf"({SITE_WORDS}|sink|target|destination|dest|to|city|town|location|customer|branch|office)s?"
    r"(id|name|code|no)?"
)
_NAMES = ("id", "name")  # of the demands, or else of their sites


def header_test(options: ReadOptions, sites: SiteWords) -> IsHeader:
    is_usual = edge_list.header_test(options)

    def is_header(cells: list[str]) -> bool:
        titles = cells[:MOST_TITLES]
        is_titled = any(_is_site(title) or headings.key(title) in _NAMES for title in titles)
        return is_usual(cells) or (is_titled and not any(map(sites.has, titles)))

    return is_header


def headed_table(table: Table, side: SideFile, sites: SiteWords) -> tuple[HeadedTable, list[int]]:
    """The rows of demands, and the one or two columns that hold their sites."""
    found = _below_header(table, side, sites)
    options, titles = side.options, found.titles()
    if named := [name for name in (options.tail_column, options.head_column) if name]:
        ends = [headings.column(name, found.header, found.width) for name in named]
    else:
        samples = {title: found.column(c) for title, c in titles.items()}
        ends = [titles[title] for title in site_titles(samples, sites)]
    cells = zip(*map(found.table.words, ends), strict=True)
    if not any("" in row and any(map(sites.has, row)) for row in cells):  # they look like footnotes
        found = without_strays(found, (ends[0], ends[-1]), options)
    return found, ends


def site_titles(samples: Mapping[str, Sequence[str]], sites: SiteWords) -> list[str]:
    """Of the one or two columns of sites, given some cells of each column.

    Where sites have numbers for names, volumes and ids look like them, and the titles decide.
    """
    titles = list(samples)[:MOST_TITLES]
    if usual := headings.ends(titles):
        return [titles[c] for c in usual]
    filled = {title: list(filter(None, samples[title])) for title in titles}
    found = [t for t, cells in filled.items() if 2 * sum(map(sites.has, cells)) >= len(cells) > 0]
    found = [t for t in found if _is_site(t) or not all(map(is_number, filled[t]))] or found
    found = [title for title in found if headings.key(title) not in _NAMES] or found
    found = found or list(filter(_is_site, titles))[:1] or titles
    if len(found) not in (1, 2):
        raise InputError(
            f"cannot tell which of {headings.listing(found)} holds the sinks; name it with "
            + naming(("demand-sink", "NAME"))
        )
    return found


def _is_site(title: str) -> bool:
    return bool(_SITE.fullmatch(headings.key(title)))


def _below_header(table: Table, side: SideFile, sites: SiteWords) -> HeadedTable:
    options, is_usual = side.options, header_test(side.options, sites)

    def is_header(cells: list[str]) -> bool:
        return side.has_named_title(cells) or is_usual(cells)

    rows = [fields for _, fields in sample_of(table)]
    if table.is_spaced and any(len(row) > 1 and sites.has(" ".join(row)) for row in rows):
        whole = [(number, [" ".join(fields)]) for number, fields in table.all_rows()]
        table = RaggedTable(whole, decimal=table.decimal, places=table.places, notes=table.notes)
        return ragged(table, options.header, is_header)
    if all(len(row) == 1 for row in rows):
        return ragged(table, options.header, is_header)
    found = headed(table, options.header, is_header, options.skip_bad_rows)
    if found.guessed is None or is_header(found.header):
        return found
    if any(sites.has(title) for title in found.header[:MOST_TITLES] if not is_value(title)):
        return headed(table, False, is_header, options.skip_bad_rows)
    side.warn_of_header(found)
    return found
