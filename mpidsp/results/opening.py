"""Opens a result file, and checks that it has the datasets and shapes that its attributes imply."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

import h5py
import numpy as np

from ..errors import InputError
from ..formats.hdf5 import details
from ..paths.question import DISJOINT, MAX_K, Question
from ..storage import checksums
from ..storage.atomic import PathLike
from ..storage.reading import checked_dataset, checked_object, open_hdf5, reading
from .data import DamagedResult, ResultData
from .schema import FORMAT, RAGGED, VERSION, Schema

_Result = TypeVar("_Result", bound=ResultData)

_ATTRIBUTES: dict[str, tuple[type, Callable[[Any], bool]]] = {
    "k": (int, lambda k: 0 < k <= MAX_K),
    "vertices": (int, lambda n: 0 < n < 2**31),
    "disjoint": (str, lambda word: word in DISJOINT),
    "paths": (str, lambda word: word in ("full", "compact")),
    "allow_shared": (int, lambda flag: flag in (0, 1)),
    "directed": (int, lambda flag: flag in (0, 1)),
    "from_matrix": (int, lambda flag: flag in (0, 1)),
    "cost_scale": (float, lambda scale: 0 < scale < math.inf),
}
_FURTHER = (*details.GROUPS, "avoided", "existing")
"""These are checked when they are read."""
_GROUPS = ("pairs", "paths", "cuts", "risks", "trees", "asked", "vertices", "timings", *_FURTHER)
_ADVICE = "; solving GRAPH writes GRAPH.pairs.h5"
_VERTEX_KINDS = {"name": "O", "label": "O", "x": "f", "y": "f", "transit": "biu"}


class StoredDataset:
    """A dataset that is read as far as it is sliced. A failed read is an InputError."""

    def __init__(self, dataset: h5py.Dataset, path: str, decode: bool = True) -> None:
        is_text = decode and h5py.check_string_dtype(dataset.dtype) is not None
        self.shape, self.dtype = dataset.shape, np.dtype(object) if is_text else dataset.dtype
        self._values = dataset.asstr("utf-8", "replace") if is_text else dataset
        self._file, self._path, self._name = dataset.file, path, dataset.name

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: Any) -> Any:
        try:
            return self._values[index]
        except Exception:
            if not self._file:
                raise InputError("the result has been closed", file=self._path) from None
            with reading(self._path, self._name):
                raise

    @property
    def stored(self) -> StoredDataset:
        """The same, with any text as the bytes in the file."""
        return StoredDataset(self._file[self._name], self._path, decode=False)

    def close_file(self) -> None:
        self._file.close()


def open_as(kind: type[_Result], path: PathLike) -> _Result:
    """Rows are read when asked for. The caller tells of the result's warnings."""
    path = os.fspath(path)
    with ExitStack() as stack, reading(path):
        file = stack.enter_context(open_hdf5(path, advice=_ADVICE))
        attributes = {name: _plain(value) for name, value in file.attrs.items()}
        _check_attributes(path, attributes)
        try:
            recorded = checksums.recorded(attributes)
        except ValueError:
            raise DamagedResult("the attribute 'checksums' is damaged", file=path) from None
        attributes.pop(checksums.ATTRIBUTE, None)
        datasets = {}
        for group in _GROUPS:
            members = checked_object(file, group)
            for member in members if isinstance(members, h5py.Group) else ():
                dataset = checked_dataset(file, f"{group}/{member}")
                datasets[f"{group}/{member}"] = StoredDataset(dataset, path)
        _check_shapes(path, attributes, datasets)
        stack.pop_all()
    return kind(datasets, attributes, path, recorded)


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def _check_attributes(path: str, attributes: dict[str, Any]) -> None:
    if str(attributes.get("format")) != FORMAT:
        raise InputError(f"this is not an mpidsp result{_ADVICE}", file=path)
    version = attributes.get("version")
    if not isinstance(version, int) or not 1 <= version <= VERSION:
        raise InputError(
            f"the result has version {version}, but this mpidsp reads version {VERSION}; "
            "upgrade mpidsp",
            file=path,
        )
    for name, (kind, is_sound) in _ATTRIBUTES.items():
        value = attributes.get(name)
        if not isinstance(value, kind) or not is_sound(value):
            raise DamagedResult(f"the attribute {name!r} is missing or damaged", file=path)
    if "limit" in attributes and not _has_sound_limits(attributes):
        raise DamagedResult("the attribute 'limit' is damaged", file=path)
    if not isinstance(attributes.get("shortest_first", False), int):
        raise DamagedResult("the attribute 'shortest_first' is damaged", file=path)
    with suppress(ValueError, TypeError):
        hubs = Question.of(attributes).hubs
        if sorted({*hubs}) == [*hubs] and all(0 <= hub < attributes["vertices"] for hub in hubs):
            return
    raise DamagedResult("the attribute 'hubs' or 'effort' is damaged", file=path)


