"""The currents that a file stores with its model, as those of the imported conductors."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import coaxind as ci
from coaxind.formats.femm.reader import NEEDS_CURRENTS
from coaxind.parts.resistance import combined, resistance

from ..base import DocumentObject
from ..quantities import quantity
from ..solution import conductors_of


def still_true(notes: Iterable[str]) -> list[str]:
    """The notes of an import, but for the one that a model has no place for its currents."""
    return [note for note in notes if not note.startswith(NEEDS_CURRENTS)]


def set_currents(analysis: DocumentObject, model: ci.Model, currents: Mapping[str, float]) -> None:
    """`currents` [A] go by the names of conductors and groups. In parallel they divide by R."""
    objects = dict(zip(model.names, conductors_of(analysis), strict=True))
    groups = {group.name: group for group in model.groups}
    notes = still_true(analysis.Notes)
    for name, amperes in currents.items():
        group = groups.get(name) or ci.Group(name, [name])
        ohms = [resistance(model[member]) for member in group.members if member in objects]
        if not amperes or not ohms:
            continue
        if not group.parallel:
            objects[group.members[0]].Current = quantity(amperes, "A")
        elif whole := combined(ohms, parallel=True):
            for member, own in zip(group.members, ohms, strict=True):
                objects[member].Current = quantity(amperes * whole / (own or whole), "A")
        else:
            notes.append(
                f'The {amperes:g} A of the parallel circuit "{name}" were not set, since its '
                'resistances do not say how they divide. Give each member its "Current".'
            )
    analysis.Notes = notes
