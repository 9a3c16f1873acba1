"""An engine states what it can serve and what that will cost, and then solves tasks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack

from ..checkpoint.journal import Journal
from ..estimate.cost import Cost, Machine, with_input_and_output
from ..estimate.workload import Gauge, Workload
from ..graph.exact import Survey
from ..paths.answers import Answers, Task
from ..paths.problem import Problem
from ..paths.question import Question


class Solver(ABC):
    """An engine at work on one problem, on one rank."""

    survey: Survey

    @property
    def gauge(self) -> Gauge | None:
        """If it can measure paths with the graph spread out. All ranks then make the same calls."""
        return None

    @abstractmethod
    def solve(self, task: Task) -> Iterator[Answers]:
        """The call may hold collectives, if the engine works in step. Iterating holds none.

        Progress and requests to stop wait for the next answers. A solver that works alone, and may
        take long over them, calls `heartbeat.beat` meanwhile.
        """

    def for_thread(self) -> Solver:
        """Not in step: another that shares the network, and has work arrays of its own."""
        raise NotImplementedError

    def finish(self, task: Task) -> None:  # noqa: B027
        """In step: all ranks have stored the task's rows."""


class Engine(ABC):
    name: str
    in_step: bool
    """Whether all ranks solve each source together, or each holds the network and works alone."""
    spreads_lists = False
    """Whether each rank holds only its share of a list of edges."""
    why_idle = ""
    """Why some ranks may have no work."""
    serves: frozenset[str] = frozenset()
    """What it can answer of `Question.beyond_trees`."""
    needs: frozenset[str] = frozenset()
    """If it names anything, one of those must be asked for it to be of any use."""

    def can_serve(self, question: Question) -> bool:
        asked = question.beyond_trees().keys()
        return asked <= self.serves and bool(asked & self.needs or not self.needs)

    def holds_whole(self, work: Workload) -> bool:
        """Whether every rank that has work holds all of the graph."""
        return not self.in_step or (work.listed and not self.spreads_lists)

    def claim(self, work: Workload) -> str | None:
        """Why `auto` should choose it, if it should."""
        return None

    def advice(self, work: Workload) -> tuple[str, ...]:
        """Notes for a user who has left the choice to `auto`."""
        return ()

    def grid(self, ranks: int) -> tuple[int, int] | None:
        """The shape of its process grid, if it has one."""
        return None

    @abstractmethod
    def workers(self, work: Workload, ranks: int) -> int:
        """How many of the ranks have work."""

    @abstractmethod
    def memory(self, work: Workload, ranks: int) -> int:
        """The bytes that it needs on each of those."""

    def row_cost(self, work: Workload) -> float:
        """A row's time, in vertices of the trees, each of which takes ten steps of a path."""
        if work.compact:
            return 0.25
        return 0.25 + work.depth * (0.2 if work.k <= 2 else 2 * work.k)

    @abstractmethod
    def phases(self, work: Workload, ranks: int, machine: Machine) -> dict[str, Cost]:
        """The cost of its own work, under the names that the result's timings use."""

    def predict(self, work: Workload, ranks: int, machine: Machine) -> dict[str, Cost]:
        """The cost of every phase of a solve."""
        own = self.phases(work, ranks, machine)
        return with_input_and_output(own, work, ranks, machine, self.holds_whole(work))

    @abstractmethod
    def start(self, problem: Problem, journal: Journal, cleanup: ExitStack) -> Solver:
        """In step, this is a collective of `journal.team`. Otherwise only the workers call it."""
