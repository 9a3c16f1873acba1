"""A communicator whose messages are metered and never too large, and whose ranks fail together.

A collective counts as one message of its buffer's size on every rank that takes part, which is
what each rank passes on in a pipelined broadcast or reduction.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ..arrays import Array, offsets_of, spans
from ..errors import MpidspError, RunError
from .meter import Meter
from .threads import Threads, allotment, shares

if TYPE_CHECKING:
    from mpi4py import MPI

T = TypeVar("T")

MESSAGE_LIMIT = 2**30  # bytes; before MPI-4, counts and displacements are 32-bit


class Team:
    def __init__(self, comm: MPI.Intracomm, meter: Meter | None = None) -> None:
        from mpi4py import MPI  # not sooner, since importing it starts MPI

        self.mpi, self.comm = MPI, comm
        self.node = MPI.Get_processor_name()
        self.rank, self.size = comm.rank, comm.size
        self.meter = meter or Meter()
        self.threads = Threads()

    def split(self, colour: int, key: int) -> Team:
        with self.meter.timing("communication"):
            return Team(self.comm.Split(colour, key), self.meter)  # type: ignore[arg-type]

    def free(self) -> None:
        self.comm.Free()

    def bcast_array(self, array: Array, root: int = 0) -> None:
        """Fill a contiguous array with the root's."""
        for part in self._parts(_bytes(array)):
            with self._sending(part.nbytes):
                self.comm.Bcast(part, root)

    def ibcast(self, array: Array, root: int) -> list[MPI.Request]:
        """Start `bcast_array`. Until `waitall`, the root may read the array, and no rank write."""
        requests = []
        for part in self._parts(_bytes(array)):
            with self._sending(part.nbytes):
                requests.append(self.comm.Ibcast(part, root))
        return requests

    def allreduce(self, array: Array, operation: str = "min") -> Array:
        """Combine a contiguous array over the ranks, in place."""
        for part in self._parts(array.reshape(-1)):
            with self._sending(part.nbytes):
                self.comm.Allreduce(self.mpi.IN_PLACE, part, getattr(self.mpi, operation.upper()))
        return array

    def any(self, *flags: bool) -> list[bool]:
        """For each flag, whether some rank raises it."""
        return [bool(flag) for flag in self.allreduce(np.array(flags, np.int32), "max")]

    def bcast(self, value: T, root: int = 0) -> T:
        """The root's Python object. The other ranks' argument is ignored."""
        if self.size == 1:
            return value
        content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL) if self.rank == root else b""
        length = np.array([len(content)], np.int64)
        self.bcast_array(length, root)
        buffer = np.frombuffer(content, np.uint8) if content else np.empty(length[0], np.uint8)
        self.bcast_array(buffer, root)
        return value if self.rank == root else pickle.loads(buffer.data)

    def gather(self, value: T) -> list[T]:
        """Every rank's Python object. Only rank 0 is sure to get them."""
        return self.allgather(value, everywhere=False)

    def allgather(self, value: T, everywhere: bool = True) -> list[T]:
        if self.size == 1:
            return [value]
        mine = np.frombuffer(pickle.dumps(value, pickle.HIGHEST_PROTOCOL), np.uint8)
        lengths = np.empty(self.size, np.int64)
        with self._sending(lengths.nbytes):
            self.comm.Allgather(np.array([len(mine)], np.int64), lengths)
        offsets = offsets_of(lengths)
        if offsets[-1] > MESSAGE_LIMIT:
            return [self.bcast(value, root) for root in range(self.size)]
        receives = everywhere or self.rank == 0
        everything = np.empty(offsets[-1] * receives, np.uint8)
        with self._sending(everything.nbytes if everywhere else mine.nbytes):
            gather = self.comm.Allgatherv if everywhere else self.comm.Gatherv
            gather(mine, (everything, lengths) if receives else None)
        parts = np.split(everything, offsets[1:-1]) if receives else []
        return [pickle.loads(part.data) for part in parts]

    def neighbours(self, ranks: int) -> int:
        """How many of the first `ranks` ranks are on this rank's node."""
        return self.allgather(self.node)[:ranks].count(self.node)

    def choose_threads(self, asked: int | None) -> int:
        """Give each rank that many, or else its share of its node. Returns the most on any rank."""
        mine = allotment(self.node)
        counts = [asked] if asked else self.bcast(shares(self.gather(mine)))
        self.threads = Threads(asked or counts[self.rank])
        return max(counts)

    @property
    def whereabouts(self) -> str:
        """This rank, for a message."""
        return f"rank {self.rank} on {self.node}"

    def pass_across_nodes(self, value: T) -> T:
        """Hand an object to one rank and get another's, from another node as far as can be."""
        if self.size == 1:
            return value
        nodes = self.allgather(self.node)
        ring = sorted(range(self.size), key=nodes.__getitem__)
        place, half = ring.index(self.rank), self.size // 2
        to, source = ring[(place + half) % self.size], ring[place - half]
        outgoing, length = np.frombuffer(pickle.dumps(value), np.uint8), np.empty(1, np.int64)
        self.waitall(self.isendrecv(np.array([len(outgoing)], np.int64), to, length, source))
        incoming = np.empty(length[0], np.uint8)
        self.waitall(self.isendrecv(outgoing, to, incoming, source))
        return pickle.loads(incoming.data)

    def alltoall(self, outgoing: list[Array], incoming: list[Array]) -> None:
        """Send outgoing[r] to each rank r, and fill incoming[r] from it. All are contiguous."""
        incoming[self.rank][...] = outgoing[self.rank]
        requests = []
        for step in range(1, self.size):
            to, source = (self.rank + step) % self.size, (self.rank - step) % self.size
            requests += self.isendrecv(outgoing[to], to, incoming[source], source)
        self.waitall(requests)

    def exchange(self, outgoing: list[Array], lengths: list[int] | None = None) -> list[Array]:
        """`alltoall` into new arrays, whose `lengths` may be known."""
        if self.size == 1:
            return outgoing
        if lengths is None:
            counts = np.empty(self.size, np.int64)
            with self._sending(counts.nbytes):
                self.comm.Alltoall(np.array(list(map(len, outgoing)), np.int64), counts)
            lengths = counts.tolist()
        own, nothing = outgoing[self.rank], outgoing[self.rank][:0]
        with self.together():
            incoming = [
                np.empty(0 if r == self.rank else n, own.dtype) for r, n in enumerate(lengths)
            ]
        self.alltoall([nothing if r == self.rank else a for r, a in enumerate(outgoing)], incoming)
        incoming[self.rank] = own
        return incoming

    def complete(self, array: Array, starts: Array) -> None:
        """Each rank r has filled array[starts[r]:starts[r + 1]], and gets the rest."""
        if array.nbytes > MESSAGE_LIMIT:
            for root in range(self.size):
                self.bcast_array(array[starts[root] : starts[root + 1]], root)
        elif self.size > 1 and array.size:
            lengths = np.diff(starts) * (array.nbytes // len(array))
            with self._sending(array.nbytes):
                self.comm.Allgatherv(self.mpi.IN_PLACE, (_bytes(array), lengths))

    def share(self, count: int) -> range:
        """This rank's part of so many things."""
        return range(*(count * rank // self.size for rank in (self.rank, self.rank + 1)))

    def isendrecv(
        self, outgoing: Array, to: int, incoming: Array, source: int
    ) -> list[MPI.Request]:
        """Start one send and one receive. Leave both arrays alone until `waitall`."""
        sends = list(self._parts(_bytes(outgoing)))
        self.meter.count(outgoing.nbytes, len(sends))
        with self.meter.timing("communication"):
            receives = [self.comm.Irecv(part, source) for part in self._parts(_bytes(incoming))]
            return receives + [self.comm.Isend(part, to) for part in sends]

    def testall(self, requests: list[MPI.Request]) -> bool:
        """Move messages on, and say whether all are complete. The time counts as computing."""
        return self.mpi.Request.Testall(requests)

    def waitall(self, requests: list[MPI.Request]) -> None:
        with self.meter.timing("communication"):
            self.mpi.Request.Waitall(requests)

    @contextmanager
    def together(self) -> Iterator[None]:
        """Run a block that has no collective in it. If any rank fails in it, all ranks raise."""
        failure = None
        try:
            yield
        except Exception as error:
            failure = error
        if not self.any(failure is not None)[0]:
            return
        if failure is not None and self.size == 1 and not isinstance(failure, MemoryError):
            raise failure
        errors = self.allgather(None if failure is None else self._expected(failure))
        raise next(filter(None, errors)) from failure

    def on_root(self, work: Callable[[], T]) -> T:
        """Do something on rank 0, and give every rank its value or its error."""
        value: Any = None
        with self.together():
            if self.rank == 0:
                value = work()
        return self.bcast(value)

    def _expected(self, error: Exception) -> MpidspError:
        if isinstance(error, MpidspError):
            return error
        if isinstance(error, MemoryError):
            return RunError(
                f"rank {self.rank} ran out of memory; use more nodes or fewer ranks each"
            )
        from traceback import format_exception

        return RunError(f"rank {self.rank} failed:\n{''.join(format_exception(error)).rstrip()}")

    def _parts(self, flat: Array) -> Iterator[Array]:
        if self.size > 1:
            yield from (flat[part] for part in spans(0, len(flat), MESSAGE_LIMIT // flat.itemsize))

    def _sending(self, size: int) -> Any:
        self.meter.count(size)
        return self.meter.timing("communication")


def _bytes(array: Array) -> Array:
    if not array.flags.c_contiguous:
        raise ValueError("a message must be contiguous")
    return array.reshape(-1).view(np.uint8)
