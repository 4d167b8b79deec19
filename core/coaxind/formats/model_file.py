"""CoaxInd's own model file: versioned JSON, in SI units."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict, fields
from typing import Any

from ..errors import CoaxindError
from ..geometry.section import PolygonSection, RoundSection, Section, SheetSection
from ..output.atomic import FilePath, checked_path, write_text
from ..parts.conductor import Conductor
from ..parts.group import Group
from ..parts.parts import Parts, refuse_cores
from .suffixes import EXPORT_FORMATS, IMPORT_FORMATS

MODEL_FORMAT = "coaxind-model"
VERSION = 1

_SHAPE_NAMES = {PolygonSection: "polygon", RoundSection: "circle", SheetSection: "sheet"}
# Each shape's constructor, its required keys and its optional ones.
_SHAPES: dict[str, tuple[Callable[..., Section], list[str], list[str]]] = {
    "polygon": (Section.polygon, ["outline"], ["holes"]),
    "rectangle": (Section.rectangle, ["r0", "r1", "z0", "z1"], []),
    "circle": (Section.circle, ["r", "z", "radius"], ["bore"]),
    "sheet": (Section.sheet, ["start", "end"], ["thickness"]),
}
_FLAGS = ("solid", "closed", "parallel")
_LISTS = ("conductors", "groups", "sections", "holes")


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
    """One conductor or group a line, so that a change shows as a short diff."""
    refuse_cores(model, "A model file")
    conductors = [
        vars(conductor)
        | {"sections": [{"shape": _SHAPE_NAMES[type(s)], **asdict(s)} for s in conductor.sections]}  # type: ignore[call-overload]
        for conductor in model.conductors
    ]
    groups = [
        {
            "name": group.name,
            "members": dict(zip(group.members, group.signs, strict=True)),
            "parallel": group.parallel,
            "closed": group.closed,
        }
        for group in model.groups
    ]

    def listed(items: list[dict[str, Any]]) -> str:
        return (
            "[" + ",".join(f"\n  {json.dumps(item, ensure_ascii=False)}" for item in items) + "\n ]"
        )

    write_text(
        path,
        [
            f'{{\n "format": "{MODEL_FORMAT}",\n "version": {VERSION},',
            f' "conductors": {listed(conductors)},\n "groups": {listed(groups)}\n}}',
        ],
    )


def stored_model(data: dict[str, Any]) -> Parts:
    version = data.get("version")
    if isinstance(version, float) and version > VERSION:
        raise CoaxindError(
            f"The model file has version {version:g}, and this CoaxInd reads up to version "
            f"{VERSION}. Update CoaxInd."
        )
    if version != VERSION:
        raise CoaxindError(f'The model\'s "version" must be {VERSION}, not {version!r:.40}.')
    _check(data, "The model", ["format", "version", "conductors"], ["groups"])
    return Parts(
        [_conductor(item, number) for number, item in enumerate(data["conductors"], 1)],
        [_group(item, number) for number, item in enumerate(data.get("groups", []), 1)],
    )


def _conductor(item: Any, number: int) -> Conductor:
    where = _label("Conductor", item, number)
    _check(item, where, ["name", "sections"], [field.name for field in fields(Conductor)[2:]])
    sections = [_section(s, f"{where}, section {n}") for n, s in enumerate(item["sections"], 1)]
    return Conductor(**item | {"sections": sections})


def _section(item: Any, where: str) -> Section:
    shape = item.get("shape") if isinstance(item, dict) else None
    if not isinstance(shape, str) or shape not in _SHAPES:
        raise CoaxindError(f'{where} needs a "shape": one of {", ".join(_SHAPES)}.')
    make, required, optional = _SHAPES[shape]
    _check(item, where, ["shape", *required], optional)
    try:
        return make(**{key: value for key, value in item.items() if key != "shape"})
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
