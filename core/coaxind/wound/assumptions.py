"""What the reader of a result must know of its helices and placed windings."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import quoted
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from .matrix import miss_notes, wound_matrix
from .pitch import pitch_correction


def assumptions(conductors: Sequence[Conductor]) -> list[str]:
    """Sentences for the notes of a file. Plain coaxial conductors need none."""
    notes = []
    for has_leads, leads in ((True, "with the leads as given"), (False, "with no leads")):
        if names := [c.name for c in conductors if c.path and any(c.path.leads) == has_leads]:
            notes.append(
                f"L and R of {quoted(names)} are those of the wire between its two ends, {leads}; "
                "the wire that closes the circuit adds its own."
            )
    placed = [(each.name, each.placement) for each in conductors if each.placement]
    for name, placement in placed[:12]:
        origin = ", ".join(f"{1e3 * x:.6g}" for x in placement.origin)
        direction = ", ".join(f"{x:.6g}" for x in placement.direction)
        notes.append(
            f'"{name}" has its own axis, from ({origin}) mm along ({direction}). Its positive '
            "turns run anticlockwise about that direction."
        )
    if placed[12:]:
        notes.append(f"So have {quoted(name for name, _ in placed[12:])}.")
    return notes


def helix_notes(model: Parts, tolerance: float) -> list[str]:
    """Where helices cost more than `tolerance`, for a result that has no error for each entry.

    Their own inductances may miss it, and solids and cores do not respond to their pitch.
    """
    if not any(each.path for each in model.conductors):
        return []
    windings = [each for each in model.conductors if each.path or not each.solid]
    in_air = wound_matrix(windings, tolerance)
    notes = miss_notes(in_air)
    for winding, whole in zip(windings, in_air.matrix.diagonal(), strict=True):
        if model.cores or any(each.solid and each is not winding for each in model.conductors):
            pitch = pitch_correction(winding)[0]
            if abs(pitch) > tolerance * (whole - pitch):
                notes.append(
                    f'Solids and cores see the helix "{winding.name}" as its coaxial turns. Its '
                    f"pitch and leads change its L by {pitch / (whole - pitch):+.2%} in air, and "
                    "that much is added as it is."
                )
    return notes
