"""An analysis's objects as the core's conductors, cores and groups."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import coaxind as ci
from coaxind.geometry.section import SheetSection
from coaxind.parts.wire_path import WirePath

from ...shapes.advice import Advice, Remedy
from ...shapes.profile import Profile
from .. import kinds
from ..base import DocumentObject, is_a
from ..circuit import PARALLEL, Circuit
from ..magnetic import core_of, warn_of_magnetic_card
from ..materials import resistive_values
from ..notes import warn
from ..quantities import si
from ..references import material_card, reference_of


def body_of(obj: DocumentObject, name: str, profile: Profile) -> ci.Conductor | ci.Core:
    thickness = si(obj.SheetThickness, "m") or None
    sections = [
        replace(section, thickness=thickness) if isinstance(section, SheetSection) else section
        for section in profile.sections(1)
    ]
    card = material_card(reference_of(obj))
    if obj.Kind in kinds.MAGNETIC:
        if profile.path:
            warn(f'"{name}" is a helix, and as a core it is taken as one closed ring a turn.')
        return core_of(obj, name, sections, card)
    warn_of_magnetic_card(name, card)
    total = -obj.Turns if obj.Reversed and not obj.Circuit else obj.Turns
    turns: float | list[float]
    if profile.path:
        turns = math.copysign(_counted_turns(obj, name, profile.path), total) if total else 0
    else:
        _check_sharing(obj, name, sections)
        turns = [total * n for n in _turns_of_regions(obj, name, profile)] or total
    resistivity, ohms = resistive_values(obj, name, card)
    return ci.Conductor(
        name,
        sections,
        turns,
        resistivity,
        obj.Solid,
        resistance=ohms,
        fill=obj.FillFactor,
        closed=obj.Closed and not obj.Circuit,
        strand_diameter=None if obj.Solid else si(obj.StrandDiameter, "m") or None,
        path=profile.path,
        placement=profile.placement,
    )


def _counted_turns(obj: DocumentObject, name: str, path: WirePath) -> float:
    """A typed number never multiplies the count. One that disagrees with it gets a warning."""
    count, typed = path.total_turns, abs(obj.Turns * math.fsum(obj.TurnsOfSolids or [1]))
    if typed not in (0, 1) and abs(typed - count) > 0.005 * count:
        settings = {"Turns": math.copysign(1, obj.Turns), "TurnsOfSolids": []}
        warn(
            Advice(
                f'"{name}" is a wire of {count:.6g} turns, and is taken so. The {typed:g} in its '
                '"Turns" give only their sign. To change the number, change the helix.',
                Remedy(f'Clear the typed turns of "{name}"', name, settings),
            )
        )
    return count


def _check_sharing(obj: DocumentObject, name: str, sections: Sequence[ci.Section]) -> None:
    if not obj.TurnsOfSolids and len({bool(section.area) for section in sections}) > 1:
        raise ci.CoaxindError(
            f'"{name}" holds both a solid and a surface with no thickness. Give it a "Sheet '
            'thickness", so that they share its turns by area, or analyse them as two bodies.'
        )


def _turns_of_regions(obj: DocumentObject, name: str, profile: Profile) -> list[float]:
    if not obj.TurnsOfSolids:
        return []
    owners = [region.solid for region in profile.regions]
    if set(owners) != set(range(len(obj.TurnsOfSolids))):
        raise ci.CoaxindError(
            f'"{name}" has {len(set(owners))} solids, and {len(obj.TurnsOfSolids)} numbers in '
            '"Turns of solids". Give one for each solid, or empty the list.'
        )
    sizes = [s.length if isinstance(s, SheetSection) else s.area for s in profile.sections(1)]
    totals = dict.fromkeys(owners, 0.0)
    for owner, size in zip(owners, sizes, strict=True):
        totals[owner] += size
    listed = obj.TurnsOfSolids
    return [listed[o] * size / totals[o] for o, size in zip(owners, sizes, strict=True)]


def groups_of(
    analysis: DocumentObject, objects: Sequence[DocumentObject], names: Sequence[str]
) -> list[ci.Group]:
    circuits = {circuit.Name: circuit for circuit in analysis.Group if is_a(circuit, Circuit)}
    members: dict[str, dict[str, int]] = {}
    for obj, name in zip(objects, names, strict=False):
        if obj.Circuit and obj.Circuit.Name not in circuits:
            raise ci.CoaxindError(
                f'"{name}" has "{obj.Circuit.Label}" as its circuit, which is no circuit of '
                f'"{analysis.Label}". Choose one that is, or clear "Circuit".'
            )
        if obj.Circuit:
            members.setdefault(obj.Circuit.Name, {})[name] = -1 if obj.Reversed else 1
    return [
        ci.Group(c.Label, members[key], parallel=c.Connection == PARALLEL, closed=c.Closed)
        for key, c in circuits.items()
        if key in members
    ]
