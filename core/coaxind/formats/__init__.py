"""Files in and out. Each format is imported when a file of its kind is met."""

from __future__ import annotations

from typing import Any

from ..model import Model
from ..output.atomic import FilePath, checked_path
from ..output.notes import noted
from .suffixes import CAD_SUFFIXES, EXPORT_FORMATS, IMPORT_FORMATS

__all__ = ["CAD_SUFFIXES", "EXPORT_FORMATS", "IMPORT_FORMATS", "export", "load", "save"]


def load(path: FilePath) -> Model:
    """Read a model file, an IMAS machine or a table of coils."""
    from .reading import read_model

    with noted() as notes:
        parts = read_model(checked_path(path))
    return Model(parts.bodies, parts.groups, notes=[*parts.notes, *notes])


def save(model: Model, path: FilePath) -> None:
    """The same as `model.save(path)`."""
    model.save(path)


def export(model: Model, path: FilePath, tolerance: float = 1e-4, **options: Any) -> None:
    """The same as `model.export(path)`."""
    model.export(path, tolerance, **options)
