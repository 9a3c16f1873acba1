"""A study's folder: one JSON file for each engine and rank count, with all its repeats."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import mpidsp
from mpidsp.arrays import spans
from mpidsp.errors import InputError, RunError
from mpidsp.storage.atomic import replacing

FORMAT = "mpidsp-scaling 1"
_TIMINGS = ("phase", "seconds", "communication", "io", "bytes_sent", "messages", "peak_memory")
_ATTRIBUTES = (
    *("graph", "fingerprint", "vertices", "edges"),
    *("grid", "kernel", "program_version", "mpi_version"),
)
_VALUES_AT_ONCE = 2**22


class Record(NamedTuple):
    engine: str
    ranks: int
    is_reference: bool
    """Whether it was run only to find the best serial method."""
    options: list[str]
    launcher: str
    placement: dict[str, Any]
    warm_ups: int
    runs: list[dict[str, Any]]

    @property
    def name(self) -> str:
        return f"{self.engine} on {self.ranks} rank{'s' * (self.ranks > 1)}"

    def save(self, folder: Path) -> None:
        path = folder / f"{self.engine}-{'serial' if self.is_reference else self.ranks}.run.json"
        with replacing(path) as partial:
            Path(partial).write_text(json.dumps({"format": FORMAT} | self._asdict()))


def read_run(path: Path) -> dict[str, Any]:
    """All that a study keeps of a result file."""
    with mpidsp.open_result(path) as result:
        run = {name: result.datasets[f"timings/{name}"][:].tolist() for name in _TIMINGS}
        run |= {name: result.attributes[name] for name in _ATTRIBUTES}
        run["costs"] = _digest(result, ("pairs/",))
        run["paths"] = _digest(result, ("paths/", "cuts/", "trees/"))
    return run


def load(folder: Path) -> list[Record]:
    records = []
    for path in folder.glob("*.run.json"):
        try:
            fields = json.loads(path.read_text())
            if fields.pop("format") != FORMAT:
                raise ValueError(f"its format is not {FORMAT!r}")
            record = Record(**fields)
            wanted = {*_TIMINGS, *_ATTRIBUTES, "costs", "paths", "wall"}
            if not record.runs or any(wanted - run.keys() for run in record.runs):
                raise ValueError("a run is incomplete")
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise InputError(f"{path}: this is not a record of a scaling study: {error}") from None
        records.append(record)
    return sorted(records, key=lambda record: (record.engine, record.ranks))


def check_one_study(folder: Path, records: Sequence[Record]) -> None:
    if len({(record.runs[0]["fingerprint"], *record.options) for record in records}) > 1:
        raise InputError(f"{folder}: it holds a study of another graph or other options")


def check_agreement(folder: Path, records: Sequence[Record]) -> None:
    """All runs have the same costs, and an engine's the same paths. Engines differ on ties."""
    check_one_study(folder, records)
    first_of: dict[str, Record] = {}
    for record in records:
        own = first_of.setdefault(record.engine, record)
        for part, other in (("costs", records[0]), ("paths", own)):
            if any(run[part] != other.runs[0][part] for run in record.runs):
                whose = "its first run" if other is record else other.name
                raise RunError(
                    f"{folder}: the {part} of {record.name} differ from those of {whose}"
                )


def _digest(result: mpidsp.Result, groups: tuple[str, ...]) -> str:
    digest = hashlib.sha256()
    for name in sorted(name for name in result.datasets if name.startswith(groups)):
        dataset = result.datasets[name]
        width = dataset.shape[1] if len(dataset.shape) > 1 else 1
        for part in spans(0, len(dataset), _VALUES_AT_ONCE // width):
            digest.update(dataset[part].tobytes())
    return digest.hexdigest()
