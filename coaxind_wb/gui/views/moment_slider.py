"""The slider that runs the 3D view through a study's times or frequencies."""

from __future__ import annotations

from typing import Any

import FreeCAD as App
import numpy as np
from PySide import QtCore, QtWidgets

from ...objects.base import DocumentObject
from ...objects.quantities import quantity, quantity_text, si
from ...objects.studies.field_view import UNITS, moment_of, views_of
from ..body_motion import put_back, show_shifts
from ..label_layout import keep_labels_apart
from ..painting import message_label
from ..resources import translate


class MomentSlider(QtWidgets.QWidget):
    """It shows where the study has a field view, or bodies that move."""

    def __init__(self) -> None:
        super().__init__()
        self.bar, self.moment = QtWidgets.QSlider(QtCore.Qt.Horizontal), message_label()
        self.bar.setToolTip(translate("CoaxInd", "The moment that the 3D view shows"))
        self.moment.setMinimumWidth(self.fontMetrics().averageCharWidth() * 12)
        row = QtWidgets.QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.bar, 1)
        row.addWidget(self.moment)
        self._study: DocumentObject | None = None
        self._result: Any = None
        self._moments = np.empty(0)
        self._moved = ""  # the name of the document in which it has moved bodies
        self.bar.valueChanged.connect(self._slide)

    def follow(self, study: DocumentObject | None, result: Any) -> None:
        if result is not self._result and self._moved in App.listDocuments():
            if not any(view.Visibility for view in self._views()):
                put_back(App.getDocument(self._moved))
                keep_labels_apart()
            self._moved = ""
        views = views_of(study) if study and result is not None else []
        moves = bool(getattr(result, "position", None))
        same, self._study, self._result = result is self._result, study, result
        self.setVisible(bool(views) or moves)
        if not (views or moves):
            return
        from coaxind.plots.film import film_moments

        name, self._moments = moment_of(views[0]) if views else "Time", film_moments(result)
        now = self._moments[self.bar.value() if same else 0] if not views else None
        now = si(getattr(views[0], name), UNITS[name]) if now is None else now
        self.bar.blockSignals(True)
        self.bar.setRange(0, len(self._moments) - 1)
        self.bar.setValue(int(np.abs(self._moments - now).argmin()))
        self.bar.blockSignals(False)
        # Each frequency is a new solution, so that slider acts when it is let go.
        self.bar.setTracking(name == "Time")
        self.moment.setText(quantity_text(now, UNITS[name], 4))

    def _slide(self, index: int) -> None:
        """Like turning the camera, this is no undo step."""
        from coaxind.plots.travel import shifts_at

        moment, name = self._moments[index], "Time"
        for view in self._views():
            name = moment_of(view)
            setattr(view, name, quantity(moment, UNITS[name]))
            view.recompute()
            view.purgeTouched()
        self._move(shifts_at(self._result, moment))
        self.moment.setText(quantity_text(moment, UNITS[name], 4))

    def _views(self) -> list[DocumentObject]:
        return views_of(self._study) if self._alive() else []

    def _alive(self) -> bool:
        try:
            return bool(self._study and self._study.isAttachedToDocument())
        except ReferenceError:  # its document was closed
            return False

    def _move(self, shifts: dict[str, float]) -> None:
        """A field view that is shown moves the bodies itself, and keeps them with its lines."""
        if not (getattr(self._result, "position", None) and self._study and self._alive()):
            return
        if self._study.Analysis and not any(view.Visibility for view in self._views()):
            show_shifts(self._study.Analysis, shifts)
            self._moved = self._study.Document.Name
            keep_labels_apart()
