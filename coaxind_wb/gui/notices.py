"""A refusal, or every warning, each with its cures as buttons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from PySide import QtCore, QtGui, QtWidgets

from .painting import message_label
from .resources import translate

_ICON = 16  # pixels


class Notices(QtWidgets.QScrollArea):
    """As tall as its text, up to `lines`; past that it scrolls, and says how many there are."""

    cure_chosen = QtCore.Signal(object)

    def __init__(self, lines: int) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QtWidgets.QFrame.NoFrame)
        self.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarAlwaysOff)
        self.setFocusPolicy(QtCore.Qt.NoFocus)
        self._tallest = lines * self.fontMetrics().lineSpacing()
        self.messages: list[str] = []
        self.buttons: list[QtWidgets.QPushButton] = []
        self.hide()

    def show_messages(
        self, messages: Sequence[str], refused: bool = False, cures: Sequence[Any] = ()
    ) -> None:
        """A cure's button follows the message that it is `about`."""
        self.messages, self.buttons = [text for text in messages if text], []
        page = QtWidgets.QWidget()
        grid = QtWidgets.QGridLayout(page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(1, 1)
        style = QtWidgets.QStyle
        sign = style.SP_MessageBoxCritical if refused else style.SP_MessageBoxWarning
        waiting, count = list(cures), len(self.messages)
        for number, text in enumerate(self.messages, 1):
            mark, label, row = QtWidgets.QLabel(), message_label(), grid.rowCount()
            mark.setPixmap(self.style().standardIcon(sign).pixmap(_ICON))
            numbered = translate("CoaxInd", "{0} of {1}: {2}").format(number, count, text)
            label.setText(numbered if count > 1 else text)
            grid.addWidget(mark, row, 0, QtCore.Qt.AlignTop)
            grid.addWidget(label, row, 1)
            for cure in [c for c in waiting if c.about in text or number == count]:
                waiting.remove(cure)
                grid.addWidget(self._button(cure), grid.rowCount(), 1, QtCore.Qt.AlignLeft)
        if old := self.takeWidget():
            old.deleteLater()  # not now: the click on one of its buttons may still be running
        self.setWidget(page)
        self.setVisible(bool(self.messages))
        self._fit()

    def resizeEvent(self, event: QtGui.QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        if self.messages:
            needed = self.widget().heightForWidth(self.width() - 2 * self.frameWidth())
            self.setFixedHeight(min(needed + 2 * self.frameWidth() + 2, self._tallest))

    def _button(self, cure: Any) -> QtWidgets.QPushButton:
        text = self.fontMetrics().elidedText(cure.text, QtCore.Qt.ElideMiddle, 270)
        button = QtWidgets.QPushButton(text.replace("&", "&&"), objectName="Cure")
        button.clicked.connect(lambda: self.cure_chosen.emit(cure))
        self.buttons.append(button)
        return button
