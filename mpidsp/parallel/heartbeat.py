"""Lets a thread attend to other things in the middle of a long search.

The search calls `beat` wherever it may be abandoned. A listener can report progress from there, or
end the search by raising. It never changes what a search finds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

T = TypeVar("T")

INTERVAL = 0.02
"""The seconds between two looks at progress and at requests to stop."""

_listener: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)


def beat() -> None:
    """Call this thread's listener, if it has one."""
    if (listener := _listener.get()) is not None:
        listener()


def wait_for(future: Future[T]) -> T:
    """Beat until another thread has the result.

    This waits on a bare lock. Ctrl-C inside `concurrent.futures.wait` can leave one of its locks
    held, and the other thread would then never finish.
    """
    pending = Lock()
    pending.acquire()
    future.add_done_callback(lambda _: pending.release())
    while not pending.acquire(timeout=INTERVAL):
        beat()
    return future.result()


@contextmanager
def listening(listener: Callable[[], None]) -> Iterator[None]:
    """During a block, hear the beats of this thread."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
