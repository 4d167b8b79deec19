"""What a test uses inside FreeCAD's window to act as the user does. See `window`."""

import time
import traceback
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtGui, QtWidgets

_expected = []


def settle(seconds=0.05):
    """Let the window handle its events, timers and deferred deletions."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        QtWidgets.QApplication.processEvents()
        QtWidgets.QApplication.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)
        time.sleep(0.005)


def select(*objects):
    Gui.Selection.clearSelection()
    for obj in objects:
        Gui.Selection.addSelection(obj)


def press(command):
    """Trigger the command's button or menu entry, which must be enabled."""
    Gui.activateWorkbench("CoaxIndWorkbench")
    assert Gui.Command.get(command).isActive(), f"{command} is disabled"
    action = Gui.Command.get(command).getAction()[0]
    action.setEnabled(True)  # FreeCAD brings this up to date only on a timer
    action.trigger()
    settle()


def find(kind, name=None):
    """The one visible widget of this class, and with this object name if it is given."""
    for _ in range(60):  # the task panel slides in
        found = [
            each
            for each in QtWidgets.QApplication.allWidgets()
            if isinstance(each, kind) and each.isVisible() and name in (None, each.objectName())
        ]
        if len(found) == 1:
            break
        settle()
    assert len(found) == 1, f"{len(found)} visible widgets are {kind.__name__} {name or ''}"
    return found[0]


def panel_button(name):
    """Click "Ok", "Apply", "Cancel" or "Close" in the open task panel."""
    wanted = getattr(QtWidgets.QDialogButtonBox, name)
    box = find(QtWidgets.QDialogButtonBox)  # kept, since its buttons' wrappers go with it
    box.button(wanted).click()
    settle()


def fill(within=None, **settings):
    """Type, choose or tick each value in the open form's field of that name."""
    for name, given in settings.items():
        field = within.fields[name] if within else find(QtWidgets.QWidget, name)
        if isinstance(field, QtWidgets.QCheckBox):
            if field.isChecked() != given:
                field.click()
        elif isinstance(field, QtWidgets.QListWidget):
            for item in map(field.item, range(field.count())):
                ticked = item.text() in given
                item.setCheckState(QtCore.Qt.Checked if ticked else QtCore.Qt.Unchecked)
        elif isinstance(field, QtWidgets.QComboBox) and not field.isEditable():
            assert field.findText(given) >= 0, f"{name} has no choice {given}"
            field.setCurrentText(given)
            field.activated.emit(field.currentIndex())
        else:
            line = field.lineEdit() if isinstance(field, QtWidgets.QComboBox) else field
            line.selectAll()
            line.insert(given)
            line.editingFinished.emit()


def edit(*names, **settings):
    """Select these bodies in the task panel's list, and fill in their form."""
    from coaxind_wb.gui.panels.body_list import BodyList

    find(BodyList).select(names)
    fill(**settings)


@contextmanager
def cancelling():
    """Press Cancel once a progress bar has moved. The values that it showed are yielded."""
    from coaxind_wb.gui import progress

    seen = []

    def watch():
        dialog = QtWidgets.QApplication.activeModalWidget()
        if isinstance(dialog, QtWidgets.QProgressDialog):
            seen.append(dialog.value())
            if len(set(seen)) == 2:
                button = dialog.findChild(QtWidgets.QPushButton)
                click(button, button.rect().center(), wait=0)

    timer = QtCore.QTimer(interval=1)
    timer.timeout.connect(watch)
    timer.start()
    patience, progress.PATIENCE = progress.PATIENCE, 0
    try:
        yield seen
    finally:
        progress.PATIENCE = patience
        timer.stop()


def add_item(name, **settings):
    """Add an entry to the form's list of that name, and fill it in."""
    from coaxind_wb.gui.panels.form import ItemsField

    items = find(ItemsField, name)
    items.add.click()
    settle(0.3)
    fill(items.forms[-1], **settings)


def _qtest():
    return import_module(QtCore.QObject.__module__.replace("QtCore", "QtTest")).QTest


def keys(*strokes):
    """Type texts and press keys, through FreeCAD's shortcuts, wherever the focus is by then."""
    # With no window manager, nothing gives the keys back after a dialog has closed.
    if not QtWidgets.QApplication.focusWidget():
        last = Gui.getMainWindow().focusWidget()
        Gui.getMainWindow().activateWindow()
        settle(0.3)
        last.setFocus()
    assert QtWidgets.QApplication.focusWidget(), "no widget has the focus"
    for stroke in strokes:
        for key in stroke if isinstance(stroke, str) else [stroke]:
            _qtest().keyClick(QtWidgets.QApplication.focusWidget(), key)
        settle(0.25)  # longer than the tree takes to answer a selection


