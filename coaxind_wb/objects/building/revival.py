"""Give objects back their Python side, which a FreeCAD without the addon drops on saving."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import FreeCAD as App

from .. import coil, grid, studies  # noqa: F401  (with these, every kind of object is known)
from ..base import DocumentObject, Proxy

_STALE = "Out of date: the document was saved without CoaxInd. Recompute it."


def revive(dead: Sequence[DocumentObject]) -> None:
    """Their properties are all still there, and tell which class each had."""
    for obj in dead:
        kind = max(_kinds(Proxy), key=lambda each: _likeness(each, obj))
        if _likeness(kind, obj)[0] >= 0.9:  # else it is of a kind that only a newer CoaxInd has
            obj.Proxy = kind.__new__(kind)
    for obj in filter(lambda each: each.Proxy, dead):
        obj.Proxy.onDocumentRestored(obj)
        if hasattr(obj, "Status"):
            obj.Status = _STALE
        obj.enforceRecompute()
    App.Console.PrintMessage(
        f'CoaxInd revived {len(dead)} objects of "{dead[0].Document.Label}", which was saved '
        "without it.\n"
    )


def _kinds(base: type[Proxy]) -> Iterator[type[Proxy]]:
    for kind in base.__subclasses__():
        yield kind
        yield from _kinds(kind)


def _likeness(kind: type[Proxy], obj: DocumentObject) -> tuple[float, int]:
    """The share of the object's inputs that the class has; then, the fewer it adds the better."""
    table = {each.name for each in kind.properties}
    groups = {each.group for every in _kinds(Proxy) for each in every.properties}
    known = {each.name for every in _kinds(Proxy) for each in every.properties}
    own = {n for n in obj.PropertiesList if n in known and obj.getGroupOfProperty(n) in groups}
    own -= {"Group", "Placement", "Shape", "Label"}
    return len(own & table) / max(len(own), 1), -len(table - own)