def _has_sound_limits(attributes: dict[str, Any]) -> bool:
    """Each row has the sums of two paths, and limits are told apart by their names."""
    try:
        limits = Question.of({"disjoint": "edge", "k": 2, "limit": str(attributes["limit"])}).limit
    except (ValueError, TypeError, OverflowError):
        return False
    names = {limit.name for limit in limits if limit.value >= 0}
    return attributes["k"] == 2 and 0 < len(names) == len(limits)


def _check_shapes(
    path: str, attributes: dict[str, Any], datasets: dict[str, StoredDataset]
) -> None:
    def shape_of(name: str, dimensions: int = 1) -> tuple[int, ...]:
        if name not in datasets:
            raise DamagedResult(f"/{name} is missing", file=path)
        if len(datasets[name].shape) != dimensions:
            raise DamagedResult(f"/{name} has the wrong shape, {datasets[name].shape}", file=path)
        return datasets[name].shape

    compact = attributes["paths"] == "compact"
    sources, size = shape_of("trees/parent", 2) if compact else (0, 0)
    (rows,) = shape_of("pairs/sink")
    schema = Schema(
        rows, sources, size, Question.of(attributes), compact, version=attributes["version"]
    )
    totals = {g: shape_of(f"{g}/{next(iter(RAGGED[g]))}")[0] for g in schema.lists_per_row()}
    wanted = schema.fixed() | schema.ragged(totals)
    if compact:
        wanted["trees/source"] = (sources,), np.dtype(np.int32)
        if Question.of(attributes).beyond_trees() or size < attributes["vertices"]:
            raise DamagedResult("/trees does not fit the attributes 'k' and 'vertices'", file=path)
    if any(name.startswith("asked/") for name in datasets):
        wanted |= {n: (shape_of(n), np.dtype(np.int32)) for n in ("asked/sources", "asked/sinks")}
        if "asked/offsets" in datasets:
            wanted["asked/offsets"] = (len(datasets["asked/sources"]) + 1,), np.dtype(np.int64)
    if "pairs/limit" in datasets and "limit" not in attributes:
        raise DamagedResult("the attribute 'limit' is missing", file=path)
    for column, kinds in _VERTEX_KINDS.items():
        if (name := f"vertices/{column}") in datasets:
            dtype = datasets[name].dtype
            if dtype.kind not in kinds:
                raise DamagedResult(f"/{name} holds values of the wrong type, {dtype}", file=path)
            wanted[name] = (attributes["vertices"],), dtype
    if ("vertices/x" in datasets) != ("vertices/y" in datasets):
        raise DamagedResult("/vertices has only one of the coordinates x and y", file=path)
    if "pairs/shared" in datasets and not attributes["allow_shared"]:
        raise DamagedResult("/pairs/shared does not fit the attribute 'allow_shared'", file=path)
    for name in [name for name in datasets if name not in wanted]:
        is_checked_later = name.split("/")[0] in _FURTHER and datasets[name].shape
        if not name.startswith("timings/") and not is_checked_later:
            del datasets[name]  # added by another program, and in a shape that nobody has checked
    for name, (shape, dtype) in wanted.items():
        if shape_of(name, len(shape)) != shape or datasets[name].dtype.kind != dtype.kind:
            found = f"{datasets[name].dtype} in shape {datasets[name].shape}"
            raise DamagedResult(
                f"/{name} holds {found}, but should hold {dtype} in {shape}", file=path
            )
