"""The one list of a result's columns, which have a value for each row (docs/result-file.md).

The schema, the attributes of `Result`, the exports and the tables that people read all follow it.
So a new column needs an entry here, an engine that puts it in `Answers.further`, and the docs.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..paths.question import Question


class Column(NamedTuple):
    name: str
    dtype: type
    meaning: str
    is_stored: Callable[[Question], bool] = lambda question: True
    since: int = 1
    """Results of earlier versions lack it."""
    is_exported: bool = True
    """False where exports give names in place of its numbers."""
    title: str | None = None
    """The heading under which `show` adds it to its table, if it is a cost."""
    shape: Callable[[Question], tuple[int, ...]] = lambda question: ()
    """Of one row's value."""

    @property
    def dataset(self) -> str:
        return f"pairs/{self.name}"


COLUMNS = (
    Column("source", np.int32, "Each row's source, as an index.", is_exported=False),
    Column("sink", np.int32, "Each row's sink, as an index.", is_exported=False),
    Column("found", np.int8, "How many paths each row has, from 0 to k."),
    Column("cost", np.float64, "The total cost of each row's k paths; inf where there are fewer."),
    Column("shortest", np.float64, "The cost of a shortest path, which need not be one of the k."),
    Column(
        "shared",
        np.int32,
        "How many edges and vertices each row's paths share; 0 without `allow_shared`.",
        is_stored=lambda question: question.allow_shared,
    ),
    Column(
        "proven",
        np.bool_,
        "Where work is limited: whether a row is proved optimal, or to have no pair.",
        is_stored=lambda question: question.may_be_unproved,
    ),
    Column(
        "bound",
        np.float64,
        "Where work is limited: a lower bound on `cost`, equal to it where proved.",
        is_stored=lambda question: question.may_be_unproved,
    ),
    Column(
        "shared_groups",
        np.int32,
        "With `srlg` and `allow_shared`: how many groups both paths touch.",
        is_stored=lambda question: question.srlg and question.allow_shared,
        is_exported=False,
    ),
    Column(
        "best_cost",
        np.float64,
        "With `existing`: the cost of the best pair found if both paths are free.",
        is_stored=lambda question: question.existing,
        title="best pair",
    ),
    Column(
        "best_proven",
        np.bool_,
        "With `existing`, where work is limited: whether no pair beats that of `best_cost`.",
        is_stored=lambda question: question.existing and question.may_be_unproved,
        since=3,
    ),
    Column(
        "given_backup_cost",
        np.float64,
        "With `existing`: the cost of the present backup; inf if there is none that works.",
        is_stored=lambda question: question.existing,
        is_exported=False,
    ),
    Column(
        "limit",
        np.float64,
        "With `limit`: each row's value of each limit; inf if it has none.",
        is_stored=lambda question: bool(question.limit),
        is_exported=False,
        shape=lambda question: (len(question.limit),),
    ),
    Column(
        "least",
        np.float64,
        "With `limit`: the least sum that any path has, for each limit by itself.",
        is_stored=lambda question: bool(question.limit),
        is_exported=False,
        shape=lambda question: (len(question.limit),),
    ),
    Column(
        "sums",
        np.float64,
        "With `limit`: for each of a row's two paths, its sums; inf if there is no such path.",
        is_stored=lambda question: bool(question.limit),
        is_exported=False,
        shape=lambda question: (2, len(question.limit)),
    ),
    Column(
        "given_backup_sums",
        np.float64,
        "With `limit` and `existing`: the sums of the present backup; inf if none works.",
        is_stored=lambda question: bool(question.limit) and question.existing,
        is_exported=False,
        shape=lambda question: (len(question.limit),),
    ),
    Column(
        "unlimited_backup_cost",
        np.float64,
        "With `limit` and `existing`: the cheapest backup's cost without limits; inf if none.",
        is_stored=lambda question: bool(question.limit) and question.existing,
    ),
)
