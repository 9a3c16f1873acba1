"""The two ways in which ranks share a job: all on one source at a time, or each on its own."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from itertools import groupby
from threading import Event, Lock
from time import monotonic

from ..checkpoint.journal import Journal
from ..estimate.workload import Workload
from ..parallel import heartbeat
from ..parallel.progress import SharedProgress
from ..parallel.team import Team
from ..paths.answers import Task
from .output import Output
from .plan import Plan
from .tasks import assign, by_source


class _Abandoned(Exception):
    """Ends a thread's work when the run stops. The rows that it has written are kept."""


class InStep:
    """All ranks make a source's trees together, and then share out its sinks."""

    def __init__(self, plan: Plan, journal: Journal, cleanup: ExitStack) -> None:
        self._rows, self._journal = plan.problem.rows, journal
        self.solver = plan.engine.start(plan.problem, journal, cleanup)

    def run(self, left: list[slice], work: Workload, output: Output) -> None:
        rows, journal, team = self._rows, self._journal, self._journal.team
        for index, parts in groupby(by_source(rows, left), key=lambda pair: pair[0]):
            shares = [_share(part, team) for _, part in parts]
            is_last = left[-1].stop <= rows.of_source(index).stop
            task = Task(range(index, index + 1), shares, work.compact, is_last)
            with journal.reporting_as("sources", index, work.sources):
                batches = self.solver.solve(task)
            is_cut_short = False
            with team.together():
                for answers in batches:
                    output.add(answers)
                    if is_cut_short := journal.stop_requested():
                        break
            journal.stop_if(is_cut_short)
            self.solver.finish(task)
            if not is_last:
                journal.tick("sources", (index + 1) / work.sources)


def _share(rows: slice, team: Team) -> slice:
    mine = team.share(rows.stop - rows.start)
    return slice(rows.start + mine.start, rows.start + mine.stop)


class Independently:
    """Each rank works through its own tasks, and waits for no other until it has done them."""

    def __init__(self, plan: Plan, journal: Journal, cleanup: ExitStack) -> None:
        self._rows, self._engine, self._journal = plan.problem.rows, plan.engine, journal
        self._workers = plan.engine.workers(plan.work, journal.team.size)
        with journal.team.together():
            if journal.team.rank < self._workers:
                self.solver = plan.engine.start(plan.problem, journal, cleanup)
        journal.team.meter.start("trees")

    def run(self, left: list[slice], work: Workload, output: Output) -> None:
        rows, journal, team = self._rows, self._journal, self._journal.team
        cost = self._engine.row_cost(work)
        assignments = assign(rows, left, self._workers, work.n, cost, work.threads)
        mine = assignments[team.rank] if team.rank < self._workers else []
        tasks = [Task(rows.sources_in(part), [part], work.compact) for part in mine]
        earlier = rows.total - sum(part.stop - part.start for part in left)
        progress, failure = SharedProgress(team), None

        def look() -> None:
            progress.update(output.added, journal.stop_requested())
            journal.report("rows", (earlier + progress.done) / rows.total)
            if progress.stopping:
                raise _Abandoned

        try:
            with suppress(_Abandoned):
                if min(team.threads.count, len(tasks)) > 1:
                    self._in_threads(tasks, output, look)
                else:
                    self._alone(tasks, output, look)
        except Exception as error:
            failure = error
        while progress.wait(output.added, failure is not None or journal.stop_requested()):
            journal.report("rows", (earlier + progress.done) / max(rows.total, 1))
        with team.together():
            if failure is not None:
                raise failure
        journal.stop_if(earlier + progress.done < rows.total)

    def _alone(self, tasks: list[Task], output: Output, look: Callable[[], None]) -> None:
        """This thread solves the tasks, and looks up after each batch and during long ones."""
        due = 0.0

        def look_if_due() -> None:
            nonlocal due
            if monotonic() >= due:
                look()
                due = monotonic() + heartbeat.INTERVAL

        with heartbeat.listening(look_if_due):
            for task in tasks:
                for answers in self.solver.solve(task):
                    output.add(answers)
                    look()

    def _in_threads(self, tasks: list[Task], output: Output, look: Callable[[], None]) -> None:
        """Threads take the tasks as they come and write in turn, while this one talks to MPI."""
        from concurrent.futures import wait

        threads, waiting = self._journal.team.threads, iter(tasks)
        lock, stop = Lock(), Event()

        def end_if_stopped() -> None:
            if stop.is_set():
                raise _Abandoned

        def work(is_first: bool) -> None:
            try:
                solver = self.solver if is_first else self.solver.for_thread()
                with suppress(_Abandoned), heartbeat.listening(end_if_stopped):
                    for task in waiting:
                        for answers in solver.solve(task):
                            with lock:
                                output.add(answers)
                            end_if_stopped()
            except BaseException:
                stop.set()
                raise

        running = []
        try:
            for number in range(min(threads.count, len(tasks))):
                running.append(threads.pool.submit(work, is_first=number == 0))
            with heartbeat.listening(look):
                for thread in running:
                    heartbeat.wait_for(thread)
            look()
        finally:
            stop.set()
            wait(running)
