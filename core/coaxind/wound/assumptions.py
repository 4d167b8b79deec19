"""What a reader of an exported matrix must know of its helices and placed windings."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import quoted
from ..parts.conductor import Conductor


def assumptions(conductors: Sequence[Conductor]) -> list[str]:
    """Sentences for the notes of a file. Plain coaxial conductors need none."""
    notes = []
    for has_leads, leads in ((True, "with the leads as given"), (False, "with no leads")):
        if names := [c.name for c in conductors if c.path and any(c.path.leads) == has_leads]:
            notes.append(
                f"L and R of {quoted(names)} are those of the wire between its two ends, {leads}; "
                "the wire that closes the circuit adds its own. The pitch is worked out for a "
                "thin wire, which limits L to about 1e-3 or better unless another note says more."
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
