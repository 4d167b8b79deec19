"""Solving the elements' sparse matrix together with the air's dense one."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...constants import Array
from .elements import Elements
from .room import Room


class Factorisation:
    def __init__(self, elements: Elements, kept: Array, rooms: Sequence[Room]) -> None:
        self.elements, self.kept, self.rooms = elements, kept, rooms

    def of(self, matrices: Array, sheets: Array) -> Callable[[Array], Array]:
        e = self.elements
        whole = e.assembled(matrices) + e.assembled(sheets, e.sheet_unknowns)
        whole = whole[self.kept][:, self.kept]
        for room in self.rooms:
            n = len(room.unknowns)
            at = np.repeat(room.unknowns, n), np.tile(room.unknowns, n)
            whole = whole + sparse.csr_array((room.stiffness.ravel(), at), shape=whole.shape)
        return splu(whole.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve
