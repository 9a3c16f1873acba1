"""Data that follows a YANG model, whether it came as JSON or as XML."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

from ... import limits
from . import nested

Tree = dict[str, Any]
Leaves = dict[tuple[str, ...], Any]
"""Plain values and lists of them, by their paths."""


def bare(name: str) -> str:
    """Any name may start with its module's, and a colon."""
    return name.rpartition(":")[2]


def trees(value: Any) -> list[Tree]:
    """The objects in a value, with bare keys."""
    items = (item for item in nested.listed(value) if isinstance(item, dict))
    return [{bare(key): part for key, part in item.items()} for item in items]


def below(tree: Tree, *path: str) -> list[Tree]:
    """The objects at the end of a path."""
    found = [tree]
    for key in path:
        found = [inner for outer in found for inner in trees(outer.get(key))]
    return found


def leaves(tree: Tree) -> Leaves:
    """A leaf of the type `empty` is true by being there."""

    def pairs() -> Iterator[tuple[tuple[str, ...], Any]]:
        for path, value in nested.leaves(tree):
            keys = _bare_keys(path)
            is_flag = value == [None] or (value == "" and keys[-1].startswith(("is-", "pseudo")))
            yield keys, "true" if is_flag else value

    return nested.gathered(pairs())


@lru_cache(maxsize=limits.ATTRIBUTES)
def _bare_keys(path: nested.Path) -> tuple[str, ...]:
    return tuple(map(bare, nested.keys_of(path))) or ("",)


def by_short_names(values: Leaves, parts: Collection[str]) -> dict[str, Any]:
    """The outermost leaf of a name goes by that alone, and others by the end of their path.

    A leaf in one of the `parts`, which describe something else, starts with the part's name.
    """
    names: dict[str, tuple[str, ...]] = {}
    for path in sorted(values, key=len):
        part = [key for key in path[:-1] if key in parts][:1]
        length = 1
        while (name := ".".join([*part, *path[-length:]])) in names and length < len(path):
            length += 1
        names[name] = path
    order = {path: position for position, path in enumerate(values)}
    return {name: values[names[name]] for name in sorted(names, key=lambda n: order[names[n]])}
