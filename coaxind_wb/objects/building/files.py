"""Open a CAD file out of sight, for as long as it takes to read it."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import FreeCAD as App

from coaxind import CoaxindError


@contextmanager
def opened(path: Path) -> Iterator[App.Document]:
    """A recomputed document of the file. Afterwards the user's documents are as they were."""
    if not path.is_file():
        raise CoaxindError(f'There is no file "{path}". Check the path.')
    before, active = App.listDocuments(), App.ActiveDocument
    try:
        yield _read(path)
    finally:
        for name in App.listDocuments().keys() - before.keys():
            App.closeDocument(name)
        if active:
            App.setActiveDocument(active.Name)


def _read(path: Path) -> App.Document:
    native = path.suffix.lower() == ".fcstd"
    with path.open("rb") as file:
        if native:
            sound = zipfile.is_zipfile(file) and zipfile.Path(file, "Document.xml").exists()
        else:
            sound = b"ISO-10303" in file.read(4096)
    if not sound:
        kind = "FreeCAD document" if native else "STEP file"
        raise CoaxindError(f'"{path}" is not a {kind}, or is damaged. Save it again.')
    # Loaded into a new document: openDocument would hand over the user's own, if it is open.
    document = App.newDocument("CoaxIndRead", hidden=True, temp=True)
    try:
        if native:
            document.load(str(path))
        else:
            import Import

            Import.insert(str(path), document.Name)
    except (OSError, RuntimeError) as error:
        raise CoaxindError(f'FreeCAD cannot read "{path}" ({error}). Save it again.') from None
    document.recompute()
    return document
