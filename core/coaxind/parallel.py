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

from .constants import Array, Progress
from .errors import Cancelled

Task = TypeVar("Task")
Result = TypeVar("Result")

LARGEST_PRODUCT = 64**3  # multiplications, up to which OpenBLAS uses one thread
ALONE = 0.02  # seconds; shorter work loses more to threads that wait for the GIL than it gains


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def product(a: Array, b: Array) -> Array:
    """a @ b, in pieces so small that BLAS keeps each on the calling thread.

    Its own threads spin while they wait. Beside ours, or on a busy machine, they made a matrix of
    10,000 rings four times as slow.
    """
    (m, k), n = a.shape, b.shape[1]
    if m * k * n <= LARGEST_PRODUCT:
        return np.asarray(a @ b)
    wide = min(n, max(LARGEST_PRODUCT // (k * min(m, 32)), 1))
    tall = min(max(LARGEST_PRODUCT // (k * wide), 1), m)
    result, whole = np.empty((m, n)), m - m % tall
    stack, into = a[:whole].reshape(-1, tall, k), result[:whole].reshape(-1, tall, n)
    for left in range(0, n, wide):
        part = slice(left, left + wide)
        np.matmul(stack, b[:, part], out=into[..., part])
        np.matmul(a[whole:], b[:, part], out=result[whole:, part])
    return result


@cache
def _keep_scratch_memory() -> None:
    """Have glibc keep the memory of temporary arrays, where it would hand it back after each tile.

    It raises its threshold for that to the largest block yet freed. In a fresh process the page
    faults that this saves were a fifth to a half of a matrix's time. Elsewhere it does nothing.
    """
    np.empty(3 << 20, np.uint8)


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
        self._pool = ThreadPoolExecutor(core_count())

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._pool.shutdown(cancel_futures=True)

    def check_in(self) -> None:
        """Report `done`, and stop here if the computation was cancelled."""
        if self._stopped.is_set():
            raise Cancelled("The computation was cancelled.")
        if self._progress and threading.current_thread() is self._caller:
            self._progress(self.done)

    def map(
        self, work: Callable[[Task], Result], tasks: Sequence[Task], share: float = 0.0
    ) -> list[Result]:
        """`work` on each task, which together advance `done` by `share`.

        The caller starts on them alone, and spreads the rest over the threads once they prove long.
        A map inside a thread's task stays in that thread.
        """
        results: list[Result] = []
        futures: list[Future[Result]] = []
        start, on_caller = time.perf_counter(), threading.current_thread() is self._caller
        for index, task in enumerate(tasks):
            left = len(tasks) - index
            if on_caller and left > 1 and not futures and time.perf_counter() - start > ALONE:
                futures = [self._pool.submit(work, each) for each in tasks[index:]]
            while futures and not wait([futures[-left]], timeout=0.1).done:
                self.check_in()
            results.append(futures[-left].result() if futures else work(task))
            self.advance(share / len(tasks))
        return results

    def advance(self, share: float) -> None:
        """Add `share` to `done`, and check in."""
        if share:
            self.done = min(self.done + share, 1.0)
        self.check_in()
