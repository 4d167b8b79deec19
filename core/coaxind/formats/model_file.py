"""CoaxInd's own model file: versioned JSON, in SI units.

A model is written in the lowest version that can hold it, so that an older CoaxInd still reads
every file that uses nothing new. Reading migrates a file, one version at a time, to the newest.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from ..errors import CoaxindError
from ..geometry.section import PolygonSection, RoundSection, Section, SheetSection
from ..output.atomic import FilePath, checked_path, write_text
from ..output.notes import warn
from ..parts.bh_curve import BHCurve
from ..parts.conductor import Conductor
from ..parts.core import Core
from ..parts.group import Group
from ..parts.parts import Parts
from ..parts.placement import Placement
from ..parts.wire_path import WirePath
from .suffixes import EXPORT_FORMATS, IMPORT_FORMATS

MODEL_FORMAT = "coaxind-model"
VERSION = 2

Item = dict[str, Any]

# The keys of version 1. They are spelt out, so that no change to a class can change the file.
_CONDUCTOR_KEYS = ["turns", "resistivity", "solid", "resistance", "fill", "closed"]
# What version 2 added. A conductor's newer key is written only where it has a value.
_NEWER_CONDUCTOR_KEYS = ["strand_diameter", "path", "placement"]
_VALUES: dict[str, tuple[Callable[..., Any], list[str], list[str]]] = {
    "path": (
        WirePath,
        ["points", "turns"],
        ["wire_radius", "bore", "wire_size", "clockwise", "start_angle", "leads"],
    ),
    "placement": (Placement, [], ["origin", "direction"]),
}
_CORE_KEYS = ["resistivity", "remanence", "saturation"]

_SHAPE_NAMES: dict[type, str] = {
    PolygonSection: "polygon",
    RoundSection: "circle",
    SheetSection: "sheet",
}
# Each shape's constructor, its required keys and its optional ones.
_SHAPES: dict[str, tuple[Callable[..., Section], list[str], list[str]]] = {
    "polygon": (Section.polygon, ["outline"], ["holes"]),
    "rectangle": (Section.rectangle, ["r0", "r1", "z0", "z1"], []),
    "circle": (Section.circle, ["r", "z", "radius"], ["bore"]),
    "sheet": (Section.sheet, ["start", "end"], ["thickness"]),
}
_FLAGS = ("solid", "closed", "parallel", "clockwise")
_LISTS = ("conductors", "groups", "sections", "holes", "cores", "notes")


def save(model: Parts, path: FilePath) -> None:
    """Write the model's geometry and connections as JSON, which `load` reads back."""
    name = checked_path(path).name.lower()
    others = {s for group in (EXPORT_FORMATS | IMPORT_FORMATS).values() for s in group} - {".json"}
    if name.endswith(tuple(others)):
        raise CoaxindError(
            f'A model is saved as plain .json, not as "{path}". Change the suffix, or use '
            "export for the inductances and resistances."
        )
    write_model(model, path)


def write_model(model: Parts, path: FilePath) -> None:
    """One body or group a line, so that a change shows as a short diff."""
    lists: dict[str, list[Any]] = {
        "conductors": [_stored_conductor(conductor) for conductor in model.conductors],
        "groups": [_stored_group(group) for group in model.groups],
    }
    newer = any(key in item for item in lists["conductors"] for key in _NEWER_CONDUCTOR_KEYS)
    version = 2 if newer or model.cores else 1
    if version == 2:
        lists |= {
            "cores": [_stored_core(core) for core in model.cores],
            "notes": list(model.notes),
        }
    entries = [f'"format": "{MODEL_FORMAT}"', f'"version": {version}']
    for key, items in lists.items():
        lines = ",".join(f"\n  {json.dumps(item, ensure_ascii=False)}" for item in items)
        entries.append(f'"{key}": [{lines}\n ]')
    write_text(path, ["{\n " + ",\n ".join(entries) + "\n}"])
    if version == 1 and model.notes:
        warn(
            "A model file of version 1 has no place for notes, so exports made from this one "
            f"will not repeat them: {' '.join(model.notes)}"
        )


def _stored_conductor(conductor: Conductor) -> Item:
    # A helix's sections follow from its path.
    item: Item = {"name": conductor.name} if conductor.path else _stored_body(conductor)
    item |= {key: getattr(conductor, key) for key in _CONDUCTOR_KEYS}
    for key in _NEWER_CONDUCTOR_KEYS:
        if (value := getattr(conductor, key)) is not None:
            item[key] = asdict(value) if key in _VALUES else value
    return item


def _stored_core(core: Core) -> Item:
    law = core.permeability
    permeability = {"h": law.h, "b": law.b} if isinstance(law, BHCurve) else law
    others = {key: getattr(core, key) for key in _CORE_KEYS}
    return _stored_body(core) | {"permeability": permeability} | others


def _stored_body(body: Conductor | Core) -> Item:
    sections: Any = body.sections
    stored = [{"shape": _SHAPE_NAMES[type(each)], **asdict(each)} for each in sections]
    return {"name": body.name, "sections": stored}


