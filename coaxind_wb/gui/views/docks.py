"""A docked window that shows one object, and follows it through recomputes, undo and deletion."""

from __future__ import annotations

from typing import ClassVar, TypeVar

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from ...objects.base import DocumentObject
from ..keys import keep_keys

ROOMY = 1000
"""The pixels of window height that hold a panel or a plot, and a dock below it too."""


class ObjectDock(QtWidgets.QDockWidget):
    mark: ClassVar[str]
    """A property that only the right kind of object has; a deleted object's name is used again."""

    def __init__(self, name: str) -> None:
        super().__init__(Gui.getMainWindow())
        self.setObjectName(name)
        self.setWidget(QtWidgets.QWidget())
        keep_keys(self, self)
        self.address = ("", "")  # by name, since the object may be deleted or its file closed
        self.waiting = False  # for a task panel to close
        self._elsewhere = False  # hidden while another document is active
        self._soon = QtCore.QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._follow)
        self.visibilityChanged.connect(lambda shown: shown and self._soon.start())
        App.addDocumentObserver(_Watcher(self._soon))

    @property
    def obj(self) -> DocumentObject | None:
        document = App.listDocuments().get(self.address[0])
        obj = document and document.getObject(self.address[1])
        return obj if hasattr(obj, self.mark) else None

    def show_object(self, obj: DocumentObject) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if obj := self.obj:
            self.show_object(obj)
        else:
            self.hide()

    def come_back(self) -> None:
        """After making room for a task panel, unless a study's results have taken its place."""
        waiting, self.waiting = self.waiting, False
        if waiting and self.obj and not _crowded_out(self):
            self.show()

    def _follow(self) -> None:
        # A progress dialog lets timers run in the middle of the work.
        if isinstance(QtWidgets.QApplication.activeModalWidget(), QtWidgets.QProgressDialog):
            QtCore.QTimer.singleShot(100, self._soon.start)
            return
        # Beside another document's model, its numbers would be taken for that one's.
        active = getattr(App.ActiveDocument, "Name", None) == self.address[0]
        if self.isVisible() and not active:
            self._elsewhere = bool(self.obj)
            self.hide()
        elif self.isVisible():
            self._elsewhere = False
            self.refresh()
        elif self._elsewhere and active:
            self._elsewhere, self.waiting = False, True
            if not Gui.Control.activeDialog():
                self.come_back()


class _Watcher:
    """Starts `timer` whenever the numbers may have changed."""

    def __init__(self, timer: QtCore.QTimer) -> None:
        self.timer = timer

    def slotRecomputedDocument(self, changed: object) -> None:
        self.timer.start()

    slotUndoDocument = slotRedoDocument = slotRecomputedDocument
    slotDeletedDocument = slotDeletedObject = slotActivateDocument = slotRecomputedDocument


Dock = TypeVar("Dock", bound=ObjectDock)


def docked(kind: type[Dock], area: QtCore.Qt.DockWidgetArea, obj: DocumentObject) -> Dock:
    """The one window of this kind, showing `obj`."""
    window = Gui.getMainWindow()
    view: Dock | None = window.findChild(kind)
    if view is None:
        view = kind()  # type: ignore[call-arg]
        window.addDockWidget(area, view)
        if area == QtCore.Qt.RightDockWidgetArea:
            window.resizeDocks([view], [window.width() // 3], QtCore.Qt.Horizontal)
    view.address = obj.Document.Name, obj.Name
    App.setActiveDocument(obj.Document.Name)
    view.refresh()
    if Gui.Control.activeDialog() and area == QtCore.Qt.BottomDockWidgetArea:
        view.waiting = True  # so as not to squeeze the panel
        view.hide()
        return view
    view.show()
    view.raise_()
    for other in window.findChildren(ObjectDock):
        if other is not view and _crowded_out(other):
            other.hide()
    return view


def _crowded_out(dock: ObjectDock) -> bool:
    """In a low window, a dock at the bottom would leave a plot at the side too little height."""
    window = Gui.getMainWindow()
    below = window.dockWidgetArea(dock) == QtCore.Qt.BottomDockWidgetArea and not dock.isFloating()
    others = [each for each in window.findChildren(ObjectDock) if each is not dock]
    return below and window.height() < ROOMY and any(each.isVisible() for each in others)
