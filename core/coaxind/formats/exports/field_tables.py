"""Each conductor's flux and field on a grid: the Green's tables that equilibrium codes read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...checks import ReadOnly, checked_tolerance, index_of, real_numbers
from ...constants import Array, Progress
from ...errors import CoaxindError, quoted
from ...field.at_points import Field, unit_fields
from ...output.atomic import FilePath, check_writable, checked_path, written_whole
from ...output.notes import carried_notes, noted, warn
from ...output.table_writer import write_table
from ...parts.axes import about_z
from ...parts.parts import Parts, refuse_cores

FORMAT, VERSION = "coaxind-field-tables", 1
SUFFIXES = (".npz", ".mat", ".csv", ".xlsx")
UNITS = "r, z: m; flux: Wb/A, through the whole circle and not per radian; br, bz: T/A"


@dataclass(frozen=True, eq=False, repr=False)
class FieldTables(ReadOnly):
    """The flux and field of one ampere in each conductor, on a grid. See `Model.field_tables`.

    `tables["PF1"]` is one conductor's `Field`, with arrays of shape (r, z).

    Attributes:
        names: the conductors.
        r, z: the grid's radii and heights [m].
        flux: [Wb/A] through the whole circle that a point traces, (conductors, r, z). Divide it by
            2π for a code that works per radian.
        br, bz: [T/A], of the same shape.
        tolerance: relative to the flux, and to |B| for both components.
        notes: what was assumed.

    >>> coil = ci.Conductor("PF1", ci.Section.rectangle(1.0, 1.2, 0.9, 1.1), turns=100)
    >>> tables = ci.Model([coil]).field_tables(r=[0, 0.5, 2], z=np.linspace(-1, 1, 5))
    >>> tables.flux.shape
    (1, 3, 5)
    >>> print(f"{tables['PF1'].bz[0, 2]:.2e}")
    2.32e-05
    """

    names: tuple[str, ...]
    r: Array
    z: Array
    flux: Array
    br: Array
    bz: Array
    tolerance: float
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<FieldTables of {len(self.names)} conductors on {len(self.r)} × {len(self.z)}>"

    def __getitem__(self, name: str) -> Field:
        index = index_of(name, self.names)
        return Field(self.br[index], self.bz[index], self.flux[index])

    def export(self, path: FilePath) -> None:
        """Write the tables, in the format that the suffix names.

        .npz and .mat hold the attributes under their own names, with `units`, `format` and
        `version`. .csv and .xlsx have a row for each conductor and point.

        Raises:
            CoaxindError: the suffix is another, or the file cannot be written.
        """
        path = checked_tables_path(path)
        notes = list(dict.fromkeys([*carried_notes(), *self.notes]))
        suffix = path.suffix.lower()
        if suffix in (".csv", ".xlsx"):
            header = ["Conductor", "r [m]", "z [m]", "Flux [Wb/A]", "Br [T/A]", "Bz [T/A]"]
            write_table(path, header, self._rows(), notes)
            return
        content = {**vars(self), "names": list(self.names), "notes": notes}
        content |= {"units": UNITS, "format": FORMAT, "version": VERSION}
        if suffix == ".mat":
            from .matlab import write_variables  # it brings in scipy.io

            write_variables(path, content)
            return
        texts: dict[str, Any] = {key: np.array(content[key], str) for key in ("names", "notes")}
        with written_whole(path) as draft, open(draft, "wb") as file:
            np.savez(file, **content | texts)

    def _rows(self) -> Iterator[list[Any]]:
        r, z = np.meshgrid(self.r, self.z, indexing="ij")
        for name, *tables in zip(self.names, self.flux, self.br, self.bz, strict=True):
            for row in np.reshape([r, z, *tables], (5, -1)).T.tolist():
                yield [name, *row]


def field_tables(
    model: Parts, r: ArrayLike, z: ArrayLike, tolerance: float, progress: Progress | None = None
) -> FieldTables:
    """See `Model.field_tables`."""
    refuse_cores(model, "A table of each conductor's field")
    radii, heights = real_numbers(r, "The grid's radii"), real_numbers(z, "The grid's heights")
    tolerance = checked_tolerance(tolerance)
    conductors = about_z(model, "A table in (r, z)").conductors
    with noted(model.notes) as notes:
        if solid := [each.name for each in conductors if each.solid]:
            warn(f"The tables take the current in {quoted(solid)} as uniform, though solid.")
        if wound := [each.name for each in conductors if each.path]:
            warn(f"The tables take {quoted(wound)} as coaxial turns, without pitch or leads.")
        unit = unit_fields(conductors, radii[:, None], heights, tolerance, progress=progress)
    flux, br, bz = (np.moveaxis(each, -1, 0) for each in (unit.flux, unit.br, unit.bz))
    return FieldTables(tuple(model.names), radii, heights, flux, br, bz, tolerance, tuple(notes))


def checked_tables_path(path: FilePath) -> Path:
    """Refuse a name that could not be written, before the work."""
    found = checked_path(path)
    if found.suffix.lower() not in SUFFIXES:
        raise CoaxindError(
            f'Cannot write the tables to "{path}". End its name in {", ".join(SUFFIXES)}.'
        )
    check_writable(found)
    return found
