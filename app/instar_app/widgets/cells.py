"""A grid whose keys are a spreadsheet's."""

import csv
import io
from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QTableView,
    QWidget,
)

from instar_app.language import tr
from instar_app.widgets import clipboard, theme

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_Hint = QAbstractItemDelegate.EndEditHint
Typed = Sequence[tuple[int, int, str]]  # row, column, text


def selected_in(view: QTableView) -> tuple[range, range]:
    """Return the rows and columns that enclose the selection."""
    parts = view.selectionModel().selection().toList()
    if not parts:
        return range(0), range(0)
    rows = range(min(part.top() for part in parts), max(part.bottom() for part in parts) + 1)
    return rows, range(min(part.left() for part in parts), max(part.right() for part in parts) + 1)


class TypedModel(QAbstractTableModel):
    def type_in(self, name: str, typed: Typed) -> None:
        """Enter all the typed cells as one edit. Places may lie beyond the last row or column."""
        raise NotImplementedError


class Cells(QTableView):
    def __init__(self, name: str, model: TypedModel) -> None:
        super().__init__()
        self._model = model
        self._run: tuple[int, int, int] | None = None  # of Tabs: its row, its first column, and its last
        self.setModel(model)
        model.dataChanged.connect(self._update_headings)
        self.setAccessibleName(name)
        self.setAccessibleDescription(tr("Tab moves between cells. F6 leaves the grid."))
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(self.SelectionMode.ContiguousSelection)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def _update_headings(self) -> None:
        """Repaint the row headings, which may hold the totals of their rows."""
        self.verticalHeader().viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Frame the current cell, so that it shows in a selection, and while the focus is elsewhere."""
        super().paintEvent(event)
        if self.currentIndex().isValid():
            ink = theme.colour(theme.Role.Text if self.hasFocus() else theme.Role.PlaceholderText)
            with QPainter(self.viewport()) as painter:
                painter.setPen(QPen(ink, 2))
                painter.drawRect(self.visualRect(self.currentIndex()).adjusted(1, 1, -1, -1))

    def go_to(self, row: int, column: int, focus: bool = True) -> None:
        self.selectionModel().setCurrentIndex(
            self._model.index(row, column), QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.scrollTo(self.currentIndex())
        if focus:
            self.setFocus()

    def copy(self) -> None:
        rows, columns = selected_in(self)
        if rows:
            cell = self._model.index
            clipboard.copy_rows(
                [cell(row, column).data(Qt.ItemDataRole.UserRole) for column in columns] for row in rows
            )

    def cut(self) -> None:
        self.copy()
        self._fill("cut", "")

    def clear_cells(self) -> None:
        self._fill(tr("clear cells"), "")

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

    def fill_down(self) -> None:
        """Fill from the first row of the selection; or, into a single row, from the one above it."""
        rows, columns = selected_in(self)
        if rows and (source := rows[0] - (len(rows) == 1)) >= 0:
            self._model.type_in(
                tr("fill down"),
                [(row, column, self._text(source, column)) for row in rows for column in columns],
            )

    def find_next(self, wanted: str, backwards: bool = False) -> bool:
        """Go to the next cell that holds this text. A number must match whole."""
        width, at, wanted = self._model.columnCount(), self.currentIndex(), wanted.strip().casefold()
        cells, start = self._model.rowCount() * width, max(at.row() * width + at.column(), -1)
        for step in range(1, cells + 1) if wanted else ():
            row, column = divmod((start + (-step if backwards else step)) % cells, width)
            text = self._text(row, column).casefold()
            if text == wanted or (wanted in text and not wanted[0].isdigit()):
                self.go_to(row, column, focus=False)
                return True
        return False

    def _text(self, row: int, column: int) -> str:
        return str(self._model.index(row, column).data(Qt.ItemDataRole.EditRole) or "")

    def _fill(self, name: str, text: str) -> None:
        rows, columns = selected_in(self)
        self._model.type_in(name, [(row, column, text) for row in rows for column in columns])

    def _move_along(self, step: int) -> None:
        row, column, width = (
            self.currentIndex().row(),
            self.currentIndex().column(),
            self._model.columnCount(),
        )
        first = self._run[1] if self._run and self._run[::2] == (row, column) else column
        place = min(max(row * width + column + step, 0), self._model.rowCount() * width - 1)
        self.go_to(*divmod(place, width))
        self._run = (row, first, column + step)

    def _move_down(self, step: int = 1) -> None:
        """Move the current cell down. After a run of Tabs, go back under the run's first cell."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        column = self._run[1] if self._run and self._run[::2] == (row, column) else column
        self._run = None
        self.go_to(min(max(row + step, 0), self._model.rowCount() - 1), max(column, 0))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        along = {_Hint.EditNextItem: 1, _Hint.EditPreviousItem: -1}.get(hint)
        super().closeEditor(editor, _Hint.NoHint if along else hint)
        if along:
            self._move_along(along)
        elif hint == _Hint.SubmitModelCache:  # by Enter
            self._move_down()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        if not self._model.rowCount():
            return QWidget.focusNextPrevChild(self, forwards)
        self._move_along(1 if forwards else -1)
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = event.key(), event.modifiers()
        control, editing = (
            bool(held & Qt.KeyboardModifier.ControlModifier),
            self.state() == self.State.EditingState,
        )
        actions = {
            QKeySequence.StandardKey.Copy: self.copy,
            QKeySequence.StandardKey.Cut: self.cut,
            QKeySequence.StandardKey.Paste: self.paste,
        }
        if act := next((act for keys, act in actions.items() if event.matches(keys)), None):
            act()
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_cells()
        elif key == Qt.Key.Key_D and control:
            self.fill_down()
        elif key == Qt.Key.Key_F6:
            QWidget.focusNextPrevChild(self.window(), not held & Qt.KeyboardModifier.ShiftModifier)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not editing:
                self._move_down(-1 if held & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)
