"""A user's shape as the body that it stands for: shells filled, halves joined, lines connected."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import Part

from coaxind import CoaxindError

from .normals import is_flat, sample_normals

JOINED = 1e-6  # of the drawing's size: ends of lines that lie this close meet


class Prepared(NamedTuple):
    """The `shape` to analyse, the `notes` to say after its name, and if a shell was `filled`."""

    shape: Part.Shape
    notes: tuple[str, ...]
    filled: bool


def prepared(name: str, shape: Part.Shape, thin_wall: bool) -> Prepared:
    """`thin_wall`: the user has given its surfaces a thickness, so a closed shell stays hollow."""
    if shape.isNull() or not shape.Edges:
        raise CoaxindError(
            f'"{name}" is empty: it has no solid and no face. Repair it, or leave it out.'
        )
    if not shape.Faces:
        return Prepared(connected(shape), (), False)
    solids, sheets = list(shape.Solids), free_faces(shape)
    notes = []
    filled, still_open = _filled(sheets) if sheets and not thin_wall else ([], [])
    if filled:
        solids, sheets = solids + filled, still_open
        notes.append(
            "is a closed shell, and is taken as the solid inside it. For a thin wall, give it a "
            '"Sheet thickness".'
        )
    whole = _joined(solids)
    body = shape if whole is solids and not notes else Part.makeCompound(whole + sheets)
    if shape.ShapeType == "Compound":
        bounding = {edge.hashCode() for face in shape.Faces for edge in face.Edges}
        if loose := len(shape.Edges) - len(bounding):
            notes.append(f"holds lines besides its faces, {loose} in all. They are left out.")
    return Prepared(body, tuple(notes), bool(filled))


def free_faces(shape: Part.Shape) -> list[Part.Face]:
    """The faces that bound no solid."""
    if shape.ShapeType == "Solid":
        return []
    bounding = {face.hashCode() for solid in shape.Solids for face in solid.Faces}
    return [face for face in shape.Faces if face.hashCode() not in bounding]


def connected(lines: Part.Shape) -> Part.Shape:
    """Loose lines and arcs as wires, wherever their ends meet."""
    if sum(len(wire.Edges) for wire in lines.Wires) == len(lines.Edges) and all(
        wire.isClosed() for wire in lines.Wires
    ):
        return lines
    edges = Part.makeCompound(lines.copy().Edges)
    return edges.connectEdgesToWires(False, max(JOINED * lines.BoundBox.DiagonalLength, 1e-7))


def _filled(faces: list[Part.Face]) -> tuple[list[Part.Solid], list[Part.Face]]:
    """The solids inside the faces that close, and the others. A shell within one is its cavity."""
    sewn = Part.makeCompound(faces).copy()
    sewn.sewShape()
    held = {face.hashCode() for shell in sewn.Shells for face in shell.Faces}
    skins = [*sewn.Shells, *(Part.Shell([f]) for f in sewn.Faces if f.hashCode() not in held)]
    shells = [shell for shell in skins if shell.isClosed()]
    rest = [face for shell in skins if not shell.isClosed() for face in shell.Faces]
    solids = sorted(map(Part.Solid, shells), key=lambda solid: -abs(solid.Volume))
    found: list[Part.Solid] = []
    for solid in solids:
        if solid.Volume < 0:
            solid.reverse()
        point = solid.Vertexes[0].Point
        around = next((n for n, big in enumerate(found) if big.isInside(point, 1e-7, False)), None)
        if around is None:
            found.append(solid)
        else:
            found[around : around + 1] = found[around].cut(solid).Solids
    return found, rest


def _joined(solids: list[Part.Solid]) -> list[Part.Solid]:
    """Sectors that close into a ring become that ring. Otherwise the very same list is returned."""
    if len(solids) < 2:
        return solids
    normals = sample_normals(Part.makeCompound(solids))
    if normals.azimuthal(normals.fit()[0]).max() < 1e-4:
        return solids
    sectors = [solid for solid in solids if _is_sector(solid)]
    if len(sectors) < 2:
        return solids
    rings = sectors[0].fuse(sectors[1:]).Solids
    if not rings or len(rings) == len(sectors):
        return solids
    return [solid for solid in solids if not any(solid is each for each in sectors)] + rings


def _is_sector(solid: Part.Solid) -> bool:
    """Whether it is of revolution but for two flat ends."""
    if len(solid.Faces) > 500:
        return False
    normals = sample_normals(solid)
    flat = [n for n in range(len(solid.Faces)) if is_flat(normals, n)]
    curved = normals.where(~np.isin(normals.faces, flat))
    if len(flat) < 2 or len(curved.faces) < 6:
        return False
    axis = curved.fit()[0]
    return bool(curved.azimuthal(axis).max() < 1e-4 < 0.99 < normals.azimuthal(axis).max())
