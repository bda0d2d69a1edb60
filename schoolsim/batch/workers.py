"""Spreads independent work over this machine's cores, or over a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

import psutil
from rich import progress
from rich.console import Console
from threadpoolctl import threadpool_limits

from schoolsim.errors import InputError, require_count
from schoolsim.processes import kill_with_children

Item = TypeVar("Item")
Result = TypeVar("Result")

_fork_is_safe = sys.platform == "linux"
_SECONDS_TO_SPAWN = 4.0  # where there is no fork, each worker must import everything again


class Risk(NamedTuple):
    """For a task that may kill its worker."""

    if_killed: Callable[[Any], Any]
    """Gives the result for such an item, and the rest go on."""
    keep_apart: bool = False
    """Whether even one worker is to be another process."""


@dataclass(frozen=True)
class Workers:
    """Where work is done. The results do not depend on it."""

    count: int | None = 1
    """Processes on this machine; None for as many as help."""
    scheduler: str | None = None
    """Or the address of a Dask scheduler."""

    def __post_init__(self) -> None:
        if self.count is not None:
            require_count("workers", self.count)
            if self.scheduler:
                raise InputError("Give a number of workers or a scheduler, not both.")

    def map(
        self,
        task: Callable[[Item], Result],
        items: Sequence[Item],
        label: str,
        *,
        fork: bool = True,
        risk: Risk | None = None,
    ) -> Iterator[tuple[Item, Result]]:
        """Each item with its result, as they finish. ``task``, with all it holds, reaches each worker once.

        Pass ``fork=False`` for a task whose libraries run threads of their own.
        """
        if not items:
            return
        if self.scheduler:
            from schoolsim.batch.cluster import on_cluster

            results = on_cluster(self.scheduler, task, items, risk.if_killed if risk else None)
        else:
            results = self._on_this_machine(task, items, fork, risk)
        with closing(results), _progress_bar() as bar:  # type: ignore[type-var]
            job = bar.add_task(label, total=len(items))
            bar.refresh()
            for pair in results:
                bar.update(job, advance=1, refresh=bar.console.is_terminal)
                yield pair

    def _on_this_machine(
        self, task: Callable[[Item], Result], items: Sequence[Item], fork: bool, risk: Risk | None
    ) -> Iterator[tuple[Item, Result]]:
        global _fork_is_safe
        _fork_is_safe = fork = fork and _fork_is_safe  # the task may start its threads in this very process
        count, done = min(self.count or usable_cores(), len(items)), 0
        if risk and risk.keep_apart:
            yield from _in_processes(task, items, count, "fork" if fork else "spawn", risk)
            return
        if self.count is None and not fork:  # begin here, until it is clear that new processes would pay
            for item in items:
                began = perf_counter()
                yield item, task(item)
                done += 1
                if (perf_counter() - began) * (len(items) - done - 1) * (1 - 1 / count) > _SECONDS_TO_SPAWN:
                    break
        if min(count, len(items) - done) > 1:
            yield from _in_processes(task, items[done:], count, "fork" if fork else "spawn", risk)
        else:
            yield from ((item, task(item)) for item in items[done:])


ONE_WORKER = Workers()


def can_fork() -> bool:
    """Whether new workers start at once, as copies of this process."""
    return _fork_is_safe


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _progress_bar() -> progress.Progress:
    """It redraws only when told to: a thread of its own would not be safe to fork."""
    columns = (
        "{task.description}",
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        "left",
    )
    return progress.Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False, disable=not sys.stderr.isatty()
    )


def _in_processes(
    task: Callable[[Item], Result], items: Sequence[Item], count: int, method: str, risk: Risk | None
) -> Iterator[tuple[Item, Result]]:
    """A worker's death ends its pool. Each item that was in hand is then tried alone, to find which caused it."""
    waiting = iter(items)
    while in_hand := (yield from _in_one_pool(task, waiting, count, method)):
        if risk is None:
            raise OSError("a worker was killed, perhaps for lack of memory; fewer --workers need less")
        for item in in_hand:
            if (yield from _in_one_pool(task, iter([item]), 1, method)):
                yield item, risk.if_killed(item)


def _in_one_pool(
    task: Callable[[Item], Result], waiting: Iterator[Item], count: int, method: str
) -> Generator[tuple[Item, Result], None, list[Item]]:
    """Returns the items in hand if a worker dies. There are only a few, so memory does not grow with their number."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, multiprocessing.get_context(method), _start_worker, (task,))
    running: dict[Future[Result], Item] = {}
    unsent: list[Item] = []
    try:
        while True:
            unsent = list(islice(waiting, 2 * count - len(running)))
            while unsent:
                future = pool.submit(_do, unsent[0])
                running[future] = unsent.pop(0)
            if not running:
                return []
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                result = future.result()
                yield running.pop(future), result
    except BrokenProcessPool:
        return [*running.values(), *unsent]
    finally:
        if running:
            for worker in set(multiprocessing.active_children()) - others:
                with suppress(psutil.NoSuchProcess):
                    kill_with_children(psutil.Process(worker.pid))
        pool.shutdown(cancel_futures=True)


_task: Callable[[Any], Any]


def _start_worker(task: Callable[[Any], Any]) -> None:
    """Ctrl-C is left to the parent, and a worker does not outlive it."""
    global _task
    _task = task
    threadpool_limits(1)
    signal.signal(signal.SIGINT, lambda *_: None)

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            kill_with_children(psutil.Process())

    threading.Thread(target=end_with_parent, daemon=True).start()


def _do(item: Any) -> Any:
    return _task(item)
