"""Attributes inside attributes, each called by its path, such as `ports.speed`."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from ... import limits
from ...errors import InputError

Path = tuple[str | int, ...]
"""Keys, and positions in lists."""

Key = TypeVar("Key")

_LONGEST_KEY = 100  # characters, since a key is repeated in every path below it


def is_nested(value: object) -> bool:
    """A list of plain values is one value, and so is a GeoJSON geometry."""
    if isinstance(value, dict):
        return not ("coordinates" in value and "type" in value)
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)


def leaves(value: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if len(path) > 2 * limits.NESTING:  # XML's levels, each of which may be a list
        raise InputError(f"objects are nested more than {2 * limits.NESTING} deep")
    if not is_nested(value):
        yield path, value
    elif isinstance(value, dict):
        for key, part in value.items():
            yield from leaves(part, (*path, str(key)[:_LONGEST_KEY]))
    else:
        for position, part in enumerate(value):
            yield from leaves(part, (*path, position))


def at(value: Any, path: Path) -> Any:
    """None if the path leads nowhere."""
    try:
        for step in path:
            value = None if isinstance(value, str) else value[step]
    except (LookupError, TypeError):
        return None
    return value


def keys_of(path: Path) -> tuple[str, ...]:
    return tuple(step for step in path if isinstance(step, str))


def title(path: Path) -> str:
    """Without positions, so that the items of a list share their columns."""
    return ".".join(keys_of(path))


def gathered(pairs: Iterable[tuple[Key, Any]]) -> dict[Key, Any]:
    """The values of a key that comes several times form a list."""
    pairs = list(pairs)
    if len(plain := dict(pairs)) == len(pairs):
        return plain
    values: dict[Key, list[Any]] = {}
    for key, value in pairs:
        values.setdefault(key, []).append(value)
    return {
        key: found[0] if len(found) == 1 else [item for each in found for item in listed(each)]
        for key, found in values.items()
    }


def listed(value: Any) -> list[Any]:
    """XML and GML do not tell a list of one from its item."""
    return value if isinstance(value, list) else [] if value in (None, "") else [value]


def flat(record: Mapping[str, Any]) -> dict[str, Any]:
    found = (leaf for key, value in record.items() for leaf in leaves(value, (key,)))
    return gathered((title(path), value) for path, value in found)
