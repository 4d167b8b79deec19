"""The model: the way in to all that is computed. Each method is one call downward.

A method imports its layer when it is called, so that `import coaxind` need not wait for scipy.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from .constants import SOLID_TOLERANCE, Array, Progress
from .parts.currents import Currents
from .parts.parts import Parts

if TYPE_CHECKING:
    from .design.position_sweep import Sweep
    from .field.at_points import Field
    from .formats.exports.field_tables import FieldTables
    from .inductance.result import Inductance
    from .response.decay_modes import DecayModes
    from .response.frequency_response import FrequencyResponse
    from .response.network import Network
    from .wound.forces import Forces


class Model(Parts):
    """An immutable set of conductors and cores, and of groups that connect some conductors.

    Its methods share these arguments:

    - `currents` [A] are those in each turn: one for each conductor, or a dict by the name of a
      conductor or series group, with 0 for those left out.
    - `tolerance` is the relative error allowed. Where its default is None, that means 1e-6 in
      air and 1e-4 with cores.
    - `solid_tolerance` is the relative error allowed in the eddy currents of solid bodies.
    - `ports` are the conductors or groups that have terminals; all others are closed loops. By
      default they are all that are not marked `closed`.
    - `progress` is told the fraction done. Raise `Cancelled` in it to stop the work.

    Args:
        conductors: the `Conductor`s, and any `Core`s among them.
        groups: `Group`s, which connect conductors in series or in parallel.
        cores: further `Core`s.
        notes: what was ignored or assumed in making the model; `load` puts its warnings here.
            Every export repeats them. They play no part in comparing models.

    Raises:
        CoaxindError: a name is used twice, or a group lists no conductor of the model. Every
            method raises it for bad input too, with the cure in its message.

    The examples of the methods use this model, a coil with a loop of wire above it:

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.10, 0.12, 0, 0.05), 200, 1.7e-8)
    >>> loop = ci.Conductor("Loop", ci.Section.circle(0.08, 0.07, 0.002), resistance=1e-3)
    >>> model = ci.Model([coil, loop])
    >>> model.names
    ['Coil', 'Loop']
    """

    def inductance(
        self,
        tolerance: float = 1e-4,
        currents: Currents | None = None,
        *,
        reuse: Inductance | None = None,
        progress: Progress | None = None,
    ) -> Inductance:
        """The conductors' self and mutual inductances [H], each to the relative `tolerance`.

        Args:
            currents: where a core saturates, the operating point of the incremental matrix.
            reuse: an earlier result. Only the rows of conductors that differ from it are computed.

        >>> print(f"{model.inductance(1e-6)['Coil', 'Loop']:.5g}")
        1.8509e-05
        """
        return _statics(self).inductance(self, tolerance, currents, reuse=reuse, progress=progress)

    def flux_linkage(
        self, currents: Currents, tolerance: float = 1e-4, *, progress: Progress | None = None
    ) -> Array:
        """The weber-turns of each conductor, with the magnets' share. Shape (conductors,).

        >>> print(f"{model.flux_linkage({'Coil': 10})[1]:.4g}")
        0.0001851
        """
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
        """Br and Bz [T] at points (r, z), and the flux [Wb] through the circles that they trace.

        Args:
            r, z: [m]. They broadcast, and the result has their shape.

        >>> model.field({"Coil": 100}, r=0, z=[0.025, 0.1]).bz.round(4)
        array([0.1117, 0.065 ])
        """
        return _statics(self).field(
            self, currents, r, z, _or_default(self, tolerance), progress=progress
        )

    def field_tables(
        self,
        r: ArrayLike,
        z: ArrayLike,
        tolerance: float = 1e-4,
        *,
        progress: Progress | None = None,
    ) -> FieldTables:
        """The flux and field of one ampere in each conductor on a grid, for an equilibrium code.

        Args:
            r, z: the grid's radii and heights [m], each a flat list. Each table is (r, z).

        Raises:
            CoaxindError: the model has cores, or a winding off the z axis.

        >>> model.field_tables(r=[0, 0.2], z=[0, 0.1, 0.2]).bz.shape
        (2, 2, 3)
        """
        from .formats.exports.field_tables import field_tables

        return field_tables(self, r, z, tolerance, progress)

    def field_at(
        self,
        currents: Currents,
        points: ArrayLike,
        tolerance: float | None = None,
        *,
        progress: Progress | None = None,
    ) -> Array:
        """The vector B [T] at points in space. Unlike `field`, it takes windings on any axes.

        Args:
            points: (x, y, z) [m], shape (..., 3). The result has the same shape.

        >>> model.field_at({"Coil": 100}, (0, 0, 0.1)).round(4)
        array([0.   , 0.   , 0.065])
        """
        from .statics.in_air import field_at
        from .wound.field import revolved

        if self.cores:
            return revolved(
                lambda r, z: self.field(currents, r, z, tolerance, progress=progress), points
            )
        return field_at(self, currents, points, _or_default(self, tolerance), progress=progress)

    def forces(
        self,
        currents: Currents,
        tolerance: float | None = None,
        *,
        progress: Progress | None = None,
    ) -> Forces:
        """The `force` [N] and `torque` [N·m] on each conductor, then each core: (bodies, 3).

        Windings in air may have any axes. A torque is about the body's `centre`.

        >>> aside = ci.Model([coil, loop.placed((0.01, 0, 0))])
        >>> aside.forces([100, 100]).force[1].round(2) + 0
        array([-0.16,  0.  , -2.82])
        """
        from .statics.in_air import forces
        from .wound.forces import Forces

        if self.cores:
            return Forces.along_z(self.axial_forces(currents, tolerance, progress=progress))
        return forces(self, currents, _or_default(self, tolerance), progress=progress)

    def axial_forces(
        self,
        currents: Currents,
        tolerance: float | None = None,
        *,
        progress: Progress | None = None,
    ) -> Array:
        """The force [N] along +z on each conductor, then on each core. Shape (bodies,).

        >>> model.axial_forces([100, 100]).round(3)
        array([ 2.79, -2.79])
        """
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
        """The outward force [N] on each conductor, summed around it. Shape (conductors,).

        The tension in the conductor's section is this over 2π.

        >>> round(model.hoop_forces({"Coil": 100})[0])
        758
        """
        return _statics(self).hoop_forces(
            self, currents, _or_default(self, tolerance), progress=progress
        )

    def stored_energy(
        self,
        currents: Currents,
        tolerance: float | None = None,
        *,
        progress: Progress | None = None,
    ) -> float:
        """The magnetic energy [J]. With a helix the default tolerance is 1e-4, as for its L.

        >>> round(model.stored_energy({"Coil": 100}), 2)
        56.71
        """
        if tolerance is None and any(each.path for each in self.conductors):
            tolerance = 1e-4
        return _statics(self).stored_energy(
            self, currents, _or_default(self, tolerance), progress=progress
        )

    def peak_fields(self, currents: Currents, *, progress: Progress | None = None) -> Array:
        """The greatest |B| [T] on each conductor, then in each core, to about 1 %. Shape (bodies,).

        At a core's sharp corner B is infinite in theory, and in fact the very tip saturates. So a
        core's value is the greatest that is a quarter of its mean thickness clear of any corner.

        >>> model.peak_fields({"Coil": 100}).round(2)
        array([0.26, 0.11])
        """
        from .statics.peaks import peak_fields

        return peak_fields(self, currents, progress)

    def sweep(
        self,
        name: str,
        shifts: ArrayLike,
        currents: Currents | None = None,
        tolerance: float = 1e-4,
        *,
        along: str = "z",
        carrying: Sequence[str] = (),
        progress: Progress | None = None,
    ) -> Sweep:
        """M, k and the force as one body moves along the axis or sideways, or tilts.

        Args:
            name: the conductor or core that moves.
            shifts: [m], or [rad] for a tilt, from where it stands; shape (n,).
            currents: held fixed. Without them or a magnet, there is no force.
            along: "z", "x" or "y"; or "tilt x" or "tilt y", about that axis through the body's
                centre. Cores and solids allow only "z".
            carrying: the names of further bodies that move with it, such as its ferrite plate.

        >>> model.sweep("Loop", [0, 0.05]).coupling[:, 0].round(3)
        array([0.273, 0.128])
        """
        from .design.position_sweep import sweep

        return sweep(
            self,
            name,
            shifts,
            currents,
            tolerance,
            along=along,
            carrying=carrying,
            progress=progress,
        )

    def network(
        self,
        tolerance: float = 1e-4,
        *,
        ports: Sequence[str] | None = None,
        frequency: float | None = None,
        solid_tolerance: float | None = SOLID_TOLERANCE,
        reuse: Network | Inductance | None = None,
        currents: Currents | None = None,
        progress: Progress | None = None,
    ) -> Network:
        """L [H] and R [Ω] of the ports and closed loops, after the groups are connected.

        Args:
            currents: the steady currents about which a core that saturates is taken as linear.
            frequency: [Hz] the highest at which the solids must hold. By default, the lowest at
                which one of them is ten skin depths thick, and at most 1 MHz.
            solid_tolerance: None leaves the solids' current uniform.
            reuse: an earlier result, whose inductances are kept where nothing has changed.

        >>> model.network(ports=["Coil"]).inductance.shape
        (2, 2)
        """
        from .response.model_network import network

        return network(
            self,
            tolerance,
            ports=ports,
            frequency=frequency,
            solid_tolerance=solid_tolerance,
            reuse=reuse,
            currents=currents,
            progress=progress,
        )

    def impedance(
        self,
        frequencies: ArrayLike,
        ports: Sequence[str] | None = None,
        *,
        tolerance: float = 1e-4,
        solid_tolerance: float = SOLID_TOLERANCE,
        currents: Currents | None = None,
        progress: Progress | None = None,
    ) -> Array:
        """Z [Ω] at `frequencies` [Hz]: complex, of shape (frequencies, ports, ports).

        `frequency_response` gives its error too, and the losses, forces and fields.

        Args:
            currents: the steady currents about which a core that saturates is taken as linear.

        >>> model.impedance([50], ports=["Coil"]).round(2)
        array([[[0.5+3.56j]]])
        """
        return self.frequency_response(
            frequencies,
            ports,
            tolerance=tolerance,
            solid_tolerance=solid_tolerance,
            currents=currents,
            progress=progress,
        ).impedance

    def frequency_response(
        self,
        frequencies: ArrayLike,
        ports: Sequence[str] | None = None,
        *,
        probes: ArrayLike = (),
        tolerance: float = 1e-4,
        solid_tolerance: float = SOLID_TOLERANCE,
        currents: Currents | None = None,
        progress: Progress | None = None,
    ) -> FrequencyResponse:
        """The impedance, currents, losses, forces and fields under sine waves.

        Args:
            currents: the steady currents about which a core that saturates is taken as linear.
            frequencies: [Hz], shape (n,).
            probes: points (r, z) [m] at which the field must meet the tolerance, shape (n, 2).

        >>> response = model.frequency_response([50, 5000], ports=["Coil"])
        >>> response.losses({"Coil": 10})["Loop"].round(2)
        array([  1.66, 104.29])
        """
        from .response.frequency_response import frequency_response

        return frequency_response(
            self,
            frequencies,
            ports,
            probes=probes,
            tolerance=tolerance,
            solid_tolerance=solid_tolerance,
            currents=currents,
            progress=progress,
        )

    def decay_modes(
        self,
        count: int = 5,
        ports: Sequence[str] | None = None,
        *,
        tolerance: float = 1e-4,
        solid_tolerance: float = SOLID_TOLERANCE,
        currents: Currents | None = None,
        progress: Progress | None = None,
    ) -> DecayModes:
        """The `count` slowest ways in which induced currents die away, with the ports open.

        Args:
            currents: the steady currents about which a core that saturates is taken as linear.

        >>> model.decay_modes(ports=["Coil"]).times.round(6)  # seconds
        array([0.000404])
        """
        from .response.decay_modes import decay_modes

        return decay_modes(
            self,
            count,
            ports,
            tolerance=tolerance,
            solid_tolerance=solid_tolerance,
            currents=currents,
            progress=progress,
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, which `load` reads back.

        >>> model.save("pair.json")
        >>> ci.load("pair.json") == model
        True
        """
        from .formats.model_file import save

        save(self, path)

    def export(
        self,
        path: str | os.PathLike[str],
        tolerance: float = 1e-4,
        *,
        resistance: float | None = None,
        resistivity: float | None = None,
        ports: Sequence[str] | None = None,
        frequency: float | None = None,
        solid_tolerance: float | None = SOLID_TOLERANCE,
        modes: bool | int | None = None,
        bench: bool | None = None,
        symbols: bool | None = None,
        frequencies: ArrayLike | None = None,
        table: str | None = None,
        imas_version: int | None = None,
        winding: str | None = None,
        table_currents: ArrayLike | None = None,
        moved: Iterable[str] | None = None,
        shifts: ArrayLike | None = None,
        currents: Currents | None = None,
        studies: Mapping[str, Any] | None = None,
        notes: Iterable[str] = (),
        reuse: Network | Inductance | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Write the inductances and resistances in the format that the suffix of `path` names.

        Args:
            resistance, resistivity: [Ω], [Ω·m] for the conductors that have neither.
            frequency, reuse: as for `network`.
            modes: for SPICE and Modelica: whether to write closed loops as modes, or how many.
            bench: for SPICE: also write a netlist that tests the subcircuit.
            symbols: for SPICE: False to leave out the symbols for KiCad and LTspice.
            frequencies: for Touchstone: [Hz].
            table: for CSV: "L", "R", "error", "A", "B", "C", "D", "flux" or "force".
            imas_version: for IMAS: 3 or 4.
            winding, table_currents: with cores, the winding whose flux is tabled, and at which
                currents [A]. By default the first port, from no current to full saturation.
            moved, shifts: for arrays: the bodies that move along z in that table, and by what [m].
            currents: the operating point of a model that saturates; for FEMM, those of its file.
            studies: for a report (.html): results or matplotlib figures, by their titles. A
                report also takes `currents`, for forces, and `frequencies`, for the impedance.
            notes: further sentences for the file, which has the model's notes and every warning.

        Raises:
            CoaxindError: the format needs a resistance that is not known, or does not take an
                argument that was given. An older file of that name then stays as it was.

        >>> model.export("pair.cir", ports=["Coil"])
        """
        from .formats.exports.exporting import export_model

        of_one_format: dict[str, Any] = {
            "modes": modes,
            "bench": bench,
            "symbols": symbols,
            "frequencies": frequencies,
            "table": table,
            "imas_version": imas_version,
            "winding": winding,
            "table_currents": table_currents,
            "moved": moved,
            "shifts": shifts,
            "studies": studies,
        }
        export_model(
            self,
            path,
            tolerance,
            resistance=resistance,
            resistivity=resistivity,
            ports=ports,
            frequency=frequency,
            solid_tolerance=solid_tolerance,
            currents=currents,
            notes=notes,
            reuse=reuse,
            progress=progress,
            **{name: value for name, value in of_one_format.items() if value is not None},
        )


def _statics(model: Model) -> ModuleType:
    if model.cores:
        from .statics import with_cores

        return with_cores
    from .statics import in_air

    return in_air


def _or_default(model: Model, tolerance: float | None) -> float:
    """Fields and forces cost little in air, so they are asked for more digits there."""
    return tolerance if tolerance is not None else 1e-4 if model.cores else 1e-6
