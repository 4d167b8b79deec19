"""The values in a table's rows as conductors, helices, cores and magnets."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import CoaxindError
from ...geometry.section import Section
from ...output.notes import warn
from ...output.safe_names import printable
from ...parts.conductor import Conductor
from ...parts.core import Core
from .header import ANGLES, DIRECTION, MAGNETIC, ORIGIN, SIZES
from .shapes import row_section, wire_radius

RECOIL_PERMEABILITY = 1.05
"""Of a magnet that is given none: that of sintered NdFeB and SmCo."""


@dataclass(frozen=True)
class Entry:
    """One row: a section, or the start, end and wire's radius of a helix."""

    row: int
    section: Section | None
    helix: tuple[tuple[float, float], tuple[float, float], float] | None
    turns: float
    properties: dict[str, Any]
    spare_wire: bool = False  # it has a wire's diameter, which is not its section


def is_core(values: Mapping[str, Any]) -> bool:
    """Copper's μr is 0.99999 and aluminium's 1.00002, and tables of materials say so."""
    magnet = values.get("remanence") or values.get("remanence_r")
    return bool(magnet) or abs(values.get("mu_r", 1) - 1) > 1e-4


def row_entry(row: int, shapes: Mapping[str, tuple[str, ...]], values: dict[str, Any]) -> Entry:
    """shapes: those whose columns the row fills. values: in SI, by column."""
    values = dict(values)
    turns = values.pop("turns", 1) * values.pop("turns_per_layer", 1) * values.pop("layers", 1)
    polarity = values.pop("polarity", 1)
    if polarity < 0 and turns < 0:
        warn(f"Row {row} has a minus in both its turns and its polarity. It was reversed once.")
    turns = -abs(turns) if polarity < 0 else turns
    angles = [values.pop(key, 0.0) for key in ANGLES]
    if any(angles):
        warn(
            "The columns angle1 and angle2 were read as EFIT's, in degrees: the first tilts a "
            "rectangle's top and bottom, and the second its sides."
        )
    thickness = {key: values.pop(key) for key in ["sheet_thickness"] if key in values}
    properties = {
        key: value if isinstance(value, bool) else float(value)
        for key, value in values.items()
        if key not in SIZES
    }
    spare_wire = "wire" in shapes and len(shapes) > 1
    shapes = {shape: keys for shape, keys in shapes.items() if shape != "wire" or not spare_wire}
    if "helix" in shapes:
        if len(shapes) > 1:
            raise CoaxindError("It has both the ends of a helix and a section. Keep one of them.")
        r0, z0, r1, z1 = (float(values[key]) for key in shapes["helix"][:4])
        return Entry(row, None, ((r0, z0), (r1, z1), wire_radius(values)), turns, properties)
    (first, section), *others = (
        (keys, row_section(shape, {key: values[key] for key in keys} | thickness, angles))
        for shape, keys in shapes.items()
    )
    for keys, other in others:
        if not all(map(math.isclose, (section.area, *section.bounds), (other.area, *other.bounds))):
            raise CoaxindError(
                f"Columns {', '.join(first)} and columns {', '.join(keys)} give different "
                "sections. Keep one set."
            )
    return Entry(row, section, None, turns, properties, spare_wire)


def body(name: str, entries: list[Entry]) -> Conductor | Core:
    given: dict[str, Entry] = {}
    for entry in entries:
        for key, value in entry.properties.items():
            first = given.setdefault(key, entry)
            if first is not entry and (key == "resistance" or first.properties[key] != value):
                raise CoaxindError(
                    f'Rows {first.row} and {entry.row} both give column "{key}" for "{name}". '
                    "Give the whole conductor's value, in one of its rows."
                )
    properties = {key: entry.properties[key] for key, entry in given.items()}
    try:
        if len(entries) > 1 and any(entry.helix for entry in entries):
            raise CoaxindError(
                f'The helix "{printable(name)}" shares its name with row {entries[1].row}. Give '
                "each row its own name, and connect them in series."
            )
        return (_core if is_core(properties) else _conductor)(name, entries, properties)
    except CoaxindError as error:
        raise CoaxindError(f"Row {entries[0].row}: {error}") from None


def _conductor(name: str, entries: list[Entry], values: dict[str, Any]) -> Conductor:
    origin = [values.pop(key, 0.0) for key in ORIGIN]
    tilted = any(key in values for key in DIRECTION)
    direction = [values.pop(key, 0.0) for key in DIRECTION] if tilted else [0, 0, 1]
    left_handed = values.pop("left_handed", False)
    keywords = {key: value for key, value in values.items() if key not in MAGNETIC}
    turns = [entry.turns for entry in entries]
    if helix := entries[0].helix:
        start, end, radius = helix
        made = Conductor.helix(
            name, start, end, turns[0], radius, left_handed=left_handed, **keywords
        )
    else:
        sections = [entry.section for entry in entries if entry.section]
        made = Conductor(name, sections, turns if len(turns) > 1 else turns[0], **keywords)
    return made.placed(origin, direction) if tilted or any(origin) else made


def _core(name: str, entries: list[Entry], values: dict[str, Any]) -> Core:
    plain = {"fill": 1, "axis_z": 1, "closed": True, "solid": True}
    foreign = [
        key
        for key, value in values.items()
        if key not in (*MAGNETIC, "resistivity") and value and value != plain.get(key)
    ]
    foreign += ["turns"] * any(entry.turns not in (0, 1) for entry in entries)
    foreign += ["r_start"] * any(entry.helix is not None for entry in entries)
    if foreign:
        raise CoaxindError(
            f'"{printable(name)}" is magnetic, which makes it a core, and a core has no '
            f'"{foreign[0]}". Leave that empty, or set mu_r to 1 for a conductor. A core takes a '
            "resistivity for its eddy currents."
        )
    if "mu_r" not in values:
        warn(f'The magnet "{printable(name)}" has no mu_r, and was given {RECOIL_PERMEABILITY}.')
    return Core(
        name,
        [entry.section for entry in entries if entry.section],
        values.get("mu_r", RECOIL_PERMEABILITY),
        values.get("resistivity"),
        (values.get("remanence_r", 0.0), values.get("remanence", 0.0)),
        saturation=values.get("saturation"),
    )