def _stored_group(group: Group) -> Item:
    members = dict(zip(group.members, group.signs, strict=True))
    return {
        "name": group.name,
        "members": members,
        "parallel": group.parallel,
        "closed": group.closed,
    }


def stored_model(data: Item) -> Parts:
    data = _migrated(data)
    _check(data, "The model", ["format", "version", "conductors"], ["groups", "cores", "notes"])
    if not all(isinstance(note, str) for note in data.get("notes", [])):
        raise CoaxindError('The model\'s "notes" must be a list of texts in double quotes.')
    warn(*data.get("notes", []))
    return Parts(
        [_conductor(item, number) for number, item in enumerate(data["conductors"], 1)],
        [_group(item, number) for number, item in enumerate(data.get("groups", []), 1)],
        cores=[_core(item, number) for number, item in enumerate(data.get("cores", []), 1)],
    )


def _migrated(data: Item) -> Item:
    version = data.get("version")
    if isinstance(version, float) and version > VERSION:
        raise CoaxindError(
            f"The model file has version {version:g}, and this CoaxInd reads up to version "
            f"{VERSION}. Update CoaxInd."
        )
    if not isinstance(version, float) or version not in range(1, VERSION + 1):
        raise CoaxindError(
            f'The model\'s "version" must be from 1 to {VERSION}, not {version!r:.40}.'
        )
    for step in _MIGRATIONS[int(version) - 1 :]:
        data = step(data)
    return data


def _from_version_1(data: Item) -> Item:
    """Version 2 only adds keys. A file that has them must say so, for older readers' sake."""
    conductors = data.get("conductors")
    newer: list[str] = [key for key in ("cores", "notes") if key in data]
    for item in conductors if isinstance(conductors, list) else ():
        newer += [key for key in _NEWER_CONDUCTOR_KEYS if isinstance(item, dict) and key in item]
    if newer:
        raise CoaxindError(f'Version 1 has no "{newer[0]}". Set the model\'s "version" to 2.')
    return data | {"version": 2.0, "cores": [], "notes": []}


_MIGRATIONS = [_from_version_1]


def _conductor(item: Any, number: int) -> Conductor:
    where = _label("Conductor", item, number)
    shape = "path" if isinstance(item, dict) and "path" in item else "sections"
    others = [key for key in _CONDUCTOR_KEYS + _NEWER_CONDUCTOR_KEYS if key != shape]
    _check(item, where, ["name", shape], others)
    values = {
        key: _made(*_VALUES[key], item[key], f"{where}, {key}") for key in _VALUES if key in item
    }
    if path := values.get("path"):
        return Conductor(**{"turns": path.total_turns} | item | values, sections=path.sections)
    return Conductor(**item | values | {"sections": _sections(item, where)})


def _core(item: Any, number: int) -> Core:
    where = _label("Core", item, number)
    _check(item, where, ["name", "sections", "permeability"], _CORE_KEYS)
    law = item["permeability"]
    if isinstance(law, dict):
        law = _made(BHCurve, ["h", "b"], [], law, f"{where}, permeability")
    return Core(**item | {"sections": _sections(item, where), "permeability": law})


def _sections(item: Item, where: str) -> list[Section]:
    return [_section(s, f"{where}, section {n}") for n, s in enumerate(item["sections"], 1)]


def _section(item: Any, where: str) -> Section:
    shape = item.get("shape") if isinstance(item, dict) else None
    if not isinstance(shape, str) or shape not in _SHAPES:
        raise CoaxindError(f'{where} needs a "shape": one of {", ".join(_SHAPES)}.')
    return _made(*_SHAPES[shape], {key: item[key] for key in item if key != "shape"}, where)


def _made(
    make: Callable[..., Any], required: list[str], optional: list[str], item: Any, where: str
) -> Any:
    _check(item, where, required, optional)
    try:
        with np.errstate(over="ignore"):  # a number like 1e308 is refused, with no more noise
            return make(**item)
    except CoaxindError as error:
        raise CoaxindError(f"{where}: {error}") from None


def _group(item: Any, number: int) -> Group:
    _check(item, _label("Group", item, number), ["name", "members"], ["parallel", "closed"])
    return Group(**item)


def _label(kind: str, item: Any, number: int) -> str:
    name = item.get("name") if isinstance(item, dict) else None
    return f'{kind} "{name}"' if isinstance(name, str) else f"{kind} {number}"


def _check(item: Any, where: str, required: list[str], optional: list[str]) -> None:
    """Unknown keys are refused: a misspelt "turns" would otherwise become one turn."""
    if not isinstance(item, dict):
        raise CoaxindError(f"{where} must be an object in braces, not {item!r:.40}.")
    for key, value in item.items():
        if key not in required and key not in optional:
            known = ", ".join(required + optional)
            raise CoaxindError(f'{where} has an unknown key "{key:.60}". Its keys are {known}.')
        if key in _FLAGS and not isinstance(value, bool):
            raise CoaxindError(f'{where}: "{key}" must be true or false, not {value!r:.40}.')
        if key in _LISTS and not isinstance(value, list):
            raise CoaxindError(f'{where}: "{key}" must be a list in [ ], not {value!r:.40}.')
    for key in required:
        if key not in item:
            raise CoaxindError(f'{where} has no "{key}". Add it.')
