"""The report's account of the model: its drawing, and every value that went into it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from ... import plots
from ...geometry.section import PolygonSection, RoundSection, Section, SheetSection
from ...parts.axes import by_axis, seen_from
from ...parts.bh_curve import BHCurve
from ...parts.conductor import Conductor
from ...parts.core import Core
from ...parts.group import Group
from ...parts.parts import Parts
from ...parts.resistance import resistance
from ...parts.wire_path import WirePath
from ..model_file import write_model
from .files import attached, picture
from .markup import Html, number, table, wide_table

_MOST_CORNERS = 12
_MOST_SECTIONS = 40  # of one body


def drawings(model: Parts) -> Iterator[Html]:
    """One for each axis, in the frame of that axis."""
    axes = by_axis(model.conductors)
    if len(axes) <= 1 and not any(each.placement for each in model.conductors):
        yield picture("The sections, to scale", partial(plots.plot_sections, model))
        return
    if model.cores:
        yield picture("The cores", partial(plots.plot_sections, Parts(model.cores)))
    for axis, members in axes:
        bodies = Parts(seen_from(model.conductors[index], axis) for index in members)
        title = f"The sections about the axis through {_mm(axis.origin)} mm"
        yield picture(
            f"{title} along {_plain(axis.direction)}", partial(plots.plot_sections, bodies)
        )


def inputs(model: Parts) -> Iterator[Html]:
    owners = {member: group.name for group in model.groups for member in group.members}
    yield table(
        ["Name", "Kind", "Ends", "Turns", "Resistivity [Ω·m]", "Fill", "R at 0 Hz [Ω]"],
        (_conductor(each, owners.get(each.name)) for each in model.conductors),
        "Conductors",
    )
    details = [(each.name, " ".join(_details(each))) for each in model.conductors]
    yield table((), (row for row in details if row[1]), "Wires and axes")
    yield table(
        ["Name", "μr", "Remanence (r, z) [T]", "Saturation [T]", "Resistivity [Ω·m]"],
        map(_core, model.cores),
        "Cores and magnets",
    )
    for core in model.cores:
        if isinstance(curve := core.permeability, BHCurve):
            header = ["H [A/m]", *map(number, curve.h)]
            yield wide_table(header, [["B [T]", *curve.b]], f"The B-H curve of {core.name}")
    yield table(["Name", "Connection", "Ends", "Members"], map(_group, model.groups), "Circuits")
    rows = (row for body in model.bodies for row in _sections(body))
    yield table(["Body", "Section [mm]", "Area [mm²]", "Turns"], rows, "Sections")
    bare = Parts(model.bodies, model.groups)  # the page has the notes
    yield attached("The whole model, with every digit,", "model.json", partial(write_model, bare))


def _conductor(conductor: Conductor, group: str | None) -> list[Any]:
    return [
        conductor.name,
        "solid" if conductor.solid else "winding",
        f"in {group}" if group else "closed" if conductor.closed else "port",
        math.fsum(conductor.section_turns),
        "" if conductor.resistivity is None else conductor.resistivity,
        conductor.fill,
        resistance(conductor),
    ]


def _group(group: Group) -> list[str]:
    members = zip(group.members, group.signs, strict=True)
    return [
        group.name,
        "parallel" if group.parallel else "series",
        "closed" if group.closed else "port",
        ", ".join(member + " (reversed)" * (sign < 0) for member, sign in members),
    ]


def _details(conductor: Conductor) -> Iterator[str]:
    if conductor.path:
        yield from _wire(conductor.path)
    if conductor.strand_diameter:
        yield f"Its strands are {number(conductor.strand_diameter * 1e3)} mm across."
    if place := conductor.placement:
        yield f"Its z = 0 is at {_mm(place.origin)} mm, and its +z along {_plain(place.direction)}."


def _wire(path: WirePath) -> Iterator[str]:
    if path.wire_radius:
        bore = f" and {number(path.bore * 2e3)} mm inside" if path.bore else ""
        yield f"The wire is round, {number(path.wire_radius * 2e3)} mm across{bore}."
    elif path.wire_size:
        yield f"The wire is rectangular, with the sides {_mm(path.wire_size)} mm in r and z."
    sense = "clockwise" if path.clockwise else "anticlockwise"
    yield (
        f"It starts at {number(math.degrees(path.start_angle))}° and runs {sense} through "
        f"{_corners(path.points)} mm, and is {number(path.length)} m long."
    )
    yield from (f"A lead runs through {_corners(lead)} mm." for lead in path.leads if lead)


def _core(core: Core) -> list[Any]:
    return [
        core.name,
        "B-H curve" if isinstance(core.permeability, BHCurve) else core.permeability,
        _plain(core.remanence) if any(core.remanence) else "",
        core.saturation or "",
        core.resistivity or "no eddy currents",
    ]


def _sections(body: Conductor | Core) -> Iterator[list[Any]]:
    sections = body.sections
    turns: Sequence[Any] = (
        list(body.section_turns) if isinstance(body, Conductor) else [""] * len(sections)
    )
    if getattr(body, "path", None) or len(sections) > _MOST_SECTIONS:
        text = f"{len(sections)} sections within {_bounds(sections)}"
        total = math.fsum(turns) if isinstance(body, Conductor) else ""
        yield [body.name, text, 1e6 * sum(each.area for each in sections), total]
        return
    for index, (section, count) in enumerate(zip(sections, turns, strict=True)):
        yield ["" if index else body.name, _section(section), section.area * 1e6, count]


def _section(section: Section) -> str:
    if isinstance(section, RoundSection):
        bore = f", with a bore of radius {number(section.bore * 1e3)}" if section.bore else ""
        return f"circle of radius {number(section.radius * 1e3)} at {_mm(section.centroid)}{bore}"
    if isinstance(section, SheetSection):
        thick = f", {number(section.thickness * 1e3)} thick" if section.thickness else ""
        return f"sheet from {_mm(section.start)} to {_mm(section.end)}{thick}"
    assert isinstance(section, PolygonSection)
    outline, holes = section.outline, section.holes
    if not holes and [len(outline), *map(len, map(set, zip(*outline, strict=True)))] == [4, 2, 2]:
        return f"rectangle {_bounds([section])}"
    if sum(map(len, (outline, *holes))) > _MOST_CORNERS:
        pierced = f" and {len(holes)} hole{'s' * (len(holes) > 1)}" if holes else ""
        return f"polygon of {len(outline)} corners{pierced} within {_bounds([section])}"
    return "; with the hole ".join([f"polygon {_corners(outline)}", *map(_corners, holes)])


def _bounds(sections: Iterable[Section]) -> str:
    r0, r1, z0, z1 = zip(*(each.bounds for each in sections), strict=True)
    ends = (number(1e3 * end) for end in (min(r0), max(r1), min(z0), max(z1)))
    return "r {} to {}, z {} to {}".format(*ends)


def _corners(points: Sequence[Sequence[float]]) -> str:
    if len(points) > _MOST_CORNERS:
        return f"{len(points)} points from {_mm(points[0])} to {_mm(points[-1])}"
    return ", ".join(map(_mm, points))


def _mm(point: Iterable[float]) -> str:
    return _plain(round(1e3 * each, 9) for each in point)


def _plain(values: Iterable[float]) -> str:
    return f"({', '.join(map(number, values))})"
