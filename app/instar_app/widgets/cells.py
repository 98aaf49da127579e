"""A grid that copies, pastes and clears like a spreadsheet's."""

import csv
import io
from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableView, QWidget

from instar_app.widgets import clipboard

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Typed = Sequence[tuple[int, int, str]]  # row, column, text


def selected_in(view: QTableView) -> tuple[range, range]:
    """The rows and columns that enclose the selection."""
    parts = view.selectionModel().selection().toList()
    if not parts:
        return range(0), range(0)
    rows = range(min(part.top() for part in parts), max(part.bottom() for part in parts) + 1)
    return rows, range(min(part.left() for part in parts), max(part.right() for part in parts) + 1)


class TypedModel(QAbstractTableModel):
    def type_in(self, name: str, typed: Typed) -> None:
        """Take all of them as one edit. Places may lie beyond the last row or column."""
        raise NotImplementedError


class Cells(QTableView):
    def __init__(self, name: str, model: TypedModel) -> None:
        super().__init__()
        self._model = model
        self.setModel(model)
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(self.SelectionMode.ContiguousSelection)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self._model.index(row, column))
        self.scrollTo(self.currentIndex(), self.ScrollHint.PositionAtCenter)
        self.setFocus()

    def copy(self) -> None:
        rows, columns = selected_in(self)
        if rows:
            cell = self._model.index
            clipboard.copy_rows(
                [cell(row, column).data(Qt.ItemDataRole.UserRole) for column in columns] for row in rows
            )

    def paste(self) -> None:
        rows, columns = selected_in(self)
        try:
            lines = [
                line or [""]
                for line in csv.reader(io.StringIO(QApplication.clipboard().text()), delimiter="\t")
            ]
        except csv.Error:
            lines = []
        if not rows or not lines:
            QApplication.beep()
        elif len(lines) == len(lines[0]) == 1:
            self._fill("paste", lines[0][0])
        else:
            cells = ((row, enumerate(line, columns[0])) for row, line in enumerate(lines, rows[0]))
            self._model.type_in(
                "paste", [(row, column, text) for row, line in cells for column, text in line]
            )

    def _fill(self, name: str, text: str) -> None:
        rows, columns = selected_in(self)
        self._model.type_in(name, [(row, column, text) for row in rows for column in columns])

    def _move_down(self) -> None:
        self.setCurrentIndex(self.moveCursor(self.CursorAction.MoveDown, Qt.KeyboardModifier.NoModifier))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # by Enter
            self._move_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._fill("clear cells", "")
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != self.State.EditingState:
            self._move_down()
        else:
            super().keyPressEvent(event)
