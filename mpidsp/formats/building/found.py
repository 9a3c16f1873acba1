"""What a reader hands over besides the ends of its edges."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...arrays import Array
from ...graph import Vertices
from ...graph.account import Entry
from ...graph.checks import Place
from ...graph.details import DemandDetails, Details

Columns = Mapping[str, Callable[[], Array]]
"""Edge attributes by name, as plain numbers. One that holds anything else raises InputError."""

Parse = Callable[[Sequence[str], str, Place], Array]
"""Reads numerals, given what to call them and where each one stands."""


class Member(NamedTuple):
    """A link or a site in a risk group."""

    name: str
    number: int
    column: str = ""
    """Starts the group's name, where several columns hold groups."""


@dataclass
class Found:
    """What any file may say, besides its edges."""

    vertices: Vertices
    directed: bool | None = None
    """None where the file does not say."""
    on_earth: bool = True
    """False where the coordinates are known not to be longitude and latitude."""
    cost_names: list[str] | None = None
    """The columns that may serve as the cost unasked, where the format settles that."""
    source: int | None = None
    sinks: Array | None = None
    demands: Array | None = None
    demand_details: DemandDetails = field(default_factory=DemandDetails)
    details: Details = field(default_factory=Details)
    """Ids, drawn routes and groups that the format itself gives, by position among its edges."""
    words: Mapping[str, Callable[[], Sequence[str]]] = field(default_factory=dict)
    """Each column or attribute of the edges, as the text in the file."""
    header: Sequence[str] = ()
    """The titles of all columns by position, the ends' too, where the file has such an order."""
    roles: dict[str, str] = field(default_factory=dict)
    """By title, the columns that the reader itself has acted on or made, such as the ends'."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By title, the units that the format defines for columns whose titles do not show them."""
    datasets: Mapping[str, str] = field(default_factory=dict)
    """By title, the paths of the columns that are datasets of an HDF5 file."""
    account: list[Entry] = field(default_factory=list)
    """Of all but the links' columns."""
    site_groups: list[Member] = field(default_factory=list)
    respelt: set[str] = field(default_factory=set)
    """The old names of aliases that are not of vertices, but of rows in a table of sites."""
    kept_sites: Array | None = None
    """A flag for each vertex, once a filter has been applied."""
    parse: Parse | None = None
    """How the file writes numbers, such as `Table.parse`. By default, with either decimal mark."""
    is_stored: bool = False
    """Whether this is a graph file, whose columns were interpreted when it was written."""
    counts_values: bool = True
    """Whether the account may read unused columns for their values."""
    is_free_form: bool = False
    """Whether edges may carry any attributes, so that stray numbers are no reason to refuse."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
