"""A model's response to steady alternating currents."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..checks import FrozenDict, ReadOnly, checked_frequencies, finite_array, index_of, real_numbers
from ..constants import SOLID_TOLERANCE, Array, Progress
from ..errors import CoaxindError
from ..field.at_points import Field
from ..output.notes import noted
from ..output.table_writer import write_table
from ..parts.currents import Currents
from ..parts.parts import Parts
from ..wound.strands import frequency_notes
from . import alternating, distribution
from .assumptions import check_resistances, open_solid_note
from .loads import Load, Transformer, checked_load, port_currents, transformer_of
from .loops import checked_ports
from .network import Network, loop_currents, port_matrices
from .reading import Reading
from .refinement import Problem, missed_notes, with_notes
from .state import State

Drive = Sequence[complex] | Mapping[str, complex] | Array | None
"""Peak amperes in the ports, in order or by name. None is 1 A in the first, with the rest open."""


@dataclass(frozen=True, eq=False, repr=False)
class FrequencyResponse(ReadOnly):
    """The answer of `Model.frequency_response`.

    Currents and fields are complex peak values of exp(jωt); losses and forces are means over a
    period. Methods take `currents`: the ports' peak amperes, in order or by name, and by default
    1 A in the first. A value that is not good to `solid_error` is warned of as it is read.

    Attributes:
        frequencies: [Hz], shape (frequencies,).
        resistance: [Ω], shape (frequencies, ports, ports).
        inductance: [H], of the same shape.
        probes: the points (r, z) [m], shape (probes, 2).
        solid_error: the estimated relative error from solving the solids and cores. It covers the
            impedance, each body's loss and force, and B at the probes.
        notes: what was assumed or missed.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.02, 0.045, -0.012, 0), 30, 1.7e-8)
    >>> plate = ci.Section.rectangle(0, 0.05, 0.003, 0.009)
    >>> disc = ci.Conductor("Disc", plate, resistivity=2.8e-8, solid=True)
    >>> response = ci.Model([coil, disc]).frequency_response([50, 1000])
    >>> response.losses([10])["Disc"].round(2)
    array([0.16, 0.97])
    """

    frequencies: Array
    resistance: Array
    inductance: Array
    probes: Array
    solid_error: float
    _network: Network
    _coarse: Network | None = None
    _loads: Mapping[str, Load] = field(default_factory=FrozenDict)
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return (
            f"<FrequencyResponse of {len(self.ports)} ports at {len(self.frequencies)} frequencies>"
        )

    @property
    def model(self) -> Parts:
        return self._network.model

    @property
    def ports(self) -> tuple[str, ...]:
        """The names of the ports that have no load."""
        return tuple(port for port in self._network.ports if port not in self._loads)

    @property
    def impedance(self) -> Array:
        """Z [Ω], (frequencies, ports, ports)."""
        return self.resistance + 2j * np.pi * self.frequencies[:, None, None] * self.inductance

    @property
    def quality(self) -> Array:
        """Q = ωL/R of each port with the others open, (frequencies, ports)."""
        own = np.einsum("fpp->fp", self.impedance)
        return np.divide(own.imag, own.real, out=np.full(own.shape, np.inf), where=own.real > 0)

    def currents(self, currents: Drive = None) -> dict[str, Array]:
        """The current [A] in each conductor at each frequency."""
        return self.state(self.frequencies, currents).currents()

    def losses(self, currents: Drive = None) -> dict[str, Array]:
        """The mean power [W] lost in each conductor and core at each frequency."""
        return self._reading(currents).losses()

    def axial_forces(self, currents: Drive = None) -> dict[str, Array]:
        """The mean force [N] along +z on each conductor and core at each frequency."""
        return self._reading(currents).forces()

    def probe_field(self, currents: Drive = None) -> Field:
        """Br, Bz [T] and flux [Wb], each (frequencies, probes)."""
        return self._reading(currents).field(self.probes)

    def field(
        self, r: ArrayLike, z: ArrayLike, frequency: ArrayLike, currents: Drive = None
    ) -> Field:
        """Br, Bz [T] and flux [Wb] at points (r, z), at a frequency within the range solved.

        A list of frequencies adds a first axis. Only at the probes is the error controlled.
        """
        return self.state(frequency, currents).field(r, z)

    def current_density(
        self, frequency: float, currents: Drive = None
    ) -> distribution.CurrentDensity:
        """J at a frequency [Hz] within the range solved."""
        return self.state(frequency, currents).current_density()

    def state(self, frequency: ArrayLike, currents: Drive = None) -> State:
        """The currents at a frequency [Hz] within the range solved, or at each of a list."""
        hertz = real_numbers(frequency, "The frequency")
        low, high = self.frequencies.min(), self.frequencies.max()
        if len(outside := hertz[(hertz < low * (1 - 1e-9)) | (hertz > high * (1 + 1e-9))]):
            raise CoaxindError(
                f"{outside[0]:g} Hz is outside the range that was solved, {low:g} to {high:g} Hz. "
                "Add it to the frequencies."
            )
        drives = self._drives(self._network, hertz, currents)
        amounts = loop_currents(self._network, hertz, drives)[..., 0].T
        patterns = self._network.patterns
        if np.ndim(frequency):
            return State(patterns, amounts, frequency=hertz)
        return State(patterns, amounts[:, 0], frequency=float(hertz[0]))

    def with_loads(self, loads: Mapping[str, Load | float]) -> FrequencyResponse:
        """The response at the other ports, once those named have a `Load` or a resistance [Ω].

        >>> pair = ci.Model([coil, ci.Conductor("Rx", coil.moved(0.02).sections, 30, 1.7e-8)])
        >>> pair.frequency_response([1000]).with_loads({"Rx": 1.0}).efficiency().round(2)
        array([0.66])
        """
        if not isinstance(loads, Mapping):
            raise CoaxindError('Give the loads by the name of their port: {"Secondary": 10.0}.')
        added = {self.ports[index_of(n, self.ports)]: checked_load(n, loads[n]) for n in loads}
        if len(added) == len(self.ports):
            raise CoaxindError("Every port would have a load. Leave one free to be driven.")
        every, omega = {**self._loads, **added}, 2 * np.pi * self.frequencies[:, None, None]
        currents = port_currents(self._network, every, self.frequencies)
        free = [port not in every for port in self._network.ports]
        ohms, henries = (
            x[:, free] @ currents for x in port_matrices(self._network, self.frequencies)
        )
        turned = np.divide(ohms.imag, omega, out=np.zeros(ohms.shape), where=omega > 0)
        resistance, inductance = ohms.real - omega * henries.imag, henries.real + turned
        return replace(self, resistance=resistance, inductance=inductance, _loads=FrozenDict(every))

    def without_loads(self) -> FrequencyResponse:
        """The response at all the ports again."""
        resistance, inductance = port_matrices(self._network, self.frequencies)
        return replace(self, resistance=resistance, inductance=inductance, _loads=FrozenDict())

    def delivered(self, currents: Drive = None) -> dict[str, Array]:
        """The mean power [W] that the load on each port takes, at each frequency."""
        network, hertz = self._network, self.frequencies
        drives = self._drives(network, hertz, currents)
        watts = -(drives.conj() * (network.impedance(hertz) @ drives)).real[..., 0] / 2
        return {port: watts[:, network.ports.index(port)].clip(0) for port in self._loads}

    def efficiency(self, currents: Drive = None, into: Iterable[str] | None = None) -> Array:
        """The part of the ports' power that is of use, at each frequency; NaN where there is none.

        Args:
            into: the bodies whose heat is wanted. By default it is the loads' power that counts,
                or with no loads the heat of all that no port's current runs through.
        """
        losses, delivered = self.losses(currents), self.delivered(currents)
        useful: Iterable[Array]
        if into is None:
            fed = {
                *self.ports,
                *(m for g in self.model.groups if g.name in self.ports for m in g.members),
            }
            useful = delivered.values() or [losses[name] for name in losses if name not in fed]
        else:
            names = [into] if isinstance(into, str) else list(into)
            useful = [list(losses.values())[index_of(name, list(losses))] for name in names]
        whole = np.sum([*losses.values(), *delivered.values()], axis=0)
        return np.divide(sum(useful), whole, out=np.full(len(whole), np.nan), where=whole > 0)

    def transformer(self, primary: str, secondary: str) -> Transformer:
        """The coupling, leakage inductance and turns ratio of two ports, with the others open."""
        i, j = index_of(primary, self.ports), index_of(secondary, self.ports)
        if i == j:
            raise CoaxindError(f'A transformer needs two ports, not "{primary}" twice.')
        return transformer_of(*self.inductance[:, [i, j, i], [i, j, j]].T)

    def table(self, currents: Drive = None, forces: bool = False) -> tuple[list[str], Array]:
        """(header, rows): R and L of each pair of ports, losses, forces if asked, B at probes;
        and with loads, their power and the efficiency.
        """
        columns = {"frequency [Hz]": self.frequencies}
        for i, j in zip(*np.triu_indices(len(self.ports)), strict=True):
            pair = self.ports[i] if i == j else f"{self.ports[i]} / {self.ports[j]}"
            columns[f"R {pair} [ohm]"] = self.resistance[:, i, j]
            columns[f"L {pair} [H]"] = self.inductance[:, i, j]
        columns |= {f"loss {name} [W]": watts for name, watts in self.losses(currents).items()}
        if forces:
            columns |= {f"Fz {name} [N]": row for name, row in self.axial_forces(currents).items()}
        if self._loads:
            columns |= {f"load {name} [W]": row for name, row in self.delivered(currents).items()}
            columns["efficiency"] = self.efficiency(currents)
        found = self.probe_field(currents)
        both = np.stack([found.br, found.bz], axis=-1).reshape(len(self.frequencies), -1)
        probes = [n for p in ("Re ", "Im ") for n in distribution.probe_names(self.probes, p)]
        return [*columns, *probes], np.column_stack([*columns.values(), both.real, both.imag])

    def save(
        self, path: str | os.PathLike[str], currents: Drive = None, forces: bool = False
    ) -> None:
        """Write `table` as .csv or .xlsx, with the notes."""
        with noted([*self.model.notes, *self.notes]) as notes:
            table = self.table(currents, forces)
        write_table(path, *table, notes=notes)

    def _drives(self, network: Network, hertz: Array, currents: Drive) -> Array:
        """The currents in all ports of `network`, (frequencies, ports, 1)."""
        return port_currents(network, self._loads, hertz) @ _drive(currents, self.ports)[:, None]

    def _reading(self, currents: Drive) -> Reading:
        hertz, networks = self.frequencies, [n for n in (self._network, self._coarse) if n]
        return Reading(
            hertz, [(n, self._drives(n, hertz, currents)) for n in networks], self.solid_error
        )


def frequency_response(
    model: Parts,
    frequencies: ArrayLike,
    ports: Sequence[str] | None = None,
    *,
    probes: ArrayLike = (),
    tolerance: float = 1e-4,
    solid_tolerance: float = SOLID_TOLERANCE,
    currents: Currents | None = None,
    progress: Progress | None = None,
) -> FrequencyResponse:
    """See `Model.frequency_response`."""
    hertz, names = checked_frequencies(frequencies), checked_ports(model, ports)
    points = distribution.checked_probes(probes)
    if not names:
        raise CoaxindError("There is no port: every conductor is closed. Name one as a port.")
    check_resistances(model)
    band = float(hertz.min()), float(hertz.max())
    problem = Problem(model, names, band, tolerance, solid_tolerance, progress, points, currents)
    excess_at_probes: dict[int, float] = {}

    def error_of(fine: Network, coarse: Network) -> float:
        error = alternating.impedance_change(fine, coarse, hertz)
        error = max(error, alternating.body_change(fine, coarse, hertz, problem.target))
        at_probes = alternating.probe_change(fine, coarse, hertz, points, problem.target)
        excess_at_probes[id(coarse)] = at_probes - error
        return max(error, at_probes)

    step = problem.refined(error_of)
    # A probe too faint to resolve gets a note of its own, and is left out of the error of the rest.
    excess = max(excess_at_probes.get(id(step.coarse), 0), 0)
    error = max(step.error - excess, min(step.error, step.target))
    idle = [name for name in names[1:] if name in model.names and model[name].solid]
    found = with_notes(
        step.fine,
        *([open_solid_note(idle)] if idle and ports is None else []),
        *frequency_notes(model.conductors, band[1]),
        *missed_notes(error, step.target),
    )
    coarse = step.coarse and step.coarse.modal()
    response = FrequencyResponse(
        hertz, *port_matrices(found, hertz), points, error, found.modal(), coarse
    )
    with noted(found.notes) as notes:
        if coarse:
            response.probe_field()  # for its notes of what is too faint to resolve
    return replace(response, notes=tuple(notes))


def _drive(currents: Drive, ports: tuple[str, ...]) -> Array:
    if currents is None:
        return np.eye(len(ports))[0]
    if isinstance(currents, Mapping):
        placed = {index_of(name, ports): value for name, value in currents.items()}
        currents = [placed.get(index, 0) for index in range(len(ports))]
    values = finite_array(currents, complex_too=True)
    if values is None or np.atleast_1d(values).shape != (len(ports),):
        raise CoaxindError(
            f"Give a finite current for each of the {len(ports)} ports, or a dict by name, "
            f"not {currents!r:.60}."
        )
    return np.atleast_1d(values)
