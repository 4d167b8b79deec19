"""The task panel's edits to the bodies. They become lines of Python when they are applied."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from coaxind import CoaxindError

from ...objects import kinds
from ...objects.base import QT_TRANSLATE_NOOP, DocumentObject, Property
from ...objects.circuit import PARALLEL, SERIES, check_circuit_name
from ...objects.conductor import Conductor
from ...objects.settings import inputs_of, typed_settings
from ...objects.solution import circuits_of, named_bodies
from ..recording import keywords, source
from .fields import MIXED, Unreadable

Settings = dict[str, Any]

# fmt: off
_CIRCUIT = (
    Property("String", "Circuit", "Circuit", QT_TRANSLATE_NOOP("App::Property",
        "Give conductors the same name to connect them"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Circuit")),
    Property("Enumeration", "Connection", "Circuit", QT_TRANSLATE_NOOP("App::Property",
        "How its conductors are connected"),
        [QT_TRANSLATE_NOOP("CoaxInd", "Series"), QT_TRANSLATE_NOOP("CoaxInd", "Parallel")],
        title=QT_TRANSLATE_NOOP("CoaxInd", "Connection")),
)
# fmt: on
_OF_CIRCUIT = ("Connection", "Closed")
_LAST = (
    "Circuit",
    "Connection",
    "Closed",
    "Reversed",
    "SheetThickness",
    "UseSectionAngle",
    "SectionAngle",
)

_OWN = {name: each for name, each in inputs_of(Conductor).items() if name != "Body"}
_ALL = _OWN | {each.name: each for each in _CIRCUIT}
INPUTS = {name: _ALL[name] for name in (*(n for n in _ALL if n not in _LAST), *_LAST)}
"""The rows of the form. There a circuit is a name, and each member shows its connection."""


class BodyEdits:
    """The settings of each body by its name: as `loaded`, and as they are `now`."""

    def __init__(self, analysis: DocumentObject) -> None:
        self.analysis, self.bodies = analysis, named_bodies(analysis)
        self.loaded = {name: self._read(obj) for name, obj in self.bodies.items()}
        self.now = {name: dict(settings) for name, settings in self.loaded.items()}

    def applying(self, name: str) -> list[str]:
        settings = self.now[name]
        rows = kinds.applicable(settings, self.bodies[name].Form)
        return [*rows, *_OF_CIRCUIT] if "Circuit" in rows and settings["Circuit"] else rows

    def common(self, names: Sequence[str]) -> Settings:
        """The settings of these bodies, with MIXED where they differ."""
        first, *others = (self.now[name] for name in names)
        return {
            key: value if all(other[key] == value for other in others) else MIXED
            for key, value in first.items()
        }

    def circuit_names(self) -> list[str]:
        return list(dict.fromkeys(s["Circuit"] for s in self.now.values() if s["Circuit"]))

    def change(self, names: Iterable[str], key: str, value: Any) -> None:
        names = list(names)
        others = [settings for name, settings in self.now.items() if name not in names]
        edited = [self.now[name] for name in names]
        for name, settings in zip(names, edited, strict=True):
            if key == "Kind" and kinds.SOLID in (value, settings[key]) and not settings["Circuit"]:
                # A wire has two ends, and a current must come from somewhere.
                driven = settings["Current"] or self.bodies[name].Form in (kinds.SWEPT, kinds.CURVE)
                settings["Closed"] = value == kinds.SOLID and not driven
            settings[key] = value
        # A circuit has one role and one connection: the edited body's, or those that it had.
        leaders: dict[str, Settings] = {}
        for settings in others + edited if key == "Circuit" else edited + others:
            if circuit := settings["Circuit"]:
                leader = leaders.setdefault(circuit, settings)
                settings.update({shared: leader[shared] for shared in _OF_CIRCUIT})

    def unreadable(self) -> tuple[str, str] | None:
        """The first body with a value that cannot be read, and the name of that setting."""
        found = (
            (name, key)
            for name, settings in self.now.items()
            for key in self.applying(name)
            if isinstance(settings.get(key), Unreadable)
        )
        return next(found, None)

    def script(self) -> list[str]:
        """The lines that make the bodies as the panel shows them."""
        if fault := self.unreadable():
            raise CoaxindError(f'"{fault[0]}": {self.now[fault[0]][fault[1]].reason}')
        lines = [
            f"coaxind_wb.configure({source(obj)}{keywords(changed)})"
            for name, obj in self.bodies.items()
            if (changed := self._changed(name))
        ]
        circuits, before = _circuits(self.now), _circuits(self.loaded)
        for name, (members, parallel, closed) in circuits.items():
            check_circuit_name(self.analysis, name)
            if circuits[name] != before.get(name):
                arguments = f"{name!r}, {members!r}, parallel={parallel}, closed={closed}"
                lines.append(f"coaxind_wb.connect({source(self.analysis)}, {arguments})")
        emptied = before.keys() - self.circuit_names()
        return lines + [
            f"App.ActiveDocument.removeObject({circuit.Name!r})"
            for circuit in circuits_of(self.analysis)
            if circuit.Label in emptied
        ]

    def _read(self, obj: DocumentObject) -> Settings:
        settings, circuit = typed_settings(obj, self.analysis), obj.Circuit
        settings |= {
            "Circuit": circuit.Label if circuit else "",
            "Connection": getattr(circuit, "Connection", SERIES),
            "Closed": (circuit or obj).Closed,
        }
        return {name: settings[name] for name in INPUTS}

    def _changed(self, name: str) -> Settings:
        """In the order of the form, so that the kind is set before all that follows from it."""
        now, loaded, applying = self.now[name], self.loaded[name], self.applying(name)
        keys = {key for key in applying if now[key] != loaded[key]}
        if keys & {"Kind", "Circuit"} and "Closed" in applying:
            keys |= {"Closed", "Reversed"} if "Circuit" in keys else {"Closed"}
        if now["Circuit"]:  # `connect` sets these
            keys -= {"Circuit", "Closed", "Reversed"}
        changed = {key: now[key] for key in INPUTS if key in keys - {"Connection"}}
        return changed | ({"Circuit": None} if "Circuit" in changed else {})


def _circuits(bodies: Mapping[str, Settings]) -> dict[str, tuple[dict[str, int], bool, bool]]:
    circuits: dict[str, tuple[dict[str, int], bool, bool]] = {}
    for member, settings in bodies.items():
        if settings["Circuit"] and settings["Kind"] in kinds.CONDUCTING:
            kind = settings["Connection"] == PARALLEL, settings["Closed"]
            members = circuits.setdefault(settings["Circuit"], ({}, *kind))[0]
            members[member] = -1 if settings["Reversed"] else 1
    return circuits
