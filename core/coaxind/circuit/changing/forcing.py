"""The sources' states between two of their knots, in closed form."""

from __future__ import annotations

import math

import numpy as np

from ...constants import Array
from ..switching.equations import Equations
from ..switching.pieces import DEGREE


class Forcing:
    """The tail of the state after the capacitors, from its value `tail` at the time `start`.

    Integrating a sine along with the circuit would let it drift over many periods.
    """

    def __init__(self, equations: Equations, tail: Array, start: float) -> None:
        first = np.count_nonzero(equations.capacitance)
        rates, steady = equations.rates[first:, first:], tail[first:].copy()
        omegas, sines = [], []
        for place, each in equations.sources:
            if each.omega:
                at = slice(place.start - first, place.stop - first)
                own = np.zeros(len(steady))
                own[at], steady[at] = steady[at], 0
                omegas.append(each.omega)
                sines.append(own - 1j * (rates @ own) / each.omega)
        terms = [steady]
        while len(terms) <= DEGREE and (following := rates @ terms[-1] / len(terms)).any():
            terms.append(following)
        self._start, self._terms, self._powers = start, np.array(terms), np.arange(len(terms))
        self._omegas, self._sines = 1j * np.array(omegas), np.array(sines)
        self.period = 2 * math.pi / max(omegas) if omegas else math.inf
        """[s] of the fastest sine."""

    def at(self, time: float | Array) -> Array:
        """(tail,) for one time. For times (k, 1), something that broadcasts to (k, tail)."""
        elapsed = time - self._start
        values = self._terms[0] if len(self._terms) == 1 else elapsed**self._powers @ self._terms
        if len(self._omegas):
            return values + (np.exp(self._omegas * elapsed) @ self._sines).real
        return values
