"""Resistances that a file leaves open: unknown ones, and the 0 that stands in for one in IMAS."""

from __future__ import annotations

from dataclasses import replace

from ..output.safe_names import listed
from ..parts.parts import Parts, Same

NEVER_DECAY = (
    "These passive loops have a resistance of 0, and so never decay (if it is a placeholder, give "
    "--resistivity for all of them)"
)
"""Starts the note by which a machine's reader marks its zeros as placeholders."""


def without_resistance(model: Parts) -> list[str]:
    """The conductors that a resistance given for all applies to."""
    placeholders = _placeholders(model)
    return [
        conductor.name
        for conductor in model.conductors
        if conductor.resistance is conductor.resistivity is None or conductor.name in placeholders
    ]


def with_missing_resistances(
    model: Same, resistance: float | None, resistivity: float | None
) -> Same:
    missing = set(without_resistance(model))
    changed = [
        replace(conductor, resistance=resistance, resistivity=resistivity)
        for conductor in model.conductors
        if conductor.name in missing
    ]
    return with_current_notes(model.with_bodies(changed))


def with_current_notes(model: Same) -> Same:
    """The model, with only those loops said never to decay whose resistance is still 0."""
    notes = [note for note in model.notes if not note.startswith(NEVER_DECAY)]
    if left := _placeholders(model):
        notes.append(f"{NEVER_DECAY}: {listed(list(left))}.")
    return type(model)(model.bodies, model.groups, notes=notes)


def _placeholders(model: Parts) -> dict[str, None]:
    """Only the readers of machines doubt a 0. In a table or a program it is a superconductor."""
    if not any(note.startswith(NEVER_DECAY) for note in model.notes):
        return {}
    return {c.name: None for c in model.conductors if c.closed and c.resistance == 0}
