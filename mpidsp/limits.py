"""The limits on input, set well above real files, so that a bad file is refused quickly."""

import os
from contextlib import suppress
from functools import cache

from .errors import InputError

TEXT_BYTES = 2**32  # the road network of the USA is 1.3 GiB of DIMACS
EXPANSION = 500  # text compresses 3 to 50 times; deflate reaches 1,030 on a run of one byte
ALWAYS_EXPANDED = 2**26  # bytes that any compressed file may hold
NESTING = 100  # levels of GML lists or XML elements
COLUMNS = 100_000
ATTRIBUTES = 2_000  # different names among all links, or all sites
ATTRIBUTE_CELLS = 2 * 10**8  # those names times the links, or times the sites
ALWAYS_ATTRIBUTES = 200  # names that any number of links or sites may have
XML_ELEMENTS = 10**6  # in any file
INHERITED = 2 * 10**6  # values and groups that RFC 8345's links take from elsewhere
PER_LINK = 200  # further ones of either kind; a street from OSMnx has about 15 elements
ISOLATED_VERTICES = 10**7  # that a text file may declare beyond those its edges could touch
CELL_BYTES = 16  # of the expansion, for each cell of the rectangle around a sheet, empty or not
WORKBOOK_MEMORY = 16  # times the expansion, for the process that reads a workbook


def expanded(stored: int) -> int:
    """The bytes that a compressed file of this size may hold."""
    return max(ALWAYS_EXPANDED, EXPANSION * stored)


@cache
def memory() -> int:
    """The bytes of memory that this machine, or this container, has."""
    size = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with suppress(OSError, ValueError), open("/sys/fs/cgroup/memory.max") as file:
        size = min(size, int(file.read()))
    return size


def check_memory(needed: int, what: str, advice: str = "use a machine with more memory") -> None:
    """Refuse what cannot fit, before trying."""
    if needed > memory():
        raise InputError(
            f"{what} would need {needed / 2**30:,.1f} GiB of memory, but this machine has "
            f"{memory() / 2**30:,.1f} GiB; {advice}"
        )


def check_declared(vertices: int, edges: int) -> None:
    """Refuse a header that would make a small file into a huge graph."""
    if vertices > 2 * edges + ISOLATED_VERTICES:
        raise InputError(
            f"{vertices:,} vertices are declared for {edges:,} edges, but at most "
            f"{ISOLATED_VERTICES:,} may be without an edge; correct the count"
        )


def check_attributes(names: int, holders: str, count: int = 1) -> None:
    """Each name becomes a column with a cell for all `count` holders, even if few have it."""
    most = min(ATTRIBUTES, max(ALWAYS_ATTRIBUTES, ATTRIBUTE_CELLS // max(count, 1)))
    if names > most:
        raise InputError(
            f"the {holders} have {names:,} different attribute names, but the limit is {most:,}"
        )
