"""Shortest pairs of disjoint paths to every sink, in parallel with MPI."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import __version__

if TYPE_CHECKING:
    from .api import solve
    from .errors import InputError, InputWarning, MpidspError, RunError, Stopped
    from .inputs import Graph, read_graph
    from .result import Result, open_result
    from .results.records import Cut, Pair, PresentBackup, Protection
    from .router import Router
    from .verify import verify_result

# Names load on first use, so that importing the package starts neither MPI nor NumPy.
_HOMES = {
    "api": ("solve",),
    "errors": ("InputError", "InputWarning", "MpidspError", "RunError", "Stopped"),
    "inputs": ("Graph", "read_graph"),
    "result": ("Result", "open_result"),
    "results.records": ("Cut", "Pair", "PresentBackup", "Protection"),
    "router": ("Router",),
    "verify": ("verify_result",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
