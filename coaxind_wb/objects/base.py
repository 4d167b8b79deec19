"""What all of CoaxInd's document objects share: a table of properties, and a format version."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any, ClassVar, NamedTuple

import FreeCAD as App

from coaxind import CoaxindError

from ..shapes.advice import message_of

DocumentObject = Any
"""FreeCAD ships no type information, and these objects gain their properties at run time."""

FORMAT_VERSION = 2
"""The newest format. Each object states the oldest that holds all it uses, so that a document with
nothing new in it still opens in an older CoaxInd."""

# FreeCAD's flags of a property.
INPUT, READ_ONLY, HIDDEN = 0, 1, 4
RESULT = READ_ONLY | 8  # 8 is "output": writing it asks for no new recompute


class Property(NamedTuple):
    """`kind` is the type after "App::Property". An enumeration's default is its choices.

    Attributes:
        unit: that of a plain number, where FreeCAD has no fit type of quantity.
        title: its label in a form.
        among: what a link may choose from: "port", "conductor", "body" or "spreadsheet". With a
            "?" after it, the link may also be empty.
        item: the class of the objects in a list, such as a study's loads.
        since: the format that an object needs while this input is not at its default.
    """

    kind: str
    name: str
    group: str
    tip: str
    default: Any = None
    flags: int = INPUT
    unit: str = ""
    title: str = ""
    among: str = ""
    item: type[Proxy] | None = None
    since: int = 1


def QT_TRANSLATE_NOOP(context: str, text: str) -> str:
    """Marks text for Qt's lupdate. FreeCAD translates it when it is shown."""
    return text


# fmt: off
STATUS = (
    Property("String", "Status", "Results", QT_TRANSLATE_NOOP("App::Property",
        "Up to date, or why there are no results"), None, RESULT),
    Property("StringList", "Warnings", "Results", QT_TRANSLATE_NOOP("App::Property",
        "What to know before relying on the results"), None, RESULT),
)
# fmt: on


class Proxy:
    """The Python side of a document object. All that is saved is in the object's properties."""

    properties: ClassVar[tuple[Property, ...]] = ()
    since: ClassVar[int] = 1
    """The format in which this kind of object first appears."""
    icon: ClassVar[str] = ""
    view_provider: ClassVar[str] = ""
    """As "module:Class"; imported only where there is a window, and called with the ViewObject."""

    def __init__(self, obj: DocumentObject) -> None:
        self._complete(obj)
        obj.Proxy = self
        self.stamp(obj)
        self._attach_view(obj)

    def onDocumentRestored(self, obj: DocumentObject) -> None:
        with _not_an_edit():
            self._complete(obj)
            if obj.FormatVersion <= FORMAT_VERSION:
                self.migrate(obj)
        self._attach_view(obj)

    def migrate(self, obj: DocumentObject) -> None:
        """Give the properties that an older format lacks the values that its own imply."""

    def format_needed(self, obj: DocumentObject) -> int:
        """The oldest format whose readers understand the object as it is now."""
        newer = (each for each in self.properties if each.since > self.since)
        return max([self.since, *(each.since for each in newer if not _at_default(obj, each))])

    def stamp(self, obj: DocumentObject) -> None:
        """Bring `FormatVersion` up to date, unless a newer CoaxInd has set it."""
        if obj.FormatVersion <= FORMAT_VERSION:
            assign(obj, "FormatVersion", self.format_needed(obj))

    def dumps(self) -> None:
        return None

    def loads(self, state: None) -> None:
        return None

    def _complete(self, obj: DocumentObject) -> None:
        """Add the properties that a new object, or one saved by an older version, lacks."""
        tip = "The version of CoaxInd's document format that this object was saved in"
        version = Property("Integer", "FormatVersion", "Base", tip, 1, RESULT | HIDDEN)
        present = set(obj.PropertiesList)
        for kind, name, group, tip, default, flags, *_ in (version, *self.properties):
            if name not in present:
                obj.addProperty(f"App::Property{kind}", name, group, tip, flags)
                if default is not None:
                    setattr(obj, name, default)
            elif kind == "Enumeration" and set(obj.getEnumerationsOfProperty(name)) < set(default):
                chosen = getattr(obj, name)  # a document stores the choices of its day
                setattr(obj, name, default)
                setattr(obj, name, chosen)

    def _attach_view(self, obj: DocumentObject) -> None:
        """A document that was saved with no window has no view providers."""
        view = obj.ViewObject if App.GuiUp and self.view_provider else None
        if view is None or hasattr(view.Proxy, "getIcon"):
            return
        module, name = self.view_provider.split(":")
        kind = getattr(import_module(module), name)
        provider = kind.__new__(kind)
        # FreeCAD attaches only the first provider, and has given a revived object a blank one.
        if view.Proxy is not None and not obj.Document.Restoring:
            provider.attach(view)
            if hasattr(provider, "getDisplayModes"):
                view.DisplayMode = provider.getDisplayModes(view)
        provider.__init__(view)


