"""The model: the way in to all that is computed. Each method is one call downward.

A method imports its layer when it is called, so that `import coaxind` need not wait for scipy.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from .constants import Array, Progress
from .parts.currents import Currents
from .parts.parts import Parts

if TYPE_CHECKING:
    from .field.at_points import Field
    from .inductance.result import Inductance
    from .response.network import Network


class Model(Parts):
    """An immutable set of conductors and cores, and of `groups` that connect some conductors."""

    def inductance(
        self,
        tolerance: float = 1e-4,
        currents: Currents | None = None,
        *,
        reuse: Inductance | None = None,
        progress: Progress | None = None,
    ) -> Inductance:
        """The conductors' self and mutual inductances, each to the relative `tolerance`.

        currents: where a core saturates, the operating point of the incremental matrix.
        reuse: an earlier result. Only the rows of conductors that differ from it are computed.
        progress: is told the fraction done; raise `Cancelled` in it to stop.
        """
        return _statics(self).inductance(self, tolerance, currents, reuse=reuse, progress=progress)

    def flux_linkage(
        self, currents: Currents, tolerance: float = 1e-4, *, progress: Progress | None = None
    ) -> Array:
        """The weber-turns of each conductor, with the magnets' share."""
        return _statics(self).flux_linkage(self, currents, tolerance, progress=progress)

    def field(
        self,
        currents: Currents,
        r: ArrayLike,
        z: ArrayLike,
        tolerance: float | None = None,
        *,
        progress: Progress | None = None,
    ) -> Field:
        """Br and Bz [T] at points (r, z), and the flux [Wb] through the circles they trace."""
        return _statics(self).field(
            self, currents, r, z, _or_default(self, tolerance), progress=progress
        )

    def axial_forces(
        self,
        currents: Currents,
        tolerance: float | None = None,
        *,
        progress: Progress | None = None,
    ) -> Array:
        """The force [N] along +z on each conductor, then on each core."""
        return _statics(self).axial_forces(
            self, currents, _or_default(self, tolerance), progress=progress
        )

    def hoop_forces(
        self,
        currents: Currents,
        tolerance: float | None = None,
        *,
        progress: Progress | None = None,
    ) -> Array:
        """The outward force [N] on each conductor, summed around it; its tension is this / 2π."""
        return _statics(self).hoop_forces(
            self, currents, _or_default(self, tolerance), progress=progress
        )

    def stored_energy(self, currents: Currents, tolerance: float | None = None) -> float:
        """The magnetic energy [J]."""
        return _statics(self).stored_energy(self, currents, _or_default(self, tolerance))

    def network(self, tolerance: float = 1e-4, **options: Any) -> Network:
        """L and R of the ports and closed loops, with groups connected and solids cut in rings."""
        from .response.model_network import network

        return network(self, tolerance, **options)

    def impedance(
        self, frequencies: ArrayLike, ports: Sequence[str] | None = None, **options: Any
    ) -> Array:
        """Z [Ω], shaped (frequencies, ports, ports). All other conductors are closed."""
        from .response.frequency_response import impedance

        return impedance(self, frequencies, ports, **options)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, which `load` reads back."""
        from .formats.model_file import save

        save(self, path)

    def export(self, path: str | os.PathLike[str], tolerance: float = 1e-4, **options: Any) -> None:
        """Write the inductances and resistances in the format that the suffix names."""
        from .formats.exports.exporting import export_model

        export_model(self, path, tolerance, **options)


def _statics(model: Model) -> ModuleType:
    from .statics import in_air

    return in_air


def _or_default(model: Model, tolerance: float | None) -> float:
    """Fields and forces cost little in air, so they are asked for more digits there."""
    return tolerance if tolerance is not None else 1e-4 if model.cores else 1e-6
