"""The text of a FEMM file as plain values, in metres, with its cross-references checked."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ...errors import CoaxindError
from ...geometry.curves import LEAST_SWEEP
from ...output.safe_names import printable

MOST_ENTRIES = 50_000
"""Of nodes, of segments, of arcs, of labels, or of points on a curve."""
METRES = {
    "inches": 0.0254,
    "millimeters": 1e-3,
    "centimeters": 1e-2,
    "meters": 1.0,
    "mils": 2.54e-5,
    "microns": 1e-6,
}
_FARTHEST = 1e6  # m
# Each table, and how many numbers a row of it must have. Later ones are optional.
_TABLES = {"numpoints": 2, "numsegments": 4, "numarcsegments": 5, "numholes": 2}
_TABLES |= {"numblocklabels": 8}
_NAMES = {"point": "pointname", "bdry": "bdryname", "block": "blockname", "circuit": "circuitname"}

_Lines = Iterator[tuple[int, str]]
_Row = tuple[int, list[float], str]  # its line, its numbers, and a quoted text after them


@dataclass(frozen=True, eq=False)
class Property:
    """A material, boundary, circuit or point property. Keys are FEMM's, in lower case."""

    name: str
    values: dict[str, float]
    curve: list[tuple[float, float]] = field(default_factory=list)  # (B, H)

    def __getitem__(self, key: str) -> float:
        return self.values.get(key, float(key in ("mu_x", "mu_y", "lamfill", "circuittype")))


@dataclass(frozen=True)
class Edge:
    """A segment, or an arc that turns anticlockwise by `sweep` [rad]. Points are r + iz."""

    start: complex
    end: complex
    sweep: float
    boundary: Property | None


@dataclass(frozen=True)
class Label:
    """A block label. With no material it marks a region that FEMM does not mesh."""

    line: int
    point: complex
    material: Property | None = None
    circuit: Property | None = None
    direction: float = 0.0  # of a magnet, in degrees from +r toward +z
    formula: str = ""  # for that direction
    group: int = 0
    turns: float = 1.0
    external: bool = False
    default: bool = False

    def __str__(self) -> str:
        material = f' "{printable(self.material.name):.60}"' if self.material else ""
        return f"block label{material} in line {self.line}"


@dataclass(frozen=True)
class Problem:
    frequency: float
    edges: list[Edge]
    labels: list[Label]
    circuits: list[Property]
    marked_nodes: list[tuple[complex, Property]]


def parsed(text: str) -> Problem:
    settings, properties, tables = _sections(text)
    _check_kind(settings)
    scale = METRES[settings.get("lengthunits", "inches")]
    nodes = _points(tables["numpoints"], scale)
    edges = []
    for name in ("numsegments", "numarcsegments"):
        arc = name == "numarcsegments"
        for line, row, _ in tables[name]:
            start, end = (nodes[_index(n, len(nodes), line, "node")] for n in row[:2])
            if arc and not 0 < row[2] < 360:
                raise CoaxindError(f"The arc in line {line} turns by {row[2]:g}°. Draw it again.")
            boundary = _chosen(properties["bdry"], row[3 + arc], line, "boundary")
            if start != end:
                sweep = math.radians(row[2]) if arc else 0.0
                edges.append(Edge(start, end, sweep if sweep >= LEAST_SWEEP else 0.0, boundary))
    marked = [
        (node, chosen)
        for node, (line, row, _) in zip(nodes, tables["numpoints"], strict=True)
        if (chosen := _chosen(properties["point"], [*row, 0][2], line, "point property"))
    ]
    holes, rows = tables["numholes"], tables["numblocklabels"]
    labels = [
        _label(row, point, properties)
        for row, point in zip(rows, _points(rows, scale), strict=True)
    ]
    labels += map(Label, (line for line, *_ in holes), _points(holes, scale))
    frequency = _number(settings.get("frequency", "0"), "[Frequency]")
    return Problem(frequency, edges, labels, properties["circuit"], marked)


def _sections(text: str) -> tuple[dict[str, str], dict[str, list[Property]], dict[str, list[_Row]]]:
    settings: dict[str, str] = {}
    properties: dict[str, list[Property]] = {kind: [] for kind in _NAMES}
    tables: dict[str, list[_Row]] = {}
    numbered = enumerate(re.split(r"\r\n?|\n", text), 1)
    lines = ((number, line.strip()) for number, line in numbered if line.strip())
    for number, line in lines:
        if line.lower() == "[solution]":  # an .ans file is the problem, then the mesh
            break
        if begun := re.fullmatch(r"<begin(point|bdry|block|circuit)>", line.lower()):
            properties[begun[1]].append(_property(begun[1], number, lines))
        elif not (found := re.fullmatch(r"\[(\w+)\]\s*=(.*)", line)):
            raise CoaxindError(
                f'Line {number} ("{printable(line[:40])}") does not belong in a magnetics problem '
                "of FEMM. Check the count above it, or save the .fem file again from FEMM 4.2."
            )
        elif (key := found[1].lower()) in _TABLES:
            tables[key] = _rows(_number(found[2], f"Line {number}"), number, _TABLES[key], lines)
        else:
            settings[key] = found[2].strip().lower()
            if key == "format" and _number(found[2], f"Line {number}") != 4:
                raise CoaxindError(
                    f"This FEMM file has format {settings[key]:.10}, and a magnetics problem has "
                    "4.0. If it is one, open it in FEMM 4.2 and save it again."
                )
    if missing := [name for name in ("numpoints", "numblocklabels") if name not in tables]:
        raise CoaxindError(f"The FEMM file is cut short: it has no [{missing[0]}]. Save it again.")
    return settings, properties, {name: tables.get(name, []) for name in _TABLES}


