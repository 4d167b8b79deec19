"""A coil beside a perfectly conducting plane, which acts as its image with the opposite current."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..checks import checked_tolerance, finite
from ..errors import CoaxindError
from ..parts.axes import on_z_axis
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from .forces import axial_forces, stored_energy


@dataclass(frozen=True)
class OverPlane:
    """A coil's `inductance` [H] with the plane, and its `free_inductance` without.

    `force_per_ampere_squared` [N/A²] is along +z, and always points away from the plane. With an
    r.m.s. current it gives the mean force.
    """

    inductance: float
    free_inductance: float
    force_per_ampere_squared: float


def over_plane(conductor: Conductor, z: float = 0.0, tolerance: float = 1e-6) -> OverPlane:
    """`conductor` above or below an endless, perfectly conducting plane at the height `z` [m].

    A helix is taken as its coaxial turns, without its pitch and leads.
    """
    if not isinstance(conductor, Conductor):
        raise CoaxindError(f'Give one Conductor, such as model["Coil"], not {conductor!r:.60}.')
    conductor = on_z_axis([conductor], "A plane")[0]
    conductor = replace(conductor, turns=conductor.section_turns, path=None)
    z, tolerance = finite(z, "The plane's height"), checked_tolerance(tolerance)
    heights = [section.bounds[2:] for section in conductor.sections]
    low, high = min(low for low, _ in heights), max(high for _, high in heights)
    if min(z - low, high - z) > 1e-12 * (high - low) or (z, z) in heights:
        raise CoaxindError(
            f'The plane z = {z:g} m cuts "{conductor.name}", which spans z = {low:g}…{high:g} m. '
            "Put the plane above or below it."
        )
    sections = tuple(section.mirrored(z) for section in conductor.sections)
    image = replace(conductor, name=f"image of {conductor.name}", sections=sections, solid=False)
    pair = Parts([conductor, image])
    # The field fills only the coil's half of space, and holds half of the pair's energy: L I²/2.
    return OverPlane(
        stored_energy(pair, [1, -1], tolerance),
        2 * stored_energy(pair, [1, 0], tolerance),
        float(axial_forces(pair, [1, -1], tolerance)[0]),
    )
