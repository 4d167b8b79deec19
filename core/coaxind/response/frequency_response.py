"""A model's response to steady alternating currents."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..checks import checked_frequencies, frozen, index_of, real_numbers
from ..constants import Array, Progress
from ..errors import CoaxindError
from ..field.at_points import Field
from ..induced.cutting import solids_of
from ..output.table_writer import write_table
from ..parts.parts import Parts
from . import distribution
from .alternating import alternating_gauges, ring_currents
from .loops import checked_ports
from .network import Network, port_matrices
from .patterns import Patterns
from .refinement import Refinement, check_resistances
from .state import State

Drive = Sequence[complex] | Mapping[str, complex] | Array | None
"""Peak amperes in the ports, in order or by name. None is 1 A in the first, with the rest open."""


@dataclass(frozen=True, eq=False, repr=False)
class FrequencyResponse:
    """resistance [Ω], inductance [H]: (frequencies, ports, ports).
    solid_error: the estimated relative error from cutting solids into rings.

    Currents and fields are complex peak values of exp(jωt); losses and forces are means.
    """

    frequencies: Array
    resistance: Array
    inductance: Array
    probes: Array
    solid_error: float
    _network: Network

    def __repr__(self) -> str:
        return (
            f"<FrequencyResponse of {len(self.ports)} ports at {len(self.frequencies)} frequencies>"
        )

    @property
    def model(self) -> Parts:
        return self._network.rings.model

    @property
    def ports(self) -> tuple[str, ...]:
        return self._network.ports

    @property
    def impedance(self) -> Array:
        """Z [Ω], (frequencies, ports, ports)."""
        return self.resistance + 2j * np.pi * self.frequencies[:, None, None] * self.inductance

    def currents(self, currents: Drive = None) -> dict[str, Array]:
        """The current [A] in each conductor at each frequency."""
        return self._named(self._network.rings.body_currents(self._rings(currents)))

    def losses(self, currents: Drive = None) -> dict[str, Array]:
        """The mean power [W] lost in each conductor at each frequency."""
        rings = self._network.rings
        power = rings.resistance[:, None] * np.abs(self._rings(currents)) ** 2 / 2
        return self._named(rings.by_body(power))

    def axial_forces(self, currents: Drive = None) -> dict[str, Array]:
        """The mean force [N] along +z on each conductor at each frequency."""
        each = np.eye(len(self.frequencies)) / np.sqrt(2)
        return distribution.forces_of(self._network.rings, self._rings(currents), each)

    def probe_field(self, currents: Drive = None) -> Field:
        """Br, Bz [T] and flux [Wb], each (frequencies, probes)."""
        return distribution.probe_field(self._network.rings, self._rings(currents), self.probes)

    def field(
        self, r: ArrayLike, z: ArrayLike, frequency: ArrayLike, currents: Drive = None
    ) -> Field:
        """Br, Bz [T] and flux [Wb] at points (r, z), at a frequency within the range solved.

        A list of frequencies adds a first axis.
        """
        return distribution.field_of(self._network.rings, self._at(frequency, currents), r, z)

    def current_density(
        self, frequency: float, currents: Drive = None
    ) -> distribution.CurrentDensity:
        return distribution.current_density(self._network.rings, self._at(frequency, currents))

    def state(self, frequency: ArrayLike, currents: Drive = None) -> State:
        """The currents at a frequency [Hz] within the range solved, or at each of a list."""
        rings = self._at(frequency, currents)
        patterns = Patterns(self._network.patterns.basis, sparse.identity(len(rings), format="csr"))
        return State(patterns, rings, frequency=np.array(frequency, dtype=float)[()])

    def table(self, currents: Drive = None, forces: bool = False) -> tuple[list[str], Array]:
        """(header, rows): R and L of each pair of ports, losses, forces if asked, B at probes."""
        header, columns = ["frequency [Hz]"], [self.frequencies]
        for i, j in zip(*np.triu_indices(len(self.ports)), strict=True):
            pair = self.ports[i] if i == j else f"{self.ports[i]} / {self.ports[j]}"
            header += [f"R {pair} [ohm]", f"L {pair} [H]"]
            columns += [self.resistance[:, i, j], self.inductance[:, i, j]]
        losses = self.losses(currents)
        header += [f"loss {name} [W]" for name in losses]
        columns += losses.values()
        if forces:
            header += [f"Fz {name} [N]" for name in losses]
            columns += self.axial_forces(currents).values()
        field = self.probe_field(currents)
        both = np.stack([field.br, field.bz], axis=-1).reshape(len(self.frequencies), -1)
        header += [n for p in ("Re ", "Im ") for n in distribution.probe_names(self.probes, p)]
        return header, np.column_stack([*columns, both.real, both.imag])

    def save(
        self, path: str | os.PathLike[str], currents: Drive = None, forces: bool = False
    ) -> None:
        """Write `table` as .csv or .xlsx."""
        write_table(path, *self.table(currents, forces))

    def _named(self, rows: Array) -> dict[str, Array]:
        return dict(zip(self.model.names, rows, strict=True))

    def _rings(self, currents: Drive) -> Array:
        return ring_currents(self._network, self.frequencies, _drive(currents, self.ports))

    def _at(self, frequency: ArrayLike, currents: Drive) -> Array:
        hertz = real_numbers(frequency, "The frequency")
        low, high = self.frequencies.min(), self.frequencies.max()
        if len(outside := hertz[(hertz < low * (1 - 1e-9)) | (hertz > high * (1 + 1e-9))]):
            raise CoaxindError(
                f"{outside[0]:g} Hz is outside the range that was solved, {low:g} to {high:g} Hz. "
                "Add it to the frequencies."
            )
        rings = ring_currents(self._network, hertz, _drive(currents, self.ports))
        return rings if np.ndim(frequency) else rings[:, 0]


def frequency_response(
    model: Parts,
    frequencies: ArrayLike,
    ports: Sequence[str] | None = None,
    *,
    probes: ArrayLike = (),
    tolerance: float = 1e-4,
    solid_tolerance: float = 1e-2,
    progress: Progress | None = None,
) -> FrequencyResponse:
    """Solve the model at `frequencies` [Hz].

    ports: conductors or groups; all others are closed. By default, all not marked closed.
    probes: points (r, z) at which B must settle too.
    solid_tolerance: solids are cut finer until the impedance, their losses and the probes
        settle to this relative error.
    """
    hertz, names = checked_frequencies(frequencies), checked_ports(model, ports)
    points = distribution.checked_probes(probes)
    if not names:
        raise CoaxindError("There is no port: every conductor is closed. Name one as a port.")
    check_resistances(model)
    network, error = Refinement(
        model,
        solids_of(model),
        names,
        lambda network: (network, alternating_gauges(network, hertz, points)),
        tolerance,
        solid_tolerance,
        progress,
    ).settled((hertz.min(), hertz.max()))
    ohms, henries = map(frozen, port_matrices(network, hertz))
    # Only the modes are needed from here on.
    return FrequencyResponse(hertz, ohms, henries, points, error, network.modal())


def impedance(
    model: Parts,
    frequencies: ArrayLike,
    ports: Sequence[str] | None = None,
    *,
    tolerance: float = 1e-4,
    solid_tolerance: float = 1e-2,
    progress: Progress | None = None,
) -> Array:
    """Z [Ω], (frequencies, ports, ports). `frequency_response` gives its error and much else."""
    return frequency_response(
        model,
        frequencies,
        ports,
        tolerance=tolerance,
        solid_tolerance=solid_tolerance,
        progress=progress,
    ).impedance


def _drive(currents: Drive, ports: tuple[str, ...]) -> Array:
    if currents is None:
        return np.eye(len(ports))[0]
    if isinstance(currents, Mapping):
        placed = {index_of(name, ports): value for name, value in currents.items()}
        currents = [placed.get(index, 0) for index in range(len(ports))]
    try:
        values = np.atleast_1d(currents)
    except ValueError:
        values = np.empty(0)
    usable = values.shape == (len(ports),) and values.dtype.kind in "iufc"
    if not usable or not np.isfinite(values).all():
        raise CoaxindError(
            f"Give a finite current for each of the {len(ports)} ports, or a dict by name, "
            f"not {currents!r:.60}."
        )
    return values
