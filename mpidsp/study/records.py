"""A study's folder: one JSON file for each point, with all its repeats."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..arrays import spans
from ..errors import InputError, RunError
from ..result import open_quietly
from ..results.data import ResultData
from ..storage.atomic import replacing
from ..text import counted
from .problems import Weak

FORMAT = "mpidsp-scaling 2"
_READABLE = ("mpidsp-scaling 1", FORMAT)  # the first has no threads and no weak scaling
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
    threads: int = 1
    weak: Weak | None = None
    size: int | None = None
    """In weak scaling, the number of vertices or sources."""

    @property
    def cores(self) -> int:
        return self.ranks * self.threads

    @property
    def work(self) -> int:
        """In a unit that serves only to compare the points of one engine."""
        return self.size ** self.weak.power(self.engine) if self.weak and self.size else 1

    @property
    def oversubscribed(self) -> bool:
        return self.placement["oversubscribed"]

    @property
    def name(self) -> str:
        threads = f" of {self.threads} threads" if self.threads > 1 else ""
        return f"{self.engine} on {counted(self.ranks, 'rank')}{threads}"

    def save(self, folder: Path) -> None:
        layout = f"{self.ranks}x{self.threads}" if self.threads > 1 else str(self.ranks)
        path = folder / f"{self.engine}-{'serial' if self.is_reference else layout}.run.json"
        fields = self._asdict() | {"weak": self.weak and self.weak.stored()}
        with replacing(path) as partial:
            Path(partial).write_text(json.dumps({"format": FORMAT} | fields))


def read_run(path: Path) -> dict[str, Any]:
    """All that a study keeps of a result file."""
    with open_quietly(path) as result:
        run = {name: result.datasets[f"timings/{name}"][:].tolist() for name in _TIMINGS}
        run |= {name: result.attributes[name] for name in _ATTRIBUTES}
        run["costs"] = _digest(result, ("pairs/",))
        run["paths"] = _digest(result, ("paths/", "cuts/", "trees/"))
    return run


def slowest(run: dict[str, Any]) -> float:
    """The seconds of the run's slowest rank."""
    return max(map(sum, run["seconds"]))


def load(folder: Path) -> list[Record]:
    records = []
    for path in folder.glob("*.run.json"):
        try:
            fields = json.loads(path.read_text())
            if fields.pop("format") not in _READABLE:
                raise ValueError(f"its format is not {FORMAT!r}")
            weak = fields.pop("weak", None)
            record = Record(**fields, weak=weak and Weak(*weak))
            wanted = {*_TIMINGS, *_ATTRIBUTES, "costs", "paths", "wall"}
            if not record.runs or any(wanted - run.keys() for run in record.runs):
                raise ValueError("a run is incomplete")
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise InputError(f"{path}: this is not a record of a scaling study: {error}") from None
        records.append(record)
    return sorted(records, key=lambda record: (record.engine, record.threads, record.ranks))


def check_one_study(folder: Path, records: Sequence[Record]) -> None:
    graphs: dict[int | None, str] = {}
    for record in records:
        if record.weak != records[0].weak:
            raise InputError(f"{folder}: it holds a study that scales the problem in another way")
        generated = record.size if record.weak and record.weak.grows == "vertices" else None
        found = [run["fingerprint"] for run in record.runs]
        is_other = any(graphs.setdefault(generated, each) != each for each in found)
        if is_other or record.options != records[0].options:
            raise InputError(f"{folder}: it holds a study of another graph or other options")


def check_agreement(folder: Path, records: Sequence[Record]) -> None:
    """Runs of a problem have the same costs, and an engine's the same paths: ties may differ."""
    check_one_study(folder, records)
    first_of: dict[tuple[object, ...], Record] = {}
    for record in records:
        for part, alike in (("costs", (record.size,)), ("paths", (record.size, record.engine))):
            other = first_of.setdefault(alike, record)
            if any(run[part] != other.runs[0][part] for run in record.runs):
                whose = "its first run" if other is record else other.name
                raise RunError(
                    f"{folder}: the {part} of {record.name} differ from those of {whose}"
                )


def _digest(result: ResultData, groups: tuple[str, ...]) -> str:
    digest = hashlib.sha256()
    for name in sorted(name for name in result.datasets if name.startswith(groups)):
        dataset = result.datasets[name]
        width = dataset.shape[1] if len(dataset.shape) > 1 else 1
        for part in spans(0, len(dataset), _VALUES_AT_ONCE // width):
            digest.update(dataset[part].tobytes())
    return digest.hexdigest()
