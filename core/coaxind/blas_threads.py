"""One BLAS thread for work that makes many small calls, or has threads of its own.

OpenBLAS's threads spin while they wait for each other. Beside our threads, or with another program
on the cores, each small call then waits for a time slice, and the work takes many times as long.
"""

from __future__ import annotations

import ctypes
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from itertools import product
from pathlib import Path

Control = tuple[Callable[[], int], Callable[[int], object]]

NUMPY, SCIPY = "numpy.linalg._umath_linalg", "scipy.linalg._fblas"

_lock = threading.Lock()
_users = 0
_restored: dict[int, tuple[Control, int]] = {}


@contextmanager
def one_blas_thread(scipy_too: bool = True) -> Iterator[None]:
    """Also a decorator. It may nest, and run on several threads at once.

    scipy_too: scipy may bring a BLAS of its own, which takes long to import.
    """
    global _users
    controls = _controls(NUMPY) + (_controls(SCIPY) if scipy_too else [])
    with _lock:
        for control in controls:
            if id(control) not in _restored:
                _restored[id(control)] = control, control[0]()
                control[1](1)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            # Last first: two controls may be of one library, and then the second read a 1.
            while _restored and not _users:
                _, ((_, limit), count) = _restored.popitem()
                limit(count)


@cache
def _controls(module: str) -> list[Control]:
    """The calls that get and set the threads of the OpenBLAS or MKL under that `module`.

    threadpoolctl does this for more libraries, but FreeCAD's Python does not have it.
    """
    names = [
        (f"{prefix}openblas_get_num_threads{suffix}", f"{prefix}openblas_set_num_threads{suffix}")
        for prefix, suffix in product(("", "scipy_"), ("", "64_"))
    ]
    names.append(("MKL_Get_Max_Threads", "MKL_Set_Num_Threads"))
    # A library that was loaded globally, as NGSolve's is, takes the calls of all that load later.
    files: list[str | None] = [None] if os.name == "posix" else []
    # A symbol is looked for in what a library links to, except on Windows.
    path = Path(str(import_module(module).__file__))
    files += map(str, [path, *path.parents[1].with_suffix(".libs").glob("*openblas*.dll")])
    libraries = [ctypes.CDLL(file) for file in files]
    return [
        (each[get], each[put]) for each in libraries for get, put in names if hasattr(each, get)
    ]
