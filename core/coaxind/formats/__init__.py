"""Files in and out. Each format is imported when a file of its kind is met."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..constants import SOLID_TOLERANCE, Progress
from ..model import Model
from ..output.atomic import FilePath, checked_path
from ..output.notes import noted
from ..parts.currents import Currents
from .suffixes import CAD_SUFFIXES, EXPORT_FORMATS, IMPORT_FORMATS

if TYPE_CHECKING:
    from ..inductance.result import Inductance
    from ..response.network import Network

__all__ = ["CAD_SUFFIXES", "EXPORT_FORMATS", "IMPORT_FORMATS", "export", "load", "save"]


def load(path: FilePath) -> Model:
    """The model in a file, whose kind is told by its content.

    What the reader ignores or assumes is warned of, and kept in the model's `notes`.

    Args:
        path: a table of coils (text or .xlsx), a model file, an IMAS machine (.json, .nc, or a
            folder of .h5), EFIT's mhdin.dat, or a FEMM problem. With FreeCAD, also a .step, .dxf
            or .FCStd file.

    Raises:
        CoaxindError: the file is of another kind, or holds what cannot be modelled. The message
            names the row, body or field, and the cure.

    >>> ci.Model([ci.Conductor("Ring", ci.Section.circle(0.1, 0, 0.002))]).save("ring.json")
    >>> ci.load("ring.json").names
    ['Ring']
    """
    from .reading import read_model

    with noted() as notes:
        parts = read_model(checked_path(path))
    return Model(parts.bodies, parts.groups, notes=[*parts.notes, *notes])


def save(model: Model, path: FilePath) -> None:
    """The same as `model.save(path)`."""
    model.save(path)


def export(
    model: Model,
    path: FilePath,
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
    """The same as `model.export(path)`, with the same arguments."""
    arguments = dict(locals())
    arguments.pop("model").export(**arguments)