def click(widget, point, wait=0.05):
    for kind in (QtCore.QEvent.MouseButtonPress, QtCore.QEvent.MouseButtonRelease):
        left, at = QtCore.Qt.LeftButton, QtCore.QPointF(point)
        event = QtGui.QMouseEvent(
            kind, at, widget.mapToGlobal(at), left, left, QtCore.Qt.NoModifier
        )
        QtWidgets.QApplication.sendEvent(widget, event)
    settle(wait)


def pick(*points):
    """Click these points [mm] in the 3D view, with Ctrl held so that each adds to the selection."""
    from coaxind_wb.gui.camera import Camera

    view = Gui.ActiveDocument.ActiveView
    frame = view.graphicsView()  # kept, since its viewport's wrapper goes with it
    area = frame.viewport()
    for point in points:
        x, y = Camera(view).pixel(App.Vector(*point))
        at = QtCore.QPoint(round(x), area.height() - 1 - round(y))
        _qtest().mouseClick(area, QtCore.Qt.LeftButton, QtCore.Qt.ControlModifier, at)
        settle(0.5)  # or the next would be a double click


def drawn_height(obj):
    """The z [mm] of the lowest point of the object, as the 3D view draws it."""
    from pivy import coin

    action = coin.SoGetBoundingBoxAction(coin.SbViewportRegion(100, 100))
    action.apply(obj.ViewObject.RootNode)
    box = action.getBoundingBox()  # kept, since its corners go with it
    return None if box.isEmpty() else box.getMin().getValue()[2]


@contextmanager
def answering(*handlers):
    """Give each modal dialog that opens to the next handler, which must close it."""
    errors = []
    _expected.extend((handler, errors) for handler in handlers)
    try:
        yield
    finally:
        missing = len(_expected)
        _expected.clear()
    assert not errors, errors[0]
    assert not missing, f"{missing} expected dialogs never opened"


@contextmanager
def message():
    """Expect one message box, and put its text in the list that is yielded."""
    texts = []
    with answering(lambda box: (texts.append(box.text()), box.accept())):
        yield texts


def choose_file(path):
    """A handler for a file dialog."""

    def handler(dialog):
        dialog.findChild(QtWidgets.QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        assert not dialog.isVisible(), f"the dialog did not take {path}"

    return handler


def export(path, format_text, **settings):
    """The handlers that answer the export dialog and its file dialog."""

    def choose(dialog):
        formats = dialog.form.fields["format"]
        fill(format=formats.itemText(formats.findText(format_text, QtCore.Qt.MatchStartsWith)))
        fill(**settings)
        buttons = dialog.findChild(QtWidgets.QDialogButtonBox)
        buttons.button(QtWidgets.QDialogButtonBox.Save).click()
        if dialog.isVisible():
            dialog.reject()

    return choose, choose_file(path)


@contextmanager
def recorded(folder):
    """Record a macro, whose path is yielded."""

    def name_it(dialog):
        dialog.findChild(QtWidgets.QLineEdit, "lineEditPath").setText("recorded")
        dialog.findChild(QtWidgets.QPushButton, "buttonStart").click()

    App.ParamGet("User parameter:BaseApp/Preferences/Macro").SetString("MacroPath", str(folder))
    with answering(name_it):
        Gui.runCommand("Std_DlgMacroRecord")
    try:
        yield folder / "recorded.FCMacro"
    finally:
        Gui.runCommand("Std_DlgMacroRecord")


def use_theme(name):
    """One of the preference packs that come with FreeCAD, such as "FreeCAD Dark"."""
    pack = Path(App.getResourceDir(), "Gui", "PreferencePacks", name, f"{name}.cfg")
    App.ParamGet("User parameter:BaseApp").Manager().Insert(str(pack))
    Gui.runCommand("Std_ReloadStyleSheet")
    window = App.ParamGet("User parameter:BaseApp/Preferences/MainWindow")
    for sheet in ("", window.GetString("OverlayActiveStyleSheet")):  # which reloads on a change
        window.SetString("OverlayActiveStyleSheet", sheet)
        settle(0.2)
    settle(0.3)


def screenshot(path, widget=None):
    settle(0.3)
    assert (widget or Gui.getMainWindow()).grab().save(str(path))


@contextmanager
def unanswered_dialogs():
    """Serve `answering`, and close and list the modal dialogs that no handler waits for."""
    unanswered, served = [], []

    def handle(dialog, handler, errors):
        try:
            handler(dialog)
        except Exception:
            errors.append(traceback.format_exc())
            dialog.reject()

    def look():
        dialog = QtWidgets.QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, QtWidgets.QProgressDialog) or dialog in served:
            return
        served.append(dialog)
        if _expected:
            handler, errors = _expected.pop(0)
            # Not from this timer, which would stand still while the handler opens the next dialog.
            QtCore.QTimer.singleShot(0, lambda: handle(dialog, handler, errors))
        else:
            unanswered.append(getattr(dialog, "text", dialog.windowTitle)())
            dialog.reject()

    timer = QtCore.QTimer(interval=20)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield unanswered
    finally:
        timer.stop()
