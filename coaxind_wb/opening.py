"""Notices a document that was last saved without the addon, and has its objects revived.

FreeCAD runs this at every start, so it loads nothing more until there is such a document.
"""

from typing import Any

import FreeCAD as App


def revive_objects(document: Any) -> bool:
    """Whether it had any to revive."""
    if dead := list(filter(_is_dead, document.Objects)):
        from coaxind_wb.objects.building.revival import revive

        revive(dead)
    return bool(dead)


def _is_dead(obj: Any) -> bool:
    """Whether it is one of CoaxInd's objects, with its properties but without its Python side."""
    return (
        getattr(obj, "Proxy", True) is None
        and hasattr(obj, "FormatVersion")
        and obj.getLinkedObject() is obj
        and "CoaxInd" in obj.getDocumentationOfProperty("FormatVersion")
    )


class _Observer:
    """FreeCAD tells Python nothing when a document has been read, but it then activates it."""

    def __init__(self) -> None:
        self.unseen = set(App.listDocuments())

    def slotChangedDocument(self, document: Any, name: str) -> None:
        if document.Restoring:
            self.unseen.add(document.Name)

    def slotActivateDocument(self, document: Any) -> None:
        if self._revived(document):
            document.recompute()

    def slotBeforeRecomputeDocument(self, document: Any) -> None:
        self._revived(document)

    def _revived(self, document: Any) -> bool:
        if document.Name not in self.unseen or document.Restoring:
            return False
        self.unseen.remove(document.Name)
        return revive_objects(document)


def watch_documents() -> None:
    observer = _Observer()
    App.addDocumentObserver(observer)
    for document in App.listDocuments().values():
        observer._revived(document)
