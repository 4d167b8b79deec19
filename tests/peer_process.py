"""`ngsolve_peer.Peer`, in a process of its own.

NGSolve brings its own Open CASCADE. With both that and FreeCAD's loaded, reading a STEP file
aborts the process, so no test may import NGSolve itself.
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np

_held = []  # in the peer's process: the objects that the tests hold by number


class Held:
    """An object in the peer's process. Arrays, numbers, and tuples and dicts of them come back."""

    def __init__(self, number):
        self._number = number

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return _process().submit(_attribute, self._number, name).result()

    def __call__(self, *arguments, **keywords):
        return _process().submit(_called, self._number, arguments, keywords).result()


def Peer(*arguments, **keywords):
    return _process().submit(_made, arguments, keywords).result()


@cache
def _process():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def _made(arguments, keywords):
    import ngsolve_peer

    return _sent(ngsolve_peer.Peer(*arguments, **keywords))


def _attribute(number, name):
    return _sent(getattr(_held[number], name))


def _called(number, arguments, keywords):
    return _sent(_held[number](*arguments, **keywords))


def _sent(value):
    if isinstance(value, np.ndarray | np.generic | float | complex | tuple | dict):
        return value
    _held.append(value)
    return Held(len(_held) - 1)
