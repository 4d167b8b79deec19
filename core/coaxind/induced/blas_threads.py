"""One BLAS thread for work that makes many small calls.

OpenBLAS's threads spin while they wait for each other. With another program on the cores, each
small call then waits for a time slice, and a solve takes many times as long.
"""

from __future__ import annotations

import ctypes
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from pathlib import Path

_lock = threading.Lock()
_users = 0
_restored: list[int] = []


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Also a decorator. It may nest, and run on several threads at once."""
    global _users, _restored
    with _lock:
        if not _users:
            _restored = [get() for get, _ in _controls()]
            for _, limit in _controls():
                limit(1)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                for (_, limit), count in zip(_controls(), _restored, strict=True):
                    limit(count)


@cache
def _controls() -> list[tuple[Callable[[], int], Callable[[int], object]]]:
    """The calls that get and set the threads of the OpenBLAS or MKL under numpy and scipy.

    threadpoolctl does this for more libraries, but FreeCAD's Python does not have it.
    """
    from numpy.linalg import _umath_linalg
    from scipy.linalg import _fblas  # type: ignore[attr-defined]

    names = [
        (f"{prefix}openblas_get_num_threads{suffix}", f"{prefix}openblas_set_num_threads{suffix}")
        for prefix, suffix in product(("", "scipy_"), ("", "64_"))
    ]
    names.append(("MKL_Get_Max_Threads", "MKL_Set_Num_Threads"))
    # A library that was loaded globally, as NGSolve's is, takes the calls of all that load later.
    files: list[str | None] = [None] if os.name == "posix" else []
    for module in (_umath_linalg, _fblas):
        # A symbol is looked for in what a library links to, except on Windows.
        path = Path(str(module.__file__))
        files += map(str, [path, *path.parents[1].with_suffix(".libs").glob("*openblas*.dll")])
    libraries = [ctypes.CDLL(file) for file in files]
    return [
        (each[get], each[put]) for each in libraries for get, put in names if hasattr(each, get)
    ]
