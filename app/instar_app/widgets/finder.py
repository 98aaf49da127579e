"""The field that finds a cell in a grid."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from instar_app.language import tr
from instar_app.widgets.cells import Cells
from instar_app.widgets.fields import label, named
from instar_app.widgets.layout import row


class Finder(QWidget):
    def __init__(self, cells: Cells) -> None:
        super().__init__()
        self._cells = cells
        self.field, self.answer = (
            named(QLineEdit(placeholderText=tr("Find, then Enter")), tr("Find")),
            label(quiet=True),
        )
        self.field.setMaximumWidth(160)
        layout = row(self.answer, self.field)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.hide()

    def begin(self) -> None:
        self.show()
        self.answer.clear()
        self.field.setFocus()
        self.field.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._cells.setFocus()
            self.hide()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            backwards = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.answer.setText(
                "" if self._cells.find_next(self.field.text(), backwards) else tr("Not on this page.")
            )
        else:
            super().keyPressEvent(event)
