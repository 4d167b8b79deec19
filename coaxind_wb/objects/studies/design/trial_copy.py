"""A hidden copy of a document, in which points are tried. The user's own is never touched."""

from __future__ import annotations

import tempfile
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

import FreeCAD as App

from coaxind import Cancelled, CoaxindError
from coaxind.constants import Progress

from ...base import DocumentObject
from ...notes import warn
from ...solution import studies_of
from .addresses import Address
from .readings import Reading


class TrialCopy:
    """`targets` and `results` are texts, by the titles of their columns."""

    def __init__(
        self,
        analysis: DocumentObject,
        targets: Mapping[str, str],
        results: Mapping[str, str],
        progress: Progress,
    ) -> None:
        self._document, self._progress, self._done = analysis.Document, progress, 0.0
        self._cancelled: Cancelled | None = None
        self._targets = {k: Address.parse(self._document, text) for k, text in targets.items()}
        self._readings = {title: Reading(analysis, text) for title, text in results.items()}
        sources = [obj for reading in self._readings.values() for obj in reading.sources]
        self._needed = _with_sources(sources)
        for address in self._targets.values():
            if address.obj not in self._needed:
                raise CoaxindError(
                    f'No result here depends on "{address.title}". Vary a number that the bodies '
                    "or the study are made from."
                )
        for study in studies_of(analysis):
            if study not in self._needed:
                self._document.removeObject(study.Name)
        for obj in self._document.Objects:  # in place of a dialog of its own at each point
            if hasattr(getattr(obj.ViewObject, "Proxy", None), "watching"):
                obj.ViewObject.Proxy.watching = lambda: nullcontext(self._keep_alive)

    def progress(self, done: float) -> None:
        self._done = done
        self._progress(done)

    def measure(self, /, **point: float) -> dict[str, float]:
        """The results at a point. Raises the fault of the first object that fails there."""
        for title, value in point.items():
            self._targets[title].set(value)
        self._document.recompute([obj for obj in self._needed if obj.Document is self._document])
        if self._cancelled:  # FreeCAD has taken it for that object's fault
            raise self._cancelled
        for obj in self._needed:
            if not obj.isValid():
                raise CoaxindError(f'"{obj.Label}" failed: {obj.getStatusString()}')
        warn(*(note for obj in self._needed for note in getattr(obj, "Warnings", ())))
        return {title: reading.value() for title, reading in self._readings.items()}

    def _keep_alive(self, fraction: float) -> None:
        try:
            self._progress(self._done)
        except Cancelled as stop:
            self._cancelled = stop
            raise


def _with_sources(objects: Sequence[DocumentObject]) -> list[DocumentObject]:
    """The objects and all that they depend on, with what a fault would start from first."""
    found = dict.fromkeys(each for obj in objects for each in (obj, *obj.OutListRecursive))
    return sorted(found, key=lambda obj: len(obj.OutListRecursive))


@contextmanager
def copied(analysis: DocumentObject) -> Iterator[DocumentObject]:
    """The same analysis, in a copy of its document that is closed afterwards."""
    document, active = analysis.Document, App.ActiveDocument
    # Links to other documents are saved as relative paths, which hold only in the same folder.
    folder = Path(document.FileName).parent if document.OutList else Path(tempfile.gettempdir())
    path = folder / f".coaxind-{uuid.uuid4().hex[:12]}.FCStd"
    try:
        document.saveCopy(str(path))
        copy = App.openDocument(str(path), True)  # hidden
    except (OSError, RuntimeError, App.Base.FreeCADError) as error:
        raise CoaxindError(
            f'The study needs a copy of the document in "{folder}", and cannot make it: '
            f"{error}. Make room there, or save the document in another folder."
        ) from None
    finally:
        path.unlink(missing_ok=True)
    try:
        copy.UndoMode = 0
        App.setActiveDocument((active or document).Name)
        yield copy.getObject(analysis.Name)
    finally:
        App.closeDocument(copy.Name)
        App.setActiveDocument((active or document).Name)
