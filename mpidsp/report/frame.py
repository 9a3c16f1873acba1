"""A result as a pandas frame, by name."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..results.batches import pair_columns
from ..results.columns import COLUMNS
from ..results.data import ResultData
from ..results.status import Status
from . import fields
from .rows import described


def frame(result: ResultData, runs: Sequence[range], paths: bool) -> Any:
    try:
        import pandas as pd
    except ImportError:
        raise InputError("to_pandas needs pandas: run `pip install pandas`") from None

    def named(vertices: Array, word: Callable[[int], str]) -> Any:
        used = np.flatnonzero(np.bincount(vertices))
        codes = np.zeros(result.vertices.count, np.int32)
        codes[used], words = pd.factorize(pd.Index(list(map(word, used.tolist())), dtype=str))
        return pd.Categorical.from_codes(codes[vertices], words)

    read = [(np.empty(0, np.int64), result.columns(slice(0, 0))), *pair_columns(result, runs)]
    rows = np.concatenate([numbers for numbers, _ in read])
    columns = {name: np.concatenate([part.pop(name) for _, part in read]) for name in [*read[0][1]]}
    result.require_vertices(columns, "pairs/source", "pairs/sink")
    columns.setdefault("pairs/shared", np.zeros(len(rows), np.int32))
    source, sink, vertices = columns["pairs/source"], columns["pairs/sink"], result.vertices
    table = {}
    for suffix, word in (("", vertices.display), ("_id", vertices.id)):
        table[f"source{suffix}"] = named(source, partial(fields.source_text, result, word=word))
        table[f"sink{suffix}"] = named(sink, word)
    if result.question.existing:
        table["name"] = [result.audit.services[row].name for row in rows.tolist()]
    status = pd.Categorical.from_codes(result.grading.of(columns, rows), [s.word for s in Status])
    table["status"] = status.set_categories([each.word for each in result.grading.statuses])
    table |= {c.name: columns[c.dataset] for c in COLUMNS if c.is_exported and c.dataset in columns}
    if result.demands is not None and result.demands.volume is not None:
        table["volume"] = result.demands.volumes_of(rows, unknown=np.nan)
    of_limits = {
        cell.name: np.moveaxis(columns[cell.dataset], 0, -1)[cell.place]
        for cell in fields.limit_cells(result)
    }
    if paths:
        lacking = [field for field in fields.flat(result) if field.name not in table | of_limits]
        further: dict[str, list[Any]] = {field.name: [] for field in lacking}
        for row in described(result, runs):
            for field in lacking:
                further[field.name].append(field.value(row))
        table |= {
            name: np.array(column, float) if name.endswith("_cost") else np.fromiter(column, object)
            for name, column in further.items()
        }
    return pd.DataFrame(table | of_limits, pd.Index(rows, name="row"), copy=False)
