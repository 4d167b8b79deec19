"""What a circuit did over time."""

from __future__ import annotations

import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import real_numbers
from ..constants import Array
from ..errors import CoaxindError
from ..field.at_points import Field
from ..induced.rings import Rings
from ..output.table_writer import write_table
from ..parts.parts import Parts
from ..response import distribution


@dataclass(frozen=True)
class EnergyBalance:
    """Joules over the run:  initial + supplied = magnetic + electric + heat + switching.

    magnetic, electric: stored at the end.
    switching: lost at once, where a switch breaks an inductance's current or joins capacitors.
    imbalance: the two sides' difference, as a part of the largest term.
    """

    initial: float
    supplied: float
    magnetic: float
    electric: float
    heat: float
    switching: float
    imbalance: float


@dataclass(frozen=True, eq=False, repr=False)
class Transient:
    """current [A], voltage [V], potential [V]: at each `time`, by name or by node.
    At a switching they are the values just after it.

    ports: the conductors and groups that are connected. elements: all else in the circuit.
    heat [J]: of each conductor and element over the whole run.
    switchings: (time, name, conducting).
    probe_field: Br, Bz [T] and flux [Wb] at `probes`, each (times, probes).
    solid_error: the estimated relative error from cutting solids into rings.
    """

    time: Array
    current: dict[str, Array]
    voltage: dict[str, Array]
    potential: dict[str, Array]
    ports: tuple[str, ...]
    elements: tuple[str, ...]
    heat: dict[str, float]
    energy: EnergyBalance
    switchings: tuple[tuple[float, str, bool], ...]
    probes: Array
    probe_field: Field
    solid_error: float
    _rings: Rings
    _shapes: Array
    _amounts: Array

    def __repr__(self) -> str:
        return f"<Transient of {len(self.time)} points to {self.time[-1]:g} s>"

    @property
    def model(self) -> Parts:
        return self._rings.model

    def field(self, r: ArrayLike, z: ArrayLike, time: ArrayLike) -> Field:
        """Br, Bz [T] and flux [Wb] at points (r, z). A list of times adds a first axis."""
        return distribution.field_of(self._rings, self._ring_currents(time), r, z)

    def current_density(self, time: ArrayLike) -> distribution.CurrentDensity:
        """A list of times adds a first axis to its values."""
        return distribution.current_density(self._rings, self._ring_currents(time))

    def axial_forces(self) -> dict[str, Array]:
        """The force [N] along +z on each conductor at each time."""
        return distribution.forces_of(self._rings, self._shapes, self._amounts)

    def table(self, forces: bool = False) -> tuple[list[str], Array]:
        """(header, rows): every current and voltage, B at the probes, and forces if asked for."""
        columns = {"time [s]": self.time}
        columns |= {f"I {name} [A]": values for name, values in self.current.items()}
        columns |= {f"U {name} [V]": values for name, values in self.voltage.items()}
        if forces:
            columns |= {f"Fz {name} [N]": values for name, values in self.axial_forces().items()}
        both = np.stack([self.probe_field.br, self.probe_field.bz], axis=-1)
        rows = np.column_stack([*columns.values(), both.reshape(len(self.time), -1)])
        return [*columns, *distribution.probe_names(self.probes)], rows

    def save(self, path: str | os.PathLike[str], forces: bool = False) -> None:
        """Write `table` as .csv or .xlsx."""
        write_table(path, *self.table(forces))

    def _ring_currents(self, time: ArrayLike) -> Array:
        """Between the times that were solved for, along straight lines."""
        at, first, last = real_numbers(time, "The time"), self.time[0], self.time[-1]
        if len(outside := at[(at < first - 1e-9 * last) | (at > last * (1 + 1e-9))]):
            raise CoaxindError(
                f"{outside[0]:g} s is outside the transient. Choose from {first:g} to {last:g} s."
            )
        currents = self._shapes @ [np.interp(at, self.time, row) for row in self._amounts]
        return currents if np.ndim(time) else currents[:, 0]
