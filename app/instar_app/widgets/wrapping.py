"""Makes a list's row as tall as its text needs in the column's width."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTreeWidget

from instar_app.widgets.cells import Index


class Wrapping(QStyledItemDelegate):
    def __init__(self, view: QTreeWidget, margin: int = 12) -> None:
        super().__init__(view)
        self._view, self._margin = view, margin

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        room = QRect(0, 0, self._view.columnWidth(index.column()) - self._margin, 0)
        text = self._view.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(0, text.height() + 4)
