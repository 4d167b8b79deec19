"""The results that a design study can read from a document.

One is any of FreeCAD's expressions, such as `Conductor.Inductance`, or one of these:

    M("Upper", "Lower")                     an entry of the matrix, of conductors or circuits
    k("Upper", "Lower")                     their coupling factor
    largest("Transient", "I Coil [A]")      of a column of a study's table; also least and last
"""

from __future__ import annotations

import contextlib
import json
import math
import re
from collections.abc import Iterator
from itertools import combinations, islice
from operator import itemgetter
from typing import Any

import numpy as np

from coaxind import CoaxindError
from coaxind.checks import index_of

from ...base import RESULT, DocumentObject, Proxy, is_a
from ...settings import NUMBERS
from .addresses import Address, evaluated, in_si, tabled_studies, unit_name

_TEXT = r'\s*("(?:[^"\\]|\\.)*")\s*'
_CALL = re.compile(rf"\s*(M|k|largest|least|last)\({_TEXT},{_TEXT}\)\s*")
_OF_COLUMN: dict[str, Any] = {"largest": np.max, "least": np.min, "last": itemgetter(-1)}
_MOST_PAIRS, _MOST_COLUMNS = 45, 40


class Reading:
    """`title` and `unit` describe the result, and `sources` are the objects that compute it."""

    def __init__(self, analysis: DocumentObject, text: str) -> None:
        self._analysis, self._text, self._function = analysis, text, ""
        if not text.strip():
            raise CoaxindError('No "Result" is chosen. Choose one.')
        self.sources, document = [analysis], analysis.Document
        if call := _CALL.fullmatch(text):
            self._function, self._first, self._second = call[1], *map(_unquoted, call.groups()[1:])
            if self._function in _OF_COLUMN:
                self._of_column()
            else:
                self.title = f"{self._function} of {self._first} and {self._second}"
                self.unit = "H" if self._function == "M" else ""
            return
        self.title, self.unit = text.strip(), unit_name(evaluated(analysis, text))
        for label, name in re.findall(r"(?:<<(.+?)>>|(\w+))\.", text):
            found = [document.getObject(name), *document.getObjectsByLabel(label or name)]
            self.sources += filter(None, found)
        with contextlib.suppress(CoaxindError):  # or it is a longer expression
            address = Address.parse(document, text)
            self.title, self.unit = address.title, address.unit.replace("%", "")

    def value(self) -> float:
        """In SI units, from the document as it stands."""
        if not self._function:
            return in_si(evaluated(self._analysis, self._text))
        if self._function in _OF_COLUMN:
            study = self.sources[-1]
            index = index_of(self._second, study.Columns)
            return float(_OF_COLUMN[self._function](study.Table[index :: len(study.Columns)]))
        names, flat = self._analysis.Names, self._analysis.Matrix
        if not {self._first, self._second} <= set(names) and self._analysis.TerminalNames:
            names, flat = self._analysis.TerminalNames, self._analysis.TerminalMatrix
        i, j = index_of(self._first, names), index_of(self._second, names)
        matrix = np.reshape(flat, (len(names), -1))
        own = math.sqrt(abs(matrix[i, i] * matrix[j, j])) or math.nan
        return float(matrix[i, j] / (own if self._function == "k" else 1))

    def _of_column(self) -> None:
        from coaxind.plots.scan import split_unit

        studies = tabled_studies(self._analysis)
        known = {study.Label: study for study in studies} | {study.Name: study for study in studies}
        if self._first not in known:
            raise CoaxindError(f'The analysis has no study "{self._first}". Choose another result.')
        self.sources.append(known[self._first])
        column, unit = split_unit(self._second)
        self.title = f"{known[self._first].Label}: {self._function} {column}"
        self.unit = re.sub("Ω|ohm", "Ohm", unit)


def results_near(analysis: DocumentObject) -> dict[str, str]:
    """What a form offers: each result's text, and its title."""
    found = {}
    for text in _texts(analysis):
        with contextlib.suppress(CoaxindError):
            if math.isfinite((reading := Reading(analysis, text)).value()):
                found[text] = reading.title
    return found


def _texts(analysis: DocumentObject) -> Iterator[str]:
    for names in (analysis.TerminalNames, analysis.Names):
        for pair in islice(combinations(names, 2), _MOST_PAIRS):
            yield from (_call(function, *pair) for function in "kM")
    for obj in (*tabled_studies(analysis), analysis, *analysis.Group):
        for each in obj.Proxy.properties if is_a(obj, Proxy) else ():
            is_result = each.kind in NUMBERS and each.flags & RESULT == RESULT
            if (
                is_result
                and not re.search("Error|Imbalance", each.name)
                and not obj.getEditorMode(each.name)[1:]
            ):
                yield f"{obj.Name}.{each.name}"
    for study in tabled_studies(analysis):
        for column in study.Columns[1:_MOST_COLUMNS]:
            yield from (_call(function, study.Name, column) for function in _OF_COLUMN)


def _call(function: str, *names: str) -> str:
    return f"{function}({', '.join(json.dumps(name, ensure_ascii=False) for name in names)})"


def _unquoted(text: str) -> str:
    try:
        return str(json.loads(text, strict=False))
    except ValueError:  # a backslash that escapes nothing
        return text[1:-1]
