"""A design study's settings, checked, and the sweep or search that they ask for."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

import coaxind as ci
from coaxind.checks import FrozenDict, whole_number
from coaxind.constants import Array, Progress
from coaxind.errors import collected_warnings

from ...base import QT_TRANSLATE_NOOP, DocumentObject
from ..study import MOST_POINTS
from .addresses import Address
from .items import AT_MOST
from .readings import Reading
from .trial_copy import TrialCopy, copied

SWEEP = QT_TRANSLATE_NOOP("CoaxInd", "Sweep")
SEARCH = QT_TRANSLATE_NOOP("CoaxInd", "Search")
LARGEST = QT_TRANSLATE_NOOP("CoaxInd", "Largest")
LEAST = QT_TRANSLATE_NOOP("CoaxInd", "Least")


class Found(NamedTuple):
    """`allowed` says of each row whether it keeps the limits. `best` is a row, or −1 for none."""

    scan: ci.Scan
    allowed: list[bool]
    best: int


class Plan:
    """All is held by the title of its column. The first of `results` is the goal."""

    def __init__(self, analysis: DocumentObject, settings: Mapping[str, Any]) -> None:
        self._analysis, self._settings = analysis, settings
        self._sign = -1 if settings["Goal"] == LARGEST else 1
        self.targets: dict[str, Address] = {}
        self.results: dict[str, str] = {}
        self._ranges: dict[str, Any] = {}
        self._limits: dict[str, tuple[float, float]] = {}
        if not settings["Parameters"]:
            raise ci.CoaxindError("There is nothing to vary. Add a parameter.")
        for each in settings["Parameters"]:
            self._add_parameter(each)
        self._goal = self._add_result(settings["Result"])
        for each in settings["Limits"]:
            title, value = self._add_result(each["Result"]), each["Value"]
            low, high = self._limits.get(title, (-math.inf, math.inf))
            at_most = each["Side"] == AT_MOST
            self._limits[title] = (low, min(high, value)) if at_most else (max(low, value), high)

    def run(self, progress: Progress) -> Found:
        targets = {title: str(address) for title, address in self.targets.items()}
        with copied(self._analysis) as analysis, collected_warnings():  # the notes have them
            copy = TrialCopy(analysis, targets, self.results, progress)
            return self._sweep(copy) if self._settings["Method"] == SWEEP else self._search(copy)

    def _sweep(self, copy: TrialCopy) -> Found:
        scan = ci.scan(copy.measure, self._ranges, dict, progress=copy.progress)
        allowed = ~scan.failed.ravel()
        for title, (low, high) in self._limits.items():
            allowed &= (low <= scan[title].ravel()) & (scan[title].ravel() <= high)
        if not allowed.any():
            notes = (
                *scan.notes,
                "No point keeps the limits. Widen the ranges, or ease the limits.",
            )
            return Found(replace(scan, notes=notes), allowed.tolist(), -1)
        best = np.nanargmin(np.where(allowed, self._sign * scan[self._goal].ravel(), np.nan))
        return Found(scan, allowed.tolist(), int(best))

    def _search(self, copy: TrialCopy) -> Found:
        present = {title: address.value for title, address in self.targets.items()}
        start = {k: v for k, v in present.items() if self._ranges[k][0] <= v <= self._ranges[k][-1]}
        design = ci.optimize(
            copy.measure,
            self._ranges,
            lambda values: self._sign * values[self._goal],
            {title: (itemgetter(title), *ends) for title, ends in self._limits.items()},
            start=start,
            most_points=whole_number(self._settings["MostPoints"], '"Most points"', 2),
            progress=copy.progress,
        )
        objective, *others = design.tried.results.items()
        results = FrozenDict([(self._goal, self._sign * objective[1]), *others])
        best = np.nanargmin(np.where(design.allowed, objective[1], np.nan))
        scan = replace(design.tried, results=results, notes=design.notes)
        return Found(scan, list(design.allowed), int(best))

    def _add_parameter(self, given: Mapping[str, Any]) -> None:
        address = Address.parse(self._analysis.Document, given["Target"])
        address.check_input()
        if (title := _column(address.title, address.unit)) in self.targets:
            title = _column(str(address), address.unit)
        if address in self.targets.values():
            raise ci.CoaxindError(f'"{address.title}" is varied twice. Remove one of the two.')
        low, high, whole = given["Low"], given["High"], given["Whole"] or address.is_whole
        if whole:
            low, high = math.ceil(low), math.floor(high)
        if not low < high:
            raise ci.CoaxindError(
                f'"{address.title}" cannot go from {low:g} to {high:g}. Give a range that rises.'
            )
        self.targets[title] = address
        if self._settings["Method"] == SEARCH:
            self._ranges[title] = range(low, high + 1) if whole else (low, high)
            return
        count = whole_number(given["Points"], f'The points of "{address.title}"', 2, MOST_POINTS)
        values: Array = np.linspace(low, high, count)
        self._ranges[title] = np.unique(values.round().astype(int)) if whole else values

    def _add_result(self, text: str) -> str:
        reading = Reading(self._analysis, text)
        reading.value()
        title = _column(reading.title, reading.unit)
        if title in self.targets or self.results.get(title, text) != text:  # two of one label
            title = _column(f"{reading.title} ({text})", reading.unit)
        self.results[title] = text
        return title


def _column(title: str, unit: str) -> str:
    return f"{title} [{unit.replace('Ohm', 'Ω')}]" if unit else title