def _check_kind(settings: dict[str, str]) -> None:
    if settings.get("problemtype", "planar") != "axisymmetric":
        raise CoaxindError(
            "This is a planar problem, and CoaxInd solves only bodies of revolution. If it is the "
            "section of one, set Problem Type to Axisymmetric in FEMM, with the axis at r = 0."
        )
    if settings.get("lengthunits", "inches") not in METRES:
        raise CoaxindError(
            f'[LengthUnits] is "{settings["lengthunits"]:.30}". Give one of {", ".join(METRES)}.'
        )
    if settings.get("prevsoln", "").strip('" '):
        raise CoaxindError(
            "The problem is linearised about a previous solution, which CoaxInd cannot read. Clear "
            "Prev Solution in FEMM, and give the operating currents to CoaxInd instead."
        )


def _property(kind: str, first: int, lines: _Lines) -> Property:
    name = ""
    values: dict[str, float] = {}
    curve: list[tuple[float, float]] = []
    for number, line in lines:
        if line.lower() == f"<end{kind}>":
            return Property(name or kind.title(), values, curve)
        if not (found := re.fullmatch(r"<(\w+)>\s*=(.*)", line)):
            break
        key = found[1].lower()
        if key == _NAMES[kind]:
            name = found[2].strip().removeprefix('"').removesuffix('"').strip()
            continue
        values[key] = _number(found[2], f"Line {number}")
        if key == "bhpoints":
            curve = [(row[0], row[1]) for _, row, _ in _rows(values[key], number, 2, lines)]
    raise CoaxindError(f"The property in line {first} is broken or has no end. Save it again.")


def _rows(count: float, line: int, width: int, lines: _Lines) -> list[_Row]:
    if not 0 <= count <= MOST_ENTRIES or count % 1:
        raise CoaxindError(
            f"Line {line} announces {count:g} rows, and the limit is {MOST_ENTRIES:,}. Draw a "
            "winding as one region with many turns."
        )
    rows = []
    for number, text in islice(lines, int(count)):
        numbers, _, quoted = text.partition('"')
        if len(numbers.split()) < width or text[0] in "[<":
            break
        row = [_number(word, f"Line {number}") for word in numbers.split()]
        rows.append((number, row, quoted.removesuffix('"').strip()))
    if len(rows) < count:
        raise CoaxindError(
            f"Line {line} announces {count:g} rows of {width} numbers or more, and {len(rows)} "
            "follow. The file is cut short or damaged: save it again."
        )
    return rows


def _number(text: str, where: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e30:
        raise CoaxindError(f'{where} has "{printable(text.strip()[:40])}" where a number belongs.')
    return value


def _points(rows: Sequence[_Row], scale: float) -> list[complex]:
    points = [complex(row[0], row[1]) * scale for _, row, _ in rows]
    size = max(map(abs, points), default=0.0)
    if size > _FARTHEST:
        raise CoaxindError(f"A point lies {size:g} m from the origin. Check [LengthUnits].")
    # A node that FEMM rotated onto the axis is left a rounding error beside it.
    return [complex(0, p.imag) if abs(p.real) < 1e-12 * size else p for p in points]


def _index(value: float, count: int, line: int, kind: str) -> int:
    if value % 1 or not 0 <= value < count:
        raise CoaxindError(f"Line {line} names a {kind} that the file lacks. Save it again.")
    return int(value)


def _chosen(among: list[Property], number: float, line: int, kind: str) -> Property | None:
    """Properties are counted from 1, and 0 is none."""
    return among[_index(number - 1, len(among), line, kind)] if number > 0 else None


def _label(entry: _Row, point: complex, properties: dict[str, list[Property]]) -> Label:
    line, row, formula = entry
    material = _chosen(properties["block"], row[2], line, "material")
    if material is None:
        raise CoaxindError(f"The block label in line {line} has no material. Give it one in FEMM.")
    circuit = _chosen(properties["circuit"], row[4], line, "circuit")
    flags = int([*row, 0][8])
    external, default = bool(flags & 1), bool(flags & 2)
    return Label(
        line, point, material, circuit, row[5], formula, int(row[6]), row[7], external, default
    )
