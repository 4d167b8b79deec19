"""Running array work on all cores, with progress and a way to stop. numpy releases the GIL."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

import numpy as np

from .blas_threads import one_blas_thread
from .constants import Progress
from .errors import Cancelled

Task = TypeVar("Task")
Result = TypeVar("Result")

ALONE = 0.02  # seconds; shorter work loses more to threads that wait for the GIL than it gains


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _keep_scratch_memory() -> None:
    """Have glibc keep the memory of temporary arrays, where it would hand it back after each tile.

    It raises its threshold for that to the largest block yet freed. In a fresh process the page
    faults that this saves were a fifth to a half of a matrix's time. Elsewhere it does nothing.
    """
    np.empty(8 << 20, np.uint8)


class Workers:
    """Threads for one computation; use it in a `with` block.

    `progress` is called only on the thread that made this, so it may touch a window.
    """

    def __init__(self, progress: Progress | None = None) -> None:
        _keep_scratch_memory()
        self.done = 0.0
        self._progress = progress
        self._caller = threading.current_thread()
        self._stopped = threading.Event()
        self._counting, self._alone = threading.Lock(), ALONE
        self._pool = ThreadPoolExecutor(core_count())
        self._blas = one_blas_thread(scipy_too=False)

    def __enter__(self) -> Workers:
        self._blas.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        try:
            self._pool.shutdown(cancel_futures=True)
        finally:
            self._blas.__exit__(None, None, None)

    def check_in(self) -> None:
        """Report `done`, and stop here if the computation was cancelled."""
        if self._stopped.is_set():
            raise Cancelled("The computation was cancelled.")
        if self._progress and threading.current_thread() is self._caller:
            self._progress(self.done)

    def map(
        self,
        work: Callable[[Task], Result],
        tasks: Sequence[Task],
        share: float = 0.0,
        long: bool = False,
    ) -> list[Result]:
        """`work` on each task, which together advance `done` by `share`.

        The caller starts on them alone, and spreads the rest over the threads once they prove long,
        or at once if they are known to be `long`. A map within a thread's task stays there.
        """
        results: list[Result] = []
        futures: list[Future[Result]] = []
        start, on_caller = time.perf_counter(), threading.current_thread() is self._caller
        for index, task in enumerate(tasks):
            left = len(tasks) - index
            long = long or time.perf_counter() - start > self._alone
            if on_caller and left > 1 and not futures and long:
                self._alone = ALONE / 10  # a computation that has proved long will be so again
                futures = [self._pool.submit(work, each) for each in tasks[index:]]
            while futures and not wait([futures[-left]], timeout=0.1).done:
                self.check_in()
            results.append(futures[-left].result() if futures else work(task))
            self.advance(share / len(tasks))
        return results

    def meanwhile(self, work: Callable[[], Result]) -> Future[Result]:
        """Start `work` on another thread. It gains most if it is a few long calls of numpy."""
        return self._pool.submit(work)

    def advance(self, share: float) -> None:
        """Add `share` to `done`, and check in."""
        if share:
            with self._counting:
                self.done = min(self.done + share, 1.0)
        self.check_in()
