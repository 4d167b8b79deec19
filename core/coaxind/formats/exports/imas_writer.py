"""The machine as IMAS JSON: `pf_active`, `pf_passive` and `em_coupling`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ...constants import VERSION, Array, Progress
from ...errors import CoaxindError
from ...geometry.outline import signed_area
from ...geometry.section import PolygonSection, RoundSection, Section, SheetSection
from ...inductance import Inductance
from ...output.atomic import write_text
from ...output.notes import warn
from ...output.safe_names import listed
from ...parts.conductor import Conductor
from ...parts.currents import Currents
from ...parts.group import Group
from ...parts.parts import Parts
from ...parts.resistance import combined, resistance
from ...response.loops import terminals
from ...response.model_network import Network
from ..machines.imas_fields import Node
from ..machines.imas_geometry import GEOMETRY_TYPES
from .imas_loops import passive_loops

_RELEASES = {3: "3.41.0", 4: "4.0.0"}
_TYPE_OF = {kind: index for index, kind in GEOMETRY_TYPES.items()}


@dataclass(frozen=True)
class _Winding:
    """One IMAS coil or loop: signed conductors in series."""

    name: str
    members: list[tuple[int, Conductor]]
    closed: bool


def write_imas(
    network: Network,
    path: Path,
    notes: list[str],
    imas_version: int = 3,
    loop_tolerance: float = 1e-2,
    currents: Currents | None = None,
    progress: Progress | None = None,
) -> None:
    if imas_version not in tuple(_RELEASES):
        raise CoaxindError(f"The IMAS version must be 3 or 4, not {imas_version!r:.40}.")
    hertz = network.frequency
    network, error = passive_loops(network, loop_tolerance, currents, progress)
    _warn_of_what_is_lost(network.model)
    windings = sorted(_windings(network), key=lambda winding: winding.closed)
    matrix = _matrix(windings, network.uniform)
    coils = [_structure(winding, imas_version) for winding in windings if not winding.closed]
    loops = [_structure(winding, imas_version) for winding in windings if winding.closed]
    machine: Node = {"em_coupling": _coupling(matrix, len(coils), imas_version)}
    if coils:
        machine["pf_active"] = {"coil": coils} | _circuits(network, coils, imas_version)
    if loops:
        machine["pf_passive"] = {"loop": loops}
    comment = f"SI units; inductances to a tolerance of {network.tolerance:g}"
    if error:
        comment += f"; solids as loops to {error:.2g} up to {hertz:.4g} Hz"
    comment = ". ".join([comment, " ".join(notes)]) if notes else comment
    for ids in machine.values():
        ids["ids_properties"] = {
            "homogeneous_time": 2,
            "comment": comment,
            "version_put": {"data_dictionary": _RELEASES[imas_version]},
        }
        ids["code"] = {"name": "CoaxInd", "version": VERSION}
    write_text(path, [json.dumps(machine, allow_nan=False)])


def _warn_of_what_is_lost(model: Parts) -> None:
    if solids := [conductor.name for conductor in model.conductors if conductor.solid]:
        warn(
            f"The elements of an IMAS coil are in series, so the current in {listed(solids)} is "
            "taken as uniform. For its skin effect, export a circuit or a state space."
        )
    if helices := [conductor.name for conductor in model.conductors if conductor.path]:
        warn(
            f"IMAS holds only rings, so {listed(helices)} is written as its coaxial turns. The "
            "pitch and the leads are in em_coupling and the resistance, and not in the geometry."
        )
    if stranded := [conductor.name for conductor in model.conductors if conductor.strand_diameter]:
        warn(f"IMAS has no strands, so {listed(stranded)} is given its resistance at 0 Hz.")
    if model.cores:
        warn(
            "IMAS's coils and loops cannot hold cores or magnets, so the file leaves out "
            f"{listed([core.name for core in model.cores])}. Its em_coupling includes their "
            "permeability; a code that computes inductances from its geometry gets those in air."
        )


def _windings(network: Network) -> Iterator[_Winding]:
    conductors = {conductor.name: conductor for conductor in network.model.conductors}
    for terminal in terminals(network.model):
        # Closing a parallel group shorts each of its members.
        split = [Group(name, [name]) for name in terminal.members] if terminal.parallel else []
        for group in split or [terminal]:
            members = list(
                zip(group.signs, map(conductors.__getitem__, group.members), strict=True)
            )
            yield _Winding(group.name, members, terminal.name not in network.ports)


def _matrix(windings: list[_Winding], result: Inductance) -> Array:
    place = {name: index for index, name in enumerate(result.names)}
    signs = sparse.lil_array((len(windings), len(place)))
    for row, winding in enumerate(windings):
        for sign, conductor in winding.members:
            signs[row, place[conductor.name]] = sign
    matrix = signs @ (signs @ result.matrix).T
    return (matrix + matrix.T) / 2


def _structure(winding: _Winding, version: int) -> Node:
    elements = [
        {
            "turns_with_sign": sign * turns * share,
            "geometry": {"geometry_type": _TYPE_OF[kind], kind: shape},
        }
        for sign, conductor in winding.members
        for section, turns in zip(conductor.sections, conductor.section_turns, strict=True)
        for share, kind, shape in _shapes(section, version)
    ]
    structure: Node = {"name": winding.name, "element": elements}
    if version == 3 and not winding.closed:
        structure["identifier"] = winding.name
    ohms = combined([resistance(member) for _, member in winding.members], parallel=False)
    if ohms is not None:
        structure["resistance"] = ohms
    return structure


def _shapes(section: Section, version: int) -> Iterator[tuple[float, str, Node]]:
    """(part of the turns, geometry type, its fields) of the elements that make a section."""
    if isinstance(section, RoundSection):
        radii = {"radius_inner": section.bore, "radius_outer": section.radius}
        yield 1.0, "annulus", {"r": section.r, "z": section.z} | radii
    elif isinstance(section, SheetSection):
        first, second = ({"r": r, "z": z} for r, z in (section.start, section.end))
        ends = {"first_point": first, "second_point": second}
        yield 1.0, "thick_line", {"thickness": section.thickness or 0.0, **ends}
    elif isinstance(section, PolygonSection) and section.holes:  # an IMAS outline has no holes
        for corners in section.trapezoids().tolist():
            points = list(dict.fromkeys(map(tuple, corners)))
            if (share := signed_area(points) / section.area) > 1e-12:
                yield share, "outline", _outline(points, version)
    else:
        assert isinstance(section, PolygonSection)
        r0, r1, z0, z1 = section.bounds
        if set(section.outline) == {(r0, z0), (r1, z0), (r1, z1), (r0, z1)}:
            centre = {"r": (r0 + r1) / 2, "z": (z0 + z1) / 2}
            yield 1.0, "rectangle", centre | {"width": r1 - r0, "height": z1 - z0}
        else:
            yield 1.0, "outline", _outline(section.outline, version)


def _outline(corners: Any, version: int) -> Node:
    """Version 4 closes an outline by its first point, and version 3 leaves it open."""
    points = [*corners, corners[0]] if version == 4 else corners
    return {"r": [r for r, _ in points], "z": [z for _, z in points]}


def _circuits(network: Network, coils: list[Node], version: int) -> Node:
    """A supply and a circuit for each parallel group that is a port."""
    groups = [g for g in network.model.groups if g.parallel and g.name in network.ports]
    place = {coil["name"]: len(groups) + index for index, coil in enumerate(coils)}
    circuits = []
    for supply, group in enumerate(groups):
        first_node = np.zeros(len(groups) + len(coils), dtype=int)
        first_node[[supply, *(place[name] for name in group.members)]] = [1, *group.signs]
        nodes = np.array([first_node, -first_node])
        if version == 3:  # a column for each side, where version 4 has a sign
            nodes = np.stack([nodes > 0, nodes < 0], axis=-1).reshape(2, -1).astype(int)
        circuits.append({"name": group.name, "connections": nodes.tolist()})
    supplies = [{"name": group.name} for group in groups]
    return {"supply": supplies, "circuit": circuits} if groups else {}


def _coupling(matrix: Array, coils: int, version: int) -> Node:
    spans = {"active": slice(coils), "passive": slice(coils, None)}
    uris = {
        "active": [f"#pf_active/coil({n + 1})" for n in range(coils)],
        "passive": [f"#pf_passive/loop({n + 1})" for n in range(len(matrix) - coils)],
    }
    blocks = [
        (f"mutual_{rows}_{columns}", rows, columns, matrix[spans[rows], spans[columns]].tolist())
        for rows, columns in (("active", "active"), ("passive", "active"), ("passive", "passive"))
        if uris[rows] and uris[columns]
    ]
    if version == 3:
        listed = {"active_coils": uris["active"], "passive_loops": uris["passive"]}
        return {key: value for key, value in listed.items() if value} | {
            name: data for name, _, _, data in blocks
        }
    flux = {"name": "magnetic_flux", "index": 1, "description": "Magnetic flux"}
    return {
        "coupling_matrix": [
            {
                "name": name,
                "quantity": flux,
                "rows_uri": uris[rows],
                "columns_uri": uris[columns],
                "data": data,
            }
            for name, rows, columns, data in blocks
        ]
    }
