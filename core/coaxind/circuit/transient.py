"""What a circuit did over time."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import FrozenDict, frozen, index_of, real_numbers
from ..constants import Array
from ..errors import CoaxindError
from ..field.at_points import Field
from ..output.table_writer import write_table
from ..parts.parts import Parts
from ..response.distribution import CurrentDensity, probe_names
from ..response.state import State
from .scene import Scene, StillScene

_WAVEFORMS = "current voltage potential position velocity force temperature peak_temperature"


@dataclass(frozen=True)
class EnergyBalance:
    """Joules over the run.

        initial + supplied = magnetic + electric + heat + switching
                             + kinetic + potential + damping + impact

    Attributes:
        initial: stored in capacitors, inductances and moving bodies at the start.
        supplied: by the sources.
        magnetic, electric, kinetic: stored at the end. Magnets' energy counts from the start.
        switching: lost at once, where a switch breaks an inductance's current or joins capacitors.
        potential: gained against gravity, springs and preloads.
        damping, impact: lost in the bodies' damping, and at their stops.
        work: done by the magnetic forces on the free bodies.
        imbalance: the two sides' difference, as a part of the largest term.
    """

    initial: float
    supplied: float
    magnetic: float
    electric: float
    heat: float
    switching: float
    imbalance: float
    kinetic: float = 0.0
    potential: float = 0.0
    damping: float = 0.0
    impact: float = 0.0
    work: float = 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Transient:
    """The result of `Circuit.transient`. Waveforms are arrays over `time` [s], by name.

    At a switching they hold the values just after it.

    Attributes:
        current: [A] of each element and conductor. voltage: [V] of each element and port.
        potential: [V] of each node.
        ports: the conductors and groups that are connected. elements: all else in the circuit.
        heat: [J] in each body and element over the whole run.
        switchings: (time, name, conducting).
        probe_field: Br, Bz [T] and flux [Wb] at `probes`, each (times, probes).
        solid_error: the estimated error from the solids' and cores' elements and from the
            integration, as a part of each waveform's peak and of each body's heat.
        position, velocity: [m, m/s] along +z of each free body. Positions count from the start.
        force: the magnetic force [N] on all that moves as one, under the first of its names.
        impacts: (time, name, velocity) of each arrival at a stop.
        efficiency: the magnetic forces' work over the electrical energy that was stored at the
            start or supplied. NaN if there was none.
        temperature, peak_temperature: the rise [K] of each warming body: its mean over the
            volume, and that of its hottest point.
        inputs: each element, and each body that moves or warms, with its values in words.
        notes: all that was assumed or warned of.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.1, 0.12, 0, 0.05), 50, resistance=0.5)
    >>> circuit = ci.Circuit(ci.Model([coil]))
    >>> circuit.connect("Coil", 1, 0)
    >>> circuit.voltage_source("Battery", 1, 0, 12)
    >>> pulse = circuit.transient(0.05)
    >>> round(float(pulse.current["Coil"][-1]), 6)
    24.0
    """

    time: Array
    current: Mapping[str, Array]
    voltage: Mapping[str, Array]
    potential: Mapping[str, Array]
    ports: tuple[str, ...]
    elements: tuple[str, ...]
    heat: Mapping[str, float]
    energy: EnergyBalance
    switchings: tuple[tuple[float, str, bool], ...]
    probes: Array
    probe_field: Field
    solid_error: float
    _scene: Scene
    _amounts: Array
    position: Mapping[str, Array]
    velocity: Mapping[str, Array]
    force: Mapping[str, Array]
    impacts: tuple[tuple[float, str, float], ...]
    efficiency: float
    temperature: Mapping[str, Array]
    peak_temperature: Mapping[str, Array]
    _hot_points: Mapping[str, Array]
    inputs: Mapping[str, str]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for each in fields(self):
            if isinstance(value := getattr(self, each.name), Mapping):
                vars(self)[each.name] = FrozenDict(value)
            elif isinstance(value, np.ndarray):
                frozen(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        return f"<Transient of {len(self.time)} points to {self.time[-1]:g} s>"

    @property
    def model(self) -> Parts:
        """The bodies where they start."""
        return self._scene.model

    def state(self, time: ArrayLike) -> State:
        """The currents, field and forces at `time` [s], with the bodies where they then are.

        Between the points of the run, currents and positions follow straight lines. A list of
        times adds a first axis, but only if nothing moves or saturates.
        """
        amounts, shifts = self._between(time)
        if np.ndim(time) and not self._still:
            raise CoaxindError("With motion or saturation, ask for the state of one time at once.")
        if not np.ndim(time):
            amounts, shifts = amounts[:, 0], shifts[:, 0]
        moment = np.array(time, float) if np.ndim(time) else float(np.asarray(time))
        return State(*self._scene.patterns(amounts, shifts), time=moment)

    def field(self, r: ArrayLike, z: ArrayLike, time: ArrayLike) -> Field:
        """Br, Bz [T] and flux [Wb] at points (r, z) [m]. A list of times adds a first axis."""
        if self._still or not np.ndim(time):
            return self.state(time).field(r, z)
        found = [self.state(each).field(r, z) for each in real_numbers(time, "The time")]
        return Field(
            *(np.array([getattr(f, part) for f in found]) for part in ("br", "bz", "flux"))
        )

    def current_density(self, time: ArrayLike) -> CurrentDensity:
        """J [A/m²] at a time, in cells that have moved with their bodies.

        A list of times adds a first axis to its values; the cells are then where they start.
        """
        if self._still or not np.ndim(time):
            return self.state(time).current_density()
        amounts, shifts = self._between(time)
        patterns, amounts = self._scene.patterns(amounts, 0 * shifts[:, 0])
        return patterns.current_density(amounts)

    def axial_forces(self) -> dict[str, Array]:
        """The force [N] along +z on each conductor and core at each time."""
        return {body.name: row for body, row in zip(self.model.bodies, self._forces, strict=True)}

    def temperature_map(self, name: str) -> Array:
        """Rows (r, z, rise) [m, m, K] over a warming body at the end, with z as at the start."""
        if not self._hot_points:
            raise CoaxindError(f'"{name}" did not warm up. Call Circuit.warm for it.')
        index_of(name, list(self._hot_points))
        return self._hot_points[name]

    def table(self, forces: bool = False) -> tuple[list[str], Array]:
        """(header, rows): every waveform, B at the probes, and each body's force if asked for."""
        columns = {"time [s]": self.time}
        columns |= {f"I {name} [A]": values for name, values in self.current.items()}
        columns |= {f"U {name} [V]": values for name, values in self.voltage.items()}
        if forces:
            columns |= {f"Fz {name} [N]": values for name, values in self.axial_forces().items()}
        for name, newtons in self.force.items():
            columns[f"Position {name} [m]"] = self.position[name]
            columns[f"Velocity {name} [m/s]"] = self.velocity[name]
            columns[f"Force {name} [N]"] = newtons
        for name, rise in self.temperature.items():
            columns[f"Rise {name} [K]"] = rise
            if len(self._hot_points[name]) > 1:
                columns[f"Peak rise {name} [K]"] = self.peak_temperature[name]
        both = np.stack([self.probe_field.br, self.probe_field.bz], axis=-1)
        rows = np.column_stack([*columns.values(), both.reshape(len(self.time), -1)])
        return [*columns, *probe_names(self.probes)], rows

    def save(self, path: str | os.PathLike[str], forces: bool = False) -> None:
        """Write `table` as .csv or .xlsx, with the notes."""
        write_table(path, *self.table(forces), notes=[*self.model.notes, *self.notes])

    @property
    def _still(self) -> bool:
        return isinstance(self._scene, StillScene)

    @property
    def _shifts(self) -> Array:
        return np.reshape([self.position[name] for name in self.force], (-1, len(self.time)))

    @cached_property
    def _forces(self) -> Array:
        return frozen(self._scene.forces(self._amounts, self._shifts))

    def _between(self, time: ArrayLike) -> tuple[Array, Array]:
        """The amounts and the shifts, along straight lines between the times solved for."""
        at, first, last = real_numbers(time, "The time"), self.time[0], self.time[-1]
        if len(outside := at[(at < first - 1e-9 * last) | (at > last * (1 + 1e-9))]):
            raise CoaxindError(
                f"{outside[0]:g} s is outside the transient. Choose from {first:g} to {last:g} s."
            )
        amounts, shifts = (
            np.reshape([np.interp(at, self.time, row) for row in rows], (-1, len(at)))
            for rows in (self._amounts, self._shifts)
        )
        return amounts, shifts


def at_points(result: Transient, kept: Array) -> Transient:
    """The same result at some of its times."""
    waveforms: dict[str, Any] = {
        kind: {name: row[kept] for name, row in getattr(result, kind).items()}
        for kind in _WAVEFORMS.split()
    }
    field = result.probe_field
    return replace(
        result,
        time=result.time[kept],
        probe_field=Field(field.br[kept], field.bz[kept], field.flux[kept]),
        _amounts=result._amounts[:, kept],
        **waveforms,
    )