def _at_default(obj: DocumentObject, setting: Property) -> bool:
    value, default = getattr(obj, setting.name), setting.default
    if isinstance(value, App.Units.Quantity):
        return bool(value.Value == App.Units.Quantity(default or 0).Value)
    if setting.kind == "Enumeration":
        return bool(value == default[0])
    return not value if default is None else bool(value == default)


_MIGRATING: ContextVar[bool] = ContextVar("migrating", default=False)


@contextmanager
def _not_an_edit() -> Iterator[None]:
    token = _MIGRATING.set(True)
    try:
        yield
    finally:
        _MIGRATING.reset(token)


def is_edit(obj: DocumentObject) -> bool:
    """Whether a change comes from the user or a macro, and not from opening, undo or redo."""
    busy = obj.Document.Restoring or obj.Document.Transacting or obj.Document.Importing
    return not (busy or _MIGRATING.get() or "Restore" in obj.State)


def is_a(obj: DocumentObject, kind: type[Proxy]) -> bool:
    """False for an App::Link to such an object, which lends itself its target's properties."""
    return isinstance(getattr(obj, "Proxy", None), kind) and obj.getLinkedObject() is obj


def check_kind(obj: Any, kind: type[Proxy], noun: str, maker: str) -> None:
    cure = f"Give what `{maker}` returned."
    if not isinstance(obj, App.DocumentObject) or not obj.isAttachedToDocument():
        raise CoaxindError(f"That is no object of an open document. {cure}")
    if not is_a(obj, kind):
        raise CoaxindError(f'"{obj.Label}" is no {noun}. {cure}')


def check_format(obj: DocumentObject) -> None:
    if obj.FormatVersion > FORMAT_VERSION:
        raise CoaxindError(
            f'"{obj.Label}" was saved by a newer CoaxInd (format {obj.FormatVersion}; this one '
            f"reads up to {FORMAT_VERSION}). Update CoaxInd."
        )


def show_or_wipe(show: Callable[[], None], wipe: Callable[[str], None]) -> None:
    """A recompute that leaves no old number behind: on any fault, `wipe` is told the message."""
    try:
        show()
        return
    except CoaxindError as error:
        message = message_of(error)
        wipe(message)
    except Exception as error:
        wipe(f"CoaxInd failed: {error!r}")
        raise
    # Raised afresh, since FreeCAD prints the traceback and the user needs only the message.
    raise CoaxindError(str(message))


def assign(obj: DocumentObject, name: str, value: Any) -> bool:
    """Set a property if that changes it, which spares the undo stack and the 3D view."""
    old = getattr(obj, name)
    if isinstance(value, App.Units.Quantity):
        same = old.Value == value.Value or (math.isnan(old.Value) and math.isnan(value.Value))
    else:
        same = old == value
    if not same:
        setattr(obj, name, value)
    return not same


def hide_unused(obj: DocumentObject, names: Iterable[str], unused: Container[str]) -> None:
    """Of these properties, the property editor shows only those that have an effect."""
    for name in names:
        obj.setEditorMode(name, ["Hidden"] if name in unused else [])


@contextmanager
def undoable(document: App.Document, name: str) -> Iterator[None]:
    """One undo step, or part of the caller's. On an error, the objects made in it are removed."""
    own = not document.HasPendingTransaction and not App.getActiveTransaction()
    before = {obj.Name for obj in document.Objects}
    if own:
        document.openTransaction(name)
    try:
        yield
    except BaseException:
        if own:
            document.abortTransaction()
        # Scripts run with undo off, and there an abort restores nothing.
        for new in [obj.Name for obj in reversed(document.Objects) if obj.Name not in before]:
            document.removeObject(new)
        raise
    if own:
        document.commitTransaction()


class _Stamper:
    """Keeps `FormatVersion` true at all times, since a document can be saved at any."""

    def slotChangedObject(self, obj: DocumentObject, name: str) -> None:
        if name not in ("FormatVersion", "Proxy") and is_a(obj, Proxy) and is_edit(obj):
            obj.Proxy.stamp(obj)


App.addDocumentObserver(_Stamper())
